//! Time and memory of a call on 1 MB, and on 10 MB of the same shape.

use std::slice;
use std::time::Duration;

use super::contender::{Contender, Runner};
use super::median;
use super::table::{self, Table};
use crate::Result;
use crate::options::Options;

pub const SIZES: [usize; 2] = [1_000_000, 10_000_000];

/// If a call this slow on 1 MB is quadratic, it needs minutes for 10 MB.
const PATIENCE: Duration = Duration::from_secs(15);

pub struct Growth {
    table: Table,
    runs: usize,
}

impl Growth {
    pub fn start(title: &str, options: &Options) -> Self {
        let runs = options.runs_or(3);
        println!("## {title}\n\nMedians of {runs} runs.\n");
        let columns = ["1 MB", "10 MB", "ratio", "1 MB peak", "10 MB peak", "ratio"];
        Self { table: Table::start("input", &columns), runs }
    }

    pub fn row<'a>(&self, name: &str, call: &dyn Runner<'a>, [small, large]: &'a [String; 2]) {
        self.table.row(name, &cells(call, small, large, self.runs));
    }
}

/// Whole pieces, from the first again if need be, until they make `size` bytes.
pub fn fill(pieces: &[impl AsRef<str>], size: usize) -> String {
    let mut text = String::new();
    for piece in pieces.iter().cycle() {
        if text.len() >= size {
            break;
        }
        text += piece.as_ref();
    }
    text
}

/// A row for each contender, all of which must accept the texts.
pub fn compare<'a>(
    language: &str,
    contenders: &[Contender<'a, ()>],
    texts: &'a [String; 2],
    options: &Options,
) -> Result {
    let rejects = |one: &&Contender<'a, ()>| !texts.iter().all(|text| one.runner.accepts(text));
    if let Some(one) = contenders.iter().find(rejects) {
        return Err(format!("{} rejects a long text of {language}", one.name).into());
    }
    if !options.agree {
        let growth = Growth::start(&format!("{language} as the input grows"), options);
        for contender in contenders.iter().filter(|one| options.wants(one.name)) {
            growth.row(contender.name, &*contender.runner, texts);
        }
        println!();
    }
    Ok(())
}

fn cells<'a>(
    call: &dyn Runner<'a>,
    small: &'a String,
    large: &'a String,
    runs: usize,
) -> Vec<String> {
    let time = |text| call.time(slice::from_ref(text));
    let peak = |text| call.heap(text).map_or(0, |usage| usage.peak);

    let trial = time(small);
    if trial > PATIENCE {
        let [slow, none] = ["too slow", table::NONE].map(String::from);
        return vec![table::duration(trial), slow, none, table::bytes(peak(small))];
    }
    let (small_times, large_times) = (0..runs).map(|_| (time(small), time(large))).unzip();
    let (small_time, large_time) = (median(small_times), median(large_times));
    let (small_peak, large_peak) = (peak(small), peak(large));
    vec![
        table::duration(small_time),
        table::duration(large_time),
        table::ratio(large_time.div_duration_f64(small_time)),
        table::bytes(small_peak),
        table::bytes(large_peak),
        table::ratio(large_peak.max(1) as f64 / small_peak.max(1) as f64),
    ]
}
