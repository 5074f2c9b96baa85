//! The Lua example against `luac5.4 -p`, on the Lua files of Debian's `lua-penlight` and `luarocks`.
//! With those installed: `cargo test -p foresee-tests --features long --test lua_corpus -- --ignored --nocapture`.

mod corpus;
#[path = "corpus/lua.rs"]
mod lua;

use foresee::Recovery;
use foresee_examples::lua::Lua;
use lua::{files, luac};

/// Parts of the messages for luac's checks that are not syntax.
const NOT_SYNTAX: [&str; 9] = [
    "no visible label",
    "already defined",
    "jumps into the scope",
    "break outside a loop",
    "outside a vararg function",
    "unknown attribute",
    "assign to const variable",
    "multiple to-be-closed",
    "too many",
];

#[test]
#[ignore = "needs luac5.4 and the corpus"]
fn every_file_that_luac_accepts_is_accepted() {
    let files = files();
    assert!(files.len() > 100);
    for text in &files {
        assert_eq!(Lua::chunk().parse(text).err(), None, "{text}");
    }
    println!("{} files", files.len());
}

#[test]
#[ignore = "needs luac5.4 and the corpus"]
fn mutants_get_luacs_verdict_and_one_error() {
    let files = files();
    let (mut judged, mut rejected, mut single, mut extra) = (0, 0, 0, [0, 0]);
    for text in corpus::mutants(&files, |text| Lua::tokens(text).map(|(_, span)| span).collect()) {
        let verdict = luac(&text);
        if verdict
            .as_ref()
            .is_err_and(|message| NOT_SYNTAX.iter().any(|part| message.contains(part)))
        {
            continue;
        }
        judged += 1;
        assert_eq!(Lua::chunk().parse(&text).is_ok(), verdict.is_ok(), "{verdict:?}\n{text}");
        if verdict.is_err() {
            let counts = [Recovery::Repair, Recovery::Panic]
                .map(|how| Lua::chunk().recovery(how).recover(&text).1.len());
            rejected += 1;
            single += usize::from(counts[0] == 1);
            extra = [extra[0] + counts[0] - 1, extra[1] + counts[1] - 1];
        }
    }
    println!("{judged} mutants judged, {rejected} rejected, {single} with exactly one error");
    println!("extra errors: {} with Repair, {} with Panic", extra[0], extra[1]);
    assert!(single * 100 >= rejected * 99 && extra[0] * 2 <= extra[1]);
}
