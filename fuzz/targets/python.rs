#![no_main]

use foresee_examples::python::Python;
use foresee_fuzz::{RECOVERIES, agree};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for parser in RECOVERIES.map(|recovery| Python::file_input().recovery(recovery)) {
        agree(text, parser.parse(text).err(), parser.recover(text).1, parser.tree(text));
    }
});
