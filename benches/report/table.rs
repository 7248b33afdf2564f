//! Rows of ratios, as a Markdown table or a plot. Targets go only to the terminal.

use crate::plot;
use std::fmt::Write;

/// The logarithms of the sizes that most rows cover.
pub const SIZES: [u32; 4] = [8, 12, 16, 20];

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
    /// The least mean. No single size may be below both this and 1.
    AtLeast(f64),
    /// The least mean, and the least ratio at any single size.
    WithFloor(f64, f64),
    AtMost(f64),
    None,
}

impl Target {
    /// Tells the terminal if these ratios miss it.
    pub fn check(self, job: &str, ratios: &[f64]) {
        let mean = geometric_mean(ratios.iter().copied());
        let worst = ratios.iter().copied().fold(f64::MAX, f64::min);
        let (least, floor) = match self {
            Self::AtLeast(least) => (least, least.min(1.0)),
            Self::WithFloor(least, floor) => (least, floor),
            Self::AtMost(most) if mean > most => {
                return eprintln!("missed: {job}: {mean:.2}, for at most {most}");
            }
            Self::AtMost(_) | Self::None => return,
        };
        if mean < least || worst < floor {
            eprintln!("missed: {job}: {mean:.2} and at worst {worst:.2}, for {least} and {floor}");
        }
    }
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

    /// Each row's name, ratios and mean, once they are checked against its target.
    fn checked(&self, heading: &str) -> Vec<(&str, Vec<f64>, f64)> {
        let rows = self.rows.iter().map(|(job, target, cells)| {
            let ratios = Vec::from_iter(cells.iter().map(|cell| cell.1));
            target.check(&format!("{heading}; {job}"), &ratios);
            let mean = geometric_mean(ratios.iter().copied());
            (job.as_str(), ratios, mean)
        });
        rows.collect()
    }

    /// For the page, up to ten columns of ratios; more take a [plot](Self::plotted).
    pub fn text(&self, heading: &str) -> String {
        let logs: std::collections::BTreeSet<u32> =
            self.rows.iter().flat_map(|row| &row.2).map(|cell| cell.0).collect();
        let head = |&log: &u32| {
            self.heads.get(log as usize).map_or(format!(" 2^{log} |"), |head| format!(" {head} |"))
        };
        let sizes = String::from_iter(logs.iter().map(head));
        let mut text =
            format!("| {heading} |{sizes} Mean |\n|---|{}\n", "--:|".repeat(logs.len() + 1));
        for ((job, _, mean), (_, _, cells)) in self.checked(heading).into_iter().zip(&self.rows) {
            let cell = |log: &u32| {
                cells
                    .iter()
                    .find(|cell| cell.0 == *log)
                    .map_or(" |".into(), |cell| format!(" {:.2} |", cell.1))
            };
            let _ = writeln!(
                text,
                "| {job} |{} **{mean:.2}** |",
                String::from_iter(logs.iter().map(cell))
            );
        }
        text
    }

    /// Draws `docs/{name}.svg`, and gives that plot with each row's mean and worst case. Rows have a cell for each head.
    pub fn plotted(&self, heading: &str, name: &str, title: &str) -> String {
        let (rows, mut text) = (self.checked(heading), format!("![{title}]({name}.svg)\n\n"));
        let _ = writeln!(text, "| {heading} | Mean | Worst | At |\n|---|--:|--:|--:|");
        for (job, ratios, mean) in &rows {
            let worst = ratios.iter().zip(&self.heads).min_by(|a, b| a.0.total_cmp(b.0));
            let (worst, place) = worst.expect("a row has cells");
            let _ = writeln!(text, "| {job} | **{mean:.2}** | {worst:.2} | {place} |");
        }
        plot::heat_map(
            name,
            title,
            &self.heads,
            &Vec::from_iter(rows.into_iter().map(|row| (row.0, row.1))),
        );
        text
    }
}

/// Tables with the same rows. For the page they become one, with a column for the mean and the worst case of each.
pub fn side_by_side(heading: &str, tables: &[(&str, Table)], is_for_page: bool) -> String {
    let title = |name: &str| format!("{heading} {name}");
    if !is_for_page {
        return Vec::from_iter(tables.iter().map(|(name, table)| table.text(&title(name))))
            .join("\n");
    }
    let columns = Vec::from_iter(tables.iter().map(|(name, table)| table.checked(&title(name))));
    let names = String::from_iter(tables.iter().map(|(name, _)| format!(" {name} |")));
    let mut text = format!("| {heading} |{names}\n|---|{}\n", "--:|".repeat(tables.len()));
    for (row, (job, ..)) in columns[0].iter().enumerate() {
        let cell = |column: &Vec<(&str, Vec<f64>, f64)>| {
            let (_, ratios, mean) = &column[row];
            format!(" **{mean:.2}** ({:.2}) |", ratios.iter().copied().fold(f64::MAX, f64::min))
        };
        let _ = writeln!(text, "| {job} |{}", String::from_iter(columns.iter().map(cell)));
    }
    text
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}
