//! `cargo test` in a fresh copy of the repository.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::Result;
use crate::harness::cargo;
use crate::harness::scratch::Scratch;

pub fn time() -> Result<Duration> {
    let copy = Scratch::new("first-test")?;
    copy_sources(Path::new(""), &copy)?;
    cargo::time(&mut cargo::command(&copy, "fetch"))?;
    cargo::time(&mut cargo::command(&copy, "test"))
}

fn copy_sources(folder: &Path, copy: &Scratch) -> Result {
    for entry in fs::read_dir(cargo::repository().join(folder))? {
        let entry = entry?;
        let path = folder.join(entry.file_name());
        if entry.path().is_file() {
            copy.write(&path, fs::read(entry.path())?)?;
        } else if entry.file_type()?.is_dir()
            && !path.ends_with("target")
            && !path.ends_with(".git")
        {
            copy_sources(&path, copy)?;
        }
    }
    Ok(())
}
