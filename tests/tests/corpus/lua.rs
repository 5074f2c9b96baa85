//! The Lua files of Debian's `lua-penlight` and `luarocks`, and `luac5.4 -p`.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use foresee_examples::lua::Lua;

/// The distinct files that luac accepts and that hold a token, in a fixed order.
pub fn files() -> Vec<String> {
    let (mut todo, mut files) = (vec![PathBuf::from("/usr/share/lua")], Vec::new());
    while let Some(path) = todo.pop() {
        if path.is_dir() {
            todo.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "lua") {
            files.push(fs::read_to_string(path).unwrap());
        }
    }
    files.sort();
    files.dedup();
    files.retain(|text| luac(text).is_ok() && Lua::tokens(text).next().is_some());
    files
}

pub fn luac(text: &str) -> Result<(), String> {
    let mut child = Command::new("luac5.4")
        .args(["-p", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // It stops reading at the first error.
    let _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let output = child.wait_with_output().unwrap();
    if output.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into())
    }
}
