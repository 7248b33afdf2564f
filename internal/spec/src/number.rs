//! Evaluates arithmetic on integer literals, with Rust's precedence.

use crate::options::Argument;
use proc_macro2::{Span, TokenTree};
use syn::{Error, Result};

const MAX_NESTING: usize = 32;

type Operation = fn(u128, u128) -> Option<u128>;

/// The operators, from the loosest to the tightest.
const LEVELS: [&[(&str, Operation)]; 4] = [
    &[("|", |a, b| Some(a | b))],
    &[
        ("<<", |a, b| a.checked_mul(2u128.checked_pow(b.try_into().ok()?)?)),
        (">>", |a, b| a.checked_shr(b.try_into().ok()?)),
    ],
    &[("+", u128::checked_add), ("-", u128::checked_sub)],
    &[("*", u128::checked_mul), ("/", u128::checked_div), ("%", u128::checked_rem)],
];

impl Argument {
    pub(crate) fn number(&self) -> Result<u128> {
        Reader { option: self.name.to_string(), rest: &self.tokens, end: self.span(), nesting: 0 }
            .all()
    }
}

struct Reader<'a> {
    option: String,
    rest: &'a [TokenTree],
    /// Where to report that something is missing.
    end: Span,
    nesting: usize,
}

impl Reader<'_> {
    fn all(mut self) -> Result<u128> {
        let value = self.level(0)?;
        match self.rest.first() {
            None => Ok(value),
            Some(TokenTree::Punct(mark)) if mark.as_char() == '^' => {
                Err(Error::new(mark.span(), "`^` is not a power\nwrite 2^12 as `1 << 12`"))
            }
            Some(token) => Err(self.not_a_number(token.span())),
        }
    }

    fn not_a_number(&self, span: Span) -> Error {
        let message = "must be a non-negative integer literal\narithmetic on literals, such as `1 << 12`, works too";
        Error::new(span, format!("`{}` {message}", self.option))
    }

    fn starts_with(&self, symbol: &str) -> bool {
        let is = |(token, mark): (&TokenTree, char)| matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark);
        self.rest.len() >= symbol.len() && self.rest.iter().zip(symbol.chars()).all(is)
    }

    fn level(&mut self, level: usize) -> Result<u128> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut value = self.level(level + 1)?;
        while let Some((symbol, operation)) =
            operators.iter().find(|(symbol, _)| self.starts_with(symbol))
        {
            let span = self.rest[0].span();
            self.rest = &self.rest[symbol.len()..];
            let right = self.level(level + 1)?;
            let message = || {
                format!(
                    "{value} {symbol} {right} is negative, undefined or too large\nuse a result from 0 to 2^64"
                )
            };
            value = operation(value, right).ok_or_else(|| Error::new(span, message()))?;
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<u128> {
        let (token, rest) = self.rest.split_first().ok_or_else(|| self.not_a_number(self.end))?;
        self.rest = rest;
        match token {
            TokenTree::Literal(literal) => match syn::Lit::new(literal.clone()) {
                syn::Lit::Int(integer) => {
                    integer.base10_parse().map_err(|_| self.not_a_number(literal.span()))
                }
                _ => Err(self.not_a_number(literal.span())),
            },
            TokenTree::Group(group) if self.nesting < MAX_NESTING => {
                let tokens: Vec<_> = group.stream().into_iter().collect();
                Reader {
                    option: self.option.clone(),
                    rest: &tokens,
                    end: group.span(),
                    nesting: self.nesting + 1,
                }
                .all()
            }
            TokenTree::Ident(name) => Err(Error::new(
                name.span(),
                format!(
                    "a macro cannot see the value of `{name}`\nwrite a literal, or use `Conv::<N, P>::new()`, which takes constants"
                ),
            )),
            _ => Err(self.not_a_number(token.span())),
        }
    }
}
