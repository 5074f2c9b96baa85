#![no_main]

use foresee_examples::template::Template;
use foresee_fuzz::{RECOVERIES, agree};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for parser in RECOVERIES.map(|recovery| Template::page().recovery(recovery)) {
        agree(text, parser.parse(text).err(), parser.recover(text).1, parser.tree(text));
    }
});
