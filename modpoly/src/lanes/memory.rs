//! Loads and stores at the end of a caller's slice, and the loading of factors.

/// Needs `load`, `store`, `load_first`, `store_first`, `spread`, `splat` and `zero`.
macro_rules! memory_access {
    () => {
        /// A factor in every lane.
        #[derive(Clone, Copy)]
        pub struct Twiddle {
            pub value: Vector,
            pub companion: Vector,
        }

        /// Makes the calling function align its frame. LLVM does not for the vectors that it spills,
        /// and then a whole product can take a tenth longer, depending on where the stack lies.
        #[inline(always)]
        pub fn align_frame() {
            core::hint::black_box(&mut core::mem::MaybeUninit::<Vector>::uninit());
        }

        primitives! {
            /// The words from `index` on, with zeros from `len` on.
            pub unsafe fn load_within(start: *const Word, index: usize, len: usize) -> Vector {
                // SAFETY: only words below `len` are read, and the caller vouches for those.
                unsafe {
                    if index + LANES <= len {
                        load(start.add(index))
                    } else if index >= len {
                        zero()
                    } else {
                        load_first(start.add(index), len - index)
                    }
                }
            }

            /// Stores at `index`, but nothing from `len` on.
            pub unsafe fn store_within(start: *mut Word, index: usize, len: usize, x: Vector) {
                // SAFETY: only words below `len` are written, and the caller vouches for those.
                unsafe {
                    if index + LANES <= len {
                        store(start.add(index), x);
                    } else if index < len {
                        store_first(start.add(index), len - index, x);
                    }
                }
            }

            pub fn factor(factor: abi::Factor<Word>) -> Twiddle {
                Twiddle { value: splat(factor.value), companion: splat(factor.companion) }
            }

            /// One entry of a table in every lane.
            pub unsafe fn root(table: abi::Table<Word>, index: usize) -> Twiddle {
                // SAFETY: the caller vouches for the entry.
                factor(unsafe {
                    abi::Factor { value: *table[0].add(index), companion: *table[1].add(index) }
                })
            }

            /// Entry `index + (lane >> SHIFT)` in each lane. Reads a whole vector of entries.
            pub unsafe fn roots<const SHIFT: usize>(table: abi::Table<Word>, index: usize) -> Twiddle {
                // SAFETY: the caller vouches for the entries.
                let (value, companion) = unsafe { (load(table[0].add(index)), load(table[1].add(index))) };
                Twiddle { value: spread::<SHIFT>(value), companion: spread::<SHIFT>(companion) }
            }
        }
    };
}

/// `load_first` and `store_first` for an instruction set without masks.
macro_rules! partial_access_by_copy {
    () => {
        primitives! {
            #[cold]
            pub unsafe fn load_first(from: *const Word, count: usize) -> Vector {
                let mut words = [0; LANES];
                // SAFETY: the caller vouches for `count < LANES` words.
                unsafe {
                    from.copy_to_nonoverlapping(words.as_mut_ptr(), count);
                    load(words.as_ptr())
                }
            }

            #[cold]
            pub unsafe fn store_first(to: *mut Word, count: usize, x: Vector) {
                let mut words = [0; LANES];
                // SAFETY: the caller vouches for `count < LANES` words.
                unsafe {
                    store(words.as_mut_ptr(), x);
                    to.copy_from_nonoverlapping(words.as_ptr(), count);
                }
            }
        }
    };
}
