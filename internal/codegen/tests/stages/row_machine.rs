//! Runs the rules for wide coefficients, one column at a time.
//!
//! It knows nothing of range analysis. It traps on a sum that overflows, a word past the bound that its load states,
//! a loop past its count, an estimate or a fold outside its domain, a stray address and an unwritten word.

use modpoly_codegen::expr::{REGION, Symbol};
use modpoly_codegen::formula::{Primitive, Problem, Tags};
use modpoly_codegen::generator::Generator;
use modpoly_codegen::loops::read::{Arguments, Reader, region, run, starting_values};
use modpoly_codegen::loops::{Input, Shape};
use modpoly_codegen::pass::Pass;
use modpoly_codegen::residues;
use modpoly_codegen::row_pass::{
    Binary, FIXED_POINT_BITS, Instruction, Row, RowPass, RowStep, Rows,
};
use modpoly_core::Simd;
use modpoly_core::records::{HEADER_LEN, Header};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The result of a problem, of so many words, for these vectors and numbers. The result starts as its vector, if it has one.
pub fn solve(
    (problem, simd): (Problem, Simd),
    vectors: &[(Symbol, &[u64])],
    numbers: &[(Symbol, usize)],
    len: usize,
) -> Vec<u64> {
    let known = |(symbol, words): &(Symbol, &[u64])| {
        (region(*symbol), words.iter().copied().map(Some).collect())
    };
    let memory = [(region(Symbol::Out), vec![None; len])]
        .into_iter()
        .chain(vectors.iter().map(known))
        .collect();
    let passes = residues::row_passes(simd).into();
    let mut machine = Machine {
        generator: residues::generator(),
        passes,
        has_doubles: simd != Simd::Scalar,
        memory,
    };
    let len_of = |symbol| {
        vectors.iter().find(|vector| vector.0 == symbol).map_or(0, |vector| vector.1.len())
    };
    let lens = [
        (Symbol::LeftLen, len_of(Symbol::Left)),
        (Symbol::RightLen, len_of(Symbol::Right)),
        (Symbol::OutLen, len),
    ];
    let values = starting_values(&[&lens, numbers].concat());
    run(&mut machine, &Shape::new(problem, Tags::VECTOR, &[Input::Operand; 2]), &values);
    (0..len).map(|index| machine.read(region(Symbol::Out) + index)).collect()
}

struct Machine {
    generator: Generator,
    passes: Rc<[RowPass]>,
    has_doubles: bool,
    /// The words of each region, by its first address.
    memory: BTreeMap<usize, Vec<Option<u64>>>,
}

fn binary(operation: Binary, a: u64, b: u64) -> u64 {
    let halves = |on: fn(u32, u32) -> u32| {
        u64::from(on(a as u32, b as u32)) | u64::from(on((a >> 32) as u32, (b >> 32) as u32)) << 32
    };
    let folded = |x: i128| {
        assert!((-i128::from(b)..b.into()).contains(&x), "{x} is folded by {b}");
        x.rem_euclid(b.into()) as u64
    };
    match operation {
        Binary::Add => a.checked_add(b).expect("a sum overflows"),
        Binary::WrappingAdd => a.wrapping_add(b),
        Binary::WrappingSub => a.wrapping_sub(b),
        Binary::WrappingMul => a.wrapping_mul(b),
        Binary::MulLowerHalves => u64::from(a as u32) * u64::from(b as u32),
        Binary::AddHalves => halves(u32::wrapping_add),
        Binary::MulHalves => halves(u32::wrapping_mul),
        Binary::And => a & b,
        Binary::Xor => a ^ b,
        Binary::FoldUp => folded((a as i64).into()),
        Binary::FoldDown => folded(i128::from(a) - i128::from(b)),
    }
}

impl Machine {
    fn read(&self, at: usize) -> u64 {
        self.memory[&(at - at % REGION)][at % REGION].expect("an unwritten word is read")
    }

    fn write(&mut self, at: usize, word: u64) {
        let start = at - at % REGION;
        assert!([Symbol::Out, Symbol::Tile].map(region).contains(&start), "an input is written");
        self.memory.get_mut(&start).unwrap()[at % REGION] = Some(word);
    }

    /// A number of at most two limbs, which are so far apart.
    fn number(&self, at: usize, limbs: usize, stride: usize) -> u128 {
        assert!(limbs <= 2, "this machine's numbers have 128 bits");
        (0..limbs).map(|limb| u128::from(self.read(at + limb * stride)) << (64 * limb)).sum()
    }

    fn signed(&self, at: usize, limbs: usize, stride: usize) -> i128 {
        let unused = 128 - 64 * limbs as u32;
        (self.number(at, limbs, stride).unbounded_shl(unused) as i128).unbounded_shr(unused)
    }

    fn write_number(&mut self, at: usize, limbs: usize, stride: usize, number: i128) {
        (0..limbs).for_each(|limb| {
            self.write(at + limb * stride, number.unbounded_shr(64 * limb as u32) as u64)
        });
    }

    /// An instruction on estimates.
    fn estimate(&self, instruction: Instruction, values: &[u64]) -> u64 {
        let (double, fixed) =
            (|x: usize| f64::from_bits(values[x]), |x: usize| u128::from(values[x]));
        let in_fixed_point = |x: u128| u64::try_from(x).expect("an estimate overflows");
        match instruction {
            Instruction::Estimate(x) if self.has_doubles => {
                assert!(values[x] < 1 << 52, "a word does not fit a mantissa");
                (values[x] as f64).to_bits()
            }
            Instruction::FractionAsEstimate(x) if self.has_doubles => values[x],
            Instruction::MulAdd(a, b, c) if self.has_doubles => {
                double(a).mul_add(double(b), double(c)).to_bits()
            }
            Instruction::Nearest(x, log) if self.has_doubles => {
                let units = (double(x) / f64::from(1 << log)).round_ties_even() as u64;
                assert!(units < 1 << 52, "a quotient does not fit a mantissa");
                units << log
            }
            Instruction::Estimate(x) => in_fixed_point(fixed(x) << FIXED_POINT_BITS),
            Instruction::FractionAsEstimate(x) => values[x] >> (64 - FIXED_POINT_BITS),
            Instruction::MulAdd(a, b, c) => {
                in_fixed_point(((fixed(a) * fixed(b)) >> 64) + fixed(c))
            }
            Instruction::Nearest(x, 0) => {
                in_fixed_point(fixed(x) + (1 << (FIXED_POINT_BITS - 1))) >> FIXED_POINT_BITS
            }
            _ => panic!("{instruction:?} is no step on estimates"),
        }
    }

    fn column(&mut self, pass: &RowPass, arguments: &[usize], column: usize) {
        let &[left, left_len, out, _, record, stride, digits, width] = arguments else {
            panic!("{arguments:?}")
        };
        let (mut values, mut factor, mut next) =
            (vec![0; pass.instructions.len()], record + HEADER_LEN, 0);
        // The first instruction of the present loop, and the rows of its remaining terms, the last first.
        let (mut start, mut terms) = (0, Vec::<[usize; 2]>::new());
        while let Some(&instruction) = pass.instructions.get(next) {
            let header = |word: Header| self.read(record + word as usize);
            let address = |row: Row| match row {
                Row::Term | Row::Partner => {
                    terms[terms.len() - 1][usize::from(row == Row::Partner)] + column
                }
                Row::Operand => left + column,
                Row::Out => out + column,
            };
            let value = next;
            next += 1;
            match instruction {
                Instruction::Number(word) => values[value] = word,
                Instruction::Header(word) => values[value] = header(word),
                Instruction::Fraction(word) => values[value] = self.read(factor + word),
                Instruction::Factor(word, _) => values[value] = self.read(factor + word),
                Instruction::NextFactor(words) => factor += words,
                Instruction::Load(row, _) => values[value] = self.read(address(row)),
                Instruction::Store(row, x) => self.write(address(row), values[x]),
                Instruction::Binary(operation, a, b) => {
                    values[value] = binary(operation, values[a], values[b])
                }
                Instruction::ShiftLeft(x, bits) => values[value] = values[x] << bits,
                Instruction::ShiftRight(x, bits) => values[value] = values[x] >> bits,
                Instruction::Variable(x) => values[value] = values[x],
                Instruction::Assign(variable, x) => values[variable] = values[x],
                Instruction::Loop(rows, max) => {
                    let range = |start: usize, stride: usize, first, count| {
                        (header(first)..header(first) + header(count))
                            .map(|row| [start + row as usize * stride; 2])
                            .collect()
                    };
                    let pair = |index: usize| {
                        [0, 1].map(|side| self.read(left + 2 * index + side) as usize)
                    };
                    terms = match rows {
                        Rows::Operands => {
                            range(left, stride, Header::FirstOperand, Header::Operands)
                        }
                        Rows::Digits => range(digits, width, Header::FirstDigit, Header::Digits),
                        Rows::Pairs => (0..left_len / 2).map(pair).collect(),
                    };
                    assert!(terms.len() <= max, "a loop has too many terms");
                    terms.reverse();
                    start = next;
                    if terms.is_empty() {
                        next += pass.instructions[next..]
                            .iter()
                            .position(|x| *x == Instruction::End)
                            .unwrap();
                    }
                }
                Instruction::End => {
                    terms.pop();
                    next = if terms.is_empty() { next } else { start };
                }
                _ => values[value] = self.estimate(instruction, &values),
            }
            if let Instruction::Factor(_, max) | Instruction::Load(_, max) = instruction {
                assert!(values[value] <= max, "{instruction:?} reads {}", values[value]);
            }
        }
    }

    /// A scalar step, by its definition.
    fn step(&mut self, step: RowStep, arguments: &[usize]) {
        let reversed = |index: usize, len: usize| {
            index.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())
        };
        match (step, arguments) {
            (RowStep::SplitLimbs, &[from, _, tile, _, columns, pitch, limbs, width, flips]) => {
                for (column, limb) in
                    (0..columns).flat_map(|column| (0..limbs).map(move |limb| (column, limb)))
                {
                    let flip = u64::from(flips == 1 && limb + 1 == limbs) << 63;
                    self.write(
                        tile + limb * width + column,
                        self.read(from + column * pitch + limb) ^ flip,
                    );
                }
            }
            (RowStep::JoinLimbs, &[tile, _, to, _, columns, limbs, width, pitch, kept, room]) => {
                for (column, number) in
                    (0..columns).map(|column| (tile + column, to + column * pitch))
                {
                    self.write_number(
                        number,
                        room,
                        1,
                        self.signed(column, limbs, width) + self.signed(number, kept, 1),
                    );
                }
            }
            (RowStep::FoldLimbs, &[modulus, _, tile, _, columns, limbs, width]) => {
                for column in tile..tile + columns {
                    let (number, modulus) =
                        (self.number(column, limbs, width), self.number(modulus, limbs, 1));
                    assert!(number < 2 * modulus, "{number} is folded by {modulus}");
                    self.write_number(column, limbs, width, (number % modulus) as i128);
                }
            }
            (RowStep::GatherCoefficients, &[row, degree, tile, _, first, count, inverse]) => {
                for (place, source) in
                    (0..count).map(|place| (place, (first + place) * inverse % (2 * degree)))
                {
                    self.write(
                        tile + source / degree * count + place,
                        self.read(row + source % degree),
                    );
                    self.write(tile + (1 - source / degree) * count + place, 0);
                }
            }
            (RowStep::GatherValues, &[row, degree, tile, _, first, count, exponent]) => {
                for place in 0..count {
                    let power = (2 * reversed(first + place, degree) + 1) * exponent % (2 * degree);
                    self.write(tile + place, self.read(row + reversed(power / 2, degree)));
                }
            }
            (RowStep::SumOfLongProducts, &[a, _, out, room, a_limbs, b, b_limbs, count, _]) => {
                let factor = |start: usize, limbs: usize, index: usize| {
                    let at = start + index * (limbs + 1);
                    self.number(at, limbs, 1) as i128 * (self.signed(at + limbs, 1, 1) | 1)
                };
                let sum = (0..count)
                    .map(|i| factor(a, a_limbs, i) * factor(b, b_limbs, count - 1 - i))
                    .sum();
                self.write_number(out, room, 1, sum);
            }
            _ => panic!("{step:?} does not take {arguments:?}"),
        }
    }
}

impl Reader for Machine {
    fn generator(&self) -> &Generator {
        &self.generator
    }

    fn pass(&mut self, pass: &Rc<Pass>, _: &Arguments) {
        panic!("{} needs a field", pass.name());
    }

    fn stack(&mut self, start: usize, len: usize) {
        self.memory.insert(start, vec![None; len]);
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[usize]) {
        let passes = self.passes.clone();
        match (primitive, passes.iter().find(|pass| primitive == Primitive::Row(pass.step))) {
            (_, Some(pass)) => {
                (0..arguments[3]).for_each(|column| self.column(pass, arguments, column))
            }
            (Primitive::Row(step), _) => self.step(step, arguments),
            (Primitive::Clear, _) => {
                (0..arguments[1]).for_each(|index| self.write(arguments[0] + index, 0))
            }
            _ => panic!("{primitive:?} is no step of these rules"),
        }
    }
}
