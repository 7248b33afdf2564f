//! What the runtime can ask of a generated program. Both reach it as numbers.

/// The job of one call. `left` and `right` are its operands, and `out` its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The product, by whichever rule is cheapest.
    Product,
    /// The product by one complete transform. No other way needs more working memory.
    CompleteProduct,
    /// The product by definition, which needs no roots.
    Definition,
    /// That product, added to what `out` holds.
    AddedDefinition,
    /// The coefficients of a linear product from degree `from` on.
    Window,
    /// The same by definition.
    WindowByDefinition,
    /// The same, where the call's factors are the coefficients of `right`. It takes an even modulus too.
    ScaledTerms,
    /// The transform of `left` at the given `size`, as products use it.
    Spectrum,
    /// The sum of the products of some pairs of spectra.
    SumOfProducts,
    /// `left_factor * left + right_factor * right + addend`, word by word. `right` may be empty.
    Combination,
    /// The words of `left`, which are twice as wide as the program's, reduced.
    Narrowing,
    /// The transform of each of `width` columns.
    Forward,
    /// Its inverse.
    Inverse,
    /// Row `j` of `width` words times `c s^j`. The call's factor `2 j` is `s^j`, and factor `2 j + 1`
    /// is `c s^j`.
    Twist,
    /// The product of two transforms, block by block.
    Pointwise,
    /// That product, added to what `out` holds.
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
