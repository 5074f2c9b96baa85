//! The macro itself. Seed it with the insides of some `grammar!` calls, such as the examples'.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let expand =
        |tokens| foresee_compiler::expand(Default::default(), tokens).into_tokens().to_string();
    if let (Ok(once), Ok(again)) = (text.parse(), text.parse()) {
        let first = expand(once);
        assert!(!first.is_empty() && first == expand(again));
    }
});
