//! For completion: the rules that a token can start after a prefix of the input.
//!
//! Transforms have inlined some written rules, but each still ends in its reduction. So this follows the
//! productions from the end of the prefix, and counts slots. A rule starts with the token if its reduction
//! takes the token's slot, and before that only slots that are empty.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

use crate::cursor::Cursor;
use crate::error::{Error, expected};
use crate::grammar::Grammar;
use crate::machine::frontier::Frontier;
use crate::machine::seen::Seen;
use crate::machine::tables::{Pick, Position, RuleId, Symbol, Textbook, WalkTables};
use crate::recovery::first_error::FirstError;
use crate::token::{END, FIRST_TOKEN, Token};

/// A token that can come next, from [`Parser::suggest`](crate::Parser::suggest).
pub struct Suggestion<G: Grammar> {
    token: G::Token,
    rules: Vec<G::Rule>,
}

impl<G: Grammar> Suggestion<G> {
    /// Which token it is. Its `name()` is a literal in quotes, or a declared name.
    pub fn token(&self) -> G::Token {
        self.token
    }

    /// The rules that the token can start there, in the order in which they are declared. There are none if
    /// it only continues a rule.
    pub fn rules(&self) -> impl Iterator<Item = G::Rule> + '_ {
        self.rules.iter().copied()
    }
}

impl<G: Grammar> Clone for Suggestion<G> {
    fn clone(&self) -> Self {
        Self { token: self.token, rules: self.rules.clone() }
    }
}

impl<G: Grammar> Debug for Suggestion<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggestion")
            .field("token", &self.token)
            .field("rules", &self.rules)
            .finish()
    }
}

pub(crate) fn suggest<G: Grammar>(
    mut first_error: FirstError<'_>,
    cursor: &mut dyn Cursor,
) -> Result<Vec<Suggestion<G>>, Error> {
    let (searched, end) = first_error.read_all(cursor)?;
    let (machine, config) = (&mut first_error.prefix.machine, first_error.prefix.config);
    let tokens = expected::in_place_of(machine, config, end);
    let frontier = Frontier::new(machine, config, &searched);
    let suggestion = |token| {
        let mut finder = StartFinder::new::<G>(token);
        for twin in machine.textbook.twins.of(token) {
            finder.token = twin;
            finder.seen.clear();
            frontier.walk(machine, &mut |at| finder.follow(at));
        }
        // A soft keyword that could only be a name is not suggested.
        if finder.is_wanted_as_name && !finder.is_wanted_itself {
            return None;
        }
        let started = (0..).zip(finder.started).filter(|&(_, is_started)| is_started);
        let rules = started.map(|(variant, _)| G::rule_variant(variant)).collect();
        Some(Suggestion { token: G::token_variant(token - FIRST_TOKEN), rules })
    };
    Ok(tokens.into_iter().filter(|&token| token != END).filter_map(suggestion).collect())
}

/// A position in a production, and the slots that lie above the last one with text of the prefix.
#[derive(Clone, Copy)]
struct Item {
    at: Position,
    /// How many empty slots lie before the token's slot.
    empty: u16,
    /// How many slots lie after the token's slot. None until the token has been matched.
    later: Option<u16>,
}

/// Finds the rules that one token starts.
struct StartFinder {
    textbook: &'static Textbook,
    walk_tables: &'static WalkTables,
    token: Token,
    todo: Vec<Item>,
    seen: Seen,
    /// For each rule's variant, whether the token starts it.
    started: Vec<bool>,
    /// Whether some production asks for the token itself.
    is_wanted_itself: bool,
    /// Whether some production asks for a name, for which the token is a soft keyword.
    is_wanted_as_name: bool,
}

impl StartFinder {
    fn new<G: Grammar>(token: Token) -> Self {
        let (textbook, walk_tables) = (G::textbook(), G::walk_tables());
        let count = walk_tables.rules.iter().map(|rule| usize::from(rule.variant) + 1).max();
        let started = vec![false; count.unwrap_or(0)];
        Self {
            textbook,
            walk_tables,
            token,
            todo: Vec::new(),
            seen: Seen::new(),
            started,
            is_wanted_itself: false,
            is_wanted_as_name: false,
        }
    }

    /// Follows a production from `at`, where the prefix ends. Returns whether it can end before the token.
    fn follow(&mut self, mut at: Position) -> bool {
        // The reductions that the machine has skipped may have left empty slots.
        while at > 0 && matches!(self.textbook.symbol(at - 1), Symbol::Reduce(..)) {
            at -= 1;
        }
        let can_end = self.run(Item { at, empty: 0, later: None });
        while let Some(item) = self.todo.pop() {
            self.run(item);
        }
        can_end
    }

    fn add(&mut self, item: Item) {
        let key =
            (item.at, u32::from(item.empty) << 16 | u32::from(item.later.unwrap_or(u16::MAX)));
        if self.seen.get(key).is_none() {
            self.seen.insert(key, 0);
            self.todo.push(item);
        }
    }

    /// Advances an item through its production, and queues the items that branch off. Returns whether it
    /// reaches the end.
    fn run(&mut self, mut item: Item) -> bool {
        loop {
            let symbol = self.textbook.symbol(item.at);
            item.at += 1;
            let next = match (symbol, item.later) {
                (Symbol::Match(wanted) | Symbol::Keep(wanted, _), None) => {
                    if self.textbook.accepts(wanted, self.token) {
                        let is_wanted_itself = wanted == self.textbook.twins.plain(self.token);
                        self.is_wanted_itself |= is_wanted_itself;
                        self.is_wanted_as_name |= !is_wanted_itself;
                        self.add(Item { later: Some(0), ..item });
                    }
                    None
                }
                (Symbol::Match(_) | Symbol::Keep(..), Some(_)) => item.reduced(0, 0),
                (Symbol::Call(rule), _) => self.call(rule, item),
                (Symbol::Reduce(id, over), _) => {
                    let reduction = &self.walk_tables.reductions[id as usize];
                    let next = item.reduced(reduction.slots, over);
                    if let Some(rule) = reduction.node
                        && next.is_some()
                        && item.takes_token(reduction.slots, over)
                    {
                        self.started[usize::from(self.walk_tables.rule(rule).variant)] = true;
                    }
                    next
                }
                (Symbol::Return, _) => return true,
                (Symbol::Accept, _) => None,
            };
            let Some(next) = next else { return false };
            item = next;
        }
    }

    /// Queues the items inside a called rule, and returns the caller's item after the call, if it goes on. To
    /// the caller, a call is like a reduction of the slots that the rule inherits.
    fn call(&mut self, rule: RuleId, item: Item) -> Option<Item> {
        let (textbook, data) = (self.textbook, self.textbook.rule(rule));
        let inherits = self.walk_tables.rule(rule).inherits;
        let inside = |production| Item {
            at: textbook.start(production),
            empty: item.empty.min(inherits),
            ..item
        };
        if item.later.is_some() {
            if item.takes_token(inherits, 0) {
                for production in textbook.candidates(data.edges) {
                    self.add(inside(production));
                }
                if data.nullable {
                    self.add(inside(data.cheapest));
                }
            }
            return item.reduced(inherits, 0);
        }
        let pick = textbook.choose(data, &[self.token]);
        match pick {
            Some(Pick::Take(production)) => self.add(inside(production)),
            Some(pick) => {
                textbook.rivals(pick).iter().for_each(|rival| self.add(inside(rival.production)))
            }
            None => {}
        }
        let starts = data.first.contains(textbook.sets, self.token);
        if starts && let Some(empty) = item.empty.checked_sub(inherits) {
            self.add(Item { empty, later: Some(0), ..item });
        }
        if self.can_be_empty(rule) { item.reduced(inherits, 0) } else { None }
    }

    /// Whether `rule` can match nothing before the token. A condition or `#[greedy]` may rule that out.
    fn can_be_empty(&self, rule: RuleId) -> bool {
        let (textbook, mut todo, mut expanded) =
            (self.textbook, vec![Symbol::Call(rule)], Vec::new());
        while let Some(symbol) = todo.pop() {
            let Symbol::Call(rule) = symbol else { return false };
            let data = textbook.rule(rule);
            if !data.nullable || data.blocked.contains(textbook.sets, self.token) {
                return false;
            }
            if data.first.contains(textbook.sets, self.token)
                && !expanded.contains(&rule)
                && let Some(Pick::Take(production)) = textbook.choose(data, &[self.token])
            {
                expanded.push(rule);
                todo.extend(textbook.body(production));
            }
        }
        true
    }
}

impl Item {
    /// Whether the token's slot is among the `slots` slots that lie under the top `over`.
    fn takes_token(self, slots: u16, over: u16) -> bool {
        self.later.is_some_and(|later| (over..over + slots).contains(&later))
    }

    /// The item after a reduction of the `slots` slots that lie under the top `over`. None if that merges the
    /// token's slot with text of the prefix, so that no later rule can start with the token.
    fn reduced(self, slots: u16, over: u16) -> Option<Self> {
        let over = match self.later {
            // All of the reduced slots lie after the token's.
            Some(later) if over + slots <= later => {
                return Some(Self { later: Some(later - slots + 1), ..self });
            }
            // They include the token's.
            Some(later) if over <= later => {
                let empty = self.empty.checked_sub(over + slots - later - 1)?;
                return Some(Self { empty, later: Some(over), ..self });
            }
            // They lie before the token's, so count only the empty slots above them.
            Some(later) => over - later - 1,
            None => over,
        };
        let empty =
            if over + slots <= self.empty { self.empty - slots + 1 } else { self.empty.min(over) };
        Some(Self { empty, ..self })
    }
}
