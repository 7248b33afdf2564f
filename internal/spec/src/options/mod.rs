//! The options of both macros, as one declared shape that darling fills.
//!
//! A new option is one more field below. Its type says how the value is read.

mod arguments;
mod ring;
mod values;

pub(super) use arguments::Argument;

use super::Macro::{self, Conv, Moddft};
use darling::FromMeta;
use darling::ast::NestedMeta;
use modpoly_codegen::job::Unroll;
use modpoly_codegen::plan::RuleTree;
use modpoly_core::{Order, Polynomial};
use proc_macro2::{Ident, Span, TokenStream};
use syn::{Error, Result};
use values::{CratePath, FileName, InstructionSet, Threads, Value, WordType};

/// Declares `Options`, and the list of names for diagnostics, which darling keeps to itself.
macro_rules! options {
    ($($name:literal in $macros:expr => $field:ident: $value:ty,)*) => {
        #[derive(FromMeta)]
        pub(super) struct Options {
            /// The word that comes first, without a name.
            #[darling(skip)]
            pub kind: Option<Ident>,
            $(#[darling(rename = $name)] pub $field: Option<Setting<$value>>,)*
        }

        const NAMES: &[(&str, &[Macro])] = &[$(($name, &$macros)),*];
    };
}

options! {
    "L" in [Conv, Moddft] => len: u128,
    "prime" in [Conv, Moddft] => prime: u128,
    "modulus" in [Conv] => modulus: u128,
    "ring" in [Conv] => ring: Polynomial,
    "order" in [Moddft] => order: Order,
    "root" in [Moddft] => root: u128,
    "word" in [Conv, Moddft] => word: WordType,
    "simd" in [Conv, Moddft] => simd: InstructionSet,
    "threads" in [Conv, Moddft] => threads: Threads,
    "z1" in [Conv] => z1: u128,
    "z2" in [Conv] => z2: u128,
    "unroll" in [Conv, Moddft] => unroll: Unroll,
    "plan" in [Conv, Moddft] => plan: RuleTree,
    "wisdom" in [Conv, Moddft] => wisdom: FileName,
    "crate" in [Conv, Moddft] => crate_path: CratePath,
}

impl Options {
    pub fn parse(which: Macro, tokens: TokenStream) -> Result<Self> {
        let (kind, arguments) = arguments::split(tokens)?;
        arguments.iter().try_for_each(|argument| check_name(which, &argument.name))?;
        let items: Vec<NestedMeta> = arguments.iter().map(Argument::to_meta).collect();
        // All names are known and a setting keeps its own error, so darling refuses only a repeat.
        // Its error has no remedy. Ours goes on the last item of the shortest list that it refuses.
        let options = Self::from_list(&items).map_err(|error| {
            match (0..items.len()).find(|&last| Self::from_list(&items[..=last]).is_err()) {
                Some(repeat) => arguments[repeat].name_error("is given twice\nremove one"),
                None => error.into(),
            }
        })?;
        Ok(Self { kind, ..options })
    }
}

fn check_name(which: Macro, name: &Ident) -> Result<()> {
    let known: Vec<_> =
        NAMES.iter().filter(|(_, macros)| macros.contains(&which)).map(|&(name, _)| name).collect();
    if known.iter().any(|known| name == known) {
        Ok(())
    } else if name == "modulus" {
        let message = "a transform needs a prime\nuse `prime`; `modulus` is for `conv!`";
        Err(Error::new(name.span(), message))
    } else {
        Err(unknown("option", &name.to_string(), name.span(), &known))
    }
}

/// An option that was given.
pub(super) struct Setting<T> {
    pub argument: Argument,
    /// An error waits here for validation, because one of darling's could underline only one token.
    value: Result<T>,
}

impl<T: Value> FromMeta for Setting<T> {
    fn from_meta(item: &syn::Meta) -> darling::Result<Self> {
        let argument = Argument::from_meta(item)?;
        Ok(Self { value: T::read(&argument), argument })
    }
}

impl<T: Clone> Setting<T> {
    pub fn value(&self) -> Result<T> {
        self.value.clone()
    }

    /// The value with its place, for an option that a later stage can still find wanting.
    pub fn spanned(&self) -> Result<(T, Span)> {
        Ok((self.value()?, self.argument.span()))
    }

    /// An error on the value.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.argument.error(message)
    }
}

/// `a`, `b` or `c`.
pub(super) fn listed(names: &[&str]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}

/// The error for a name that is not among `known`, with the nearest one that is.
pub(super) fn unknown(what: &str, found: &str, span: Span, known: &[&str]) -> Error {
    let distance =
        |name: &&&str| strsim::damerau_levenshtein(&name.to_lowercase(), &found.to_lowercase());
    let nearest = known.iter().min_by_key(distance).filter(|name| distance(name) <= name.len() / 2);
    let hint = nearest.map_or(String::new(), |name| format!("; did you mean `{name}`?"));
    Error::new(span, format!("unknown {what} `{found}`{hint}\nuse {}", listed(known)))
}
