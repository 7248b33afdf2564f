fn main() {
    assert_eq!(modpoly::conv!(tft, L = 2, prime = 3, simd = scalar).mul(&[2], &[2]), Ok(vec![1]));
}
