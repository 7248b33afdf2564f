//! The procedural macros of modpoly. Applications use the `modpoly` crate, whose `conv!` and
//! `moddft!` call these with the crate's own path and the target's architecture.
#![forbid(unsafe_code)]

mod invocation;

use invocation::{Invocation, Item};
use modpoly_spec::wisdom::Wisdom;
use modpoly_spec::{Operator, Spec};

use proc_macro2::{Span, TokenStream};
use quote::quote;
use std::path::PathBuf;
use syn::{Error, Result};

/// Expands `target; $crate; conv|moddft; [item,] arguments`.
#[proc_macro]
pub fn kernel(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let call = syn::parse_macro_input!(input as Invocation);
    expand(&call, true).unwrap_or_else(|error| stub(&call, &error)).into()
}

/// A kernel for modpoly's own tests, without the programs that they would never run: the fallback of a
/// named instruction set, and under `auto` the sets that `MODPOLY_IDLE_SETS` names. Those would be more
/// than half of their build. The kernel panics at first use on a processor that runs none of the rest.
#[proc_macro]
pub fn kernel_without_fallback(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let call = syn::parse_macro_input!(input as Invocation);
    expand(&call, false).unwrap_or_else(|error| stub(&call, &error)).into()
}

/// The compiler's lexer is optimised even where this crate is not.
fn lex(source: &str) -> TokenStream {
    source.parse::<proc_macro::TokenStream>().expect("the generator prints valid tokens").into()
}

fn expand(call: &Invocation, has_fallback: bool) -> Result<TokenStream> {
    let spec = Spec::parse(call.which, call.arguments.clone())?;
    let (wisdom, dependency) = read_wisdom(&spec)?.unzip();
    let mut selected = spec.select(call.target, wisdom.as_ref())?;
    if !has_fallback {
        let idle = std::env::var("MODPOLY_IDLE_SETS").unwrap_or_default();
        let is_wanted = |name: &str| match spec.simd {
            Some(named) => name == named.name(),
            None => idle.split(' ').all(|idle| idle != name),
        };
        if selected.iter().any(|(job, _)| is_wanted(job.simd.name())) {
            selected.retain(|(job, _)| is_wanted(job.simd.name()));
        }
    }
    let items = lex(&modpoly_spec::kernel::items(&spec, call.target, &selected));

    let own_path = &call.crate_path;
    let path = spec.crate_path.as_ref().unwrap_or(own_path);
    let word = lex(&format!("::core::primitive::u{}", spec.word_bits));
    let type_name = lex(modpoly_spec::kernel::type_name(&spec));
    let target = quote!(#path::#type_name<#word>);
    let name =
        call.item.as_ref().map_or(quote!(GeneratedKernel), |Item { name, .. }| quote!(#name));
    let has_fixed_scratch =
        matches!(spec.operator, Operator::Product(_)) && modpoly_spec::kernel::is_small(&spec);
    let scratch_len = (has_fixed_scratch && call.item.is_some()).then(|| {
        quote! {
            impl #name {
                /// The words of scratch that the `_into` methods take, for an array on the stack.
                pub const SCRATCH_LEN: usize = __modpoly::SCRATCH_LEN;
            }
        }
    });
    // A module keeps the caller's names out of the generated code, and a block hides the module.
    let source = quote! {
        #[allow(clippy::all, reason = "generated code")]
        mod __modpoly {
            use #own_path::__private as runtime;
            #dependency
            #items
        }
        #scratch_len
        impl #path::__private::Source for #name {
            type Instance = #target;
            #[inline]
            fn instance() -> &'static Self::Instance {
                __modpoly::instance()
            }
        }
    };
    Ok(match &call.item {
        // A bare block would take on the type that its context expects, and so defeat coercion.
        None => quote!(({ struct #name; #source #path::Kernel::<#name>::new() },).0),
        Some(item) => {
            let definition =
                item.define(&quote!(#path::Kernel<Self>), &quote!(const { &#path::Kernel::new() }));
            let conditions = item.conditions();
            quote!(#definition #conditions const _: () = { #source };)
        }
    })
}

/// The wisdom, and an item that makes the compiler rebuild when its file changes.
fn read_wisdom(spec: &Spec) -> Result<Option<(Wisdom, TokenStream)>> {
    let Some((relative, span)) = &spec.wisdom else { return Ok(None) };
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let path = std::path::absolute(folder.join(relative)).unwrap_or_else(|_| relative.into());
    let wisdom = Wisdom::read(&path).map_err(|message| Error::new(*span, message))?;
    let path = syn::LitStr::new(&path.to_string_lossy(), Span::call_site());
    Ok(Some((
        wisdom,
        quote!(
            const _: &[u8] = ::core::include_bytes!(#path);
        ),
    )))
}

/// The error, in the place of the item or the value. The compiler then holds its peace about every
/// use of the kernel.
fn stub(call: &Invocation, error: &Error) -> TokenStream {
    let error = error.to_compile_error();
    match &call.item {
        None => quote!((#error)),
        Some(item) => item.conditions().into_iter().chain(error).collect(),
    }
}
