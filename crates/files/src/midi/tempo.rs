//! A MIDI file's ticks as seconds and beats.

use super::smf::{Division, Message};
use octavolt_engine::{Bar, DEFAULT_TEMPO};

/// A file without a time signature is in four-four.
const DEFAULT_SIGNATURE: [u8; 2] = [4, 2];

/// The last change of the tempo or the meter.
pub struct TempoMap {
    division: Division,
    tick: u64,
    seconds: f64,
    pub beat: f64,
    /// Beats a minute.
    pub tempo: f64,
    pub bar: Bar,
}

fn bar_at(beat: f64, [notes, power]: [u8; 2]) -> Bar {
    Bar::new(beat, notes, libm::exp2(power.into()))
}

impl TempoMap {
    pub fn new(division: Division) -> Self {
        Self { division, tick: 0, seconds: 0.0, beat: 0.0, tempo: DEFAULT_TEMPO, bar: bar_at(0.0, DEFAULT_SIGNATURE) }
    }

    /// For a tick that is not before the last change.
    pub fn seconds_at(&self, tick: u64) -> f64 {
        let ticks = (tick - self.tick) as f64;
        self.seconds
            + match self.division {
                Division::TicksPerBeat(per_beat) => ticks * 60.0 / (per_beat * self.tempo),
                Division::TicksPerSecond(per_second) => ticks / per_second,
            }
    }

    /// Returns whether the message is one about time.
    pub fn follow(&mut self, tick: u64, message: Message) -> bool {
        let (tempo, signature) = match message {
            Message::Tempo(microseconds) => (60e6 / f64::from(microseconds), None),
            Message::Signature(signature) => (self.tempo, Some(signature)),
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
