//! From the order of the remainder tree to natural order, and back.

use crate::Word;
use crate::lanes::abi::Buffer;
use crate::threads::Threads;
use modpoly_core::Schedule;

fn reversed(index: usize, bits: u32) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0)
}

/// Which value each place of the tree holds.
pub(super) struct Places<'a> {
    schedule: &'a Schedule,
    len: usize,
    natural: bool,
}

impl<'a> Places<'a> {
    pub fn new(schedule: &'a Schedule, len: usize, natural: bool) -> Self {
        Self { schedule, len, natural }
    }

    /// Visits each place with its index in the caller's order. Natural order reverses the digits.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize)) {
        let bits = self.len.trailing_zeros();
        let subtrees = self.len >> bits;
        for subtree in 0..subtrees {
            let digits = self.schedule.odd_levels().rev();
            let first = digits
                .fold((0, subtree), |(index, rest), radix| {
                    (index * radix + rest % radix, rest / radix)
                })
                .0;
            for leaf in 0..1 << bits {
                let place = (subtree << bits) + leaf;
                visit(
                    place,
                    if self.natural { first + subtrees * reversed(leaf, bits) } else { place },
                );
            }
        }
    }
}

const TILE_BITS: u32 = 3;
const TILE: usize = 1 << TILE_BITS;

/// Swaps each word with the one at its bit-reversed index.
///
/// The middle bits of an index choose a tile, and the outer bits a row and a column in it. Tiles
/// swap in pairs, transposed, so memory is touched a row at a time.
///
/// # Safety
/// The words must be writable, and their number a power of two.
pub(super) unsafe fn reverse_bits<W: Word>(words: Buffer<W>, threads: Threads) {
    let bits = words.len.ilog2();
    let Some(middle_bits) = bits.checked_sub(2 * TILE_BITS) else {
        for index in (0..words.len).filter(|&index| index < reversed(index, bits)) {
            // SAFETY: both indices are below the length.
            unsafe { words.start.add(index).swap(words.start.add(reversed(index, bits))) };
        }
        return;
    };
    const ORDER: [usize; TILE] = [0, 4, 2, 6, 1, 5, 3, 7];
    let row = |tile: usize, row: usize| {
        words.skip((ORDER[row] << (bits - TILE_BITS)) + tile * TILE).start.cast::<[W; TILE]>()
    };
    threads.share(1 << middle_bits, 64, |tiles| {
        for pair in
            tiles.map(|tile| [tile, reversed(tile, middle_bits)]).filter(|pair| pair[0] <= pair[1])
        {
            // SAFETY: the rows lie within the words, and each pair of tiles has one task.
            let [first, second]: [[[W; TILE]; TILE]; 2] =
                pair.map(|tile| core::array::from_fn(|i| unsafe { row(tile, i).read() }));
            for (tile, source) in [(pair[0], &second), (pair[1], &first)] {
                // SAFETY: as above.
                (0..TILE).for_each(|i| unsafe {
                    row(tile, i).write(core::array::from_fn(|j| source[j][i]))
                });
            }
        }
    });
}
