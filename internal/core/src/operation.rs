//! What the runtime can ask of a generated program. Both reach it as numbers.

/// The job of one call. `left` and `right` are its operands, and `out` its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The product, by whichever rule is cheapest.
    Product,
    /// The product by one complete transform. No other way needs more working memory.
    CompleteProduct,
    /// The coefficients of a linear product from degree `window_start` on.
    Window,
    /// A window as a sum of multiples of `left`, whose factors the call encodes from `right`. It takes an
    /// even modulus too.
    ScaledTerms,
    /// Prepares `left`: writes its transform of `prepared_size` to `spectrum`.
    Spectrum,
    /// The sum of the products of some pairs of prepared operands.
    SumOfProducts,
    /// The transform of each of `width` columns.
    Forward,
    /// Its inverse.
    Inverse,
    /// Row `j` of `width` words times `c s^j`. The call's factor `2 j` is `s^j`, and factor `2 j + 1`
    /// is `c s^j`.
    Twist,
    /// The product of two transforms, block by block.
    Pointwise,
    /// The product of two transforms, added to what `out` holds.
    AddedPointwise,
    /// The low-degree extension of `trace`, with such a twist of its coefficients.
    Extension,
}

/// What a product is given as its second operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Second {
    /// Coefficients.
    Plain,
    /// The first operand again.
    Same,
    /// Coefficients, and their spectrum.
    Prepared,
}
