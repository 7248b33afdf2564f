//! The values that are known only at run time.

/// What a symbol stands for in the emitted code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A length, an index or a choice.
    Number,
    /// The place of a word in memory.
    Address,
    /// A residue, encoded for multiplication.
    Factor,
    /// One of the runtime's values that have this trait.
    Trait(&'static str),
}

/// Where a symbol gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// From the runtime for the whole call, unless a formula binds it anew for a part.
    Call,
    /// From the caller of the function.
    Parameter,
    /// From a statement of the function.
    Local,
}

macro_rules! symbols {
    ($($(#[$doc:meta])* $symbol:ident = $name:literal, $sort:expr, $scope:ident;)*) => {
        /// A value that is known only at run time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Symbol { $($(#[$doc])* $symbol,)* }

        impl Symbol {
            /// Every symbol.
            pub const ALL: &[Self] = &[$(Self::$symbol),*];

            /// Its name in the emitted code.
            pub fn name(self) -> &'static str {
                match self { $(Self::$symbol => $name,)* }
            }

            /// What it stands for.
            pub fn sort(self) -> Sort {
                use Sort::*;
                match self { $(Self::$symbol => $sort,)* }
            }

            /// Where it gets its value.
            pub fn scope(self) -> Scope {
                match self { $(Self::$symbol => Scope::$scope,)* }
            }
        }
    };
}

symbols! {
    /// The [`modpoly_core::Operation`] that is asked for.
    Operation = "operation", Number, Call;
    /// The [`modpoly_core::Kind`] of product, in the general-size library.
    Kind = "kind", Number, Call;
    /// `L`, in the general-size library.
    MaxLen = "max_len", Number, Call;
    /// 1 if a transform's values are in natural order, and 0 if they are bit-reversed.
    Natural = "natural", Number, Call;
    /// The [`modpoly_core::Algorithm`] of a transform, in the general-size library.
    Algorithm = "algorithm", Number, Call;
    /// The words in a block of a transform, in the general-size library.
    Degree = "degree", Number, Call;
    /// The chirp of Bluestein's rule.
    Chirp = "chirp", Address, Call;
    /// The matrix that an extension starts from.
    Trace = "trace", Address, Call;
    /// Its rows.
    Height = "height", Number, Call;
    /// How many products a sum has.
    Pairs = "pairs", Number, Call;
    /// The degree of the first coefficient of a window.
    WindowStart = "window_start", Number, Call;
    /// 1 if the prime has the roots for `L`, in the general-size library. Else all is schoolbook.
    HasRoots = "has_roots", Number, Call;
    /// The transform of a prepared operand, modulo the present prime.
    Spectrum = "spectrum", Address, Call;
    /// The size of that transform.
    PreparedSize = "prepared_size", Number, Call;
    /// The coefficients of a prepared operand, where they are copied to words of the lanes' width.
    PreparedLanes = "prepared_lanes", Address, Call;
    /// The working memory.
    Scratch = "scratch", Address, Call;
    /// The [`modpoly_core::Coefficients`] of the caller's ring, in the general-size library.
    Coefficients = "coefficients", Number, Call;
    /// The width of the caller's words, in the general-size library.
    WordBits = "word_bits", Number, Call;
    /// The degree of the polynomial that a linear product is wrapped around, in the general-size library;
    /// 0 for none.
    RingDegree = "ring_degree", Number, Call;
    /// How many primes a multimodular product takes.
    Primes = "primes", Number, Call;
    /// The number of the present prime among those.
    Prime = "prime", Number, Call;
    /// 1 if a multimodular product reduces its operands first, in the general-size library.
    Reduces = "reduces", Number, Call;
    /// 1 if its coefficients over the integers may be negative, in the general-size library.
    Signed = "signed", Number, Call;
    /// 1 if the lanes can work modulo the caller's modulus, in the general-size library.
    FitsLanes = "fits_lanes", Number, Call;
    /// The field that passes and scalar steps work in. Readers know it by the number of its prime.
    Field = "field", Number, Call;

    /// The first operand, as plain words.
    Left = "left", Address, Parameter;
    /// Its length.
    LeftLen = "left_len", Number, Parameter;
    /// The second operand, as plain words.
    Right = "right", Address, Parameter;
    /// Its length.
    RightLen = "right_len", Number, Parameter;
    /// The working vector of the first operand.
    Data = "data", Address, Parameter;
    /// The working vector of the second operand.
    Other = "other", Address, Parameter;
    /// Where the result goes.
    Out = "out", Address, Parameter;
    /// How many of its words are wanted.
    OutLen = "out_len", Number, Parameter;
    /// What the result is multiplied by on its way there.
    Scale = "scale", Factor, Parameter;
    /// More working memory. It may overlap the result, so it is dead before that is written.
    Spare = "spare", Address, Parameter;
    /// How many words of the scratch are taken.
    Used = "used", Number, Parameter;
    /// How many threads may work at once.
    Threads = "threads", Number, Parameter;
    /// The [`modpoly_core::Second`] operand's form.
    Second = "second", Number, Parameter;
    /// The degree of the first coefficient that is wanted.
    From = "from", Number, Parameter;
    /// 0 if a result is written. Else the index of the constant that it is added with.
    Weight = "weight", Number, Parameter;
    /// The coefficients in a node of the remainder tree.
    Size = "size", Number, Parameter;
    /// The coefficients in a node above the binary subtrees, whose size has an odd factor.
    OddSize = "odd_size", Number, Parameter;
    /// The words that neighbouring blocks of overlap-save have in common.
    Overlap = "overlap", Number, Parameter;
    /// The place in a transform of the first value that is worked on.
    FirstValue = "first_value", Number, Parameter;
    /// The words that lie before a transform's own on each level of the tree.
    LevelOffset = "level_offset", Number, Parameter;
    /// The round of a base change that goes in two; else 0.
    Round = "round", Number, Parameter;
    /// 1 if a product of transforms is added to the result, and 0 if it is written.
    Accumulates = "accumulates", Number, Parameter;
    /// The rows of a matrix that is reordered.
    RowCount = "row_count", Number, Parameter;
    /// The distance in natural order between neighbouring values of a node.
    Spacing = "spacing", Number, Parameter;
    /// How many values of a truncated transform exist.
    Kept = "kept", Number, Parameter;
    /// The number of a node.
    Node = "node", Number, Parameter;
    /// How many neighbouring nodes there are.
    Count = "count", Number, Parameter;
    /// The rows in a node.
    Radix = "radix", Number, Parameter;
    /// How many of the rows hold remainders.
    Rows = "rows", Number, Parameter;
    /// 1 if the remainder after the known ones is wanted too, else 0.
    Next = "next", Number, Parameter;
    /// The words from one row to the next.
    Stride = "stride", Number, Parameter;
    /// How many words of each row are worked on.
    Columns = "columns", Number, Parameter;

    /// The residues modulo the first prime, in a base change.
    Row0 = "row0", Address, Parameter;
    /// The residues modulo the second prime.
    Row1 = "row1", Address, Parameter;
    /// The residues modulo the third prime.
    Row2 = "row2", Address, Parameter;
    /// The residues modulo the fourth prime.
    Row3 = "row3", Address, Parameter;

    /// The words in a row of a matrix.
    Width = "width", Number, Parameter;
    /// 1 if an inverse has yet to fetch its rows from the trace, else 0.
    Gathers = "gathers", Number, Parameter;
    /// How a scalar product sums its terms, and reduces the sum.
    Summation = "summation", Trait("Summation<Word>"), Parameter;
    /// How coefficients go into words, and come out again.
    Packing = "packing", Trait("Packing"), Parameter;
    /// A packing into halves of words, with the sums of their products.
    Runs = "runs", Trait("Runs"), Parameter;
    /// The modulus of a product that has no field.
    Modulus = "modulus", Number, Parameter;

    /// The [records](modpoly_core::records) of some weighted sums.
    Records = "records", Address, Parameter;
    /// The words from one of those records to the next.
    RecordLen = "record_len", Number, Parameter;
    /// 1 if all those sums are [narrow](modpoly_core::records::NARROW), else 0.
    IsNarrow = "is_narrow", Number, Parameter;
    /// 1 if the record is that of a sum [with signs](modpoly_core::records::WeightedSum::with_signs), else 0.
    HasSigns = "has_signs", Number, Parameter;
    /// How many digits a number has on its way to another basis.
    Digits = "digits", Number, Parameter;
    /// The records of the limbs of such a number.
    LimbRecords = "limb_records", Address, Parameter;
    /// The limbs of a wide coefficient.
    Limbs = "limbs", Number, Parameter;
    /// 1 if the top bit of such a coefficient is flipped, which raises a signed one to a natural number.
    FlipsTop = "flips_top", Number, Parameter;
    /// The limbs of a coefficient of the second operand.
    RightLimbs = "right_limbs", Number, Parameter;
    /// The words from one wide coefficient to the next.
    Pitch = "pitch", Number, Parameter;
    /// The limbs that are written for each wide coefficient of the result.
    Room = "room", Number, Parameter;
    /// What an automorphism multiplies indices by.
    Exponent = "exponent", Number, Parameter;

    /// The index of a parallel loop.
    Task = "task", Number, Local;
    /// The index of a loop.
    Start = "start", Number, Local;
    /// The index of a loop inside that.
    First = "first", Number, Local;
    /// The index of a third loop.
    Term = "term", Number, Local;
    /// A vector on the stack, for sums.
    Sums = "sums", Address, Local;
    /// A vector on the stack, for a part of the first operand.
    StagedLeft = "staged_left", Address, Local;
    /// A vector on the stack, for a part of the second operand.
    StagedRight = "staged_right", Address, Local;
    /// A vector on the stack, for a whole transform.
    Staged = "staged", Address, Local;
    /// A vector on the stack, for a column of a matrix.
    Column = "column", Address, Local;
    /// A vector on the stack, for a part of a matrix.
    Tile = "tile", Address, Local;
    /// A vector on the stack, for the first powers of a shift.
    Pattern = "pattern", Address, Local;
}

/// The symbols whose values are known.
#[derive(Clone, Debug)]
pub struct Values(Vec<Option<usize>>);

impl Values {
    /// These, and no others.
    pub fn of(known: &[(Symbol, usize)]) -> Self {
        let mut values = Self(vec![None; Symbol::ALL.len()]);
        known.iter().for_each(|&(symbol, value)| values[symbol] = Some(value));
        values
    }

    /// Bytes that tell it from other values. A macro runs unoptimised, and only bytes then compare fast.
    pub fn key(&self) -> Vec<u8> {
        let (mut key, mut rest) = (Vec::with_capacity(128), &self.0[..]);
        while let [value, others @ ..] = rest {
            if let Some(value) = value {
                key.push(others.len() as u8);
                key.extend_from_slice(&value.to_le_bytes());
            }
            rest = others;
        }
        key
    }

    /// Only those that hold for the whole call.
    pub fn of_the_call(&self) -> Self {
        let mut values = self.clone();
        values.0[Symbol::Left as usize..].fill(None);
        values
    }
}

impl std::ops::Index<Symbol> for Values {
    type Output = Option<usize>;

    fn index(&self, symbol: Symbol) -> &Option<usize> {
        &self.0[symbol as usize]
    }
}

impl std::ops::IndexMut<Symbol> for Values {
    fn index_mut(&mut self, symbol: Symbol) -> &mut Option<usize> {
        &mut self.0[symbol as usize]
    }
}
