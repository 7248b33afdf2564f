//! Every front end in a plain debug build, on a stack of 512 KiB. Times are printed, not judged.

use modpoly::{Conv, Conv64, Error, Plan, conv, moddft};

const P: u32 = 998244353;

/// The first call, so tables are built within the time.
fn timed<T>(name: &str, work: impl FnOnce() -> Result<T, Error>) -> T {
    let start = std::time::Instant::now();
    let result = work().expect(name);
    println!("{name:>14}: {:.1?}", start.elapsed());
    result
}

fn front_ends() {
    let (narrow, wide) = ([3u32; 2048], [3u64; 2048]);
    let middles = [
        timed("conv!", || conv!(tft, L = 4096, prime = 998244353).mul(&narrow, &narrow))[2047]
            .into(),
        timed("conv!, sse42", || {
            conv!(tft, L = 4096, prime = 998244353, simd = sse42).mul(&narrow, &narrow)
        })[2047]
            .into(),
        timed("conv!, scalar", || {
            conv!(tft, L = 4096, prime = 998244353, simd = scalar).mul(&narrow, &narrow)
        })[2047]
            .into(),
        timed("Conv", || Conv::<4096, P>::new().mul(&narrow, &narrow))[2047].into(),
        timed("Plan", || Plan::new(P, 4096)?.mul(&narrow, &narrow))[2047].into(),
        timed("mul, 10^9 + 7", || modpoly::mul(&narrow, &narrow, 1_000_000_007))[2047].into(),
        timed("Conv64", || Conv64::<4096, 0xffff_ffff_0000_0001>::new().mul(&wide, &wide))[2047],
        timed("mul_limbs", || modpoly::mul_limbs(&wide, &wide))[2047],
        timed("mul_exact", || modpoly::mul_exact(&[3; 2048], &[3; 2048]))[2047] as u64,
    ];
    assert_eq!(middles, [9 * 2048; 9]);
    let full = timed("unroll = full", || {
        conv!(cyclic, L = 256, prime = 998244353, unroll = full).square(&narrow[..256])
    });
    assert_eq!(full, [9 * 256; 256]);
    let mut x = vec![1; 4096];
    timed("moddft!", || moddft!(L = 4096, prime = 998244353).forward(&mut x));
    assert_eq!(x[..2], [4096, 0]);
}

fn main() {
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(front_ends);
    thread.expect("a thread starts").join().expect("every front end is correct");
}
