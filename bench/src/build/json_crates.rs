//! Small programs that read a JSON file, made from the grammars that the `json` section races.

use crate::Result;
use crate::harness::cargo;
use crate::harness::scratch::Scratch;

pub struct JsonCrate {
    pub name: &'static str,
    dependencies: String,
    /// Items of `mod json`, among them a function `parse`.
    parser: String,
    files: &'static [(&'static str, &'static str)],
}

const MAIN: &str = r#"
mod json;

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    std::hint::black_box(json::parse(&text));
}
"#;

/// The first is the baseline.
pub fn with_parsers() -> Vec<JsonCrate> {
    // Cargo builds a path dependency incrementally, which is slower the first time. One from a
    // registry or from git, such as lalrpop here, it does not.
    let published = "[profile.dev.package.\"*\"]\nincremental = false\n";
    vec![
        pest(),
        peg(),
        lalrpop(),
        foresee("foresee", "", published),
        foresee("foresee descent", "#![recursive_descent]", published),
        foresee("foresee by path", "", ""),
    ]
}

/// Programs without a parser: a bare one, and one that has the standard library's code for floats,
/// as every JSON parser here does.
pub fn without_parsers() -> [JsonCrate; 2] {
    let bare = "pub fn parse(text: &str) -> &str { text }";
    [("bare", bare), ("floats", "pub use value::number as parse;")].map(|(name, parser)| {
        JsonCrate { name, dependencies: String::new(), parser: parser.to_owned(), files: &[] }
    })
}

impl JsonCrate {
    pub fn write(&self) -> Result<Scratch> {
        let folder = cargo::package(&self.name.replace(' ', "-"), &self.dependencies)?;
        folder.write("src/main.rs", MAIN)?;
        folder.write("src/json/mod.rs", format!("pub mod value;\n{}", self.parser))?;
        folder.write("src/json/value.rs", include_str!("../json/value.rs"))?;
        for (file, contents) in self.files {
            folder.write(file, contents)?;
        }
        Ok(folder)
    }
}

/// Here and below, the copied lock file picks the versions.
fn pest() -> JsonCrate {
    JsonCrate {
        name: "pest",
        dependencies: "[dependencies]\npest = \"*\"\npest_derive = \"*\"\n".to_owned(),
        parser: "mod parser;\npub use parser::parse;".to_owned(),
        files: &[
            ("src/json/parser.rs", include_str!("../json/pest.rs")),
            ("src/json/json.pest", include_str!("../json/json.pest")),
        ],
    }
}

fn peg() -> JsonCrate {
    JsonCrate {
        name: "peg",
        dependencies: "[dependencies]\npeg = \"*\"\n".to_owned(),
        parser: "mod parser;\npub use parser::parse;".to_owned(),
        files: &[("src/json/parser.rs", include_str!("../json/peg.rs"))],
    }
}

/// As in the quick start of lalrpop's book.
fn lalrpop() -> JsonCrate {
    let dependencies = r#"
        [build-dependencies]
        lalrpop = "*"

        [dependencies]
        # The lock file also has an older one, for rustpython-parser.
        lalrpop-util = { version = ">=0.23", features = ["lexer", "unicode"] }
    "#;
    let parser = r#"
        lalrpop_util::lalrpop_mod!(grammar);

        pub fn parse(text: &str) -> Option<value::Value<'_>> {
            grammar::ValueParser::new().parse(text).ok()
        }
    "#;
    JsonCrate {
        name: "lalrpop",
        dependencies: dependencies.to_owned(),
        parser: parser.to_owned(),
        files: &[
            ("build.rs", "fn main() { lalrpop::process_src().unwrap(); }"),
            ("src/grammar.lalrpop", include_str!("../json/own_lexer.lalrpop")),
        ],
    }
}

fn foresee(name: &'static str, options: &str, profile: &str) -> JsonCrate {
    JsonCrate {
        name,
        dependencies: cargo::foresee_dependency() + profile,
        parser: format!("mod grammar;\ngrammar::json_parser!({options});"),
        files: &[("src/json/grammar.rs", include_str!("../json/foresee_grammar.rs"))],
    }
}
