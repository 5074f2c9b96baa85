//! The traits through which the runtime reaches an expansion of `grammar!`.

use core::fmt::Debug;
use core::hash::Hash;

use crate::cursor::ValueCursor;
use crate::cursor::text::Lexer;
use crate::derivation::nodes::TreeCache;
use crate::derivation::view_tables::ViewTables;
use crate::driver::actions::NoActions;
use crate::driver::stop::Halt;
use crate::driver::{Drive, Start};
use crate::info::Info;
use crate::lexer::automaton::Trivia;
use crate::machine::HasTextbook;
use crate::machine::tables::WalkTables;
use crate::pool::Pool;
use crate::token::Token;
use crate::values::Values;

/// A grammar declared with `grammar!`. Name it in bounds to write code that
/// works on any grammar's [`Tree`](crate::Tree); only the macro can implement it.
pub trait Grammar: Drive + HasTextbook + 'static {
    /// The generated enum of its rules.
    type Rule: Copy + Debug + Eq + Hash;
    /// The generated enum of its tokens.
    type Token: Copy + Debug + Eq + Hash;

    /// Whether the grammar has `#![recursive_descent]`.
    #[doc(hidden)]
    const DESCENDS: bool = false;
    /// Whether `parse` is sure to succeed where `check` has, since no action can fail. Only the
    /// recursive-descent form is asked.
    #[doc(hidden)]
    const CHECK_SUFFICES: bool = false;

    #[doc(hidden)]
    fn rule_variant(index: u16) -> Self::Rule;
    #[doc(hidden)]
    fn token_variant(index: u16) -> Self::Token;
    #[doc(hidden)]
    fn walk_tables() -> &'static WalkTables;
    #[doc(hidden)]
    fn tree_cache() -> &'static Pool<TreeCache>;
    #[doc(hidden)]
    fn info() -> &'static Info;
    /// None for `extern` tokens.
    #[doc(hidden)]
    fn lexer() -> Option<Lexer>;

    #[doc(hidden)]
    #[inline(always)]
    fn trivia() -> Option<&'static Trivia> {
        None
    }

    #[doc(hidden)]
    #[inline(always)]
    fn views() -> Option<&'static ViewTables> {
        None
    }

    /// Runs `check`. The recursive-descent form overrides this.
    #[doc(hidden)]
    #[inline]
    fn recognise<S: ValueCursor>(entry: usize, source: S, max_depth: usize) -> Result<(), Halt> {
        NoActions.drive::<Self, S>(entry, source, max_depth)
    }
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
    /// Makes the value stacks, runs the job on them, and pops the entry point's value if the job left one.
    fn run<J: Job<Payload>>(job: J, context: Context) -> Option<Output>;
}

/// A closure that is generic over a grammar's actions, whose type only the expansion can name.
pub trait Job<Payload> {
    /// Returns whether the entry point's value is now on its stack.
    fn run<A: Values<Payload>>(self, actions: &mut A) -> bool;
}

/// Implemented only in the expansion for an editor, to give the user's actions a function to be in.
/// `Generics` mentions the grammar's generic parameters.
pub trait EditorCode<Generics> {
    /// Holds the actions, and is never called.
    fn code();
}

/// Names a grammar by way of its enum of rules, where clippy would object to `Self`.
pub trait RuleOf {
    /// The grammar that declared the enum.
    type Grammar;
}

/// Stands for a value in code that only clippy sees.
pub fn never<T>() -> T {
    unreachable!()
}
