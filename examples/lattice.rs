//! A matrix times a vector in the rings of ML-KEM and ML-DSA.

use modpoly::{Error, Multiplier, Prepared, conv};
use modpoly_workspace::inputs::{Fill, Random};
use modpoly_workspace::oracle::Ring;

conv!(
    /// 3329 has no root of order 512, so the transform stops early.
    pub struct MlKem, negacyclic, L = 256, prime = 3329
);
conv!(
    /// The ring of ML-DSA.
    pub struct MlDsa, negacyclic, L = 256, prime = 8380417
);

fn demonstrate(
    name: &str,
    ring: &Multiplier<u32>,
    rows: usize,
    columns: usize,
) -> Result<(), Error> {
    let (q, mut random) = (ring.modulus(), Random(1));
    let mut random_vector = || {
        (0..columns)
            .map(|_| ring.prepare(&random.operand(256, q, Fill::Reduced)))
            .collect::<Result<Vec<_>, _>>()
    };
    // Every polynomial is transformed once, and each row takes one inverse transform.
    let vector = random_vector()?;
    for _ in 0..rows {
        let row = random_vector()?;
        let sum = ring.sum_of_products(&row, &vector)?;
        assert_eq!(sum, by_definition(ring, &row, &vector));
    }
    println!(
        "{name}: a {rows} x {columns} matrix times a vector modulo {q} is correct, on {}",
        ring.simd()
    );
    Ok(())
}

fn by_definition(
    ring: &Multiplier<u32>,
    row: &[Prepared<u32>],
    vector: &[Prepared<u32>],
) -> Vec<u32> {
    let oracle = Ring { kind: ring.kind(), len: 256, modulus: ring.modulus().into() };
    let products: Vec<_> = row
        .iter()
        .zip(vector)
        .map(|(a, b)| oracle.product(a.coefficients(), b.coefficients()))
        .collect();
    (0..256)
        .map(|degree| {
            (products.iter().map(|product| product[degree]).sum::<u64>() % oracle.modulus) as u32
        })
        .collect()
}

fn main() -> Result<(), Error> {
    demonstrate("ML-KEM-768", &MlKem::new(), 3, 3)?;
    demonstrate("ML-DSA-65", &MlDsa::new(), 6, 5)
}
