//! Random grammars with conditions. In a `Grammar`, a condition is a token whose name is its number.

use super::grammar::{Grammar, Item, Style};
use super::{Random, conflicting};

/// Whether each is negated, and what it tests.
const CONDITIONS: [(bool, &[&str]); 12] = [
    (true, &["a"]),
    (true, &["b", "c"]),
    (true, &["$"]),
    (true, &["line_break"]),
    (true, &["line_break"]),
    (true, &["touching"]),
    (true, &["touching", "b"]),
    (false, &["a", "b", "$"]),
    (false, &["b", "c", "d", "e"]),
    (false, &["line_break"]),
    (false, &["line_break", "a", "$"]),
    (false, &["touching"]),
];

fn name(index: usize) -> char {
    char::from_u32('α' as u32 + index as u32).unwrap()
}

pub fn is_condition(token: char) -> bool {
    token >= name(0)
}

/// A third are plain EBNF, a third are transformed, and a third search.
pub fn grammar(seed: u64) -> Grammar {
    let random = &mut Random::new(!seed >> 2);
    let mut grammar = match seed % 3 {
        0 => Grammar::new(seed, Style::Ebnf),
        1 => Grammar::new(seed, Style::Transformed),
        _ => conflicting::grammar(seed),
    };
    for _ in 0..1 + random.below(3) {
        let rule = random.below(grammar.rules.len());
        let alternative = random.below(grammar.rules[rule].len());
        let items = &mut grammar.rules[rule][alternative].items;
        let condition = Item::Token(name(random.below(CONDITIONS.len())));
        let at = random.below(items.len() + 1);
        match items.get_mut(at) {
            Some((Item::Optional(inner) | Item::List { element: inner, .. }, _)) => {
                let mut both = vec![(**inner).clone()];
                both.insert(random.below(2), condition);
                **inner = Item::Group(vec![both]);
            }
            _ => items.insert(at, (condition, false)),
        }
    }
    grammar
}

/// The source of such a grammar, with its conditions written out.
pub fn spelt(mut source: String) -> String {
    for (index, (is_negated, subjects)) in CONDITIONS.into_iter().enumerate() {
        let sign = if is_negated { '!' } else { '&' };
        source = source.replace(name(index), &format!(" {sign}({})", subjects.join(" | ")));
    }
    source
}

/// The conditions that hold before this gap and token. The end of input is `$`.
pub fn holding(gap: &str, token: char) -> Vec<char> {
    let is_next = |subject: &&str| match *subject {
        "line_break" => gap.contains('\n'),
        "touching" => gap.is_empty(),
        name => name.starts_with(token),
    };
    let holds = |&index: &usize| CONDITIONS[index].1.iter().any(is_next) != CONDITIONS[index].0;
    (0..CONDITIONS.len()).filter(holds).map(name).collect()
}
