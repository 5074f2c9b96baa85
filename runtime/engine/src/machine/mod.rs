//! The textbook LL(1) machine, fed one token at a time. It is slower than the driver, but knows exactly
//! which tokens can come, and can go back to any earlier [`Config`]. Errors and recovery need both.
//!
//! It predicts from the [`tables`], and keeps its stack in [`frames`]. At a choice that one token does not
//! decide, it feeds the tokens to a [`speculation`] until one parse is left, and then replays them with
//! that parse's productions. [`search`] runs the speculation, on the [`dfa`] or else with [`gll`].

pub(crate) mod dfa;
pub(crate) mod frames;
pub(crate) mod frontier;
mod gll;
pub(crate) mod memo;
pub(crate) mod prefix;
pub(crate) mod search;
pub(crate) mod seen;
pub(crate) mod speculation;
pub(crate) mod tables;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use crate::cursor::Cursor;
use crate::lexer::features::HasFeatures;
use crate::machine::tables::{Pick, Position, ProductionId, Symbol, Textbook};
use crate::pool::Pool;
use crate::token::lexemes::Lexemes;
use crate::token::{Lexeme, Token, has};
use dfa::Dfa;
use dfa::runner::Runner;
use frames::{BOTTOM, Frames, Point, Unfinished};
use memo::mix;
pub(crate) use speculation::Config;
use speculation::{NewSpeculation, Refusal, Speculation, Verdict};

/// After this many steps without a match, the machine checks whether the token can come at all. That saves
/// popping a deep stack of nullable rules only to fail.
const STEPS_BEFORE_CHECK: usize = 256;

/// A grammar's textbook tables.
pub trait HasTextbook: HasFeatures {
    fn textbook() -> &'static Textbook;
    fn dfa() -> &'static Pool<Dfa>;

    /// The DFA gives up on a token that takes more steps than this. Only tests lower it.
    fn max_steps() -> usize {
        dfa::MAX_STEPS
    }

    /// The steps after which the driver leaves a speculation to the machine. Only tests lower it.
    fn drivers_budget() -> u32 {
        speculation::BUDGET / 2
    }

    /// None if one token decides every choice.
    #[inline(always)]
    fn speculation() -> Option<NewSpeculation> {
        None
    }
}

/// The lengths of the machine's records at some moment, for [`Machine::restore`].
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    frames: usize,
    choices: usize,
    speculation: speculation::Checkpoint,
}

pub(crate) struct Machine {
    pub(crate) textbook: &'static Textbook,
    pub(crate) entry: usize,
    pub(crate) max_depth: usize,
    /// The production taken at each choice that one token does not decide.
    pub(crate) choices: Vec<ProductionId>,
    pub(crate) is_contextual: bool,
    frames: Frames,
    speculation: Option<Box<dyn Speculation>>,
    /// The code that uses `speculation`, as pointers, so that a grammar without one does not link it.
    hooks: Option<&'static SpeculationHooks>,
    /// The outcome of the last speculation.
    pub(crate) verdict: Verdict,
    expected: Vec<u64>,
    /// The steps taken since the last `take_work`.
    work: usize,
    /// The frames are compacted when there are more than this.
    capacity: usize,
}

struct SpeculationHooks {
    feed: fn(&mut Machine, Config, Token) -> Result<Config, Refusal>,
    drop_refused: fn(&mut Machine, Config, &mut Vec<Token>),
    keep_lexemes: fn(&mut Lexemes, &[Lexeme]),
    kept_lexeme: fn(&Lexemes, usize) -> Lexeme,
}

const SPECULATION_HOOKS: SpeculationHooks = SpeculationHooks {
    feed: Machine::speculate,
    drop_refused: Machine::drop_refused_by_lookahead,
    keep_lexemes: Lexemes::extend,
    kept_lexeme: Lexemes::get,
};

enum Advance {
    /// The top of the stack after the token, and whether too many rules are then open.
    Matched {
        top: Point,
        is_too_deep: bool,
    },
    /// The tokens at hand do not decide the choice at this point.
    Undecided(Point),
    Failed,
}

impl Machine {
    pub(crate) fn new<G: HasTextbook>(entry: usize, max_depth: usize) -> Self {
        let (textbook, speculation) = (G::textbook(), G::speculation());
        Self {
            textbook,
            entry,
            max_depth,
            choices: Vec::new(),
            is_contextual: G::features().is_contextual,
            frames: Frames::new(textbook),
            speculation: speculation.map(|new| new(max_depth)),
            hooks: speculation.is_some().then_some(&SPECULATION_HOOKS),
            verdict: Verdict::default(),
            expected: vec![0; textbook.width()],
            work: 0,
            capacity: 1024,
        }
    }

    pub(crate) fn start(&self) -> Config {
        Point { at: 2 * self.entry as Position, ..Point::default() }.into()
    }

    /// The cursor's next token, as it is read in `config`.
    #[inline]
    pub(crate) fn look(&mut self, config: Config, cursor: &mut dyn Cursor) -> Lexeme {
        if self.is_contextual {
            if let Some(speculation) = &mut self.speculation
                && !config.is_settled()
            {
                return speculation.look(&mut self.frames, config, cursor, &mut self.expected);
            }
            self.expected(config);
        }
        cursor.look(&mut self.expected)
    }

    /// The tokens that can come next, as a bit set.
    pub(crate) fn expected(&mut self, config: Config) -> &[u64] {
        match &mut self.speculation {
            Some(speculation) if !config.is_settled() => {
                speculation.expected(&mut self.frames, config.round, &mut self.expected)
            }
            _ => self.frames.expected(config.top.at, config.top.below, &mut self.expected),
        }
        &self.expected
    }

    /// Drops from `tokens` those that a rival could take, but that a lookahead table rules out.
    pub(crate) fn drop_refused(&mut self, config: Config, tokens: &mut Vec<Token>) {
        if let Some(hooks) = self.hooks
            && !config.is_settled()
        {
            (hooks.drop_refused)(self, config, tokens);
        }
    }

    /// The configuration after `token`. On a refusal nothing has been recorded.
    pub(crate) fn feed(&mut self, config: Config, token: Token) -> Result<Config, Refusal> {
        let checkpoint = self.checkpoint();
        let advance = if config.is_settled() {
            self.run_to_match(config.top, token, checkpoint.frames)
        } else {
            Advance::Undecided(config.top)
        };
        let fed = match advance {
            Advance::Matched { top, is_too_deep: false } => return Ok(top.into()),
            Advance::Matched { is_too_deep: true, .. } => Err(Refusal::TooDeep(0)),
            Advance::Undecided(top) => match self.hooks {
                Some(hooks) => (hooks.feed)(self, Config { top, ..config }, token),
                None => Err(Refusal::Mismatch),
            },
            Advance::Failed => Err(Refusal::Mismatch),
        };
        fed.inspect_err(|_| self.restore(checkpoint))
    }

    /// [`feed`](Self::feed) for a caller that never goes back, so that frames can be freed.
    pub(crate) fn advance(&mut self, config: &mut Config, token: Token) -> Result<(), Refusal> {
        *config = self.feed(*config, token)?;
        if self.should_compact(*config) {
            self.compact(&mut [&mut config.top]);
        }
        Ok(())
    }

    /// Ends any speculation in favour of one of its rivals, without seeing more tokens.
    pub(crate) fn settle(&mut self, config: Config) -> Point {
        self.replay(config).0
    }

    /// Equal for configurations that will treat all further input alike.
    pub(crate) fn fingerprint(&self, config: Config) -> u64 {
        match &self.speculation {
            Some(speculation) if !config.is_settled() => {
                speculation.fingerprint(&self.frames, config.round)
            }
            _ => mix(config.top.hash, config.top.at),
        }
    }

    /// The steps that the machine and its speculations have taken since the last call.
    pub(crate) fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work)
            + self.speculation.as_mut().map_or(0, |speculation| speculation.take_work())
    }

    pub(crate) fn unfinished(&mut self, point: Point) -> Unfinished {
        self.frames.unfinished(point)
    }

    /// The frames of a stack, from the top down.
    pub(crate) fn below(&self, point: Point) -> impl Iterator<Item = Point> + Clone {
        core::iter::successors(Some(point), |point| {
            (point.below != BOTTOM).then(|| self.frames.get(point.below))
        })
    }

    pub(crate) fn symbol(&self, point: Point) -> Symbol {
        self.textbook.symbol(point.at)
    }

    /// The point after the symbol on top.
    pub(crate) fn pass(&self, point: Point) -> Point {
        self.next_symbol(Point { at: point.at + 1, ..point })
    }

    /// Replaces the rule on top with one of its productions, and records nothing.
    pub(crate) fn predict(&mut self, point: Point, production: ProductionId) -> Point {
        let is_helper =
            matches!(self.symbol(point), Symbol::Call(rule) if self.textbook.rule(rule).helper);
        let mut inner = Point { at: self.textbook.start(production), ..point };
        let back = self.textbook.skip_reductions(point.at + 1);
        let after = self.textbook.symbol(back);
        if !matches!(after, Symbol::Return) {
            inner.below = self.frames.push(Point { at: back, ..point });
            inner.hash = mix(point.hash, back);
        }
        let has_more = !matches!(after, Symbol::Return | Symbol::Accept);
        inner.depth = point.depth.enter(has_more, is_helper);
        self.next_symbol(inner)
    }

    /// Skips the symbol on top. A rule that cannot be dropped is replaced with its shortest production.
    pub(crate) fn skip_symbol(&mut self, point: Point) -> Point {
        match self.symbol(point) {
            Symbol::Call(rule) if !self.textbook.rule(rule).can_be_dropped() => {
                self.predict(point, self.textbook.rule(rule).cheapest)
            }
            _ => self.pass(point),
        }
    }

    /// A runner of the DFA, with the frames that it stands on and the choices that it adds to. The runner
    /// is the speculation's, or in a grammar without one, `own`.
    pub(crate) fn with_runner<'a>(
        &'a mut self,
        own: &'a mut Option<Runner>,
        new: fn() -> Runner,
    ) -> (&'a mut Runner, &'a mut Frames, &'a mut Vec<ProductionId>) {
        let runner = match &mut self.speculation {
            Some(speculation) => speculation.runner(),
            None => own.get_or_insert_with(new),
        };
        (runner, &mut self.frames, &mut self.choices)
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let speculation = self.speculation.as_ref().map(|own| own.checkpoint()).unwrap_or_default();
        Checkpoint { frames: self.frames.len(), choices: self.choices.len(), speculation }
    }

    /// Forgets everything since the checkpoint. Configurations made since then are no longer valid.
    pub(crate) fn restore(&mut self, checkpoint: Checkpoint) {
        self.frames.truncate(checkpoint.frames);
        self.choices.truncate(checkpoint.choices);
        if let Some(speculation) = &mut self.speculation {
            speculation.restore(checkpoint.speculation);
        }
    }

    /// Whether it is time to [`compact`](Self::compact), which cannot be done during a speculation.
    pub(crate) fn should_compact(&self, config: Config) -> bool {
        self.frames.len() > self.capacity && config.is_settled()
    }

    /// Frees the frames that no root needs. Every other configuration and checkpoint becomes invalid.
    pub(crate) fn compact(&mut self, roots: &mut [&mut Point]) {
        self.frames.compact(roots);
        self.capacity = 2 * (self.frames.len() + roots.len()) + 16 * 1024;
        if let Some(speculation) = &mut self.speculation {
            speculation.clear();
        }
    }

    fn drop_refused_by_lookahead(&mut self, config: Config, tokens: &mut Vec<Token>) {
        let checkpoint = self.checkpoint();
        tokens.retain(|&token| {
            let fed = self.feed(config, token);
            self.restore(checkpoint);
            fed.err() != Some(Refusal::Mismatch)
        });
    }

    fn speculate(&mut self, mut config: Config, token: Token) -> Result<Config, Refusal> {
        let speculation = self.speculation.as_mut().ok_or(Refusal::Mismatch)?;
        config.round = speculation.feed(&mut self.frames, config, token)?;
        if !speculation.is_decided(config.round) {
            return Ok(config);
        }
        let (top, refusal) = self.replay(config);
        refusal.map_or(Ok(top.into()), Err)
    }

    /// Feeds a speculation's tokens again, with the winner's productions. It goes to the end even if the
    /// parse is too deep or too ambiguous, and then returns that refusal too.
    fn replay(&mut self, config: Config) -> (Point, Option<Refusal>) {
        let (mut top, mut refusal) = (config.top, None);
        let speculation = match &mut self.speculation {
            Some(speculation) if !config.is_settled() => speculation,
            _ => return (top, None),
        };
        if !speculation.verdict(&mut self.frames, config, &mut self.verdict) {
            refusal = Some(Refusal::TooAmbiguous);
        }
        let (count, kept) = (self.verdict.tokens.len(), self.frames.len());
        self.choices.extend(self.verdict.productions.iter().rev());
        for index in 0..count {
            let token = self.verdict.tokens[index];
            if let Advance::Matched { top: next, is_too_deep } = self.run_to_match(top, token, kept)
            {
                top = next;
                if is_too_deep && refusal.is_none() {
                    refusal = Some(Refusal::TooDeep(count - 1 - index));
                }
            }
        }
        debug_assert!(self.verdict.productions.is_empty());
        (top, refusal)
    }

    /// Predicts until `token` is matched. A choice that the token does not decide takes the verdict's next
    /// production, if there is one. Frames from the index `kept` on are freed when they are popped.
    fn run_to_match(&mut self, mut point: Point, token: Token, kept: usize) -> Advance {
        let (textbook, check_at) = (self.textbook, self.work + STEPS_BEFORE_CHECK);
        loop {
            self.work += 1;
            if self.work == check_at && !has(self.expected(point.into()), token) {
                return Advance::Failed;
            }
            match self.symbol(point) {
                Symbol::Match(wanted) | Symbol::Keep(wanted, _)
                    if textbook.accepts(wanted, token) =>
                {
                    let next = textbook.symbol(textbook.skip_reductions(point.at + 1));
                    let depth = point.depth.enter(!matches!(next, Symbol::Return), false);
                    let is_too_deep = depth.rules() > self.max_depth;
                    return Advance::Matched { top: self.pass(point), is_too_deep };
                }
                Symbol::Accept if textbook.is_end(token) => {
                    return Advance::Matched { top: point, is_too_deep: false };
                }
                Symbol::Call(rule) => {
                    let production = match textbook.decide(rule, token) {
                        Pick::Take(production) => production,
                        Pick::Refuse => return Advance::Failed,
                        Pick::Peek(_) | Pick::Search(_) => match self.verdict.productions.pop() {
                            Some(production) => production,
                            None => return Advance::Undecided(point),
                        },
                    };
                    self.frames.truncate(kept.max(point.below as usize + 1));
                    point = self.predict(point, production);
                }
                _ => return Advance::Failed,
            }
        }
    }

    /// Skips reductions, and returns from the production if it has ended.
    fn next_symbol(&self, point: Point) -> Point {
        let at = self.textbook.skip_reductions(point.at);
        match self.textbook.symbol(at) {
            Symbol::Return => self.frames.get(point.below),
            _ => Point { at, ..point },
        }
    }
}
