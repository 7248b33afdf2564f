//! A matrix of constants, as the programs read it, and the threads that are worth its work.

use crate::programs::read_only;
use alloc::vec;
use alloc::vec::Vec;
use modpoly::__private::Threads;
use modpoly_core::records::{WeightedSum, record_len};

/// A task takes a multiple of so many columns.
pub(crate) const COLUMN_GRAIN: usize = 256;

/// So many terms of weighted sums take some tens of microseconds, which repays waking other threads.
const PARALLEL_TERMS: usize = 1 << 19;

/// The threads for so many columns, of which each is as much work as so many terms. A limit of 0 is none.
pub(crate) fn threads(limit: usize, columns: usize, terms: usize) -> Threads {
    Threads::new(limit, columns.saturating_mul(terms) >= PARALLEL_TERMS)
}

/// The records of some weighted sums.
pub(crate) struct Records {
    words: Vec<u64>,
    /// The words from one record to the next.
    pub record_len: usize,
}

impl Records {
    pub fn new(sums: &[WeightedSum]) -> Self {
        let record_len = record_len(sums.iter().map(WeightedSum::terms).max().unwrap_or(0));
        let mut words = vec![0; sums.len() * record_len];
        sums.iter().zip(words.chunks_mut(record_len)).for_each(|(sum, record)| sum.encode(record));
        Self { words, record_len }
    }

    /// The address of one record, and so of those after it.
    pub fn at(&self, index: usize) -> *mut u64 {
        read_only(&self.words[index * self.record_len..])
    }
}
