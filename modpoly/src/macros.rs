//! The public macros. They are declarative, because only such a macro knows the path of its own
//! crate and, through `cfg`, the target that it is built for.

/// Generates a kernel that multiplies polynomials.
///
/// ```
/// use modpoly::conv;
///
/// // An expression: a value of no size, with the methods of `Multiplier`.
/// let k = conv!(tft, L = 1 << 12, prime = 0x7e00001, simd = sse42);
/// assert_eq!(k.mul(&[1, 1], &[1, 1])?, [1, 2, 1]);
///
/// // An item: a type that can be named and stored.
/// conv!(
///     /// The ring of ML-DSA.
///     pub struct Ring, negacyclic, L = 256, prime = 8380417
/// );
/// assert_eq!(Ring::new().mul(&[0, 1], &[1; 256])?[..2], [8380416, 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// The kind comes first: `tft`, `linear`, `cyclic` or `negacyclic` (see [`Kind`](crate::Kind)).
///
/// | Option | Values | Default |
/// |---|---|---|
/// | `L` | the longest product, or the ring's degree; up to 2^30 | required, but for `ring` |
/// | `prime` | an odd prime with the roots of unity that `L` needs | this or `modulus` |
/// | `modulus` | any integer from 2 to 2^64 | |
/// | `ring` | a monic polynomial of up to 8 terms to multiply modulo, such as `"x^761 - x - 1"` | none |
/// | `word` | `u16`, `u32` or `u64`, if the residues fit | `u32` below 2^32, else `u64` |
/// | `simd` | `auto`, `scalar`, `sse42`, `avx2`, `avx512`, `neon`, `simd128` | `auto` |
/// | `threads` | `auto`, or the most threads to use | `auto` |
/// | `z1`, `z2` | the operands' exact lengths | any |
/// | `unroll` | the size of the straight-line block, or `full` | the planner's choice |
/// | `plan` | a rule tree, as [`plan`](crate::Kernel::plan) prints it | the planner's choice |
/// | `wisdom` | a file from `modpoly tune`, relative to the calling crate | none |
/// | `crate` | the path to `modpoly` | found by the macro |
///
/// Numbers are integer literals, or arithmetic on them.
///
/// A kernel with `L` up to 1024, or 1280 with `ring`, has static tables, whatever its modulus, and its `_into` methods never
/// allocate. In the item form it has a constant `SCRATCH_LEN`:
///
/// ```
/// modpoly::conv!(struct Kem, negacyclic, L = 256, prime = 3329, word = u16);
///
/// let (mut out, mut scratch) = ([0; 256], [0; Kem::SCRATCH_LEN]);
/// Kem::new().square_into(&[0, 2], &mut out, &mut scratch)?;
/// assert_eq!(out[..3], [0, 0, 4]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[macro_export]
macro_rules! conv {
    ($($arguments:tt)*) => { $crate::__for_target! { kernel $crate; conv; $($arguments)* } };
}

/// Generates a transform and its inverse: a [`Transformer`](crate::Transformer), or with the kind
/// `tft` a [`TruncatedTransformer`](crate::TruncatedTransformer).
///
/// ```
/// let f = modpoly::moddft!(L = 4, prime = 17);
/// let mut x = [0, 1, 0, 0];
/// f.forward(&mut x)?;
/// assert_eq!((f.root(), x), (13, [1, 13, 16, 4]));
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// Without a kind it is cyclic, and `L` is any divisor of `prime - 1`. With the kind `negacyclic`
/// it takes a polynomial modulo `x^L + 1` to blocks of `d` words, for `d` in 1, 2, 4, 8, 16:
///
/// ```
/// // The NTT of ML-KEM (FIPS 203).
/// let ntt = modpoly::moddft!(negacyclic, L = 256, prime = 3329, root = 17, order = bitrev, word = u16);
/// let mut x = [0; 256];
/// x[2] = 1;
/// ntt.forward(&mut x)?;
/// assert_eq!(x[..6], [17, 0, 3312, 0, 2761, 0]);
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// The item form and the options `word`, `simd`, `threads`, `unroll`, `plan`, `wisdom` and `crate`
/// are those of [`conv!`].
///
/// | Option | Values | Default |
/// |---|---|---|
/// | `order` | `natural`, or `bitrev` where `L` is a power of two | `natural` |
/// | `root` | a root of unity of order `L`; if negacyclic, `2 L / d` | that power of the least primitive root, for the least `d` |
#[macro_export]
macro_rules! moddft {
    ($($arguments:tt)*) => { $crate::__for_target! { kernel $crate; moddft; $($arguments)* } };
}

// Where clippy checks this workspace, kernels have scalar code alone, which saves minutes. To an
// application's clippy this crate is a dependency, so it sees every instruction set.
#[cfg(all(vectors = "x86_64", not(clippy)))]
#[doc(hidden)]
#[macro_export]
macro_rules! __for_target {
    ($name:ident $($rest:tt)*) => { $crate::__private::$name! { x86_64; $($rest)* } };
}

#[cfg(vectors = "aarch64")]
#[doc(hidden)]
#[macro_export]
macro_rules! __for_target {
    ($name:ident $($rest:tt)*) => { $crate::__private::$name! { aarch64; $($rest)* } };
}

#[cfg(vectors = "wasm32")]
#[doc(hidden)]
#[macro_export]
macro_rules! __for_target {
    ($name:ident $($rest:tt)*) => { $crate::__private::$name! { wasm32; $($rest)* } };
}

#[cfg(any(vectors = "portable", all(vectors = "x86_64", clippy)))]
#[doc(hidden)]
#[macro_export]
macro_rules! __for_target {
    ($name:ident $($rest:tt)*) => { $crate::__private::$name! { portable; $($rest)* } };
}
