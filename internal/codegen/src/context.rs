//! What a rule knows: the job and the plan.
//!
//! A fact is a number in a kernel from a macro, and may be a symbol in the general-size library.

use crate::arithmetic::Arithmetic;
use crate::expr::{Expr, Index, Operator, Symbol, Table, max, min, select};
use crate::formula::{Memory, Tags};
use crate::job::Job;
use crate::plan::{self, RuleTree};
use modpoly_core::{Geometry, Kind, Layout};

/// The job and the plan.
pub struct Context {
    /// What the program does.
    pub job: Job,
    /// Its rule tree.
    pub plan: RuleTree,
    /// The sizes that the plan fixes.
    pub geometry: Geometry,
    /// By the logarithm of a node's size, the radix that splits it; 1 from the block down.
    pub radices: Vec<usize>,
}

impl Context {
    pub(crate) fn new(job: &Job, plan: &RuleTree, radices: Vec<usize>) -> Self {
        Self { job: *job, plan: plan.clone(), geometry: plan.geometry(job), radices }
    }

    /// The reduction, with the prime.
    pub fn arithmetic(&self) -> Arithmetic {
        self.job.arithmetic(self.plan.reduction)
    }

    /// The least length that is worth several threads.
    pub fn parallel_from(&self) -> usize {
        self.plan.settings[plan::PARALLEL]
    }

    /// The tags of the top problem.
    pub fn tags(&self) -> Tags {
        let threads = self.job.has_threads && self.job.size() + 1 >= self.parallel_from();
        Tags { threads, ..Tags::VECTOR }
    }

    /// Whether anything is done other than by schoolbook.
    pub fn has_transforms(&self) -> bool {
        self.plan.tree.is_some()
    }

    /// Whether this call can: in the library, its prime may lack the roots.
    pub(crate) fn has_roots(&self) -> Expr {
        select(
            self.job.role.is_general() && !self.job.is_for_rings,
            Symbol::HasRoots,
            self.has_transforms(),
        )
        .is(1)
    }

    /// The size of a prepared operand's transform, as a number if the job has only one.
    pub(crate) fn prepared_size(&self) -> Expr {
        select(self.job.role.has_smaller_sizes(), Symbol::PreparedSize, self.job.size())
    }

    /// Whether it multiplies by transforms.
    pub(crate) fn convolves(&self) -> bool {
        self.job.role.is_product() && self.has_transforms()
    }

    /// The sizes that a whole transform can have, the least first.
    pub fn sizes(&self) -> Vec<usize> {
        let (least, size) = (self.geometry.least_size().max(1), self.job.size());
        if !self.job.role.has_smaller_sizes() {
            return vec![size];
        }
        (least.ilog2()..=size.ilog2()).map(|log| 1 << log).collect()
    }

    /// The sizes that a node can have where the rules cannot tell: those, or any in a matrix.
    pub fn unknown_sizes(&self) -> Vec<usize> {
        match self.job.role.has_dft() && self.job.size().is_power_of_two() {
            true => (0..=self.job.size().ilog2()).map(|log| 1 << log).collect(),
            false => self.sizes(),
        }
    }

    /// A number that the plan fixes. The programs of the library share their functions, and so
    /// have it as the one entry of a table.
    pub(crate) fn fixed(&self, table: Table, value: usize) -> Expr {
        select(self.job.role.is_general(), table.at(0), value)
    }

    /// The tables behind the next functions.
    pub(crate) fn sizes_as_tables(&self) -> [(Table, usize); 6] {
        let Geometry { lanes, block, least_node, leaf_degree, .. } = self.geometry;
        let has_eight = self.radices.contains(&8) || !self.job.is_small();
        [
            (Table("LANES"), lanes),
            (Table("BLOCK"), block),
            (Table("LEAST_NODE"), least_node),
            (Table("LEAF_PAIR"), 2 * leaf_degree * lanes),
            (Table("MAX_ODD_RADIX"), self.job.max_odd_radix),
            (Table("MAX_COLUMN_RADIX"), self.job.max_radix.min(if has_eight { 8 } else { 4 })),
        ]
    }

    fn size_as_table(&self, index: usize) -> Expr {
        let (table, value) = self.sizes_as_tables()[index];
        self.fixed(table, value)
    }

    /// [`Geometry::lanes`].
    pub(crate) fn lanes(&self) -> Expr {
        self.size_as_table(0)
    }

    /// [`Geometry::block`]. A column is split all the way down, and so has 1.
    pub(crate) fn block(&self, tags: Tags) -> Expr {
        select(tags.vector, self.size_as_table(1), 1)
    }

    /// [`Geometry::least_node`], likewise.
    pub(crate) fn least_node(&self, tags: Tags) -> Expr {
        select(tags.vector, self.size_as_table(2), 1)
    }

    /// The words that hold a pair of leaves in each lane.
    pub(crate) fn leaf_pair(&self) -> Expr {
        self.size_as_table(3)
    }

    /// [`Job::max_odd_radix`].
    pub(crate) fn max_odd_radix(&self) -> Expr {
        self.size_as_table(4)
    }

    /// The greatest radix in a matrix: 8, unless a small kernel would need passes just for that.
    pub(crate) fn max_column_radix(&self) -> Expr {
        self.size_as_table(5)
    }

    /// [`Geometry::bottom`], which in the library is the block.
    pub(crate) fn bottom(&self) -> Expr {
        select(self.job.role.is_general(), self.block(self.tags()), self.geometry.bottom)
    }

    /// The words in a row: one, except in a matrix.
    pub(crate) fn width(&self, tags: Tags) -> Expr {
        select(tags.columns, Symbol::Width, 1)
    }

    /// [`Job::degree`].
    pub(crate) fn degree(&self) -> Expr {
        select(self.job.role.is_general(), Symbol::Degree, self.job.degree)
    }

    /// The [`modpoly_core::Algorithm`] of a transform.
    pub(crate) fn algorithm(&self) -> Expr {
        let is_open = self.job.role.is_general() && !self.job.is_for_rings;
        select(is_open, Symbol::Algorithm, self.job.algorithm())
    }

    /// Where a transform keeps a working vector of this name. A small kernel needs no heap.
    pub(crate) fn memory(&self, name: Symbol) -> Memory {
        if self.job.is_small() { Memory::Stack(name) } else { Memory::Scratch }
    }

    /// Whether `L` is a power of two.
    pub(crate) fn is_binary(&self) -> Expr {
        self.max_len().is(self.max_len().power_of_two()) | self.job.is_for_rings
    }

    /// Whether the tree starts with levels of odd radix.
    pub(crate) fn has_odd_levels(&self) -> Expr {
        let is_planned = self.job.role.is_general() || self.geometry.odd_levels().count() > 0;
        self.wraps() & !self.is_binary() & is_planned
    }

    fn kind(&self) -> Expr {
        select(self.job.role.is_general(), Symbol::Kind, self.job.role.kind())
    }

    /// Whether the product wraps around at `L`.
    pub(crate) fn wraps(&self) -> Expr {
        self.kind().at_least(Kind::Cyclic) | self.job.is_for_rings
    }

    /// Whether the product is linear, so that nothing wraps around.
    pub(crate) fn is_linear(&self) -> Expr {
        self.kind().below(Kind::Cyclic) & !self.job.is_for_rings
    }

    /// Whether it is modulo `x^L + 1`.
    pub(crate) fn is_negacyclic(&self) -> Expr {
        self.kind().is(Kind::Negacyclic)
    }

    /// `L`.
    pub(crate) fn max_len(&self) -> Expr {
        select(self.job.role.is_general(), Symbol::MaxLen, self.job.len)
    }

    /// The length of the shorter operand.
    pub(crate) fn short(&self) -> Expr {
        min(Symbol::LeftLen, Symbol::RightLen).named("short")
    }

    /// The length of the longer operand.
    pub(crate) fn long(&self) -> Expr {
        max(Symbol::LeftLen, Symbol::RightLen).named("long")
    }

    /// The length of their linear product.
    pub(crate) fn len(&self) -> Expr {
        (Symbol::LeftLen + Symbol::RightLen - 1).named("len")
    }

    /// The size of the transform for a result of this length.
    pub(crate) fn size_for(&self, len: impl Index) -> Expr {
        let Geometry { bottom, least_node, .. } = self.geometry;
        let linear = max(
            len.power_of_two(),
            select(bottom < least_node, bottom, self.least_node(self.tags())),
        );
        select(self.wraps(), self.max_len(), linear).named("size")
    }

    /// [`Symbol::Size`] for a whole transform, as a number if the job has only one.
    pub(crate) fn size(&self) -> Expr {
        select(self.job.role.has_smaller_sizes(), Symbol::Size, self.job.size())
    }

    /// The length of the working vector for a transform of this size.
    pub(crate) fn padded(&self, size: &Expr) -> Expr {
        match size.number() {
            Some(size) => self.geometry.padded(size).expr(),
            None if self.geometry.least_size() == self.geometry.least_node => size.clone(),
            None => max(size, self.geometry.least_node),
        }
    }

    /// The words that lie before a transform's own on each level of the tree, as [`Layout`] numbers
    /// the nodes.
    pub(crate) fn first_word(&self, size: &Expr) -> Expr {
        let is_negacyclic = self.job.role.kind() == Kind::Negacyclic;
        let layout = Layout::new(&self.geometry, self.job.size(), is_negacyclic);
        if !self.job.role.is_general() {
            return (layout.first_node * layout.subtree_size).expr();
        }
        let subtree = Expr::apply(Operator::LowestBit, std::slice::from_ref(size));
        let heap = (size / &subtree).power_of_two() * subtree;
        select(self.is_negacyclic() | self.has_odd_levels(), heap, 0)
    }
}
