use modpoly::Conv;

fn main() {
    let _ = Conv::<0, 257>::new();
    let _ = Conv::<64, 255>::new();
    let _ = Conv::<4096, 1_000_000_007>::new();
}
