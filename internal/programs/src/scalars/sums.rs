//! Sums of products of words, in one, two or three words.

use crate::lanes::abi::Unsigned;
use crate::lanes::control::opaque_index;
use core::marker::PhantomData;

/// A sum that wraps around at its width.
pub trait Sum: Copy + Default {
    /// The sum with one more term.
    fn add_product(self, a: u64, b: u64) -> Self;

    /// Twice the sum.
    fn doubled(self) -> Self;
}

impl Sum for u64 {
    #[inline(always)]
    fn doubled(self) -> Self {
        self << 1
    }

    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        let sum = self.wrapping_add(a.wrapping_mul(b));
        // The compiler would make slow SSE2 code of a loop around this.
        if cfg!(target_pointer_width = "64") { opaque_index(sum as usize) as u64 } else { sum }
    }
}

impl Sum for u128 {
    #[inline(always)]
    fn doubled(self) -> Self {
        self << 1
    }

    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        self.wrapping_add(u128::from(a).wrapping_mul(b.into()))
    }
}

/// The lowest word comes first.
impl Sum for [u64; 3] {
    #[inline(always)]
    fn doubled(self) -> Self {
        [self[0] << 1, self[1] << 1 | self[0] >> 63, self[2] << 1 | self[1] >> 63]
    }

    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        core::cfg_select! {
            all(target_arch = "x86_64", not(miri)) => {
                // The compiler would save the second carry in a register, at twice the instructions.
                let [mut low, mut high, mut top] = self;
                // SAFETY: this only computes on registers.
                unsafe {
                    core::arch::asm!(
                        "mul {b}", "add {low}, rax", "adc {high}, rdx", "adc {top}, 0",
                        b = in(reg) b, low = inout(reg) low, high = inout(reg) high, top = inout(reg) top,
                        inout("rax") a => _, out("rdx") _, options(pure, nomem, nostack),
                    );
                }
                [low, high, top]
            }
            _ => {
                let [low, high, top] = self;
                let (sum, carry) = (u128::from(high) << 64 | u128::from(low)).overflowing_add(0u128.add_product(a, b));
                [sum as u64, (sum >> 64) as u64, top.wrapping_add(carry.into())]
            }
        }
    }
}

/// A width of sum, with the way from such a sum to a coefficient.
pub trait Summation<W> {
    /// It starts at its default.
    type Sum: Sum;

    /// The sum with one more term.
    fn add(sum: Self::Sum, a: W, b: W) -> Self::Sum;

    /// The coefficient.
    fn reduce(&self, sum: Self::Sum) -> W;
}

/// The summation that ends in this function.
#[inline(always)]
pub fn reduced_by<W: Unsigned, S: Sum>(reduce: impl Fn(S) -> u64) -> impl Summation<W> {
    struct ReducedBy<S, F>(F, PhantomData<S>);

    impl<W: Unsigned, S: Sum, F: Fn(S) -> u64> Summation<W> for ReducedBy<S, F> {
        type Sum = S;

        #[inline(always)]
        fn add(sum: S, a: W, b: W) -> S {
            sum.add_product(a.into(), b.into())
        }

        #[inline(always)]
        fn reduce(&self, sum: S) -> W {
            W::truncate(self.0(sum))
        }
    }
    ReducedBy(reduce, PhantomData)
}

/// Writes the sum of `a[k - j] b[j]` for `j` from `first` to below `end`.
#[inline(always)]
pub unsafe fn dot<W, S: Summation<W>>(
    a: *mut W,
    _: usize,
    b: *mut W,
    _: usize,
    out: *mut W,
    _: usize,
    k: usize,
    first: usize,
    end: usize,
    summation: &S,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        out.write(summation.reduce(sum_of_terms::<W, S>(a, b, k, first, end)));
    }
}

/// Writes coefficient `k` of the square of `a`, whose pairs of equal terms are those of [`dot`].
#[inline(always)]
pub unsafe fn square_dot<W, S: Summation<W>>(
    a: *mut W,
    _: usize,
    out: *mut W,
    _: usize,
    k: usize,
    first: usize,
    end: usize,
    summation: &S,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        let mut sum = sum_of_terms::<W, S>(a, a, k, first, end).doubled();
        if k.is_multiple_of(2) {
            sum = S::add(sum, a.add(k / 2).read(), a.add(k / 2).read());
        }
        out.write(summation.reduce(sum));
    }
}

#[inline(always)]
unsafe fn sum_of_terms<W, S: Summation<W>>(
    a: *mut W,
    b: *mut W,
    k: usize,
    first: usize,
    end: usize,
) -> S::Sum {
    let (mut sum, mut a, mut b) =
        (S::Sum::default(), a.wrapping_add(k).wrapping_sub(first), b.wrapping_add(first));
    repeat(
        end.saturating_sub(first),
        #[inline(always)]
        || {
            // SAFETY: the caller vouches for the words.
            sum = unsafe { S::add(sum, a.read(), b.read()) };
            (a, b) = (a.wrapping_sub(1), b.wrapping_add(1));
        },
    );
    sum
}

/// A loop that is unrolled by four. The compiler leaves one with wide products as it is, and then a
/// third of the instructions only count.
#[inline(always)]
fn repeat(count: usize, mut step: impl FnMut()) {
    if count & 1 != 0 {
        step();
    }
    if count & 2 != 0 {
        step();
        step();
    }
    for _ in 0..count / 4 {
        step();
        step();
        step();
        step();
    }
}

/// A [`dot`] for `k` and for `k + 1`. The first sum may also have the term before that range, and the
/// second the one after it.
#[inline(always)]
pub unsafe fn dot_pair<W, S: Summation<W>>(
    a: *mut W,
    _: usize,
    b: *mut W,
    _: usize,
    out: *mut W,
    _: usize,
    k: usize,
    first: usize,
    end: usize,
    has_earlier: bool,
    has_later: bool,
    summation: &S,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        // The compiler would derive this loop's indices from the caller's, at half as many instructions again.
        let count = opaque_index(end - first);
        let (mut a, mut b) = (a.wrapping_add(k + 1 - first), b.wrapping_add(first));
        let (mut sum, mut next) = Default::default();
        if has_earlier {
            sum = S::add(sum, a.read(), b.sub(1).read());
        }
        repeat(
            count,
            #[inline(always)]
            || {
                next = S::add(next, a.read(), b.read());
                a = a.sub(1);
                sum = S::add(sum, a.read(), b.read());
                b = b.add(1);
            },
        );
        if has_later {
            next = S::add(next, a.read(), b.read());
        }
        out.write(summation.reduce(sum));
        out.add(1).write(summation.reduce(next));
    }
}
