//! The manual. Its pages are the files in the repository's `docs` folder.
//!
//! | Page | Topic |
//! |---|---|
//! | [Tutorial](tutorial) | from an empty crate to a small language with good errors |
//! | [Grammar language](mod@grammar) | rules, values, attributes and options |
//! | [Tokens](tokens) | regexes, keywords, contextual tokens, indentation and your own lexer |
//! | [Grammars that are not LL(1)](choices) | left recursion, precedence, factoring, lookahead and ambiguity |
//! | [Conditions and line ends](conditions) | optional semicolons, "but not" and "with nothing in between" |
//! | [Conflicts](conflicts) | each kind of conflict, its message and its cure |
//! | [Errors and recovery](errors) | running a parser, syntax errors, completion and repair |
//! | [Input that comes in pieces](pieces) | a REPL, and a stream of values |
//! | [Trees](trees) | lossless trees, comments and typed views |
//! | [Looking at a grammar](inspecting) | sets, tables, traces, diagrams and random sentences |
//! | [Limits](limits) | sizes, nesting depth and what is not supported |
//! | [Performance](performance) | measurements, and the choice between the two forms of parser |
//! | [Coming from elsewhere](coming_from) | what to write for a grammar from another tool or a specification |
//! | [Architecture](architecture) | the code, its invariants and its tests |

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = foresee_macros::manual_page!($page)]
        pub mod $page {}
    )*};
}

pages!(architecture choices coming_from conditions conflicts errors grammar inspecting);
pages!(limits performance pieces tokens trees tutorial);
