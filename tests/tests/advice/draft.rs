//! Editing the text of a grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use foresee_compiler::{Diagnostic, Place};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::cure::Edit;

/// The attributes that settle conflicts.
const SETTLING: [&str; 4] = ["greedy", "left_factor", "left_recursive", "lookahead"];

/// The inside of a `grammar!`, and the edits that one compile has led to.
pub struct Draft<'a> {
    text: &'a str,
    statements: Vec<Statement>,
    /// The attributes to add to each statement. The first statement takes the grammar's options.
    marks: BTreeMap<usize, BTreeSet<String>>,
    /// What is inserted for `#[greedy]`, where, and in which statement.
    greedy: BTreeMap<(usize, &'static str), usize>,
    /// New rules by their names.
    pasted: BTreeMap<String, String>,
}

/// Everything up to a semicolon.
struct Statement {
    /// None unless it is a rule.
    name: Option<String>,
    range: Range<usize>,
    /// The attributes and options before it.
    attributes: Vec<Attribute>,
    /// What follows `::=`.
    body: Vec<Word>,
}

/// Its text is what stands between the brackets.
type Attribute = Word;

struct Word {
    text: String,
    range: Range<usize>,
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str) -> Self {
        let (marks, greedy, pasted) = Default::default();
        Self { text, statements: statements(text), marks, greedy, pasted }
    }

    /// Makes an edit that `error` offers. It waits for the next compile if it is about a rule that
    /// is no longer the one that the message saw.
    pub fn apply(&mut self, edit: &Edit, error: &Diagnostic) -> Result<(), String> {
        match edit {
            Edit::Rewrite(rules) | Edit::Levels(rules) => self.paste(rules),
            Edit::Options(options) => self.marks.entry(0).or_default().extend(options.clone()),
            Edit::Mark { rules, attributes } => {
                for rule in rules {
                    let index = self.find(rule).ok_or(format!("there is no rule `{rule}`"))?;
                    self.marks.entry(index).or_default().extend(attributes.clone());
                }
            }
            Edit::Greedy { rule, item, in_parentheses } => {
                let index = self.find(rule).ok_or(format!("there is no rule `{rule}`"))?;
                let at = self.statements[index].find(item, error);
                let at = at.ok_or(format!("`{item}` is not in `{rule}`"))?;
                if *in_parentheses {
                    self.greedy.insert((at.start, "(#[greedy] "), index);
                    self.greedy.insert((at.end, ")"), index);
                } else {
                    self.greedy.insert((at.start, "#[greedy] "), index);
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> String {
        let mut changes = Vec::new();
        for (index, statement) in self.statements.iter().enumerate() {
            if let Some(rule) = statement.name.as_ref().and_then(|name| self.pasted.remove(name)) {
                changes.push((statement.range.clone(), rule));
                continue;
            }
            let marks = self.marks.remove(&index).unwrap_or_default();
            changes.extend(statement.marked(marks, if index == 0 { "#!" } else { "#" }));
            let items = self.greedy.iter().filter(|item| *item.1 == index);
            changes.extend(items.map(|(&(at, text), _)| (at..at, text.into())));
        }
        let helpers: String = self.pasted.values().map(|rule| format!("\n{rule}")).collect();
        changed(self.text, changes) + &helpers
    }

    fn find(&self, name: &str) -> Option<usize> {
        let name = name.split('(').next().unwrap().trim_matches(['<', '>']);
        self.statements.iter().position(|statement| statement.name.as_deref() == Some(name))
    }

    fn paste(&mut self, text: &str) {
        let rules = statements(text).into_iter();
        let rules: Vec<_> = rules.map(|new| (new.name.unwrap(), text[new.range].into())).collect();
        let is_marked = |index| {
            self.marks.contains_key(&index) || self.greedy.values().any(|&other| other == index)
        };
        let is_edited = |name: &String| {
            self.pasted.contains_key(name) || self.find(name).is_some_and(is_marked)
        };
        if !rules.iter().any(|rule| is_edited(&rule.0)) {
            self.pasted.extend(rules);
        }
    }
}

impl Statement {
    fn new(trees: &[TokenTree]) -> Self {
        let range = range(&trees[0]).start..range(trees.last().unwrap()).end;
        let (mut attributes, mut rest) = (Vec::new(), trees);
        while let Some((found, after)) = attribute(rest) {
            attributes.push(found);
            rest = after;
        }
        let words = words(rest);
        let texts: Vec<&str> = words.iter().map(|word| &*word.text).collect();
        let arrow = texts.windows(3).position(|three| three == [":", ":", "="]);
        let name = arrow.map(|_| match &texts[usize::from(texts[0] == "pub")..] {
            ["<", parts @ ..] => parts.iter().take_while(|part| **part != ">").copied().collect(),
            head => head[0].to_string(),
        });
        let body = words.into_iter().skip(arrow.map_or(usize::MAX, |at| at + 3)).collect();
        Self { name, range, attributes, body }
    }

    /// Where an item starts. Of several that read the same, it is the one that the error marks.
    fn find(&self, item: &str, error: &Diagnostic) -> Option<Range<usize>> {
        let wanted = words(&trees(item));
        let same = self.body.windows(wanted.len()).filter(|found| {
            found.iter().zip(&wanted).all(|(found, wanted)| found.text == wanted.text)
        });
        let places = [error.place].into_iter().chain(error.rivals.iter().map(|rival| rival.0));
        let bytes = |place: Place| place.first.byte_range().start..place.last.byte_range().end;
        let marked: Vec<Range<usize>> = places.map(bytes).collect();
        let distance = |found: &Range<usize>| {
            let overlaps =
                |place: &Range<usize>| place.start < found.end && found.start < place.end;
            (!marked.contains(found), marked.iter().position(overlaps).unwrap_or(usize::MAX))
        };
        let ranges = same.map(|found| found[0].range.start..found.last().unwrap().range.end);
        ranges.min_by_key(distance)
    }

    /// The changes that add attributes. The widest new lookahead replaces the one that is there.
    fn marked(&self, mut marks: BTreeSet<String>, sigil: &str) -> Vec<(Range<usize>, String)> {
        let looks = |text: &str| text.starts_with("lookahead");
        let width = |text: &String| (text.contains('*'), text.len(), text.clone());
        let widest = marks.iter().filter(|mark| looks(mark)).cloned().max_by_key(width);
        marks.retain(|mark| !looks(mark) && self.attributes.iter().all(|old| old.text != *mark));
        let replaced = self.attributes.iter().filter(|old| widest.is_some() && looks(&old.text));
        let added = marks.iter().chain(&widest).map(|mark| format!("{sigil}[{mark}] ")).collect();
        let start = self.range.start;
        let removed = replaced.map(|old| (old.range.clone(), String::new()));
        removed.chain([(start..start, added)]).collect()
    }
}

/// A grammar without the attributes and options that settle its conflicts.
pub fn stripped(text: &str) -> String {
    let mut changes = Vec::new();
    let mut todo = vec![trees(text)];
    while let Some(trees) = todo.pop() {
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                todo.push(group.stream().into_iter().collect());
            } else if let Some((found, _)) = attribute(&trees[at..])
                && SETTLING.iter().any(|name| found.text.starts_with(name))
            {
                changes.push((found.range, String::new()));
            }
        }
    }
    changed(text, changes)
}

/// The inside of the first `grammar!` in a Rust file.
pub fn grammar_in(file: &str) -> String {
    let mut todo = vec![trees(file)];
    loop {
        let trees = todo.pop().expect("the file has no grammar");
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            if matches!(&trees[..at], [.., TokenTree::Ident(name), _] if name == "grammar") {
                let braces = range(tree);
                return file[braces.start + 1..braces.end - 1].replace("$($options)*", "");
            }
            todo.push(group.stream().into_iter().collect());
        }
    }
}

/// The values of the string literals in a Rust file.
pub fn strings_in(file: &str) -> Vec<String> {
    let words = words(&trees(file));
    let literals = words.iter().filter_map(|word| syn::parse_str::<syn::LitStr>(&word.text).ok());
    literals.map(|literal| literal.value()).collect()
}

fn statements(text: &str) -> Vec<Statement> {
    trees(text).split_inclusive(|tree| is_sign(tree, ';')).map(Statement::new).collect()
}

/// The attribute or option that the trees start with, and the rest.
fn attribute(trees: &[TokenTree]) -> Option<(Attribute, &[TokenTree])> {
    let (hash, rest) = trees.split_first().filter(|split| is_sign(split.0, '#'))?;
    let (brackets, rest) = rest[usize::from(is_sign(rest.first()?, '!'))..].split_first()?;
    let TokenTree::Group(group) = brackets else { return None };
    let text = group.stream().to_string().replace(' ', "");
    Some((Attribute { text, range: range(hash).start..range(brackets).end }, rest))
}

/// The tokens, with each bracket as one.
fn words(trees: &[TokenTree]) -> Vec<Word> {
    let mut all = Vec::new();
    for tree in trees {
        let TokenTree::Group(group) = tree else {
            all.push(Word { text: tree.to_string(), range: range(tree) });
            continue;
        };
        let [open, close] = match group.delimiter() {
            Delimiter::Brace => ["{", "}"],
            Delimiter::Bracket => ["[", "]"],
            _ => ["(", ")"],
        };
        all.push(Word { text: open.into(), range: group.span_open().byte_range() });
        all.extend(words(&Vec::from_iter(group.stream())));
        all.push(Word { text: close.into(), range: group.span_close().byte_range() });
    }
    all
}

fn trees(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().expect(text).into_iter().collect()
}

fn range(tree: &TokenTree) -> Range<usize> {
    tree.span().byte_range()
}

fn is_sign(tree: &TokenTree, sign: char) -> bool {
    matches!(tree, TokenTree::Punct(found) if found.as_char() == sign)
}

fn changed(text: &str, mut changes: Vec<(Range<usize>, String)>) -> String {
    changes.sort_by_key(|change| (change.0.start, change.0.end));
    let mut text = text.to_string();
    for (range, new) in changes.into_iter().rev() {
        text.replace_range(range, &new);
    }
    text
}
