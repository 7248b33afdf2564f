//! A call that cannot be served panics with its cause, before it allocates much.

use modpoly_plonky3::Dft;
use p3_baby_bear::BabyBear;
use p3_dft::TwoAdicSubgroupDft;
use p3_field::PrimeCharacteristicRing;
use p3_matrix::dense::RowMajorMatrix;
use std::alloc::{GlobalAlloc, Layout, System};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Refuses every block of more than 64 MiB.
struct Scarce;

// SAFETY: it passes each request on to the system, or fails it.
unsafe impl GlobalAlloc for Scarce {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > 64 << 20 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from the system.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Scarce = Scarce;

type Matrix = RowMajorMatrix<BabyBear>;

fn column(height: usize) -> Matrix {
    Matrix::new_col(vec![BabyBear::ONE; height])
}

fn assert_refused(cause: &str, call: &dyn Fn(&Dft<BabyBear>)) {
    let panic = catch_unwind(AssertUnwindSafe(|| call(&Dft::default()))).expect_err(cause);
    assert_eq!(panic.downcast_ref::<String>().unwrap(), cause);
}

fn assert_extensions_refused(cause: &str, m: &Matrix, bits: usize, shift: BabyBear) {
    assert_refused(cause, &|f| drop(f.coset_lde_batch(m.clone(), bits, shift)));
    assert_refused(cause, &|f| {
        drop(f.coset_lde_batch_with_transform(m.clone(), bits, shift, |_, _| panic!("it began")))
    });
    if m.width == 1 {
        assert_refused(cause, &|f| drop(f.coset_lde(m.values.clone(), bits, shift)));
    }
}

#[test]
fn an_extension_is_checked_before_it_grows() {
    let (one, zero) = (BabyBear::ONE, BabyBear::ZERO);
    for bits in [27, 30, 64, usize::MAX] {
        let cause =
            format!("the height 2, extended by {bits} bits, is past the limit of 134217728");
        assert_extensions_refused(&cause, &column(2), bits, one);
    }
    let cause = "the shift 0 is zero modulo 2013265921, and so gives no coset";
    assert_extensions_refused(cause, &column(1), 27, zero);
    let cause = "could not allocate 134217728 rows of 1 elements";
    assert_extensions_refused(cause, &column(1), 27, one);

    let mut ragged = column(5);
    ragged.width = 2;
    assert_extensions_refused("5 elements do not fill rows of 2", &ragged, 26, one);
}

#[test]
fn every_method_refuses_a_wrong_height() {
    let mut without_columns = column(0);
    without_columns.width = 0;
    for (height, m) in [(0, column(0)), (0, without_columns), (3, column(3))] {
        let cause = &format!("the height {height} is no power of two up to 134217728");
        assert_refused(cause, &|f| drop(f.dft(m.values.clone())));
        assert_refused(cause, &|f| drop(f.idft(m.values.clone())));
        assert_refused(cause, &|f| drop(f.dft_batch(m.clone())));
        assert_refused(cause, &|f| drop(f.idft_batch(m.clone())));
        assert_extensions_refused(cause, &m, 1, BabyBear::ONE);
    }
}
