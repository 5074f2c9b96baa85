//! In a contextual grammar, a literal may *hide* a shorter one that another rival expects, as `>>` hides
//! `>`. The text is then read on in each way, side by side, to see which of them leads to a parse. If the
//! budget for that runs out, the longest literal that is still possible wins.

use alloc::vec;
use alloc::vec::Vec;

use super::{Engine, Search};
use crate::cursor::{Bookmark, Cursor};
use crate::machine::frames::Frames;
use crate::machine::speculation::{Config, Speculation};
use crate::token::Lexeme;

/// How many tokens may be read ahead at first. Each choice between literals adds `TOKENS_PER_CHOICE`.
pub(super) const TOKEN_BUDGET: usize = 1_000_000;
const TOKENS_PER_CHOICE: usize = 256;
const MAX_READINGS: usize = 32;

/// One way to read the text.
#[derive(Clone, Copy)]
struct Reading {
    /// Which of the competing literals the reading began with, where 0 is the longest.
    first: usize,
    config: Config,
    /// The cursor, which has looked at a token that is yet to be fed. None once the input is accepted.
    cursor: Option<Bookmark>,
}

impl Search {
    /// Chooses between `longest`, which the cursor has just looked at, and the literals that it hides. The
    /// cursor is left as if it had looked at the result.
    pub(super) fn choose_token(
        &mut self,
        frames: &mut Frames,
        config: Config,
        cursor: &mut dyn Cursor,
        longest: Lexeme,
    ) -> Lexeme {
        let shorter = self.shorter(frames, config, cursor.save());
        if shorter.is_empty() {
            return longest;
        }
        let firsts = [vec![cursor.save()], shorter].concat();
        let readings = firsts.iter().enumerate();
        let readings = readings.map(|(first, &at)| Reading { first, config, cursor: Some(at) });
        let (checkpoint, height) = (self.checkpoint(), frames.len());
        self.token_budget += TOKENS_PER_CHOICE;
        let chosen = firsts[self.compare(frames, cursor, readings.collect())];
        self.restore(checkpoint);
        frames.truncate(height);
        cursor.restore(chosen);
        chosen.next
    }

    /// Returns `first` of the earliest reading that is accepted, or else of the one that gets furthest.
    fn compare(
        &mut self,
        frames: &mut Frames,
        cursor: &mut dyn Cursor,
        mut readings: Vec<Reading>,
    ) -> usize {
        let mut expected = vec![0; frames.textbook.width()];
        while readings.iter().any(|other| other.first != readings[0].first) && self.token_budget > 0
        {
            self.token_budget -= 1;
            // Advance the reading that is furthest behind, and of several the last. So if all fail at one
            // place, the first is left.
            let unfinished = readings.iter().enumerate().rev();
            let unfinished =
                unfinished.filter_map(|(index, reading)| Some((index, reading.cursor?)));
            let Some((index, at)) = unfinished.min_by_key(|(_, at)| at.next.start) else { break };
            let Reading { first, config, .. } = readings.remove(index);
            let Ok(round) = self.feed(frames, config, at.next.token) else { continue };
            let config = Config { round, ..config };
            if frames.textbook.is_end(at.next.token) {
                readings.insert(index, Reading { first, config, cursor: None });
                continue;
            }
            cursor.restore(at);
            cursor.pass();
            cursor.count_brackets(at.next.token);
            self.expected(frames, round, &mut expected);
            cursor.look(&mut expected);
            let mut next =
                [vec![cursor.save()], self.shorter(frames, config, cursor.save())].concat();
            next.truncate(MAX_READINGS - readings.len());
            let next = next.into_iter().map(|at| Reading { first, config, cursor: Some(at) });
            readings.splice(index..index, next);
            self.drop_repeats(frames, &mut readings);
        }
        readings[0].first
    }

    /// Drops each reading whose cursor and rivals equal those of an earlier one, since it can only lose.
    fn drop_repeats(&self, frames: &Frames, readings: &mut Vec<Reading>) {
        let mut places = Vec::new();
        readings.retain(|reading| {
            let cursor = reading.cursor.map(|at| (at.next.start, at.next.token, at.lines));
            let place = (cursor, self.fingerprint(frames, reading.config.round));
            let is_new = !places.contains(&place);
            places.push(place);
            is_new
        });
    }

    /// A bookmark for each literal that the token of `at` hides, longest first.
    fn shorter(&mut self, frames: &mut Frames, config: Config, at: Bookmark) -> Vec<Bookmark> {
        let (textbook, longest) = (frames.textbook, at.next);
        let mut tokens = match self.rounds[config.round as usize].engine {
            Engine::Dfa(_, at) => self.runner.hidden(at, longest.token),
            Engine::Graph(_, round) => self.graph().hidden(frames, round, longest.token),
        };
        // A letter outside ASCII may have another length in its other case.
        if longest.span().len() != textbook.token(longest.token).literal.len() {
            tokens.clear();
        }
        let shorter = tokens.into_iter().map(|token| {
            let end = longest.start + textbook.token(token).literal.len();
            Bookmark { next: Lexeme::new(token, longest.start, end), ..at }
        });
        shorter.collect()
    }
}
