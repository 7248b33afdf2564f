//! The vector rule: the last layers of a transform, on a block of registers.
//!
//! Write a coefficient's place in the block in binary. A layer pairs places that differ in one
//! bit, so that bit must choose the register, not the lane. Once a layer is done with a bit, an
//! exchange trades it for the highest bit still in the lanes. In the end each lane holds other
//! leaves, and `2 d` registers hold the `d` coefficients of a pair of them, so the leaf products
//! need no shuffle. Lanes always hold consecutive nodes, so twiddles come from one plain load.

use super::{Rules, butterfly};
use crate::formula::{Factor, Formula, Node};

impl Rules<'_> {
    /// The registers in a block.
    pub fn registers(&self) -> usize {
        self.schedule.block / self.schedule.lanes
    }

    /// The registers that hold a pair of leaves in each lane.
    pub fn leaf_pair_registers(&self) -> usize {
        2 * self.schedule.leaf_degree
    }

    /// From spans to leaves. `node` numbers the block as if it were one node.
    pub fn block_forward(&self, node: Node) -> Formula {
        let (registers, window) = (self.registers(), self.leaf_pair_registers());
        let lane_bits = self.schedule.lanes.ilog2() as usize;
        // The lowest bits of a place, which have yet to leave the lanes.
        let mut bits_in_lanes = lane_bits;
        let mut steps = vec![Formula::Identity(registers)];
        for bit in (self.schedule.leaf_degree.ilog2()..self.schedule.block.ilog2()).rev() {
            let half = 1usize << bit;
            let distance = half >> bits_in_lanes;
            let groups = registers / (2 * distance);
            if half < self.schedule.span {
                let nodes_in_lanes = 1 << (lane_bits - bits_in_lanes);
                let spread = (nodes_in_lanes > 1).then_some(bits_in_lanes);
                let twiddle = |register: usize| {
                    let group = register / (2 * distance);
                    let index = node.child(groups * nodes_in_lanes, group * nodes_in_lanes);
                    if register & distance == 0 { Factor::ONE } else { Factor::root(index, spread) }
                };
                steps.push(Formula::Diagonal((0..registers).map(twiddle).collect()));
                steps.push(Formula::tensor(groups, butterfly(), distance));
            }
            if bits_in_lanes > 0 && 2 * distance == window {
                bits_in_lanes -= 1;
                steps.push(Formula::tensor(groups, Formula::Exchange(bits_in_lanes), distance));
                steps.push(Formula::tensor(
                    groups,
                    Formula::Stride { size: window, stride: distance },
                    1,
                ));
            }
        }
        steps.reverse();
        Formula::Compose(steps)
    }

    /// Puts the leaves of a block, each of degree 1, back in the order of their nodes.
    pub fn block_unshuffle(&self) -> Formula {
        let exchange = |bit| Formula::tensor(self.registers() / 2, Formula::Exchange(bit), 1);
        let mut steps: Vec<_> =
            (0..self.schedule.lanes.ilog2() as usize).rev().map(exchange).collect();
        steps.push(Formula::Identity(self.registers()));
        Formula::Compose(steps)
    }

    /// The product modulo `x^d - sign w`, for the roots of `node`'s lanes.
    pub fn leaf_product(&self, node: Node, sign: i8) -> Formula {
        let lanes = self.schedule.lanes;
        let root = Factor::root(node.child(lanes, 0), (lanes > 1).then_some(0));
        self.leaf.formula(root.times(sign))
    }

    /// The products modulo `x^d - w` and `x^d + w`.
    pub fn leaf_pair_product(&self, node: Node) -> Formula {
        Formula::DirectSum([1, -1].map(|sign| self.leaf_product(node, sign)).into())
    }

    /// `P(block) -> mirror(F) ∘ (P(pair) ⊕ ... ⊕ P(pair)) ∘ (F × F)`.
    pub(super) fn block_product(&self, node: Node) -> Formula {
        let forward = self.block_forward(node);
        let pairs = self.registers() / self.leaf_pair_registers();
        let products = (0..pairs).map(|pair| self.leaf_pair_product(node.child(pairs, pair)));
        Formula::Compose(vec![
            forward.mirror(),
            Formula::DirectSum(products.collect()),
            Formula::Cross(Box::new([forward.clone(), forward])),
        ])
    }
}
