//! The manual's pages as doc comments. Their links name files, which rustdoc cannot follow.

use std::path::Path;
use std::{env, fs};

/// The page for a module of `foresee::manual`, with its links to other pages turned into paths.
pub(crate) fn page(module: &str) -> String {
    let root = env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    let file = format!("{}.md", module.replace('_', "-"));
    // The first folder is a symbolic link to the second, for packaging. Not every checkout can have one.
    let read = |folder| fs::read_to_string(Path::new(&root).join(folder).join(&file));
    let Ok(text) = read("docs").or_else(|_| read("../docs")) else {
        return format!("See `docs/{file}` in the repository.");
    };
    let parts = text.split("](").map(|part| match part.split_once(".md") {
        Some((page, rest)) if page.chars().all(|c| c.is_ascii_lowercase() || c == '-') => {
            format!("crate::manual::{}{rest}", page.replace('-', "_"))
        }
        _ => part.to_string(),
    });
    parts.collect::<Vec<_>>().join("](")
}
