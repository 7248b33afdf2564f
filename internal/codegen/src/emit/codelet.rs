//! Prints the statements of a codelet as calls of the runtime's primitives.

use crate::arithmetic::{Arithmetic, is_folded_after};
use crate::codelet::{Access, Adjust, Buffer, Codelet, Holding, Op, Place};
use crate::context::Context;
use crate::pass::Sweep;
use crate::spl::{Shuffle, Twiddle};
use modpoly_core::RootTable;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// The statements of a codelet, by how often they run.
#[derive(Default)]
pub(super) struct Body {
    /// Once for a call.
    pub constants: String,
    /// Once for each node.
    pub per_node: String,
    /// Once for each vector of columns.
    pub statements: String,
    pub uses: Uses,
}

/// The variables that the statements expect.
#[derive(Default)]
pub(super) struct Uses {
    /// `prime`, as a word.
    pub prime: bool,
    /// `m`, the reduction's constants for it.
    pub modulus: bool,
}

pub(super) fn buffer_name(buffer: Buffer) -> &'static str {
    match buffer {
        Buffer::Row(index) => ["digit0", "digit1", "digit2", "digit3"][index],
        Buffer::Data => "data",
        Buffer::Left => "left",
        Buffer::Right => "right",
        Buffer::Out => "out",
    }
}

/// What is known of the lengths of a codelet's buffers.
#[derive(Clone, Copy)]
pub(super) enum Bounds {
    /// Nothing.
    Checked,
    /// Every vector that it reaches lies within them.
    Met,
}

struct Printer {
    bounds: Bounds,
    body: Body,
    arithmetic: Arithmetic,
    sweep: Sweep,
    lanes: usize,
    twiddles: BTreeMap<(Twiddle, bool), String>,
    multiples: BTreeSet<i32>,
    /// The variable that holds each value so far.
    names: Vec<String>,
}

impl Body {
    pub fn of(codelet: &Codelet, context: &Context, sweep: Sweep, bounds: Bounds) -> Self {
        let (arithmetic, lanes) = (context.arithmetic(), context.geometry.lanes);
        let (twiddles, multiples, names) = Default::default();
        let mut printer = Printer {
            bounds,
            body: Self::default(),
            arithmetic,
            sweep,
            lanes,
            twiddles,
            multiples,
            names,
        };
        // One call gives both halves of a shuffle or of wide words, and all of a Toeplitz product.
        let mut calls = BTreeMap::new();
        let is_toeplitz = |op: &&Op| matches!(op, Op::Toeplitz { .. });
        let in_memory: BTreeSet<_> =
            codelet.ops.iter().filter(is_toeplitz).flat_map(Op::operands).collect();
        for (value, op) in codelet.ops.iter().enumerate() {
            if let (&Op::Load(place), true) = (op, in_memory.contains(&value)) {
                printer.names.push(printer.address(place));
                continue;
            }
            let (noun, expression) = printer.expression(op);
            let (name, body) = (format!("{noun}{value}"), &mut printer.body);
            body.uses.modulus |= match op {
                Op::Add(..) | Op::Sub(..) => arithmetic.is_reduced(),
                Op::Adjust(_, step) => matches!(step, Adjust::Reduce | Adjust::Import),
                _ => matches!(
                    op,
                    Op::Scale(..) | Op::ScaleWord(..) | Op::Dot(_) | Op::Toeplitz { .. }
                ),
            };
            let part = match op {
                Op::Shuffle { half, .. } | Op::Load(Place { access: Access::Half(half), .. }) => {
                    Some(format!(".{half}"))
                }
                Op::Toeplitz { index, .. } => Some(format!("[{index}]")),
                _ => None,
            };
            if let Some(part) = part {
                let whole = calls.entry(expression).or_insert_with_key(|expression| {
                    let _ = writeln!(body.statements, "let {name} = {expression};");
                    name
                });
                printer.names.push(format!("{whole}{part}"));
                continue;
            }
            let _ = match op {
                Op::Store(..) => writeln!(body.statements, "{expression};"),
                Op::Load(Place { access: Access::Broadcast, .. }) => {
                    writeln!(body.constants, "let {name} = {expression};")
                }
                _ => writeln!(body.statements, "let {name} = {expression};"),
            };
            printer.names.push(name);
        }
        printer.body
    }
}

impl Printer {
    /// What to call the result, and how to compute it.
    fn expression(&mut self, op: &Op) -> (&'static str, String) {
        let operands: Vec<String> =
            op.operands().into_iter().map(|value| self.names[value].clone()).collect();
        let list = operands.join(", ");
        let reduced = self.arithmetic.is_reduced();
        match *op {
            Op::Zero => ("zero", "zero()".into()),
            Op::Addend => ("addend", "splat(addend as Word)".into()),
            Op::Load(place) => ("row", self.access("load", place, "")),
            Op::Store(_, place @ Place { holding: Holding::Paired, .. }) => {
                ("", self.access("store", place, &format!(", in_pair_order({list})")))
            }
            Op::Store(_, place) => ("", self.access("store", place, &format!(", {list}"))),
            Op::Add(..) => (
                "sum",
                if reduced { format!("add_mod({list}, m)") } else { format!("add({list})") },
            ),
            Op::Sub(..) => (
                "difference",
                if reduced { format!("sub_mod({list}, m)") } else { format!("sub({list})") },
            ),
            Op::Scale(_, twiddle, negated) | Op::ScaleWord(_, twiddle, negated) => {
                let function = if let Op::ScaleWord(..) = op { "scale_word" } else { "scale" };
                ("scaled", format!("{function}({list}, {}, m)", self.twiddle(twiddle, negated)))
            }
            Op::Dot(_) if !self.arithmetic.has_wide_sums() => {
                ("product", format!("product({list}, m)"))
            }
            Op::Dot(ref terms) => {
                let mut sum = format!("mul_wide({}, {})", operands[0], operands[1]);
                for (count, pair) in (1..).zip(operands.chunks(2)).skip(1) {
                    sum = format!("mul_add_wide({sum}, {}, {})", pair[0], pair[1]);
                    if self.arithmetic.folds_wide_sums() && is_folded_after(count, terms.len()) {
                        sum = format!("fold_wide({sum}, {})", self.multiple(1));
                    }
                }
                ("products", format!("redc({sum}, m)"))
            }
            Op::Toeplitz { ref factors, ref words, .. } => {
                let (vectors, count) = (factors.len(), words.len() - factors.len());
                let [factors, words] = [0, 2 * vectors].map(|index| &operands[index]);
                ("products", format!("toeplitz::<{vectors}, {count}>({factors}, {words}, m)"))
            }
            Op::Shuffle { shuffle, .. } => {
                let function = match shuffle {
                    Shuffle::Exchange(bit) => format!("exchange::<{bit}>"),
                    Shuffle::Unzip => "unzip".into(),
                    Shuffle::Zip => "zip".into(),
                    Shuffle::UnzipPairs => "unzip_pairs".into(),
                    Shuffle::ZipPairs => "zip_pairs".into(),
                };
                ("mixed", format!("{function}({list})"))
            }
            Op::Adjust(_, step) => self.adjustment(step, &list),
        }
    }

    fn adjustment(&mut self, step: Adjust, x: &str) -> (&'static str, String) {
        match step {
            Adjust::Offset(k) => (
                "offset",
                format!("{}({x}, {})", if k > 0 { "add" } else { "sub" }, self.multiple(k.abs())),
            ),
            Adjust::FoldDown(k) => ("folded", format!("fold_down({x}, {})", self.multiple(k))),
            Adjust::FoldUp(k) => ("folded", format!("fold_up({x}, {})", self.multiple(k))),
            Adjust::FoldIn(k) => {
                ("folded", format!("fold_in({x}, {})", self.multiple((k + 1) / 2)))
            }
            Adjust::Reduce => match self.arithmetic.trim_bits() {
                Some(bits) => ("reduced", format!("trim({x}, {bits}, m)")),
                None => ("reduced", format!("reduce({x}, m)")),
            },
            Adjust::Import => ("reduced", format!("import({x}, m)")),
            Adjust::Lift => ("double", format!("lift({x})")),
            Adjust::Export => ("word", format!("export({x})")),
        }
    }

    fn multiple(&mut self, k: i32) -> String {
        self.body.uses.prime = true;
        if self.multiples.insert(k) {
            let _ = writeln!(self.body.constants, "let p{k} = multiple(prime, {k});");
        }
        format!("p{k}")
    }

    fn twiddle(&mut self, twiddle: Twiddle, negated: bool) -> String {
        if let Some(name) = self.twiddles.get(&(twiddle, negated)) {
            return name.clone();
        }
        let expression = match twiddle {
            Twiddle::Fraction(numerator, denominator) => {
                let [value, companion] = self.arithmetic.fraction(numerator, denominator, negated);
                format!("factor(abi::Factor {{ value: {value:#x}, companion: {companion:#x} }})")
            }
            _ if negated => format!("negate({}, m)", self.twiddle(twiddle, false)),
            Twiddle::Root { table, index, spread } => {
                let table = match table {
                    RootTable::Binary => "field.roots",
                    RootTable::InverseBinary => "field.inverse_roots",
                    RootTable::Odd => "field.odd_roots",
                    RootTable::InverseOdd => "field.odd_inverse_roots",
                    RootTable::Blocks => "field.block_roots",
                };
                let root = match spread {
                    Some(shift) => format!("roots::<{shift}>({table}, {index})"),
                    None => format!("root({table}, {index})"),
                };
                match self.sweep {
                    Sweep::Leaves(_) => {
                        format!("if index & 1 == 0 {{ {root} }} else {{ negate({root}, m) }}")
                    }
                    _ => root,
                }
            }
            Twiddle::Constant(constant) => {
                format!("factor((*field.constants.wrapping_add({})).factor)", constant.index())
            }
            Twiddle::Argument(index) => format!("factor(factor{index})"),
        };
        let name = format!("w{}", self.twiddles.len());
        let section = if matches!(self.sweep, Sweep::Columns(_)) {
            &mut self.body.per_node
        } else {
            &mut self.body.statements
        };
        let _ = writeln!(section, "let {name} = {expression};");
        self.twiddles.insert((twiddle, negated), name.clone());
        name
    }

    /// The first word of a row, and the present word within it.
    fn indices(&self, place: Place) -> [String; 2] {
        let row_start = match (self.sweep, place.row) {
            (Sweep::Columns(_), 1) => "stride".into(),
            (Sweep::Columns(_), row @ 2..) => format!("{row} * stride"),
            (_, row) => (row * self.lanes).to_string(),
        };
        let at = match (self.sweep, place.access) {
            (Sweep::Once, _) | (_, Access::Spread(0)) => "0".into(),
            (_, Access::Spread(times)) => format!("{times} * at"),
            _ => "at".into(),
        };
        [row_start, at]
    }

    /// Where a whole vector lies. Unlike `add`, `wrapping_add` has no check that would slow a build with
    /// debug assertions.
    fn address(&self, place: Place) -> String {
        format!("{}.wrapping_add({})", buffer_name(place.buffer), self.indices(place).join(" + "))
    }

    /// A call of `verb` (load or store) on a row, with further arguments.
    fn access(&mut self, verb: &str, place: Place, arguments: &str) -> String {
        let (start, len) = (buffer_name(place.buffer), buffer_name(place.buffer.bound()));
        let (row, [row_start, at]) = (place.row, self.indices(place));
        let index = match self.sweep {
            Sweep::Once => row_start.clone(),
            _ if row == 0 => "at".into(),
            _ => format!("at + {row_start}"),
        };
        let len = match self.bounds {
            Bounds::Checked => format!("{len}_len"),
            Bounds::Met => format!("{index} + LANES"),
        };
        match place.access {
            Access::Whole | Access::Spread(_) => {
                format!("{verb}_at({start}, {row_start}, {at}{arguments})")
            }
            Access::Bounded => format!("{verb}_within({start}, {index}, {len}{arguments})"),
            Access::Resized(bits) => {
                format!("{verb}_as::<u{bits}>({start}, {index}, {len}{arguments})")
            }
            Access::Ragged => {
                format!("{verb}_ragged({start}.wrapping_add({row} * stride), at, end{arguments})")
            }
            Access::Half(_) => format!("load_halves({start}, {index}, {len})"),
            Access::Broadcast => format!("splat(*{start}.add({row}))"),
        }
    }
}
