//! The grammar as a textbook LL(1) parser sees it. Errors, recovery, trees and traces run on this;
//! valid input runs on the fused table instead.

use alloc::vec;
use alloc::vec::Vec;

use crate::format::Twins;
pub(crate) use crate::format::{AT_END, MAX_LOOKAHEAD};
use crate::machine::speculation::Decision;
use crate::token::{END, FIRST_TOKEN, Set, Slice, Token, has};

/// An index into [`Textbook::rules`].
pub type RuleId = u16;
/// An index into [`Textbook::productions`].
pub type ProductionId = u32;
/// An index into [`Textbook::symbols`].
pub type Position = u32;
/// Which of the value stacks holds a type.
pub type StackId = u16;

/// The tables that are needed to recognise input and to say what was expected.
#[derive(Debug)]
pub struct Textbook {
    pub tokens: &'static [TokenData],
    pub rules: &'static [Rule],
    /// Where each production starts. The productions of a rule are adjacent.
    pub productions: &'static [Position],
    /// Entry point `n` starts at `2 * n`, with its rule and then `Accept`.
    pub symbols: &'static [Symbol],
    pub edges: &'static [Edge],
    pub sets: &'static [u64],
    /// The names that messages show in place of tokens and rules. Index 0 means no label.
    pub labels: &'static [&'static str],
    /// For each state of the fused table, the position of what remains of its rule. Empty if the driver has
    /// no guide.
    pub states: &'static [Position],
    pub twins: Twins,
}

#[derive(Debug)]
pub struct TokenData {
    pub name: &'static str,
    /// The token's only spelling, or "" if it has many.
    pub literal: &'static str,
    pub label: u16,
    /// The token itself, and the soft keywords that may stand for it.
    pub accepts: Set,
    pub bracket: Bracket,
    /// For a keyword that opens a construct, such as `function`, the one that closes it. Else `INVALID`.
    pub closing_word: Token,
    pub role: Role,
}

/// How the grammar uses a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Other,
    /// A literal such as `nil`, which can stand alone where a name or a number could.
    Constant,
    /// A literal that continues an expression after an operand.
    Operator,
    /// A comma, a semicolon or a line break.
    Separator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    No,
    /// Holds the token that closes it.
    Opens(Token),
    Closes,
}

#[derive(Debug)]
pub struct Rule {
    pub edges: Slice,
    /// The union of the edges' sets.
    pub listed: Set,
    pub first: Set,
    /// The tokens before which the rule cannot be empty: a condition fails, or an operator cannot be chained.
    pub blocked: Set,
    /// Whether any token is blocked by a condition.
    pub is_conditional: bool,
    /// The production with the shortest derivation. A nullable rule takes it when no edge fits.
    pub cheapest: ProductionId,
    pub nullable: bool,
    /// The rule can be empty before any token that may follow it, since no `#[greedy]` stands in the way.
    /// Only set in a grammar that searches.
    pub optional: bool,
    /// A production might go on matching although one of the rule's lookahead tables rules it out, so the
    /// DFA must check the table too.
    pub needs_guard: bool,
    /// Part of another rule: neither a tree node nor a level of depth.
    pub helper: bool,
    pub label: u16,
    /// Whether the rule may follow an operand, so that the tokens that start it are used as operators.
    pub holds_operators: bool,
}

/// A set of tokens, and what a rule does on them.
#[derive(Debug)]
pub struct Edge(pub Set, pub Pick);

#[derive(Clone, Copy, Debug)]
pub enum Pick {
    Take(ProductionId),
    /// The next token decides, among these edges.
    Peek(Slice),
    /// The productions of these edges are rivals. Of several parses, that of the earliest edge wins.
    Search(Slice),
    /// The token is blocked.
    Refuse,
}

#[derive(Clone, Copy, Debug)]
pub enum Symbol {
    Match(Token),
    /// A token whose value goes on a stack.
    Keep(Token, StackId),
    Call(RuleId),
    /// Runs a reduction on the slots that lie under this many later ones.
    Reduce(u32, u16),
    Return,
    Accept,
}

/// The tables that only recovery, trees and traces need, kept apart so that other programs do not link them.
#[derive(Debug)]
pub struct WalkTables {
    pub reductions: &'static [Reduction],
    pub rules: &'static [WalkRule],
    /// The operands that each reduction reads.
    pub operands: &'static [u16],
    pub sets: &'static [u64],
    /// If the grammar has a layout: the token that opens a block, or `INVALID` if it has none.
    pub indent: Option<Token>,
    /// The calls and reductions whose value nothing reads, sorted. The driver drops those values at once.
    pub unread: &'static [Position],
    /// The start and the FIRST set of each alternative that can begin with an empty span, sorted.
    pub leads: &'static [(Position, Set)],
}

#[derive(Debug)]
pub struct WalkRule {
    pub follow: Set,
    /// The rule as written that this one is, or is a part of.
    pub written: RuleId,
    /// How many slots from before its start its reductions take.
    pub inherits: u16,
    /// For a rule as written: its variant in the generated enum.
    pub variant: u16,
    /// For a rule as written: whether it has `#[recover]`.
    pub recovers: bool,
    pub stack: Option<StackId>,
}

/// The end of an alternative as written, or of an EBNF form: several slots become one.
#[derive(Debug)]
pub struct Reduction {
    pub slots: u16,
    pub reads: Slice,
    /// The rule whose alternative ends here.
    pub node: Option<RuleId>,
    pub effect: Effect,
    pub stack: Option<StackId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// No value goes in or comes out, and no action runs.
    Nothing,
    /// The values that it reads stay on their stack, as an unfinished list or a single value.
    Gather,
    /// The generated code turns the values that it reads into a new one.
    Run,
    /// Like `Run`, but the action may fail.
    Try,
}

impl Textbook {
    #[inline]
    pub(crate) fn symbol(&self, at: Position) -> Symbol {
        self.symbols[at as usize]
    }

    #[inline]
    pub(crate) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[usize::from(rule)]
    }

    #[inline]
    pub(crate) fn token(&self, token: Token) -> &TokenData {
        &self.tokens[usize::from(token)]
    }

    /// Whether `token` is the end of input, or a twin of it.
    #[inline]
    pub(crate) fn is_end(&self, token: Token) -> bool {
        self.twins.plain(token) == END
    }

    /// How many tokens there are without their twins.
    pub(crate) fn plain_count(&self) -> Token {
        if self.twins.exist() { self.twins.count } else { self.tokens.len() as Token }
    }

    /// How messages show a token.
    pub(crate) fn label(&self, token: Token) -> &'static str {
        let data = self.token(token);
        if data.label == 0 { data.name } else { self.labels[usize::from(data.label)] }
    }

    #[inline]
    pub(crate) fn start(&self, production: ProductionId) -> Position {
        self.productions[production as usize]
    }

    #[inline]
    pub(crate) fn accepts(&self, wanted: Token, found: Token) -> bool {
        wanted == found || self.token(wanted).accepts.contains(self.sets, found)
    }

    #[inline]
    pub(crate) fn pick(&self, edges: Slice, token: Token) -> Option<Pick> {
        let edge = edges.of(self.edges).iter().find(|edge| edge.0.contains(self.sets, token));
        edge.map(|edge| edge.1)
    }

    /// What a rule does on `tokens`. The result is a `Peek` only if more tokens are needed, and None if no
    /// edge has the first.
    #[inline]
    pub(crate) fn choose(&self, rule: &Rule, tokens: &[Token]) -> Option<Pick> {
        if !rule.listed.contains(self.sets, tokens[0]) {
            return None;
        }
        if let [Edge(_, only @ Pick::Take(_))] = rule.edges.of(self.edges) {
            return Some(*only);
        }
        let mut pick = Pick::Peek(rule.edges);
        for &token in tokens {
            let Pick::Peek(edges) = pick else { break };
            pick = self.pick(edges, token).unwrap_or(Pick::Refuse);
        }
        Some(pick)
    }

    /// What a rule does on one token.
    #[inline]
    pub(crate) fn decide(&self, rule: RuleId, token: Token) -> Pick {
        let rule = self.rule(rule);
        let otherwise = if rule.nullable { Pick::Take(rule.cheapest) } else { Pick::Refuse };
        self.choose(rule, &[token]).unwrap_or(otherwise)
    }

    /// The productions among which later tokens decide, in the order in which they win.
    pub(crate) fn rivals(&self, pick: Pick) -> Vec<Decision> {
        let productions = match pick {
            Pick::Peek(edges) => self.candidates(edges),
            Pick::Search(edges) => {
                let take =
                    |edge: &Edge| if let Pick::Take(taken) = edge.1 { Some(taken) } else { None };
                edges.of(self.edges).iter().filter_map(take).collect()
            }
            Pick::Take(_) | Pick::Refuse => Vec::new(),
        };
        let is_search = matches!(pick, Pick::Search(_));
        let ranked = productions.into_iter().zip(0..);
        ranked.map(|(production, rank)| Decision { production, rank, is_search }).collect()
    }

    /// The shorter literals that `token` starts with, longest first, which some thread of a speculation
    /// expects that does not expect `token`. None ends in the middle of a word. `expected` gives a set of
    /// tokens for each thread.
    pub(super) fn hidden(
        &self,
        token: Token,
        expected: impl FnOnce() -> Vec<Vec<u64>>,
    ) -> Vec<Token> {
        let (whole, mut found) = (self.token(token).literal, Vec::new());
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        for (start, rest) in whole.char_indices().skip(1).map(|(at, _)| whole.split_at(at)) {
            if !(start.ends_with(is_word) && rest.starts_with(is_word))
                && let Some(short) =
                    self.shown_tokens().find(|&other| self.token(other).literal == start)
            {
                found.insert(0, short + token - self.twins.plain(token));
            }
        }
        if !found.is_empty() {
            let sets = expected();
            found.retain(|&short| sets.iter().any(|set| has(set, short) && !has(set, token)));
        }
        found
    }

    #[inline]
    pub(crate) fn skip_reductions(&self, mut at: Position) -> Position {
        while let Symbol::Reduce(..) = self.symbol(at) {
            at += 1;
        }
        at
    }

    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Call(rule) if self.rule(rule).nullable)
    }

    /// The last token of the shortest text that leads from `at` to the end of its production. None if that
    /// text is empty.
    pub(crate) fn closer(&self, mut at: Position) -> Option<Token> {
        loop {
            match self.rest(at).filter(|&symbol| !self.is_nullable(symbol)).last()? {
                Symbol::Match(token) | Symbol::Keep(token, _) => return Some(token),
                Symbol::Call(rule) => at = self.start(self.rule(rule).cheapest),
                _ => return None,
            }
        }
    }

    /// The length of a bit set of all tokens, in `u64`s.
    pub(crate) fn width(&self) -> usize {
        self.tokens.len().div_ceil(64)
    }

    /// Given the tokens that can follow a production, changes `tokens` to those that can come at `at` in it.
    pub(crate) fn prepend(&self, at: Position, tokens: &mut [u64]) {
        let mut end = at;
        while match self.symbol(end) {
            Symbol::Call(rule) => self.rule(rule).nullable,
            symbol => matches!(symbol, Symbol::Reduce(..)),
        } {
            end += 1;
        }
        if !matches!(self.symbol(end), Symbol::Return) {
            tokens.fill(0);
        }
        for &symbol in self.symbols[at as usize..=end as usize].iter().rev() {
            match symbol {
                Symbol::Match(token) | Symbol::Keep(token, _) => self.prepend_token(token, tokens),
                Symbol::Call(rule) => self.prepend_rule(rule, tokens),
                Symbol::Accept => self.prepend_token(END, tokens),
                Symbol::Reduce(..) | Symbol::Return => {}
            }
        }
    }

    #[inline]
    pub(crate) fn prepend_token(&self, token: Token, tokens: &mut [u64]) {
        self.token(token).accepts.add_to(self.sets, tokens);
    }

    /// Adds the tokens that the rule can start with, and takes out those that it blocks.
    #[inline]
    pub(crate) fn prepend_rule(&self, rule: RuleId, tokens: &mut [u64]) {
        let rule = self.rule(rule);
        rule.blocked.remove_from(self.sets, tokens);
        rule.first.add_to(self.sets, tokens);
    }

    /// The productions that are still possible after a `Peek`, in order.
    pub(crate) fn candidates(&self, edges: Slice) -> Vec<ProductionId> {
        let mut found = Vec::new();
        let mut todo = vec![edges];
        while let Some(edges) = todo.pop() {
            for edge in edges.of(self.edges) {
                match edge.1 {
                    // Sorting afterwards would add kilobytes to every program.
                    Pick::Take(production) => {
                        if let Err(at) = found.binary_search(&production) {
                            found.insert(at, production);
                        }
                    }
                    Pick::Peek(next) | Pick::Search(next) => todo.push(next),
                    Pick::Refuse => {}
                }
            }
        }

        found
    }

    /// The tokens and rules of a production, in order.
    pub(crate) fn body(&self, production: ProductionId) -> impl Iterator<Item = Symbol> {
        self.rest(self.start(production))
    }

    /// The tokens and rules from `at` to the end of its production.
    fn rest(&self, at: Position) -> impl Iterator<Item = Symbol> {
        self.symbols[at as usize..]
            .iter()
            .copied()
            .take_while(|symbol| !matches!(symbol, Symbol::Return | Symbol::Accept))
            .filter(|symbol| !matches!(symbol, Symbol::Reduce(..)))
    }

    /// Every token that input can hold, without its twins, in the order in which they are shown.
    pub(crate) fn shown_tokens(&self) -> impl Iterator<Item = Token> + Clone + use<> {
        (FIRST_TOKEN..self.plain_count()).chain([END])
    }
}

impl Rule {
    /// Whether recovery can skip the rule at once. Otherwise it takes the rule's shortest production: the
    /// empty one, or for a helper, one with the reductions that the enclosing rule needs.
    pub(crate) fn can_be_dropped(&self) -> bool {
        !self.nullable && !self.helper
    }
}

impl Effect {
    pub(crate) fn runs(self) -> bool {
        matches!(self, Self::Run | Self::Try)
    }
}

impl TokenData {
    pub(crate) fn is_separator(&self) -> bool {
        self.role == Role::Separator
    }
}

impl WalkTables {
    pub(crate) fn rule(&self, rule: RuleId) -> &WalkRule {
        &self.rules[usize::from(rule)]
    }

    pub(crate) fn follows(&self, rule: RuleId, token: Token) -> bool {
        self.rule(rule).follow.contains(self.sets, token)
    }
}
