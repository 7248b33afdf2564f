//! Tells on standard error how far the search is: by a bar on a terminal, and else line by line.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use std::time::{Duration, Instant};

/// The bar goes away when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    start: Instant,
    budget: Duration,
}

impl Progress {
    pub fn new(start: Instant, budget: Duration) -> Result<Self> {
        let style = ProgressStyle::with_template("{bar:32} {pos}/{len} s  {msg}")?;
        let bar = ProgressBar::new(budget.as_secs()).with_style(style);
        Ok(Self { bar: bar.with_finish(ProgressFinish::AndClear), start, budget })
    }

    /// Moves the bar to the present time.
    pub fn tick(&self) {
        self.bar.set_position(self.start.elapsed().as_secs());
    }

    /// Says what the search is doing now.
    pub fn tell(&self, message: &str) {
        if self.bar.is_hidden() {
            let (spent, budget) = (self.start.elapsed().as_secs(), self.budget.as_secs());
            // A reader that has left must not end the search.
            let _ = writeln!(std::io::stderr(), "{spent}/{budget} s  {message}");
        }
        self.bar.set_message(message.to_owned());
    }
}
