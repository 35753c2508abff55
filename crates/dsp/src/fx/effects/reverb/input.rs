//! One channel of the reverb's input stage: a predelay, then four all-pass diffusers in series.

use crate::fx::effects::prelude::*;

/// The diffusers' delays in milliseconds, for the left and the right channel.
const DIFFUSER_TIMES: [[f64; 4]; 2] = [[2.31, 3.97, 7.13, 11.77], [2.69, 4.43, 6.47, 12.91]];
const DIFFUSION: Fine = fine(0.62);

pub struct Input {
    predelay: DelayLine,
    pub tap: Tap,
    /// Each all-pass's line and its length.
    diffusers: [(DelayLine, usize); 4],
}

impl Input {
    #[allow(clippy::float_arithmetic)]
    pub fn stereo_pair(rate: f64, max_predelay: usize) -> [Self; 2] {
        let diffuser = |milliseconds: f64| {
            let length = (milliseconds * rate / 1000.0) as usize;
            (DelayLine::new(length), length)
        };
        DIFFUSER_TIMES.map(|times| Self {
            predelay: DelayLine::new(max_predelay),
            tap: Tap::default(),
            diffusers: times.map(diffuser),
        })
    }

    /// Applies the predelay and the diffusers to at most one block, in place.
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
                    *stored = clamp_signal(*sample + delayed.attenuate(DIFFUSION));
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
