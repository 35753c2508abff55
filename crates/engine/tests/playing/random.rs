//! These random choices favour boundary values, where bugs are most likely.

pub trait Choices {
    /// Returns a number from zero to `last`. Half of the results are one of the two ends.
    fn up_to(&mut self, last: i32) -> i32;
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T;
}

impl Choices for fastrand::Rng {
    fn up_to(&mut self, last: i32) -> i32 {
        [0, last, self.i32(0..=last)][self.usize(..4).min(2)]
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.choice(choices).unwrap().clone()
    }
}
