//! What the runtime and generated code hand each other. It has a C layout, because the tuner loads
//! code that another compiler built.

use super::divisor::Divisor;
use core::ptr::{null, null_mut};

mod sealed {
    pub trait Sealed {}
}

/// The type of a word: `u16`, `u32` or `u64`. It is sealed, because unsafe code relies on its width, and
/// on every bit pattern being a value.
pub trait Unsigned:
    sealed::Sealed
    + Copy
    + Default
    + Ord
    + Into<u64>
    + core::fmt::Debug
    + Send
    + Sync
    + core::panic::RefUnwindSafe
    + 'static
{
    const WIDTH: u32;

    /// The low bits of `value`.
    fn truncate(value: u64) -> Self;
}

macro_rules! unsigned {
    ($($word:ty),*) => {$(
        impl sealed::Sealed for $word {}

        impl Unsigned for $word {
            const WIDTH: u32 = Self::BITS;

            #[inline]
            fn truncate(value: u64) -> Self {
                value as Self
            }
        }
    )*};
}

unsigned!(u16, u32, u64);

/// A number encoded for one reduction. Lanes take the low bits of each part.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Factor {
    pub value: u64,
    /// What the reduction precomputes from the value.
    pub companion: u64,
}

/// A constant of a field.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Element {
    pub factor: Factor,
    /// The plain residue.
    pub value: u64,
}

/// The indices of the constants that scalar steps read: `ProductScale`, and the first `Place` and `Bias`.
pub const PRODUCT_SCALE: usize = 4;
pub const FIRST_PLACE: usize = 7;
pub const FIRST_BIAS: usize = 11;

/// Many factors, in the words of a program's lanes: the values, and the companions.
pub type Table = [*const (); 2];

/// A modulus with its roots and constants. Lanes take the low bits of each number.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Field {
    pub modulus: u64,
    /// The inverse of the modulus, modulo 2^64.
    pub inverse: u64,
    /// What the reduction needs to reduce an arbitrary word.
    pub reducer: u64,
    pub one: Factor,
    pub divisor: Divisor,
    pub roots: Table,
    pub inverse_roots: Table,
    pub odd_roots: Table,
    pub odd_inverse_roots: Table,
    pub block_roots: Table,
    /// The factors that are the same at every node, by their `Constant::index`.
    pub constants: *const Element,
}

impl Field {
    /// No tables, and the modulus 1.
    pub const EMPTY: Self = Self {
        modulus: 1,
        inverse: 1,
        reducer: 0,
        one: Factor { value: 0, companion: 0 },
        divisor: Divisor::new(1),
        roots: [null(); 2],
        inverse_roots: [null(); 2],
        odd_roots: [null(); 2],
        odd_inverse_roots: [null(); 2],
        block_roots: [null(); 2],
        constants: null(),
    };
}

// SAFETY: a field only reads the tables that it points to, and their owner keeps them unchanged.
unsafe impl Send for Field {}
// SAFETY: as for `Send`.
unsafe impl Sync for Field {}

/// A function with the data that it closes over.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Closure<T, A = usize> {
    data: *const (),
    function: unsafe extern "C-unwind" fn(*const (), A) -> T,
}

// SAFETY: a closure is called from several threads only where `new` was promised that it may be.
unsafe impl<T, A> Sync for Closure<T, A> {}

impl<T, A> Closure<T, A> {
    /// The closure must outlive every call, and bear calls from all the threads that make them.
    #[inline]
    pub unsafe fn new(closure: &&dyn Fn(A) -> T) -> Self {
        unsafe extern "C-unwind" fn function<T, A>(data: *const (), argument: A) -> T {
            // SAFETY: `new` made the pointer from this type, and its caller keeps it alive.
            unsafe { (*data.cast::<&dyn Fn(A) -> T>())(argument) }
        }
        Self { data: core::ptr::from_ref(closure).cast(), function: function::<T, A> }
    }

    #[inline]
    pub unsafe fn call(&self, argument: A) -> T {
        // SAFETY: the promise to `new`.
        unsafe { (self.function)(self.data, argument) }
    }
}

/// The two operands of one product in a sum.
#[repr(C)]
pub struct Pair<W = ()> {
    /// Their spectra; or without roots, their coefficients. They are null for a pair that is left out, which the
    /// first is not.
    pub starts: [*mut W; 2],
    /// How many coefficients each has.
    pub lens: [usize; 2],
}

/// The fields of a multimodular product.
#[repr(C)]
pub struct Fields {
    /// The field of each prime in use, and then the first again.
    pub primes: [*const Field; 4],
    /// Null if those have their roots. Else it gives a prime's field with roots, which lasts until it is called again.
    pub with_roots: *const Closure<*const Field>,
    /// The caller's modulus.
    pub modulus: Field,
    /// The [`Code::own`] of the program whose passes work modulo that. In the library, it may be another than that of the primes.
    pub modulus_own: *const (),
}

/// Another program, ready for a call that lacks only its first operand and its result.
#[repr(C)]
pub struct Child {
    pub code: Code,
    pub call: Call,
}

/// Runs a task for each index below `tasks`, on at most so many threads.
pub type Scheduler = unsafe extern "C-unwind" fn(threads: usize, tasks: usize, task: Closure<()>);

/// One call of a program. Most fields are the generator's symbols of the same name, and an
/// operation reads only those that it has a use for. Only the program knows `W`, the word of its lanes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Call<W = ()> {
    /// [`Code::own`].
    pub own: *const (),
    pub field: *const Field,
    pub fields: *const Fields,
    pub scheduler: Scheduler,
    pub threads: usize,
    pub operation: usize,
    pub kind: usize,
    pub max_len: usize,
    pub has_roots: usize,
    pub left: *mut W,
    pub left_len: usize,
    pub right: *mut W,
    pub right_len: usize,
    pub out: *mut W,
    pub out_len: usize,
    pub scratch: *mut W,
    pub spare: *mut W,
    pub second: usize,
    pub spectrum: *mut W,
    pub prepared_size: usize,
    pub prepared_lanes: *mut W,
    pub window_start: usize,
    pub pairs: usize,
    /// Gives the pair of an index, modulo the prime of a number.
    pub pair: *const Closure<Pair<W>, [usize; 2]>,
    /// Encodes the factor of a given number.
    pub factors: *const Closure<Factor>,
    pub coefficients: usize,
    pub word_bits: usize,
    pub ring_degree: usize,
    pub primes: usize,
    pub prime: usize,
    pub reduces: usize,
    pub signed: usize,
    pub fits_lanes: usize,
    pub natural: usize,
    pub width: usize,
    pub degree: usize,
    pub trace: *mut W,
    pub height: usize,
    pub algorithm: usize,
    pub chirp: *mut W,
    /// `g^q` modulo the length, for the `g` of Rader's rule.
    pub generator_powers: *const u32,
    pub child: *const Child,
}

impl Call {
    /// A call on one thread, with no vectors yet.
    #[inline]
    pub fn new(code: &Code, operation: usize, scheduler: Scheduler) -> Self {
        Self {
            own: code.own,
            field: null(),
            fields: null(),
            scheduler,
            threads: 1,
            operation,
            kind: 0,
            max_len: 0,
            has_roots: 0,
            left: null_mut(),
            left_len: 0,
            right: null_mut(),
            right_len: 0,
            out: null_mut(),
            out_len: 0,
            scratch: null_mut(),
            spare: null_mut(),
            second: 0,
            spectrum: null_mut(),
            prepared_size: 0,
            prepared_lanes: null_mut(),
            window_start: 0,
            pairs: 0,
            pair: null(),
            factors: null(),
            coefficients: 0,
            word_bits: 0,
            ring_degree: 0,
            primes: 0,
            prime: 0,
            reduces: 0,
            signed: 0,
            fits_lanes: 0,
            natural: 0,
            width: 0,
            degree: 0,
            trace: null_mut(),
            height: 0,
            algorithm: 0,
            chirp: null_mut(),
            generator_powers: null(),
            child: null(),
        }
    }

    /// Sets the operands, which the program only reads.
    #[inline]
    pub fn set_operands<W>(&mut self, [left, right]: [&[W]; 2]) {
        (self.left, self.left_len) = (left.as_ptr().cast_mut().cast(), left.len());
        (self.right, self.right_len) = (right.as_ptr().cast_mut().cast(), right.len());
    }
}

/// What a call takes.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Needs {
    /// The size of transform that the field's tables must reach.
    pub roots: usize,
    /// The words at [`Call::scratch`].
    pub scratch: usize,
    /// The words at [`Call::spare`].
    pub spare: usize,
}

/// The two entries of a generated program.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Code {
    /// Does the work. The call must have all that it needs.
    pub run: unsafe extern "C-unwind" fn(&Call),
    /// Raises the needs to those of the call. Of the call's pointers it follows only [`Call::own`],
    /// which must be this program's.
    pub needs: unsafe extern "C" fn(&Call, &mut Needs),
    /// Where several programs share these functions, what this one has of its own. Else null.
    pub own: *const (),
}

impl Code {
    /// The entries of a program on lanes of type `W`.
    pub const fn new<W>(
        run: unsafe extern "C-unwind" fn(&Call<W>),
        needs: unsafe extern "C" fn(&Call<W>, &mut Needs),
        own: *const (),
    ) -> Self {
        // SAFETY: `W` is only the target of a call's pointers, so the types have one layout.
        #[expect(clippy::missing_transmute_annotations, reason = "the fields have the types")]
        unsafe {
            Self { run: core::mem::transmute(run), needs: core::mem::transmute(needs), own }
        }
    }
}

// SAFETY: `own` points to a static that is only read.
unsafe impl Sync for Code {}
// SAFETY: as for `Sync`.
unsafe impl Send for Code {}
