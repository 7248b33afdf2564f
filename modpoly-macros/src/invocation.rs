//! The parts of a macro call that are Rust syntax, not options.

use modpoly_spec::{Macro, Target};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Result, Token, Visibility};

pub struct Invocation {
    pub target: Target,
    /// `$crate`, which names modpoly however the caller depends on it.
    pub crate_path: TokenStream,
    pub which: Macro,
    pub item: Option<Item>,
    pub arguments: TokenStream,
}

/// `#[attributes] pub struct Name`.
pub struct Item {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    pub name: Ident,
}

fn terminated<T: Parse>(input: ParseStream) -> Result<T> {
    let value = input.parse()?;
    input.parse::<Token![;]>()?;
    Ok(value)
}

fn target(input: ParseStream) -> Result<Target> {
    let name = terminated::<Ident>(input)?;
    Target::named(&name.to_string()).ok_or_else(|| syn::Error::new(name.span(), "no such target"))
}

impl Parse for Invocation {
    fn parse(input: ParseStream) -> Result<Self> {
        let target = target(input)?;
        let crate_path = terminated::<TokenTree>(input)?.into();
        let which = if terminated::<Ident>(input)? == "conv" { Macro::Conv } else { Macro::Moddft };
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        let mut item = None;
        if input.peek(Token![struct])
            || !attributes.is_empty()
            || !matches!(visibility, Visibility::Inherited)
        {
            input.parse::<Token![struct]>()?;
            item = Some(Item { attributes, visibility, name: input.parse()? });
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(Self { target, crate_path, which, item, arguments: input.parse()? })
    }
}

impl Item {
    /// The type, which dereferences to `kernel` of type `kernel_type`.
    pub fn define(&self, kernel_type: &TokenStream, kernel: &TokenStream) -> TokenStream {
        let Self { attributes, visibility, name } = self;
        let derives =
            ["Clone", "Copy", "Debug", "Default"].into_iter().filter(|name| !self.derives(name));
        let derives = derives.map(|name| Ident::new(name, proc_macro2::Span::call_site()));
        let conditions = self.conditions();
        quote! {
            #(#attributes)*
            #[derive(#(#derives),*)]
            #visibility struct #name;

            #conditions
            impl #name {
                /// The kernel. It takes no space; its tables are built at first use.
                #[must_use]
                pub const fn new() -> Self {
                    Self
                }
            }

            #conditions
            impl ::core::ops::Deref for #name {
                type Target = #kernel_type;

                #[inline]
                fn deref(&self) -> &Self::Target {
                    #kernel
                }
            }
        }
    }

    /// The `cfg` attributes, which must cover every item that names the type.
    pub fn conditions(&self) -> TokenStream {
        self.attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("cfg"))
            .map(ToTokens::to_token_stream)
            .collect()
    }

    /// Whether the caller derives this trait already.
    fn derives(&self, name: &str) -> bool {
        let lists = self.attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
        let mentions =
            |text: String| text.split(|c: char| !c.is_alphanumeric()).any(|word| word == name);
        lists.map(|attribute| attribute.meta.to_token_stream().to_string()).any(mentions)
    }
}
