//! [`VoiceSum`] accumulates the voices' output, in a single channel for as long as left and right are equal.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::Wide;

pub type Channel = [Wide; BLOCK];

/// One block of the sum. The default is silence.
#[derive(Default)]
pub struct VoiceSum {
    left: Channel,
    /// `None` while the right channel equals the left.
    right: Option<Channel>,
}

impl VoiceSum {
    #[inline(always)]
    pub fn add_to_both(&mut self, signal: &Channel) {
        add(&mut self.left, signal);
        if let Some(right) = &mut self.right {
            add(right, signal);
        }
    }

    /// Adds a signal to one channel: 0 is left, and 1 is right.
    #[inline(always)]
    pub fn add_to_channel(&mut self, channel: usize, signal: &Channel) {
        let right = self.right.get_or_insert(self.left);
        add(if channel == 0 { &mut self.left } else { right }, signal);
    }

    #[inline(always)]
    pub fn is_mono(&self) -> bool {
        self.right.is_none()
    }

    #[inline(always)]
    pub fn channels(&self) -> [&Channel; 2] {
        [&self.left, self.right.as_ref().unwrap_or(&self.left)]
    }
}

#[inline(always)]
fn add(sums: &mut Channel, signal: &Channel) {
    sums.iter_mut().zip(signal).for_each(|(sum, &sample)| *sum += sample);
}
