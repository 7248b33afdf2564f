//! `Ring` and `Conversion` against `fhe-math`, whose results must be ours.

use crate::peers::{Build, Peer};
use crate::table::Target::WithFloor;
use crate::table::{Table, side_by_side};
use crate::timing::{median, timed};
use modpoly::Kind;
use modpoly_rns::{Conversion, Error, Ring};
use modpoly_workspace::inputs::{Fill, Random};

/// The degree, and the number of primes in `Q`.
const RINGS: [(usize, usize); 4] = [(4096, 3), (8192, 5), (16384, 8), (32768, 15)];
/// As in `benches/peers`.
const PLAINTEXT: u64 = 65537;
const EXPONENT: usize = 5;

/// A ring modulo `Q`, and the larger one of a BFV multiplication, which has one prime more than twice as many.
struct Rings {
    small: Ring,
    large: Ring,
    up: Conversion,
    down: Conversion,
}

impl Rings {
    fn new(bits: u32, (degree, count): (usize, usize)) -> Result<Self, Error> {
        let all =
            Vec::from_iter(modpoly::primes(bits, Kind::Negacyclic, degree).take(2 * count + 1));
        let q = &all[..count];
        Ok(Self {
            small: Ring::new(q, degree)?.with_threads(1),
            large: Ring::new(&all, degree)?.with_threads(1),
            up: Conversion::new(q, &all)?.with_threads(1),
            down: Conversion::scaling(&all, q, PLAINTEXT, q)?.with_threads(1),
        })
    }

    /// Two ciphertexts of two polynomials to one of three, from coefficients to coefficients.
    fn multiply(
        &self,
        inputs: &[u64],
        out: &mut [u64],
        work: &mut [Vec<u64>; 5],
    ) -> Result<(), Error> {
        let (r, len, [factors @ .., product]) = (&self.large, self.small.poly_len(), work);
        for (input, factor) in inputs.chunks(len).zip(&mut *factors) {
            self.up.apply(input, factor)?;
            r.forward(factor)?;
        }
        let [a0, a1, b0, b1] = &*factors;
        for (degree, out) in out.chunks_mut(len).enumerate() {
            match degree {
                0 => r.mul_pointwise(a0, b0, product)?,
                1 => r.dot_pointwise(&[a0, a1], &[b1, b0], product)?,
                _ => r.mul_pointwise(a1, b1, product)?,
            }
            r.inverse(product)?;
            self.down.apply(product, out)?;
        }
        Ok(())
    }

    fn speedup(&self, job: &str) -> Result<f64, Error> {
        let (r, len, q) = (&self.small, self.small.poly_len(), self.small.primes());
        let (kept, last) = q.split_at(q.len() - 1);
        let rescale = Conversion::scaling(q, kept, 1, last)?.with_threads(1);
        let (ring, polynomials, out_len) = match job {
            "extend" => (r, 1, self.large.poly_len()),
            "scale" => (&self.large, 1, len),
            "rescale" => (r, 1, len - r.degree()),
            "pointwise" => (r, 2, len),
            "bfv" => (r, 4, 3 * len),
            _ => (r, 1, len),
        };
        let (mut random, mut out) = (Random(7), vec![0; out_len]);
        let rows = ring.primes().repeat(polynomials).into_iter();
        let x =
            Vec::from_iter(rows.flat_map(|prime| random.operand(r.degree(), prime, Fill::Reduced)));
        let mut work = [(); 5].map(|()| vec![0; self.large.poly_len()]);
        let mut ours = |out: &mut [u64]| match job {
            "extend" => self.up.apply(&x, out),
            "scale" => self.down.apply(&x, out),
            "rescale" => rescale.apply(&x, out),
            "pointwise" => r.mul_pointwise(&x[..len], &x[len..], out),
            "automorphism" => r.automorphism(&x, EXPONENT, out),
            "automorphism transformed" => r.automorphism_transformed(&x, EXPONENT, out),
            _ => self.multiply(&x, out, &mut work),
        };
        ours(&mut out)?;
        let (name, primes) = (format!("fhe {job}"), self.large.primes());
        let mut peer =
            Peer::new((Build::Wide, &name), q.len() as u64, r.degree(), [primes, &x], &out);
        // Each side runs twice, so that the timed run finds its own data in the cache.
        let mut round = || {
            let ours = [(); 2].map(|()| timed(|| ours(&mut out).expect("it ran before")));
            let theirs = [(); 2].map(|()| {
                peer.reset();
                timed(|| peer.run())
            });
            theirs[1] / ours[1]
        };
        let rounds = if ["extend", "scale", "bfv"].contains(&job) && q.len() > 5 { 3 } else { 9 };
        Ok(median((0..rounds).map(|_| round())))
    }
}

pub fn report(is_for_page: bool) -> String {
    let jobs = [
        ("extend", "extension of the basis", 3.0),
        ("scale", "BFV's scaling", 3.0),
        ("rescale", "rescaling", 2.0),
        ("pointwise", "pointwise product", 2.0),
        ("automorphism", "automorphism", 2.0),
        ("automorphism transformed", "automorphism of a transform", 2.0),
        ("bfv", "BFV multiplication", 2.5),
    ];
    let measure = |bits, ring| {
        let rings = Rings::new(bits, ring).expect("there are such primes");
        jobs.map(|job| rings.speedup(job.0).expect("the lengths fit"))
    };
    let table = |bits| {
        let ratios = RINGS.map(|ring| measure(bits, ring));
        let mut table =
            Table::with_heads(RINGS.map(|(degree, count)| format!("{degree} × {count}")));
        for (index, (_, name, target)) in jobs.into_iter().enumerate() {
            table.list(name, WithFloor(target, 0.9), ratios.map(|ring| ring[index]));
        }
        table
    };
    let tables = [("49 bits", table(49)), ("60 bits", table(60)), ("62 bits", table(62))];
    side_by_side("Our speed over `fhe-math`, on primes of", &tables, is_for_page)
}
