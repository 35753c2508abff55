//! Simulates the host's transport: tempo, position, time signature and loop.

use clack_host::events::EventFlags;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::EventHeader;
use clack_host::utils::{BeatTime, SecondsTime};

/// The state of the transport at one sample.
#[derive(Clone, Copy, Debug)]
pub struct Transport {
    /// The tempo in BPM.
    pub tempo: f64,
    /// The tempo ramp, in BPM per sample.
    pub tempo_change: f64,
    /// The position in quarter notes. It advances while the transport plays.
    pub beat: f64,
    /// Whether the transport is playing.
    pub is_playing: bool,
    /// The time signature, such as `[7, 8]`.
    pub signature: [u16; 2],
    /// The position of any one bar line, in quarter notes.
    pub downbeat: f64,
    /// The loop's start and its exclusive end, in quarter notes. The host does not split blocks at the loop point.
    pub loop_range: Option<[f64; 2]>,
    /// Whether the host reports the tempo ramp and the loop. Otherwise the plugin sees only their effects.
    pub reports_ahead: bool,
    /// Rounds the position in quarter notes before the plugin gets it, as hosts that count in ticks do.
    pub rounding: fn(f64) -> f64,
    /// The time in seconds of beat 0, extrapolated at the current tempo. It is zero unless the tempo has changed.
    pub start_seconds: f64,
}

impl Transport {
    /// Returns a transport that is playing in 4/4, at this tempo and position.
    pub const fn at(tempo: f64, beat: f64) -> Self {
        Self {
            tempo,
            tempo_change: 0.0,
            beat,
            is_playing: true,
            signature: [4, 4],
            downbeat: 0.0,
            loop_range: None,
            reports_ahead: true,
            rounding: |beat| beat,
            start_seconds: 0.0,
        }
    }

    /// Returns the transport as it will be `samples` later.
    pub fn after(mut self, samples: usize, rate: f64) -> Self {
        if self.is_playing {
            let gain = self.tempo_change * samples as f64;
            self.beat += samples as f64 / rate * (self.tempo + gain / 2.0) / 60.0;
            self.tempo += gain;
            if let Some([start, end]) = self.loop_range.filter(|cycle| self.beat > cycle[1] - 1e-9) {
                self.beat -= end - start;
            }
        }
        self
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.start_seconds + self.beat * 60.0 / self.tempo
    }

    /// Returns the position at which the current bar started, in quarter notes.
    pub(crate) fn bar_start(&self) -> f64 {
        let length = 4.0 * f64::from(self.signature[0]) / f64::from(self.signature[1]);
        self.downbeat + ((self.beat - self.downbeat) / length).floor() * length
    }

    /// Returns the transport for a `process` call. Its event header is zeroed, as Qtractor's is.
    pub(crate) fn block_event(&self) -> TransportEvent {
        // SAFETY: a header holds only integers, so all zeros are valid.
        TransportEvent { header: unsafe { std::mem::zeroed() }, ..self.event(0) }
    }

    pub(crate) fn event(&self, time: u32) -> TransportEvent {
        let cycle = self.loop_range.filter(|_| self.reports_ahead);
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
            tempo_inc: if self.reports_ahead { self.tempo_change } else { 0.0 },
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
