//! The compile errors and the limits that the manual shows are the real ones.

use std::fs;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

fn page(path: &str) -> String {
    fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .replace("\r\n", "\n")
}

/// The inside of the `grammar!` that a sample starts with.
fn grammar_in(sample: &str) -> TokenStream {
    let tokens = sample.parse::<TokenStream>().unwrap();
    let body = tokens.into_iter().find_map(|token| match token {
        TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => Some(body.stream()),
        _ => None,
    });
    body.expect(sample)
}

/// The full errors of a grammar, as rustc lays them out.
fn errors(grammar: TokenStream) -> String {
    let found = foresee_compiler::expand(TokenStream::new(), grammar).diagnostics;
    let errors = found.iter().filter(|found| !found.is_warning);
    errors.map(|error| format!("error: {}\n", error.message.replace('\n', "\n       "))).collect()
}

/// Each sample that must not compile is followed by its message.
#[test]
fn messages_are_real() {
    let mut compared = 0;
    for text in ["docs/conflicts.md", "docs/tutorial.md"].map(page) {
        for sample in text.split("```rust,compile_fail\n").skip(1) {
            let blocks: Vec<&str> = sample.split("```").collect();
            assert_eq!(blocks[2], format!("text\n{}", errors(grammar_in(blocks[0]))));
            compared += 1;
        }
    }
    assert!(compared > 10);
}

#[test]
fn the_warning_of_an_ambiguity_is_real() {
    let text = page("docs/choices.md");
    let blocks: Vec<&str> = text.split_once("### Ambiguity").unwrap().1.split("```").collect();
    let grammar = grammar_in(blocks[1].strip_prefix("rust\n").unwrap());
    let found = foresee_compiler::expand(TokenStream::new(), grammar).diagnostics;
    let [warning] = &found[..] else { panic!("{found:?}") };
    let message = warning.message.replace('\n', "\n         ");
    assert_eq!(blocks[3], format!("text\nwarning: {message}\n"));
}

#[test]
fn the_readme_shows_one_of_those() {
    let readme = page("README.md");
    let message = readme.split("```").find(|block| block.starts_with("text\nerror:")).unwrap();
    assert!(page("docs/conflicts.md").contains(message));
}

#[test]
fn limits_give_errors_with_the_figures_in_the_manual() {
    let each =
        |count: usize, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    let grammars = [
        ("5,000", each(5001, &|n| format!("r{n} ::= 'a';"))),
        ("30,000", each(4000, &|n| format!("pub r{n} ::= 'a'* 'b'* 'c'*;"))),
        ("2,000", each(2001, &|n| format!("pub r{n} ::= \"{n}\";"))),
        ("64", format!("r ::= {}'a'{};", "(".repeat(5000), ")".repeat(5000))),
        ("1,000", format!("r ::= {};", "'a' ".repeat(1001))),
        ("256", format!("r -> {}u8 ::= 'a';", "&".repeat(300))),
        (
            "64",
            format!(
                "#[left_recursive] e ::= 'x' {};",
                each(65, &|n| format!("| #[left({n})] e \"{n}\" e"))
            ),
        ),
        ("100,000", each(40, &|n| format!("r{n} ::= r{0} r{0};", n + 1)) + "r40 ::= ;"),
        ("10,000", "token T = r\"(a|b)*a(a|b){40}\"; r ::= T;".into()),
        ("10,000", "token T = r\"((a{100}){100}){100}\"; r ::= T;".into()),
        ("60,000", each(70, &|n| format!("pub r{n} ::= ({});", "x:'a' ".repeat(450)))),
        ("32,000", each(40, &|n| format!("pub r{n} ::= \"{n}\" {} \"{n}\";", "'a' ".repeat(900)))),
    ];
    for (limit, rules) in grammars {
        let options = if rules.contains("x:") { "#![typed(ast)]" } else { "" };
        let errors = errors(format!("{options} grammar G; {rules}").parse().unwrap());
        assert!(
            errors.contains(&format!(" {} ", limit.replace(',', ""))) && errors.contains("limit"),
            "{limit}: {errors}"
        );
        assert_eq!(errors.matches("error: ").count(), 1, "{errors}");
        assert!(page("docs/limits.md").contains(&format!("| {limit} |")));
    }
}
