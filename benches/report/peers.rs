//! Builds and loads the peers, each with the flags that suit it best.

use libloading::Library;
use std::ffi::{CString, c_char, c_void};
use std::process::Command;
use std::sync::OnceLock;

/// One build of `benches/peers`.
#[derive(Clone, Copy)]
pub enum Build {
    Native,
    /// Held to AVX2.
    Avx2,
    Flint,
    /// Plonky3's extensions, without threads and with them.
    Extension,
    ThreadedExtension,
    /// `fhe-math` and arkworks.
    Wide,
}

impl Build {
    pub fn library(self) -> &'static Library {
        static LIBRARIES: [OnceLock<Library>; 6] = [const { OnceLock::new() }; 6];
        // `tfhe-ntt` would find AVX-512 by itself.
        if matches!(self, Self::Native) && crate::is_held_to_avx2() {
            return Self::Avx2.library();
        }
        LIBRARIES[self as usize].get_or_init(|| {
            let (folder, features, variable, value) = match self {
                Self::Native => ("native", "rust,avx512", "RUSTFLAGS", "-C target-cpu=native"),
                Self::Avx2 => ("avx2", "pqclean", "RUSTFLAGS", "-C target-cpu=x86-64-v3"),
                Self::Extension => ("extension", "extension", "RUSTFLAGS", "-C target-cpu=native"),
                Self::ThreadedExtension => {
                    ("threads", "extension,threads", "RUSTFLAGS", "-C target-cpu=native")
                }
                Self::Wide => ("wide", "wide", "RUSTFLAGS", "-C target-cpu=native"),
                Self::Flint => {
                    ("flint", "flint", "CC", "gcc -mavx2 -mfma -fPIC -fno-semantic-interposition")
                }
            };
            let is_held = value.ends_with("=native") && crate::is_held_to_avx2();
            let value =
                if is_held { "-C target-cpu=x86-64-v3 -C target-feature=+adx" } else { value };
            let folder = if is_held { &format!("{folder}_avx2") } else { folder };
            let target = format!("{}/target/peers/{folder}", crate::ROOT);
            let status = Command::new(env!("CARGO"))
                .args([
                    "build",
                    "--quiet",
                    "--release",
                    "--no-default-features",
                    "--features",
                    features,
                    "--target-dir",
                    &target,
                ])
                .current_dir(format!("{}/benches/peers", crate::ROOT))
                .env(variable, value)
                .status();
            assert!(
                status.is_ok_and(|status| status.success()),
                "the {folder} peers did not build"
            );
            let file = libloading::library_filename("modpoly_peers");
            // SAFETY: this is the library that was just built from `benches/peers`.
            unsafe { Library::new(std::path::Path::new(&target).join("release").join(file)) }
                .expect("the peers load")
        })
    }
}

type New =
    unsafe extern "C" fn(*const c_char, u64, usize, &[*const u64; 2], &[usize; 2]) -> *mut c_void;
type Call = unsafe extern "C" fn(*mut c_void);
type Agrees = unsafe extern "C" fn(*mut c_void, *const u64, usize) -> bool;

/// A peer with its task.
pub struct Peer {
    handle: *mut c_void,
    run: Call,
    library: &'static Library,
}

impl Peer {
    /// Runs the task once, and checks that its result starts with `expected`.
    pub fn new<W: Copy + Into<u64>>(
        (build, name): (Build, &str),
        modulus: u64,
        size: usize,
        operands: [&[W]; 2],
        expected: &[W],
    ) -> Self {
        let (library, c_name) = (build.library(), CString::new(name).expect("a name has no NUL"));
        let [a, b, expected] = [operands[0], operands[1], expected]
            .map(|words| words.iter().map(|&x| x.into()).collect::<Vec<u64>>());
        // SAFETY: the types are those of `benches/peers`, and the slices are valid.
        unsafe {
            let new = library.get::<New>(b"peer_new").unwrap();
            let handle =
                new(c_name.as_ptr(), modulus, size, &[a.as_ptr(), b.as_ptr()], &[a.len(), b.len()]);
            assert!(!handle.is_null(), "{name} cannot do size {size} modulo {modulus}");
            let mut peer = Self { handle, run: *library.get(b"peer_run").unwrap(), library };
            peer.run();
            let agrees = library.get::<Agrees>(b"peer_agrees").unwrap();
            assert!(
                agrees(handle, expected.as_ptr(), expected.len()),
                "{name} disagrees at size {size} modulo {modulus}"
            );
            peer
        }
    }

    /// Gives a run that consumes its input a new one.
    pub fn reset(&mut self) {
        // SAFETY: the handle is live.
        unsafe { self.library.get::<Call>(b"peer_reset").unwrap()(self.handle) }
    }

    pub fn run(&mut self) {
        // SAFETY: the handle is live.
        unsafe { (self.run)(self.handle) }
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { self.library.get::<Call>(b"peer_free").unwrap()(self.handle) }
    }
}
