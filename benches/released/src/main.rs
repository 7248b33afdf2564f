//! Times every row on this checkout and on the release, and holds the ratios to their limits.

mod table;
mod timing;

use std::process::ExitCode;
use table::Measured;

/// The most that this checkout's time may be over the release's: in the mean, and in any cell.
const MEAN_LIMIT: f64 = 1.03;
const CELL_LIMIT: f64 = 1.10;
/// A ratio further than this from 1 is measured again.
const DOUBTFUL: f64 = 0.04;

/// Where its buffers happen to lie can favour one side for a whole measurement. So a doubtful
/// ratio, whether high or low, gives way to the median of five in other places.
fn cell(new: &new::Row, old: &old::Row, log: u32) -> f64 {
    // The allocator would hand out the same places again, so each measurement first takes some for good.
    let mut taken = Vec::new();
    let mut measure = || {
        taken.extend((1..=64).map(|steps| Vec::<u8>::with_capacity(16 * steps)));
        let (ours, theirs) = ((new.call)(1 << log), (old.call)(1 << log));
        assert!(ours.0 == theirs.0, "the results differ: {}, at 2^{log}", new.name);
        timing::ratio([ours.1, theirs.1])
    };
    let first = measure();
    if (first - 1.0).abs() > DOUBTFUL {
        timing::median([first, measure(), measure(), measure(), measure()])
    } else {
        first
    }
}

/// Measures and prints the chosen rows that use threads, or those that do not.
fn tables(filters: &[String], uses_threads: bool) -> Vec<Measured> {
    let mut pairs: Vec<_> = new::rows().into_iter().zip(old::rows()).collect();
    pairs.retain(|(row, _)| {
        let is_chosen = filters.is_empty() || filters.iter().any(|text| row.name.contains(text));
        is_chosen && row.uses_threads == uses_threads
    });
    let measure = |(new, old): &(new::Row, old::Row)| Measured {
        table: new.table,
        name: new.name.clone(),
        cells: new.logs.iter().map(|&log| (log, cell(new, old, log))).collect(),
    };
    let mut all = Vec::new();
    for pairs in pairs.chunk_by(|a, b| a.0.table == b.0.table) {
        let rows: Vec<_> = pairs.iter().map(measure).collect();
        table::print(&rows, CELL_LIMIT);
        all.extend(rows);
    }
    all
}

fn main() -> ExitCode {
    let filters: Vec<_> = std::env::args().skip(1).collect();
    assert_eq!(new::simd(), old::simd(), "the sides run on different instruction sets");
    println!("# This checkout's time over the release's, on {}\n", new::simd());

    // `Conv` and the free functions have no option for threads, but keep to the caller's pool.
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(1).build();
    let mut rows = pool.expect("a thread starts").install(|| tables(&filters, false));
    rows.extend(tables(&filters, true));
    if rows.is_empty() {
        eprintln!("no row's name holds any of {filters:?}");
        return ExitCode::FAILURE;
    }

    let passes = table::geometric_mean(&rows) <= MEAN_LIMIT && table::worst(&rows).0 <= CELL_LIMIT;
    println!("## All rows\n\n{}", table::summary(&rows));
    let verdict = if passes { "Within" } else { "Past" };
    println!("{verdict} the limits of {MEAN_LIMIT} for the mean and {CELL_LIMIT} for a cell.");
    if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
