//! Tells the conformance suite which programs this processor would never run, so that it need not build them.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=MODPOLY_EMULATORS");
    println!("cargo::rustc-check-cfg=cfg(lacks_avx512, emulated)");
    #[cfg(target_arch = "x86_64")]
    if std::env::var("HOST") == std::env::var("TARGET") {
        let mut idle = Vec::new();
        if !is_x86_feature_detected!("avx512f") {
            // Those trials are reported as ignored.
            println!("cargo::rustc-cfg=lacks_avx512");
            idle.push("avx512");
        }
        // `.ci/processors` runs the same binary on older processors.
        let is_emulated = std::env::var_os("MODPOLY_EMULATORS").is_some();
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && !is_emulated {
            idle.extend(["sse42", "scalar"]);
        }
        println!("cargo::rustc-env=MODPOLY_IDLE_SETS={}", idle.join(" "));
    }
}
