//! Writes the grammars that the tests put through the real macro without holding their text: random
//! ones, two large ones, and those of the examples in the recursive-descent form.

#[allow(dead_code)]
#[path = "src/random/mod.rs"]
mod random;

use std::path::Path;
use std::{env, fs};

use random::grammar::{Grammar, Options, Style};
use random::operators::Table;
use random::overlapping::Lexing;
use random::tokens::TokenSet;
use random::{conditions, conflicting};

fn main() {
    println!("cargo::rerun-if-changed=src/random");
    // Set this to a number to try other random grammars than the usual ones.
    println!("cargo::rerun-if-env-changed=FORESEE_SEED");
    let first: u64 = env::var("FORESEE_SEED").map_or(0, |seed| seed.parse().unwrap()) << 32;
    let write = |name: &str, text: String| {
        fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join(name), text).unwrap()
    };
    let is_long = env::var_os("CARGO_FEATURE_LONG").is_some();
    let cases = |name: &str, count: usize, source: &dyn Fn(u64) -> Option<String>| {
        // Each takes rustc a good part of a second.
        let count = if is_long { count } else { count.div_ceil(10) };
        let sound = (first..first + 20_000)
            .filter_map(|seed| Some((seed, source(seed).filter(|text| compiles(text))?)));
        let calls: Vec<String> =
            sound.take(count).map(|(seed, text)| format!("case!({seed}, {text}),\n")).collect();
        assert_eq!(calls.len(), count, "too few of the grammars for {name} compile");
        write(name, format!("[{}]", calls.concat()));
    };
    cases("grammars.rs", 40, &|seed| {
        let grammar = Grammar::new(seed, Style::Transformed);
        let plain = Grammar { options: Default::default(), lookahead: 1, ..grammar.clone() };
        let is_large = grammar.rules.iter().flatten().count() >= 5;
        (is_large && (seed.is_multiple_of(4) || !compiles(&plain.source())))
            .then(|| grammar.source_with_actions())
    });
    cases("operators.rs", 6, &|seed| Some(Table::new(seed).source()));
    cases("tokens.rs", 30, &|seed| Some(TokenSet::new(seed).source()));
    cases("contextual.rs", 16, &|seed| {
        Some(random::overlapping::grammar(seed, Lexing::Contextual).source_with_actions())
    });
    cases("overlapping.rs", 8, &|seed| {
        Some(random::overlapping::grammar(seed, Lexing::Plain).source_with_actions())
    });
    cases("layout.rs", 8, &|seed| Some(random::layout::grammar(seed).source_with_actions()));
    cases("conditions.rs", 24, &|seed| {
        Some(conditions::spelt(conditions::grammar(seed).source_with_actions()))
    });
    // Only those that four tokens of lookahead would not decide.
    let searching = |grammar: Grammar| {
        let bounded = Options { searches: false, ..grammar.options };
        let bounded = Grammar { options: bounded, lookahead: 4, ..grammar.clone() };
        let is_large = grammar.rules.iter().flatten().count() >= 4;
        (is_large && !compiles(&bounded.source())).then(|| grammar.source_with_actions())
    };
    cases("conflicting.rs", 24, &|seed| searching(conflicting::grammar(seed)));
    cases("conflicting_contextual.rs", 6, &|seed| searching(conflicting::contextual(seed)));
    cases("conflicting_layout.rs", 2, &|seed| searching(conflicting::with_layout(seed)));
    let statements = (0..200)
        .map(|n| format!("\"k{n}\" \"(\" all:stmt* \")\" => {{ all.iter().chain([&{n}]).sum() }}"));
    let statements = statements.collect::<Vec<_>>().join("\n| ");
    write("large.rs", format!("grammar! {{ pub grammar Large; stmt -> usize ::= {statements}; }}"));
    write("varied.rs", varied());
    for name in ["calc", "json", "lua"] {
        let path = format!("../examples/src/{name}/grammar.rs");
        println!("cargo::rerun-if-changed={path}");
        let text = fs::read_to_string(path).unwrap();
        write(
            &format!("{name}.rs"),
            text.replacen("grammar! {", "grammar! { #![recursive_descent]", 1),
        );
    }
}

fn varied() -> String {
    let rule = |n: usize| {
        format!(
            r#"r{n} -> usize ::= "a{n}" n:NUMBER "b{n}" inner:(r{} | name)? "c{n}"
                   =>? {{ n.parse::<u8>().map(|n| [n.into(), {n}, inner.unwrap_or(0)].iter().sum()) }};"#,
            (n + 1) % 75
        )
    };
    format!(
        r#"grammar! {{
            #![contextual]
            pub grammar Varied;
            token NUMBER = r"[0-9]+";
            token NAME = r"[a-z][a-z0-9]*";
            pub all -> Vec<usize> ::= any*;
            #[lookahead(*)] any -> usize ::= r0 "!" => {{ 0 }} | {};
            name -> usize ::= name:NAME => {{ name.len() }};
            {}
        }}"#,
        (0..75).map(|n| format!("r{n}")).collect::<Vec<_>>().join(" | "),
        (0..75).map(rule).collect::<String>()
    )
}

fn compiles(source: &str) -> bool {
    foresee_compiler::expand(Default::default(), source.parse().unwrap()).diagnostics.is_empty()
}
