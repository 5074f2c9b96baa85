//! Each file in `cases/` fails to compile as the `.stderr` beside it shows. After a change of wording,
//! `TRYBUILD=overwrite cargo test -p foresee-ui-tests --features long` rewrites those.

use std::process::Command;

/// The release whose own words are in the snapshots.
const RECORDED_WITH: &str = "rustc 1.95.";

#[test]
fn rustc_prints_the_snapshots() {
    let version = Command::new("rustc").arg("--version").output().unwrap().stdout;
    if version.starts_with(RECORDED_WITH.as_bytes()) {
        trybuild::TestCases::new().compile_fail("cases/*/*.rs");
    } else {
        eprintln!("only foresee's own messages are compared, since this is not {RECORDED_WITH}x");
    }
}
