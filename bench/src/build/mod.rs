//! The `build` section: what a parser costs in compile time and in bytes.

mod json_crates;
mod lua_edit;

use crate::Result;
use crate::harness::table::{self, Table};
use crate::harness::{cargo, median};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let runs = options.runs_or(3);
    compare_json_crates(options, runs)?;
    if options.wants("foresee") {
        let time = table::duration(lua_edit::rebuild_time(runs)?);
        println!("Debug rebuild of the `lua` example after a grammar edit: {time}\n");
    }
    Ok(())
}

fn compare_json_crates(options: &Options, runs: usize) -> Result {
    let subjects = options.select(json_crates::with_parsers(), |subject| subject.name)?;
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
    Ok(())
}
