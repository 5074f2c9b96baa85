//! The compiler and the runtime lay the tables out alike. Neither can depend on the other for that, since
//! the runtime would then build the compiler for its target too.

#[test]
fn both_crates_have_the_same_format() {
    let compiler = include_str!("../../macros/compiler/src/format.rs");
    assert_eq!(compiler, include_str!("../../runtime/engine/src/format.rs"));
}
