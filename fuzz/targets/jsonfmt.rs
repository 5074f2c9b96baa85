#![no_main]

use foresee::View;
use foresee_examples::jsonc::{Jsonc, ast, format};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (tree, errors) = Jsonc::value().tree(text);
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    // Printing a view calls all its accessors.
    assert!(!format!("{:?}", ast::Value::cast(tree.root()).unwrap()).is_empty());
    match format(text) {
        Ok(formatted) => assert_eq!(format(&formatted).as_ref(), Ok(&formatted)),
        Err(refused) => assert_eq!(refused, errors),
    }
});
