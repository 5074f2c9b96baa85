//! Names and lists in messages.

use crate::util::collect::IntoVec;
use crate::util::map::Map;

/// A longer list ends in "or N more".
const MAX_LISTED: usize = 6;

/// "a, b or c", with `last` between the last two.
pub(crate) fn list(items: &[String], last: &str) -> String {
    if items.len() <= MAX_LISTED {
        return full_list(items, last);
    }
    let shown = MAX_LISTED - 1;
    format!("{} {last} {} more", items[..shown].join(", "), items.len() - shown)
}

/// Like [`list`], but never shortened.
pub(crate) fn full_list(items: &[String], last: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., final_item] => format!("{} {last} {final_item}", most.join(", ")),
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let lower = |text: &str| text.to_lowercase().chars().collect::<Vec<char>>();
    let wanted = lower(name);
    let limit = wanted.len() / 3;
    let close = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * limit);
    let scored = close.map(|candidate| (distance(&wanted, &lower(candidate)), candidate));
    scored
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, _)| distance)
        .map(|best| best.1)
}

/// The edit distance, in which swapping two neighbours counts as one edit (optimal string alignment).
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).into_vec()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut cost =
                (rows[i][j] + usize::from(a[i] != b[j])).min(rows[i][j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                cost = cost.min(rows[i - 1][j - 1] + 1);
            }
            row.push(cost);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// Hands out distinct names, by appending a number to a name that is taken.
pub(crate) struct FreshNames {
    /// Each name that is taken, with the last number that was put after it.
    taken: Map<String, usize>,
}

impl FreshNames {
    pub(crate) fn new(taken: impl IntoIterator<Item = String>) -> Self {
        Self { taken: taken.into_iter().map(|name| (name, 1)).collect() }
    }

    pub(crate) fn take(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        let mut number = self.taken.get(wanted).copied().unwrap_or(1);
        while self.taken.contains_key(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(wanted.to_string(), number);
        name
    }
}
