//! A program on the crates that build on modpoly. `.ci/packages` runs it outside the checkout.

use p3_baby_bear::BabyBear;
use p3_dft::TwoAdicSubgroupDft;

fn main() {
    let ring = modpoly_algebra::PolyRing::<u32>::new(97).unwrap();
    assert_eq!(ring.inv_series(&[1, 95], 3).unwrap(), [1, 2, 4]);
    let values = modpoly_plonky3::Dft::default().dft(BabyBear::new_array([2, 1]).to_vec());
    assert_eq!(values, BabyBear::new_array([3, 1]));
    assert_eq!(modpoly_rns::mul_mod(&[0, 1], &[0, 1], &[1, 1]).unwrap(), [1, 0]);
}
