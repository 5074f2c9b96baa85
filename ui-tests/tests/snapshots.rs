//! The `.stderr` beside each file in `cases/` holds what the compiler says of that file.

use std::fs;
use std::path::PathBuf;

use proc_macro2::{TokenStream, TokenTree};

/// Holds on every release, since rustc takes no part in it.
#[test]
fn the_snapshots_hold_every_message_at_its_place() {
    let mut compared = 0;
    for case in entries("cases".into()).flat_map(entries) {
        if case.extension().unwrap() != "rs" {
            continue;
        }
        let snapshot = fs::read_to_string(case.with_extension("stderr")).unwrap();
        // Only rustc can read a file with a bad escape.
        if case.ends_with("bad_escape.rs") {
            continue;
        }
        for grammar in grammars(fs::read_to_string(&case).unwrap().parse().unwrap()) {
            for found in foresee_compiler::expand(TokenStream::new(), grammar).diagnostics {
                for (place, message) in
                    found.rivals.into_iter().chain([(found.place, found.message)])
                {
                    let start = place.first.start();
                    let position = format!(".rs:{}:{}", start.line, start.column + 1);
                    for part in message.lines().map(str::trim).chain([position.as_str()]) {
                        assert!(snapshot.contains(part), "{case:?} lacks {part:?}");
                    }
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 100);
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn grammars(file: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<_> = file.into_iter().collect();
    let calls = tokens.windows(3).filter_map(|window| match window {
        [TokenTree::Ident(name), _, TokenTree::Group(body)] if name == "grammar" => {
            Some(body.stream())
        }
        _ => None,
    });
    calls.collect()
}
