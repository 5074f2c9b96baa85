//! Lua's own compiler, run as `luac5.4 -p FILE`.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Result;
use crate::harness::contender::Runner;
use crate::harness::heap::Usage;
use crate::harness::scratch::Scratch;

const PROGRAM: &str = "luac5.4";

pub struct Luac(Scratch);

impl Luac {
    pub fn find() -> Result<Option<Self>> {
        let installed = Command::new(PROGRAM).arg("-v").output().is_ok();
        installed.then(|| Scratch::new("luac").map(Self)).transpose()
    }

    /// How long the process takes, and whether it accepts the text.
    fn run(&self, text: &str) -> (Duration, bool) {
        let file = self.0.write("input.lua", text).expect("the temporary folder is writable");
        let start = Instant::now();
        let status = Command::new(PROGRAM).arg("-p").arg(file).stderr(Stdio::null()).status();
        (start.elapsed(), status.expect("luac has started before").success())
    }
}

impl<'a> Runner<'a> for &Luac {
    fn accepts(&self, text: &str) -> bool {
        self.run(text).1
    }

    fn time(&self, texts: &[String]) -> Duration {
        // An empty file gives the cost of starting the process.
        texts.iter().map(|text| self.run(text).0.saturating_sub(self.run("").0)).sum()
    }

    fn heap(&self, _: &str) -> Option<Usage> {
        None
    }
}
