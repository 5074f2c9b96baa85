//! The `build` section: what a parser costs in compile time and in bytes.

mod edits;
mod firmware;
mod first_test;
mod json_crates;

use std::time::Duration;

use crate::Result;
use crate::harness::table::{self, Table};
use crate::harness::{cargo, median};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let runs = options.runs_or(3);
    let unit = compare_json_crates(options, runs)?;
    firmware::run()?;

    println!("## Waits\n");
    println!(
        "A rebuild follows an edit to a grammar, in a crate that calls `parse`, `check`, `recover`"
    );
    println!("and `tree`. Medians of {runs}. The unit is pest's cold build above.\n");
    let table = Table::start("wait", &["time", "units"]);
    let row = |label: &str, time: Duration| {
        table.row(label, &[table::duration(time), table::ratio(time.div_duration_f64(unit))]);
    };
    let folder = edits::package()?;
    for subject in edits::Subject::all(&options.grammar_files)? {
        for (profile, build) in [("debug", "build"), ("release", "build --release")] {
            if options.wants(&subject.name) {
                let time = subject.rebuild_time(&folder, build, runs)?;
                row(&format!("{}, {profile} rebuild", subject.name), time);
            }
        }
    }
    if options.wants("test") {
        row("first `cargo test`, once", first_test::time()?);
    }
    println!();
    Ok(())
}

/// Gives the time of the baseline, which `--only` cannot leave out.
fn compare_json_crates(options: &Options, runs: usize) -> Result<Duration> {
    let mut subjects = json_crates::with_parsers();
    let baseline = subjects[0].name;
    subjects.retain(|subject| subject.name == baseline || options.wants(subject.name));
    let folders = subjects.iter().map(|subject| subject.write()).collect::<Result<Vec<_>>>()?;

    let mut times = vec![Vec::new(); subjects.len()];
    for _ in 0..runs {
        for (folder, times) in folders.iter().zip(&mut times) {
            cargo::time(&mut cargo::command(folder, "clean"))?;
            times.push(cargo::time(&mut cargo::command(folder, "build"))?);
        }
    }
    let times: Vec<_> = times.into_iter().map(median).collect();

    let size = |folder| {
        cargo::time(&mut cargo::command(folder, "build --release"))?;
        cargo::release_size(folder)
    };
    let [bare, floats] = json_crates::without_parsers().map(|subject| subject.write());
    let (bare, floats) = (bare?, floats?);
    let floors = [size(&floats)?, size(&bare)?];

    println!("## Building a JSON crate\n");
    println!("Medians of {runs} interleaved builds. A ratio below 1 is quicker.\n");
    let table = Table::start(
        "parser",
        &["cold debug build", "ratio", "parser in a release binary", "with float parsing"],
    );
    for ((subject, folder), time) in subjects.iter().zip(&folders).zip(&times) {
        let ratio = table::ratio(time.div_duration_f64(times[0]));
        let size = size(folder)?;
        let [own, all] = floors.map(|floor| table::bytes(size.saturating_sub(floor)));
        table.row(subject.name, &[table::duration(*time), ratio, own, all]);
    }
    println!();
    Ok(times[0])
}
