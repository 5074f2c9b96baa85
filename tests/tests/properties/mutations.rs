//! The macro answers whatever it is given, and always in the same way.

use foresee_compiler::{expand, expand_for_editor, expand_for_speed};
use foresee_tests::random::grammar::{Grammar, Style};
use foresee_tests::random::{Random, wild};
use proc_macro2::{Group, TokenStream, TokenTree};

use crate::seeds;

const EVERY_FEATURE: [&str; 2] = [
    r##"#![ignore_case] pub grammar G<'a>(env: &mut Env<'a>);
    #[label("a name")] token NAME = r"[a-z]+"; #[priority(1)] token N = r"[0-9]+" => scan; skip "#" => line;
    soft "let", "in" as NAME;
    #[left_factor] #[lookahead(2)] pub <the-start> -> Vec<u8> ::= a:trailing(e, ",") "!" $ @s => { a } | "let" NAME | "let" N;
    #[left_recursive] #[recover(0)] e -> u8 ::= #[left(1)] a:e "+" b:e =>? { f(a, b) } | #[prefix(2)] "-" e | pair(N, e);
    pair(X, Y) -> Y ::= "(" _:X #[greedy] [":" spanned(X)] { "." | ";" }  Y ")" | "?" ε;"##,
    r#"#![recursive_descent] grammar G; extern Tok<'input>;
    token "+" = Tok::Plus; token N -> i64 = Tok::Num(n) if true => { n }; token END = Tok::End;
    #[left_recursive] a -> i64 ::= b "+" | N; #[left_recursive] b -> i64 ::= mut x:a END+ => { x };"#,
];

#[test]
fn mutated_grammars_never_panic_or_hang() {
    for seed in seeds().take(crate::share(2500)) {
        let random = &mut Random::new(seed);
        let source = match EVERY_FEATURE.get(random.below(3)) {
            Some(source) => source.to_string(),
            None => Grammar::new(seed, Style::Transformed).source_with_actions(),
        };
        let mut tokens: TokenStream = source.parse().unwrap();
        let others: Vec<TokenTree> = tokens.clone().into_iter().collect();
        for _ in 0..random.pick(&[1, 1, 2, 6]) {
            tokens = mutate(tokens, &others, random);
        }
        let expand = || foresee_compiler::expand(TokenStream::new(), tokens.clone()).into_tokens();
        let first = std::panic::catch_unwind(std::panic::AssertUnwindSafe(expand))
            .unwrap_or_else(|_| panic!("{tokens}"));
        assert!(!first.is_empty(), "{tokens}");
        if seed.is_multiple_of(10) {
            assert!(first.to_string() == expand().to_string(), "{tokens}");
        }
    }
}

/// `FORESEE_WILD=200000` tries that many.
#[test]
fn wild_grammars_never_panic_or_hang() {
    let count = std::env::var("FORESEE_WILD").map_or(crate::share(6000), |n| n.parse().unwrap());
    let (mut sound, mut panicked) = (0, Vec::new());
    for seed in seeds().take(count) {
        let source = wild::source(seed);
        let expand = [expand, expand, expand_for_speed, expand_for_editor][seed as usize % 4];
        match std::panic::catch_unwind(|| expand(TokenStream::new(), source.parse().unwrap())) {
            Ok(all) => sound += usize::from(all.diagnostics.iter().all(|found| found.is_warning)),
            Err(_) => panicked.push(source),
        }
    }
    panicked.sort_by_key(String::len);
    assert!(panicked.is_empty(), "{}", panicked.join("\n\n"));
    assert!((count / 20..count / 2).contains(&sound), "{sound} of {count} compile");
}

#[test]
fn an_ambiguous_sample_may_start_with_a_twin() {
    let source = r#"
        #![left_recursive] #![left_factor] #![lookahead(*)] grammar G; token NAME = r"[a-z]+";
        r0 ::= | ("+")? NAME "(" | "-" spanned("a") r0;
        r1 ::= "b" | | v0:&touching "(" NAME;
        r2 ::= NAME | !line_break ((r0 "," | "-" r3))? "a" | | "a" ( | NAME r2 ")");
        #[lookahead(3)]
        r3 ::= ("-")? (r1)? (&line_break r1 r2 | ("a")? "(" ("(")?) | "(" | "," (!line_break)? | "-";"#;
    let found = expand(TokenStream::new(), source.parse().unwrap()).diagnostics;
    assert!(found.iter().any(|found| found.message.contains("has two parses")), "{found:?}");
}

#[test]
fn an_example_may_pass_a_rule_that_factoring_has_left_without_a_text() {
    let source = r#"
        #![left_factor] grammar G;
        r0 ::= (")"? r2? | "a" spanned(r2) r1) "b"
             | ("-"? trailing(",", "(") r3 | r2 r3) (trailing(r2, ",") "b" | "+");
        r1 ::= v0:r0 v1:"(" | | "b" v1:")" "b";
        r2 -> u8 ::= "b"? => { 0 }
                   | pair(#[greedy] trailing1(r0, r2)) v1:separated1(r2, "a")? => { 0 }
                   | trailing(r1, r0)? pair(r0?) "a" => { 0 }
                   | => { 0 };
        r3 ::= "(" @span =>? { f(span) } | spanned(#[greedy] r0?);
        pair(X) ::= "(" X X? ")";"#;
    let found = expand(TokenStream::new(), source.parse().unwrap()).diagnostics;
    assert!(found.iter().any(|found| found.message.contains("example: …")), "{found:?}");
}

fn mutate(stream: TokenStream, others: &[TokenTree], random: &mut Random) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    let at = random.below(tokens.len().max(1));
    match tokens.get(at) {
        Some(TokenTree::Group(group)) => {
            tokens[at] =
                Group::new(group.delimiter(), mutate(group.stream(), others, random)).into();
        }
        // Another name or literal often leaves a grammar that reaches the later passes.
        Some(token) if random.one_in(2) => {
            let kind = std::mem::discriminant(token);
            let alike: Vec<&TokenTree> = others
                .iter()
                .filter(|other| std::mem::discriminant(*other) == kind)
                .chain([token])
                .collect();
            tokens[at] = random.pick(&alike).clone();
        }
        _ => random.mutate(&mut tokens, others),
    }
    tokens.into_iter().collect()
}
