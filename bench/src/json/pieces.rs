//! The `pieces` section: the prefix calls beside `parse`, and the `json` example's stream.

use std::collections::HashMap;
use std::io::{self, Read};
use std::time::Instant;

use foresee_examples::json::{Json, read_stream};

use super::inputs;
use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::heap;
use crate::harness::race::{Race, Unit};
use crate::harness::table::{Table, bytes, duration};
use crate::options::Options;

const PIECE: usize = 4096;
const MB: usize = 1_000_000;

pub fn run(options: &Options) -> Result {
    prefixes(options)?;
    if options.agree { Ok(()) } else { streams() }
}

fn prefixes(options: &Options) -> Result {
    let documents = inputs::documents(&options.json_files)?;
    let texts = documents.iter().flat_map(|input| &input.texts);
    let followed: HashMap<_, _> =
        texts.map(|text| (text.as_ptr(), format!("{text} \"{}\"", "x".repeat(20 * MB)))).collect();
    let followed = |text: &str| followed[&text.as_ptr()].as_str();
    let parser = Json::value();
    Race {
        title: "A prefix before a string of 20 MB",
        unit: Unit::MegabytesPerSecond,
        inputs: &documents,
        edge_cases: &[],
        contenders: vec![
            Contender::new("parse, with no string", |text| parser.parse(text).ok()),
            Contender::new("parse_prefix", |text| {
                Some(parser.parse_prefix(followed(text)).ok()?.0)
            }),
            Contender::new("parse_partial", |text| {
                Some(parser.parse_partial(followed(text)).ok()??.0)
            }),
        ],
    }
    .run(options)
}

fn streams() -> Result {
    println!("\n## A stream in pieces of {PIECE} bytes\n");
    let table = Table::start("Input, and how much of it", &["Time", "Peak heap"]);
    let record = r#"{"id": 12345, "name": "a short text", "tags": ["one", "two"], "score": 0.25}"#;
    for (name, [open, item, close], sizes) in [
        ("records", ["", &format!("{record}\n"), ""], [100, 1000]),
        ("one list", ["[", &format!("{record},"), "0]"], [10, 100]),
        ("one string", ["\"", "some words ", "\""], [10, 100]),
    ] {
        for size in sizes {
            let piece = item.repeat(PIECE / item.len()).into_bytes();
            let middle = Repeated { left: size * MB / piece.len(), piece };
            let reader = open.as_bytes().to_vec();
            let reader =
                io::Cursor::new(reader).chain(middle).chain(io::Cursor::new(close.to_owned()));
            let (start, mut result) = (Instant::now(), Ok(()));
            let usage = heap::measure(|| result = read_stream(reader, |_| {}));
            result.map_err(|error| error.message)?;
            table.row(
                &format!("{name}, {size} MB"),
                &[duration(start.elapsed()), bytes(usage.peak)],
            );
        }
    }
    Ok(())
}

/// Gives the same piece for each read.
struct Repeated {
    piece: Vec<u8>,
    left: usize,
}

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(0) };
        self.left = left;
        buffer[..self.piece.len()].copy_from_slice(&self.piece);
        Ok(self.piece.len())
    }
}
