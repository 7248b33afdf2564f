//! `modpoly primes`.

use anyhow::{Result, ensure};
use modpoly_codegen::primes::factored;
use modpoly_core::factors::{primitive_root, standard_root};
use modpoly_core::modular::rough_part;
use modpoly_core::support::{root_order, suitable_below};
use modpoly_core::{Domain, Kind, Order};
use std::fmt::Write;

/// The primes whose transform of this kind and length is complete. Without a kind, those that serve
/// `tft`, and `cyclic` and `moddft!` too where the length allows those.
pub fn table(bits: u32, len: usize, kind: Option<Kind>, count: usize) -> Result<String> {
    let shown = if rough_part(len as u64) == 1 { Kind::Cyclic } else { Kind::Tft };
    let order = root_order(kind.unwrap_or(shown), len, 1);
    let needed = match kind {
        Some(_) => order,
        None => (order >> order.trailing_zeros()) * root_order(Kind::Tft, len, 1),
    };
    let suitable = suitable_below(u64::MAX >> (64 - bits), needed)
        .take_while(|prime| prime.ilog2() + 1 == bits);
    let primes: Vec<_> = suitable.take(count).collect();
    ensure!(
        !primes.is_empty(),
        "no prime of {bits} bits has roots of order {needed}\nuse more bits, or a shorter length"
    );
    let mut rows = vec![[
        "prime".into(),
        "hexadecimal".into(),
        "generator".into(),
        format!("root of order {order}"),
        "p - 1".into(),
        format!("transforms of length {len}"),
    ]];
    rows.extend(primes.into_iter().map(|p| {
        [
            p.to_string(),
            format!("{p:#x}"),
            primitive_root(p).to_string(),
            standard_root(order, p).to_string(),
            factored(p - 1),
            served(p, len),
        ]
    }));
    let mut text = String::new();
    for row in &rows {
        for (column, cell) in row[..5].iter().enumerate() {
            write!(
                text,
                "{cell:>0$}  ",
                rows.iter().map(|row| row[column].len()).max().unwrap_or(0)
            )?;
        }
        writeln!(text, "{}", row[5])?;
    }
    Ok(text)
}

/// The kinds of transform that a prime has at this length, and the blocks of one that is incomplete.
fn served(prime: u64, len: usize) -> String {
    let describe = |kind: Kind| {
        let domain =
            Domain::new(kind, kind.transform_size(len), prime, None, Order::Natural).ok()?;
        Some(match domain.degree {
            1 => kind.to_string(),
            degree => format!("{kind} only in blocks of {degree}"),
        })
    };
    Vec::from_iter([Kind::Tft, Kind::Cyclic, Kind::Negacyclic].into_iter().filter_map(describe))
        .join(", ")
}
