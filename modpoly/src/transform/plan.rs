//! Transforms for a prime, a length and a root that are known only at run time.

use super::{Transformer, TruncatedTransformer};
use crate::domain::Transforms;
use crate::{Error, Kind, MAX_LEN, Order, Word};
use alloc::borrow::Cow;
use modpoly_core::Domain;
use modpoly_core::factors::standard_root;
use modpoly_core::transform::{Fault, MAX_LEN_BY_PRODUCT};

/// A [`Transformer`] that is made at run time. Clones share their tables.
///
/// ```
/// use modpoly::{Kind, Order, TransformPlan};
///
/// let f = TransformPlan::<u32>::new(23, 11)?; // any length that divides p - 1
/// let mut x = [1; 11];
/// f.forward(&mut x)?;
/// assert_eq!(x[..2], [11, 0]);
///
/// let ntt = TransformPlan::builder(3329u16, 256).kind(Kind::Negacyclic).root(17).order(Order::Bitrev).build()?;
/// assert_eq!(ntt.block_len(), 2);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TransformPlan<W: Word> {
    transformer: Transformer<W>,
    plan: Cow<'static, str>,
}

impl<W: Word> TransformPlan<W> {
    /// The transform of `moddft!(L = len, prime = prime)`: cyclic, in natural order, with the default root.
    pub fn new(prime: W, len: usize) -> Result<Self, Error> {
        Self::builder(prime, len).build()
    }

    /// Starts a plan whose kind, root or order can be chosen.
    pub fn builder(prime: W, len: usize) -> TransformBuilder<W> {
        TransformBuilder {
            prime,
            len,
            kind: Kind::Cyclic,
            root: None,
            block_len: None,
            order: Order::Natural,
            threads: 0,
        }
    }

    /// The rule tree in use. Unlike [`Transformer::plan`], it includes the levels of odd radix.
    pub fn plan(&self) -> &str {
        &self.plan
    }
}

impl<W: Word> core::ops::Deref for TransformPlan<W> {
    type Target = Transformer<W>;

    fn deref(&self) -> &Transformer<W> {
        &self.transformer
    }
}

/// A [`TruncatedTransformer`] that is made at run time. Clones share their tables.
///
/// ```
/// let t = modpoly::TruncatedTransformPlan::<u32>::new(17, 8)?;
/// let mut y = [0; 3];
/// t.forward(&[1, 2, 3], &mut y)?;
/// t.inverse(&mut y)?;
/// assert_eq!(y, [1, 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TruncatedTransformPlan<W: Word>(TruncatedTransformer<W>);

impl<W: Word> TruncatedTransformPlan<W> {
    /// The transform of `moddft!(tft, L = len, prime = prime)`. For a root or a limit on the threads,
    /// use [`TransformBuilder::build_truncated`].
    pub fn new(prime: W, len: usize) -> Result<Self, Error> {
        TransformPlan::builder(prime, len).build_truncated()
    }
}

impl<W: Word> core::ops::Deref for TruncatedTransformPlan<W> {
    type Target = TruncatedTransformer<W>;

    fn deref(&self) -> &TruncatedTransformer<W> {
        &self.0
    }
}

/// The choices for a [`TransformPlan`], which are the options of [`moddft!`](crate::moddft).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct TransformBuilder<W: Word> {
    prime: W,
    len: usize,
    kind: Kind,
    root: Option<W>,
    block_len: Option<usize>,
    order: Order,
    threads: usize,
}

impl<W: Word> TransformBuilder<W> {
    /// [`Kind::Cyclic`], which is the default, or [`Kind::Negacyclic`].
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// A root of order `L`; or if negacyclic, of order `2 L / d`, for blocks of 1, 2, 4, 8 or 16 words.
    pub fn root(self, root: W) -> Self {
        Self { root: Some(root), ..self }
    }

    /// Demands blocks of so many words: 1 for a complete transform, or if negacyclic also 2, 4, 8 or 16.
    /// Without it, a negacyclic transform takes the smallest blocks that its prime or its root allows.
    ///
    /// ```
    /// use modpoly::{Error, Kind, TransformPlan};
    ///
    /// let ring = TransformPlan::builder(3329u16, 256).kind(Kind::Negacyclic);
    /// assert_eq!(ring.block_len(1).build().err(), Some(Error::NoRootOfUnity { prime: 3329, order: 512 }));
    /// assert_eq!(ring.block_len(4).build()?.block_len(), 4);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn block_len(self, block_len: usize) -> Self {
        Self { block_len: Some(block_len), ..self }
    }

    /// The order of the values. [`Order::Bitrev`] needs a power of two.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// At most so many threads. With 1 it never touches the pool; 0 lifts the limit.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The transform, or why there is none. Its tables are built at first use.
    pub fn build(self) -> Result<TransformPlan<W>, Error> {
        if !self.kind.wraps() {
            return Err(Error::WrongKind {
                kind: self.kind,
                expected: "cyclic or negacyclic; `build_truncated` gives a tft",
            });
        }
        let (transforms, plan, plans) = self.transforms()?;
        Ok(TransformPlan { transformer: Transformer { transforms, plan }, plan: plans })
    }

    /// The truncated transform, whose length is a power of two and whose order is always bit-reversed.
    pub fn build_truncated(self) -> Result<TruncatedTransformPlan<W>, Error> {
        if self.kind == Kind::Negacyclic {
            return Err(Error::WrongKind { kind: self.kind, expected: "cyclic or tft" });
        }
        let (transforms, plan, _) =
            Self { kind: Kind::Tft, order: Order::Bitrev, ..self }.transforms()?;
        Ok(TruncatedTransformPlan(TruncatedTransformer { transforms, plan }))
    }

    /// With the rule tree of its binary part, and the whole one.
    fn transforms(self) -> Result<(Transforms<W>, &'static str, Cow<'static, str>), Error> {
        let domain = self.domain()?;
        // SAFETY: the domain was just checked.
        let (backend, binary_plan, plan) = unsafe { W::general_transforms(domain) };
        Ok((Transforms { domain, backend, threads: self.threads }, binary_plan, plan))
    }

    fn domain(self) -> Result<Domain, Error> {
        let Self { kind, len, order, .. } = self;
        let (prime, root) = (self.prime.into(), self.root.map(Into::into));
        let max = if len.is_power_of_two() { MAX_LEN } else { MAX_LEN_BY_PRODUCT };
        if len == 0 || len > max {
            return Err(Error::TransformLength { len, max });
        }
        let in_blocks = |degree| Domain { kind, len, prime, root: 0, degree, order };
        let degrees = Domain::degrees(kind, len);
        // The order of the root that gives the demanded blocks.
        let demanded = match self.block_len {
            Some(block_len) if degrees.clone().all(|degree| degree != block_len) => {
                return Err(Error::BlockLength { len: block_len, max: degrees.max().unwrap_or(1) });
            }
            block_len => block_len.map(|degree| in_blocks(degree).root_order()),
        };
        let no_root = |order| Error::NoRootOfUnity { prime, order };
        let wrong_root = |order, expected| match (prime - 1).is_multiple_of(expected) {
            true => Error::RootOrder { root: root.unwrap_or(0), order, expected },
            false => no_root(expected),
        };
        let domain = Domain::new(kind, len, prime, root, order).map_err(|fault| match fault {
            Fault::NoPowerOfTwo => Error::NotPowerOfTwo { len },
            Fault::NoOddPrime => Error::NotOddPrime { modulus: prime },
            Fault::NoRoot(least) => no_root(demanded.unwrap_or(least)),
            Fault::WrongRoot { order, default } => {
                wrong_root(order, demanded.unwrap_or(default.root_order()))
            }
        })?;
        match self.block_len.zip(demanded) {
            Some((degree, expected)) if degree != domain.degree => {
                if root.is_some() || degree < domain.degree {
                    return Err(wrong_root(domain.root_order(), expected));
                }
                Ok(Domain { root: standard_root(expected, prime), degree, ..domain })
            }
            _ => Ok(domain),
        }
    }
}
