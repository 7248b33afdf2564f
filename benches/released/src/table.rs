//! Prints ratios as Markdown.

use std::collections::BTreeSet;

/// A row with its ratios, each under the logarithm of its size.
pub struct Measured {
    pub table: &'static str,
    pub name: String,
    pub cells: Vec<(u32, f64)>,
}

pub fn geometric_mean(rows: &[Measured]) -> f64 {
    let logs: Vec<_> = rows.iter().flat_map(|row| &row.cells).map(|cell| cell.1.ln()).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// The greatest ratio, and where it stands.
pub fn worst(rows: &[Measured]) -> (f64, String) {
    let cells = rows.iter().flat_map(|row| row.cells.iter().map(move |cell| (cell, &row.name)));
    let (&(log, ratio), name) = cells.max_by(|a, b| a.0.1.total_cmp(&b.0.1)).expect("a cell");
    (ratio, format!("{name}, at 2^{log}"))
}

pub fn summary(rows: &[Measured]) -> String {
    let (mean, (ratio, place)) = (geometric_mean(rows), worst(rows));
    let count: usize = rows.iter().map(|row| row.cells.len()).sum();
    format!("Geometric mean of {count} cells: {mean:.3}. Worst: {ratio:.3} ({place}).")
}

/// One table, with the ratios above `limit` in bold.
pub fn print(rows: &[Measured], limit: f64) {
    let logs: BTreeSet<_> = rows.iter().flat_map(|row| &row.cells).map(|cell| cell.0).collect();
    let heads: String = logs.iter().map(|log| format!(" 2^{log} |")).collect();
    println!("## {}\n\n| L |{heads} mean |", rows[0].table);
    println!("|---|{}", "--:|".repeat(logs.len() + 1));
    for row in rows {
        let cell = |log: &u32| match row.cells.iter().find(|cell| cell.0 == *log) {
            Some((_, ratio)) if *ratio > limit => format!(" **{ratio:.2}** |"),
            Some((_, ratio)) => format!(" {ratio:.2} |"),
            None => " |".into(),
        };
        let cells: String = logs.iter().map(cell).collect();
        println!("| {} |{cells} {:.3} |", row.name, geometric_mean(std::slice::from_ref(row)));
    }
    println!("\n{}\n", summary(rows));
}
