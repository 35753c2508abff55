//! One side's way into the reverb.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::fx::effect::bounded;
use crate::fx::line::{Line, Tap};

/// Milliseconds, for the left and the right input.
const DIFFUSER_TIMES: [[f64; 4]; 2] = [[2.31, 3.97, 7.13, 11.77], [2.69, 4.43, 6.47, 12.91]];
const DIFFUSION: Fine = fine(0.62);

pub struct Input {
    predelay: Line,
    pub tap: Tap,
    /// Each all-pass's line and its length.
    diffusers: [(Line, usize); 4],
}

impl Input {
    #[allow(clippy::float_arithmetic)]
    pub fn both(rate: f64, longest_predelay: usize) -> [Self; 2] {
        let diffuser = |milliseconds: f64| {
            let length = (milliseconds * rate / 1000.0) as usize;
            (Line::new(length), length)
        };
        DIFFUSER_TIMES.map(|times| Self {
            predelay: Line::new(longest_predelay),
            tap: Tap::default(),
            diffusers: times.map(diffuser),
        })
    }

    /// Delays at most a block, and smears it into a dense burst.
    #[inline(always)]
    pub fn diffuse(&mut self, signal: &mut [Audio], fade_step: Unit) {
        self.predelay.write_all(signal);
        self.tap.read_all(&self.predelay, fade_step, 1 - signal.len() as isize, signal);
        for (line, length) in &mut self.diffusers {
            for part in signal.chunks_mut((*length).clamp(1, BLOCK)) {
                let mut stored = [ZERO; BLOCK];
                let stored = &mut stored[..part.len()];
                line.read_all(*length, stored);
                for (sample, stored) in part.iter_mut().zip(&mut *stored) {
                    let delayed = *stored;
                    *stored = bounded(*sample + delayed.attenuate(DIFFUSION));
                    *sample = delayed - stored.attenuate(DIFFUSION);
                }
                line.write_all(stored);
            }
        }
    }

    pub fn clear(&mut self) {
        self.predelay.clear();
        self.tap = Tap::default();
        self.diffusers.iter_mut().for_each(|(line, _)| line.clear());
    }
}
