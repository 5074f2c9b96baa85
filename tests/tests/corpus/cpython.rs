//! `ast.parse` of the installed `python3`, and its standard library. The benchmark uses this too.

use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

/// Names its library, then answers each text with the nanoseconds it took and any error. The
/// collector is off so that the time is the parser's alone.
const SERVER: &str = r#"
import ast, gc, sys, sysconfig, time
if sys.version_info[:2] != (3, 11):
    sys.exit("python3 is not Python 3.11")
gc.disable()
print(sysconfig.get_path("stdlib"), flush=True)
while size := sys.stdin.buffer.readline():
    text = sys.stdin.buffer.read(int(size)).decode("utf-8-sig")
    tree, message = None, ""
    start = time.perf_counter_ns()
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
        message = ascii(str(error))
    print(time.perf_counter_ns() - start, message, flush=True)
"#;

pub struct CPython {
    child: Child,
    answers: BufReader<ChildStdout>,
    library: PathBuf,
}

impl CPython {
    pub fn start() -> io::Result<Self> {
        let mut child = Command::new("python3")
            .args(["-I", "-W", "ignore", "-c", SERVER])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut python = Self { child, answers, library: PathBuf::new() };
        python.library = python.answer()?.into();
        Ok(python)
    }

    /// The standard library's files in a fixed order, without the folders named in `skipped`.
    pub fn library(&self, skipped: &[&str]) -> io::Result<Vec<PathBuf>> {
        let (mut todo, mut files) = (vec![self.library.clone()], Vec::new());
        while let Some(path) = todo.pop() {
            if path.ends_with("site-packages") || skipped.iter().any(|name| path.ends_with(name)) {
                continue;
            }
            if path.is_dir() {
                for entry in fs::read_dir(path)? {
                    todo.push(entry?.path());
                }
            } else if path.is_file() && path.extension().is_some_and(|end| end == "py") {
                files.push(path);
            }
        }
        files.sort();
        Ok(files)
    }

    /// How long `ast.parse` takes, and its verdict.
    pub fn parse(&mut self, text: &str) -> (Duration, Result<(), String>) {
        let input = self.child.stdin.as_mut().expect("it is piped");
        let answer = write!(input, "{}\n{text}", text.len()).and_then(|()| self.answer());
        let answer = answer.expect("python3 answers every text");
        let (time, message) = answer.split_once(' ').unwrap_or((&answer, ""));
        let time = Duration::from_nanos(time.parse().expect("an answer starts with its time"));
        (time, if message.is_empty() { Ok(()) } else { Err(message.to_owned()) })
    }

    fn answer(&mut self) -> io::Result<String> {
        let mut line = String::new();
        match self.answers.read_line(&mut line)? {
            0 => Err(io::Error::other("python3 ended without an answer")),
            _ => Ok(line.trim_end().to_owned()),
        }
    }
}

impl Drop for CPython {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}
