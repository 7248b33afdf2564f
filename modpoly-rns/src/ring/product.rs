//! The product of a ring, in no memory but its output and a little stack.
//!
//! The transform of the first operand lies in its row of the output, and that of the second in the next row. The last
//! row has no next one, so there the second transform comes in pieces: a piece holds the values of the remainder
//! modulo some `x^PIECE - w`.

use super::{Field, HAS_TABLES, Ring, Sum};
use crate::programs::{Shared, read_only};
use crate::records::threads;
use modpoly::{Order, TransformPlan};
use modpoly_core::modular::{mul_mod, pow_mod};
use modpoly_core::records::{
    FACTOR_LEN, HEADER_LEN, MAX_OPERAND_TERMS, factor, header, record_len,
};

/// The words of a piece.
const PIECE: usize = 4096;

/// A remainder is one weighted sum, with a term for each piece.
pub(super) const MAX_DEGREE: usize = PIECE * MAX_OPERAND_TERMS;

/// The transform whose cosets give the pieces of this one, unless that is one piece.
pub(super) fn piece_transform(
    whole: &TransformPlan<u64>,
) -> Result<Option<TransformPlan<u64>>, modpoly::Error> {
    let (prime, pieces) = (whole.modulus(), whole.max_len() / PIECE);
    let builder = TransformPlan::builder(prime, PIECE).order(Order::Bitrev).threads(1);
    (pieces > 1)
        .then(|| builder.root(pow_mod(whole.root(), 2 * pieces as u64, prime)).build())
        .transpose()
}

/// All three are polynomials of the ring.
pub(super) fn mul(ring: &Ring, a: &[u64], b: &[u64], out: &mut [u64]) {
    assert_eq!(out.len(), ring.poly_len());
    let (degree, rows, out) = (ring.degree, ring.fields.len(), Shared::new(out));
    // Each task has a last row, so there are no spare tasks.
    let threads = threads(ring.threads, ring.poly_len(), 3 * ring.transform_terms());
    let share = rows.div_ceil(threads.count());
    threads.for_each(rows.div_ceil(share), &|task| {
        let end = rows.min((task + 1) * share);
        for row in task * share..end {
            // SAFETY: the length was checked, and each task has its own rows.
            let rest = unsafe { out.part(row * degree, (end - row) * degree) };
            let (field, (own, next)) = (&ring.fields[row], rest.split_at_mut(degree));
            let [a, b] = [a, b].map(|operand| &operand[row * degree..][..degree]);
            transform(field, a, own);
            match next.get_mut(..degree) {
                Some(next) => multiply(ring, field, own, transform(field, b, next)),
                None => multiply_by_pieces(ring, field, own, b),
            }
            field.transform.inverse(own).expect(HAS_TABLES);
        }
    });
}

fn transform<'a>(field: &Field, row: &[u64], out: &'a mut [u64]) -> &'a [u64] {
    out.copy_from_slice(row);
    field.transform.forward(out).expect(HAS_TABLES);
    out
}

/// Multiplies `x` by `y`, word by word.
fn multiply(ring: &Ring, field: &Field, x: &mut [u64], y: &[u64]) {
    let (y, x) = (read_only(&y[..x.len()]), &raw mut *x);
    // SAFETY: both rows are as long as the output.
    unsafe { ring.products(field, &[x.cast(), y], Sum::Products, x) }
}

/// Multiplies `x` by the transform of `b`.
#[inline(never)]
fn multiply_by_pieces(ring: &Ring, field: &Field, x: &mut [u64], b: &[u64]) {
    let mut piece = [0; PIECE];
    let Some(piece_transform) = &field.piece_transform else {
        return multiply(ring, field, x, transform(field, b, &mut piece[..b.len()]));
    };
    let (prime, pieces) = (field.transform.modulus(), b.len() / PIECE);
    let mut record = [0; record_len(MAX_OPERAND_TERMS)];
    record[..HEADER_LEN].copy_from_slice(&header(prime, 0..pieces, 0..0));
    for (index, x) in x.chunks_mut(PIECE).enumerate() {
        // The first value of the piece is that at this point, and the others at its multiples by roots of order `PIECE`.
        let exponent = 2 * (index.reverse_bits() >> (usize::BITS - pieces.ilog2())) + 1;
        let point = pow_mod(field.transform.root(), exponent as u64, prime);
        let (wrap, mut weight) = (pow_mod(point, PIECE as u64, prime), 1);
        for words in record[record_len(0)..record_len(pieces)].chunks_mut(FACTOR_LEN) {
            words.copy_from_slice(&factor(weight, prime));
            weight = mul_mod(weight, wrap, prime);
        }
        let (operand, record) = (read_only(b), read_only(&record));
        // SAFETY: the record names the pieces of `b` as rows, and no digits.
        unsafe {
            (ring.program.weighted_sum)(
                operand,
                b.len(),
                operand,
                piece.as_mut_ptr(),
                PIECE,
                PIECE,
                record,
                0,
            )
        };
        piece_transform.forward_coset(&mut piece, point).expect(HAS_TABLES);
        multiply(ring, field, x, &piece);
    }
}
