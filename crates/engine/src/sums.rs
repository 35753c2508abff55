//! The sum of the voices, which stays in one channel for as long as it can.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::Wide;

pub type Channel = [Wide; BLOCK];

/// One block. It starts as silence.
#[derive(Default)]
pub struct Sums {
    left: Channel,
    /// There is none while it equals the left.
    right: Option<Channel>,
}

impl Sums {
    #[inline(always)]
    pub fn add_to_both(&mut self, signal: &Channel) {
        add(&mut self.left, signal);
        if let Some(right) = &mut self.right {
            add(right, signal);
        }
    }

    /// The left side is 0.
    #[inline(always)]
    pub fn add_to_side(&mut self, side: usize, signal: &Channel) {
        let right = self.right.get_or_insert(self.left);
        add(if side == 0 { &mut self.left } else { right }, signal);
    }

    #[inline(always)]
    pub fn is_mono(&self) -> bool {
        self.right.is_none()
    }

    #[inline(always)]
    pub fn sides(&self) -> [&Channel; 2] {
        [&self.left, self.right.as_ref().unwrap_or(&self.left)]
    }
}

#[inline(always)]
fn add(sums: &mut Channel, signal: &Channel) {
    sums.iter_mut().zip(signal).for_each(|(sum, &sample)| *sum += sample);
}
