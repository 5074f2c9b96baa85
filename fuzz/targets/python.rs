#![no_main]

use foresee::View;
use foresee_examples::python::{Python, ast};
use foresee_fuzz::{RECOVERIES, agree};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for parser in RECOVERIES.map(|recovery| Python::file_input().recovery(recovery)) {
        agree(text, parser.parse(text).err(), parser.recover(text).1, parser.tree(text));
    }
    // Printing a view calls all its accessors.
    let (tree, _) = Python::file_input().tree(text);
    assert!(!format!("{:?}", ast::FileInput::cast(tree.root()).unwrap()).is_empty());
});
