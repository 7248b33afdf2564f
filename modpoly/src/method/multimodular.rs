//! What a multimodular product is told in each call: how many primes it takes, and the fields of its base change.

use crate::engine::{Engine, bare_field};
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Field, Fields};
use crate::lanes::divisor::Divisor;
use crate::program::Program;
use core::ptr::null;
use modpoly_core::crt::{Basis, MAX_PRIMES};
use modpoly_core::{Coefficients, Constant, Polynomial, fields};

/// The caller's side of a base change.
#[derive(Clone)]
pub(crate) struct Multimodular {
    coefficients: Coefficients,
    basis: Basis,
    /// [`Basis::most`].
    pub(super) most: usize,
    /// Whether the operands are reduced first, unless each call decides.
    reduces: Option<bool>,
    /// Whether even the shortest product takes the most primes.
    is_uniform: bool,
    fits_lanes: bool,
    /// The program whose lanes work modulo the modulus, if it fits them.
    evaluator: &'static Program,
    /// The field of the modulus, but for its constants.
    field: Field,
    constants: [[u64; 3]; Constant::ROOTLESS_COUNT],
}

impl Multimodular {
    /// For the engine of the basis's family. The evaluator is its program, or one of the library with the same reduction and lanes
    /// that takes as many primes. A modulus of 0 stands for 2^64, and exact products have that too.
    #[inline]
    pub const fn new(
        (engine, evaluator): (&Engine, &'static Program),
        modulus: u64,
        coefficients: Coefficients,
        basis: Basis,
        polynomial: Option<&Polynomial>,
    ) -> Self {
        let (outline, most) = (&engine.program.outline, basis.most());
        assert!(most <= basis.family.primes().len(), "the primes must tell all results apart");
        assert!(
            evaluator.outline.reduction as u8 == outline.reduction as u8,
            "both read the same constants"
        );
        let fits_lanes = fields::fits_lanes(outline.reduction, evaluator.outline.primes.1, modulus);
        let encoder = engine.encoder(modulus);
        let (field, encoder) = match modulus {
            _ if fits_lanes => (bare_field(&encoder), Some(&encoder)),
            _ => (
                Field {
                    modulus,
                    divisor: Divisor::new(if modulus == 0 { 1 } else { modulus }),
                    ..Field::EMPTY
                },
                None,
            ),
        };
        let reduces = if !outline.is_general() {
            Some(basis.gains_by_reducing())
        } else if (basis.given[0] | basis.given[1]).unbounded_shr(outline.lane_bits) != 0 {
            Some(true)
        } else {
            None
        };
        let constants =
            fields::of_modulus(modulus, encoder, (basis.family, most, basis.signed), polynomial);
        let is_uniform = reduces.is_some() && basis.count(1, true) == most;
        Self {
            coefficients,
            basis,
            most,
            reduces,
            is_uniform,
            fits_lanes,
            evaluator,
            field,
            constants,
        }
    }

    #[inline(always)]
    pub(super) fn describe(&self, call: &mut Call) {
        (call.coefficients, call.primes) = (self.coefficients as usize, self.most);
        (call.signed, call.fits_lanes) = (self.basis.signed.into(), self.fits_lanes.into());
    }

    /// Gives a product the fewest primes for its operands. To reduce those takes a pass, so the library does it only
    /// where that saves a prime.
    #[inline]
    pub(super) fn take_primes(&self, call: &mut Call) {
        let terms = call.left_len.min(call.right_len) as u64;
        if !self.is_uniform {
            call.primes = self.basis.count(terms, self.reduces != Some(false));
        }
        call.reduces =
            self.reduces.unwrap_or_else(|| call.primes < self.basis.count(terms, false)).into();
    }

    /// A product may take a part of its result from the spectrum and a part from the coefficients, so both must be of
    /// the same integers. The library prepares the reduced ones.
    #[inline]
    pub(super) fn take_prepared(&self, call: &mut Call, engine: &Engine) {
        if self.reduces.is_none() && call.word_bits == engine.program.outline.lane_bits as usize {
            call.right = call.prepared_lanes;
        }
    }

    /// The most products, up to `count`, whose sum the primes of prepared operands tell apart.
    pub(super) fn batch(&self, count: usize) -> usize {
        let mut batch = count.min(1 << 30);
        while batch > 1
            && self.basis.count(self.basis.terms * batch as u64, self.reduces != Some(false))
                > self.most
        {
            batch = batch.div_ceil(2);
        }
        batch
    }

    /// The modulus; 0 for 2^64.
    pub(super) fn modulus(&self) -> u64 {
        self.field.modulus
    }

    /// See [`super::Method::with_fields`].
    pub(super) fn with_fields(
        &self,
        engine: &Engine,
        call: &mut Call,
        size: usize,
        run: &mut dyn FnMut(&Call),
    ) -> Result<(), Error> {
        let count = call.primes;
        let mut with = |primes: &[*const Field], with_roots: *const Closure<*const Field>| {
            let primes =
                core::array::from_fn(|index| primes[if index < count { index } else { 0 }]);
            let fields = Fields {
                primes,
                with_roots,
                modulus: Field { constants: self.constants.as_ptr().cast(), ..self.field },
                modulus_own: self.evaluator.code.own,
            };
            (call.field, call.fields) = (primes[0], &fields);
            run(call);
        };
        if !engine.keeps_tables {
            return engine.with_fields_in_turn(count, size, &mut |primes, with_roots| {
                with(primes, with_roots)
            });
        }
        let mut primes = [null(); MAX_PRIMES];
        for (index, field) in primes[..count].iter_mut().enumerate() {
            *field = engine.field(index, size)?;
        }
        with(&primes, null());
        Ok(())
    }
}
