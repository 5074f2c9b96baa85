//! Recovery from the damage that code has in an editor, on real files. With the Lua corpus and Python
//! 3.11: `cargo test --release -p foresee-tests --features long --test half_typed -- --include-ignored --nocapture`.
//! With `FORESEE_SHOW=1` it prints the cases that fail.

#[path = "../corpus/cpython.rs"]
mod cpython;
mod damage;
mod language;
#[path = "../corpus/lua.rs"]
mod lua;
mod statements;

use damage::{Damage, Edit};
use foresee_tests::random::Random;
use language::{File, Language};

const CASES: usize = 400;

/// In percent of the cases.
const ITEMS_KEPT: [(Damage, usize); 4] =
    [(Damage::RestOfLine, 98), (Damage::Line, 95), (Damage::Closer, 90), (Damage::RestOfItem, 90)];

#[test]
#[ignore = "needs luac5.4 and the corpus"]
fn lua() {
    check(&Language::lua());
}

#[test]
#[ignore = "needs Python 3.11"]
fn python() {
    let python = Language::python();
    check(&python);
    let slips = [Damage::Token(")"), Damage::HeaderColon, Damage::LessIndent, Damage::MoreIndent];
    let shares = slips.map(|damage| {
        share(&python, damage, "one error", |_, _, text| (python.read)(text).1.len() == 1)
    });
    assert!(shares.iter().all(|&share| share >= 98));
}

#[test]
#[ignore = "slow unless it is optimised"]
fn json() {
    check(&Language::json());
}

fn check(language: &Language) {
    let kept = ITEMS_KEPT.map(|(damage, least)| {
        share(language, damage, "items kept", |file, edit, text| {
            keeps_items(language, file, edit, text)
        }) >= least
    });
    let single = share(language, Damage::WrongToken, "one error", |_, _, text| {
        (language.read)(text).1.len() == 1
    });
    let five = five_mistakes(language);
    assert!(kept == [true; 4] && single >= 99 && five >= 95);
}

/// In percent, of cases that are not valid.
fn share(
    language: &Language,
    damage: Damage,
    what: &str,
    test: impl Fn(&File, &Edit, &str) -> bool,
) -> usize {
    let cases = (0..).filter_map(|seed| {
        let random = &mut Random::new(seed);
        let file = &language.files[random.below(language.files.len())];
        let edit = damage.pick(language, file, random)?;
        let text = edit.applied(&file.text);
        (!(language.accepts)(&text)).then(|| {
            let passes = test(file, &edit, &text);
            if !passes && std::env::var_os("FORESEE_SHOW").is_some() {
                show(language, damage, &edit, file, &text);
            }
            passes
        })
    });
    let passed = cases.take(CASES).filter(|&passes| passes).count();
    println!("{}, {damage:?}: {what} in {passed} of {CASES}", language.name);
    100 * passed / CASES
}

/// Whether every top-level item away from the damage is still one. The item right after it may have
/// become a part of it.
fn keeps_items(language: &Language, file: &File, edit: &Edit, text: &str) -> bool {
    let found = (language.read)(text).0;
    let before = file.items.iter().filter(|item| item.end < edit.cut.start).cloned();
    let after = file.items.iter().filter(|item| item.start >= edit.cut.end).skip(1);
    let moved = |offset: usize| offset + edit.new.len() - edit.cut.len();
    before
        .chain(after.map(|item| moved(item.start)..moved(item.end)))
        .all(|item| found.contains(&item))
}

/// The share of files with five wrong tokens that have five errors. Each mistake is in another item,
/// and no two are in items that adjoin.
fn five_mistakes(language: &Language) -> usize {
    let files = Vec::from_iter(language.files.iter().filter(|file| file.items.len() >= 15));
    let passes = |seed: &u64| {
        let random = &mut Random::new(*seed);
        let file = files[random.below(files.len())];
        let fifths = file.items.chunks_exact(file.items.len() / 5).take(5);
        let edits = Vec::from_iter(fifths.map(|items| {
            loop {
                let edit =
                    damage::wrong_token(file, items[1].start..items[items.len() - 1].end, random);
                if !(language.accepts)(&edit.applied(&file.text)) {
                    break edit;
                }
            }
        }));
        let text = edits.iter().rev().fold(file.text.clone(), |text, edit| edit.applied(&text));
        let errors = (language.read)(&text).1;
        if errors.len() != 5 && std::env::var_os("FORESEE_SHOW").is_some() {
            edits.iter().for_each(|edit| {
                show(language, Damage::WrongToken, edit, file, &edit.applied(&file.text))
            });
            errors.iter().for_each(|error| println!("together: {error}"));
        }
        errors.len() == 5
    };
    let passed = (0..CASES as u64).filter(passes).count();
    println!("{}: five errors for five mistakes in {passed} of {CASES}", language.name);
    100 * passed / CASES
}

fn show(language: &Language, damage: Damage, edit: &Edit, file: &File, text: &str) {
    let line = file.text[..edit.cut.start].matches('\n').count();
    let cut = String::from_iter(file.text[edit.cut.clone()].chars().take(60));
    println!("--- {damage:?} at line {}: {cut:?} became {:?}", line + 1, edit.new);
    text.lines().skip(line.saturating_sub(2)).take(6).for_each(|line| println!("  | {line}"));
    (language.read)(text).1.iter().take(3).for_each(|error| println!("  {error}"));
}
