//! The scalar steps on the interpreter: each from its definition, on exact integers.

use crate::interpreter::Machine;
use modpoly_codegen::formula::{Digit, Narrowing, Primitive};
use modpoly_core::{Coefficients, Constant, RUN_LEN};
use num_bigint::{BigInt, Sign};

fn reversed(index: usize, len: usize) -> usize {
    (0..len.ilog2()).fold(0, |reversed, bit| 2 * reversed + (index >> bit & 1))
}

/// The number with these digits of so many bits, the lowest first.
pub fn number(digits: &[i128], bits: usize) -> BigInt {
    digits.iter().rev().fold(BigInt::ZERO, |high, &digit| (high << bits) + digit)
}

/// The lowest digits of a number, in two's complement.
pub fn digits(number: &BigInt, bits: usize, count: usize) -> Vec<i128> {
    let mask = BigInt::from((1u128 << bits) - 1);
    (0..count).map(|index| ((number >> (bits * index)) & &mask).try_into().unwrap()).collect()
}

impl Machine<'_> {
    fn reduced(&self, number: BigInt) -> i128 {
        let modulus = BigInt::from(self.modulus());
        ((number % &modulus + &modulus) % modulus).try_into().unwrap()
    }

    fn number_at(&self, start: usize, len: usize) -> BigInt {
        number(&self.read(start, len), 64)
    }

    fn write_number(&mut self, start: usize, len: usize, number: &BigInt) {
        self.write(start, &digits(number, 64, len));
    }

    /// The sum of `a[k - j] b[j]` over some `j`.
    fn terms(&self, [a, b]: [usize; 2], k: usize, range: std::ops::Range<usize>) -> BigInt {
        range.map(|j| BigInt::from(self.read(a + k - j, 1)[0]) * self.read(b + j, 1)[0]).sum()
    }

    /// The number whose digits of a base change are at this place in the rows.
    fn evaluated(&self, rows: &[usize], count: usize, is_signed: usize, place: usize) -> BigInt {
        let digit = |k: usize| {
            let (digit, prime) = (self.read(rows[k] + place, 1)[0], i128::from(self.primes[k]));
            assert!(
                (0..prime).contains(&digit) || k == 0 && count == self.primes.len(),
                "a digit is not reduced"
            );
            digit - if is_signed == 1 && k + 1 == count { prime / 2 } else { 0 }
        };
        (0..count).rev().fold(BigInt::ZERO, |high, k| high * self.primes[k] + digit(k))
    }

    /// The words of two operands added without carries, as many as the first has.
    fn exclusive_or(&self, [a, len]: [usize; 2], [b, b_len]: [usize; 2]) -> BigInt {
        self.number_at(a, len) ^ self.number_at(b, b_len.min(len))
    }

    /// There is no arm for an unknown step, so a new one does not compile until it is defined here.
    pub fn step(&mut self, primitive: Primitive, arguments: &[usize]) {
        macro_rules! take {
            ($($name:pat),*) => {
                let &[$($name),*] = arguments else { panic!("{primitive:?} does not take {arguments:?}") };
            };
        }
        match primitive {
            Primitive::Copy => {
                take!(from, len, to, room);
                self.write(to, &self.read(from, len.min(room)));
            }
            Primitive::Clear => {
                take!(to, len);
                self.write(to, &vec![0; len]);
            }
            Primitive::Fill => {
                take!(to, len, constant);
                self.write(to, &vec![self.constant(constant).into(); len]);
            }
            Primitive::Prefetch => {}
            Primitive::Row(step) => panic!(
                "{step:?} is a step of the rules for wide coefficients, which have a machine of their own"
            ),
            Primitive::Coefficients => {
                take!(a, a_len, b, b_len, to, len, from);
                let sum = |k: usize| {
                    self.terms([a, b], k, (k + 1).saturating_sub(a_len)..b_len.min(k + 1))
                };
                let scale = self.constant(Constant::ProductScale.index());
                self.write(
                    to,
                    &Vec::from_iter((from..from + len).map(|k| self.reduced(sum(k) * scale))),
                );
            }
            Primitive::AddMultiple => {
                take!(from, len, to, room, constant);
                let pairs =
                    self.read(from, len.min(room)).into_iter().zip(self.read(to, len.min(room)));
                let sums = pairs
                    .map(|(x, old)| self.reduced(BigInt::from(x) * self.constant(constant) + old));
                self.write(to, &Vec::from_iter(sums));
            }
            Primitive::Total => {
                take!(from, len, to, _);
                self.write(to, &[self.reduced(self.read(from, len).into_iter().sum())]);
            }
            Primitive::CopyRows | Primitive::PadRows => {
                take!(from, _, to, _, rows, columns, from_stride, stride);
                for row in 0..rows {
                    let mut words = self.read(from + row * from_stride, columns);
                    words.resize(if primitive == Primitive::PadRows { stride } else { columns }, 0);
                    self.write(to + row * stride, &words);
                }
            }
            Primitive::ReverseRows => {
                take!(start, rows, width, first, count);
                for row in (first..first + count).filter(|&row| row < reversed(row, rows)) {
                    let places = [row, reversed(row, rows)].map(|row| start + row * width);
                    let [own, other] = places.map(|place| self.read(place, width));
                    self.write(places[0], &other);
                    self.write(places[1], &own);
                }
            }
            Primitive::GatherRows => {
                take!(to, matrix, rows, first, count, width);
                (0..count).for_each(|row| {
                    self.write(
                        to + row * width,
                        &self.read(matrix + reversed(first + row, rows) * width, width),
                    )
                });
            }
            // The tiles are the runtime's affair, so the first task does the work of all.
            Primitive::ReverseTiles => {
                take!(start, len, first, _);
                let (words, place) =
                    (
                        self.read(start, len),
                        |index| if first == 0 { reversed(index, len) } else { index },
                    );
                self.write(start, &Vec::from_iter((0..len).map(|index| words[place(index)])));
            }
            Primitive::ScatterReversed => {
                take!(from, len, to, _, stride);
                (0..len).for_each(|i| {
                    self.write(to + reversed(i, len) * stride, &self.read(from + i, 1))
                });
            }
            Primitive::GatherReversed => {
                take!(from, _, to, len, stride);
                (0..len).for_each(|i| {
                    self.write(to + i, &self.read(from + reversed(i, len) * stride, 1))
                });
            }
            Primitive::Mirror => {
                take!(start, len);
                let words = self.read(start, len);
                self.write(start, &Vec::from_iter((0..len).map(|k| words[(len - k) % len])));
            }
            Primitive::GatherPowers => {
                take!(from, _, to, len);
                (0..len).for_each(|q| {
                    self.write(to + q, &self.read(from + self.call.generator_powers[q], 1))
                });
            }
            Primitive::ScatterPowers => {
                take!(from, len, to, _);
                (0..len).for_each(|m| {
                    self.write(to + self.call.generator_powers[len - m], &self.read(from + m, 1))
                });
            }
            Primitive::Remainders | Primitive::LiftSigned => {
                take!(from, len, to, _);
                let value = |word: i128| {
                    if primitive == Primitive::LiftSigned { (word as i64).into() } else { word }
                };
                self.write(
                    to,
                    &Vec::from_iter(
                        self.read(from, len)
                            .into_iter()
                            .map(|word| self.reduced(value(word).into())),
                    ),
                );
            }
            Primitive::Evaluate(Coefficients::Prime | Coefficients::Modulus) => {
                take!(to, len, _, _, _, _, count, is_signed);
                self.write(
                    to,
                    &Vec::from_iter((0..len).map(|i| {
                        self.reduced(self.evaluated(&arguments[2..], count, is_signed, i))
                    })),
                );
            }
            // Here one word of the result holds any integer.
            Primitive::Evaluate(Coefficients::Integers) => {
                take!(to, _, first, len, _, _, _, _, count, is_signed);
                let value =
                    |i| self.evaluated(&arguments[4..], count, is_signed, i).try_into().unwrap();
                self.write(to + first, &Vec::from_iter((0..len).map(value)));
            }
            Primitive::Evaluate(Coefficients::Limbs) => {
                take!(to, out_len, first, len, _, _, _, _, count, _);
                let sum: BigInt = (0..len)
                    .map(|i| self.evaluated(&arguments[4..], count, 0, i) << (64 * i))
                    .sum();
                if first == 0 {
                    self.write(to + out_len, &[0, 0, self.read(to + out_len, 1)[0]]);
                }
                let earlier = self.number_at(to + out_len + 2, usize::from(first + len == out_len))
                    << (64 * len);
                let sum = sum + self.number_at(to + out_len, 2) + earlier;
                self.write_number(to + first, len, &sum);
                self.write_number(to + out_len, 2, &(sum >> (64 * len)));
            }
            Primitive::Add(Digit::Limb) => {
                take!(from, len, to, room);
                // The words past the last carry need not be written yet.
                let sum =
                    |end: usize| self.number_at(to, end) + self.number_at(from, len.min(room));
                let end =
                    (len..room).find(|&end| sum(end).bits() <= 64 * end as u64).unwrap_or(room);
                self.write_number(to, end, &sum(end));
            }
            Primitive::Difference(Digit::Limb) => {
                take!(a, len, b, b_len, to, _);
                let (sign, magnitude) =
                    (self.number_at(a, len) - self.number_at(b, b_len)).into_parts();
                self.write_number(to, len, &magnitude.into());
                self.write(to + len, &[(sign == Sign::Minus).into()]);
            }
            Primitive::SubtractFrom(Digit::Limb) => {
                take!(from, len, to, _);
                let signed = self.number_at(to, len) * (1 - 2 * self.read(to + len, 1)[0]);
                self.write_number(to, len + 1, &(self.number_at(from, len) - signed));
            }
            Primitive::Signs => {
                take!(a, _, b, _, to, _);
                self.write(to, &[self.read(a, 1)[0] ^ self.read(b, 1)[0]]);
            }
            Primitive::Strip | Primitive::AddStrip => {
                take!(a, len, b, count, to, _);
                let old = if primitive == Primitive::AddStrip {
                    self.number_at(to, len)
                } else {
                    BigInt::ZERO
                };
                self.write_number(
                    to,
                    len + count,
                    &(self.number_at(a, len) * self.number_at(b, count) + old),
                );
            }
            Primitive::Add(Digit::Bits) | Primitive::SubtractFrom(Digit::Bits) => {
                take!(from, len, to, room);
                self.write_number(
                    to,
                    len.min(room),
                    &self.exclusive_or([to, len.min(room)], [from, len]),
                );
            }
            Primitive::Difference(Digit::Bits) => {
                take!(a, len, b, b_len, to, _);
                self.write_number(to, len, &self.exclusive_or([a, len], [b, b_len]));
            }
            Primitive::Carryless => {
                take!(a, len, b, b_len, to, _);
                let [a, b] = [self.number_at(a, len), self.number_at(b, b_len)];
                let product = (0..b.bits())
                    .filter(|&bit| b.bit(bit))
                    .fold(BigInt::ZERO, |sum, bit| sum ^ (&a << bit));
                self.write_number(to, len + b_len, &product);
            }
            // The value of a packing is the bits in each of its digits.
            Primitive::Pack => {
                take!(from, len, to, words, bits);
                let residues = Vec::from_iter(
                    self.read(from, len).into_iter().map(|word| self.reduced(word.into())),
                );
                self.write_number(to, words, &number(&residues, bits));
            }
            Primitive::Unpack => {
                take!(from, words, to, len, first, bits);
                let digits = digits(&(self.number_at(from, words) >> (bits * first)), bits, len);
                self.write(
                    to,
                    &Vec::from_iter(digits.into_iter().map(|digit| self.reduced(digit.into()))),
                );
            }
            Primitive::DotRun => {
                take!(a, a_words, b, b_words, to, _, k, first, end, bits);
                let [a, b] = [(a, a_words), (b, b_words)].map(|(start, words)| {
                    digits(&self.number_at(start, words), bits, 64 / bits * words)
                });
                let run = (k..k + RUN_LEN)
                    .map(|k| self.reduced((first..end).map(|j| a[k - j] * b[j]).sum()));
                self.write_number(to, RUN_LEN * bits / 64, &number(&Vec::from_iter(run), bits));
            }
            Primitive::Narrow(narrowing) => {
                take!(from, len, to, room, modulus);
                let sign = if narrowing == Narrowing::Negated { -1 } else { 1 };
                let mut residues = Vec::from_iter(
                    self.read(from, len).iter().map(|x| sign * (x % modulus as i128)),
                );
                assert!(len <= room, "an operand would be cut");
                residues.resize(room, 0);
                self.write(to, &Vec::from_iter(residues.iter().map(|x| x & 0xffff)));
            }
            Primitive::Combine { subtracts } => {
                take!(a, _, b, _, to, len);
                let pairs = self.read(a, len).into_iter().zip(self.read(b, len));
                self.write(
                    to,
                    &Vec::from_iter(
                        pairs.map(|(a, b)| if subtracts { a - b } else { a + b } & 0xffff),
                    ),
                );
            }
            Primitive::PairRun(vectors) => {
                take!(a, _, b, _, to, len, k, first, end, modulus);
                let lanes = self.generator.context.job.simd.lanes(16);
                assert!(first % lanes == 0 && end % lanes == 0, "the terms are not whole vectors");
                // All that the lanes read must have been written.
                self.read(a + k - end, end - first + vectors * lanes);
                let sum = |i| {
                    let sum = self.terms([a, b], k + i, first..end);
                    assert!(modulus.is_power_of_two() || sum.bits() <= 32, "a sum overflows");
                    (sum % modulus).try_into().unwrap()
                };
                self.write(to, &Vec::from_iter((0..len.min(vectors * lanes)).map(sum)));
            }
            Primitive::Dot => {
                take!(a, _, b, _, to, _, k, first, end, _);
                self.write(to, &[self.reduced(self.terms([a, b], k, first..end))]);
            }
            Primitive::DotPair => {
                take!(a, _, b, _, to, _, k, first, end, has_earlier, has_later, _);
                let sums = [
                    self.terms([a, b], k, first - has_earlier..end),
                    self.terms([a, b], k + 1, first..end + has_later),
                ];
                self.write(to, &sums.map(|sum| self.reduced(sum)));
            }
            Primitive::SquareDot => {
                take!(a, _, to, _, k, first, end, _);
                let middle = self.terms([a, a], k, end..end + 1 - k % 2);
                self.write(to, &[self.reduced(self.terms([a, a], k, first..end) * 2 + middle)]);
            }
        }
    }
}
