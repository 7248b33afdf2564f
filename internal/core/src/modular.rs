//! Exact arithmetic on public numbers (moduli, roots, lengths). It divides, so it never sees a
//! coefficient.

/// `a * b mod modulus`.
#[inline]
pub const fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    // The wide division is a call into the compiler's library.
    if (a | b) >> 32 == 0 {
        a * b % modulus
    } else {
        (a as u128 * b as u128 % modulus as u128) as u64
    }
}

/// Products modulo an odd number that take no division. *Montgomery's form* of a residue `x` is `x 2^64`, reduced.
#[derive(Clone, Copy)]
pub(crate) struct Montgomery {
    modulus: u64,
    inverse: u64,
}

impl Montgomery {
    #[inline]
    pub const fn new(odd: u64) -> Self {
        Self { modulus: odd, inverse: inverse_mod_word(odd) }
    }

    /// The form of any word.
    #[inline]
    pub const fn enter(self, value: u64) -> u64 {
        (((value as u128) << 64) % self.modulus as u128) as u64
    }

    /// `a b / 2^64`, reduced, where `a` or `b` is. So a form times a form is a form, and times a residue a residue.
    #[inline(always)]
    pub const fn mul(self, a: u64, b: u64) -> u64 {
        self.mul_add(a, b, 0)
    }

    /// `a b / 2^64 + c`, below the modulus plus `c`. The sum adds nothing to the time of a chain of products.
    #[inline(always)]
    pub const fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        let product = a as u128 * b as u128;
        let multiple = (product as u64).wrapping_mul(self.inverse) as u128 * self.modulus as u128;
        let (rest, borrows) =
            ((product >> 64) as u64).wrapping_add(c).overflowing_sub((multiple >> 64) as u64);
        rest.wrapping_add(self.modulus & (borrows as u64).wrapping_neg())
    }

    /// `start` times each form to this power. Several chains of products take little longer than one.
    #[inline]
    const fn powers<const N: usize>(
        self,
        start: u64,
        mut forms: [u64; N],
        mut exponent: u64,
    ) -> [u64; N] {
        let mut powers = [start; N];
        while exponent > 0 {
            let mut i = 0;
            while i < N {
                if exponent & 1 == 1 {
                    powers[i] = self.mul(powers[i], forms[i]);
                }
                (forms[i], i) = (self.mul(forms[i], forms[i]), i + 1);
            }
            exponent >>= 1;
        }
        powers
    }
}

/// `base^exponent mod modulus`.
pub const fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    if modulus % 2 == 1 {
        let ring = Montgomery::new(modulus);
        return ring.powers(1 % modulus, [ring.enter(base)], exponent)[0];
    }
    let mut power = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    power
}

/// The inverse of `value`, which `prime` must not divide.
pub const fn inverse_mod(value: u64, prime: u64) -> u64 {
    pow_mod(value, prime - 2, prime)
}

/// The inverse of an odd number modulo 2^64.
#[inline]
pub const fn inverse_mod_word(odd: u64) -> u64 {
    // The start is right modulo 32. Each of Newton's steps squares the error, so four reach 80 bits.
    let mut inverse = odd.wrapping_mul(3) ^ 2;
    let (mut error, mut steps) = (1u64.wrapping_sub(odd.wrapping_mul(inverse)), 0);
    while steps < 4 {
        inverse = inverse.wrapping_mul(error.wrapping_add(1));
        (error, steps) = (error.wrapping_mul(error), steps + 1);
    }
    inverse
}

/// Whether `n` is prime. Miller-Rabin is exact below 2^32 on Jaeschke's three bases, and below 2^64 on
/// Sinclair's seven.
pub const fn is_prime(n: u64) -> bool {
    if n < 2 || n.is_multiple_of(2) {
        return n == 2;
    }
    if n >> 32 == 0 {
        return n == 7 || n == 61 || is_strong_probable_prime(n, [2, 7, 61]);
    }
    // The first base alone rejects nearly every composite number.
    is_strong_probable_prime(n, [2])
        && is_strong_probable_prime(n, [325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022])
}

/// Whether the odd `n > 1` passes for all these bases. It fails for one that it divides.
const fn is_strong_probable_prime<const N: usize>(n: u64, mut bases: [u64; N]) -> bool {
    let (ring, twos, mut i) = (Montgomery::new(n), (n - 1).trailing_zeros(), 0);
    while i < N {
        (bases[i], i) = (ring.enter(bases[i]), i + 1);
    }
    let one = ring.enter(1);
    let mut powers = ring.powers(one, bases, (n - 1) >> twos);
    let (mut passed, mut squarings) = (0u32, 0);
    while squarings < twos {
        i = 0;
        while i < N {
            passed |= ((powers[i] == n - one || squarings == 0 && powers[i] == one) as u32) << i;
            (powers[i], i) = (ring.mul(powers[i], powers[i]), i + 1);
        }
        squarings += 1;
    }
    passed == (1 << N) - 1
}

/// The primes that a transform length may hold.
pub const RADIX_PRIMES: [u64; 4] = [2, 3, 5, 7];

/// What is left of `n > 0` once the [`RADIX_PRIMES`] are divided out.
pub const fn rough_part(mut n: u64) -> u64 {
    let mut i = 0;
    while i < RADIX_PRIMES.len() {
        while n.is_multiple_of(RADIX_PRIMES[i]) {
            n /= RADIX_PRIMES[i];
        }
        i += 1;
    }
    n
}

/// Whether `root` has exactly the given order, a product of [`RADIX_PRIMES`].
pub fn has_order(root: u64, order: u64, prime: u64) -> bool {
    let is_one = |exponent| pow_mod(root, exponent, prime) == 1;
    !RADIX_PRIMES.iter().any(|&q| order.is_multiple_of(q) && is_one(order / q)) && is_one(order)
}

/// Some root of unity of the given order, a product of [`RADIX_PRIMES`] that divides `prime - 1`.
pub fn root_of_order(order: u64, prime: u64) -> u64 {
    assert!((prime - 1).is_multiple_of(order), "{prime} has no root of order {order}");
    if order == 1 {
        return 1;
    }
    // A batch of bases takes little longer than one, and most often holds one that serves.
    let ring = Montgomery::new(prime);
    let batch = |first: u64| {
        ring.powers(1, [0, 1, 2, 3].map(|k| ring.enter(first + k)), (prime - 1) / order)
    };
    let mut candidates = (2..=prime).step_by(4).flat_map(batch);
    candidates
        .find(|&root| has_order(root, order, prime))
        .expect("the units modulo a prime form a cyclic group")
}
