//! The command line.

use std::path::{Path, PathBuf};

use crate::Result;

pub const USAGE: &str = "\
usage: foresee-bench [SECTION…] [FILE.json…] [FILE.lua…] [FILE.rs…] [FOLDER] [OPTION…]

Sections (the first six by default):
  json    JSON into a borrowed value, on the files given or on generated ones
  check   the same JSON, validated without building a value
  expr    a language of expressions, evaluated without allocation
  small   the cost of a call on about 100 bytes of JSON
  lua     the Lua example, on the files given or on Penlight and LuaRocks
  toml    a contextual TOML grammar, on generated documents
  python  the Python example, on the standard library of `python3`
  java    the grammar in $FORESEE_GRAMMARS/java.rs, on the sources in the folder
  sql     the grammar in $FORESEE_GRAMMARS/sqlite.rs, on the statements in the
          last .json file. The variable is read when the benchmark is built
  views   a walk through Python's typed views, and what `#![typed]` costs `tree`
  pieces  `parse_prefix` and `parse_partial` on JSON, and a stream of up to 1 GB
  ladder  fifteen levels of operators as rules, and as one rule with precedence
  build   cold build time, binary size, the first `cargo test`, and the rebuild
          after an edit to Lua, Python and the grammars in the .rs files given
  beside  JSON, expressions, Lua and the .proto files in the folder, against the
          commit that `--commit` names
  scale   build time and size as a grammar grows
  errors  what 100 mistakes in 1 MB of JSON, Lua and Python cost `tree`
  linear  time and memory of error recovery as broken input grows
  search  time and memory of unbounded lookahead as the input grows

Options:
  --agree           only check that the parsers give the same values
  --commit COMMIT   the commit for `beside`
  --only NAME,NAME  keep these contenders (shapes in `scale`, calls in `linear`
                    and `search`, and in `build` also grammars and `test`)
  --runs N          report the median of N runs
  --help            print this text
";

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Json,
    Check,
    Expr,
    Small,
    Lua,
    Toml,
    Python,
    Java,
    Sql,
    Views,
    Pieces,
    Ladder,
    Build,
    Beside,
    Scale,
    Errors,
    Linear,
    Search,
}

const DEFAULT_SECTIONS: [Section; 6] =
    [Section::Json, Section::Check, Section::Expr, Section::Small, Section::Lua, Section::Toml];

#[derive(Default)]
pub struct Options {
    pub sections: Vec<Section>,
    pub json_files: Vec<PathBuf>,
    pub lua_files: Vec<PathBuf>,
    pub grammar_files: Vec<PathBuf>,
    pub folder: Option<PathBuf>,
    pub commit: Option<String>,
    pub agree: bool,
    pub help: bool,
    only: Vec<String>,
    runs: Option<usize>,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "json" => options.sections.push(Section::Json),
                "check" => options.sections.push(Section::Check),
                "expr" => options.sections.push(Section::Expr),
                "small" => options.sections.push(Section::Small),
                "lua" => options.sections.push(Section::Lua),
                "toml" => options.sections.push(Section::Toml),
                "python" => options.sections.push(Section::Python),
                "java" => options.sections.push(Section::Java),
                "sql" => options.sections.push(Section::Sql),
                "views" => options.sections.push(Section::Views),
                "pieces" => options.sections.push(Section::Pieces),
                "ladder" => options.sections.push(Section::Ladder),
                "build" => options.sections.push(Section::Build),
                "beside" => options.sections.push(Section::Beside),
                "scale" => options.sections.push(Section::Scale),
                "errors" => options.sections.push(Section::Errors),
                "linear" => options.sections.push(Section::Linear),
                "search" => options.sections.push(Section::Search),
                "--agree" => options.agree = true,
                "--help" | "-h" => options.help = true,
                "--commit" => {
                    options.commit = Some(arguments.next().ok_or("`--commit` needs a commit")?)
                }
                "--only" => {
                    let names = arguments.next().ok_or("`--only` needs a list of names")?;
                    options.only.extend(names.split(',').map(|name| name.trim().to_owned()));
                }
                "--runs" => {
                    let runs = arguments.next().and_then(|runs| runs.parse().ok());
                    let runs = runs.filter(|&runs| runs > 0);
                    options.runs = Some(runs.ok_or("`--runs` needs a positive number")?);
                }
                file if file.ends_with(".json") => options.json_files.push(file.into()),
                file if file.ends_with(".lua") => options.lua_files.push(file.into()),
                file if file.ends_with(".rs") => options.grammar_files.push(file.into()),
                folder if Path::new(folder).is_dir() => options.folder = Some(folder.into()),
                other => return Err(format!("unknown argument `{other}`\n\n{USAGE}").into()),
            }
        }
        if options.sections.is_empty() {
            options.sections = DEFAULT_SECTIONS.to_vec();
        }
        let only_timed =
            [Section::Build, Section::Beside, Section::Scale, Section::Errors, Section::Linear];
        if options.agree && options.sections.iter().any(|one| only_timed.contains(one)) {
            return Err(
                "`--agree` does not apply to build, beside, scale, errors and linear".into()
            );
        }
        Ok(options)
    }

    pub fn runs_or(&self, default: usize) -> usize {
        self.runs.unwrap_or(default)
    }

    /// Keeps the items that `--only` names. To keep none is an error that lists the names.
    pub fn select<T>(&self, mut items: Vec<T>, name: impl Fn(&T) -> &str) -> Result<Vec<T>> {
        let names = items.iter().map(&name).collect::<Vec<_>>().join(", ");
        items.retain(|item| self.wants(name(item)));
        if items.is_empty() {
            return Err(format!("`--only` names none of: {names}").into());
        }
        Ok(items)
    }

    pub fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == name)
    }
}
