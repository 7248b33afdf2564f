use modpoly::conv;

fn main() {
    let k = conv!(tft, L = 64, prime = 257, plan = "shoup(split(4, block(16, definition(1)))");
    println!("{}", k.plan());
    let _ = conv!(tft, L = 64, prime = 257, plan = "shoup(split(9, block(16, definition(1))))");
    let _ = conv!(tft, L = 64, prime = 257, simd = sse42, plan = "shoup(split(2, block(16, definition(1))))");
    let _ = conv!(tft, L = 64, prime = 257, plan = "ifma(block(64, definition(1)))");
    let _ = conv!(tft, L = 256, prime = 193, plan = "shoup(split(4, block(64, definition(1))))");
}
