//! Chance, for the randomiser and for mutation.

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(octavolt_engine::patch::fnv(seed.to_le_bytes()))
    }

    /// From 0 to under 1.
    pub fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 40) as f64 / f64::from(1 << 24)
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.fraction() * choices.len() as f64) as usize]
    }
}
