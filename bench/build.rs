//! Compiles the lalrpop grammars, and takes in the grammars for the `java` and `sql` sections. Those are
//! not in this repository, so `FORESEE_GRAMMARS` names their folder.

use std::path::Path;
use std::{env, fs};

/// Each file, with its entry point.
const GRAMMARS: [(&str, &str); 2] =
    [("java", "Java::CompilationUnit()"), ("sqlite", "Sql::script()")];

const CONTENDERS: &str = r#"
    use crate::harness::contender::Contender;

    pub fn contenders<'a>() -> Vec<Contender<'a, ()>> {
        let tree = |text| Some(PARSER.tree(text)).filter(|tree| tree.1.is_empty());
        vec![
            Contender::uncompared("foresee check", |text| PARSER.check(text).ok()),
            Contender::uncompared("foresee parse", |text| PARSER.parse(text).ok()),
            Contender::uncompared("foresee tree", tree),
        ]
    }
"#;

const NO_CONTENDERS: &str = "
    pub fn contenders<'a>() -> Vec<crate::harness::contender::Contender<'a, ()>> {
        Vec::new()
    }
";

fn main() {
    lalrpop::Configuration::new()
        .set_in_dir("src")
        .emit_rerun_directives(true)
        .process()
        .expect("the lalrpop grammars compile");

    println!("cargo::rerun-if-env-changed=FORESEE_GRAMMARS");
    let out = env::var("OUT_DIR").expect("Cargo sets it");
    let python = "../examples/python/src/grammar.rs";
    println!("cargo::rerun-if-changed={python}");
    let python = untyped(&fs::read_to_string(python).expect("the example is there"));
    fs::write(Path::new(&out).join("untyped.rs"), python).expect("it can write");
    for (name, parser) in GRAMMARS {
        let items = env::var("FORESEE_GRAMMARS").map_or(NO_CONTENDERS.into(), |folder| {
            let file = Path::new(&folder).join(name).with_extension("rs");
            println!("cargo::rerun-if-changed={}", file.display());
            let source = fs::read_to_string(&file)
                .unwrap_or_else(|error| panic!("{}: {error}", file.display()));
            source + &CONTENDERS.replace("PARSER", parser)
        });
        let module = format!("#[allow(warnings, clippy::all)] mod grammar {{\n{items}\n}}");
        fs::write(Path::new(&out).join(name).with_extension("rs"), module).expect("it can write");
    }
}

/// The Python grammar without its views. Only labels inside groups would be errors then, but all go.
fn untyped(source: &str) -> String {
    let words =
        source.split_inclusive([' ', '\n', '(', '[']).map(|word| match word.split_once(':') {
            Some((label, rest))
                if !label.is_empty()
                    && label.chars().all(|letter| letter.is_ascii_lowercase())
                    && !rest.starts_with([':', ' ', ']']) =>
            {
                rest
            }
            _ => word,
        });
    let attributes =
        ["#![typed(ast)]", "#[part_of(expression)]", "#[node(Binary)]", "#[node(Unary)]"];
    attributes
        .iter()
        .fold(words.collect(), |source: String, attribute| source.replace(attribute, ""))
}
