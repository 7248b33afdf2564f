//! Each peer behind one C interface. Plans and buffers are made beforehand; a run goes from
//! read-only inputs to a reduced product.

#[cfg(feature = "flint")]
mod flint;
#[cfg(feature = "rust")]
mod plonky3;
#[cfg(feature = "rust")]
mod tfhe;

use std::ffi::{CStr, c_char};

/// What to multiply.
struct Task<'a> {
    modulus: u64,
    /// The size of the transform, for a peer that must be told.
    size: usize,
    operands: [&'a [u64]; 2],
}

trait Peer {
    fn run(&mut self);
    fn result(&self) -> Vec<u64>;
}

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
    let peer = match name.to_str().ok()? {
        #[cfg(feature = "rust")]
        name @ ("tfhe" | "tfhe forward") => tfhe::new(&task, name == "tfhe")?,
        #[cfg(feature = "rust")]
        "plonky3 kernels" => plonky3::with_kernels(&task),
        #[cfg(feature = "rust")]
        "plonky3 dft" => plonky3::with_dft(&task),
        #[cfg(feature = "flint")]
        name => flint::new(name, &task)?,
        #[cfg(not(feature = "flint"))]
        _ => return None,
    };
    Some(Box::new(Handle(peer)))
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
        Self { values: vec![T::default(); len + 16], len }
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
