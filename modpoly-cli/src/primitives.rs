//! Finds the bodies of the runtime's primitives, for `modpoly emit`.
//!
//! The runtime builds each table of primitives with declarative macros of one rule. This expands
//! them in its sources, as the compiler would.

use anyhow::{Context, Result};
use modpoly::__private::LANES_SOURCE;
use proc_macro2::{Group, TokenStream, TokenTree};
use std::collections::BTreeMap;
use syn::{Item, ItemFn, ItemMacro};

/// The functions that some passes call, directly or not, in the module of this path within `lanes`.
pub fn used_by(passes: &str, path: &[String; 3]) -> Result<String> {
    let mut scope = Scope::default();
    // The instruction set's own file comes last, so its functions are the ones that count.
    let own = format!("{}.rs", path[0]);
    for (name, text) in LANES_SOURCE.iter().filter(|(name, _)| *name != own) {
        let items =
            syn::parse_file(text).with_context(|| format!("cannot read lanes/{name}"))?.items;
        scope.enter(
            items
                .into_iter()
                .filter(|item| matches!(item, Item::Macro(x) if x.ident.is_some()))
                .collect(),
            &[],
        )?;
    }
    let (_, text) = LANES_SOURCE
        .iter()
        .find(|(name, _)| *name == own)
        .context("the runtime has no such table")?;
    scope.enter(syn::parse_file(text)?.items, &path[1..])?;

    let (mut names, mut used) = (
        called(passes.parse().map_err(|_| anyhow::anyhow!("the passes are no Rust"))?),
        Vec::new(),
    );
    names.reverse();
    while let Some(name) = names.pop() {
        if let Some(function) = scope.functions.remove(&name) {
            names.splice(0..0, called(quote::ToTokens::to_token_stream(&function.block)));
            used.push(Item::Fn(function));
        }
    }
    Ok(prettyplease::unparse(&syn::File { shebang: None, attrs: Vec::new(), items: used }))
}

/// The names in some code, in order.
fn called(tokens: TokenStream) -> Vec<String> {
    let names = |tree| match tree {
        TokenTree::Ident(name) => vec![name.to_string()],
        TokenTree::Group(group) => called(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(names).collect()
}

/// What a module can see.
#[derive(Default)]
struct Scope {
    /// The parameters and the body of each macro.
    macros: BTreeMap<String, [TokenStream; 2]>,
    functions: BTreeMap<String, ItemFn>,
}

impl Scope {
    /// Takes in these items, and then those of the inner modules on the path, which hide them.
    fn enter(&mut self, items: Vec<Item>, path: &[String]) -> Result<()> {
        let mut inner = Vec::new();
        self.expand(items, path.first(), &mut inner)?;
        if path.is_empty() { Ok(()) } else { self.enter(inner, &path[1..]) }
    }

    fn expand(
        &mut self,
        items: Vec<Item>,
        next: Option<&String>,
        inner: &mut Vec<Item>,
    ) -> Result<()> {
        for item in items {
            match item {
                Item::Fn(function) => {
                    drop(self.functions.insert(function.sig.ident.to_string(), function))
                }
                Item::Mod(module) if next.is_some_and(|next| module.ident == next) => {
                    inner.extend(module.content.into_iter().flat_map(|content| content.1));
                }
                Item::Macro(ItemMacro { ident: Some(name), mac, .. }) => {
                    let group = |tree| {
                        if let TokenTree::Group(group) = tree { Some(group.stream()) } else { None }
                    };
                    let rule: Vec<_> = mac.tokens.into_iter().filter_map(group).collect();
                    self.macros.insert(name.to_string(), [rule[0].clone(), rule[1].clone()]);
                }
                Item::Macro(ItemMacro { mac, .. }) => {
                    let name = mac.path.segments[0].ident.to_string();
                    // That macro only adds attributes to its items.
                    let tokens = if name == "primitives" {
                        mac.tokens
                    } else {
                        let [parameters, body] =
                            self.macros.get(&name).context("a macro is missing")?;
                        let names = called(parameters.clone()).into_iter().step_by(2);
                        substitute(
                            body.clone(),
                            &names.zip(mac.tokens.into_iter().step_by(2)).collect(),
                        )
                    };
                    self.expand(syn::parse2::<syn::File>(tokens)?.items, next, inner)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The body of a macro with a token for each `$parameter`.
fn substitute(body: TokenStream, arguments: &BTreeMap<String, TokenTree>) -> TokenStream {
    let (mut trees, mut output) = (body.into_iter(), TokenStream::new());
    while let Some(tree) = trees.next() {
        output.extend(match tree {
            TokenTree::Punct(mark) if mark.as_char() == '$' => {
                trees.next().and_then(|name| arguments.get(&name.to_string()).cloned())
            }
            TokenTree::Group(group) => {
                Some(Group::new(group.delimiter(), substitute(group.stream(), arguments)).into())
            }
            other => Some(other),
        });
    }
    output
}
