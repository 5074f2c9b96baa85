//! Reading the items of an alternative.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::ast::{Alternative, BUILT_INS, Brackets, Item, ItemKind, Name};
use super::attributes::{self, Raw, Target};
use super::bindings::{binding, sees_colon};
use super::cursor::{Cursor, Parsed, flatten, unreadable_text};
use super::{Parser, foreign};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::collect::PushAll;
use crate::util::words;

pub(crate) const WHAT_A_CONDITION_TESTS: &str = "a condition looks only at the next token. It takes a token, \
    `$`, `line_break`, `touching`, or a choice of those in parentheses";

pub(crate) fn action_without_arrow(place: Place) -> Diagnostic {
    Diagnostic::error(place, "this looks like an action without `=>`")
        .help("write `=> { … }`; braces on their own mean a repetition")
}

impl Parser<'_> {
    /// `raw` holds attributes of the item that have been read already. `depth` counts the forms around it.
    pub(super) fn item(
        &mut self,
        cursor: &mut Cursor<'_>,
        mut raw: Vec<Raw>,
        depth: usize,
    ) -> Parsed<Item> {
        raw.push_all(attributes::read_raw(cursor, "#"));
        let mut binding = binding(cursor)?;
        let mut labels = Vec::new();
        if depth > 0 && self.source.options.typed.is_some() {
            let label = binding.take_if(|binding| binding.label().is_some());
            labels = label.map_or(Vec::new(), |label| label.names);
        }
        if depth > 0
            && let Some(name) = binding.as_ref().and_then(|binding| binding.names.first())
        {
            let message = format!("`{name}` is bound inside a group, where no action can see it");
            self.report.add(Diagnostic::error(name.span(), message).help(format!(
                "bind the whole group instead, as in `{name}:(\",\" item)*`; it yields the values \
                 inside it"
            )));
        }
        raw.push_all(attributes::read_raw(cursor, "#"));
        let start = *cursor;
        if let Some(sign) = ["&", "!"].into_iter().find(|sign| cursor.eat(sign)) {
            let item = Box::new(self.condition_operand(cursor, depth + 1)?);
            let kind = ItemKind::Condition { is_negated: sign == "!", item };
            let item = Item::new(kind, cursor.place_since(start));
            let has_suffix = ["?", "*", "+"].into_iter().any(|suffix| cursor.sees(suffix));
            if has_suffix || binding.is_some() || !labels.is_empty() || !raw.is_empty() {
                let message = "a condition matches no text, so it cannot be bound, marked, \
                               optional or repeated";
                let help = format!("write just `{item}`");
                return Err(Diagnostic::error(item.place, message).help(help));
            }
            return Ok(item);
        }
        let mut item = Item::new(self.atom(cursor, depth)?, cursor.place_since(start));
        let mut depth = depth + height(&item);
        while let Some(suffix) = ["?", "*", "+"].into_iter().find(|suffix| cursor.eat(suffix)) {
            depth += 1;
            check_depth(cursor, depth)?;
            let inner = Box::new(item);
            let kind = if suffix == "?" {
                ItemKind::Optional(inner)
            } else {
                ItemKind::Repeat { item: inner, at_least_one: suffix == "+" }
            };
            item = Item::new(kind, cursor.place_since(start));
        }
        foreign::reject_count(*cursor, &item)?;
        item.greedy = self.attributes(raw, Target::Item).greedy;
        (item.binding, item.labels) = (binding, labels);
        Ok(item)
    }

    /// Reads the operand of `&` or `!`.
    fn condition_operand(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Item> {
        check_depth(cursor, depth)?;
        let start = *cursor;
        let kind = if cursor.eat("$$") || cursor.eat("$") {
            let place = cursor.place_since(start);
            ItemKind::Name(Name { key: "$".into(), shown: "$".into(), place, word: place.first })
        } else if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            let tokens = flatten(group.stream());
            let (mut inside, mut choices) = (Cursor::new(&tokens, group.span_open()), Vec::new());
            while choices.is_empty() || inside.eat("|") {
                choices.push(Alternative::of(self.condition_operand(&mut inside, depth + 1)?));
            }
            if !inside.is_done() {
                return Err(inside.expected("`|` or `)`").note(WHAT_A_CONDITION_TESTS));
            }
            ItemKind::Group(Brackets::Round, choices)
        } else if { *cursor }.text().is_some() {
            self.atom(cursor, depth)?
        } else {
            let unnamed = cursor.expected("a token").note(WHAT_A_CONDITION_TESTS);
            let name = cursor.name().ok_or(unnamed)?;
            self.mention(&name, cursor.since(start));
            ItemKind::Name(name)
        };
        Ok(Item::new(kind, cursor.place_since(start)))
    }

    /// For an editor: records each word of a name.
    fn mention(&mut self, name: &Name, tokens: &[TokenTree]) {
        for token in tokens {
            if self.source.is_for_editor && matches!(token, TokenTree::Ident(_)) {
                self.source.mentions.push(Name { word: token.span(), ..name.clone() });
            }
        }
    }

    /// Reads an item without its binding and suffixes.
    fn atom(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<ItemKind> {
        check_depth(cursor, depth)?;
        if let Some(text) = cursor.text() {
            if text.is_raw {
                let error = Diagnostic::error(text.span, "a regex cannot stand in a rule");
                return Err(error.help(
                    "declare it as `token NAME = r\"…\";` and write NAME here; for a literal, use \
                     a plain string",
                ));
            }
            return Ok(ItemKind::Literal(text.value));
        }
        foreign::reject_macro_or_path(*cursor)?;
        let start = *cursor;
        if let Some(name) = cursor.name() {
            self.mention(&name, cursor.since(start));
            return self.name_or_call(cursor, name, depth);
        }
        let Some(TokenTree::Group(group)) = cursor.peek() else {
            return Err(not_an_item(cursor));
        };
        cursor.bump();
        let place = Place::from(group.span());
        let boxed = |kind: ItemKind| Box::new(Item::new(kind, place));
        match group.delimiter() {
            Delimiter::Bracket => {
                Ok(ItemKind::Optional(boxed(self.group(group, Brackets::Square, depth)?)))
            }
            Delimiter::Brace => {
                let is_last = cursor.is_done() || cursor.sees(";") || cursor.sees("|");
                let may_be_action = depth == 0 && is_last;
                let kind = match self.group(group, Brackets::Curly, depth) {
                    Ok(_) if may_be_action && group.stream().is_empty() => {
                        Err(action_without_arrow(place))
                    }
                    Err(_) if may_be_action => Err(action_without_arrow(place)),
                    other => other,
                };
                Ok(ItemKind::Repeat { item: boxed(kind?), at_least_one: false })
            }
            _ => self.group(group, Brackets::Round, depth),
        }
    }

    /// After a name that takes no arguments, `( … )` is a group: the next item. A comma in it shows that a
    /// call was meant.
    fn name_or_call(
        &mut self,
        cursor: &mut Cursor<'_>,
        name: Name,
        depth: usize,
    ) -> Parsed<ItemKind> {
        let mut ahead = *cursor;
        // In `name (a, b):item`, the parentheses are a binding.
        let (Some(group), false) = (ahead.group(Delimiter::Parenthesis), sees_colon(ahead)) else {
            return Ok(ItemKind::Name(name));
        };
        let tokens = flatten(group.stream());
        let mut inside = Cursor::new(&tokens, group.span());
        if !self.source.callable.contains(&name.key) {
            inside.until(|cursor| cursor.sees(","));
            if inside.is_done() {
                return Ok(ItemKind::Name(name));
            }
            let callable = self.source.callable.iter().map(String::as_str);
            let help = match words::nearest(&name.key, callable) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!(
                    "the built-ins are {}; in a group, write a comma as \",\"",
                    BUILT_INS.join(", ")
                ),
            };
            let message = format!("no built-in or rule with parameters is named `{}`", name.shown);
            return Err(Diagnostic::error(name.place, message).help(help));
        }
        *cursor = ahead;
        let mut arguments = Vec::new();
        while !inside.is_done() {
            let start = inside;
            let mut alternatives = self.alternatives(&mut inside, depth + 1)?;
            arguments.push(match &mut alternatives[..] {
                [only] if only.items.len() == 1 && only.items[0].binding.is_none() => {
                    only.items.remove(0)
                }
                _ => Item::new(
                    ItemKind::Group(Brackets::Round, alternatives),
                    inside.place_since(start),
                ),
            });
            if !inside.eat(",") && !inside.is_done() {
                return Err(inside.expected("`,`"));
            }
        }
        Ok(ItemKind::Call(name, arguments))
    }

    fn group(&mut self, group: &Group, brackets: Brackets, depth: usize) -> Parsed<ItemKind> {
        let tokens = flatten(group.stream());
        let mut inside = Cursor::new(&tokens, group.span_open());
        let alternatives = self.alternatives(&mut inside, depth + 1)?;
        if inside.is_done() {
            Ok(ItemKind::Group(brackets, alternatives))
        } else {
            Err(not_an_item(&inside))
        }
    }
}

/// The error for a token that cannot start an item, with a note if other parser generators give it a meaning.
fn not_an_item(cursor: &Cursor<'_>) -> Diagnostic {
    const HABITS: [(&str, &str); 5] = [
        ("..", "a range of characters belongs in a regex, as in `token NAME = r\"[a-z]\";`"),
        ("=", "a value is bound as `name:item`"),
        ("<", "a value is bound as `name:item`, and arguments go in `( )`"),
        ("~", "items in a sequence need nothing between them"),
        ("/", "alternatives are separated by `|`"),
    ];
    if let Some(error) = unreadable_text(*cursor) {
        return error;
    }
    let error = cursor.expected("a name, a literal or a group");
    let Some(token) = cursor.peek() else { return error };
    if cursor.sees("'") {
        return error
            .help("single quotes hold one character; write a longer literal in double quotes");
    }
    let error = error.help(format!("to match it, put it in quotes: {:?}", token.to_string()));
    match HABITS.into_iter().find(|(punctuation, _)| cursor.sees(punctuation)) {
        Some((_, note)) => error.note(note),
        None => error,
    }
}

/// How many forms lie inside one another in `item`. The brackets of `[ x ]` and `{ x }` count once.
fn height(item: &Item) -> usize {
    match &item.kind {
        ItemKind::Literal(_) | ItemKind::Name(_) | ItemKind::Condition { .. } => 0,
        ItemKind::Call(_, items) => 1 + items.iter().map(height).max().unwrap_or(0),
        ItemKind::Group(brackets, alternatives) => {
            let inside =
                alternatives.iter().flat_map(|alternative| &alternative.items).map(height).max();
            usize::from(*brackets == Brackets::Round) + inside.unwrap_or(0)
        }
        ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => 1 + height(item),
    }
}

fn check_depth(cursor: &Cursor<'_>, depth: usize) -> Parsed<()> {
    if depth <= limits::NESTING {
        return Ok(());
    }
    let excess = format!("groups nest more than {} deep here", limits::NESTING);
    let help = "move the inner part into a rule of its own";
    Err(Diagnostic::over_limit(cursor.span(), excess).help(help))
}
