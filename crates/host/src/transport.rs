//! The host's transport.

use clack_host::events::EventFlags;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::EventHeader;
use clack_host::utils::{BeatTime, SecondsTime};

/// Where the song is, and how it moves on.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    /// Beats a minute.
    pub tempo: f64,
    /// What the tempo gains with each sample.
    pub tempo_change: f64,
    /// The position, which moves on while playing.
    pub beat: f64,
    /// Whether it is playing.
    pub is_playing: bool,
    /// The time signature, such as `[7, 8]`.
    pub signature: [u16; 2],
    /// The beat on which some bar starts.
    pub downbeat: f64,
    /// The first beat of a loop and the one after it. The host splits no block there.
    pub cycle: Option<[f64; 2]>,
    /// Whether the plugin is told of the tempo's change and of the loop, or only of the position.
    pub is_foretold: bool,
    /// What the host makes of the position in beats before it tells the plugin.
    pub rounding: fn(f64) -> f64,
    /// The time at the song's beat 0, at the present tempo. It is zero unless the tempo has changed.
    pub start_seconds: f64,
}

impl Song {
    /// A song in four-four that is playing.
    pub const fn at(tempo: f64, beat: f64) -> Self {
        Self {
            tempo,
            tempo_change: 0.0,
            beat,
            is_playing: true,
            signature: [4, 4],
            downbeat: 0.0,
            cycle: None,
            is_foretold: true,
            rounding: |beat| beat,
            start_seconds: 0.0,
        }
    }

    /// The song this many samples later.
    pub fn after(mut self, samples: usize, rate: f64) -> Self {
        if self.is_playing {
            let gain = self.tempo_change * samples as f64;
            self.beat += samples as f64 / rate * (self.tempo + gain / 2.0) / 60.0;
            self.tempo += gain;
            if let Some([start, end]) = self.cycle.filter(|cycle| self.beat > cycle[1] - 1e-9) {
                self.beat -= end - start;
            }
        }
        self
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.start_seconds + self.beat * 60.0 / self.tempo
    }

    /// The beat on which the present bar has started.
    pub(crate) fn bar_start(&self) -> f64 {
        let length = 4.0 * f64::from(self.signature[0]) / f64::from(self.signature[1]);
        self.downbeat + ((self.beat - self.downbeat) / length).floor() * length
    }

    /// With an empty header, as Qtractor has it.
    pub(crate) fn block_event(&self) -> TransportEvent {
        // SAFETY: a header is plain numbers.
        TransportEvent { header: unsafe { std::mem::zeroed() }, ..self.event(0) }
    }

    pub(crate) fn event(&self, time: u32) -> TransportEvent {
        let cycle = self.cycle.filter(|_| self.is_foretold);
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, cycle.is_some());
        let [loop_start_beats, loop_end_beats] = cycle.unwrap_or_default().map(BeatTime::from_float);
        TransportEvent {
            header: EventHeader::new_core(time, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float((self.rounding)(self.beat)),
            song_pos_seconds: SecondsTime::from_float(self.seconds()),
            tempo: self.tempo,
            tempo_inc: if self.is_foretold { self.tempo_change } else { 0.0 },
            loop_start_beats,
            loop_end_beats,
            loop_start_seconds: Default::default(),
            loop_end_seconds: Default::default(),
            bar_start: BeatTime::from_float(self.bar_start()),
            bar_number: 0,
            time_signature_numerator: self.signature[0],
            time_signature_denominator: self.signature[1],
        }
    }
}
