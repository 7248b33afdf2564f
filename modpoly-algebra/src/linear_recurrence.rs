//! Linear recurrences: `a[i] = c[0] a[i - 1] + ... + c[d - 1] a[i - d]`.
//!
//! The terms are the coefficients of a series `p / q`, where `q = 1 - c[0] x - ... - c[d - 1] x^d`, and
//! `p` has `d` coefficients.

use crate::cyclic::Cyclic;
use crate::error::Error;
use crate::euclid::{Record, Sequence};
use crate::memory::{
    check_len, check_room, collected, reserved, resized, reversed, truncated, zeros,
};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// A numerator of `d` coefficients, and a denominator of `d + 1` that starts with 1.
type Fraction<W> = [Vec<W>; 2];

impl<W: Word> PolyRing<W> {
    /// A shortest `c` for which `a[i] = c[0] a[i - 1] + c[1] a[i - 2] + ...` holds for all terms from
    /// `a[c.len()]` on. It is empty if all terms are zero. Its length is the order of the recurrence, so
    /// it may end in zeros.
    ///
    /// With at least twice as many terms as that order, there is only one such `c`. It has the needs of
    /// [`gcd`](Self::gcd).
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(1_000_000_007)?;
    /// assert_eq!(r.find_recurrence(&[0, 1, 2, 5, 12, 29])?, [2, 1]); // Pell's numbers
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn find_recurrence(&self, terms: &[W]) -> Result<Vec<W>, Error> {
        // Let `A` have the terms from the top down. Then `t` is the characteristic polynomial of a
        // recurrence just if `t A` modulo `x^n` has a lower degree than `t`. Euclid's algorithm finds the
        // least: the cofactor of a remainder has `n` less the degree of the remainder before it.
        let n = terms.len();
        check_len(n.saturating_add(1))?;
        let mut power = zeros(n + 1)?;
        power[n] = word(1);
        let mut sequence = Sequence::new(self, &power, &reversed(terms)?, Record::Cofactors)?;
        sequence.walk_below(n.div_ceil(2))?;
        let [earlier, latest] = sequence.pair.each_ref().map(Vec::len);
        if earlier + latest > n + 1 {
            sequence.walk_below(latest - 1)?;
        }
        let [_, mut t] = sequence.into_cofactors(1)?;
        let inverse = self.leading_inverse(&t)?;
        t.pop();
        t.reverse();
        self.residues.scale(&mut t, self.residues.neg(inverse));
        Ok(t)
    }

    /// Term `k` of the sequence that starts with `first`, and goes on by
    /// `a[i] = c[0] a[i - 1] + c[1] a[i - 2] + ...`, for any modulus.
    ///
    /// `first` needs at least as many terms as `c` has weights. It takes about one product of that
    /// length for each bit of `k`.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(1_000_000_000)?;
    /// assert_eq!(r.recurrence_term(&[1, 1], &[0, 1], 90)?, 370_816_120); // Fibonacci's
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn recurrence_term(&self, c: &[W], first: &[W], k: u64) -> Result<W, Error> {
        let (residues, order) = (self.residues, c.len());
        let Some(skipped) = first.len().checked_sub(order) else {
            return Err(Error::TermCount { order, terms: first.len() });
        };
        check_len(order + 1)?;
        if k < first.len() as u64 {
            return Ok(residues.reduce(first[k as usize].into()));
        } else if order == 0 {
            return Ok(W::default());
        }
        check_room::<W>(order, || Ok(4 * self.prepared_room(order)?))?;
        let minus = |degree: usize| residues.neg(residues.reduce(c[degree - 1].into()));
        let q = collected(
            (0..order + 1).map(|degree| if degree == 0 { word(1) } else { minus(degree) }),
        )?;
        let mut fraction = [self.low_product(&first[skipped..], &q, order)?, q];
        let mut k = k - skipped as u64;

        // Bostan and Mori's method: `p / q = p(x) q(-x) / v(x^2)`, and only the half of that numerator
        // with the parity of `k` matters. A quotient of `2d` coefficients costs about two such steps.
        let is_long = order > self.thresholds.short_product;
        let mut cyclic = is_long.then(|| Cyclic::new(self, order)).transpose()?;
        while k >= 2 * order as u64 {
            let parity = (k % 2) as usize;
            fraction = match &mut cyclic {
                Some(cyclic) => self.halve_by_transforms(cyclic, &fraction, parity)?,
                None => self.halve_by_products(&fraction, parity)?,
            };
            k /= 2;
        }
        let ([p, q], len) = (fraction, k as usize + 1);
        let mut terms = resized(&p, len)?;
        self.divide(&mut terms, self.denominator(truncated(&q, len))?)?;
        Ok(terms[len - 1])
    }

    /// The fraction for every other term, from the one of degree `parity` on.
    fn halve_by_products(&self, [p, q]: &Fraction<W>, parity: usize) -> Result<Fraction<W>, Error> {
        let residues = self.residues;
        let (mut mirrored, [even, odd]) = (resized(q, q.len())?, halves(q)?);
        mirrored.iter_mut().skip(1).step_by(2).for_each(|c| *c = residues.neg(*c));
        let numerator = self.low_product(p, &mirrored, 2 * p.len())?;
        let mut denominator = self.low_product(&even, &even, q.len())?;
        self.sub_window([&odd, &odd], 0, &mut denominator[1..])?;
        Ok([collected(numerator[parity..].iter().step_by(2).copied())?, denominator])
    }

    /// The fraction for every other term from the halves of numerator and denominator, by seven transforms of the order's length.
    fn halve_by_transforms(
        &self,
        cyclic: &mut Cyclic<W>,
        [p, q]: &Fraction<W>,
        parity: usize,
    ) -> Result<Fraction<W>, Error> {
        let (residues, plan) = (self.residues, cyclic.plan);
        let ([p_even, p_odd], [even, odd]) = (halves(p)?, halves(q)?);
        let q_halves @ [even, odd] = &[plan.prepare(&even)?, plan.prepare(&odd)?];
        let mut denominator = self.unwrapped(cyclic.product(even, even)?, word(1), q.len())?;
        residues.sub_from(&mut denominator[1..], cyclic.product(odd, odd)?);

        // The even half is `p_even e - x p_odd o`, and the odd half `p_odd e - p_even o`.
        let (added, subtracted) = if parity == 0 { (p_even, p_odd) } else { (p_odd, p_even) };
        let mut negated = zeros(subtracted.len() + 1 - parity)?;
        residues.sub_from(&mut negated[1 - parity..], &subtracted);
        let p_halves = [plan.prepare(&added)?, plan.prepare(&negated)?];
        Ok([resized(cyclic.sum(&p_halves, q_halves)?, p.len())?, denominator])
    }
}

/// The `e` and `o` with `f = e(x^2) + x o(x^2)`. Then `f(x) f(-x)` is `e^2 - x o^2`, taken at `x^2`.
fn halves<W: Word>(f: &[W]) -> Result<[Vec<W>; 2], Error> {
    let (pairs, last) = f.as_chunks::<2>();
    let mut even = reserved(pairs.len() + last.len())?;
    even.extend(pairs.iter().map(|pair| pair[0]));
    even.extend_from_slice(last);
    Ok([even, collected(pairs.iter().map(|pair| pair[1]))?])
}
