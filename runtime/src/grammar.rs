//! The traits through which the runtime reaches an expansion of `grammar!`.

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::Range;

use crate::driver::source::Source;
use crate::driver::stack::Shuffle;
use crate::driver::stop::Stop;
use crate::driver::table::Table;
use crate::driver::{self, Flow, NoActions, Step};
use crate::error::ActionError;
use crate::info::Info;
use crate::lexer::automaton::Automaton;
use crate::syntax::{Extras, RuleId, StackId, Syntax, Token};

/// A grammar declared with [`grammar!`](crate::grammar!). Name it in bounds to write code that
/// works on any grammar's [`Tree`](crate::Tree); only the macro can implement it.
pub trait Grammar: Sized + 'static {
    /// The generated enum of its rules.
    type Rule: Copy + Debug + Eq + Hash;
    /// The generated enum of its tokens.
    type Token: Copy + Debug + Eq + Hash;

    #[doc(hidden)]
    const MAX_DEPTH: usize = driver::MAX_DEPTH;
    /// Whether `parse` is sure to succeed where `check` has.
    #[doc(hidden)]
    const CHECK_SUFFICES: bool = false;

    #[doc(hidden)]
    fn rule_variant(index: u16) -> Self::Rule;
    #[doc(hidden)]
    fn token_variant(index: u16) -> Self::Token;
    #[doc(hidden)]
    fn syntax() -> &'static Syntax;
    #[doc(hidden)]
    fn extras() -> &'static Extras;
    #[doc(hidden)]
    fn info() -> &'static Info;
    #[doc(hidden)]
    fn table() -> &'static Table;
    /// None for `extern` tokens.
    #[doc(hidden)]
    fn lexer() -> Option<&'static Automaton>;

    /// Runs one cell. All but large grammars override this with an arm for each kind of cell, in
    /// which the optimiser knows the kind and leaves only its work.
    #[doc(hidden)]
    #[inline(always)]
    fn fold<S: Step>(cell: u16, stepper: &mut S) -> Flow {
        stepper.step(cell, cell)
    }

    /// Runs `check`. The recursive-descent form overrides this.
    #[doc(hidden)]
    #[inline]
    fn recognise<S: Source>(entry: usize, source: S, max_depth: usize) -> Result<(), Stop> {
        driver::drive::<Self, _, _>(entry, source, &mut NoActions, max_depth)
    }
}

/// A grammar with its own lexer.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has `extern` tokens, so it cannot read text",
    label = "call the method whose name ends in `_tokens`"
)]
pub trait Lex: Grammar {
    /// Whether the lexer can read far past the end of a token before it knows the end.
    const OVERSHOOTS: bool;

    /// The next token from `at`, with its start and end. `INVALID` leaves the token that starts
    /// there to the automaton.
    fn lex(text: &[u8], at: usize) -> (Token, usize, usize);
    /// The lexer that reads whatever `lex` leaves.
    fn automaton() -> &'static Automaton;
}

/// A grammar whose tokens are the user's `T`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not take `extern` tokens of type `{T}`",
    label = "a grammar without `extern` reads text: call `parse`, `check` and so on"
)]
pub trait External<T>: Grammar {
    /// The token's number, or `INVALID` if the grammar does not declare it.
    fn classify(token: &T) -> Token;
}

/// Entry point `N`. The types are parameters rather than associated types so that a public grammar
/// may yield a private type, and may have lifetimes of its own.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be run this way",
    label = "a grammar with a context needs `parse_with` or `recover_with`, and a value of its \
             type"
)]
pub trait Entry<const N: usize, Payload, Context, Output>: Grammar {
    /// Makes the value stacks, lends them to the job, and takes the value if the job left one.
    fn run<J: Job<Payload>>(job: J, context: Context) -> Option<Output>;
}

/// Something to do with a grammar's actions, whose type only the expansion can name.
pub trait Job<Payload> {
    /// Whether the entry point's value is now on its stack.
    fn run<A: Actions<Payload>>(self, actions: &mut A) -> bool;
}

/// The value stacks and the user's actions.
pub trait Actions<Payload>: Sized {
    /// False when the driver may leave out everything that only serves actions.
    const ACTS: bool = true;

    /// Runs the steps that a cell of the fused table names.
    fn act<S: Source<Payload = Payload>>(&mut self, id: u16, source: &mut S) -> Result<(), Stop>;

    /// Runs `parse`. The recursive-descent form overrides this.
    #[inline]
    fn parse<G: Grammar, S: Source<Payload = Payload>>(
        &mut self,
        entry: usize,
        source: S,
        max_depth: usize,
    ) -> Result<(), Stop> {
        driver::drive::<G, _, _>(entry, source, self, max_depth)
    }

    /// Pushes a token's value. This and the methods below serve `recover`.
    fn keep(&mut self, _token: Token, _payload: Payload) {}

    /// Runs one reduction, which reads `count` values.
    fn reduce(&mut self, _id: u32, _span: Range<usize>, _count: usize) -> Result<(), ActionError> {
        Ok(())
    }

    /// Pushes the `#[recover]` value of a rule.
    fn fall_back(&mut self, _rule: RuleId) {}

    /// One of the value stacks.
    fn stack(&mut self, _stack: StackId) -> Option<&mut dyn Shuffle> {
        None
    }
}
