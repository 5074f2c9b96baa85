//! The textbook LL(1) machine, fed one token at a time. Its stack is a linked list in an arena, so
//! that a whole configuration is a small `Copy` value that a search can return to.

use alloc::vec;
use alloc::vec::Vec;

use crate::derivation::GAVE_UP;
use crate::syntax::{END, Pick, Position, ProductionId, RuleId, Slice, Symbol, Syntax, Token};

/// The most tokens that a choice may look at.
const MAX_LOOKAHEAD: usize = 4;

/// A place in the grammar, and the stack under it. It never stands at a `Reduce` or a `Return`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    at: Position,
    /// The frame to return to.
    below: u32,
    /// How many outer rules still have input to match.
    depth: u32,
    /// Whether the current rule has input to match after the helper that this is in.
    owes: bool,
    /// A hash of the positions under this one.
    hash: u64,
}

/// A point, and tokens that were fed but cannot be matched until a choice has seen more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub(crate) top: Point,
    waiting: [Token; MAX_LOOKAHEAD],
    count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Mismatch,
    /// The token at fault lies this many before the one that was fed, if it had to wait.
    TooDeep(usize),
}

/// How much the machine had recorded at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    frames: usize,
    choices: usize,
}

pub(crate) struct Machine {
    pub(crate) syntax: &'static Syntax,
    pub(crate) max_depth: usize,
    /// The leftmost derivation so far.
    pub(crate) choices: Vec<ProductionId>,
    frames: Vec<Point>,
    /// The arena is compacted when it outgrows this.
    capacity: usize,
}

enum Progress {
    /// Also whether that opened too many rules.
    Matched(Point, bool),
    /// The tokens at hand leave these edges open.
    Undecided(Point, RuleId, Slice),
    Failed,
}

impl From<Point> for Config {
    fn from(top: Point) -> Self {
        Self { top, waiting: [END; MAX_LOOKAHEAD], count: 0 }
    }
}

impl Config {
    pub(crate) fn is_settled(&self) -> bool {
        self.count == 0
    }

    /// Equal for configurations that will treat all further input alike.
    pub(crate) fn fingerprint(&self) -> u64 {
        let start = mix(self.top.hash, self.top.at);
        self.waiting[..self.count].iter().fold(start, |hash, &token| mix(hash, u32::from(token)))
    }
}

impl Machine {
    pub(crate) fn new(syntax: &'static Syntax, entry: usize, max_depth: usize) -> (Self, Config) {
        let top = Point { at: 2 * entry as Position, below: 0, depth: 0, owes: false, hash: 0 };
        // The first frame is never returned to; it gives the bottom something to point at.
        let machine =
            Self { syntax, max_depth, choices: Vec::new(), frames: vec![top], capacity: 1024 };
        (machine, top.into())
    }

    /// The configuration after `token`. On a refusal nothing has been recorded.
    pub(crate) fn feed(&mut self, mut config: Config, token: Token) -> Result<Config, Refusal> {
        let checkpoint = self.checkpoint();
        config.waiting[config.count] = token;
        config.count += 1;
        let refusal = loop {
            match self.progress(config.top, &config.waiting[..config.count]) {
                Progress::Matched(_, true) => break Refusal::TooDeep(config.count - 1),
                Progress::Matched(top, false) if config.count == 1 => return Ok(top.into()),
                Progress::Matched(top, false) => {
                    config.waiting.copy_within(1.., 0);
                    config = Config { top, count: config.count - 1, ..config };
                }
                Progress::Undecided(top, ..) => {
                    config.top = top;
                    let undecided = self.checkpoint();
                    if self.settle(config).is_none() {
                        break Refusal::Mismatch;
                    }
                    self.restore(undecided);
                    return Ok(config);
                }
                Progress::Failed => break Refusal::Mismatch,
            }
        };
        self.restore(checkpoint);
        Err(refusal)
    }

    /// Matches the waiting tokens in the first way that works, without seeing any more.
    pub(crate) fn settle(&mut self, config: Config) -> Option<Point> {
        let mut untried: Vec<(Point, usize, RuleId, ProductionId, Checkpoint)> = Vec::new();
        let (mut top, mut matched) = (config.top, 0);
        while matched < config.count {
            match self.progress(top, &config.waiting[matched..config.count]) {
                Progress::Matched(next, _) => {
                    (top, matched) = (next, matched + 1);
                    continue;
                }
                Progress::Undecided(at, rule, edges) => {
                    for production in self.syntax.candidates(edges).into_iter().rev() {
                        untried.push((at, matched, rule, production, self.checkpoint()));
                    }
                }
                Progress::Failed => {}
            }
            let (at, count, rule, production, checkpoint) = untried.pop()?;
            self.restore(checkpoint);
            (top, matched) = (self.predict(at, rule, production), count);
        }
        Some(top)
    }

    pub(crate) fn symbol(&self, point: Point) -> Symbol {
        self.syntax.symbol(point.at)
    }

    /// The point after the symbol on top.
    pub(crate) fn pass(&self, point: Point) -> Point {
        self.arrive(Point { at: point.at + 1, ..point })
    }

    /// Replaces the rule on top with one of its productions.
    pub(crate) fn predict(
        &mut self,
        point: Point,
        rule: RuleId,
        production: ProductionId,
    ) -> Point {
        self.choices.push(production);
        let mut inner = Point { at: self.syntax.start(production), ..point };
        let back = self.skip_reductions(point.at + 1);
        if !matches!(self.syntax.symbol(back), Symbol::Return) {
            inner.below = self.frames.len() as u32;
            inner.hash = mix(point.hash, back);
            inner.owes |= !matches!(self.syntax.symbol(back), Symbol::Accept);
            self.frames.push(Point { at: back, ..point });
        }
        if !self.syntax.rule(rule).helper {
            inner.depth += u32::from(inner.owes);
            inner.owes = false;
        }
        self.arrive(inner)
    }

    /// Drops the rule on top. One that can be empty is, and a helper takes its shortest way, since
    /// the reductions in it belong to the rule around it.
    pub(crate) fn give_up(&mut self, point: Point, rule: RuleId) -> Point {
        let data = self.syntax.rule(rule);
        if data.nullable || data.helper {
            return self.predict(point, rule, data.cheapest);
        }
        self.choices.push(GAVE_UP);
        self.pass(point)
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { frames: self.frames.len(), choices: self.choices.len() }
    }

    /// Forgets all since the checkpoint. Points made since then are no longer valid.
    pub(crate) fn restore(&mut self, checkpoint: Checkpoint) {
        self.frames.truncate(checkpoint.frames);
        self.choices.truncate(checkpoint.choices);
    }

    pub(crate) fn is_crowded(&self) -> bool {
        self.frames.len() > self.capacity
    }

    /// Frees the frames that no root needs. Every other point and checkpoint becomes invalid.
    pub(crate) fn compact(&mut self, roots: &mut [&mut Point]) {
        const DEAD: u32 = u32::MAX;
        let mut moved = vec![DEAD; self.frames.len()];
        for root in roots.iter() {
            let mut frame = root.below as usize;
            while moved[frame] == DEAD {
                moved[frame] = 0;
                frame = self.frames[frame].below as usize;
            }
        }
        let mut live = 0;
        for frame in 0..self.frames.len() {
            if moved[frame] != DEAD {
                moved[frame] = live as u32;
                let point = self.frames[frame];
                self.frames[live] = Point { below: moved[point.below as usize], ..point };
                live += 1;
            }
        }
        self.frames.truncate(live);
        self.capacity = 2 * live + 1024;
        for root in roots {
            root.below = moved[root.below as usize];
        }
    }

    /// Runs until the first of `tokens` is matched.
    fn progress(&mut self, mut point: Point, tokens: &[Token]) -> Progress {
        let syntax = self.syntax;
        loop {
            match self.symbol(point) {
                Symbol::Match(wanted) | Symbol::Keep(wanted, _)
                    if syntax.accepts(wanted, tokens[0]) =>
                {
                    let last =
                        matches!(syntax.symbol(self.skip_reductions(point.at + 1)), Symbol::Return);
                    let depth = point.depth as usize + usize::from(point.owes || !last);
                    return Progress::Matched(self.pass(point), depth > self.max_depth);
                }
                Symbol::Accept if tokens[0] == END => return Progress::Matched(point, false),
                Symbol::Call(rule) => {
                    let data = syntax.rule(rule);
                    let empty = data.nullable.then_some(Pick::Take(data.cheapest));
                    let mut pick = syntax.pick(data.edges, tokens[0]).or(empty);
                    let mut later = tokens[1..].iter();
                    while let Some(Pick::Peek(edges)) = pick {
                        let Some(&token) = later.next() else {
                            return Progress::Undecided(point, rule, edges);
                        };
                        pick = syntax.pick(edges, token);
                    }
                    let Some(Pick::Take(production)) = pick else { return Progress::Failed };
                    point = self.predict(point, rule, production);
                }
                _ => return Progress::Failed,
            }
        }
    }

    fn arrive(&self, point: Point) -> Point {
        let at = self.skip_reductions(point.at);
        match self.syntax.symbol(at) {
            Symbol::Return => self.frames[point.below as usize],
            _ => Point { at, ..point },
        }
    }

    fn skip_reductions(&self, mut at: Position) -> Position {
        while let Symbol::Reduce(..) = self.syntax.symbol(at) {
            at += 1;
        }
        at
    }
}

fn mix(hash: u64, value: u32) -> u64 {
    (hash.rotate_left(23) ^ (u64::from(value) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
