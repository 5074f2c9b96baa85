//! Seeded random numbers (SplitMix64), so that generated inputs are the same everywhere.

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) % limit as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Strings pieces together until there are at least `size` bytes.
    pub fn fill(&mut self, size: usize, mut piece: impl FnMut(&mut Self) -> String) -> String {
        let mut text = String::new();
        while text.len() < size {
            text += &piece(self);
        }
        text
    }

    pub fn join(
        &mut self,
        count: usize,
        separator: &str,
        mut piece: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..count).map(|_| piece(self)).collect::<Vec<_>>().join(separator)
    }
}
