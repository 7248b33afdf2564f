//! What is compared. A row's size is `L`, the length that a product of that column rounds up to.
//!
//! A named kernel dereferences to the value that its macro gives as an expression, hence each `*`.

use crate::calls::{self, Any, Direction};
use crate::inputs::Coefficient;
use crate::kernels::*;
use crate::{Call, Row};
use modpoly::{Conv, Conv64, Kind, Multiplier, Negacyclic, Plan};
use std::ops::Deref;

const EVERY_OTHER: &[u32] = &[4, 6, 8, 10, 12, 14, 16, 18, 20];
/// The passes differ between even and odd powers of two, so some rows take the odd ones.
const ODD: &[u32] = &[5, 7, 9, 11, 13, 15, 17, 19];
const FEW: &[u32] = &[4, 8, 12, 16, 20];
const SHORT: &[u32] = &[1, 3, 5, 6, 7, 8, 9, 10, 13];
const LARGE: &[u32] = &[16, 18, 20];

const P27: u32 = 0x7e00001;
const P30: u32 = 998_244_353;
const P31: u32 = 2_013_265_921;
const P50: u64 = 0x3_fff3_0000_0001;
const P62: u64 = 0x3fff_ffff_feb0_0001;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
const NO_ROOTS: u32 = 1_000_000_007;
const NO_ROOTS_64: u64 = u64::MAX - 58;

/// The lengths of the operands, from the size.
type Shape = fn(usize) -> [usize; 2];

/// Equal operands, as near as can be, whose product has `len` coefficients.
fn balanced(len: usize) -> [usize; 2] {
    [len / 2 + 1, len.div_ceil(2)]
}

const SHAPES: [(&str, Shape); 5] = [
    ("length L/2 + 1", |size| balanced(size / 2 + 1)),
    ("length 5L/8", |size| balanced(size / 8 * 5)),
    ("length 3L/4 + 3", |size| balanced(size / 4 * 3 + 3)),
    ("one operand of 8", |size| [size - 7, 8]),
    ("operands of 15L/16 and L/16", |size| [size / 16 * 15, size / 16]),
];

#[derive(Default)]
struct List {
    rows: Vec<Row>,
    table: &'static str,
    uses_threads: bool,
}

impl List {
    fn add(&mut self, name: &str, logs: &'static [u32], call: impl Fn(usize) -> Call + 'static) {
        let Self { table, uses_threads, .. } = *self;
        self.rows.push(Row { table, name: name.into(), logs, uses_threads, call: Box::new(call) });
    }

    /// Products that fill the size.
    fn kernel<W: Coefficient, K>(&mut self, name: &str, logs: &'static [u32], k: K)
    where
        K: Deref<Target = Multiplier<W>> + Copy + 'static,
    {
        self.add(name, logs, move |size| full(Box::new(k), size));
    }

    fn plan<W: Coefficient>(&mut self, kind: Kind, name: &str, logs: &'static [u32], modulus: W) {
        let name = format!("Plan {kind}, {name}");
        self.add(&name, logs, move |size| full(plan(kind, modulus, size), size));
    }
}

fn full<W: Coefficient>(k: Any<Multiplier<W>>, size: usize) -> Call {
    let lens = if k.kind().wraps() { [k.max_len(); 2] } else { balanced(size) };
    calls::product(k, lens)
}

fn plan<W: Coefficient>(kind: Kind, modulus: W, len: usize) -> Any<Multiplier<W>> {
    Box::new(Plan::with_kind(kind, modulus, len).expect("the plan is valid"))
}

/// Every row, table by table.
pub fn rows() -> Vec<Row> {
    let tables = [
        ("Primes", primes as fn(&mut List)),
        ("Lengths", lengths),
        ("Rings", rings),
        ("Repeated operands", repeated),
        ("Transforms", transforms),
        ("Front ends", front_ends),
        ("Threads", threads),
    ];
    let mut list = List::default();
    for (table, fill) in tables {
        list.table = table;
        fill(&mut list);
    }
    list.rows
}

fn primes(list: &mut List) {
    list.kernel("conv! tft, 27 bits", EVERY_OTHER, *Tft27);
    list.kernel("conv! tft, 30 bits", EVERY_OTHER, *Tft30);
    list.kernel("conv! tft, 31 bits", EVERY_OTHER, *Tft31);
    list.kernel("conv! tft, 50 bits", EVERY_OTHER, *Tft50);
    list.kernel("conv! tft, 62 bits", EVERY_OTHER, *Tft62);
    list.kernel("conv! tft, Goldilocks", EVERY_OTHER, *TftGoldilocks);
    list.kernel("conv! tft, no roots", EVERY_OTHER, *TftNoRoots);
    list.kernel("conv! tft, L = 4096, 27 bits", &[8, 10, 12], *Tft4096);
    list.kernel("conv! linear, 30 bits", EVERY_OTHER, *Linear30);
}

fn lengths(list: &mut List) {
    list.kernel("conv! tft, 30 bits, length L", ODD, *Tft30);
    for (name, shape) in SHAPES {
        let name = format!("conv! tft, 30 bits, {name}");
        list.add(&name, ODD, move |size| calls::product(Box::new(*Tft30), shape(size)));
    }
    for (name, shape) in SHAPES {
        let name = format!("conv! tft, 50 bits, {name}");
        list.add(&name, &[5, 9, 13, 17], move |size| calls::product(Box::new(*Tft50), shape(size)));
    }
    for (name, shape) in SHAPES {
        let name = format!("Plan tft, 30 bits, {name}");
        let call = move |size| calls::product(plan(Kind::Tft, P30, size), shape(size));
        list.add(&name, &[7, 11, 15, 19], call);
    }
}

fn rings(list: &mut List) {
    list.kernel("conv! cyclic, 30 bits", &[8], *Cyclic256);
    list.kernel("conv! cyclic, L = 1008, 27 bits", &[10], *Cyclic1008);
    list.kernel("conv! negacyclic, 8380417", &[8], *Negacyclic256);
    list.kernel("conv! negacyclic, 3329", &[8], *FewRoots256);
    list.kernel("conv! negacyclic, 50 bits", &[12], *Negacyclic4096);
    list.kernel("conv! negacyclic, 3329, u16", &[8], *Kem256);
    list.kernel("conv! negacyclic, 12289, u16", &[9], *Falcon512);
    list.kernel("conv! negacyclic, 2^13, u16", &[8], *Dyadic256);
    list.kernel("conv! cyclic, L = 509, 2^11, u16", &[9], *Dyadic509);
    list.kernel("conv! cyclic, L = 701, 2^13, u16", &[10], *Dyadic701);
    list.kernel("conv! cyclic, L = 821, 2^12, u16", &[10], *Dyadic821);
    list.kernel("conv! negacyclic, 2^64", &[10], *Wrapping1024);
    list.plan(Kind::Cyclic, "30 bits", EVERY_OTHER, P30);
    list.plan(Kind::Cyclic, "Goldilocks", FEW, GOLDILOCKS);
    list.plan(Kind::Negacyclic, "31 bits", EVERY_OTHER, P31);
    list.plan(Kind::Negacyclic, "50 bits", FEW, P50);
    list.plan(Kind::Negacyclic, "no roots", FEW, NO_ROOTS);
    list.add("Plan cyclic, degree 3L/4, 30 bits", FEW, |size| {
        full(plan(Kind::Cyclic, P30, size / 4 * 3), size)
    });
}

fn repeated(list: &mut List) {
    list.add("conv! square, 30 bits", EVERY_OTHER, |size| {
        calls::square(Box::new(*Tft30), size / 2)
    });
    list.add("conv! square, 62 bits", FEW, |size| calls::square(Box::new(*Tft62), size / 2));
    // An operand is prepared for the whole length, so each size needs a multiplier of its own.
    list.add("conv! mul_prepared, 27 bits", &[12], |size| {
        calls::prepared(Box::new(*Tft4096), balanced(size))
    });
    list.add("conv! mul_prepared, negacyclic", &[8], |size| {
        calls::prepared(Box::new(*Negacyclic256), [size; 2])
    });
    list.add("conv! sum_of_products, negacyclic", &[8], |size| {
        calls::sum(Box::new(*FewRoots256), size)
    });
    list.add("Plan mul_prepared, 30 bits", EVERY_OTHER, |size| {
        calls::prepared(plan(Kind::Tft, P30, size), balanced(size))
    });
    list.add("Plan mul_prepared, no roots", FEW, |size| {
        calls::prepared(plan(Kind::Tft, NO_ROOTS, size), balanced(size))
    });
    list.add("Plan sum_of_products, 30 bits", FEW, |size| {
        calls::sum(plan(Kind::Tft, P30, size), size / 2)
    });
    list.add("Plan sum_of_products, negacyclic, 50 bits", &[4, 8, 12, 16], |size| {
        calls::sum(plan(Kind::Negacyclic, P50, size), size)
    });
}

fn transforms(list: &mut List) {
    for (way, direction) in [("forward", Direction::Forward), ("inverse", Direction::Inverse)] {
        list.add(&format!("moddft! natural, 30 bits, {way}"), &[10], move |_| {
            calls::transform(Box::new(*Natural1024), direction)
        });
        list.add(&format!("moddft! natural, Goldilocks, {way}"), &[16], move |_| {
            calls::transform(Box::new(*Natural65536), direction)
        });
        list.add(&format!("moddft! bitrev, 31 bits, {way}"), &[12], move |_| {
            calls::transform(Box::new(*Bitrev4096), direction)
        });
        list.add(&format!("moddft! bitrev, 30 bits, {way}"), &[20], move |_| {
            calls::transform(Box::new(*BitrevLarge), direction)
        });
        list.add(&format!("moddft! tft, length 5L/8 + 1, {way}"), EVERY_OTHER, move |size| {
            calls::truncated(Box::new(*Truncated), size / 8 * 5 + 1, direction)
        });
    }
}

fn front_ends(list: &mut List) {
    list.kernel("Conv tft, 30 bits", FEW, Conv::<{ 1 << 20 }, P30>::new());
    list.kernel("Conv negacyclic, 8380417", &[8], Conv::<256, 8_380_417, Negacyclic>::new());
    list.kernel("Conv64 tft, Goldilocks", FEW, Conv64::<{ 1 << 20 }, GOLDILOCKS>::new());
    list.plan(Kind::Tft, "27 bits", FEW, P27);
    list.plan(Kind::Tft, "30 bits", FEW, P30);
    list.plan(Kind::Tft, "31 bits", FEW, P31);
    list.plan(Kind::Tft, "50 bits", FEW, P50);
    list.plan(Kind::Tft, "62 bits", FEW, P62);
    list.plan(Kind::Tft, "64 bits, no roots", FEW, NO_ROOTS_64);
    list.plan(Kind::Linear, "30 bits", FEW, P30);
    list.add("mul, 30 bits", EVERY_OTHER, |size| {
        calls::function(balanced(size), P30, modpoly::mul)
    });
    // Between the powers of two, the ways to multiply change places.
    for (name, modulus) in
        [("30 bits", P30), ("3329", 3329), ("65521", 65521), ("no roots", NO_ROOTS)]
    {
        list.add(&format!("mul, {name}, length 3L/4"), &[6, 7, 8, 9, 10], move |size| {
            calls::function(balanced(size / 4 * 3), modulus, modpoly::mul)
        });
    }
    for short in [3, 12, 32] {
        list.add(&format!("mul, 30 bits, one operand of {short}"), &[8, 10, 12], move |size| {
            calls::function([size - short, short], P30, modpoly::mul)
        });
    }
    list.add("mul, 50 bits", FEW, |size| calls::function(balanced(size), P50, modpoly::mul));
    list.add("mul, no roots", FEW, |size| calls::function(balanced(size), NO_ROOTS, modpoly::mul));
    for (name, modulus) in
        [("2", 2), ("17", 17), ("251", 251), ("65521", 65521), ("10^9 + 7", NO_ROOTS)]
    {
        list.add(&format!("mul modulo {name}"), SHORT, move |size| {
            calls::function(balanced(size), modulus, modpoly::mul)
        });
    }
    list.add("mul modulo 2^64 - 59", SHORT, |size| {
        calls::function(balanced(size), NO_ROOTS_64, modpoly::mul)
    });
    list.add("mul_wrapping", FEW, |size| {
        calls::function(balanced(size), u64::MAX, |a, b, _| modpoly::mul_wrapping(a, b))
    });
    list.add("mul_low, 30 bits", FEW, |size| {
        calls::function([size / 2; 2], P30, |a, b, p| modpoly::mul_low(a, b, a.len(), p))
    });
    list.add("mul_middle, 30 bits", FEW, |size| {
        calls::function([size, size / 2], P30, modpoly::mul_middle)
    });
    list.add("mul_limbs", FEW, |size| {
        calls::function([size / 2; 2], u64::MAX, |x, y, _| modpoly::mul_limbs(x, y))
    });
}

fn threads(list: &mut List) {
    list.uses_threads = true;
    list.kernel("conv! tft, 30 bits, all threads", LARGE, *TftThreaded);
    list.add("mul, no roots, length 5L/8, all threads", LARGE, |size| {
        calls::function(balanced(size / 8 * 5), NO_ROOTS, modpoly::mul)
    });
}
