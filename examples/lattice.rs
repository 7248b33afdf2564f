//! A matrix times a vector in the rings of ML-KEM and ML-DSA, with the matrix kept in the transform's
//! domain as their standards keep it; and a product in the ring of NTRU Prime, which has no such domain.

use modpoly::{Error, Kind, Transformer, conv, moddft};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;

moddft!(
    /// The NTT of FIPS 203. 3329 has no root of order 512, so it stops at blocks of two words.
    pub struct MlKem, negacyclic, L = 256, prime = 3329, root = 17, order = bitrev, word = u16
);

moddft!(
    /// The NTT of FIPS 204.
    pub struct MlDsa, negacyclic, L = 256, prime = 8380417, root = 1753, order = bitrev
);

conv!(
    /// The ring of sntrup761. Its polynomial is irreducible, so no transform splits it.
    pub struct NtruPrime, tft, ring = "x^761 - x - 1", modulus = 4591, word = u16
);

/// One row of the product. Both factors are in the transform's domain, so it takes one inverse.
fn row_times_vector<W: Coefficient>(
    ntt: &Transformer<W>,
    row: &[W],
    vector: &[W],
) -> Result<[W; 256], Error> {
    let mut sum = [W::default(); 256];
    for (a, b) in row.chunks(256).zip(vector.chunks(256)) {
        ntt.mul_add_pointwise(a, b, &mut sum)?;
    }
    ntt.inverse(&mut sum)?;
    Ok(sum)
}

fn demonstrate<W: Coefficient>(
    name: &str,
    ntt: &Transformer<W>,
    rows: usize,
    columns: usize,
) -> Result<(), Error> {
    let (q, mut random) = (ntt.modulus(), Random(1));
    let mut polynomials = || {
        let coefficients = random.operand(columns * 256, q, Fill::Reduced);
        let mut transforms = coefficients.clone();
        ntt.forward_batch(&mut transforms).map(|()| (coefficients, transforms))
    };
    let (vector, transformed_vector) = polynomials()?;
    for _ in 0..rows {
        let (row, transformed_row) = polynomials()?;
        let sum = row_times_vector(ntt, &transformed_row, &transformed_vector)?;
        assert_eq!(sum.map(Into::into), by_definition(q.into(), &row, &vector));
    }
    println!(
        "{name}: a {rows} x {columns} matrix times a vector modulo {q:?} is correct, on {}",
        ntt.simd()
    );
    Ok(())
}

fn by_definition<W: Coefficient>(modulus: u64, row: &[W], vector: &[W]) -> [u64; 256] {
    let ring = Ring { kind: Kind::Negacyclic, len: 256, modulus };
    let products = row.chunks(256).zip(vector.chunks(256)).map(|(a, b)| ring.product(a, b));
    products.fold([0; 256], |sum, product| std::array::from_fn(|i| (sum[i] + product[i]) % modulus))
}

/// A public key times a secret with coefficients -1, 0 and 1, without the heap.
fn ntru_prime() -> Result<(), Error> {
    let (k, mut random) = (NtruPrime::new(), Random(1));
    let key = random.operand(761, k.modulus(), Fill::Reduced);
    let signs: [i8; 761] = std::array::from_fn(|_| random.below(3) as i8 - 1);
    let (mut secret, mut product) = ([0; 761], [0; 761]);
    modpoly::from_signed_into(&signs, k.modulus(), &mut secret)?;
    k.mul_into(&key, &secret, &mut product, &mut [0; NtruPrime::SCRATCH_LEN])?;

    // x^761 = x + 1
    let linear = Ring::linear(4591).product(&key, &secret);
    let high = |degree: usize| linear.get(761 + degree).unwrap_or(&0);
    let expected =
        (0..761).map(|i| (linear[i] + high(i) + i.checked_sub(1).map_or(&0, high)) % 4591);
    assert!(expected.eq(product.map(u64::from)));
    println!("sntrup761: a product modulo 4591 is correct, on {}", k.simd());
    Ok(())
}

fn main() -> Result<(), Error> {
    demonstrate("ML-KEM-768", &MlKem::new(), 3, 3)?;
    demonstrate("ML-DSA-65", &MlDsa::new(), 6, 5)?;
    ntru_prime()
}
