//! Markdown tables and the figures in them.

use std::time::Duration;

/// The cell for what was not measured.
pub const NONE: &str = "-";

const LABEL_WIDTH: usize = 28;
const CELL_WIDTH: usize = 9;

/// Prints each row as it arrives, since a row can take minutes to measure.
pub struct Table {
    widths: Vec<usize>,
}

impl Table {
    pub fn start(label: &str, columns: &[impl AsRef<str>]) -> Self {
        let widths = columns.iter().map(|column| column.as_ref().len().max(CELL_WIDTH));
        let table = Self { widths: widths.collect() };
        table.row(label, columns);
        let rules = table.widths.iter().map(|width| "-".repeat(width - 1) + ":");
        table.row(&"-".repeat(LABEL_WIDTH), &Vec::from_iter(rules));
        table
    }

    /// Missing cells at the end print as [`NONE`].
    pub fn row(&self, label: &str, cells: &[impl AsRef<str>]) {
        print!("| {label:LABEL_WIDTH$} |");
        for (index, width) in self.widths.iter().enumerate() {
            print!(" {:>width$} |", cells.get(index).map_or(NONE, AsRef::as_ref));
        }
        println!();
    }
}

pub fn bytes(count: usize) -> String {
    match count {
        0..0x400 => format!("{count} B"),
        0x400..0x10_0000 => format!("{:.1} KiB", count as f64 / 1024.0),
        _ => format!("{:.1} MiB", count as f64 / 1024.0 / 1024.0),
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds => format!("{:.1} ms", seconds * 1e3),
    }
}

pub fn ratio(ratio: f64) -> String {
    format!("{ratio:.2}x")
}
