//! Checks that the options make sense together. Each error names its argument and a remedy.

use crate::options::{Argument, Options, Setting, listed, unknown};
use crate::transform::domain;
use crate::{Macro, Modulus, Operator, Spec};
use modpoly_codegen::job::Unroll;
use modpoly_codegen::primes::{factored, suitable_near};
use modpoly_core::modular::{is_prime, rough_part};
use modpoly_core::support::{self, MAX_LEAF_DEGREE};
use modpoly_core::{Kind, MAX_LEN, Polynomial};
use proc_macro2::Span;
use syn::{Error, Result};

pub(crate) fn validate(which: Macro, options: &Options) -> Result<Spec> {
    let kind = kind(which, options)?;
    let (operator, mut len, modulus, polynomial) = match (&options.ring, kind) {
        (Some(setting), Some(kind)) => sparse_ring(options, kind, setting)?,
        _ => {
            let setting = options.len.as_ref().ok_or_else(|| missing("`L`", "L = 4096"))?;
            let len = length(setting, MAX_LEN, "the limit of 2^30")?;
            if let (Macro::Conv, Some(kind)) = (which, kind) {
                (
                    Operator::Product(kind),
                    len,
                    product_modulus(options, kind, len, &setting.argument)?,
                    None,
                )
            } else {
                let domain = domain(options, kind.unwrap_or(Kind::Cyclic), len, setting)?;
                (Operator::Transform(domain), len, Modulus::Prime(domain.prime), None)
            }
        }
    };
    let operand =
        |z: &Option<_>| z.as_ref().map(|z| length(z, len, &format!("L = {len}"))).transpose();
    let lens = [operand(&options.z1)?, operand(&options.z2)?];
    if let ([Some(z1), Some(z2)], Some(setting), Some(false)) =
        (lens, &options.z2, kind.map(|kind| kind.wraps() || options.ring.is_some()))
    {
        let product = z1 + z2 - 1;
        if product > len {
            return Err(setting.error(format!(
                "operands of {z1} and {z2} coefficients have a product of {product}, but L = {len}\nraise `L` to {product}"
            )));
        }
        len = product;
    }
    let spec = Spec {
        operator,
        len,
        modulus,
        polynomial,
        word_bits: word_bits(options, modulus)?,
        threads: value(&options.threads)?.map_or(0, |threads| threads.0),
        simd: value(&options.simd)?.and_then(|simd| simd.0),
        lens,
        unroll: spanned(&options.unroll)?,
        plan: spanned(&options.plan)?,
        wisdom: spanned(&options.wisdom)?.map(|(name, span)| (name.0, span)),
        crate_path: value(&options.crate_path)?.map(|path| path.0),
    };
    if let (Some((Unroll::Block(_), span)), Some(_)) = (spec.unroll, &spec.plan) {
        return Err(Error::new(
            span,
            "`plan` already fixes the size of a block\nremove `unroll`, or change the plan's `block`",
        ));
    }
    Ok(spec)
}

/// The product that `ring` asks for, with its degree. `x^L - 1` and `x^L + 1` become the kinds that have transforms of
/// their own, unless `prime` lacks the roots for those.
fn sparse_ring(
    options: &Options,
    kind: Kind,
    setting: &Setting<Polynomial>,
) -> Result<(Operator, usize, Modulus, Option<Polynomial>)> {
    let (polynomial, place) = (setting.value()?, &setting.argument);
    let degree = polynomial.degree;
    if kind.wraps() && polynomial.kind() != Some(kind) {
        return Err(setting.error(format!(
            "a {kind} product has a polynomial of its own\nuse the kind `tft` with `ring`"
        )));
    }
    if let Some(len) = &options.len
        && len.value()? != degree as u128
    {
        return Err(len
            .error(format!("L = {}, but the ring has degree {degree}\nremove `L`", len.value()?)));
    }
    if let Some(own) = polynomial.kind() {
        let modulus = product_modulus(options, own, degree, place);
        if modulus.is_ok() || kind.wraps() {
            return Ok((Operator::Product(own), degree, modulus?, None));
        }
    }
    let modulus = product_modulus(options, kind, polynomial.linear_len(), place)?;
    Ok((Operator::Product(kind), degree, modulus, Some(polynomial)))
}

fn word_bits(options: &Options, modulus: Modulus) -> Result<u32> {
    let Some(setting) = &options.word else { return Ok(modulus.default_word_bits()) };
    let (bits, modulus) = (setting.value()?.0, modulus.value());
    let least = (modulus - 1).ilog2() + 1;
    if bits < least {
        let wider = least.next_power_of_two();
        return Err(setting.error(format!(
            "the residues modulo {modulus} do not fit `u{bits}`\nuse `word = u{wider}`, or a modulus of up to 2^{bits}"
        )));
    }
    Ok(bits)
}

pub(crate) fn value<T: Clone>(setting: &Option<Setting<T>>) -> Result<Option<T>> {
    setting.as_ref().map(Setting::value).transpose()
}

fn spanned<T: Clone>(setting: &Option<Setting<T>>) -> Result<Option<(T, Span)>> {
    setting.as_ref().map(Setting::spanned).transpose()
}

pub(crate) fn missing(what: &str, example: &str) -> Error {
    Error::new(Span::call_site(), format!("{what} is missing\nadd it, as in `{example}`"))
}

fn kind(which: Macro, options: &Options) -> Result<Option<Kind>> {
    let kinds =
        if which == Macro::Conv { Kind::ALL } else { &[Kind::Cyclic, Kind::Negacyclic, Kind::Tft] };
    let names: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
    match &options.kind {
        Some(name) => match kinds.iter().find(|kind| name == kind.name()) {
            Some(&kind) => Ok(Some(kind)),
            None => Err(unknown("kind", &name.to_string(), name.span(), &names)),
        },
        None if which == Macro::Moddft => Ok(None),
        None => Err(Error::new(
            Span::call_site(),
            format!("the kind is missing\nstart with {}", listed(&names)),
        )),
    }
}

fn length(setting: &Setting<u128>, limit: usize, limit_name: &str) -> Result<usize> {
    let (name, remedy) = (&setting.argument.name, format!("use a length from 1 to {limit}"));
    match setting.value()? {
        0 => Err(setting.error(format!("`{name}` cannot be 0\n{remedy}"))),
        len if len > limit as u128 => {
            Err(setting.error(format!("{name} = {len} is past {limit_name}\n{remedy}")))
        }
        len => Ok(len as usize),
    }
}

/// The value of `prime` or `modulus`. Only the second may be 2^64, which comes out as 0.
pub(crate) fn modulus(setting: &Setting<u128>) -> Result<u64> {
    let (value, is_prime) = (setting.value()?, setting.argument.name == "prime");
    let remedy = match value {
        2..0x1_0000_0000_0000_0000 => return Ok(value as u64),
        0x1_0000_0000_0000_0000 if !is_prime => return Ok(0),
        _ if is_prime => "use a prime below 2^64",
        _ => "use one from 2 to 2^64",
    };
    Err(setting.error(format!("{value} cannot be a modulus\n{remedy}")))
}

fn is_odd_prime(n: u64) -> bool {
    n != 2 && is_prime(n)
}

/// Why `prime` cannot serve a transform that needs a root of this order, and which primes could.
pub(crate) fn unsuitable(
    setting: &Setting<u128>,
    prime: u64,
    order: u64,
    offers_modulus: bool,
    note: &str,
) -> Error {
    let cause = match prime {
        2 => "2 has no roots of unity: the prime must be odd".into(),
        _ if !is_prime(prime) => format!("{prime} is not a prime ({prime} = {})", factored(prime)),
        _ => format!(
            "{prime} has no root of unity of order {order}{note} (p - 1 = {})",
            factored(prime - 1)
        ),
    };
    let nearby: Vec<_> = suitable_near(prime, order).iter().map(u64::to_string).collect();
    let modulus = if offers_modulus { format!("`modulus = {prime}`, or ") } else { String::new() };
    setting.error(format!("{cause}\nuse {modulus}a prime such as {}", nearby.join(" or ")))
}

fn rough_length(setting: &Argument, kind: Kind, len: usize, modulus: u64) -> Error {
    let factors =
        if is_prime(len as u64) { String::new() } else { format!(" = {}", factored(len as u64)) };
    // The lengths that a prime serves can lie far apart, and then none is worth naming.
    let served = (len..len + (len / 4).min(1 << 16))
        .find(|&len| modulus > 2 && support::supports(kind, len, modulus));
    let other = served.map_or(String::new(), |len| format!(", or a length such as {len}"));
    setting.error(format!(
        "L = {len}{factors} has a factor other than 2, 3, 5 and 7\nuse `modulus = {modulus}`{other}"
    ))
}

fn product_modulus(
    options: &Options,
    kind: Kind,
    len: usize,
    len_setting: &Argument,
) -> Result<Modulus> {
    let setting = match (options.prime.as_ref(), options.modulus.as_ref()) {
        (Some(_), Some(both)) => {
            return Err(Error::new(
                both.argument.name.span(),
                "both `prime` and `modulus` are given\nremove one",
            ));
        }
        (one, other) => {
            one.or(other).ok_or_else(|| missing("`prime` or `modulus`", "prime = 998244353"))?
        }
    };
    let value = modulus(setting)?;
    if is_odd_prime(value) && support::supports(kind, len, value) {
        return Ok(Modulus::Prime(value));
    }
    if options.modulus.is_some() {
        if support::inner_product(kind, len).1 > MAX_LEN {
            return Err(len_setting.error(format!("L = {len} is past 2^29, the limit for this ring\nuse a power of two, or a smaller length")));
        }
        return Ok(Modulus::Multimodular(value));
    }
    if len > MAX_LEAF_DEGREE && rough_part(kind.transform_size(len) as u64) != 1 {
        return Err(rough_length(len_setting, kind, len, value));
    }
    let (order, size) = (support::root_order(kind, len, 1), kind.transform_size(len));
    let greatest_degree = (1 << size.trailing_zeros().saturating_sub(1)).min(MAX_LEAF_DEGREE);
    let least = support::root_order(kind, len, greatest_degree);
    let note = if least < order {
        format!(", nor of order {least}, which would do")
    } else {
        String::new()
    };
    Err(unsuitable(setting, value, order, true, &note))
}
