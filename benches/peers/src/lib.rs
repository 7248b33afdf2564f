//! Each peer behind one C interface. Plans and buffers are made beforehand; a run goes from
//! read-only inputs to a reduced product.

#[cfg(feature = "wide")]
mod arkworks;
#[cfg(feature = "extension")]
mod extension;
#[cfg(feature = "wide")]
mod fhe;
#[cfg(feature = "flint")]
mod flint;
#[cfg(feature = "flint")]
mod flint_algebra;
#[cfg(feature = "flint")]
mod flint_euclid;
#[cfg(feature = "flint")]
mod flint_wide;
#[cfg(all(any(feature = "pqclean", clippy), target_arch = "x86_64"))]
mod lattice;
#[cfg(feature = "rust")]
mod plonky3;
#[cfg(feature = "rust")]
mod tfhe;

use std::ffi::{CStr, c_char};

/// What to multiply.
struct Task<'a> {
    modulus: u64,
    /// The size of the transform, for a peer that must be told.
    #[cfg_attr(
        not(any(feature = "flint", feature = "rust", feature = "wide")),
        expect(dead_code, reason = "the other peers need none")
    )]
    size: usize,
    operands: [&'a [u64]; 2],
}

trait Peer {
    /// Gives a run that consumes its input a new one.
    fn reset(&mut self) {}
    fn run(&mut self);
    fn result(&self) -> Vec<u64>;
}

/// Sets up the peer of that name, if a library has it.
type New = fn(&str, &Task) -> Option<Box<dyn Peer>>;

/// A peer with its task.
pub struct Handle(Box<dyn Peer>);

/// Sets up the peer of that name, or gives null.
///
/// # Safety
/// `name` is a C string, and each operand is valid for its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_new(
    name: *const c_char,
    modulus: u64,
    size: usize,
    operands: &[*const u64; 2],
    lens: &[usize; 2],
) -> Option<Box<Handle>> {
    // SAFETY: the caller's promise.
    let (name, operands) = unsafe {
        (CStr::from_ptr(name), [0, 1].map(|i| std::slice::from_raw_parts(operands[i], lens[i])))
    };
    let task = Task { modulus, size, operands };
    let libraries: &[New] = &[
        #[cfg(feature = "extension")]
        extension::new,
        #[cfg(feature = "flint")]
        flint::new,
        #[cfg(feature = "flint")]
        flint_algebra::new,
        #[cfg(feature = "flint")]
        flint_euclid::new,
        #[cfg(feature = "flint")]
        flint_wide::new,
        #[cfg(feature = "wide")]
        arkworks::new,
        #[cfg(feature = "wide")]
        fhe::new,
        #[cfg(all(any(feature = "pqclean", clippy), target_arch = "x86_64"))]
        lattice::new,
        #[cfg(feature = "rust")]
        plonky3::new,
        #[cfg(feature = "rust")]
        tfhe::new,
    ];
    let peer = libraries.iter().find_map(|new| new(name.to_str().ok()?, &task))?;
    Some(Box::new(Handle(peer)))
}

/// Makes ready for the next run.
#[unsafe(no_mangle)]
pub extern "C" fn peer_reset(handle: &mut Handle) {
    handle.0.reset();
}

/// Does the task once.
#[unsafe(no_mangle)]
pub extern "C" fn peer_run(handle: &mut Handle) {
    handle.0.run();
}

/// Whether the latest result starts with these words.
///
/// # Safety
/// `expected` is valid for `len` words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_agrees(handle: &Handle, expected: *const u64, len: usize) -> bool {
    // SAFETY: the caller's promise.
    handle.0.result().starts_with(unsafe { std::slice::from_raw_parts(expected, len) })
}

/// Frees the peer.
#[unsafe(no_mangle)]
pub extern "C" fn peer_free(_: Box<Handle>) {}

/// `len` values that start on a cache line, as our scratch does.
#[cfg(feature = "rust")]
struct Aligned<T> {
    values: Vec<T>,
    len: usize,
}

#[cfg(feature = "rust")]
impl<T: Copy + Default> Aligned<T> {
    fn new(len: usize) -> Self {
        Self { values: vec![T::default(); len + 32], len }
    }

    fn get(&self) -> &[T] {
        &self.values[self.values.as_ptr().align_offset(64)..][..self.len]
    }

    fn get_mut(&mut self) -> &mut [T] {
        let skipped = self.values.as_ptr().align_offset(64);
        &mut self.values[skipped..][..self.len]
    }

    /// The operand, then zeros.
    fn fill_from(&mut self, operand: &[T]) -> &mut [T] {
        let values = self.get_mut();
        values[..operand.len()].copy_from_slice(operand);
        values[operand.len()..].fill(T::default());
        values
    }
}
