//! Musical time. It counts by itself, so it runs with the transport stopped, and it takes the
//! host's position only when the two disagree, so that block sizes cannot change the sound.

use crate::patch::table::TICKS_PER_BEAT;
use octavolt_dsp::fixed::{Cycles, Number, Unit};

/// A time in the song, counted in [`BEAT`]s.
pub type Beats = i128;
/// So fine that the clock drifts by no sample in a year.
const BEAT: Beats = 2i128.pow(64);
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

impl Transport {
    fn beats(self) -> Option<Beats> {
        self.position.filter(|beats| beats.abs() < FARTHEST).map(|beats| (beats * BEAT as f64) as Beats)
    }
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
        self.per_sample = (tempo.clamp(TEMPO_RANGE[0], TEMPO_RANGE[1]) / 60.0 / self.rate * BEAT as f64) as Beats;
        let position = transport.beats();
        self.is_locked = position.is_some();
        if let Some(position) = position {
            let error = (position - self.now).abs();
            if error > self.per_sample / 4 {
                self.now = position;
                // A smaller error comes from a tempo ramp or from rounding in the host.
                self.jumps = self.jumps.wrapping_add(u32::from(error > length(1)));
            }
        }
    }

    /// Whether the host has started its song, or has wound it back.
    pub fn starts_again_at(&self, transport: Transport) -> bool {
        transport.beats().is_some_and(|position| !self.is_locked || position < self.now - length(1))
    }

    pub fn advance(&mut self, samples: usize) {
        self.now += self.per_sample * samples as Beats;
    }

    pub fn samples_in(&self, ticks: u32) -> usize {
        ((length(ticks) + self.per_sample / 2) / self.per_sample) as usize
    }
}

pub const fn length(ticks: u32) -> Beats {
    ticks as Beats * BEAT / TICKS_PER_BEAT as Beats
}

/// How many notes of this length fit in `beats`. It wraps.
pub fn cycles(beats: Beats, ticks: u32) -> Cycles {
    /// The bits that the division keeps beyond those of its result.
    const GUARD_BITS: u32 = 8;
    const SPARE_BITS: u32 = BEAT.ilog2() - Cycles::FRACTION as u32 - GUARD_BITS;
    let count = (beats >> SPARE_BITS) * Beats::from(TICKS_PER_BEAT) / Beats::from(ticks.max(1));
    Cycles::from_bits((count >> GUARD_BITS) as i64)
}

/// A share of a time, rounded down.
pub fn share_of(beats: Beats, share: Unit) -> Beats {
    (beats * Beats::from(share.to_bits())) >> <Unit>::FRACTION
}
