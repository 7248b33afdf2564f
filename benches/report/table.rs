//! Rows of ratios, as a Markdown table.

use std::fmt::Write;

/// The logarithms of the sizes that most rows cover.
pub const SIZES: [u32; 7] = [8, 10, 12, 14, 16, 18, 20];

/// `(log, value)` for each size, where the expression sees `k`: the kernel with `L = 1 << log`.
macro_rules! by_size {
    ([$first:literal $($log:literal)*] $macro:ident! $before:tt $after:tt, |$k:ident, $size:ident| $measure:expr) => {
        vec![
            by_size!(@one $first $macro $before $after, |$k, $size| $measure),
            // One size shows clippy all the code.
            $(#[cfg(not(clippy))] by_size!(@one $log $macro $before $after, |$k, $size| $measure)),*
        ]
    };
    (@one $log:literal $macro:ident ($($before:tt)*) ($($after:tt)*), |$k:ident, $size:ident| $measure:expr) => {{
        let ($k, $size) = (modpoly::$macro!($($before)* L = 1 << $log, $($after)*), 1usize << $log);
        ($log, $measure)
    }};
}

/// What the geometric mean of a row should be.
#[derive(Clone, Copy)]
pub enum Target {
    /// And no single size may be below both this and 1.
    AtLeast(f64),
    /// And no single size may be below the second number.
    WithFloor(f64, f64),
    AtMost(f64),
    None,
}

/// The ratios at sizes `2^log`, as `(log, ratio)`.
type Cells = Vec<(u32, f64)>;

#[derive(Default)]
pub struct Table {
    /// The heads of the columns, if those are numbered from 0 and are no sizes.
    heads: Vec<String>,
    rows: Vec<(String, Target, Cells)>,
}

impl Table {
    pub fn with_heads(heads: impl IntoIterator<Item = String>) -> Self {
        Self { heads: heads.into_iter().collect(), rows: Vec::new() }
    }

    /// Adds a ratio for each of those heads in turn.
    pub fn list(&mut self, job: &str, target: Target, ratios: impl IntoIterator<Item = f64>) {
        self.row(job, target, (0..).zip(ratios).collect());
    }

    pub fn row(&mut self, job: &str, target: Target, cells: Cells) {
        self.rows.push((job.into(), target, cells));
    }

    /// Adds the ratio that `measure` gives for each size.
    pub fn measure(
        &mut self,
        job: &str,
        target: Target,
        logs: &[u32],
        mut measure: impl FnMut(usize) -> f64,
    ) {
        self.row(job, target, logs.iter().map(|&log| (log, measure(1 << log))).collect());
    }

    pub fn text(&self, heading: &str) -> String {
        let logs: std::collections::BTreeSet<u32> =
            self.rows.iter().flat_map(|row| &row.2).map(|cell| cell.0).collect();
        let sizes: String = logs
            .iter()
            .map(|&log| {
                self.heads
                    .get(log as usize)
                    .map_or(format!(" 2^{log} |"), |head| format!(" {head} |"))
            })
            .collect();
        let mut text = format!(
            "| {heading} |{sizes} Mean | Target |\n|---|{}\n",
            "--:|".repeat(logs.len() + 2)
        );
        for (job, target, cells) in &self.rows {
            let cell = |log: &u32| {
                cells
                    .iter()
                    .find(|cell| cell.0 == *log)
                    .map_or(" |".into(), |cell| format!(" {:.2} |", cell.1))
            };
            let mean = geometric_mean(cells.iter().map(|cell| cell.1));
            let verdict = |is_met: bool| if is_met { "" } else { ", **missed**" };
            let target = match *target {
                Target::AtLeast(least) => {
                    let never_loses = cells.iter().all(|cell| cell.1 >= least.min(1.0));
                    format!("≥ {least}{}", verdict(mean >= least && never_loses))
                }
                Target::WithFloor(least, floor) => format!(
                    "≥ {least}, each {floor}{}",
                    verdict(mean >= least && cells.iter().all(|cell| cell.1 >= floor))
                ),
                Target::AtMost(most) => format!("≤ {most}{}", verdict(mean <= most)),
                Target::None => String::new(),
            };
            let _ = writeln!(
                text,
                "| {job} |{} **{mean:.2}** | {target} |",
                logs.iter().map(cell).collect::<String>()
            );
        }
        text
    }
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}
