//! foresee's TOML parser in its two forms.

macro_rules! toml_parser {
    ($($options:tt)*) => {
        use crate::toml::document::{Key, Line, Value};

        crate::toml::foresee_grammar::toml_grammar!($($options)*);

        pub fn parse(text: &str) -> Option<Vec<Line<'_>>> {
            Toml::document().parse(text).ok()
        }

        pub fn check(text: &str) -> Option<()> {
            Toml::document().check(text).ok()
        }
    };
}

pub mod table {
    toml_parser!();
}

pub mod descent {
    toml_parser!(#![recursive_descent]);
}
