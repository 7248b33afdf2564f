//! The arguments of a generated pass. They have a C layout, because the tuner loads passes that
//! another compiler built.

/// A number encoded for one form of multiplication.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Factor<W> {
    pub value: W,
    /// What the form precomputes from the value.
    pub companion: W,
}

/// Many factors: the values, and the companions.
pub type Table<W> = [*const W; 2];

/// Room for the factors that are the same at every node.
pub const CONSTANTS: usize = 49;

/// A modulus and its roots.
#[repr(C)]
pub struct Field<W> {
    pub modulus: W,
    /// The inverse of the modulus, modulo the word.
    pub inverse: W,
    /// What the form needs to reduce an arbitrary word.
    pub reducer: W,
    pub one: Factor<W>,
    pub roots: Table<W>,
    pub inverse_roots: Table<W>,
    pub odd_roots: Table<W>,
    pub odd_inverse_roots: Table<W>,
    pub constants: [Factor<W>; CONSTANTS],
}

/// Words in memory. Only the buffers that hold a caller's words heed `len`: past it, loads give
/// zero and stores are dropped.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Buffer<W> {
    pub start: *mut W,
    pub len: usize,
}

/// The part of the data that one call works on.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span<W> {
    /// Working values.
    pub data: *mut W,
    pub left: Buffer<W>,
    pub right: Buffer<W>,
    pub out: Buffer<W>,
    /// From one row to the next.
    pub stride: usize,
    pub columns: usize,
    /// The first of `nodes` neighbours in the remainder tree.
    pub node: usize,
    pub nodes: usize,
    pub factors: [Factor<W>; 2],
    pub addend: W,
}

/// A generated pass.
pub type Pass<W> = unsafe extern "C" fn(&Field<W>, &Span<W>);
