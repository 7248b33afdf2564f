//! Paired timing: both sides take turns in short rounds, so that they share the machine's moods.

use std::time::Instant;

/// Seconds for one side's turn, unless a single call takes longer.
const TURN: f64 = 0.0007;
/// Seconds for all rounds, which slow calls overrun to get the fewest.
const BUDGET: f64 = 0.06;
const FEWEST_ROUNDS: usize = 7;

/// The median, over the rounds, of the first side's time over the second's.
pub fn ratio(mut sides: [Box<dyn FnMut()>; 2]) -> f64 {
    let mut time = |side: usize, repeats: usize| {
        let start = Instant::now();
        (0..repeats).for_each(|_| sides[side]());
        start.elapsed().as_secs_f64()
    };
    // The same count for both, so that neither gets more from warm caches.
    let mut repeats = 1;
    let mut round = time(0, repeats) + time(1, repeats);
    while round < TURN {
        repeats *= 2;
        round = time(0, repeats) + time(1, repeats);
    }
    let rounds = ((BUDGET / round) as usize).max(FEWEST_ROUNDS);
    median((0..rounds).map(|round| {
        let mut times = [0.0; 2];
        for side in [round % 2, 1 - round % 2] {
            times[side] = time(side, repeats);
        }
        times[0] / times[1]
    }))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
