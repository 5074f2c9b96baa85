//! Seeded random grammars and inputs. The build script uses these too.

pub mod conditions;
pub mod conflicting;
pub mod grammar;
pub mod layout;
pub mod operators;
pub mod overlapping;
mod places;
pub mod tokens;
pub mod typed;
pub mod wild;

/// A xorshift generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Up to `count` of the items, none twice.
    pub fn draw<T>(&mut self, mut items: Vec<T>, count: usize) -> Vec<T> {
        (0..count.min(items.len())).map(|_| items.swap_remove(self.below(items.len()))).collect()
    }

    /// Deletes, inserts or replaces one item.
    pub fn mutate<T: Clone>(&mut self, items: &mut Vec<T>, others: &[T]) {
        let (kind, at) = (self.below(3), self.below(items.len().max(1)));
        if kind != 0 && at < items.len() {
            items.remove(at);
        }
        if kind != 1 {
            items.insert(at, self.pick(others));
        }
    }
}
