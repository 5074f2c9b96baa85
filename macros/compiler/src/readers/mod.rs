//! The lexer, cut down to what one state of the parser looks for. The jump on the next byte is then
//! the jump on the next token, and a token that must come costs a comparison (Yallop, Xie and
//! Krishnaswami, "flap: A Deterministic Parser with Fused Lexing").
//!
//! A reader never changes what the next token is. It names that token, or says that it is none of
//! those wanted, or leaves it to the automaton. It does the last for a first character outside ASCII, where
//! the token depends on the stack or on a condition, and where its code would be too large. What a reader
//! does after the first byte is a *branch*, and readers share their branches.

pub(crate) mod flow;
mod prune;

use crate::analysed::Analysed;
use crate::grammar::Symbol;
use crate::lexer::Lexer;
use crate::lexer::alphabet::Bytes;
use crate::lexer::dfa::{Dfa, START, StateId};
use crate::lexer::patterns::PatternId;
use crate::syntax::ast::LayoutRole;
use crate::tables::fused::{self, ACCEPTING, Fused};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::Map;
use flow::{Nodes, Outcome, ROOT};
use prune::{Pruner, Role, add};

/// If a reader wants more keywords than this, it matches their *host*, the regex that also spells them,
/// and looks the text up. Fewer are compared one by one.
const MAX_COMPARED: usize = 3;
/// The same bound in a contextual grammar. Where the host cannot come, any other word is left to the
/// automaton, since it may start with a keyword, so the lookup only pays where it saves much code.
const MAX_COMPARED_IN_CONTEXT: usize = 32;

id! {
    /// A [`Reader`].
    ReaderId
}
id! {
    /// What readers do after some first byte.
    BranchId
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Reader {
    /// The bytes of which any run is skipped.
    pub(crate) blanks: Bytes,
    pub(crate) branches: Vec<(BranchId, Bytes)>,
    /// The first bytes that are left to the automaton.
    pub(crate) unsure: Bytes,
    /// The first bytes that are left to the automaton at the start of input, where more patterns apply.
    pub(crate) anchored: Bytes,
    /// Whether the end of input is left to the layout.
    pub(crate) is_unsure_at_end: bool,
    /// The tokens whose text may be a keyword.
    pub(crate) hosts: Vec<TokenId>,
    /// The hosts that are read only to find their keywords. Any other text is left to the automaton.
    pub(crate) keyword_only_hosts: Vec<TokenId>,
    /// None unless the grammar is contextual and the reader has hosts.
    pub(crate) keywords: Option<Keywords>,
}

/// The keywords that can come at one place of a contextual grammar.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Keywords {
    pub(crate) certain: TokenSet,
    /// Those that can come only under some stacks.
    pub(crate) uncertain: TokenSet,
}

impl Reader {
    /// The first bytes at which it finds none of its tokens, and nothing to skip.
    pub(crate) fn other_bytes(&self) -> Bytes {
        let own = self.blanks | self.unsure | self.anchored;
        !self.branches.iter().fold(own, |own, branch| own | branch.1)
    }
}

/// The tokens that can come at one place of a contextual grammar.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lookahead {
    /// The tokens that can come under any stack.
    certain: TokenSet,
    /// The tokens that can come under some stack.
    possible: TokenSet,
    /// The operators that cannot be chained here, which must not be left to an outer level.
    refused: TokenSet,
    /// Whether a condition or a twin decides what can come. The automaton then reads every token.
    is_conditional: bool,
}

type Roles = Vec<(PatternId, Role)>;

/// The characters with which some patterns can start.
#[derive(Clone, Copy, Default)]
struct Start {
    bytes: Bytes,
    has_non_ascii: bool,
}

impl Start {
    fn add(&mut self, other: Self) {
        self.bytes |= other.bytes;
        self.has_non_ascii |= other.has_non_ascii;
    }

    fn intersects(self, other: Self) -> bool {
        self.bytes & other.bytes != 0 || (self.has_non_ascii && other.has_non_ascii)
    }
}

pub(crate) struct Readers<'a> {
    pub(crate) lexer: &'a Lexer,
    analysed: &'a Analysed,
    pub(crate) readers: Interner<ReaderId, Reader>,
    /// The tokens for which each reader was first built, after which its function is named.
    pub(crate) wanted: IdVec<ReaderId, TokenSet>,
    /// Each reader, as many times as the parser will hold it.
    pub(crate) copies: Vec<ReaderId>,
    /// Whether the places call their readers, rather than each have a copy.
    pub(crate) are_shared: bool,
    pub(crate) branches: Interner<BranchId, Nodes>,
    /// Whether some token depends on the rules that are open around the current one.
    pub(crate) needs_stack: bool,
    starts: IdVec<PatternId, Start>,
    /// For each ASCII byte, the patterns that can start with it.
    by_byte: Vec<Vec<PatternId>>,
    anchored: Bytes,
    newline: Option<TokenId>,
    no_skip: TokenSet,
    known: Map<(TokenSet, Option<Lookahead>), ReaderId>,
    automata: Map<Vec<PatternId>, Option<Dfa>>,
    pruned: Map<(Roles, StateId), BranchId>,
}

impl<'a> Readers<'a> {
    pub(crate) fn new(lexer: &'a Lexer, analysed: &'a Analysed) -> Self {
        let states = &lexer.dfa.states;
        let mut starts: IdVec<PatternId, _> = IdVec::filled(Start::default(), lexer.patterns.len());
        let mut anchored = 0;
        for (class, &(bytes, has_non_ascii)) in lexer.alphabet.classes.entries() {
            let target = states[START].step(class);
            if states[lexer.dfa.first].step(class) != target {
                anchored |= bytes;
            }
            for &pattern in target.iter().flat_map(|&target| &states[target].alive) {
                starts[pattern].add(Start { bytes, has_non_ascii });
            }
        }
        // A keyword that is looked up need not be in the automaton.
        for (word, token) in &lexer.keywords.words {
            let is_own = |&id: &PatternId| lexer.patterns[id].token == Some(*token);
            let first = word.as_bytes()[0];
            let other_case = if lexer.ignore_case { first.to_ascii_uppercase() } else { first };
            if first.is_ascii()
                && let Some(id) = lexer.patterns.ids().find(is_own)
            {
                starts[id].bytes = 1 << first | 1 << other_case;
            }
        }
        let mut by_byte = vec![Vec::new(); 128];
        for (id, start) in starts.entries() {
            for byte in each_byte(start.bytes) {
                by_byte[byte].push(id);
            }
        }
        let newline = analysed.catalog.layout_token(LayoutRole::Newline);
        let looks_ahead = !analysed.choices.peeks.is_empty();
        Self {
            lexer,
            analysed,
            readers: Interner::default(),
            wanted: IdVec::default(),
            copies: Vec::new(),
            are_shared: false,
            branches: Interner::default(),
            needs_stack: lexer.is_contextual
                && (newline.is_some()
                    || looks_ahead
                    || anchored != 0
                    || analysed.sets.has_conditions()),
            starts,
            by_byte,
            anchored,
            newline,
            no_skip: analysed.catalog.no_skip(),
            known: Map::default(),
            automata: Map::default(),
            pruned: Map::default(),
        }
    }

    /// The tokens that can start `symbols`, which are the rest of a rule. None unless the grammar is
    /// contextual. Also sets `needs_stack` if only the stack can tell two of them apart.
    pub(crate) fn lookahead(&mut self, symbols: &[Symbol]) -> Option<Lookahead> {
        if !self.lexer.is_contextual {
            return None;
        }
        let Analysed { catalog, running, sets, .. } = self.analysed;
        let first = sets.first_of(catalog, symbols);
        let mut possible = catalog.without_twins(&first);
        let lacks_a_twin = |token: TokenId| !catalog.with_twins(token).without(&first).is_empty();
        if sets.leading_rules(symbols).any(|rule| sets.blocked(rule).is_some())
            || catalog.twins.exist() && possible.tokens().into_iter().any(lacks_a_twin)
        {
            return Some(Lookahead { is_conditional: true, ..Lookahead::default() });
        }
        let mut refused = TokenSet::default();
        for rule in sets.leading_rules(symbols) {
            let refusing = running.rules[rule].productions.iter().filter(|one| one.is_refused);
            for production in refusing {
                refused.add(&sets.first_of(catalog, &production.symbols));
            }
        }
        let refused = catalog.without_twins(&refused);
        let certain = possible.without(&refused);
        if sets.all_nullable(symbols) {
            let last = symbols.iter().rev().find_map(|symbol| symbol.rule());
            possible.add(&last.map_or_else(
                || catalog.tokens.ids().collect(),
                |rule| catalog.without_twins(&sets.follow[rule]),
            ));
        }
        let uncertain = possible.without(&certain);
        if !self.needs_stack && !uncertain.is_empty() {
            let own = self.first_bytes(|token| token.is_none_or(|token| certain.contains(token)));
            let outer =
                self.first_bytes(|token| token.is_some_and(|token| uncertain.contains(token)));
            self.needs_stack =
                own.intersects(outer) || !refused.is_empty() || possible.intersects(&self.no_skip);
        }
        Some(Lookahead { certain, possible, refused, is_conditional: false })
    }

    /// The lookahead of each state that reads a token.
    pub(crate) fn lookaheads(&mut self, fused: &Fused) -> IdVec<fused::StateId, Option<Lookahead>> {
        let lookahead = |(state, row): (fused::StateId, &fused::Row)| {
            if state != ACCEPTING && fused.reads(state) {
                self.lookahead(&row.leading)
            } else {
                None
            }
        };
        fused.rows.entries().map(lookahead).collect()
    }

    /// What can come after an entry point.
    pub(crate) fn lookahead_at_end(&self) -> Option<Lookahead> {
        self.lexer.is_contextual.then(Lookahead::default)
    }

    /// The reader of all tokens and line breaks.
    pub(crate) fn any(&mut self) -> ReaderId {
        let newline = self.newline.take();
        let id = self.build(&self.analysed.catalog.tokens.ids().collect(), None);
        self.newline = newline;
        self.copies.push(id);
        id
    }

    /// The reader for one more place in the parser that looks for `wanted`.
    pub(crate) fn of(&mut self, wanted: TokenSet, lookahead: Option<Lookahead>) -> ReaderId {
        let key = (self.analysed.catalog.without_twins(&wanted), lookahead);
        let count = self.readers.values.len();
        let known = self.known.get(&key).copied();
        let id = known.unwrap_or_else(|| self.build(&key.0, key.1.as_ref()));
        self.known.insert(key, id);
        if id.0 == count || !self.are_shared {
            self.copies.push(id);
        }
        id
    }

    fn build(&mut self, wanted: &TokenSet, lookahead: Option<&Lookahead>) -> ReaderId {
        let reader = self.reader(wanted, lookahead);
        let id = self.readers.intern(reader);
        if id.0 == self.wanted.len() {
            self.wanted.add(wanted.clone());
        }
        id
    }

    fn reader(&mut self, wanted: &TokenSet, lookahead: Option<&Lookahead>) -> Reader {
        if lookahead.is_some_and(|lookahead| lookahead.is_conditional) {
            return Reader { unsure: Bytes::MAX, is_unsure_at_end: true, ..Reader::default() };
        }
        let mut reader = Reader { is_unsure_at_end: self.newline.is_some(), ..Reader::default() };
        let roles = self.roles(wanted, lookahead, &mut reader);
        let is_wanted = |&id: &PatternId| roles[id].is_some_and(|role| role.is_wanted);
        let bytes =
            roles.ids().filter(is_wanted).fold(0, |bytes, id| bytes | self.starts[id].bytes);
        // Where a `#[no_skip]` token can come, an outer rule must not skip what this one did not.
        if lookahead.is_some_and(|lookahead| lookahead.possible.intersects(&self.no_skip)) {
            reader.unsure = self.first_bytes(|token| token.is_none()).bytes;
        }
        let forbids_skips =
            lookahead.is_some_and(|lookahead| lookahead.certain.intersects(&self.no_skip));
        // The bytes of one class that start the same patterns share a branch.
        let mut groups: Vec<((Roles, usize), Bytes)> = Vec::new();
        for byte in each_byte(bytes) {
            let own = self.by_byte[byte].iter().filter_map(|&id| Some((id, roles[id]?)));
            add(&mut groups, (own.into_vec(), self.lexer.alphabet.class(byte as u32).0), 1 << byte);
        }
        for ((roles, _), bytes) in groups {
            let Some(branch) = self.branch(roles, bytes.trailing_zeros()) else {
                reader.unsure |= bytes;
                continue;
            };
            let is_sure =
                |node: &flow::Node| node.outcomes().all(|outcome| outcome != Outcome::Other);
            if forbids_skips && self.branches.values[branch].iter().all(is_sure) {
                reader.unsure &= !bytes;
            }
            add(&mut reader.branches, branch, bytes & !reader.unsure);
        }
        reader.anchored = self.anchored;
        self.find_blanks(&mut reader);
        reader
    }

    /// What each pattern means to a reader, or None if it is left out. Also sets the reader's hosts and
    /// keywords.
    fn roles(
        &self,
        wanted: &TokenSet,
        lookahead: Option<&Lookahead>,
        reader: &mut Reader,
    ) -> IdVec<PatternId, Option<Role>> {
        let (patterns, tokens) = (&self.lexer.patterns, &self.analysed.catalog.tokens);
        let mut possible = lookahead.map(|lookahead| lookahead.possible.clone());
        if let Some(possible) = &mut possible {
            for token in wanted.tokens() {
                possible.add(&tokens[token].reserved);
            }
        }
        let role = |token: Option<TokenId>| match (token, lookahead.zip(possible.as_ref())) {
            (Some(_), _) if token == self.newline => {
                Some(Role { is_wanted: true, is_certain: false })
            }
            (None, Some((lookahead, _))) if lookahead.certain.intersects(&self.no_skip) => None,
            (None, _) => Some(Role { is_wanted: true, is_certain: true }),
            (Some(token), None) => {
                Some(Role { is_wanted: wanted.contains(token), is_certain: true })
            }
            (Some(token), Some((lookahead, possible))) => possible.contains(token).then(|| {
                let is_certain = lookahead.certain.contains(token);
                let is_wanted =
                    (is_certain && wanted.contains(token)) || lookahead.refused.contains(token);
                Role { is_wanted, is_certain }
            }),
        };
        let mut roles: IdVec<PatternId, _> =
            patterns.iter().map(|pattern| role(pattern.token)).collect();
        // How many of each host's keywords are wanted.
        let mut counts: IdVec<PatternId, usize> = IdVec::filled(0, patterns.len());
        for (pattern, role) in patterns.iter().zip(roles.iter()) {
            if let (Some(host), Some(Role { is_wanted: true, .. })) = (pattern.host, role) {
                counts[host] += 1;
            }
        }
        let max_compared = if lookahead.is_none() { MAX_COMPARED } else { MAX_COMPARED_IN_CONTEXT };
        for host in counts.ids().filter(|&host| counts[host] > max_compared) {
            let sure = Some(Role { is_wanted: true, is_certain: true });
            if lookahead.is_some() && roles[host] != sure {
                reader.keyword_only_hosts.push_all(patterns[host].token);
            }
            roles[host] = sure;
        }
        let mut keywords = Keywords::default();
        for (id, pattern) in patterns.entries() {
            let (Some(host), Some(token), Some(own)) = (pattern.host, pattern.token, roles[id])
            else {
                continue;
            };
            match (roles[host], patterns[host].token) {
                (Some(Role { is_wanted: true, is_certain: true }), Some(name)) => {
                    if !reader.hosts.contains(&name) {
                        reader.hosts.push(name);
                    }
                    if own.is_certain {
                        keywords.certain.insert(token);
                    } else {
                        keywords.uncertain.insert(token);
                    }
                    roles[id] = None;
                }
                (Some(_), _) if !own.is_wanted => roles[id] = None,
                _ => {}
            }
        }
        if lookahead.is_some() && !reader.hosts.is_empty() {
            reader.keywords = Some(keywords);
        }
        roles
    }

    /// None if the automaton of these patterns is too large.
    fn branch(&mut self, roles: Roles, byte: u32) -> Option<BranchId> {
        let lexer = self.lexer;
        let patterns = roles.iter().map(|role| role.0).into_vec();
        let dfa = self.automata.get_or(patterns, |key| lexer.select(key)).as_ref()?;
        let root = dfa.states[START].step(lexer.alphabet.class(byte))?;
        Some(*self.pruned.get_or((roles, root), |(roles, _)| {
            let pruner = Pruner { lexer, catalog: &self.analysed.catalog, dfa, roles };
            self.branches.intern(pruner.nodes(root))
        }))
    }

    /// Replaces branches by `blanks`. A branch qualifies if it only skips a run of bytes, and each of those
    /// bytes starts such a branch too.
    fn find_blanks(&self, reader: &mut Reader) {
        let mut blank: Vec<(BranchId, Bytes)> = reader.branches.clone();
        blank.retain(|&(branch, bytes)| {
            let root = &self.branches.values[branch][ROOT];
            root.moves.is_empty()
                && root.fixed_outcome() == Some(Outcome::Skip)
                && bytes & self.anchored == 0
        });
        loop {
            let (count, all) = (blank.len(), blank.iter().fold(0, |all, branch| all | branch.1));
            blank.retain(|branch| self.branches.values[branch.0][ROOT].looping & !all == 0);
            if blank.len() == count {
                reader.blanks = all;
                return reader.branches.retain(|branch| !blank.contains(branch));
            }
        }
    }

    /// How the patterns whose token is chosen can start. A skip has no token.
    fn first_bytes(&self, is_chosen: impl Fn(Option<TokenId>) -> bool) -> Start {
        let mut start = Start::default();
        for (id, pattern) in self.lexer.patterns.entries() {
            if is_chosen(pattern.token) {
                start.add(self.starts[id]);
            }
        }
        start
    }
}

pub(crate) fn each_byte(mut bytes: Bytes) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bytes != 0).then(|| bytes.trailing_zeros() as usize);
        bytes &= bytes.wrapping_sub(1);
        lowest
    })
}
