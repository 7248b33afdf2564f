//! A pass: two loops around straight-line code, with the index maps of its loads and stores.
//!
//! Loop merging ends here. Zero padding and the reduction of an operand become the loads of the
//! first pass, and scaling and truncation the stores of the last, so none takes a sweep of its own.

use crate::arithmetic::Arithmetic;
use crate::codelet::{Access, Buffer, Codelet, Holding, Op, Place};
use crate::spl::{MatrixEntry, Spl, Twiddle};
use modpoly_core::Constant;
use std::collections::BTreeSet;

/// The loops around a codelet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sweep {
    /// Over nodes of this many rows, and over their columns.
    Columns(usize),
    /// Over nodes of this many adjacent vectors.
    Blocks(usize),
    /// Over nodes of two leaves, each of this many adjacent vectors. The second negates the roots.
    Leaves(usize),
    /// None. Rows are adjacent vectors.
    Once,
}

/// What the caller of a pass may have to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    /// The address of a buffer.
    Start(Buffer),
    /// The length of a buffer whose end the pass heeds.
    Len(Buffer),
    /// The first node.
    Node,
    /// The number of nodes.
    Count,
    /// The words from one row to the next.
    Stride,
    /// How many words of each row are worked on.
    Columns,
    /// See [`Twiddle::Argument`].
    Factor(usize),
    /// See [`Op::Addend`].
    Addend,
}

impl Sweep {
    /// What these loops around a codelet must be given; nothing if the codelet is empty.
    pub fn arguments(self, codelet: &Codelet) -> BTreeSet<Argument> {
        let mut used = BTreeSet::new();
        for op in &codelet.ops {
            match *op {
                Op::Load(place) | Op::Store(_, place) => {
                    used.insert(Argument::Start(place.buffer));
                    used.extend(
                        place.access.is_bounded().then_some(Argument::Len(place.buffer.bound())),
                    );
                }
                Op::Scale(_, twiddle, _) | Op::ScaleWord(_, twiddle, _) => {
                    used.extend(match twiddle {
                        Twiddle::Root { index, .. } if index.scale != 0 => Some(Argument::Node),
                        Twiddle::Argument(index) => Some(Argument::Factor(index)),
                        _ => None,
                    })
                }
                Op::Addend => used.extend([Argument::Addend]),
                _ => {}
            }
        }
        match self {
            _ if used.is_empty() => {}
            Self::Columns(_) => used.extend([Argument::Count, Argument::Stride, Argument::Columns]),
            Self::Blocks(_) | Self::Leaves(_) => used.extend([Argument::Count]),
            Self::Once => {}
        }
        used
    }
}

/// An operator of fixed size, with its loops and index maps.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    /// The start of its name: what it does.
    pub verb: &'static str,
    /// The rest of its name. Passes with equal names must be equal.
    pub object: String,
    /// The loops.
    pub sweep: Sweep,
    /// What one iteration computes.
    pub body: Spl,
    /// For each input of the body, where each element comes from; zero where absent.
    pub gather: Vec<Vec<Option<Op>>>,
    /// Where the first outputs go. The others are not needed.
    pub scatter: Vec<Place>,
    /// Whether the outputs are added to what is there.
    pub accumulates: bool,
    /// What it offers to the index maps beside it.
    pub merging: Merging,
}

/// How a pass can gain from an index map that is merged into it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Merging {
    /// Whether a variant for an operand that fills at most half the rows is worth its code.
    pub skips_padding: bool,
    /// Whether its last output is a working value, even where the others are the result.
    pub keeps_last_row: bool,
    /// The body times the caller's factor, where that is cheaper than scaling each output.
    pub scaled_body: Option<Spl>,
}

/// The first rows of a buffer.
pub fn rows(buffer: Buffer, holding: Holding, access: Access, count: usize) -> Vec<Place> {
    (0..count).map(|row| Place { buffer, holding, access, row }).collect()
}

impl Pass {
    /// A pass whose inputs are the given rows, and then zeros.
    #[track_caller]
    pub fn new(
        (verb, object): (&'static str, &str),
        sweep: Sweep,
        body: Spl,
        inputs: &[Vec<Place>],
        scatter: Vec<Place>,
    ) -> Self {
        body.assert_fits(inputs.iter().map(Vec::len), scatter.len());
        let padded = |(rows, len): (&Vec<Place>, usize)| {
            (0..len).map(|row| rows.get(row).copied().map(Op::Load)).collect()
        };
        let (from, merging) = (body.dimensions().from, Merging::default());
        let gather = inputs.iter().zip([from.0, from.1]).map(padded).collect();
        let object = object.into();
        Self { verb, object, sweep, body, gather, scatter, accumulates: false, merging }
    }

    /// The name of its function.
    pub fn name(&self) -> String {
        format!("{}_{}", self.verb, self.object)
    }

    /// What is there before it adds to a row. The caller's result may hold any words.
    pub fn addend(&self, place: Place) -> Option<Place> {
        let holding = if place.buffer == Buffer::Out { Holding::Word } else { place.holding };
        self.accumulates.then_some(Place { holding, ..place })
    }

    /// Whether it reads the working vector that it writes.
    pub fn is_in_place(&self) -> bool {
        matches!(self.gather[0][0], Some(Op::Load(Place { buffer: Buffer::Data, .. })))
    }

    /// The rows that it reads.
    pub fn loads(&self) -> impl Iterator<Item = Place> {
        self.gather
            .iter()
            .flatten()
            .filter_map(|op| if let Some(Op::Load(place)) = op { Some(*place) } else { None })
    }

    /// The pass with a base change merged into it, between its lanes and the words of so many bits in a buffer.
    ///
    /// A value that fits both is only widened or narrowed. Any other word is twice as wide as a lane, and is
    /// `low + 2^lane high`.
    pub fn on_words(mut self, buffer: Buffer, bits: u32, arithmetic: Arithmetic) -> Self {
        if self.loads().chain(self.scatter.iter().copied()).all(|place| place.buffer != buffer) {
            return self;
        }
        let is_reduced = arithmetic.prime.bounds().0.unbounded_shr(bits) > 0;
        let resized = |place: &mut Place| {
            assert_eq!(
                place.access,
                Access::Bounded,
                "only a caller's vector has words of another width"
            );
            place.access = Access::Resized(bits);
            if place.holding == Holding::Word && bits < arithmetic.word_bits {
                place.holding = if is_reduced { Holding::Reduced } else { Holding::Digit };
            }
        };
        self.scatter.iter_mut().filter(|place| place.buffer == buffer).for_each(resized);
        let is_split = |op: &Option<Op>| matches!(op, Some(Op::Load(x)) if x.buffer == buffer && x.holding == Holding::Word && bits > arithmetic.word_bits);
        let mut maps = Vec::new();
        for loads in &mut self.gather {
            maps.push(Spl::Identity(loads.len()));
            if loads.iter().any(is_split) {
                let join = Spl::Matrix(vec![vec![
                    MatrixEntry::ONE,
                    MatrixEntry::of(Twiddle::Constant(Constant::Montgomery)),
                ]]);
                *maps.last_mut().expect("it was just pushed") = Spl::tensor(loads.len(), join, 1);
                let halves = |op: &Option<Op>| match op {
                    Some(Op::Load(place)) if is_split(op) => [0, 1]
                        .map(|half| Some(Op::Load(Place { access: Access::Half(half), ..*place }))),
                    _ => [op.clone(), None],
                };
                *loads = loads.iter().flat_map(halves).collect();
            }
            for op in loads.iter_mut().flatten() {
                match op {
                    Op::Load(place)
                        if place.buffer == buffer && !matches!(place.access, Access::Half(_)) =>
                    {
                        resized(place)
                    }
                    _ => {}
                }
            }
        }
        if maps.iter().any(|map| !matches!(map, Spl::Identity(_))) {
            let map = <[Spl; 2]>::try_from(maps)
                .map_or_else(|mut one| one.remove(0), |two| Spl::Cross(two.into()));
            self.body = Spl::Compose(vec![self.body, map]);
        }
        let side = format!("{buffer:?}").to_lowercase().replace(['(', ')'], "");
        Self { object: format!("{}_{side}_u{bits}", self.object), ..self }
    }

    /// `self ∘ Pad`: it reads an operand, which has any words and may end anywhere. If `is_half_empty`
    /// the operand ends before the upper half of the rows.
    pub fn after_padding(&self, is_half_empty: bool) -> Self {
        let count = self.gather[0].len();
        let filled = if is_half_empty { count / 2 } else { count };
        let mut loads: Vec<_> = rows(Buffer::Left, Holding::Word, Access::Bounded, filled)
            .into_iter()
            .map(|place| Some(Op::Load(place)))
            .collect();
        loads.resize(count, None);
        let object = format!("{}{}", self.object, if is_half_empty { "_half_empty" } else { "" });
        Self { verb: "load", object, gather: vec![loads], ..self.clone() }
    }

    /// `Cut ∘ Scale ∘ self`: it writes the result, times the caller's first factor.
    pub fn before_storing(&self) -> Self {
        let count = self.scatter.len() - usize::from(self.merging.keeps_last_row);
        let mut scatter = rows(Buffer::Out, Holding::Reduced, Access::Bounded, count);
        scatter.extend(&self.scatter[count..]);
        let factor = |row| {
            if row < count { MatrixEntry::of(Twiddle::Argument(0)) } else { MatrixEntry::ONE }
        };
        let scale = Spl::Diagonal((0..self.body.dimensions().to.0).map(factor).collect());
        let body = self.merging.scaled_body.clone();
        let body = body.unwrap_or_else(|| Spl::Compose(vec![scale, self.body.clone()]));
        Self { verb: "store", body, scatter, ..self.clone() }
    }
}
