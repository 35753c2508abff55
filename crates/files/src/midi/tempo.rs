//! Converts a MIDI file's ticks to seconds and beats.

use super::smf::{Division, Message};
use octavolt_engine::{Bar, DEFAULT_TEMPO};

/// 4/4, with the denominator as a power of two.
const DEFAULT_SIGNATURE: [u8; 2] = [4, 2];

/// The tempo and the time signature, and the time of the last change to either.
pub struct TempoMap {
    division: Division,
    tick: u64,
    seconds: f64,
    pub beat: f64,
    /// In beats a minute.
    pub tempo: f64,
    pub bar: Bar,
}

fn bar_at(beat: f64, [numerator, power]: [u8; 2]) -> Bar {
    Bar::new(beat, numerator, libm::exp2(power.into()))
}

impl TempoMap {
    pub fn new(division: Division) -> Self {
        Self { division, tick: 0, seconds: 0.0, beat: 0.0, tempo: DEFAULT_TEMPO, bar: bar_at(0.0, DEFAULT_SIGNATURE) }
    }

    /// Returns the time of a tick, which must not be before the last change.
    pub fn seconds_at(&self, tick: u64) -> f64 {
        let ticks = (tick - self.tick) as f64;
        self.seconds
            + match self.division {
                Division::TicksPerBeat(per_beat) => ticks * 60.0 / (per_beat * self.tempo),
                Division::TicksPerSecond(per_second) => ticks / per_second,
            }
    }

    /// Applies a message, and returns whether it has set the tempo or the time signature.
    pub fn update(&mut self, tick: u64, message: Message) -> bool {
        let (tempo, signature) = match message {
            Message::Tempo(microseconds) => (60e6 / f64::from(microseconds), None),
            Message::TimeSignature(signature) => (self.tempo, Some(signature)),
            Message::NewSequence => (DEFAULT_TEMPO, Some(DEFAULT_SIGNATURE)),
            _ => return false,
        };
        let seconds = self.seconds_at(tick);
        let beat = self.beat + (seconds - self.seconds) * self.tempo / 60.0;
        let bar = signature.map_or(self.bar, |signature| bar_at(beat, signature));
        *self = Self { tick, seconds, beat, tempo, bar, ..*self };
        true
    }
}
