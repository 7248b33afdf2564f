//! How each sort of value is read. What depends on another option is left to `validate`.

use super::arguments::{Argument, as_ident};
use super::unknown;
use modpoly_codegen::job::Unroll;
use modpoly_codegen::plan::RuleTree;
use modpoly_core::{MAX_LEN, Order, Simd};
use proc_macro2::TokenStream;
use syn::Result;
use syn::parse::Parser;

/// The type of an option.
pub trait Value: Sized {
    fn read(argument: &Argument) -> Result<Self>;
}

impl Value for u128 {
    fn read(argument: &Argument) -> Result<Self> {
        argument.number()
    }
}

/// The type of a coefficient, by its width.
#[derive(Clone, Copy)]
pub struct WordType(pub u32);

impl Value for WordType {
    fn read(argument: &Argument) -> Result<Self> {
        choice(argument, "word", &[("u16", 16), ("u32", 32), ("u64", 64)]).map(Self)
    }
}

impl Value for Order {
    fn read(argument: &Argument) -> Result<Self> {
        choice(argument, "order", &[("natural", Self::Natural), ("bitrev", Self::Bitrev)])
    }
}

/// An instruction set, unless it is `auto`.
#[derive(Clone, Copy)]
pub struct InstructionSet(pub Option<Simd>);

impl Value for InstructionSet {
    fn read(argument: &Argument) -> Result<Self> {
        let named = Simd::ALL.iter().map(|&simd| (simd.name(), Some(simd)));
        let choices: Vec<_> = [("auto", None)].into_iter().chain(named).collect();
        choice(argument, "instruction set", &choices).map(Self)
    }
}

/// The most threads; 0 for `auto`.
#[derive(Clone, Copy)]
pub struct Threads(pub usize);

impl Value for Threads {
    fn read(argument: &Argument) -> Result<Self> {
        match number_or(argument, "auto")? {
            None => Ok(Self(0)),
            Some(count @ 1..=65536) => Ok(Self(count as usize)),
            Some(_) => Err(argument.error("`threads` must be from 1 to 65536, or `auto`")),
        }
    }
}

impl Value for Unroll {
    fn read(argument: &Argument) -> Result<Self> {
        match number_or(argument, "full")? {
            None => Ok(Self::Full),
            Some(0) => Err(argument
                .error("`unroll` cannot be 0\nuse the size of a block, such as 64, or `full`")),
            Some(size) => Ok(Self::Block(size.min(MAX_LEN as u128) as usize)),
        }
    }
}

/// With or without quotes.
impl Value for RuleTree {
    fn read(argument: &Argument) -> Result<Self> {
        let text = string(argument).unwrap_or_else(|| argument.stream().to_string());
        text.parse().map_err(|cause| {
            argument.error(format!(
                "malformed plan: {cause}\nuse what `k.plan()` or `modpoly explain` prints"
            ))
        })
    }
}

/// The name of a wisdom file.
#[derive(Clone)]
pub struct FileName(pub String);

impl Value for FileName {
    fn read(argument: &Argument) -> Result<Self> {
        let message = "`wisdom` must be a string\nwrite `wisdom = \"wisdom.toml\"`";
        string(argument).map(Self).ok_or_else(|| argument.error(message))
    }
}

/// The path to modpoly, as its own tokens, so that a `$crate` keeps its meaning.
#[derive(Clone)]
pub struct CratePath(pub TokenStream);

impl Value for CratePath {
    fn read(argument: &Argument) -> Result<Self> {
        let message = "`crate` must be a path\nwrite, for example, `crate = my_library::modpoly`";
        syn::Path::parse_mod_style
            .parse2(argument.stream())
            .map_err(|_| argument.error(message))?;
        Ok(Self(argument.stream()))
    }
}

/// The choice that the value names.
fn choice<T: Copy>(argument: &Argument, what: &str, choices: &[(&str, T)]) -> Result<T> {
    let text = argument.stream().to_string();
    choices.iter().find(|(name, _)| *name == text).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        unknown(what, &text, argument.span(), &names)
    })
}

/// The value as a number, or `None` if it is the one word that the option also takes.
fn number_or(argument: &Argument, word: &str) -> Result<Option<u128>> {
    match as_ident(&argument.tokens) {
        Some(ident) if ident == word => Ok(None),
        Some(ident) => Err(argument.error(format!(
            "`{}` cannot be `{ident}`\nuse `{word}` or an integer literal",
            argument.name
        ))),
        None => argument.number().map(Some),
    }
}

pub(super) fn string(argument: &Argument) -> Option<String> {
    syn::parse2::<syn::LitStr>(argument.stream()).ok().map(|literal| literal.value())
}
