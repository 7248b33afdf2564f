//! What calls allocate, counted for each thread, and what they do when memory runs out.

use crate::Tft4096;
use modpoly::{Error, Kind, Multiplier, Plan, Transformer, conv, moddft};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};

#[derive(Clone, Copy)]
struct Usage {
    calls: usize,
    live: isize,
    peak: isize,
    /// Larger requests fail.
    limit: usize,
}

const UNUSED: Usage = Usage { calls: 0, live: 0, peak: 0, limit: usize::MAX };

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(UNUSED) });

struct Counting;

// SAFETY: it only counts, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let usage = USAGE.get();
        if layout.size() > usage.limit {
            return std::ptr::null_mut();
        }
        let live = usage.live + layout.size() as isize;
        USAGE.set(Usage { calls: usage.calls + 1, live, peak: usage.peak.max(live), ..usage });
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        USAGE.set(Usage { live: USAGE.get().live - layout.size() as isize, ..USAGE.get() });
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn watched<T>(limit: usize, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage { limit, ..UNUSED });
    (work(), USAGE.replace(UNUSED))
}

fn assert_allocates_nothing(k: &Multiplier<u32>) {
    let (mut scratch, mut prepared) = (k.scratch(), [k.prepare(&[]).unwrap()]);
    for [z1, z2] in [[3, 3], [40, 900], [257, 257], [300, 400], [500, 500]] {
        let (a, b, mut out) = (vec![5; z1], vec![7; z2], vec![0; k.product_len(z1, z2).unwrap()]);
        let mut square = vec![0; k.product_len(z1, z1).unwrap()];
        let ((), usage) = watched(usize::MAX, || {
            k.mul_into(&a, &b, &mut out, &mut scratch).unwrap();
            k.square_into(&a, &mut square, &mut scratch).unwrap();
            k.prepare_into(&a, &mut prepared[0]).unwrap();
            k.mul_prepared_into(&b, &prepared[0], &mut out, &mut scratch).unwrap();
            k.sum_of_products_into(&prepared, &prepared, &mut square, &mut scratch).unwrap();
        });
        assert_eq!(usage.calls, 0, "{k:?} at {z1} and {z2}");
    }
}

#[test]
fn the_forms_with_scratch_allocate_nothing() {
    assert_allocates_nothing(&Tft4096::new());
    assert_allocates_nothing(&Plan::new(1_000_000_007, 8000).unwrap());
    assert_allocates_nothing(&Plan::with_kind(Kind::Negacyclic, 1000, 1000).unwrap());
}

#[test]
fn a_small_kernel_needs_no_heap_even_at_first_use() {
    conv!(struct Kem, negacyclic, L = 256, prime = 3329, simd = avx2);
    let (ntt, dft) = (
        moddft!(negacyclic, L = 256, prime = 3329, word = u16, simd = avx2),
        moddft!(L = 96, prime = 97, simd = scalar),
    );
    let (mut square, mut x, mut y, mut matrix) = ([0; 256], [1; 256], [0; 256], [1; 2 * 96]);
    let (result, usage) = watched(0, || {
        Kem::new().square_into(&[1; 256], &mut square, &mut [0; Kem::SCRATCH_LEN])?;
        ntt.forward(&mut x).and(ntt.mul_pointwise(&x, &x, &mut y)).and(ntt.inverse(&mut y))?;
        dft.forward_coset_columns(&mut matrix, 1).and(dft.extend_columns_in_place(
            &mut matrix,
            1,
            5,
        ))
    });
    assert_eq!((result, usage.calls, matrix), (Ok(()), 0, [96; 2 * 96]));
    assert_eq!((square[255], square), (256, y.map(u32::from)));
}

/// Through one prime, through three, and wrapped around from a linear product.
#[test]
fn a_small_kernel_without_roots_needs_no_heap_either() {
    conv!(struct Saber, negacyclic, L = 256, modulus = 1 << 13, word = u16, simd = scalar);
    conv!(struct Torus, negacyclic, L = 64, modulus = 1 << 64, simd = scalar);
    conv!(struct Ntru, cyclic, L = 701, modulus = 1 << 13, simd = scalar);
    let (mut saber, mut torus, mut ntru) = ([0; 256], [0; 64], [0; 701]);
    let (result, usage) = watched(0, || {
        Saber::new().square_into(&[8191; 256], &mut saber, &mut [0; Saber::SCRATCH_LEN])?;
        Torus::new().square_into(&[!0; 64], &mut torus, &mut [0; Torus::SCRATCH_LEN])?;
        Ntru::new().square_into(&[!0; 701], &mut ntru, &mut [0; Ntru::SCRATCH_LEN])
    });
    assert_eq!((result, usage.calls), (Ok(()), 0));
    assert_eq!((saber[0], saber[255], torus[0], torus[63]), (8192 - 254, 256, !61, 64));
    assert_eq!(ntru, [701; 701]);
}

/// The ring of sntrup1277, the largest of NTRU Prime.
#[test]
fn a_sparse_ring_needs_no_heap() {
    conv!(struct Prime, tft, ring = "x^1277 - x - 1", modulus = 7879, word = u16, simd = scalar);
    let (mut top, mut out) = ([0; 1277], [9; 1277]);
    top[1276] = 2;
    let (result, usage) =
        watched(0, || Prime::new().mul_into(&top, &[0, 3], &mut out, &mut [0; Prime::SCRATCH_LEN]));
    assert_eq!(
        (result, usage.calls, &out[..2], &out[2..]),
        (Ok(()), 0, &[6, 6][..], &[0; 1275][..])
    );
}

/// By Rader's rule, and by Bluestein's.
#[test]
fn a_short_transform_of_any_length_needs_no_heap() {
    let (rader, bluestein) =
        (moddft!(L = 11, prime = 23, simd = scalar), moddft!(L = 22, prime = 23, simd = scalar));
    let (mut x, mut y) = ([1; 11], [1; 22]);
    let (result, usage) = watched(0, || rader.forward(&mut x).and(bluestein.inverse(&mut y)));
    assert_eq!((result, usage.calls), (Ok(()), 0));
    assert_eq!((x[0], &x[1..], y[0], &y[1..]), (11, &[0; 10][..], 1, &[0; 21][..]));
}

#[test]
fn a_plan_for_a_lattice_ring_takes_16_bit_lanes_and_no_copies() {
    let ntt = modpoly::TransformPlan::builder(3329u16, 256).kind(Kind::Negacyclic).build().unwrap();
    let ring = Plan::with_kind(Kind::Negacyclic, 3329u16, 256).unwrap();
    let (mut x, has_vectors) = ([1; 256], !["scalar", "sse42"].contains(&ring.simd()));
    assert_eq!([ring.plan(), ntt.plan()].map(|plan| plan.contains("signed")), [has_vectors; 2]);
    ntt.forward(&mut x).unwrap();
    let (result, usage) = watched(usize::MAX, || ntt.inverse(&mut x));
    assert_eq!((result, usage.calls == 0, x), (Ok(()), has_vectors, [1; 256]));
}

#[test]
fn a_matrix_needs_no_working_memory() {
    let f = modpoly::TransformPlan::builder(2013265921u32, 1 << 12).threads(1).build().unwrap();
    let (trace, mut out) = (vec![1; 100 << 10], vec![0; 100 << 12]);
    f.forward_columns(&mut out).unwrap();
    let (result, usage) =
        watched(0, || f.extend_columns(&trace, 100, 31, &mut out).and(f.inverse_columns(&mut out)));
    assert_eq!((result, usage.calls, out[99], out[100]), (Ok(()), 0, 1, 0));
}

#[test]
fn a_clone_of_a_prepared_operand_takes_a_longer_one_without_an_allocation() {
    for (modulus, len) in [(998244353u32, 4000), (998244353, 1 << 18), (1_000_000_007, 1 << 18)] {
        let plan = Plan::new(modulus, len).unwrap().with_threads(1);
        let (mut clone, b) = (plan.prepare(&[1, 2]).unwrap().clone(), vec![3; len]);
        let (result, usage) = watched(usize::MAX, || plan.prepare_into(&b, &mut clone));
        assert_eq!((result, usage.calls), (Ok(()), 0), "{plan:?}");
        assert!(plan.mul_prepared(&[5], &clone).unwrap() == vec![15; len]);
    }
}

#[test]
fn an_operand_outlives_a_replacement_that_runs_out_of_memory() {
    let mut failures = 0;
    for len in [1, 32, 64, 4096] {
        let [used, fresh] = [(); 2].map(|()| Plan::<u64>::new(998244353, len).unwrap());
        let mut prepared = used.prepare(&[7]).unwrap();
        let (result, _) = watched(1000, || fresh.prepare_into(&[9], &mut prepared));
        assert_eq!(prepared.coefficients(), if result.is_ok() { [9] } else { [7] }, "L = {len}");
        failures += usize::from(result.is_err());
    }
    assert!(failures > 0, "no allocation failed");
}

#[test]
fn products_past_a_short_spectrum_allocate_nothing() {
    for modulus in [998244353u32, 1_000_000_007] {
        let plan = Plan::new(modulus, 1 << 18).unwrap().with_threads(1);
        let (a, b) = (vec![1; (1 << 18) - 999], vec![2; 1000]);
        let [left, right] = [&a, &b].map(|x| [plan.prepare(x).unwrap()]);
        let (mut scratch, mut product, mut sum) =
            (plan.scratch(), vec![0; 1 << 18], vec![0; 1 << 18]);
        let ((), usage) = watched(usize::MAX, || {
            plan.mul_prepared_into(&a, &right[0], &mut product, &mut scratch).unwrap();
            plan.sum_of_products_into(&left, &right, &mut sum, &mut scratch).unwrap();
        });
        assert_eq!((usage.calls, product[5000], product == sum), (0, 2000, true), "{plan:?}");
    }
}

/// The pages that this thread has touched for the first time.
#[cfg(target_os = "linux")]
fn page_faults() -> libc::c_long {
    // SAFETY: zero is valid for every field, and the call only writes to them.
    unsafe {
        let mut usage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_THREAD, &mut usage), 0);
        usage.ru_minflt
    }
}

#[test]
fn a_short_job_on_a_large_plan_pays_for_its_own_size() {
    for modulus in [998244353u32, 1_000_000_007] {
        let plan = Plan::new(modulus, 1 << 23).unwrap().with_threads(1);
        #[cfg(target_os = "linux")]
        let faults = page_faults();
        // What stays after the operand is dropped is the tables.
        let ((), tables) = watched(usize::MAX, || drop(plan.prepare(&[1, 2]).unwrap()));
        let b = [plan.prepare(&[1, 2]).unwrap().clone()];
        let (products, usage) = watched(usize::MAX, || {
            [plan.sum_of_products(&b, &b).unwrap(), plan.mul_prepared(&[1, 2], &b[0]).unwrap()]
        });
        assert_eq!(products, [[1, 4, 4]; 2]);
        assert!(tables.live < 4 << 20 && usage.peak < SLACK as isize, "{plan:?}");
        // One spectrum of the full size would take 8192 pages of 4 KiB.
        #[cfg(target_os = "linux")]
        assert!(page_faults() - faults < 3000, "{plan:?}");
    }
}

/// The constant that the manual adds to each peak, in bytes.
const SLACK: usize = 32 << 10;
/// The length of each operand: a usual one, and ten times that.
const LENS: [usize; 2] = [6000, 60_000];

/// Holds a call to the manual's bound, which leaves out the tables. The first run builds those,
/// and so may a later one if other tests push its modulus out of the cache meanwhile.
#[track_caller]
fn assert_peak<T>(bytes: usize, call: impl Fn() -> Result<T, Error>) {
    let peak = || watched(usize::MAX, || call().unwrap()).1.peak as usize;
    assert!((0..100).any(|_| peak() <= bytes + SLACK), "{} bytes, not {bytes}", peak());
}

/// The manual's peaks for a modulus that takes so many primes, or 0 if it is used directly.
fn assert_peaks_modulo<W: Coefficient>(modulus: W, primes: usize) {
    for len in LENS {
        let [a, b] = [1, 2].map(|seed| Random(seed).operand(len, modulus, Fill::Unreduced));
        let (word, n, size) = (size_of::<W>(), 2 * len - 1, (2 * len).next_power_of_two());
        let (product, spectrum, tables) = match primes {
            0 => (2 * size * word, size * word, 2 * size * word),
            _ => (
                8 * ((primes + 1) * n + 2 * size) + if word == 4 { 4 * n } else { 0 },
                8 * (n + primes * size),
                8 * 2 * size * primes,
            ),
        };
        let plan = Plan::new(modulus, n).unwrap();
        let (scratch, usage) = watched(usize::MAX, || plan.scratch());
        assert!(size_of_val(&scratch[..]) <= product + SLACK, "{plan:?}");
        assert!(usage.peak as usize - size_of_val(&scratch[..]) <= tables + SLACK, "{plan:?}");
        let prepared = [plan.prepare(&b).unwrap()];
        assert_peak(product, || plan.mul(&a, &b));
        assert_peak(product, || plan.square(&a));
        assert_peak(product, || plan.mul_prepared(&a, &prepared[0]));
        assert_peak(n * word + spectrum, || plan.prepare(&b));
        assert_peak(product + 2 * n * word, || plan.sum_of_products(&prepared, &prepared));
        let alone = plan.clone().with_threads(1);
        assert_peak(product + 3 * n * word, || alone.mul_batch(&[(&a, &b); 3]));
        assert_peak(product, || modpoly::mul(&a, &b, modulus));
        assert_peak(product + len * word, || modpoly::mul_low(&a, &b, len, modulus));
        assert_peak(product + len * word, || modpoly::mul_middle(&a, &b[..len / 2], modulus));
        let shape = [1, len];
        assert_peak(product + n * word, || {
            modpoly::mul_multivariate(&a, &shape, &b, &shape, modulus)
        });
    }
}

#[test]
fn modular_products_keep_to_their_stated_peaks() {
    assert_peaks_modulo(998244353u32, 0);
    assert_peaks_modulo(1_000_000_007u32, 2);
    assert_peaks_modulo(0x3_fff3_0000_0001u64, 0);
    assert_peaks_modulo(1_000_000_007u64, 2);
    assert_peaks_modulo(u64::MAX - 58, 3);
}

#[test]
fn rings_keep_to_their_stated_peaks() {
    for len in [1 << 13, 1 << 17] {
        let (ring, a) =
            (Plan::with_kind(Kind::Negacyclic, 998244353u32, len).unwrap(), vec![1; len]);
        assert_peak(4 * 2 * len, || ring.mul(&a, &a));
    }
    for len in LENS {
        let (ring, a) =
            (Plan::with_kind(Kind::Cyclic, 1_000_000_007u32, len).unwrap(), vec![1; len]);
        let (n, size) = (2 * len, (2 * len).next_power_of_two());
        assert_peak(8 * (3 * n + 2 * size) + 4 * n + 4 * 2 * len, || ring.mul(&a, &a));
    }
}

#[test]
fn integer_products_keep_to_their_stated_peaks() {
    for len in LENS {
        let [a, b] = [1, 2].map(|seed| Random(seed).operand(len, u64::MAX, Fill::Unreduced));
        let (n, size) = (2 * len - 1, (2 * len).next_power_of_two());
        assert_peak(8 * (3 * n + 2 * size), || modpoly::mul_wrapping(&a, &b));
        assert_peak(8 * (3 * n + 2 * size), || modpoly::mul_limbs(&a, &b));
        // Coefficients of 54 bits take three primes.
        let [a, b] = [a, b].map(|x| x.iter().map(|&x| x as i64 >> 10).collect::<Vec<_>>());
        assert_peak(8 * ((3 + 3) * n + 2 * size), || modpoly::mul_exact(&a, &b));
    }
}

#[test]
fn kernels_and_transforms_keep_to_their_stated_peaks() {
    let k = conv!(tft, L = 1 << 25, prime = 998244353, simd = scalar);
    let truncated = moddft!(tft, L = 1 << 16, prime = 998244353, simd = scalar);
    for len in LENS {
        let x = Random(1).operand(len, 998244353u32, Fill::Unreduced);
        let (y, size) = (RefCell::new(x.clone()), len.next_power_of_two());
        assert_peak(4 * 2 * (2 * size), || k.mul(&x, &x));
        assert_peak(4 * size, || truncated.forward(&x, &mut y.borrow_mut()));
        assert_peak(4 * size, || truncated.inverse(&mut y.borrow_mut()));
    }
    let complete: [(&Transformer<u32>, usize); 4] = [
        (&moddft!(L = 1 << 13, prime = 998244353, simd = scalar), 0),
        (&moddft!(L = 1 << 17, prime = 998244353, simd = scalar), 0),
        (&moddft!(L = 7 << 10, prime = 998244353, simd = scalar), 7 << 10),
        (&moddft!(L = 7 << 14, prime = 998244353, simd = scalar), 7 << 14),
    ];
    for (f, words) in complete {
        let (len, batch) = (f.max_len(), RefCell::new(vec![1; 3 * f.max_len()]));
        assert_peak(4 * words, || f.forward(&mut batch.borrow_mut()[..len]));
        assert_peak(4 * words, || f.inverse(&mut batch.borrow_mut()[..len]));
        assert_peak(4 * words * 3, || f.forward_batch(&mut batch.borrow_mut()));
    }
}

/// The operands lie just below the modulus, so the middle of the product has a fourth digit.
#[test]
fn two_to_the_23_squared_by_four_primes_is_right_in_800_mib() {
    const M: u64 = u64::MAX - 58;
    let [a, b] = [1, 2].map(|seed| {
        let mut random = Random(seed);
        (0..1 << 23).map(|_| M - 1 - (random.word() >> 8)).collect::<Vec<_>>()
    });
    let (product, usage) = watched(usize::MAX, || modpoly::mul(&a, &b, M).unwrap());
    Ring::linear(M).verify(&a, &b, &product).unwrap();
    // The rest of the process needs some of the 800 MiB too.
    assert!(2 * size_of_val(&a[..]) + usage.peak as usize <= 790 << 20, "{} bytes", usage.peak);
}

/// The flags of a mapping include `hg` once huge pages were asked for.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
#[test]
fn a_large_product_asks_for_huge_pages() {
    if !std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists() {
        return eprintln!("SKIPPED: this kernel has no huge pages");
    }
    let product = modpoly::mul(&vec![2u64; 1 << 20], &[3], 7).unwrap();
    assert!(product.iter().all(|&x| x == 6));
    let (middle, maps) = (
        (&raw const product[1 << 19]).addr(),
        std::fs::read_to_string("/proc/self/smaps").unwrap(),
    );
    let holds_middle = |line: &str| {
        let ends =
            line.split(['-', ' ']).take(2).map_while(|end| usize::from_str_radix(end, 16).ok());
        matches!(Vec::from_iter(ends)[..], [start, end] if (start..end).contains(&middle))
    };
    let flags = maps
        .lines()
        .skip_while(|line| !holds_middle(line))
        .find(|line| line.starts_with("VmFlags:"));
    assert!(flags.is_some_and(|flags| flags.contains(" hg")), "{flags:?}");
}

#[test]
fn scratch_is_two_transforms_and_a_constant() {
    assert!(Tft4096::new().scratch().len() <= 2 * 4096 + 1200);
    assert!(conv!(linear, L = 2049, prime = 12289, simd = avx2).scratch().len() <= 2 * 2049 + 1200);
    for len in [513, 1025, 5000, 65537] {
        assert!(Plan::new(998244353u32, len).unwrap().scratch().len() <= 2 * len + 1200, "{len}");
    }
    assert!(Plan::new(998244353u32, 1 << 20).unwrap().scratch().len() <= (2 << 20) + 1200);
}

#[test]
fn a_lack_of_memory_is_an_error() {
    let (a, plan) = (vec![1; 1 << 20], Plan::new(10u32, 1 << 27).unwrap());
    let limbs = vec![1; 1 << 20];
    let (results, _) = watched(1 << 20, || {
        let direct = modpoly::mul(&a, &a, 998244353).map(drop);
        [
            plan.try_scratch().map(drop),
            plan.prepare(&[1]).map(drop),
            plan.mul(&a, &a).map(drop),
            direct,
            modpoly::mul_limbs(&limbs, &limbs).map(drop),
        ]
    });
    assert!(
        results.iter().all(|result| matches!(result, Err(Error::OutOfMemory { .. }))),
        "{results:?}"
    );
}

#[test]
fn the_cache_of_moduli_is_bounded() {
    let a = [1; 1 << 13];
    let moduli =
        (1u32..).map(|k| (k << 14) + 1).filter(|&n| modpoly_core::modular::is_prime(u64::from(n)));
    let multiply = |p| (0..3).for_each(|_| assert_eq!(modpoly::mul(&a, &a, p).unwrap()[9], 10));
    let ((), usage) = watched(usize::MAX, || moduli.take(200).for_each(multiply));
    assert!(usage.peak < 3 << 20, "{} bytes", usage.peak);

    // Wide primes have the largest tables. The manual states the bound.
    let (a, moduli) = ([1; 1 << 15], modpoly::primes(62, modpoly::Kind::Cyclic, 1 << 16));
    let multiply = |p| {
        for len in [1 << 15, 200, 1 << 14] {
            assert_eq!(modpoly::mul(&a[1..], &a[..len], p).unwrap()[9], 10);
        }
    };
    let ((), usage) = watched(usize::MAX, || moduli.take(70).for_each(multiply));
    assert!(usage.peak < 608 << 16, "{} bytes", usage.peak);
}

#[test]
fn two_to_the_24_squared_is_right_in_twice_the_memory_of_its_inputs_and_output() {
    const P: u32 = 998244353;
    let [a, b] = [1, 2].map(|seed| Random(seed).operand(1 << 24, P, Fill::Reduced));
    let inputs = size_of_val(&a[..]) + size_of_val(&b[..]);
    let (product, usage) = watched(usize::MAX, || modpoly::mul(&a, &b, P).unwrap());
    Ring::linear(P.into()).verify(&a, &b, &product).unwrap();
    assert!(
        inputs + usage.peak as usize <= 2 * (inputs + size_of_val(&product[..])),
        "{} bytes",
        usage.peak
    );
    assert!(
        conv!(tft, L = 1 << 25, prime = 998244353, simd = avx2).mul(&a, &b).unwrap() == product
    );
}
