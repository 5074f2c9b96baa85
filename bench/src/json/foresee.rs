//! foresee's JSON parser in its two forms and with contextual tokens, and its lexer alone.

pub mod table {
    crate::json::foresee_grammar::json_parser!();
}

pub mod contextual {
    crate::json::foresee_grammar::json_parser!(#![contextual]);
}

pub mod descent {
    crate::json::foresee_grammar::json_parser!(#![recursive_descent]);
}

pub fn count_tokens(text: &str) -> Option<usize> {
    table::Json::tokens(text).try_fold(0, |count, (token, _)| token.ok().map(|_| count + 1))
}
