//! Writes down a row pass, with the range of each value.

use super::{Binary, Instruction, Range, RowPass, RowStep, Rows, Value};
use modpoly_core::Simd;

/// A row pass so far.
pub struct Recorder {
    /// Whether it is for vectors, which estimate on doubles and multiply only halves of words.
    pub is_vector: bool,
    instructions: Vec<Instruction>,
    ranges: Vec<Range>,
}

impl Recorder {
    /// An empty pass for this instruction set.
    pub fn new(simd: Simd) -> Self {
        Self { is_vector: simd != Simd::Scalar, instructions: Vec::new(), ranges: Vec::new() }
    }

    /// Appends an instruction and names its result.
    ///
    /// # Panics
    /// If it could overflow.
    pub fn push(&mut self, instruction: Instruction) -> Value {
        self.ranges.push(Range::of(instruction, &self.ranges, self.is_vector));
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// What is known of a value. After a loop, that holds for any number of its terms.
    pub fn range(&self, value: Value) -> Range {
        self.ranges[value]
    }

    /// Appends an operation on two words.
    pub fn binary(&mut self, operation: Binary, a: Value, b: Value) -> Value {
        self.push(Instruction::Binary(operation, a, b))
    }

    /// The bits of `x` that the mask has.
    pub fn masked(&mut self, x: Value, mask: u64) -> Value {
        let mask = self.push(Instruction::Number(mask));
        self.binary(Binary::And, x, mask)
    }

    /// The lowest bits of `x`, and the others.
    pub fn split(&mut self, x: Value, bits: u32) -> [Value; 2] {
        [self.masked(x, (1 << bits) - 1), self.push(Instruction::ShiftRight(x, bits))]
    }

    /// A loop of at most `max_terms`, which takes its variables from `first` through `term`, and gives them.
    pub fn repeat<const N: usize>(
        &mut self,
        (rows, max_terms): (Rows, usize),
        first: [Value; N],
        term: impl FnOnce(&mut Self, [Value; N]) -> [Value; N],
    ) -> [Value; N] {
        let variables = first.map(|value| self.push(Instruction::Variable(value)));
        let start = self.push(Instruction::Loop(rows, max_terms));
        for (variable, next) in variables.into_iter().zip(term(self, variables)) {
            self.push(Instruction::Assign(variable, next));
        }
        // Ranges only grow from term to term, so those after the last hold for all.
        for _ in 0..max_terms {
            for (value, &instruction) in self.instructions.iter().enumerate().skip(start) {
                self.ranges[value] = Range::of(instruction, &self.ranges, self.is_vector);
                if let Instruction::Assign(variable, next) = instruction {
                    self.ranges[variable] = self.ranges[next];
                }
            }
        }
        self.push(Instruction::End);
        variables
    }

    /// The finished pass.
    pub fn finish(self, step: RowStep) -> RowPass {
        RowPass { step, instructions: self.instructions }
    }
}
