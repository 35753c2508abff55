//! Musical time. It counts by itself, so it runs with the transport stopped, and it takes the
//! host's position only when the two disagree, so that block sizes cannot change the sound.

use crate::patch::table::TICKS_PER_BEAT;

/// Beats with 64 fraction bits: exact enough to drift by no sample in a year.
pub type Beats = i128;
const BEAT: f64 = (1u128 << 64) as f64;
const DEFAULT_TEMPO: f64 = 120.0;
const TEMPO_RANGE: [f64; 2] = [1.0, 1000.0];
/// A position beyond this many beats is taken for a fault in the host.
const FARTHEST: f64 = 1e9;

/// What the host says about its song.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    /// Beats a minute.
    pub tempo: Option<f64>,
    /// Beats from the start of the song, while it is playing.
    pub position: Option<f64>,
}

pub struct Clock {
    rate: f64,
    pub now: Beats,
    pub per_sample: Beats,
    /// Whether `now` is the host's position.
    pub is_locked: bool,
    /// Counts the jumps in the host's position.
    pub jumps: u32,
}

impl Clock {
    pub fn new(rate: f64) -> Self {
        let mut clock = Self { rate, now: 0, per_sample: 0, is_locked: false, jumps: 0 };
        clock.follow(Transport::default());
        clock
    }

    pub fn follow(&mut self, transport: Transport) {
        let tempo = transport.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0).unwrap_or(DEFAULT_TEMPO);
        self.per_sample = (tempo.clamp(TEMPO_RANGE[0], TEMPO_RANGE[1]) / 60.0 / self.rate * BEAT) as Beats;
        let position = transport.position.filter(|beats| beats.abs() < FARTHEST);
        self.is_locked = position.is_some();
        if let Some(position) = position.map(|beats| (beats * BEAT) as Beats) {
            let error = (position - self.now).abs();
            if error > self.per_sample / 4 {
                self.now = position;
                // A smaller error comes from a tempo ramp or from rounding in the host.
                self.jumps = self.jumps.wrapping_add(u32::from(error > length(1)));
            }
        }
    }

    pub fn advance(&mut self, samples: usize) {
        self.now += self.per_sample * samples as Beats;
    }

    pub fn samples_in(&self, ticks: u32) -> usize {
        ((length(ticks) + self.per_sample / 2) / self.per_sample) as usize
    }
}

pub const fn length(ticks: u32) -> Beats {
    ((ticks as Beats) << 64) / TICKS_PER_BEAT as Beats
}

/// How many notes of this length fit in `beats`, with 32 fraction bits. It wraps.
pub fn cycles(beats: Beats, ticks: u32) -> u64 {
    (((beats >> 24) * Beats::from(TICKS_PER_BEAT) / Beats::from(ticks.max(1))) >> 8) as u64
}
