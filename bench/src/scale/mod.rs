//! The `scale` section: how build time and size grow with the grammar.

mod grammars;

use std::process::Command;
use std::time::{Duration, Instant};

use crate::Result;
use crate::harness::scratch::Scratch;
use crate::harness::table::{self, Table};
use crate::harness::{cargo, median};
use crate::options::Options;
use grammars::SHAPES;

pub fn run(options: &Options) -> Result {
    let shapes = options.select(SHAPES.to_vec(), |shape| shape.name)?;
    let folder = cargo::package("scale", &cargo::foresee_dependency())?;
    let runs = options.runs_or(1);

    println!("## Build cost as the grammar grows\n");
    println!("The grammar's crate alone, from scratch; medians of {runs}.\n");
    let columns = ["expansion", "check", "debug", "release", "binary"];
    let table = Table::start("grammar", &columns);

    let smallest = Subject { folder: &folder, source: grammars::smallest(), runs };
    // The first time round builds the dependencies in every profile.
    smallest.valid_cells()?;
    table.row("one production", &smallest.valid_cells()?);

    for shape in shapes {
        for &size in shape.sizes {
            let subject = Subject { folder: &folder, source: shape.program(size), runs };
            let cells = if shape.is_ll1 { subject.valid_cells() } else { subject.conflict_cells() };
            table.row(&format!("{}, {size}", shape.name), &cells?);
        }
    }
    println!();
    Ok(())
}

struct Subject<'a> {
    folder: &'a Scratch,
    source: String,
    runs: usize,
}

impl Subject<'_> {
    fn valid_cells(&self) -> Result<Vec<String>> {
        let mut cells = vec![self.expansion()?];
        for arguments in ["check", "build", "build --release"] {
            cells.push(self.median_of(arguments, cargo::time)?);
        }
        cells.push(table::bytes(cargo::release_size(self.folder)?));
        Ok(cells)
    }

    fn conflict_cells(&self) -> Result<Vec<String>> {
        Ok(vec![self.expansion()?, self.median_of("check", time_to_report_conflicts)?])
    }

    fn expansion(&self) -> Result<String> {
        // Build scripts watch `RUSTC_BOOTSTRAP`, so a shared target folder would be rebuilt.
        let arguments = "rustc --profile check --target-dir target/passes -- -Ztime-passes";
        self.median_of(arguments, expansion_time)
    }

    fn median_of(
        &self,
        arguments: &str,
        measure: fn(&mut Command) -> Result<Duration>,
    ) -> Result<String> {
        let run = |_| {
            // Writing the source again makes Cargo compile it again.
            self.folder.write("src/main.rs", &self.source)?;
            measure(cargo::command(self.folder, arguments).env("CARGO_INCREMENTAL", "0"))
        };
        Ok(table::duration(median((0..self.runs).map(run).collect::<Result<_>>()?)))
    }
}

fn time_to_report_conflicts(command: &mut Command) -> Result<Duration> {
    let start = Instant::now();
    let output = command.output()?;
    let elapsed = start.elapsed();
    let log = String::from_utf8_lossy(&output.stderr);
    if !["error: common prefix", "error: FIRST/"].iter().any(|kind| log.contains(kind)) {
        return Err(format!("expected conflicts, but cargo said:\n{log}").into());
    }
    Ok(elapsed)
}

/// Reads rustc's line `time: 0.123; rss: … macro_expand_crate`.
fn expansion_time(command: &mut Command) -> Result<Duration> {
    let output = command.env("RUSTC_BOOTSTRAP", "1").output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    let line = log.lines().find(|line| line.ends_with("macro_expand_crate"));
    let seconds = line.and_then(|line| line.split([':', ';']).nth(1)?.trim().parse().ok());
    Ok(Duration::from_secs_f64(seconds.ok_or_else(|| format!("no expansion time in:\n{log}"))?))
}
