//! Loads and stores, also at the end of a caller's slice, and the loading of factors.

/// Needs `load_first`, `store_first`, `spread`, `splat` and `zero`.
macro_rules! memory_access {
    () => {
        /// A factor in every lane.
        #[derive(Clone, Copy)]
        pub struct Twiddle {
            pub value: Vector,
            pub companion: Vector,
        }

        /// A vector at any address. The intrinsics for that go through `copy_nonoverlapping`, whose
        /// checks would slow a build with debug assertions.
        #[repr(C, packed)]
        struct Unaligned(Vector);

        /// Makes the calling function align its frame. LLVM does not for the vectors that it spills,
        /// and then a whole product can take a tenth longer, depending on where the stack lies.
        #[inline(always)]
        pub fn align_frame() {
            core::hint::black_box(&mut core::mem::MaybeUninit::<Vector>::uninit());
        }

        primitives! {
            pub unsafe fn load(from: *const Word) -> Vector {
                // SAFETY: the caller vouches for the words.
                unsafe { (*from.cast::<Unaligned>()).0 }
            }

            pub unsafe fn store(to: *mut Word, x: Vector) {
                // SAFETY: the caller vouches for the words.
                unsafe { *to.cast() = Unaligned(x) }
            }

            /// The words from `index` on in the row that starts at `row`. Generated code compiles faster
            /// with this than with the address spelled out.
            pub unsafe fn load_at(start: *const Word, row: usize, index: usize) -> Vector {
                // SAFETY: the caller vouches for the words.
                unsafe { load(start.wrapping_add(row).wrapping_add(index)) }
            }

            pub unsafe fn store_at(start: *mut Word, row: usize, index: usize, x: Vector) {
                // SAFETY: the caller vouches for the words.
                unsafe { store(start.wrapping_add(row).wrapping_add(index), x) }
            }

            /// The words from `index` on, with zeros from `len` on.
            pub unsafe fn load_within(start: *const Word, index: usize, len: usize) -> Vector {
                // SAFETY: only words below `len` are read, and the caller vouches for those.
                unsafe {
                    if index + LANES <= len {
                        load(start.wrapping_add(index))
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
                        store(start.wrapping_add(index), x);
                    } else if index < len {
                        store_first(start.add(index), len - index, x);
                    }
                }
            }

            /// [`load_within`] from words of another type, whose values must fit a lane. The compiler makes
            /// one widening or narrowing instruction of the loop.
            pub unsafe fn load_as<W: abi::Unsigned>(start: *const Word, index: usize, len: usize) -> Vector {
                let (mut words, mut lanes) = ([W::default(); LANES], [0; LANES]);
                // SAFETY: only words below `len` are read, and the caller vouches for those.
                unsafe {
                    crate::lanes::moves::copy_up_to::<W, LANES>(start.cast::<W>().wrapping_add(index), words.as_mut_ptr(), len.saturating_sub(index));
                    let mut lane = 0;
                    while lane < LANES {
                        (lanes[lane], lane) = (words[lane].into() as Word, lane + 1);
                    }
                    load(lanes.as_ptr())
                }
            }

            /// [`store_within`] to words of another type, which must hold the values.
            pub unsafe fn store_as<W: abi::Unsigned>(start: *mut Word, index: usize, len: usize, x: Vector) {
                let (mut words, mut lanes) = ([W::default(); LANES], [0; LANES]);
                // SAFETY: only words below `len` are written, and the caller vouches for those.
                unsafe {
                    store(lanes.as_mut_ptr(), x);
                    let mut lane = 0;
                    while lane < LANES {
                        (words[lane], lane) = (W::truncate(<Word as Into<u64>>::into(lanes[lane])), lane + 1);
                    }
                    crate::lanes::moves::copy_up_to::<W, LANES>(words.as_ptr(), start.cast::<W>().wrapping_add(index), len.saturating_sub(index));
                }
            }

            /// [`load_within`] for `index < len`, where rows are often only 1, 2 or 4 words long. Plain
            /// loads of those cost a fraction of a masked one that follows a masked store.
            pub unsafe fn load_ragged(start: *const Word, index: usize, len: usize) -> Vector {
                let (from, mut words) = (start.wrapping_add(index), [0; LANES]);
                // SAFETY: the caller vouches for the words below `len`.
                unsafe {
                    if len - index >= LANES {
                        return load(from);
                    }
                    // This keeps the branches out of the loop over a long row.
                    core::hint::cold_path();
                    match copy_few(from, words.as_mut_ptr(), len - index) {
                        true => load(words.as_ptr()),
                        false => load_first(from, len - index),
                    }
                }
            }

            /// [`store_within`], likewise.
            pub unsafe fn store_ragged(start: *mut Word, index: usize, len: usize, x: Vector) {
                // SAFETY: the caller vouches for the words below `len`.
                unsafe {
                    let to = start.wrapping_add(index);
                    if len - index >= LANES {
                        return store(to, x);
                    }
                    core::hint::cold_path();
                    if !copy_few((&raw const x).cast(), to, len - index) {
                        store_first(to, len - index, x);
                    }
                }
            }

            /// Copies `count` words if they are 1, 2 or 4 and fewer than the lanes, and tells whether.
            unsafe fn copy_few(from: *const Word, to: *mut Word, count: usize) -> bool {
                // SAFETY: the caller vouches for so many words.
                unsafe {
                    match count {
                        _ if count >= LANES => return false,
                        1 => *to = *from,
                        2 => *to.cast() = *from.cast::<[Word; 2]>(),
                        4 => *to.cast() = *from.cast::<[Word; 4]>(),
                        _ => return false,
                    }
                }
                true
            }

            pub fn factor(factor: abi::Factor) -> Twiddle {
                Twiddle { value: splat(factor.value as Word), companion: splat(factor.companion as Word) }
            }

            /// One entry of a table in every lane.
            pub unsafe fn root(table: abi::Table, index: usize) -> Twiddle {
                // SAFETY: the caller vouches for the entry.
                let (value, companion) = unsafe { (*table[0].cast::<Word>().wrapping_add(index), *table[1].cast::<Word>().wrapping_add(index)) };
                Twiddle { value: splat(value), companion: splat(companion) }
            }

            /// Entry `index + (lane >> SHIFT)` in each lane. Reads a whole vector of entries.
            pub unsafe fn roots<const SHIFT: usize>(table: abi::Table, index: usize) -> Twiddle {
                // SAFETY: the caller vouches for the entries.
                let (value, companion) = unsafe { (load_at(table[0].cast(), 0, index), load_at(table[1].cast(), 0, index)) };
                Twiddle { value: spread::<SHIFT>(value), companion: spread::<SHIFT>(companion) }
            }
        }
    };
}

/// `load_halves`, for a table that takes words of twice its width. Needs `unzip`.
macro_rules! wide_access {
    () => {
        primitives! {
            /// The lower and the upper halves of the wide words from `index` on, with zeros from `len` on.
            pub unsafe fn load_halves(start: *const Word, index: usize, len: usize) -> (Vector, Vector) {
                // SAFETY: the caller vouches for `len` wide words.
                let (first, second) = unsafe {
                    unzip(load_within(start, 2 * index, 2 * len), load_within(start, 2 * index + LANES, 2 * len))
                };
                if cfg!(target_endian = "little") { (first, second) } else { (second, first) }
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
