use modpoly::conv;

fn main() {
    let k = conv!(tft, L = 1 << 16, prime = 998244353, simd = sse42, unroll = full);
    println!("{}", k.plan());
    let _ = conv!(tft, L = 64, prime = 257, unroll = 0);
    let _ = conv!(tft, L = 64, prime = 257, threads = 0);
    let _ = conv!(tft, L = 64, prime = 257, threads = all);
}
