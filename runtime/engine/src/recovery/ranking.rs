//! Choosing between line repairs and the *baseline*: the token repair, or without one at the end of input,
//! closing all that is open.

use core::cmp::Reverse;

use super::by_tokens::Reach;
use super::fix::Fix;
use super::trial::{Score, Trial, TrialParser};

pub(super) struct LineRepairer<'a> {
    pub(super) parser: TrialParser<'a>,
    /// The fix of the token repair, and how far it is known to get.
    pub(super) token_fix: Option<&'a Fix>,
    pub(super) token_reach: Option<Reach>,
    /// The trial of the token repair, which is only scored once there is another repair to compare it with.
    pub(super) unscored: Option<Trial>,
    pub(super) best: Option<(Score, Trial)>,
    pub(super) is_baseline_best: bool,
    /// If the error is at the end of input, how many constructs are open there.
    pub(super) open_at_end: Option<usize>,
}

impl LineRepairer<'_> {
    /// Scores a trial, and keeps it if it is the best. `wins_tie` holds against the baseline. Among line
    /// repairs, one that only closes what is open wins a tie.
    pub(super) fn offer(&mut self, trial: Trial, wins_tie: bool) {
        let max_misindented = match self.best {
            Some((Score { reach: Reach::Horizon, misindented, .. }, _))
                if self.unscored.is_none() && self.parser.facts.is_indented =>
            {
                misindented
            }
            _ => usize::MAX,
        };
        let Some(mut score) = self.parser.score(&trial, max_misindented) else { return };
        if let Some(baseline) = self.unscored.take()
            && let Some(score) = self.parser.score(&baseline, usize::MAX)
        {
            self.best = Some((score, baseline));
        }
        // A trial that could not be followed to its end may have been better.
        if *self.parser.steps == 0 {
            return;
        }
        let is_indented = self.parser.facts.is_indented;
        // Of several constructs that the end finds open, each gets an error of its own.
        if let (Some(before), Some(left)) = (self.open_at_end, score.left_open) {
            if left >= before || !is_indented {
                return;
            }
            score.reach = Reach::Horizon;
            score.misindented += 1;
        }
        let rank = |score: Score| {
            (score.reach.offset(), Reverse(if is_indented { score.misindented } else { 0 }))
        };
        let wins = self.best.as_ref().is_none_or(|(best_score, best)| {
            let changes_less = trial.only_closes && !best.only_closes;
            let wins_tie = if self.is_baseline_best { wins_tie } else { changes_less };
            (rank(score), wins_tie) > (rank(*best_score), false)
        });
        if wins {
            self.best = Some((score, trial));
            self.is_baseline_best = false;
        }
    }

    /// Whether the best repair is a line repair, and no other can get further.
    pub(super) fn is_won(&self) -> bool {
        !self.is_baseline_best
            && self.best.as_ref().is_some_and(|(score, _)| score.reach == Reach::Horizon)
    }
}
