//! What every fuzz target checks. Run one with `cargo +nightly fuzz run lua`.

use foresee::{Error, ErrorKind, Grammar, Recovery, Tree};

pub const RECOVERIES: [Recovery; 2] = [Recovery::Repair, Recovery::Panic];

/// Checks that `parse`, `recover` and `tree` tell one story about `text`.
pub fn agree<G: Grammar>(
    text: &str,
    parsed: Option<Error>,
    recovered: Vec<Error>,
    tree: (Tree<'_, G>, Vec<Error>),
) {
    let (tree, errors) = tree;
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    assert!(!tree.to_string().is_empty());
    assert_eq!(parsed.is_none(), recovered.is_empty());
    match &parsed {
        None => assert!(errors.is_empty()),
        Some(error) if error.kind() == ErrorKind::Action => {}
        Some(error) => {
            assert_eq!((error.span(), error.message()), (errors[0].span(), errors[0].message()))
        }
    }
    for error in recovered.iter().take(3).chain(&parsed) {
        assert!(text.get(error.span()).is_some());
        assert!(!error.to_string().contains(char::is_control));
        assert!(!error.render("file", text).contains(|c: char| c.is_control() && c != '\n'));
    }
}
