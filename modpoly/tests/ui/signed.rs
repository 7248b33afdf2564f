fn main() {
    let _ = modpoly::mul(&[-1i32, 2], &[3, 4], 7);
}
