//! JSON values, one after another, from a reader that gives its bytes in any pieces.

use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use super::{Json, Value};

/// Why a stream ends early.
#[derive(Debug)]
pub struct StreamError {
    /// The line in the whole stream, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

/// Calls `each` with every value as soon as it is whole. Only the current value is kept in memory.
pub fn read_stream(
    reader: impl Read + Send + 'static,
    mut each: impl FnMut(Value<'_>),
) -> Result<(), StreamError> {
    let (pieces, mut bytes, mut place) = (pieces(reader), Vec::new(), Place::START);
    let mut last_try = Duration::ZERO;
    loop {
        let has_ended = refill(&mut bytes, &pieces, last_try)
            .map_err(|error| place.error(error.to_string()))?;
        let started = Instant::now();
        // A character that is cut in two waits for its other half.
        let (text, is_broken) = match str::from_utf8(&bytes) {
            Ok(text) => (text, false),
            Err(error) => (
                str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(),
                has_ended || error.error_len().is_some(),
            ),
        };
        let rest = read_values(text, has_ended && !is_broken, &mut place, &mut each)?;
        if is_broken {
            place.pass(rest);
            return Err(place.error("this is not valid UTF-8; convert the stream to it".into()));
        }
        if has_ended {
            return Ok(());
        }
        bytes.drain(..text.len() - rest.len());
        last_try = started.elapsed();
    }
}

/// Returns the text of the value that is not yet whole.
fn read_values<'a>(
    mut text: &'a str,
    has_ended: bool,
    place: &mut Place,
    each: &mut impl FnMut(Value<'_>),
) -> Result<&'a str, StreamError> {
    loop {
        let rest = text.trim_start_matches([' ', '\t', '\r', '\n', '\u{feff}']);
        place.pass(&text[..text.len() - rest.len()]);
        text = rest;
        let Some(first) = text.bytes().next() else { return Ok(text) };
        // Otherwise `01` would be read as `0` and `1`.
        if place.last.is_ascii_alphanumeric() && (first.is_ascii_alphanumeric() || first == b'-') {
            return Err(place.error("expected whitespace between two values".into()));
        }
        let parsed = if has_ended {
            Json::value().parse_prefix(text).map(Some)
        } else {
            Json::value().parse_partial(text)
        };
        let parsed = parsed.map_err(|error| {
            let error = error.starting_at(place.offset, place.line, place.column);
            StreamError {
                line: error.line(),
                column: error.column(),
                message: error.message().into(),
            }
        })?;
        let Some((value, rest)) = parsed else { return Ok(text) };
        each(value);
        place.pass(&text[..text.len() - rest.len()]);
        text = rest;
    }
}

/// Reads on a thread of its own, since a reader cannot say whether it would block.
fn pieces(mut reader: impl Read + Send + 'static) -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = sync_channel(4);
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let piece = match reader.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(piece).is_err() {
                return;
            }
        }
    });
    receiver
}

/// Adds at least one piece, and says whether the input has ended.
///
/// Each try parses an unfinished value from its start, so a try for every piece would take quadratic
/// time. The next one therefore waits until the text has doubled, or the input has paused for as long as
/// the last try took.
fn refill(
    bytes: &mut Vec<u8>,
    pieces: &Receiver<io::Result<Vec<u8>>>,
    last_try: Duration,
) -> io::Result<bool> {
    let doubled = 2 * bytes.len();
    let Ok(piece) = pieces.recv() else { return Ok(true) };
    bytes.extend(piece?);
    while bytes.len() < doubled {
        match pieces.recv_timeout(last_try) {
            Ok(piece) => bytes.extend(piece?),
            Err(reason) => return Ok(reason == RecvTimeoutError::Disconnected),
        }
    }
    Ok(false)
}

/// How far the stream has been read.
struct Place {
    offset: usize,
    line: usize,
    column: usize,
    last: char,
}

impl Place {
    const START: Self = Self { offset: 0, line: 1, column: 1, last: ' ' };

    fn pass(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '\n' if self.last == '\r' => {}
                '\n' | '\r' => (self.line, self.column) = (self.line + 1, 1),
                '\u{feff}' if self.offset == 0 => {}
                _ => self.column += 1,
            }
            self.last = character;
        }
        self.offset += text.len();
    }

    fn error(&self, message: String) -> StreamError {
        StreamError { line: self.line, column: self.column, message }
    }
}
