//! The exact set of tokens that may come next, and its short form for messages.

use alloc::vec;
use alloc::vec::Vec;

use super::spelling::is_typo;
use crate::machine::tables::{Bracket, Role, RuleId, Symbol, Textbook};
use crate::machine::{Config, HasTextbook, Machine};
use crate::token::{END, INVALID, Token, has};

/// A longer list of expected things is cut in the message, though not in `Error::expected`.
pub(super) const MAX_SHOWN: usize = 10;
pub(super) const SHOWN_IF_CUT: usize = MAX_SHOWN - 2;
/// More tokens than this are a kind of thing, such as operators, rather than what a construct needs.
const MAX_NAMED: usize = 4;
const MAX_LEADING_SYMBOLS: usize = 256;

/// What may come next: every token, and the shorter list that labels make of them.
#[derive(Default)]
pub(crate) struct Expected {
    pub(crate) tokens: Vec<Token>,
    pub(super) shown: Vec<Item>,
    /// Whether the token at fault is a `nonassoc` operator after another.
    pub(super) is_chained: bool,
    /// The message, if the token at fault could have come after another gap.
    pub(super) wrong_gap: Option<GapWording>,
}

/// A name in the list that a message shows, and the first token that the name stands for.
pub(super) struct Item {
    pub(super) name: &'static str,
    token: Token,
}

/// The words before and after the token that precedes a gap.
#[derive(Clone, Copy)]
pub(super) struct GapWording {
    pub(super) before: &'static str,
    pub(super) after: &'static str,
}

/// The steps that make the list shorter. They are pointers, so that a program links only those that
/// its grammar can need.
#[derive(Clone, Copy)]
pub(super) struct Shorteners {
    rule_labels: Option<Step>,
    soft_keywords: Option<Step>,
    long_lists: Option<Step>,
    gaps: Option<fn(&mut Listing<'_>, Token)>,
    chains: Option<fn(&mut Listing<'_>, Token)>,
    /// Runs once the text at fault is known.
    pub(super) near_misses: Option<fn(&Textbook, &mut Expected, &str)>,
}

type Step = fn(&mut Listing<'_>);

/// The list for a message, while it is being shortened.
struct Listing<'a> {
    machine: &'a mut Machine,
    config: Config,
    expected: Expected,
    /// The expected tokens that are shown under their own labels, since nothing else stands for them.
    uncovered: Vec<Token>,
    /// How many names at the start of the list are the labels of rules.
    labels: usize,
}

impl Shorteners {
    #[inline(always)]
    pub(super) fn of<G: HasTextbook>() -> Self {
        let textbook = G::textbook();
        let is_large = textbook.tokens.len() - 1 > MAX_SHOWN;
        Self {
            rule_labels: (textbook.labels.len() > 1).then_some(show_rule_labels),
            soft_keywords: G::features().has_soft_keywords.then_some(hide_soft_keywords),
            long_lists: is_large.then_some(shorten_long_list),
            near_misses: is_large.then_some(keep_near_misses),
            gaps: G::features().twins.exist().then_some(explain_gap),
            chains: G::features().has_refusals.then_some(explain_chain),
        }
    }

    /// What may come in place of `found`.
    #[cold]
    pub(super) fn describe(&self, machine: &mut Machine, config: Config, found: Token) -> Expected {
        let (textbook, tokens) = (machine.textbook, in_place_of(machine, config, found));
        let uncovered = tokens.clone();
        let expected = Expected { tokens, ..Expected::default() };
        let mut listing = Listing { machine, config, expected, uncovered, labels: 0 };
        listing.run(self.rule_labels);
        listing.run(self.soft_keywords);
        for &token in &listing.uncovered {
            add(&mut listing.expected.shown, textbook.label(token), token);
        }
        if listing.expected.shown.len() > MAX_SHOWN {
            listing.run(self.long_lists);
        }
        if let Some(explain_gap) = self.gaps {
            explain_gap(&mut listing, found);
        }
        if let Some(explain_chain) = self.chains {
            explain_chain(&mut listing, found);
        }
        listing.expected
    }
}

impl Listing<'_> {
    fn run(&mut self, step: Option<Step>) {
        if let Some(step) = step {
            step(self);
        }
    }

    /// Notes that another name stands for `token`. False if one did already.
    fn cover(&mut self, token: Token) -> bool {
        let index = self.uncovered.iter().position(|&other| other == token);
        index.map(|index| self.uncovered.remove(index)).is_some()
    }
}

/// The tokens that the machine would accept, in the order in which tokens are shown. Of a token and its
/// twins, only the first that can come is listed.
pub(crate) fn tokens(machine: &mut Machine, config: Config) -> Vec<Token> {
    with_offsets(machine, config, &|_| true)
}

/// The plain tokens that could come after the same gap as `found`. At the end of input that gap can
/// still grow, so the tokens that need a wider gap count too.
pub(crate) fn in_place_of(machine: &mut Machine, config: Config, found: Token) -> Vec<Token> {
    let twins = machine.textbook.twins;
    let own = found - twins.plain(found);
    let mut tokens = with_offsets(machine, config, &|offset| match twins.plain(found) {
        END => {
            offset == own
                || offset == twins.line_break && offset != 0
                || own == twins.touching && own != 0
        }
        INVALID => true,
        _ => offset == own,
    });
    tokens.iter_mut().for_each(|token| *token = twins.plain(*token));
    tokens
}

/// [`tokens`], of only those twins whose offset from their plain token is allowed.
fn with_offsets(
    machine: &mut Machine,
    config: Config,
    allows: &dyn Fn(Token) -> bool,
) -> Vec<Token> {
    let (textbook, mut tokens) = (machine.textbook, Vec::new());
    let bits = machine.expected(config);
    for token in textbook.shown_tokens() {
        let mut twins = textbook.twins.of(token);
        tokens.extend(twins.find(|&twin| has(bits, twin) && allows(twin - token)));
    }
    machine.drop_refused(config, &mut tokens);
    tokens
}

/// Notes whether `found` is refused because it is a `nonassoc` operator after another.
#[cold]
fn explain_chain(listing: &mut Listing<'_>, found: Token) {
    let textbook = listing.machine.textbook;
    listing.expected.is_chained =
        leading_symbols(listing.machine, listing.config).iter().any(|&symbol| {
            let Symbol::Call(rule) = symbol else { return false };
            !textbook.rule(rule).is_conditional
                && textbook.rule(rule).blocked.contains(textbook.sets, found)
        });
}

/// Changes the message if `found` would have fitted after another gap.
#[cold]
fn explain_gap(listing: &mut Listing<'_>, found: Token) {
    let twins = listing.machine.textbook.twins;
    let (token, bits) = (twins.plain(found), listing.machine.expected(listing.config));
    let fits = |offset: Token| offset != 0 && has(bits, token + offset);
    let has_line_break = twins.line_break != 0 && found == token + twins.line_break;
    let expected = &mut listing.expected;
    let words = |before, after| Some(GapWording { before, after });
    if has(bits, token) && has_line_break {
        expected.wrong_gap = words("a line break cannot come after ", "");
    } else if has(bits, token) && found != token {
        expected.wrong_gap = words("expected a space after ", "");
    } else if fits(twins.line_break) {
        // To a reader, the end of input is one more way to end the line.
        expected.shown.retain(|item| item.token != END);
        // The item goes last, or second if the list will be cut.
        let index = if expected.shown.len() < MAX_SHOWN { expected.shown.len() } else { 1 };
        expected.shown.insert(index, Item { name: "a line break", token: END });
    } else if fits(twins.touching) {
        expected.wrong_gap = words("nothing may lie between ", " and the next token");
    }
}

#[cold]
fn show_rule_labels(listing: &mut Listing<'_>) {
    let textbook = listing.machine.textbook;
    let labelled = labelled_rules(listing.machine, listing.config);
    let label = |rule: RuleId| textbook.labels[usize::from(textbook.rule(rule).label)];
    // A label would mislead if any token that it stands for is refused.
    let mut misleading = Vec::new();
    for &rule in &labelled {
        each_first(textbook, Symbol::Call(rule), &mut |token| {
            if !listing.expected.tokens.contains(&token) {
                misleading.push(label(rule));
            }
        });
    }
    for rule in labelled.into_iter().filter(|&rule| !misleading.contains(&label(rule))) {
        each_first(textbook, Symbol::Call(rule), &mut |token| {
            if listing.cover(token) {
                add(&mut listing.expected.shown, label(rule), token);
            }
        });
    }
    listing.labels = listing.expected.shown.len();
}

#[cold]
fn hide_soft_keywords(listing: &mut Listing<'_>) {
    let textbook = listing.machine.textbook;
    for token in listing.expected.tokens.clone() {
        for soft in textbook.token(token).accepts.members(textbook.sets) {
            if soft != token
                && listing.uncovered.contains(&soft)
                && is_only_a_name(listing.machine, listing.config, soft, token)
            {
                listing.cover(soft);
            }
        }
    }
}

/// Shows many operators as "an operator", and moves to the front what must survive the cut.
#[cold]
fn shorten_long_list(listing: &mut Listing<'_>) {
    let (textbook, shown) = (listing.machine.textbook, &mut listing.expected.shown);
    let leading = leading_symbols(listing.machine, listing.config);
    // `if` is an operator in Python, but not where it starts a statement.
    let mut otherwise_used = Vec::new();
    for symbol in settled_leading_symbols(listing.machine, listing.config) {
        if !matches!(symbol, Symbol::Call(rule) if textbook.rule(rule).holds_operators) {
            each_first(textbook, symbol, &mut |token| otherwise_used.push(token));
        }
    }
    let is_operator = |token: Token| {
        textbook.token(token).role == Role::Operator && !otherwise_used.contains(&token)
    };
    if listing.uncovered.iter().filter(|&&token| is_operator(token)).count() > MAX_NAMED {
        shown.truncate(listing.labels);
        for &token in &listing.uncovered {
            let name = if is_operator(token) { "an operator" } else { textbook.label(token) };
            add(shown, name, token);
        }
    }
    // What ends or continues the construct comes first, the outermost before the rest.
    let mut rest = core::mem::take(shown);
    let is_specific = |symbol: &Symbol| first_count(textbook, *symbol) <= MAX_NAMED;
    for symbol in leading.iter().copied().rev().filter(is_specific) {
        let belongs =
            |item: &mut Item| starts(textbook, symbol, item.token) && !is_operator(item.token);
        shown.extend(rest.extract_if(.., belongs));
    }
    shown.extend(rest.extract_if(.., |item| textbook.token(item.token).bracket == Bracket::Closes));
    shown.extend(rest);
}

/// Moves to the front the tokens that are spelt nearly like the text at fault, if the cut would drop one.
#[cold]
fn keep_near_misses(textbook: &Textbook, expected: &mut Expected, found: &str) {
    if expected.shown.len() <= MAX_SHOWN {
        return;
    }
    let is_near = |item: &mut Item| {
        item.name == textbook.label(item.token)
            && is_typo(textbook.token(item.token).literal, found)
    };
    if expected.shown[SHOWN_IF_CUT..].iter_mut().any(is_near) {
        let near: Vec<_> = expected.shown.extract_if(.., is_near).collect();
        expected.shown.splice(..0, near);
    }
}

/// Adds a name unless the list has it.
#[inline(never)]
fn add(shown: &mut Vec<Item>, name: &'static str, token: Token) {
    if shown.iter().all(|item| item.name != name) {
        shown.push(Item { name, token });
    }
}

/// Whether a soft keyword leads where any name would, so that the message need not list it.
fn is_only_a_name(machine: &mut Machine, config: Config, soft: Token, name: Token) -> bool {
    let checkpoint = machine.checkpoint();
    let [soft, name] = [soft, name].map(|token| {
        let fed = machine.feed(config, token).ok()?;
        // An open speculation remembers its tokens, so there only the expected sets can be compared.
        let fingerprint = fed.is_settled().then(|| machine.fingerprint(fed));
        Some((fingerprint, machine.expected(fed).to_vec()))
    });
    machine.restore(checkpoint);
    soft == name
}

/// The symbols on the stack, down to the first that cannot be empty. A very long run is cut short.
fn leading_symbols(machine: &Machine, config: Config) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut point = config.top;
    loop {
        let symbol = machine.symbol(point);
        symbols.push(symbol);
        if !machine.textbook.is_nullable(symbol) || symbols.len() == MAX_LEADING_SYMBOLS {
            return symbols;
        }
        point = machine.pass(point);
    }
}

/// The leading symbols of the rival that would win if an open speculation ended here.
fn settled_leading_symbols(machine: &mut Machine, config: Config) -> Vec<Symbol> {
    let checkpoint = machine.checkpoint();
    let settled = machine.settle(config).into();
    let symbols = leading_symbols(machine, settled);
    machine.restore(checkpoint);
    symbols
}

fn starts(textbook: &Textbook, symbol: Symbol, token: Token) -> bool {
    let mut starts = false;
    each_first(textbook, symbol, &mut |first| starts |= first == token);
    starts
}

/// The size of the symbol's FIRST set.
fn first_count(textbook: &Textbook, symbol: Symbol) -> usize {
    let mut count = 0;
    each_first(textbook, symbol, &mut |_| count += 1);
    count
}

/// The outermost labelled rules that could start here.
#[cold]
fn labelled_rules(machine: &mut Machine, config: Config) -> Vec<RuleId> {
    let textbook = machine.textbook;
    let mut labelled = Vec::new();
    let mut todo = settled_leading_symbols(machine, config);
    let mut seen = vec![false; textbook.rules.len()];
    let mut next = 0;
    while let Some(&symbol) = todo.get(next) {
        next += 1;
        let Symbol::Call(rule) = symbol else { continue };
        if core::mem::replace(&mut seen[usize::from(rule)], true) {
            continue;
        }
        if textbook.rule(rule).label != 0 {
            labelled.push(rule);
            continue;
        }
        for production in textbook.candidates(textbook.rule(rule).edges) {
            for symbol in textbook.body(production) {
                todo.push(symbol);
                if !textbook.is_nullable(symbol) {
                    break;
                }
            }
        }
    }
    labelled
}

/// Visits the plain tokens that the symbol can start with.
#[inline(never)]
fn each_first(textbook: &Textbook, symbol: Symbol, visit: &mut dyn FnMut(Token)) {
    let first = match symbol {
        Symbol::Match(token) | Symbol::Keep(token, _) => textbook.token(token).accepts,
        Symbol::Call(rule) => textbook.rule(rule).first,
        Symbol::Accept => return visit(END),
        Symbol::Reduce(..) | Symbol::Return => return,
    };
    for token in textbook.shown_tokens() {
        if textbook.twins.of(token).any(|twin| first.contains(textbook.sets, twin)) {
            visit(token);
        }
    }
}
