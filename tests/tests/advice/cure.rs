//! The cures in a message that take no judgement to apply.

#[derive(Clone, Debug)]
pub struct Cure {
    pub edit: Edit,
    /// The input that the message says would be lost, as it shows it.
    pub rejects: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Edit {
    /// Rules to paste in place of those with the same names.
    Rewrite(String),
    /// The same, with a precedence level on each operator.
    Levels(String),
    Mark {
        rules: Vec<String>,
        attributes: Vec<String>,
    },
    Greedy {
        rule: String,
        item: String,
        in_parentheses: bool,
    },
    Options(Vec<String>),
}

/// In the order in which the message offers them.
pub fn cures(message: &str) -> Vec<Cure> {
    let named = quoted(message).next().unwrap_or_default();
    let cure = |(line, block): (&str, String)| {
        let edit = if line == "rewrite:" {
            Edit::Rewrite(block)
        } else {
            let help = line.strip_prefix("help: ")?;
            edit(help.strip_prefix("or ").unwrap_or(help), block, named)?
        };
        let rejects = line.split_once("it would then reject ").map(|parts| parts.1.into());
        Some(Cure { edit, rejects })
    };
    paragraphs(message).into_iter().filter_map(cure).collect()
}

/// What stands between backticks.
pub fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// Each line that is not indented, with the indented ones after it.
fn paragraphs(message: &str) -> Vec<(&str, String)> {
    let mut all: Vec<(&str, String)> = Vec::new();
    for line in message.lines() {
        match all.last_mut().filter(|_| line.starts_with("  ")) {
            Some(last) => last.1 += &format!("{line}\n"),
            None => all.push((line, String::new())),
        }
    }
    all
}

fn edit(help: &str, block: String, named: &str) -> Option<Edit> {
    if let Some(rest) = help.strip_prefix("mark ") {
        let (rules, rest) = rest.split_once(" with ")?;
        let words = rest.split(' ').take_while(|word| *word == "and" || word.starts_with("#["));
        let attributes = words.filter_map(|word| Some(word.strip_prefix("#[")?.split_once(']')?.0));
        let attributes = attributes.map(String::from).collect();
        Some(Edit::Mark { rules: quoted(rules).map(String::from).collect(), attributes })
    } else if let Some(rest) = help.strip_prefix("write `#[greedy] ") {
        let item = rest.split_once('`')?.0.into();
        Some(Edit::Greedy { rule: named.into(), item, in_parentheses: false })
    } else if help.starts_with("write `(#[greedy] ") {
        let item = quoted(help).nth(1)?.into();
        Some(Edit::Greedy { rule: named.into(), item, in_parentheses: true })
    } else if help.starts_with("add `#![") {
        let options = quoted(help.split_once(" at the top of the grammar")?.0);
        let options = options.map(|option| option.trim_matches(['#', '!', '[', ']']).into());
        Some(Edit::Options(options.collect()))
    } else {
        help.starts_with("say how tightly").then_some(Edit::Levels(block))
    }
}
