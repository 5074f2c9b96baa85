//! The procedural macro behind `foresee::grammar!`.

#[cfg(feature = "nightly")]
mod nightly;

use proc_macro::TokenStream;

/// Takes the name of the runtime crate, and then a grammar.
#[cfg_attr(feature = "nightly", proc_macro_error2::proc_macro_error)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = TokenStream::from_iter(tokens.next());
    let expand =
        if is_in_editor() { foresee_compiler::expand_for_editor } else { foresee_compiler::expand };
    let expansion = expand(runtime.into(), TokenStream::from_iter(tokens).into());
    #[cfg(feature = "nightly")]
    let expansion = nightly::report(expansion);
    expansion.into_tokens().into()
}

/// rust-analyzer runs macros in a program of its own. Its variables would not do, since the builds
/// that it starts inherit them.
fn is_in_editor() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}
