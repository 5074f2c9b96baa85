//! Checks that contenders agree, times them in turns, and reports.

use std::time::Duration;

use super::contender::Contender;
use super::median;
use super::table::{self, Table};
use crate::Result;
use crate::options::Options;

const DEFAULT_RUNS: usize = 21;

pub struct Race<'a, V> {
    pub title: &'static str,
    pub unit: Unit,
    pub inputs: &'a [Input],
    /// Texts, valid or not, that are only compared. They keep a parser from winning by laxness.
    pub edge_cases: &'a [&'a str],
    /// The first is the baseline.
    pub contenders: Vec<Contender<'a, V>>,
}

/// One column of the report. A run parses each of the texts once.
pub struct Input {
    pub name: String,
    pub texts: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Unit {
    MegabytesPerSecond,
    NanosecondsPerCall,
}

impl Input {
    pub fn single(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), texts: vec![text] }
    }

    fn bytes(&self) -> usize {
        self.texts.iter().map(String::len).sum()
    }
}

impl<'a, V: PartialEq> Race<'a, V> {
    pub fn run(mut self, options: &Options) -> Result {
        self.contenders = options.select(self.contenders, |contender| contender.name)?;
        self.check_agreement().map_err(|error| format!("{}: {error}", self.title))?;
        if options.agree {
            let names: Vec<_> = self.contenders.iter().map(|contender| contender.name).collect();
            println!("{}: agreed ({})", self.title, names.join(", "));
        } else {
            self.report_speed(options.runs_or(DEFAULT_RUNS));
            self.report_heap();
        }
        Ok(())
    }

    fn check_agreement(&self) -> Result {
        for input in self.inputs {
            for text in &input.texts {
                if let Some(one) = self.contenders.iter().find(|one| !one.runner.accepts(text)) {
                    return Err(format!("{} rejects {}", one.name, input.name).into());
                }
                self.compare(text, &input.name)?;
            }
        }
        self.edge_cases.iter().try_for_each(|text| self.compare(text, &format!("{text:?}")))
    }

    fn compare(&self, text: &'a str, label: &str) -> Result {
        let mut values =
            self.contenders.iter().filter_map(|one| Some((one.name, one.parse.as_ref()?(text))));
        let Some((first, expected)) = values.next() else { return Ok(()) };
        match values.find(|(_, value)| *value != expected) {
            Some((other, _)) => Err(format!("{first} and {other} disagree on {label}").into()),
            None => Ok(()),
        }
    }

    /// Each contender's median time. They take turns, so that a slow spell hits all alike.
    fn median_times(&self, input: &'a Input, runs: usize) -> Vec<Duration> {
        let mut times = vec![Vec::with_capacity(runs); self.contenders.len()];
        for _ in 0..runs {
            for (contender, times) in self.contenders.iter().zip(&mut times) {
                // A discarded run pays for the caches and free lists that the last contender left.
                contender.runner.time(&input.texts);
                times.push(contender.runner.time(&input.texts));
            }
        }
        times.into_iter().map(median).collect()
    }

    fn report_speed(&self, runs: usize) {
        let times: Vec<_> =
            self.inputs.iter().map(|input| self.median_times(input, runs)).collect();
        let has_mean = self.inputs.len() > 1;
        let mut columns = Vec::new();
        for input in self.inputs {
            let size = table::bytes(input.bytes() / input.texts.len());
            columns.extend([format!("{} ({size})", input.name), "ratio".to_owned()]);
        }
        columns.extend(has_mean.then(|| "geometric mean".to_owned()));

        let baseline = self.contenders[0].name;
        println!("## {}\n", self.title);
        println!(
            "Medians of {runs} interleaved runs. A ratio above 1 is faster than {baseline}.\n"
        );
        let table = Table::start("parser", &columns);
        for (index, contender) in self.contenders.iter().enumerate() {
            let mut cells = Vec::new();
            let mut product = 1.0;
            for (input, times) in self.inputs.iter().zip(&times) {
                let ratio = times[0].div_duration_f64(times[index]);
                product *= ratio;
                cells.extend([self.unit.format(input, times[index]), table::ratio(ratio)]);
            }
            let mean = product.powf(1.0 / self.inputs.len() as f64);
            cells.extend(has_mean.then(|| table::ratio(mean)));
            table.row(contender.name, &cells);
        }
        println!();
    }

    fn report_heap(&self) {
        let columns = |input: &Input| [format!("{} peak", input.name), "allocations".to_owned()];
        println!("Heap use of one call, its result included.\n");
        let table = Table::start("parser", &Vec::from_iter(self.inputs.iter().flat_map(columns)));
        for contender in &self.contenders {
            let cells = self.inputs.iter().flat_map(|input| mean_heap(contender, input));
            table.row(contender.name, &Vec::from_iter(cells));
        }
        println!();
    }
}

fn mean_heap<'a, V>(contender: &Contender<'a, V>, input: &'a Input) -> [String; 2] {
    let (mut peak, mut allocations) = (0, 0);
    for text in &input.texts {
        let Some(usage) = contender.runner.heap(text) else {
            return [table::NONE; 2].map(String::from);
        };
        peak += usage.peak;
        allocations += usage.allocations;
    }
    let calls = input.texts.len();
    // Rounded up, so that 0 means that no call allocated.
    [table::bytes(peak.div_ceil(calls)), allocations.div_ceil(calls).to_string()]
}

impl Unit {
    fn format(self, input: &Input, time: Duration) -> String {
        let seconds = time.as_secs_f64();
        match self {
            Self::MegabytesPerSecond => format!("{:.1} MB/s", input.bytes() as f64 / seconds / 1e6),
            Self::NanosecondsPerCall => {
                format!("{:.0} ns", seconds * 1e9 / input.texts.len() as f64)
            }
        }
    }
}
