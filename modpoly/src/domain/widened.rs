//! A request on 16-bit words, done on 32-bit copies of them.
#![cfg(library)]

use super::{Parts, Request, Run, on_engine};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::convert;
use modpoly_core::Domain;

/// # Safety
/// As for [`super::Transforms::run`], and the parts must be for this domain.
pub(super) unsafe fn run<W: Unsigned>(
    domain: &Domain,
    parts: &Parts<u32>,
    request: Request<W>,
    out: &mut [W],
    run: Run,
) -> Result<(), Error> {
    let inputs: [&[W]; 2] = match request {
        Request::Columns { .. } => [&[]; 2],
        Request::Truncated(input) | Request::Extension { trace: input, .. } => {
            [input.unwrap_or_default(), &[]]
        }
        Request::Pointwise { operands, .. } => operands,
    };
    let mut copies = core::mem::take(&mut run.work.copies);
    copies.truncate(0);
    copies.reserve(out.len() + inputs[0].len() + inputs[1].len())?;
    for words in [out, inputs[0], inputs[1]] {
        copies.extend(words.iter().map(|&word| u32::truncate(word.into())));
    }
    let (result, rest) = copies.split_at_mut(out.len());
    let (first, second) = rest.split_at(inputs[0].len());
    let request = match request {
        Request::Columns { operation, width, shift } => {
            Request::Columns { operation, width, shift }
        }
        Request::Truncated(input) => Request::Truncated(input.map(|_| first)),
        Request::Pointwise { operation, .. } => {
            Request::Pointwise { operation, operands: [first, second] }
        }
        Request::Extension { trace, height, width, shift } => {
            Request::Extension { trace: trace.map(|_| first), height, width, shift }
        }
    };
    let inner = Run { work: &mut *run.work, ..run };
    // SAFETY: the caller's promise, for copies of the same lengths.
    unsafe { on_engine(domain, &parts.engine, parts.by_product.as_ref(), request, result, inner) }?;
    convert(result, out);
    run.work.copies = copies;
    Ok(())
}
