//! Generated TOML documents of about a megabyte.

use crate::harness::race::Input;
use crate::harness::random::Random;

/// toml_parser reads TOML 1.1, so these keep to what both versions say.
#[rustfmt::skip]
pub const EDGE_CASES: &[&str] = &[
    // Valid.
    "", "# a\r\n\r\n", "1.5 = 1.5", "true = true", "[[a]]\nb = [[1], [], ]", "[ a . 'b' ]",
    "a = 0xF_f", "a = -inf", "a = 2001-02-03 04:05:06Z", "a = ''''b'''''", "a = { b.c = {} }",
    // Invalid.
    "a", "a =", "= 1", "a = 1 b = 2", "[a", "[ [a]]", "a = [1 2]", "a = [,]", "a = 01", "a = 1_",
    "a = 1.", "a = 0b2", "a = tru", "é = 1", r#"a = "\q""#, r#"a = "\ud800""#, "a = '\u{1}'",
    "# \u{1}", "a = 1\r",
];

const NAMES: &[&str] =
    &["log", "net-core", "river_map", "x11", "station", "image-codec", "yellow", "http2", "clock"];
const WORDS: &[&str] =
    &["the", "of", "a", "port", "listens", "between", "requests", "default", "café", "東京"];

pub fn documents() -> [Input; 3] {
    let generated = |name, table: fn(&mut Random) -> String| {
        Input::single(name, Random(3).fill(1 << 20, table))
    };
    [generated("packages", package), generated("settings", settings), generated("data", readings)]
}

/// As in a lock file: nearly all strings.
fn package(random: &mut Random) -> String {
    let (name, version) = (random.pick(NAMES), version(random));
    let checksum = random.join(64, "", |random| format!("{:x}", random.below(16)));
    let count = random.below(8);
    let needs = random.join(count, "", |random| format!(" \"{}\",\n", random.pick(NAMES)));
    format!(
        "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nchecksum = \"{checksum}\"\n\
         dependencies = [\n{needs}]\n\n"
    )
}

/// As people write: comments, dotted keys, and values of every kind.
fn settings(random: &mut Random) -> String {
    let count = 2 + random.below(8);
    let pairs = random.join(count, "\n", |random| match random.below(5) {
        0 => format!("# {}", sentence(random)),
        _ => format!("{} = {}", key(random), value(random)),
    });
    format!("[{}]\n{pairs}\n\n", key(random))
}

/// Dates and numbers, which start alike.
fn readings(random: &mut Random) -> String {
    let (time, count) = (date_time(random), 1 + random.below(20));
    format!("[[reading]]\ntime = {time}\nvalues = [{}]\n", random.join(count, ", ", number))
}

fn key(random: &mut Random) -> String {
    let count = random.pick(&[1, 1, 1, 2, 3]);
    random.join(count, ".", |random| random.pick(NAMES).to_owned())
}

fn value(random: &mut Random) -> String {
    match random.below(10) {
        0 => random.pick(&["true", "false"]).to_owned(),
        1 | 2 => number(random),
        3 => date_time(random),
        4 => format!("'C:\\{}'", random.join(3, "\\", key)),
        5 => format!("\"\"\"\n{}\\n\"\"\"", random.join(3, "\n", sentence)),
        6 => {
            format!("{{ version = \"{}\", {} = {} }}", version(random), key(random), value(random))
        }
        7 => format!("[{}]", random.join(3, ", ", value)),
        _ => format!("\"{}\"", sentence(random)),
    }
}

fn sentence(random: &mut Random) -> String {
    let count = 1 + random.below(10);
    random.join(count, " ", |random| random.pick(WORDS).to_owned())
}

fn version(random: &mut Random) -> String {
    random.join(3, ".", |random| random.below(20).to_string())
}

fn number(random: &mut Random) -> String {
    match random.below(8) {
        0 => format!("0x{:x}", random.below(1 << 24)),
        1..4 => {
            format!("{}{}.{}", random.pick(&["", "-"]), random.below(100), random.below(10_000))
        }
        _ => random.below(100_000).to_string(),
    }
}

fn date_time(random: &mut Random) -> String {
    let [year, month, day, hour, minute] = [30, 12, 28, 24, 60].map(|limit| random.below(limit));
    format!("20{year:02}-{:02}-{:02}T{hour:02}:{minute:02}:00Z", month + 1, day + 1)
}
