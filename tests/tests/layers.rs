//! The runtime's modules are layers: each imports only those that `lib.rs` declares before it. So the
//! driver, which comes before the textbook machine, stands alone.

use std::fs;
use std::path::{Path, PathBuf};

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn no_module_imports_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime/engine/src");
    let lib = fs::read_to_string(root.join("lib.rs")).unwrap();
    let modules: Vec<&str> =
        lib.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert_eq!(modules[..5], ["format", "token", "lexer", "cursor", "driver"]);
    for (index, module) in modules.iter().enumerate() {
        for file in files(root.join(module)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let used = path.split([':', ';']).next().unwrap();
                assert!(modules[..=index].contains(&used), "{file:?} uses `{used}`");
            }
        }
    }
}
