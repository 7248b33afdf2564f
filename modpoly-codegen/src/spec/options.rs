//! Splits a macro's arguments into a kind and named options, and reads values of simple sorts.

use super::Macro;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::{Error, Result};

const CONV_OPTIONS: &[&str] =
    &["L", "prime", "modulus", "simd", "threads", "z1", "z2", "unroll", "plan", "wisdom", "crate"];
const MODDFT_OPTIONS: &[&str] =
    &["L", "prime", "order", "root", "simd", "threads", "unroll", "plan", "wisdom", "crate"];

/// `name = tokens`.
pub(super) struct Setting {
    pub name: Ident,
    /// Never empty.
    pub tokens: Vec<TokenTree>,
}

pub(super) struct Options {
    pub kind: Option<Ident>,
    settings: Vec<Setting>,
}

/// Opens the invisible group that `macro_rules!` puts around a forwarded fragment.
fn unwrapped(mut tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    while let [TokenTree::Group(group)] = &tokens[..]
        && group.delimiter() == Delimiter::None
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

fn as_ident(tokens: &[TokenTree]) -> Option<Ident> {
    match &unwrapped(tokens.to_vec())[..] {
        [TokenTree::Ident(ident)] => Some(ident.clone()),
        _ => None,
    }
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn error_on(tokens: &[TokenTree], message: impl std::fmt::Display) -> Error {
    Error::new_spanned(tokens.iter().cloned().collect::<TokenStream>(), message)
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

impl Options {
    pub fn parse(which: Macro, tokens: TokenStream) -> Result<Self> {
        let known = if which == Macro::Conv { CONV_OPTIONS } else { MODDFT_OPTIONS };
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut options = Self { kind: None, settings: Vec::new() };
        for (index, argument) in tokens.split(|token| is_mark(token, ',')).enumerate() {
            let argument = unwrapped(argument.to_vec());
            let name = argument.get(..1).and_then(as_ident);
            match (name, &argument[..]) {
                (_, []) => {}
                (Some(kind), [_]) if index == 0 => options.kind = Some(kind),
                (Some(name), [_, equals, value @ ..]) if is_mark(equals, '=') => {
                    options.add(name, value, known)?
                }
                _ => {
                    return Err(error_on(
                        &argument,
                        "expected `option = value`\nonly the kind stands alone, and it comes first",
                    ));
                }
            }
        }
        Ok(options)
    }

    fn add(&mut self, name: Ident, value: &[TokenTree], known: &[&str]) -> Result<()> {
        let text = name.to_string();
        if !known.contains(&text.as_str()) {
            if text == "modulus" {
                return Err(Error::new(
                    name.span(),
                    "a transform needs a prime\nuse `prime`; `modulus` is for `conv!`",
                ));
            }
            return Err(unknown("option", &text, name.span(), known));
        }
        if self.get(&text).is_some() {
            return Err(Error::new(name.span(), format!("`{name}` is given twice\nremove one")));
        }
        if let Some([next, _]) = value.windows(2).find(|pair| is_mark(&pair[1], '=')) {
            return Err(Error::new(next.span(), format!("expected a comma before `{next}`")));
        }
        let tokens = unwrapped(value.to_vec());
        if tokens.is_empty() {
            return Err(Error::new(
                name.span(),
                format!("`{name}` has no value\nwrite one after the `=`"),
            ));
        }
        self.settings.push(Setting { name, tokens });
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }
}

impl Setting {
    /// An error on the value.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        error_on(&self.tokens, message)
    }

    pub fn span(&self) -> Span {
        self.tokens[0].span()
    }

    pub fn stream(&self) -> TokenStream {
        self.tokens.iter().cloned().collect()
    }

    /// The value, which must be one of the `known` names.
    pub fn choice(&self, what: &str, known: &[&'static str]) -> Result<&'static str> {
        let text = self.stream().to_string();
        known
            .iter()
            .copied()
            .find(|name| *name == text)
            .ok_or_else(|| unknown(what, &text, self.span(), known))
    }

    /// The value as a number, or `None` if it is the one word that the option also takes.
    pub fn number_or(&self, word: &str) -> Result<Option<u128>> {
        match as_ident(&self.tokens) {
            Some(ident) if ident == word => Ok(None),
            Some(ident) => Err(self.error(format!(
                "`{}` cannot be `{ident}`\nuse `{word}` or an integer literal",
                self.name
            ))),
            None => self.number().map(Some),
        }
    }

    pub fn string(&self) -> Option<String> {
        syn::parse2::<syn::LitStr>(self.stream()).ok().map(|literal| literal.value())
    }
}
