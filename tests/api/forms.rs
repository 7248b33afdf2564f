//! The ways to write a macro call, and what they give.

use crate::Tft4096;
use modpoly::{Conv, Multiplier, Plan, conv, moddft};

conv!(
    /// Attributes pass through, and the caller's derives join the macro's.
    #[derive(Clone, PartialEq, Eq, Hash)]
    pub(crate) struct Derived,
    negacyclic, L = 2, prime = 17, simd = scalar,
);
conv!(#[cfg(test)] struct Present, tft, L = 2, prime = 17, simd = scalar);
conv!(#[cfg(not(test))] struct Absent, tft, L = 2, prime = 17, simd = scalar);
moddft!(struct Transform, L = 8, prime = 998244353, simd = scalar);

fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug + std::panic::RefUnwindSafe + 'static>(
    _: &T,
) {
}

#[test]
fn kernels_have_no_size_and_are_constants() {
    static RING: Derived = Derived::new();
    let k = const { conv!(tft, L = 4, prime = 17, simd = scalar) };
    let copies = [k, k];
    is_shareable(&(k, RING, Conv::<4, 17>::new(), Plan::new(17u32, 4).unwrap()));
    assert_eq!((size_of_val(&copies), size_of::<Derived>(), size_of::<Conv<4, 17>>()), (0, 0, 0));
    assert_eq!(
        (RING.mul(&[0, 1], &[0, 1]), Some(RING)),
        (Ok(vec![16, 0]), Some(Default::default()))
    );
    assert_eq!(Present::new().max_len(), 2);
}

#[test]
fn the_default_root_is_a_power_of_the_least_primitive_root() {
    // 3^((p - 1) / 8)
    assert_eq!(Transform::new().root(), 372528824);
}

#[test]
fn values_pass_through_other_macros() {
    macro_rules! forwarded {
        ($kind:ident, $literal:literal, $expression:expr, $simd:ident, $threads:expr, $plan:expr) => {
            conv!(
                $kind,
                L = $expression * 2,
                prime = $literal,
                simd = $simd,
                threads = $threads,
                plan = $plan
            )
        };
    }
    let k =
        forwarded!(cyclic, 17u32, 1 + 3, scalar, auto, "shoup(split(2, block(4, definition(2))))");
    assert_eq!((k.max_len(), k.modulus(), k.simd()), (8, 17, "scalar"));
    assert!(k.plan().contains("shoup(split(2, block(4, definition(2))))"));
}

#[test]
fn a_call_coerces_and_ignores_the_callers_names() {
    #[expect(
        non_camel_case_types,
        dead_code,
        reason = "these would capture careless generated code"
    )]
    struct runtime;
    #[expect(non_upper_case_globals, dead_code, reason = "likewise")]
    const field: () = ();
    let k: &Multiplier<u32> = &conv!(tft, L = 64, prime = 257, simd = scalar, crate = ::modpoly);
    assert_eq!(k.square(&[1; 32]).unwrap()[31], 32);
}

#[test]
fn wisdom_changes_the_plan_and_not_the_product() {
    let tuned = conv!(
        negacyclic,
        L = 256,
        prime = 0xffff_ffff_0000_0001,
        simd = scalar,
        wisdom = "internal/codegen/tests/released/wisdom-1.toml"
    );
    let default = conv!(negacyclic, L = 256, prime = 0xffff_ffff_0000_0001, simd = scalar);
    assert!(tuned.plan().contains("split(16, split(2, block(8,") && tuned.plan() != default.plan());
    let a: Vec<u64> = (0..256).map(|i| u64::MAX - i * i).collect();
    assert_eq!(tuned.square(&a).unwrap(), default.square(&a).unwrap());
}

#[test]
fn the_library_prints_the_plan_of_its_own_size() {
    for len in [1, 128, 300, 4096, 1 << 22] {
        let plan = Plan::new(998244353u32, len).unwrap();
        let spec = format!(
            "tft, L = {len}, prime = 998244353, simd = {}, plan = \"{}\"",
            plan.simd(),
            plan.plan()
        );
        let spec = modpoly_spec::Spec::from_text(&spec).unwrap();
        assert_eq!(spec.plan.as_ref().unwrap().0.check(&spec.job(spec.simd.unwrap())), Ok(()));
    }
    assert!(Tft4096::new().plan().starts_with("parallel("));
}
