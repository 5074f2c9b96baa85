//! The lexer, cut down to what one state of the parser looks for. The jump on the next byte is then
//! the jump on the next token, and a token that must come costs a comparison (Yallop, Xie and
//! Krishnaswami, "flap: A Deterministic Parser with Fused Lexing").
//!
//! A reader never changes what the next token is. It names that token, or says that it is none of
//! those wanted, or leaves it to the automaton. Readers share what they do after the first byte.

pub(crate) mod flow;
mod walk;

use crate::analysed::Analysed;
use crate::grammar::Symbol;
use crate::lexer::Lexer;
use crate::lexer::alphabet::Bytes;
use crate::lexer::dfa::{Dfa, START, StateId};
use crate::lexer::patterns::PatternId;
use crate::syntax::ast::LayoutRole;
use crate::tables::fused::{self, ACCEPTING, Fused};
use crate::token_set::{TokenId, TokenSet};
use crate::util::index::{IdVec, Interner, id};
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;
use flow::{Nodes, Outcome, ROOT};
use walk::{Role, Walk, add};

/// More keywords than this are looked up after their regex, rather than compared one by one.
const MOST_COMPARED: usize = 3;
/// The same where their regex cannot come, in a contextual grammar. There any other word is left to the
/// automaton, since it may start with a keyword, so the lookup only pays where it saves much code.
const MOST_COMPARED_IN_CONTEXT: usize = 32;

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
    /// The first bytes that are left to the automaton, and those that are at the start of input.
    pub(crate) unsure: Bytes,
    pub(crate) anchored: Bytes,
    /// Whether the end of input is left to the layout.
    pub(crate) is_unsure_at_end: bool,
    /// The tokens whose text may be a keyword.
    pub(crate) hosts: Vec<TokenId>,
    /// Those of them that are read only for the sake of their keywords.
    pub(crate) doubtful_hosts: Vec<TokenId>,
    /// In a contextual grammar: the keywords that are sure to count, and those that may.
    pub(crate) keywords: Option<(TokenSet, TokenSet)>,
}

impl Reader {
    /// The first bytes at which it finds none of its tokens, and nothing to skip.
    pub(crate) fn other_bytes(&self) -> Bytes {
        !self
            .branches
            .iter()
            .fold(self.blanks | self.unsure | self.anchored, |own, branch| own | branch.1)
    }
}

/// What can come at one place of a contextual grammar.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Outlook {
    certain: TokenSet,
    /// With those that depend on the stack.
    possible: TokenSet,
    /// The operators that cannot be chained here, which must not be left to an outer level.
    refused: TokenSet,
    /// Whether a condition has a say. Only the exact set of tokens will do then.
    is_conditional: bool,
}

type Roles = Vec<(PatternId, Role)>;

pub(crate) struct Readers<'a> {
    pub(crate) lexer: &'a Lexer,
    analysed: &'a Analysed,
    pub(crate) readers: Interner<ReaderId, Reader>,
    /// Each reader, as many times as the parser will hold it.
    pub(crate) copies: Vec<ReaderId>,
    /// Whether the places call their readers, rather than each have a copy.
    pub(crate) are_shared: bool,
    pub(crate) branches: Interner<BranchId, Nodes>,
    /// Whether some token depends on the rules that are open around the current one.
    pub(crate) needs_stack: bool,
    /// The first bytes of each pattern, whether it can start outside ASCII, and the patterns of each byte.
    starts: IdVec<PatternId, (Bytes, bool)>,
    by_byte: Vec<Vec<PatternId>>,
    anchored: Bytes,
    newline: Option<TokenId>,
    no_skip: TokenSet,
    known: Map<(TokenSet, Option<Outlook>), ReaderId>,
    automata: Map<Vec<PatternId>, Option<Dfa>>,
    walks: Map<(Roles, StateId), BranchId>,
}

impl<'a> Readers<'a> {
    pub(crate) fn new(lexer: &'a Lexer, analysed: &'a Analysed) -> Self {
        let states = &lexer.dfa.states;
        let mut starts: IdVec<PatternId, _> = IdVec::filled((0, false), lexer.patterns.len());
        let mut anchored = 0;
        for (class, &(bytes, is_beyond)) in lexer.alphabet.classes.entries() {
            let target = states[START].step(class);
            anchored |= if states[lexer.dfa.first].step(class) == target { 0 } else { bytes };
            for &pattern in target.iter().flat_map(|&target| &states[target].alive) {
                starts[pattern] = (starts[pattern].0 | bytes, starts[pattern].1 | is_beyond);
            }
        }
        for (word, token) in &lexer.keywords.words {
            let is_own = |&id: &PatternId| lexer.patterns[id].token == Some(*token);
            let first = word.as_bytes()[0];
            let cases = [first, if lexer.ignore_case { first.to_ascii_uppercase() } else { first }];
            if let Some(id) = lexer.patterns.ids().find(is_own).filter(|_| first.is_ascii()) {
                starts[id].0 = 1 << cases[0] | 1 << cases[1];
            }
        }
        let mut by_byte = vec![Vec::new(); 128];
        for (id, start) in starts.entries() {
            for byte in each_byte(start.0) {
                by_byte[byte].push(id);
            }
        }
        let newline = analysed.catalog.layout_token(LayoutRole::Newline);
        let looks_ahead = !analysed.choices.peeks.is_empty();
        Self {
            lexer,
            analysed,
            readers: Interner::default(),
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
            walks: Map::default(),
        }
    }

    /// What can come before `symbols`, which are the rest of a rule. None unless that matters.
    pub(crate) fn outlook(&mut self, symbols: &[Symbol]) -> Option<Outlook> {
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
            return Some(Outlook { is_conditional: true, ..Outlook::default() });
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
        let doubtful = possible.without(&certain);
        if !self.needs_stack && !doubtful.is_empty() {
            let own = self.first_bytes(|token| token.is_none_or(|token| certain.contains(token)));
            let outer =
                self.first_bytes(|token| token.is_some_and(|token| doubtful.contains(token)));
            self.needs_stack = own.0 & outer.0 != 0
                || (own.1 && outer.1)
                || !refused.is_empty()
                || possible.meets(&self.no_skip);
        }
        Some(Outlook { certain, possible, refused, is_conditional: false })
    }

    /// The outlook of each state that reads a token.
    pub(crate) fn outlooks(&mut self, fused: &Fused) -> IdVec<fused::StateId, Option<Outlook>> {
        let outlook = |(state, row): (fused::StateId, &fused::Row)| {
            if state != ACCEPTING && fused.reads(state) { self.outlook(&row.leading) } else { None }
        };
        fused.rows.entries().map(outlook).collect()
    }

    /// What can come after an entry point.
    pub(crate) fn outlook_at_end(&self) -> Option<Outlook> {
        self.lexer.is_contextual.then(Outlook::default)
    }

    /// The reader of all tokens and line breaks.
    pub(crate) fn any(&mut self) -> ReaderId {
        let newline = self.newline.take();
        let reader = self.build(&self.analysed.catalog.tokens.ids().collect(), None);
        self.newline = newline;
        let id = self.readers.intern(reader);
        self.copies.push(id);
        id
    }

    pub(crate) fn of(&mut self, wanted: TokenSet, outlook: Option<Outlook>) -> ReaderId {
        let key = (self.analysed.catalog.without_twins(&wanted), outlook);
        let count = self.readers.values.len();
        let id = self.known.get(&key).copied().unwrap_or_else(|| {
            let reader = self.build(&key.0, key.1.as_ref());
            self.readers.intern(reader)
        });
        self.known.insert(key, id);
        if id.0 == count || !self.are_shared {
            self.copies.push(id);
        }
        id
    }

    fn build(&mut self, wanted: &TokenSet, outlook: Option<&Outlook>) -> Reader {
        if outlook.is_some_and(|outlook| outlook.is_conditional) {
            return Reader { unsure: Bytes::MAX, is_unsure_at_end: true, ..Reader::default() };
        }
        let mut reader = Reader { is_unsure_at_end: self.newline.is_some(), ..Reader::default() };
        let roles = self.roles(wanted, outlook, &mut reader);
        let is_wanted = |&id: &PatternId| roles[id].is_some_and(|role| role.is_wanted);
        let bytes = roles.ids().filter(is_wanted).fold(0, |bytes, id| bytes | self.starts[id].0);
        // Where a `#[no_skip]` token can come, an outer rule must not skip what this one did not.
        if outlook.is_some_and(|outlook| outlook.possible.meets(&self.no_skip)) {
            reader.unsure = self.first_bytes(|token| token.is_none()).0;
        }
        let is_glued = outlook.is_some_and(|outlook| outlook.certain.meets(&self.no_skip));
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
            let is_sure = |node: &flow::Node| {
                let mut outcomes =
                    node.exits.iter().map(|exit| exit.0).chain(node.beyond).chain([node.usual]);
                outcomes.all(|outcome| outcome != Outcome::Other)
            };
            if is_glued && self.branches.values[branch].iter().all(is_sure) {
                reader.unsure &= !bytes;
            }
            add(&mut reader.branches, branch, bytes & !reader.unsure);
        }
        reader.anchored = self.anchored;
        self.find_blanks(&mut reader);
        reader
    }

    /// What each pattern means to a reader, unless it is left out. Also notes the keywords.
    fn roles(
        &self,
        wanted: &TokenSet,
        outlook: Option<&Outlook>,
        reader: &mut Reader,
    ) -> IdVec<PatternId, Option<Role>> {
        let (patterns, tokens) = (&self.lexer.patterns, &self.analysed.catalog.tokens);
        let mut possible = outlook.map(|outlook| outlook.possible.clone());
        if let Some(possible) = &mut possible {
            for token in wanted.tokens() {
                possible.add(&tokens[token].reserved);
            }
        }
        let role = |token: Option<TokenId>| match (token, outlook.zip(possible.as_ref())) {
            (Some(_), _) if token == self.newline => {
                Some(Role { is_wanted: true, is_certain: false })
            }
            (None, Some((outlook, _))) if outlook.certain.meets(&self.no_skip) => None,
            (None, _) => Some(Role { is_wanted: true, is_certain: true }),
            (Some(token), None) => {
                Some(Role { is_wanted: wanted.contains(token), is_certain: true })
            }
            (Some(token), Some((outlook, possible))) => possible.contains(token).then(|| {
                let is_certain = outlook.certain.contains(token);
                let is_wanted =
                    (is_certain && wanted.contains(token)) || outlook.refused.contains(token);
                Role { is_wanted, is_certain }
            }),
        };
        let mut roles: IdVec<PatternId, _> =
            patterns.iter().map(|pattern| role(pattern.token)).collect();
        let mut counts: IdVec<PatternId, usize> = IdVec::filled(0, patterns.len());
        for (pattern, role) in patterns.iter().zip(roles.iter()) {
            if let (Some(host), Some(Role { is_wanted: true, .. })) = (pattern.host, role) {
                counts[host] += 1;
            }
        }
        let most = if outlook.is_none() { MOST_COMPARED } else { MOST_COMPARED_IN_CONTEXT };
        for host in counts.ids().filter(|&host| counts[host] > most) {
            let sure = Some(Role { is_wanted: true, is_certain: true });
            if outlook.is_some() && roles[host] != sure {
                reader.doubtful_hosts.push_all(patterns[host].token);
            }
            roles[host] = sure;
        }
        let (mut certain, mut doubtful) = (TokenSet::default(), TokenSet::default());
        for (id, pattern) in patterns.entries() {
            let (Some(host), Some(token), Some(own)) = (pattern.host, pattern.token, roles[id])
            else {
                continue;
            };
            match (roles[host], patterns[host].token) {
                (Some(Role { is_wanted: true, is_certain: true }), Some(name)) => {
                    reader.hosts.push_all((!reader.hosts.contains(&name)).then_some(name));
                    if own.is_certain {
                        certain.insert(token)
                    } else {
                        doubtful.insert(token)
                    }
                    roles[id] = None;
                }
                (Some(_), _) if !own.is_wanted => roles[id] = None,
                _ => {}
            }
        }
        reader.keywords = outlook.filter(|_| !reader.hosts.is_empty()).map(|_| (certain, doubtful));
        roles
    }

    /// None if the automaton of these patterns is too large.
    fn branch(&mut self, roles: Roles, byte: u32) -> Option<BranchId> {
        let lexer = self.lexer;
        let patterns = roles.iter().map(|role| role.0).into_vec();
        let dfa = self.automata.get_or(patterns, |key| lexer.select(key)).as_ref()?;
        let root = dfa.states[START].step(lexer.alphabet.class(byte))?;
        Some(*self.walks.get_or((roles, root), |(roles, _)| {
            self.branches
                .intern(Walk { lexer, catalog: &self.analysed.catalog, dfa, roles }.nodes(root))
        }))
    }

    /// A branch that only skips a run of bytes, which each start such a branch, need not be one.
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

    /// The first bytes of the patterns whose token is chosen, and whether any starts outside ASCII.
    fn first_bytes(&self, is_chosen: impl Fn(Option<TokenId>) -> bool) -> (Bytes, bool) {
        let patterns = self.lexer.patterns.entries();
        let chosen = patterns.filter(|(_, pattern)| is_chosen(pattern.token));
        chosen
            .fold((0, false), |all, (id, _)| (all.0 | self.starts[id].0, all.1 | self.starts[id].1))
    }
}

pub(crate) fn each_byte(mut bytes: Bytes) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let byte = (bytes != 0).then(|| bytes.trailing_zeros() as usize)?;
        bytes &= bytes - 1;
        Some(byte)
    })
}
