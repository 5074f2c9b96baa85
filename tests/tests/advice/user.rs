//! The loop: compile, apply the first cure of every error, and compile again.

use foresee::Parser;
use foresee_compiler::Diagnostic;
use foresee_tests::loaded::{Loaded, load};

use crate::cure::{Cure, Edit, cures};
use crate::draft::Draft;

#[derive(Clone, Copy, PartialEq)]
pub enum User {
    /// Takes the first cure, unless it is a rewrite that would throw away types and actions.
    Pastes,
    /// Takes the first cure that leaves the rules as they are.
    KeepsRules,
}

/// One compile that failed.
pub struct Round {
    pub source: String,
    /// Each with the cure that was taken, if it has any.
    pub errors: Vec<(Diagnostic, Option<Cure>)>,
}

pub struct Game {
    pub rounds: Vec<Round>,
    /// The parser, which is loaded until the next one is, or why the user gave up.
    pub end: Result<Parser<Loaded, 0>, String>,
    /// The grammar at the end.
    pub source: String,
}

impl User {
    pub fn play(self, source: &str, most_rounds: usize) -> Game {
        let (mut rounds, mut source) = (Vec::new(), source.to_string());
        let end = loop {
            let errors = match load(&source) {
                Ok(parser) => break Ok(parser),
                Err(errors) => errors,
            };
            let chosen = |error: Diagnostic| {
                let cure = self.choose(&error.message);
                (error, cure)
            };
            let round =
                Round { source: source.clone(), errors: errors.into_iter().map(chosen).collect() };
            let next = round.cured();
            rounds.push(round);
            match next {
                Ok(next) if rounds.len() <= most_rounds => source = next,
                Ok(_) => break Err(format!("it does not compile after {most_rounds} rounds")),
                Err(fault) => break Err(fault),
            }
        };
        Game { rounds, end, source }
    }

    fn choose(self, message: &str) -> Option<Cure> {
        let pastes = self == Self::Pastes && !message.contains("leaves out types and actions");
        cures(message).into_iter().find(|cure| pastes || !matches!(cure.edit, Edit::Rewrite(_)))
    }
}

impl Round {
    fn cured(&self) -> Result<String, String> {
        let mut draft = Draft::new(&self.source);
        for (error, cure) in &self.errors {
            let cure = cure.as_ref().ok_or(format!("no cure is offered\n{}", error.message))?;
            draft.apply(&cure.edit, error)?;
        }
        Some(draft.finish())
            .filter(|next| !next.split_whitespace().eq(self.source.split_whitespace()))
            .ok_or("the cures change nothing".into())
    }
}

impl Game {
    /// Every version of the grammar and its errors, for a test that fails.
    pub fn transcript(&self) -> String {
        let mut text = String::new();
        for round in &self.rounds {
            text += &format!("{}\n", round.source);
            text.extend(round.errors.iter().map(|error| format!("error: {}\n", error.0.message)));
        }
        if self.end.is_ok() { text + &self.source } else { text }
    }
}
