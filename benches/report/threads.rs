//! All threads against one.

use crate::ours::{tft, threaded_tft};
use crate::table::Table;
use crate::table::Target::{self, AtLeast};
use crate::timing::{CAREFUL, Effort, Product, median, paired};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A host moves its guests between cores, for seconds at a time. So each cell is the median of
/// several sweeps over the whole table.
const SWEEPS: usize = 5;
const EFFORT: Effort = Effort { rounds: 7, ..CAREFUL };
/// Long enough for every other thread to fall asleep.
const PAUSE: Duration = Duration::from_millis(2);

fn back_to_back(size: usize) -> f64 {
    Product::new(threaded_tft(), size).against(EFFORT, tft()).speedup
}

fn after_a_pause(size: usize) -> f64 {
    let mut sides = [threaded_tft(), tft()].map(|k| Product::new(k, size));
    let time = |product: &mut Product<u32>| {
        product.run();
        let end = Instant::now() + PAUSE;
        while Instant::now() < end {}
        let start = Instant::now();
        product.run();
        start.elapsed().as_secs_f64()
    };
    median((0..EFFORT.rounds).map(|_| time(&mut sides[1]) / time(&mut sides[0])))
}

/// The speed of one product on all threads, over that of one product on each. Both gains are
/// measured side by side, so that they meet the same host.
fn efficiency(size: usize) -> f64 {
    back_to_back(size) / apart(size)
}

/// What all threads gain where they share nothing, which a busy host can bring down to 1.
fn apart(size: usize) -> f64 {
    let product = || Mutex::new(Product::new(tft(), size));
    let products: Vec<_> = (0..rayon::current_num_threads()).map(|_| product()).collect();
    let run = |index: usize| products[index].lock().expect("no product panics").run();
    let together = || drop(rayon::broadcast(|thread| run(thread.index())));
    rayon::scope(|_| paired(EFFORT, together, || run(0)).speedup) * products.len() as f64
}

/// A name, a target, the logarithms of the sizes, and what measures one.
type Row = (&'static str, Target, &'static [u32], fn(usize) -> f64);

pub fn report() -> String {
    const LARGE: &[u32] = &[17, 18, 20, 22];
    const LARGER: &[u32] = &[18, 20, 22];
    let rows: [Row; 7] = [
        ("small products", AtLeast(0.95), &[12, 14, 16], back_to_back),
        ("large products, called from outside the pool", Target::None, LARGE, back_to_back),
        ("large products, called inside the pool", Target::None, LARGE, |size| {
            rayon::scope(|_| back_to_back(size))
        }),
        ("one call from outside, when the pool sleeps", AtLeast(0.95), LARGE, after_a_pause),
        ("the machine's limit: one product on each thread", Target::None, LARGE, apart),
        ("share of that limit, from outside the pool", AtLeast(0.9), LARGER, efficiency),
        ("share of that limit, inside the pool", AtLeast(0.9), LARGER, |size| {
            rayon::scope(|_| efficiency(size))
        }),
    ];
    let sweep = |_| {
        rows.map(|(_, _, logs, measure)| Vec::from_iter(logs.iter().map(|log| measure(1 << log))))
    };
    let (sweeps, mut table) = (Vec::from_iter((0..SWEEPS).map(sweep)), Table::default());
    for (row, (name, target, logs, _)) in rows.into_iter().enumerate() {
        let cell = |(column, &log): (usize, &u32)| {
            (log, median(sweeps.iter().map(|sweep| sweep[row][column])))
        };
        table.row(name, target, logs.iter().enumerate().map(cell).collect());
    }
    let count = rayon::current_num_threads();
    table.text(&format!("Speed of `threads = auto` ({count}) over one thread"))
}
