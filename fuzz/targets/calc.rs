#![no_main]

use std::io::sink;

use foresee_examples::calc::{Calc, Machine};
use foresee_fuzz::{RECOVERIES, agree};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let input = || "1 2 3 x".as_bytes();
    for parser in RECOVERIES.map(|recovery| Calc::program().recovery(recovery)) {
        let parsed = parser.parse_with(text, &mut Machine::new(&mut input(), &mut sink()));
        let recovered = parser.recover_with(text, &mut Machine::new(&mut input(), &mut sink()));
        agree(text, parsed.err(), recovered.1, parser.tree(text));
    }
});
