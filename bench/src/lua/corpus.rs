//! Lua files, in a form that can be strung together into one.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::harness::files;

/// Debian installs Penlight and LuaRocks here, and links to them from the other versions' folders.
const DEFAULT_FOLDERS: [&str; 2] = ["/usr/share/lua/5.1/pl", "/usr/share/lua/5.1/luarocks"];

pub struct Chunk {
    pub path: PathBuf,
    /// The file as the body of a function, where its `return`, `...` and locals stay legal.
    pub text: String,
}

pub fn chunks(files: &[PathBuf]) -> Result<Vec<Chunk>> {
    let mut files = files.to_vec();
    if files.is_empty() {
        for folder in DEFAULT_FOLDERS.map(Path::new).into_iter().filter(|folder| folder.is_dir()) {
            files.extend(files::under(folder, "lua")?);
        }
        files.sort();
    }
    files.into_iter().map(read).collect()
}

fn read(path: PathBuf) -> Result<Chunk> {
    let bytes = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let source = String::from_utf8_lossy(&bytes);
    // A `#!` line is legal only at the start of a file, so it becomes a comment.
    let comment = if source.starts_with('#') { "--" } else { "" };
    Ok(Chunk { path, text: format!("function chunk(...)\n{comment}{source}\nend\n") })
}
