//! In a contextual grammar, a literal may hide a shorter one that another rival expects, as `>>` hides
//! `>`. The text is then read on in each way, side by side, to see which of them leads to a parse.

use alloc::vec;
use alloc::vec::Vec;

use super::{Engine, Search};
use crate::cursor::{Bookmark, Cursor};
use crate::machine::frames::Frames;
use crate::machine::speculation::{Config, Speculation};
use crate::token::Lexeme;

/// The budget for reading ahead, which each such token adds to. Once it is spent, the longest wins.
pub(super) const SPARE_TOKENS: usize = 1_000_000;
const TOKENS_PER_CHOICE: usize = 256;
const MOST_READINGS: usize = 32;

/// One way to read the text.
#[derive(Clone, Copy)]
struct Reading {
    /// Which of the first tokens it began with.
    first: usize,
    config: Config,
    /// The cursor, which has looked at a token that is yet to be fed. None once the input is accepted.
    cursor: Option<Bookmark>,
}

impl Search {
    /// The cursor has just looked at `longest`. It is left as if it had looked at the result.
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
        let (moment, height) = (self.now(), frames.len());
        self.spare_tokens += TOKENS_PER_CHOICE;
        let chosen = firsts[self.compare(frames, cursor, readings.collect())];
        self.go_back(moment);
        frames.truncate(height);
        cursor.restore(chosen);
        chosen.next
    }

    /// The first token of the earliest reading that is accepted, or else of the one that gets furthest.
    fn compare(
        &mut self,
        frames: &mut Frames,
        cursor: &mut dyn Cursor,
        mut readings: Vec<Reading>,
    ) -> usize {
        let mut expected = vec![0; frames.textbook.width()];
        while readings.iter().any(|other| other.first != readings[0].first) && self.spare_tokens > 0
        {
            self.spare_tokens -= 1;
            // Of those that lag behind, the last goes first. So if all fail at one place, the first is left.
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
            cursor.count(at.next.token);
            self.expected(frames, round, &mut expected);
            cursor.look(&mut expected);
            let mut next =
                [vec![cursor.save()], self.shorter(frames, config, cursor.save())].concat();
            next.truncate(MOST_READINGS - readings.len());
            let next = next.into_iter().map(|at| Reading { first, config, cursor: Some(at) });
            readings.splice(index..index, next);
            self.drop_repeats(frames, &mut readings);
        }
        readings[0].first
    }

    /// A reading that has come to the same place as an earlier one can only lose.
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

    /// The cursor as it would be for each literal that its token hides, longest first.
    fn shorter(&mut self, frames: &mut Frames, config: Config, at: Bookmark) -> Vec<Bookmark> {
        let (textbook, longest) = (frames.textbook, at.next);
        let mut tokens = match self.rounds[config.round as usize].rivals {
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
