//! What the tests share: random grammars, independent oracles, and a way to run an expansion
//! without compiling it.

pub mod loaded;
pub mod oracle;
pub mod random;

/// Makes a doctest of every sample in the manual.
macro_rules! manual {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

manual! {
    readme: "README.md",
    choices: "docs/choices.md",
    coming_from: "docs/coming-from.md",
    conditions: "docs/conditions.md",
    conflicts: "docs/conflicts.md",
    errors: "docs/errors.md",
    grammar: "docs/grammar.md",
    inspecting: "docs/inspecting.md",
    performance: "docs/performance.md",
    pieces: "docs/pieces.md",
    tokens: "docs/tokens.md",
    trees: "docs/trees.md",
    tutorial: "docs/tutorial.md",
}
