//! Choosing between the repair by tokens and those that lines suggest.

use super::fix::Fix;
use super::repair::{ALL_THE_WAY, Found, Reach};
use super::trial::{Path, Score, Trials};

pub(super) struct Contest<'a> {
    pub(super) trials: Trials<'a>,
    /// The repair by tokens.
    pub(super) plain: Option<&'a Fix>,
    /// How far that gets, and its path, which is only scored once it has a rival.
    pub(super) plain_reach: Reach,
    pub(super) unscored: Option<Path>,
    pub(super) best: Option<(Score, Path)>,
    pub(super) is_plain_best: bool,
    /// If the error is at the end of input, how many constructs are open there.
    pub(super) open_at_end: Option<usize>,
}

impl<'a> Contest<'a> {
    pub(super) fn new(trials: Trials<'a>, found: Option<&'a Found>) -> Self {
        Self {
            trials,
            plain: found.map(|found| &found.fix),
            plain_reach: found.map_or((0, 0), |found| found.reach),
            unscored: None,
            best: None,
            is_plain_best: true,
            open_at_end: None,
        }
    }

    /// Scores a path, and keeps it if it is the best. `wins_tie` is against the repair by tokens. Among
    /// the others, one that only closes what is open wins a tie.
    pub(super) fn offer(&mut self, path: Path, wins_tie: bool) {
        let best = self.best.as_ref().map(|best| best.0).filter(|_| self.unscored.is_none());
        let whole =
            best.filter(|best| self.trials.evidence.is_indented && best.reach == ALL_THE_WAY);
        let Some(mut score) =
            self.trials.score(&path, whole.map_or(usize::MAX, |best| best.strays))
        else {
            return;
        };
        if let Some(plain) = self.unscored.take() {
            let score = self.trials.score(&plain, usize::MAX);
            self.best = score.map(|score| (score, plain)).or(self.best.take());
        }
        // A rival that could not be followed to its end may have been better.
        if *self.trials.steps == 0 {
            return;
        }
        let (best, is_indented) =
            (self.best.as_ref().map(|best| best.0), self.trials.evidence.is_indented);
        // Of several constructs that the end finds open, each gets an error of its own.
        if let (Some(before), Some(left)) = (self.open_at_end, score.left_open) {
            if left >= before || !is_indented {
                return;
            }
            (score.reach, score.strays) = (ALL_THE_WAY, score.strays + 1);
        }
        let rank = |score: Score| (score.reach.0, if is_indented { !score.strays } else { 0 });
        let wins_tie = match &self.best {
            Some((_, best)) if !self.is_plain_best => path.only_closes && !best.only_closes,
            _ => wins_tie,
        };
        if best.is_none_or(|best| (rank(score), wins_tie) > (rank(best), false)) {
            (self.best, self.is_plain_best) = (Some((score, path)), false);
        }
    }

    /// Whether a repair that is not by tokens has been found, and none can do better.
    pub(super) fn is_won(&self) -> bool {
        !self.is_plain_best && self.best.as_ref().is_some_and(|best| best.0.reach == ALL_THE_WAY)
    }
}
