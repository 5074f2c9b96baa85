//! The `linear` section: ten times the input should cost ten times as much, however broken it is.

use std::slice;
use std::time::Duration;

use super::foresee;
use super::linear_inputs::SHAPES;
use crate::Result;
use crate::harness::contender::{Contender, Runner};
use crate::harness::median;
use crate::harness::table::{self, Table};
use crate::options::Options;

/// If a call this slow on 1 MB is quadratic, it needs minutes for 10 MB.
const PATIENCE: Duration = Duration::from_secs(3);

pub fn run(options: &Options) -> Result {
    let runs = options.runs_or(3);
    let inputs = SHAPES.map(|shape| (shape.name, shape.text(1_000_000), shape.text(10_000_000)));
    let calls: Vec<Contender<()>> = vec![
        Contender::uncompared("parse", foresee::parse),
        Contender::uncompared("recover", foresee::recover),
        Contender::uncompared("tree", foresee::tree),
    ];
    for call in options.select(calls, |call| call.name)? {
        println!("## Lua's `{}` as the input grows\n\nMedians of {runs} runs.\n", call.name);
        let columns = ["1 MB", "10 MB", "ratio", "1 MB peak", "10 MB peak", "ratio"];
        let table = Table::start("input", &columns);
        for (name, small, large) in &inputs {
            table.row(name, &cells(&*call.runner, small, large, runs));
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
        return vec![table::duration(trial), "too slow".to_owned()];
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
