//! Tells the conformance suite when this processor lacks AVX-512. Those trials are then reported as
//! ignored without being built, which saves a minute.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(lacks_avx512, emulated)");
    #[cfg(target_arch = "x86_64")]
    if !is_x86_feature_detected!("avx512f") {
        println!("cargo::rustc-cfg=lacks_avx512");
    }
}
