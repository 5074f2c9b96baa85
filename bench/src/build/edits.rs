//! The wait after an edit to a real grammar, in a crate that makes all four calls.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::Result;
use crate::harness::scratch::Scratch;
use crate::harness::{cargo, median};

pub struct Subject {
    pub name: String,
    /// Rust items that include one `grammar!` with a `pub` rule.
    source: String,
}

const CALLS: &str = r#"
    pub fn run(text: &str) {
        std::hint::black_box((PARSER.parse(text).ok(), PARSER.check(text).ok()));
        std::hint::black_box((PARSER.recover(text), PARSER.tree(text)));
    }
"#;

const MAIN: &str = r#"
    #![allow(unused)]
    mod subject;

    fn main() {
        subject::run(&std::env::args().nth(1).unwrap());
    }
"#;

impl Subject {
    /// The grammars of two examples, and those in `files`, without views and with them.
    pub fn all(files: &[impl AsRef<Path>]) -> Result<Vec<Self>> {
        let examples = cargo::repository().join("examples");
        let mut all = vec![
            Self::read("lua", &examples.join("src/lua/grammar.rs"))?,
            Self::read("python", &examples.join("python/src/grammar.rs"))?,
        ];
        for file in files.iter().map(AsRef::as_ref) {
            let plain = Self::read(&file.file_stem().unwrap_or_default().to_string_lossy(), file)?;
            let source = plain.source.replacen("grammar! {", "grammar! { #![typed(views)]", 1);
            let typed = Self { name: format!("typed {}", plain.name), source };
            all.extend([plain, typed]);
        }
        Ok(all)
    }

    fn read(name: &str, file: &Path) -> Result<Self> {
        let source =
            fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
        Ok(Self { name: name.to_owned(), source })
    }

    /// `build` holds Cargo's arguments. The dependencies in `folder` stay built.
    pub fn rebuild_time(&self, folder: &Scratch, build: &str, runs: usize) -> Result<Duration> {
        let (header, rules, parser) = self
            .parts()
            .ok_or_else(|| format!("{} has no grammar with a `pub` rule", self.name))?;
        let calls = CALLS.replace("PARSER", &parser);
        let rebuild = |run| {
            // A new rule and new tokens change both the table and the lexer, and differently each time.
            let tokens: String = (0..=run).map(|index| format!(" \"§{index}\"")).collect();
            let source = format!("{header}\npub added_rule ::={tokens};{rules}{calls}");
            folder.write("src/subject.rs", source)?;
            cargo::time(&mut cargo::command(folder, build))
        };
        rebuild(0)?;
        Ok(median((1..=runs).map(rebuild).collect::<Result<_>>()?))
    }

    /// The source up to the end of the grammar's header, the rest, and a call of the first entry point.
    fn parts(&self) -> Option<(&str, &str, String)> {
        let declared = |text: &'_ str, keywords: &[&str]| {
            text.lines().find_map(|line| {
                let line = line.trim_start();
                let rest = keywords.iter().find_map(|keyword| line.strip_prefix(keyword))?;
                Some(rest.split([' ', ';']).next()?.to_owned())
            })
        };
        let name = declared(&self.source, &["grammar ", "pub grammar "])?;
        let header = format!("grammar {name};");
        let (header, rules) = self.source.split_at(self.source.find(&header)? + header.len());
        Some((header, rules, format!("{name}::{}()", declared(rules, &["pub "])?)))
    }
}

/// A package for any of the subjects.
pub fn package() -> Result<Scratch> {
    let folder = cargo::package("edits", &cargo::foresee_dependency())?;
    // The Lua grammar's actions need these.
    let lua = cargo::repository().join("examples/src/lua");
    let modules = ["ast", "lexical"].map(|module| {
        format!("#[path = {:?}] mod {module};", lua.join(module).with_extension("rs"))
    });
    folder.write("src/main.rs", format!("{MAIN}{}", modules.concat()))?;
    Ok(folder)
}
