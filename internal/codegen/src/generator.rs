//! The state of one program while it is generated. Each part is made when it is first asked for.

use crate::codelet::contracts::{Contracts, Sample};
use crate::codelet::{
    Builder, Codelet, Counts, Op, cut, order::interleave, ranges::place_reductions,
};
use crate::context::Context;
use crate::expr::{Table, Tables, Values};
use crate::loops::lower::lower;
use crate::loops::{Body, Shape, Tally};
use crate::pass::{Argument, Pass, Sweep};
use crate::rule::RuleSet;
use crate::spl::{Algebra, Evaluator, Node};
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A pass with its reductions in place.
pub struct Compiled {
    /// The pass.
    pub pass: Rc<Pass>,
    /// Its body: one codelet, or the parts of a long one.
    pub parts: Vec<Codelet>,
    /// The vectors of working memory in which values wait between the parts.
    pub waiting_rows: usize,
    /// The arguments that it uses.
    pub arguments: BTreeSet<Argument>,
    /// The operations of one iteration.
    pub counts: Counts,
    /// Its instructions. A load or a store counts half, as it has a unit of its own.
    pub cost: usize,
}

/// Makes the functions and the passes for one job and plan.
pub struct Generator {
    /// What the rules know.
    pub context: Context,
    rules: RuleSet,
    tables: RefCell<Rc<Tables>>,
    functions: RefCell<BTreeMap<Shape, Rc<Body>>>,
    passes: RefCell<BTreeMap<String, Rc<Compiled>>>,
    tallies: RefCell<BTreeMap<(Vec<u8>, Shape), Tally>>,
    contracts: OnceCell<Contracts>,
}

/// The entry for a key, which `make` gives the first time. `make` may use the map itself.
fn remembered<K: Ord + Clone, V: Clone>(
    map: &RefCell<BTreeMap<K, V>>,
    key: &K,
    make: impl FnOnce() -> V,
) -> V {
    let known = map.borrow().get(key).cloned();
    known.unwrap_or_else(|| {
        let value = make();
        map.borrow_mut().insert(key.clone(), value.clone());
        value
    })
}

impl Generator {
    /// With all tables filled.
    pub fn new(context: Context, rules: RuleSet) -> Self {
        Self::uncalibrated(context, rules).calibrated()
    }

    /// A generator for another job in the same arithmetic. It takes over the intervals between
    /// passes, so that a pass of the same name is the same code in both.
    pub fn sibling(&self, context: Context) -> Self {
        assert_eq!(context.arithmetic(), self.context.arithmetic());
        let (contracts, passes) = (self.contracts().into(), self.passes.clone());
        Self { contracts, passes, ..Self::uncalibrated(context, self.rules) }.calibrated()
    }

    fn calibrated(self) -> Self {
        for (table, value) in self.context.sizes_as_tables() {
            self.set(table, 0, value);
        }
        self.rules.calibrations().iter().for_each(|calibration| (calibration.fill)(&self));
        self
    }

    /// With empty tables, so that it can make functions but not run them.
    pub fn uncalibrated(context: Context, rules: RuleSet) -> Self {
        let (tables, functions, passes, tallies, contracts) = Default::default();
        Self { context, rules, tables, functions, passes, tallies, contracts }
    }

    /// The tables as they are now.
    pub fn tables(&self) -> Rc<Tables> {
        self.tables.borrow().clone()
    }

    /// Sets one entry of a table.
    pub fn set(&self, table: Table, index: usize, value: usize) {
        let mut tables = self.tables.borrow_mut();
        let entries = Rc::make_mut(&mut tables).entry(table).or_default();
        entries.resize(entries.len().max(index + 1), 0);
        entries[index] = value;
    }

    /// The function of this shape, with all its branches.
    pub fn function(&self, shape: &Shape) -> Rc<Body> {
        remembered(&self.functions, shape, || {
            lower(
                &self.context,
                shape,
                &self.rules.break_down(&self.context, shape.problem, shape.tags),
            )
            .into()
        })
    }

    /// What a function takes for these values.
    pub(crate) fn tally(
        &self,
        shape: &Shape,
        values: &Values,
        count: impl FnOnce() -> Tally,
    ) -> Tally {
        remembered(&self.tallies, &(values.key(), shape.clone()), count)
    }

    /// The body of a pass's loops, before range analysis.
    pub fn codelet(&self, pass: &Pass) -> Codelet {
        let mut builder = Builder::default();
        let mut read =
            |ops: &Vec<Option<Op>>| ops.iter().map(|op| builder.input(op.clone()?)).collect();
        let inputs = pass.gather.iter().map(&mut read).collect();
        let outputs =
            Evaluator { generator: self, algebra: &mut builder, node: Node::VARIABLE, sign: 1 }
                .single(&pass.body, inputs);
        for (mut output, &place) in outputs.into_iter().zip(&pass.scatter) {
            if let Some(addend) = pass.addend(place) {
                let old = builder.input(Op::Load(addend));
                output = builder.add(&old, &output);
            }
            builder.store(&output, place);
        }
        builder.finish()
    }

    /// The code of a pass.
    pub fn compiled(&self, pass: &Rc<Pass>) -> Rc<Compiled> {
        remembered(&self.passes, &pass.name(), || {
            let (arithmetic, codelet) = (self.context.arithmetic(), self.codelet(pass));
            let reduced =
                |codelet: &Codelet| place_reductions(codelet, arithmetic, self.contracts());
            let (parts, waiting_rows) = match pass.sweep {
                Sweep::Once => cut::cut(&reduced(&cut::shorten_lifetimes(&codelet))),
                _ => (vec![interleave(&reduced(&codelet), arithmetic)], 0),
            };
            let (mut counts, mut cost) = (Counts::default(), 0);
            for part in &parts {
                let moves = part.ops.iter().filter(|op| matches!(op, Op::Load(_) | Op::Store(..)));
                counts.add(part.counts(self.context.geometry.lanes), 1);
                cost += part.cost(arithmetic) as usize + moves.count() / 2;
            }
            let arguments = parts.iter().flat_map(|part| pass.sweep.arguments(part)).collect();
            Compiled { pass: pass.clone(), arguments, parts, waiting_rows, counts, cost }.into()
        })
    }

    /// The intervals between the passes.
    pub fn contracts(&self) -> Contracts {
        *self.contracts.get_or_init(|| {
            let sample = |(pass, runs): (Pass, f64)| Sample {
                codelet: self.codelet(&pass),
                weight: runs / pass.scatter.len() as f64,
            };
            let samples: Vec<_> =
                (self.rules.typical_passes)(&self.context).into_iter().map(sample).collect();
            Contracts::choose(self.context.arithmetic(), &samples)
        })
    }
}
