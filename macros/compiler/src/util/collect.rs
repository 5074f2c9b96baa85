//! `collect` and `extend` for vectors, as plain loops.
//!
//! For each type of iterator, the standard methods make about fifteen functions that only pay in an
//! optimised build. The macro runs unoptimised, and they would be a tenth of the code that each user has
//! to build.

pub(crate) trait IntoVec: Iterator + Sized {
    /// `collect::<Vec<_>>()`.
    #[expect(clippy::while_let_on_iterator, reason = "`for` would be one more function")]
    fn into_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> IntoVec for I {}

pub(crate) trait PushAll<T> {
    /// `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
