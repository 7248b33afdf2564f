//! Splits a macro's tokens at the commas, into the items that darling takes.
//!
//! darling's own splitter wants a Rust expression for each value and one comma after it. It would
//! refuse a doubled comma, and could not point at the place of a missing one.

use darling::FromMeta;
use darling::ast::NestedMeta;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use std::fmt::Display;
use syn::{Error, Expr, Meta, MetaNameValue, Result};

/// `name = tokens`.
pub struct Argument {
    pub name: Ident,
    /// Never empty.
    pub tokens: Vec<TokenTree>,
}

/// The kind, if there is one, and the other arguments.
pub fn split(tokens: TokenStream) -> Result<(Option<Ident>, Vec<Argument>)> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let (mut kind, mut arguments) = (None, Vec::new());
    for (index, part) in tokens.split(|token| is_mark(token, ',')).enumerate() {
        let part = unwrapped(part);
        match (part.get(..1).and_then(as_ident), &part[..]) {
            (_, []) => {}
            (Some(name), [_]) if index == 0 => kind = Some(name),
            (Some(name), [_, equals, value @ ..]) if is_mark(equals, '=') => {
                arguments.push(Argument::new(name, value)?);
            }
            _ => {
                let message =
                    "expected `option = value`\nonly the kind stands alone, and it comes first";
                return Err(Error::new_spanned(TokenStream::from_iter(part), message));
            }
        }
    }
    Ok((kind, arguments))
}

/// Opens the invisible group that `macro_rules!` puts around a forwarded fragment.
fn unwrapped(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = tokens.to_vec();
    while let [TokenTree::Group(group)] = &tokens[..]
        && group.delimiter() == Delimiter::None
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

pub fn as_ident(tokens: &[TokenTree]) -> Option<Ident> {
    match &unwrapped(tokens)[..] {
        [TokenTree::Ident(ident)] => Some(ident.clone()),
        _ => None,
    }
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

impl Argument {
    fn new(name: Ident, value: &[TokenTree]) -> Result<Self> {
        if let Some([next, _]) = value.windows(2).find(|pair| is_mark(&pair[1], '=')) {
            return Err(Error::new(next.span(), format!("expected a comma before `{next}`")));
        }
        let argument = Self { name, tokens: unwrapped(value) };
        if argument.tokens.is_empty() {
            return Err(argument.name_error("has no value\nwrite one after the `=`"));
        }
        Ok(argument)
    }

    /// The item for darling. The value stays as it was written, for the field's type to read.
    pub fn to_meta(&self) -> NestedMeta {
        let (path, value) = (self.name.clone().into(), Expr::Verbatim(self.stream()));
        let eq_token = syn::Token![=](self.name.span());
        NestedMeta::Meta(Meta::NameValue(MetaNameValue { path, eq_token, value }))
    }

    /// An error on the name, whose message starts with the name.
    pub fn name_error(&self, rest: &str) -> Error {
        Error::new(self.name.span(), format!("`{}` {rest}", self.name))
    }

    /// An error on the value.
    pub fn error(&self, message: impl Display) -> Error {
        Error::new_spanned(self.stream(), message)
    }

    /// Where the value starts.
    pub fn span(&self) -> Span {
        self.tokens[0].span()
    }

    pub fn stream(&self) -> TokenStream {
        self.tokens.iter().cloned().collect()
    }
}

/// The inverse of [`Argument::to_meta`].
impl FromMeta for Argument {
    fn from_meta(item: &Meta) -> darling::Result<Self> {
        let MetaNameValue { path, value, .. } = item.require_name_value()?;
        let (Some(name), Expr::Verbatim(tokens)) = (path.get_ident(), value) else {
            return Err(darling::Error::unexpected_expr_type(value));
        };
        Ok(Self { name: name.clone(), tokens: tokens.clone().into_iter().collect() })
    }
}
