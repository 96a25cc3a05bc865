//! Attributes that turn a plain Rust function into a C entry point of `libzircon`.
//!
//! The entry point catches panics and converts the result. It only compiles if its signature is the
//! one that `zircon-abi` declares, so the library cannot drift from the headers. The exported symbol
//! is a stub in front of it, which sends raw threads through the gate, and a traced process's
//! system calls past its tracer.

use proc_macro::TokenStream;
use proc_macro2::TokenStream as Tokens;
use quote::{format_ident, quote};
use syn::{FnArg, Ident, ItemFn, ReturnType, Type, parse_macro_input};

/// Exports `fn name` as `zx_name` and `_zx_name`.
#[proc_macro_attribute]
pub fn syscall(_: TokenStream, item: TokenStream) -> TokenStream {
    let function = parse_macro_input!(item as ItemFn);
    let symbol = format_ident!("zx_{}", function.sig.ident);
    entry_points(&function, &[symbol.clone(), format_ident!("_{symbol}")], true).into()
}

/// Exports a function under its own name. A `zx_name` is exported as `_zx_name` too.
#[proc_macro_attribute]
pub fn export(_: TokenStream, item: TokenStream) -> TokenStream {
    let function = parse_macro_input!(item as ItemFn);
    let name: &Ident = &function.sig.ident;
    let twin = name.to_string().starts_with("zx_").then(|| format_ident!("_{name}"));
    let symbols: Vec<Ident> = [name.clone()].into_iter().chain(twin).collect();
    entry_points(&function, &symbols, false).into()
}

fn entry_points(function: &ItemFn, symbols: &[Ident], is_traced: bool) -> Tokens {
    let name: &Ident = &function.sig.ident;
    let declared: &Ident = &symbols[0];
    let types: Vec<&Type> = function
        .sig
        .inputs
        .iter()
        .map(|input| match input {
            FnArg::Typed(argument) => &*argument.ty,
            FnArg::Receiver(receiver) => &*receiver.ty,
        })
        .collect();
    let arguments: Vec<Ident> = (0..types.len()).map(|i| format_ident!("argument{i}")).collect();

    let entry = quote!(crate::syscalls::entry);
    let call = quote!(#name(#(#entry::Argument::from_c(#arguments)),*));
    let (output, body) = match &function.sig.output {
        ReturnType::Default => (quote!(()), quote!(#entry::guard(|| #call))),
        ReturnType::Type(_, never) if matches!(**never, Type::Never(_)) => (quote!(!), call),
        ReturnType::Type(_, output) => {
            (quote!(<#output as #entry::Return>::C), quote!(#entry::guard(|| #call)))
        }
    };
    let c_types: Vec<Tokens> =
        types.iter().map(|ty| quote!(<#ty as #entry::Argument>::C)).collect();
    let parameters = quote!(#(#arguments: #c_types),*);
    let count = match types.len() {
        0..=3 => quote!(few),
        4..=6 => quote!(some),
        _ => quote!(many),
    };
    // A backtrace shows these functions, so they have the public name.
    let implementation = format_ident!("_{declared}");
    let detour = if is_traced { format_ident!("__{declared}") } else { implementation.clone() };
    let observed = is_traced.then(|| {
        let (syscall, indices) = (declared.to_string(), 0..types.len());
        let given = quote!(&[#(#entry::Word::into_word(#arguments)),*]);
        let call = quote!(#implementation(#(#entry::Word::from_word(_words[#indices])),*));
        let body = if output.to_string() == "!" {
            quote!(#entry::observed::<()>(#syscall, #given, |_words| #call); unreachable!())
        } else {
            quote!(#entry::observed(#syscall, #given, |_words| #call))
        };
        quote!(#[cold] extern "C" fn #detour(#parameters) -> #output { #body })
    });
    let stubs = symbols.iter().map(|symbol| {
        let symbol = symbol.to_string();
        quote! {
            const _: () = {
                #[unsafe(naked)]
                #[unsafe(export_name = #symbol)]
                unsafe extern "C" fn stub() {
                    crate::host::arch::gate::enter!(#implementation, #detour, #count)
                }
            };
        }
    });
    quote! {
        #[allow(clippy::too_many_arguments)]
        #function
        #[allow(unsafe_code, clippy::unused_unit)]
        const _: () = {
            #[inline(never)]
            extern "C" fn #implementation(#parameters) -> #output { #body }
            #observed
            #(#stubs)*
        };
        #[allow(clippy::type_complexity, clippy::unused_unit)]
        const _: unsafe extern "C" fn(#(#c_types),*) -> #output = zircon_abi::#declared;
    }
}
