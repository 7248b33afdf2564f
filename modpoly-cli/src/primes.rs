//! `modpoly primes`.

use anyhow::{Result, ensure};
use modpoly_codegen::primes::{factored, suitable_below};
use modpoly_core::factors::{primitive_root, standard_root};
use modpoly_core::modular::rough_part;
use std::fmt::Write;

/// The primes that serve `tft` at this length with complete transforms, and `cyclic` and `moddft!`
/// too where the length allows those.
pub fn table(bits: u32, length: u64, count: usize) -> Result<String> {
    let order = if rough_part(length) == 1 { length } else { length.next_power_of_two() };
    let both = (order >> order.trailing_zeros()) * length.next_power_of_two();
    let suitable =
        suitable_below(u64::MAX >> (64 - bits), both).take_while(|prime| prime.ilog2() + 1 == bits);
    let primes: Vec<_> = suitable.take(count).collect();
    ensure!(
        !primes.is_empty(),
        "no prime of {bits} bits has roots of order {both}\nuse more bits, or a shorter length"
    );
    let mut rows = vec![[
        "prime".into(),
        "hexadecimal".into(),
        "generator".into(),
        format!("root of order {order}"),
        "p - 1".into(),
    ]];
    rows.extend(primes.into_iter().map(|p| {
        [
            p.to_string(),
            format!("{p:#x}"),
            primitive_root(p).to_string(),
            standard_root(order, p).to_string(),
            factored(p - 1),
        ]
    }));
    let mut text = String::new();
    for row in &rows {
        for (column, cell) in row[..4].iter().enumerate() {
            write!(
                text,
                "{cell:>0$}  ",
                rows.iter().map(|row| row[column].len()).max().unwrap_or(0)
            )?;
        }
        writeln!(text, "{}", row[4])?;
    }
    Ok(text)
}
