//! Seeded choices.

use octavolt_engine::patch::fnv;

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed << 32)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(1);
        (fnv(fnv(self.0.to_le_bytes()).to_be_bytes()) >> 16) as usize % limit
    }

    /// The ends of a range come up far more often than they would by chance.
    pub fn up_to(&mut self, last: i32) -> i32 {
        [0, last, self.below(last as usize + 1) as i32][self.below(4).min(2)]
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}
