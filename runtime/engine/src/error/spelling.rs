//! Telling a misspelt keyword from another word.

/// Whether one typo turns `keyword` into `word`: a letter added, dropped or changed,
/// or two swapped. Case is ignored. A single letter resembles too many words to count.
pub(crate) fn is_typo(keyword: &str, word: &str) -> bool {
    let (mut a, mut b) = (keyword.as_bytes(), word.as_bytes());
    if a.len() < 2 || b.len() < 2 || !a[0].is_ascii_alphabetic() {
        return false;
    }
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b)
        && x.eq_ignore_ascii_case(y)
    {
        (a, b) = (rest_a, rest_b);
    }
    while let ([rest_a @ .., x], [rest_b @ .., y]) = (a, b)
        && x.eq_ignore_ascii_case(y)
    {
        (a, b) = (rest_a, rest_b);
    }
    match (a, b) {
        ([x, y], _) => b.eq_ignore_ascii_case(&[*y, *x]),
        _ => a.len() <= 1 && b.len() <= 1,
    }
}
