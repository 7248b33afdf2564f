//! Textbook BFV: encrypts two messages, multiplies the ciphertexts, rescales the product and decrypts it.
//!
//! **This is no secure implementation.** Its random numbers are predictable, its noise is not Gaussian, and nobody
//! has judged its parameters. It only shows how `Ring` and `Conversion` fit together.
//!
//! A message `m` is a polynomial modulo `T`. A ciphertext is a list `c` of polynomials modulo `Q` such that, for the
//! secret `s`, `c[0] + c[1] s + c[2] s^2 + ...` is `(Q / T) m` plus a little noise.

use modpoly::Kind;
use modpoly_rns::{Conversion, Error, Ring};

const DEGREE: usize = 4096;
const T: u64 = 65537;

/// A row of `DEGREE` residues for each prime of a ring.
type Poly = Vec<u64>;

/// A generator of predictable words.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((u128::from(self.0) * u128::from(bound)) >> 64) as u64
    }

    /// Coefficients of -1, 0 or 1.
    fn small(&mut self) -> Vec<i64> {
        (0..DEGREE).map(|_| self.below(3) as i64 - 1).collect()
    }
}

/// Small signed coefficients as a polynomial of a ring.
fn embed(ring: &Ring, coefficients: &[i64]) -> Poly {
    let row = |&prime: &u64| coefficients.iter().map(move |c| c.rem_euclid(prime as i64) as u64);
    ring.primes().iter().flat_map(row).collect()
}

fn mul(ring: &Ring, a: &Poly, b: &Poly) -> Result<Poly, Error> {
    let mut product = vec![0; ring.poly_len()];
    ring.mul(a, b, &mut product).map(|()| product)
}

fn convert(conversion: &Conversion, a: &Poly) -> Result<Poly, Error> {
    let mut out = vec![0; conversion.target().len() * DEGREE];
    conversion.apply(a, &mut out).map(|()| out)
}

/// `[(Q / T) m + noise - mask s, mask]`, for a uniform mask.
fn encrypt(
    ring: &Ring,
    secret: &[i64],
    message: &Poly,
    random: &mut Random,
) -> Result<[Poly; 2], Error> {
    // With residues `m` modulo T and 0 modulo Q, a number is `Q` times `m / Q` modulo T. So first multiply `m` by
    // each prime modulo T; then that number over T is `(Q / T) m`.
    let q = ring.primes();
    let times_q = message.iter().map(|&m| q.iter().fold(m, |m, prime| m * (prime % T) % T));
    let residues = Vec::from_iter(times_q.chain(vec![0; ring.poly_len()]));
    let mut body = convert(&Conversion::scaling(&[&[T], q].concat(), q, 1, &[T])?, &residues)?;

    let mask = Vec::from_iter((0..ring.poly_len()).map(|index| random.below(q[index / DEGREE])));
    ring.add_assign(&mut body, &embed(ring, &random.small()))?;
    ring.sub_assign(&mut body, &mul(ring, &mask, &embed(ring, secret))?)?;
    Ok([body, mask])
}

/// The product of two ciphertexts as polynomials in `s`, over the integers, times `T / Q`. The larger ring holds
/// those integers without wrapping around.
fn multiply(ring: &Ring, larger: &Ring, a: &[Poly; 2], b: &[Poly; 2]) -> Result<Vec<Poly>, Error> {
    let extend = Conversion::new(ring.primes(), larger.primes())?;
    let scale = Conversion::scaling(larger.primes(), ring.primes(), T, ring.primes())?;
    let transform = |poly: &Poly| {
        let mut values = convert(&extend, poly)?;
        larger.forward(&mut values).map(|()| values)
    };
    let [a0, a1, b0, b1] =
        [transform(&a[0])?, transform(&a[1])?, transform(&b[0])?, transform(&b[1])?];
    let dot = |x: &[&Poly], y: &[&Poly]| {
        let mut sum = vec![0; larger.poly_len()];
        larger.dot_pointwise(x, y, &mut sum)?;
        larger.inverse(&mut sum)?;
        convert(&scale, &sum)
    };
    Ok(vec![dot(&[&a0], &[&b0])?, dot(&[&a0, &a1], &[&b1, &b0])?, dot(&[&a1], &[&b1])?])
}

/// Evaluates a ciphertext at the secret, and rounds `T / Q` times that.
fn decrypt(ring: &Ring, secret: &[i64], ciphertext: &[Poly]) -> Result<Poly, Error> {
    let (secret, mut value) = (embed(ring, secret), vec![0; ring.poly_len()]);
    for part in ciphertext.iter().rev() {
        value = mul(ring, &value, &secret)?;
        ring.add_assign(&mut value, part)?;
    }
    convert(&Conversion::scaling(ring.primes(), &[T], T, ring.primes())?, &value)
}

fn main() -> Result<(), Error> {
    let primes = Vec::from_iter(modpoly::primes(36, Kind::Negacyclic, DEGREE).take(7));
    let (ring, larger) = (Ring::new(&primes[..3], DEGREE)?, Ring::new(&primes, DEGREE)?);
    let mut random = Random(1);
    let secret = random.small();

    let [x, y] = [(); 2].map(|()| Vec::from_iter((0..DEGREE).map(|_| random.below(T))));
    let (a, b) =
        (encrypt(&ring, &secret, &x, &mut random)?, encrypt(&ring, &secret, &y, &mut random)?);
    let product = multiply(&ring, &larger, &a, &b)?;

    // Rescaling divides by the last prime, which makes the ciphertext a third smaller.
    let smaller = Ring::new(&primes[..2], DEGREE)?;
    let rescale = Conversion::scaling(ring.primes(), smaller.primes(), 1, &primes[2..3])?;
    let product =
        product.iter().map(|part| convert(&rescale, part)).collect::<Result<Vec<_>, _>>()?;

    let message = decrypt(&smaller, &secret, &product)?;
    assert_eq!(message, mul(&Ring::new(&[T], DEGREE)?, &x, &y)?);
    println!("The decrypted product is that of the messages. It starts with {:?}.", &message[..4]);
    Ok(())
}
