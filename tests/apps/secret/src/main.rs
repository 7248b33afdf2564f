//! Under valgrind's memcheck, with every coefficient marked undefined: any branch or address that
//! depends on one is then an error. With the argument `leak` it has one such branch, to show that.

mod residues;

use modpoly::{Conv, Kind, Multiplier, Plan, TransformPlan, Transformer, Word, conv};

const MAKE_UNDEFINED: usize = 0x4d43_0001;
const MAKE_DEFINED: usize = 0x4d43_0002;

/// A client request: four rotations that cancel, then an exchange of a register with itself.
fn request<W>(code: usize, words: &mut [W]) {
    let arguments = [code, words.as_mut_ptr() as usize, size_of_val(words), 0, 0, 0];
    // SAFETY: on a real processor these instructions change only the flags.
    unsafe {
        std::arch::asm!("rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx", in("rax") arguments.as_ptr(), inout("rdx") 0usize => _, out("rdi") _);
    }
}

fn secret<W: Word + From<u8>>(len: usize) -> Vec<W> {
    let mut words = vec![W::from(1); len];
    request(MAKE_UNDEFINED, &mut words);
    words
}

fn check_first<W: Word>(mut words: Vec<W>, expected: u64) {
    request(MAKE_DEFINED, &mut words);
    assert_eq!(words[0].into(), expected);
}

/// The lengths take every strategy: schoolbook, overlap-save, a tail, truncation and a full transform.
fn products<W: Word + From<u8>>(k: &Multiplier<W>) {
    let is_ring = k.product_len(k.max_len(), k.max_len()).is_ok();
    for [z1, z2] in [[3, 3], [50, 3000], [257, 258], [700, 701], [2048, 2048], [100, 100]] {
        let [a, b] =
            [z1, z2].map(|len| secret::<W>(len.min(if is_ring { k.max_len() / 2 } else { len })));
        let [prepared_a, prepared_b] = [&a, &b].map(|operand| [k.prepare(operand).unwrap()]);
        for product in [
            k.mul(&a, &b),
            k.square(&a),
            k.mul_prepared(&a, &prepared_b[0]),
            k.sum_of_products(&prepared_a, &prepared_b),
        ] {
            check_first(product.unwrap(), 1);
        }
    }
}

fn transforms<W: Word + From<u8>>(f: &Transformer<W>) {
    let (len, shift) = (f.max_len(), W::from(3));
    let (mut x, y, mut z) = (secret::<W>(len), secret::<W>(len), secret::<W>(len));
    f.forward(&mut x).and(f.inverse(&mut x)).unwrap();
    f.forward_coset(&mut x, shift).and(f.inverse_coset(&mut x, shift)).unwrap();
    f.mul_pointwise(&x, &y, &mut z).and(f.mul_add_pointwise(&x, &y, &mut z)).unwrap();
    check_first(x, 1);
    for width in [3, 16, 25] {
        let mut matrix = secret::<W>(len * width);
        f.forward_columns(&mut matrix).and(f.inverse_columns(&mut matrix)).unwrap();
        if f.kind() == Kind::Cyclic {
            f.extend_columns(&secret(len * width), width, shift, &mut matrix).unwrap();
        }
        check_first(matrix, 1);
    }
}

fn signed_values<W: Word + From<u8>>(modulus: W) {
    let values = modpoly::to_signed(&secret(100), modulus).unwrap();
    let narrow = Vec::from_iter(values.iter().map(|&value| value as i16));
    check_first(modpoly::from_signed(&values, modulus).unwrap(), 1);
    check_first(modpoly::from_signed(&narrow, modulus).unwrap(), 1);
}

/// A kernel without its scalar fallback, which is checked by itself.
macro_rules! only {
    ($macro:ident, $($options:tt)*) => { modpoly::__for_target! { kernel_without_fallback modpoly; $macro; $($options)* } };
}

macro_rules! on {
    ($($simd:ident)*) => {$(
        products(&only!(conv, tft, L = 4096, prime = 0x7e00001, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, prime = 3329, simd = $simd));
        products(&only!(conv, cyclic, L = 960, prime = 2013265921, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, prime = 4293918721, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, prime = 12289, word = u16, simd = $simd));
        products(&only!(conv, cyclic, L = 384, prime = 7681, word = u16, simd = $simd,
            plan = "signed(split(3, split(4, block(32, pairs(16, definition(16))))))"));
        products(&only!(conv, tft, ring = "x^761 - x - 1", modulus = 4591, word = u16, simd = $simd));
        products(&only!(conv, cyclic, L = 509, modulus = 2048, word = u16, simd = $simd));
        transforms(&only!(moddft, negacyclic, L = 256, prime = 3329, word = u16, simd = $simd));
        transforms(&only!(moddft, L = 256, prime = 998244353, simd = $simd));
        let t = only!(moddft, tft, L = 256, prime = 998244353, simd = $simd);
        let mut y = vec![0; 171];
        t.forward(&secret(171), &mut y).and(t.inverse(&mut y)).unwrap();
        check_first(y, 1);
        println!("16- and 32-bit words: {} checked", t.simd());
    )*};
}

macro_rules! on_wide {
    ($($simd:ident)*) => {$(
        products(&only!(conv, negacyclic, L = 256, prime = 0x3fff_ffee_0000_0001, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, prime = 0xffff_fffc_0000_0001, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, prime = 0xffff_ffff_0000_0001, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, modulus = 8192, simd = $simd));
        products(&only!(conv, negacyclic, L = 256, modulus = 4593, simd = $simd));
        let k = only!(conv, negacyclic, L = 100, modulus = (1 << 61) - 1, simd = $simd);
        products(&k);
        println!("64-bit words: {} checked", k.simd());
    )*};
}

/// On the best instruction set that valgrind has.
fn library() {
    products(&Conv::<4096, 998244353>::new());
    for modulus in [3329u32, 8380417, 8192] {
        products(&Plan::with_kind(Kind::Negacyclic, modulus, 256).unwrap());
    }
    products(&Plan::<u16>::with_kind(Kind::Negacyclic, 3329, 256).unwrap());
    products(&Plan::<u64>::with_kind(Kind::Negacyclic, 0x3fff_ffee_0000_0001, 256).unwrap());
    products(&Plan::<u64>::wrapping(Kind::Negacyclic, 256).unwrap());
    let ring = TransformPlan::builder(3329u16, 256).kind(Kind::Negacyclic);
    transforms(&ring.build().unwrap());
    transforms(&TransformPlan::<u16>::new(18433, 256).unwrap());
    transforms(&TransformPlan::<u32>::new(998244353, 256).unwrap());
    transforms(&TransformPlan::<u64>::new(0xffff_ffff_0000_0001, 64).unwrap());
    println!("the library: checked");
}

fn main() {
    if std::env::args().any(|argument| argument == "leak") {
        let product = conv!(tft, L = 64, prime = 257, simd = scalar).square(&secret(30)).unwrap();
        return println!("{}", product[0]);
    }
    on!(scalar sse42 avx2);
    on_wide!(scalar avx2);
    products(&only!(conv, negacyclic, L = 256, modulus = 1 << 64, simd = avx2));
    products(&only!(conv, negacyclic, L = 256, modulus = 1 << 32, word = u32, simd = avx2));
    products(&only!(conv, negacyclic, L = 256, modulus = 1_000_000_007, simd = avx2));
    products(&only!(conv, cyclic, L = 100, modulus = 4_294_967_291, simd = sse42));
    products(&only!(conv, tft, ring = "x^100 + 3*x^70 + 1", modulus = (1 << 61) - 1, simd = avx2));
    transforms(&only!(moddft, negacyclic, L = 64, prime = 17, simd = avx2));
    transforms(&only!(moddft, L = 11, prime = 23, simd = avx2));
    transforms(&only!(moddft, L = 22, prime = 23, simd = avx2));
    products(&only!(conv, negacyclic, L = 256, prime = 0xfff_ffff_fffc_0001, simd = avx2));
    signed_values(3329u16);
    [8380417u32, u32::MAX].into_iter().for_each(signed_values);
    signed_values(u64::MAX - 58);
    library();
    residues::check();
}
