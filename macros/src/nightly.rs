//! Reporting each diagnostic as one error, with a note at each other place that is involved. Only nightly
//! Rust can do that. proc-macro-error2 is unmaintained, so its use is kept to this file and an attribute.

use foresee_compiler::{Expansion, Place};
use proc_macro_error2::{Diagnostic, DiagnosticExt, Level, SpanRange};

/// Emits the errors, and leaves the warnings in the expansion, where `#[allow]` can reach them.
pub(crate) fn report(mut expansion: Expansion) -> Expansion {
    let range = |place: Place| SpanRange { first: place.first, last: place.last };
    let errors: Vec<_> = expansion.diagnostics.extract_if(.., |found| !found.is_warning).collect();
    if !errors.is_empty() {
        // After an error, proc-macro-error2 replaces the macro's output with this.
        proc_macro_error2::set_dummy(expansion.items.clone());
    }
    for error in errors {
        let main = Diagnostic::spanned_range(range(error.place), Level::Error, error.message);
        let note = |all: Diagnostic, (place, message)| all.span_range_note(range(place), message);
        error.rivals.into_iter().fold(main, note).emit();
    }
    expansion
}
