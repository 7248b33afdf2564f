//! Reads the option `ring`: a monic polynomial in `x`, such as `"x^761 - x - 1"`.

use super::arguments::Argument;
use super::values::{Value, string};
use modpoly_core::{MAX_LEN, MAX_TERMS, Polynomial};
use std::collections::BTreeMap;

impl Value for Polynomial {
    fn read(argument: &Argument) -> syn::Result<Self> {
        let example = "write, for example, `ring = \"x^761 - x - 1\"`";
        let text = string(argument)
            .ok_or_else(|| argument.error(format!("`ring` must be a string\n{example}")))?;
        let terms = terms(&text)
            .map_err(|cause| argument.error(format!("malformed ring: {cause}\n{example}")))?;
        monic(terms).map_err(|message| argument.error(message))
    }
}

/// The coefficient of each exponent, where that is not zero.
fn terms(text: &str) -> Result<BTreeMap<u64, i64>, String> {
    let (mut terms, mut rest) = (BTreeMap::new(), text.trim());
    if rest.is_empty() {
        return Err("it is empty".into());
    }
    while !rest.is_empty() {
        let (sign, unsigned) = rest
            .strip_prefix('-')
            .map_or((1, rest.strip_prefix('+').unwrap_or(rest)), |rest| (-1, rest));
        let (written, later) =
            unsigned.split_at(unsigned.find(['+', '-']).unwrap_or(unsigned.len()));
        let (coefficient, exponent) = term(written.trim())?;
        if terms.insert(exponent, sign * coefficient).is_some() {
            return Err(format!("it has two terms of degree {exponent}"));
        }
        rest = later;
    }
    terms.retain(|_, coefficient| *coefficient != 0);
    Ok(terms)
}

/// The coefficient and the exponent of `3*x^39`, `x^2`, `3*x`, `x` or `3`.
fn term(text: &str) -> Result<(i64, u64), String> {
    let malformed = || match text {
        "" => "a sign has no term after it".into(),
        _ => format!("`{text}` is not a term such as `3*x^39`"),
    };
    let number = |digits: &str| match digits.trim() {
        digits if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Err(malformed())
        }
        digits => digits.parse::<i64>().map_err(|_| format!("{digits} is past 2^63 - 1")),
    };
    let Some((before, after)) = text.split_once('x') else { return Ok((number(text)?, 0)) };
    let coefficient = match before.trim() {
        "" => 1,
        before => number(before.strip_suffix('*').ok_or_else(malformed)?)?,
    };
    let exponent = match after.trim() {
        "" => 1,
        after => number(after.strip_prefix('^').ok_or_else(malformed)?)?,
    };
    Ok((coefficient, exponent as u64))
}

fn monic(mut terms: BTreeMap<u64, i64>) -> Result<Polynomial, String> {
    let count = terms.len();
    let degree = match terms.pop_last() {
        None | Some((0, _)) => {
            return Err("the ring's polynomial is a constant\nuse one of degree 1 or more".into());
        }
        Some((degree, 1)) if degree <= MAX_LEN as u64 / 2 => degree as usize,
        Some((degree, 1)) => {
            return Err(format!(
                "the degree {degree} is past 2^29, the limit for `ring`\nuse a smaller one"
            ));
        }
        Some((degree, leading)) => {
            return Err(format!(
                "the ring's polynomial is not monic: x^{degree} has the coefficient {leading}\ndivide the polynomial by it, modulo your modulus"
            ));
        }
    };
    if count > MAX_TERMS {
        return Err(format!(
            "the ring's polynomial has {count} terms, and the limit is {MAX_TERMS}\nfor a dense one, use `Modulo` of the crate `modpoly-algebra`"
        ));
    }
    let mut polynomial = Polynomial { degree, terms: [(0, 0); MAX_TERMS - 1] };
    for (place, (exponent, coefficient)) in polynomial.terms.iter_mut().zip(terms) {
        *place = (exponent as usize, -coefficient);
    }
    Ok(polynomial)
}
