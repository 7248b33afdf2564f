//! Checks the options of a transform, and finds its domain.

use crate::options::{Options, Setting};
use crate::validate::{missing, modulus, unsuitable, value};
use modpoly_codegen::primes::factored;
use modpoly_core::modular::rough_part;
use modpoly_core::transform::{Fault, MAX_LEN_BY_PRODUCT};
use modpoly_core::{Domain, Kind, Order};
use syn::{Error, Result};

pub(crate) fn domain(
    options: &Options,
    kind: Kind,
    len: usize,
    len_setting: &Setting<u128>,
) -> Result<Domain> {
    let setting = options.prime.as_ref().ok_or_else(|| missing("`prime`", "prime = 998244353"))?;
    let (prime, root) = (modulus(setting)?, value(&options.root)?);
    let order = match (kind, &options.order, value(&options.order)?) {
        (Kind::Tft, Some(setting), Some(Order::Natural)) => {
            return Err(setting
                .error("a truncated transform is always in bit-reversed order\nremove `order`"));
        }
        (Kind::Tft, ..) => Order::Bitrev,
        (.., order) => order.unwrap_or_default(),
    };
    if len > MAX_LEN_BY_PRODUCT && rough_part(len as u64) != 1 {
        return Err(len_setting.error(format!(
            "L = {len} = {} is past 2^29, the limit for a length with a factor above 7\nuse a smaller length",
            factored(len as u64)
        )));
    }
    let unit = root.map(|root| (root % u128::from(prime)) as u64);
    Domain::new(kind, len, prime, unit, order).map_err(|fault| match fault {
        Fault::NoPowerOfTwo => len_setting.error(format!(
            "bit-reversed order needs a power of two, but L = {len}\nuse `L = {}`",
            len.next_power_of_two()
        )),
        Fault::NoOddPrime => {
            let order = if kind == Kind::Negacyclic { 2 * len } else { len };
            unsuitable(setting, prime, order as u64, false, "")
        }
        Fault::NoRoot(order) => unsuitable(setting, prime, order, false, ""),
        Fault::WrongRoot { order, default } => {
            let setting = options.root.as_ref().expect("only a root that is given can be wrong");
            wrong_root(setting, root.unwrap_or(0), order, &default)
        }
    })
}

fn wrong_root(setting: &Setting<u128>, given: u128, order: u64, default: &Domain) -> Error {
    let Domain { kind, len, prime, root, .. } = *default;
    let found = if order == 0 { "is zero".into() } else { format!("has order {order}") };
    let needs = match kind {
        Kind::Negacyclic => {
            format!("L = {len} needs an order of 2 L / d, for blocks of d = 1, 2, 4, 8 or 16 words")
        }
        _ => format!("L = {len}"),
    };
    let is_negacyclic = kind == Kind::Cyclic && order == 2 * len as u64;
    let other =
        if is_negacyclic { "start with `negacyclic` for the ring modulo x^L + 1, or " } else { "" };
    setting.error(format!(
        "{given} {found} modulo {prime}, but {needs}\n{other}use a root of order {}, such as {root}",
        default.root_order()
    ))
}
