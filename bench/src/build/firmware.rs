//! What a calculator adds to a program that is built for size.

use crate::Result;
use crate::harness::cargo;
use crate::harness::table::{self, Table};

pub fn run() -> Result {
    let manifest = "opt-level = \"z\"\nlto = true\npanic = \"abort\"\n\n\
                    [features]\nparse = []\nparse_quiet = []\n\n";
    // The header of the manifest ends in its release profile.
    let folder = cargo::package("firmware", &(manifest.to_owned() + &cargo::foresee_dependency()))?;
    folder.write("src/main.rs", include_str!("../../programs/calculator.rs"))?;
    let size = |call: &str| {
        cargo::time(&mut cargo::command(&folder, &format!("build --release --features={call}")))?;
        cargo::release_size(&folder)
    };
    let floor = size("")?;

    println!("## A calculator, built for size\n");
    let table = Table::start("call", &["adds"]);
    for call in ["parse_quiet", "parse"] {
        table.row(call, &[table::bytes(size(call)? - floor)]);
    }
    println!();
    Ok(())
}
