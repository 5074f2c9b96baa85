//! Finding the files of a corpus.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

/// Those with this extension, at any depth, in order.
pub fn under(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(under(&path, extension)?);
        } else if path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
