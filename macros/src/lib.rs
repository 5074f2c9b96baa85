//! The procedural macro behind `foresee::grammar!`.

mod host;
mod manual;
#[cfg(feature = "nightly")]
mod nightly;

use proc_macro::TokenStream;

/// Takes the name of the runtime crate, and then a grammar.
#[cfg_attr(feature = "nightly", proc_macro_error2::proc_macro_error)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    expand_as(input, host::optimises_for_speed())
}

/// The expansion of an optimised build, in any build, so that tests need not wait for the optimiser.
#[cfg_attr(feature = "nightly", proc_macro_error2::proc_macro_error)]
#[proc_macro]
pub fn expand_for_speed(input: TokenStream) -> TokenStream {
    expand_as(input, true)
}

fn expand_as(input: TokenStream, is_for_speed: bool) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = TokenStream::from_iter(tokens.next());
    let expand = if host::is_editor() {
        foresee_compiler::expand_for_editor
    } else if is_for_speed {
        foresee_compiler::expand_for_speed
    } else {
        foresee_compiler::expand
    };
    let expansion = expand(runtime.into(), TokenStream::from_iter(tokens).into());
    #[cfg(feature = "nightly")]
    let expansion = nightly::report(expansion);
    expansion.into_tokens().into()
}

/// A page of the manual as a string literal, for `foresee`'s own documentation.
#[proc_macro]
pub fn manual_page(module: TokenStream) -> TokenStream {
    proc_macro::TokenTree::from(proc_macro::Literal::string(&manual::page(&module.to_string())))
        .into()
}
