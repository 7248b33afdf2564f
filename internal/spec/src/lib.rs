//! What a call of modpoly's macros asks for: parsed, validated, and turned into jobs for the generator.
//! Applications use the `modpoly` crate.
//!
//! It stands apart from the generator so that the general-size library need not wait for syn to build.
#![forbid(unsafe_code)]

pub mod kernel;
mod number;
mod options;
mod own_roots;
mod select;
mod transform;
mod validate;
pub mod wisdom;

pub use modpoly_core::Target;
pub use select::MAX_UNROLLED_VECTORS;

use modpoly_codegen::job::Unroll;
use modpoly_codegen::plan::RuleTree;
use modpoly_core::factors::standard_root;
use modpoly_core::{Domain, Kind, Order, Polynomial, Simd};
use proc_macro2::{Span, TokenStream, TokenTree};
use std::fmt;

/// Which macro was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Macro {
    /// `conv!`.
    Conv,
    /// `moddft!`.
    Moddft,
}

/// What a kernel computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// A product.
    Product(Kind),
    /// A transform.
    Transform(Domain),
}

/// The modulus, by how it is served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulus {
    /// A prime with the roots.
    Prime(u64),
    /// Any other: by several primes and the Chinese remainder theorem. 0 stands for 2^64.
    Multimodular(u64),
}

impl Modulus {
    /// The number.
    pub fn value(self) -> u128 {
        let (Self::Prime(modulus) | Self::Multimodular(modulus)) = self;
        u128::from(modulus.wrapping_sub(1)) + 1
    }

    /// The width of a coefficient where `word` is not given.
    pub fn default_word_bits(self) -> u32 {
        if self.value() >> 32 == 0 { 32 } else { 64 }
    }
}

/// A valid macro call. The spans are those of the options that can still be found wanting.
#[derive(Clone, Debug)]
pub struct Spec {
    /// What it computes.
    pub operator: Operator,
    /// `L`, or the product's length where both operands' are fixed and it does not wrap.
    pub len: usize,
    /// The modulus.
    pub modulus: Modulus,
    /// `ring`, unless the kind of product says as much.
    pub polynomial: Option<Polynomial>,
    /// The width of a coefficient.
    pub word_bits: u32,
    /// The instruction set, unless it is `auto`.
    pub simd: Option<Simd>,
    /// The most threads; 0 for `auto`.
    pub threads: usize,
    /// `z1` and `z2`.
    pub lens: [Option<usize>; 2],
    /// `unroll`.
    pub unroll: Option<(Unroll, Span)>,
    /// `plan`.
    pub plan: Option<(RuleTree, Span)>,
    /// `wisdom`.
    pub wisdom: Option<(String, Span)>,
    /// `crate`.
    pub crate_path: Option<TokenStream>,
}

/// The most bytes in a specification that comes as text.
pub const MAX_TEXT_LEN: usize = 4096;

impl Spec {
    /// Reads the arguments of a macro.
    pub fn parse(which: Macro, tokens: TokenStream) -> syn::Result<Self> {
        validate::validate(which, &options::Options::parse(which, tokens)?)
    }

    /// Reads a whole macro call, or bare arguments: those of `conv!` if they start with a kind,
    /// and else those of `moddft!`.
    pub fn from_text(text: &str) -> Result<Self, String> {
        if text.len() > MAX_TEXT_LEN
            || text.matches(['(', '[', '{']).count() > 2 * modpoly_codegen::planner::MAX_DEPTH
        {
            return Err("the specification is too long or too deeply nested".into());
        }
        let tokens: TokenStream = text.parse().map_err(
            |_| "the specification has an unclosed bracket or quote, or a stray character",
        )?;
        let trees: Vec<_> = tokens.clone().into_iter().collect();
        let (which, tokens) = match &trees[..] {
            [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(group)]
                if name == "conv" =>
            {
                (Macro::Conv, group.stream())
            }
            [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(group)]
                if name == "moddft" =>
            {
                (Macro::Moddft, group.stream())
            }
            [_, TokenTree::Punct(mark), ..] if mark.as_char() == '=' => (Macro::Moddft, tokens),
            _ => (Macro::Conv, tokens),
        };
        Self::parse(which, tokens).map_err(|error| error.to_string())
    }
}

/// The macro call with only the options that decide which plans fit, in one spelling. The alternate
/// form, `{:#}`, is for people: it also has a transform's own root and order.
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.operator {
            Operator::Product(kind) => write!(f, "conv!({kind}, ")?,
            Operator::Transform(Domain { kind: Kind::Cyclic, .. }) => write!(f, "moddft!(")?,
            Operator::Transform(Domain { kind, .. }) => write!(f, "moddft!({kind}, ")?,
        }
        let name = if let Modulus::Prime(_) = self.modulus { "prime" } else { "modulus" };
        match self.polynomial {
            Some(polynomial) => write!(f, "ring = \"{polynomial}\", ")?,
            None => write!(f, "L = {}, ", self.len)?,
        }
        write!(f, "{name} = {}", self.modulus.value())?;
        match self.operator {
            Operator::Transform(Domain { kind, root, order, .. }) if f.alternate() => {
                write!(f, ", root = {root}")?;
                if order == Order::Bitrev && kind != Kind::Tft {
                    write!(f, ", order = bitrev")?;
                }
            }
            // Of a root, only the degree of the blocks matters to a plan.
            Operator::Transform(domain @ Domain { kind: Kind::Negacyclic, .. }) => {
                write!(f, ", root = {}", standard_root(domain.root_order(), domain.prime))?;
            }
            _ => {}
        }
        if self.word_bits != self.modulus.default_word_bits() {
            write!(f, ", word = u{}", self.word_bits)?;
        }
        for (name, len) in ["z1", "z2"].into_iter().zip(self.lens) {
            len.map_or(Ok(()), |len| write!(f, ", {name} = {len}"))?;
        }
        self.simd.map_or(Ok(()), |simd| write!(f, ", simd = {simd}"))?;
        write!(f, ")")
    }
}
