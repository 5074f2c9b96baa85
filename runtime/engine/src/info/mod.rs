//! A grammar's productions, sets and table, for people to read.

pub(crate) mod columns;
mod print;

use crate::machine::tables::{Position, RuleId, Textbook};
use crate::token::{Set, Slice, Token};

/// What the macro worked out about a grammar, as `Name::INFO`. It prints the numbered productions,
/// their sets and the LL(1) table.
///
/// ```
/// foresee::grammar! {
///     grammar List;
///     list ::= "a" tail;
///     tail ::= "," "a" tail | ε;
/// }
///
/// let tail = List::INFO.rule("tail").unwrap();
/// assert!(tail.nullable());
/// assert!(tail.first().eq([r#"",""#]));
/// assert!(tail.predict(1).eq(["end of input"]));
/// ```
#[derive(Clone, Copy)]
pub struct Info {
    textbook: &'static Textbook,
    sets: &'static [u64],
    /// The rules as written, if they differ from the rules that run.
    written: Option<&'static Form>,
    running: &'static Form,
    searches: &'static [InfoSearch],
    /// Only an `#![info_only]` grammar has this list. Such a grammar's `textbook` holds nothing but tokens.
    conflicts: Option<&'static [&'static str]>,
}

/// One rule of an [`Info`], as it was written. Its sets are iterators of token names.
#[derive(Clone, Copy)]
pub struct RuleInfo {
    info: Info,
    form: &'static Form,
    rule: &'static InfoRule,
}

/// The grammar as written, or as it runs.
#[doc(hidden)]
pub struct Form {
    pub rules: &'static [InfoRule],
    pub productions: &'static [InfoProduction],
}

#[doc(hidden)]
pub struct InfoRule {
    pub name: &'static str,
    pub first: Set,
    pub follow: Set,
    pub productions: Slice,
    pub searches: bool,
}

#[doc(hidden)]
pub struct InfoProduction {
    pub text: &'static str,
    pub predict: Set,
    pub nullable: bool,
}

/// A choice that searches, and one place where it is made.
#[doc(hidden)]
pub struct InfoSearch {
    pub heading: &'static str,
    /// The tokens before that place, and the positions to return to from there, outermost first.
    pub before: &'static str,
    pub backs: &'static [Position],
    pub rule: RuleId,
    pub token: Token,
}

#[doc(hidden)]
pub const fn info(
    textbook: &'static Textbook,
    sets: &'static [u64],
    written: Option<&'static Form>,
    running: &'static Form,
    searches: &'static [InfoSearch],
    conflicts: Option<&'static [&'static str]>,
) -> Info {
    Info { textbook, sets, written, running, searches, conflicts }
}

impl Info {
    /// The rule of this name. `<id-list>`, `id-list` and `id_list` all find the same one.
    pub fn rule(&self, name: &str) -> Option<RuleInfo> {
        fn plain(name: &str) -> impl Iterator<Item = char> {
            name.trim_matches(['<', '>']).chars().map(|c| if c == '-' { '_' } else { c })
        }
        self.rules().find(|rule| plain(rule.name()).eq(plain(name)))
    }

    /// Every rule, in the order in which they were written.
    pub fn rules(&self) -> impl Iterator<Item = RuleInfo> + use<> {
        self.rules_of(self.written.unwrap_or(self.running))
    }

    pub(crate) fn rule_name(&self, rule: RuleId) -> &'static str {
        self.running.rules[usize::from(rule)].name
    }

    /// The text of a production that runs, by its number from 1.
    pub(crate) fn production(&self, number: usize) -> &'static str {
        self.running.productions[number - 1].text
    }

    /// The productions of each rule that runs.
    #[cfg(feature = "generate")]
    pub(crate) fn production_ranges(&self) -> impl Iterator<Item = core::ops::Range<u32>> {
        self.running.rules.iter().map(|rule| rule.productions.0..rule.productions.1)
    }

    fn rules_of(&self, form: &'static Form) -> impl Iterator<Item = RuleInfo> + use<> {
        let info = *self;
        form.rules.iter().map(move |rule| RuleInfo { info, form, rule })
    }

    /// The plain tokens that are in a set, or that have a twin in it.
    fn members(self, set: Set) -> impl Iterator<Item = Token> + Clone {
        let is_member = move |&token: &Token| {
            self.textbook.twins.of(token).any(|twin| set.contains(self.sets, twin))
        };
        self.textbook.shown_tokens().filter(is_member)
    }

    fn names(self, set: Set) -> impl Iterator<Item = &'static str> + Clone {
        self.members(set).map(move |token| self.textbook.token(token).name)
    }
}

impl RuleInfo {
    /// The rule's name.
    pub fn name(&self) -> &'static str {
        self.rule.name
    }

    /// Whether the rule can match no input at all.
    pub fn nullable(&self) -> bool {
        self.productions().iter().any(|production| production.nullable)
    }

    /// The tokens that the rule can start with.
    pub fn first(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.info.names(self.rule.first)
    }

    /// The tokens that can come right after the rule.
    pub fn follow(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.info.names(self.rule.follow)
    }

    /// Whether one of its choices is left to the search of `#[lookahead(*)]`.
    pub fn searches(&self) -> bool {
        self.rule.searches
    }

    /// How many alternatives the rule has.
    pub fn alternatives(&self) -> usize {
        self.productions().len()
    }

    /// The tokens that predict an alternative, counted from 0. Past the last there are none.
    pub fn predict(
        &self,
        alternative: usize,
    ) -> impl Iterator<Item = &'static str> + Clone + use<> {
        let production = self.productions().get(alternative);
        self.info.names(production.map_or(Set::EMPTY, |production| production.predict))
    }

    fn productions(&self) -> &'static [InfoProduction] {
        self.rule.productions.of(self.form.productions)
    }
}
