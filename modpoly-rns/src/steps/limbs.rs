//! Between numbers, whose limbs follow each other, and a tile that has a row for each limb.

/// All ones if the top bit of a limb is set, else zero.
#[inline]
pub fn sign_of(limb: u64) -> u64 {
    (limb.cast_signed() >> 63).cast_unsigned()
}

pub unsafe fn split_limbs(
    numbers: *mut u64,
    _: usize,
    tile: *mut u64,
    _: usize,
    columns: usize,
    pitch: usize,
    limbs: usize,
    width: usize,
    flips_top: usize,
) {
    for limb in 0..limbs {
        let flip = if limb + 1 == limbs { (flips_top as u64) << 63 } else { 0 };
        // SAFETY: the caller vouches for the numbers and the rows.
        (0..columns).for_each(|column| unsafe {
            tile.add(limb * width + column).write(*numbers.add(column * pitch + limb) ^ flip);
        });
    }
}

pub unsafe fn join_limbs(
    tile: *mut u64,
    _: usize,
    numbers: *mut u64,
    _: usize,
    columns: usize,
    limbs: usize,
    width: usize,
    pitch: usize,
    kept: usize,
    room: usize,
) {
    let (limbs, kept) = (limbs.min(room), kept.min(room));
    // SAFETY: the caller vouches for the rows and the numbers. There are no more kept limbs than rows.
    unsafe {
        let number = |column: usize| numbers.add(column * pitch);
        if kept == 0 {
            for limb in 0..limbs {
                let row = tile.add(limb * width);
                (0..columns).for_each(|column| number(column).add(limb).write(*row.add(column)));
            }
        } else {
            for (column, number) in (0..columns).map(|column| (tile.add(column), number(column))) {
                let (sign, mut carry) = (sign_of(*number.add(kept - 1)), false);
                for limb in 0..limbs {
                    let old = if limb < kept { *number.add(limb) } else { sign };
                    (*number.add(limb), carry) = old.carrying_add(*column.add(limb * width), carry);
                }
            }
        }
        if limbs < room {
            for number in (0..columns).map(number) {
                let sign = sign_of(*number.add(limbs - 1));
                (limbs..room).for_each(|limb| number.add(limb).write(sign));
            }
        }
    }
}

/// `M` has a limb for each row. Few numbers are past it, and the top row tells most of the others.
pub unsafe fn fold_limbs(
    modulus: *mut u64,
    _: usize,
    tile: *mut u64,
    _: usize,
    columns: usize,
    limbs: usize,
    width: usize,
) {
    // SAFETY: the caller vouches for the modulus and the rows.
    unsafe {
        let modulus = core::slice::from_raw_parts(modulus, limbs);
        for column in 0..columns {
            let place = |limb: usize| tile.add(limb * width + column);
            let differs = (0..limbs).rev().find(|&limb| *place(limb) != modulus[limb]);
            if differs.is_none_or(|limb| *place(limb) > modulus[limb]) {
                let mut borrow = false;
                for (limb, &subtrahend) in modulus.iter().enumerate() {
                    (*place(limb), borrow) = (*place(limb)).borrowing_sub(subtrahend, borrow);
                }
            }
        }
    }
}
