//! The clock keeps musical time.
//!
//! It counts samples itself, so it runs while the transport is stopped. It takes the host's position only when the two
//! disagree, so the buffer size cannot change the sound. Between the host's reports it follows the tempo ramp and wraps
//! at the end of the loop.

use crate::bar::{Bar, Meter};
use crate::beats::{BEAT, Beats, from_ticks};

/// The tempo in beats per minute when the host gives none.
pub const DEFAULT_TEMPO: f64 = 120.0;
const TEMPO_RANGE: [f64; 2] = [1.0, 1000.0];
/// A position beyond this is treated as a host error and ignored.
const MAX_POSITION_BEATS: f64 = 1e9;
/// A position error up to this size comes from a tempo change or from rounding, and does not count as a jump.
pub const MAX_DRIFT: Beats = from_ticks(1);
/// The finest resolution, in ticks per beat, to which hosts round. Qtractor uses this or 960, and Ardour 1920.
const MAX_HOST_PPQ: f64 = 15_360.0;
/// The largest error that a host's rounding is assumed to cause: one tick at the coarsest of those resolutions.
const MAX_ROUNDING_BEATS: f64 = 1.0 / 960.0;

/// The host's transport state at the start of a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// The tempo in beats per minute.
    pub tempo: Option<f64>,
    /// The change of the tempo per sample.
    pub tempo_change: f64,
    /// The song position in beats, or `None` while the transport is stopped.
    pub position: Option<f64>,
    /// The start and the exclusive end of the loop, in beats.
    pub loop_range: Option<[f64; 2]>,
    /// The current bar. `None` keeps the previous meter.
    pub bar: Option<Bar>,
}

fn to_beats(beats: f64) -> Option<Beats> {
    (beats.abs() < MAX_POSITION_BEATS).then_some((beats * BEAT as f64) as Beats)
}

/// Returns the largest error, in beats, that a host's rounding may have put in a position. A position between ticks has
/// not been rounded, so its error is zero.
fn rounding_error(position: f64) -> f64 {
    // Qtractor holds the position in an f32, and CLAP in steps of 2⁻³¹ beats.
    let precision = position.abs() * f64::from(f32::EPSILON) + 1e-9;
    let is_on_tick = (position - (position * MAX_HOST_PPQ).round() / MAX_HOST_PPQ).abs() <= precision;
    if is_on_tick { MAX_ROUNDING_BEATS + precision } else { 0.0 }
}

/// Returns the most precise song position, in beats, that the host's values give. `beats` may be rounded. `seconds` is
/// exact, but converts to the right position only if the song has had a single tempo so far.
pub fn song_position(beats: Option<f64>, seconds: Option<f64>, tempo: Option<f64>) -> Option<f64> {
    let from_seconds = seconds.zip(tempo).map(|(seconds, tempo)| seconds / 60.0 * tempo);
    from_seconds.filter(|exact| beats.is_none_or(|beats| (beats - exact).abs() < rounding_error(beats))).or(beats)
}

#[derive(Default)]
pub struct Clock {
    rate: f64,
    /// The tempo that the host last reported, in beats per minute.
    pub tempo: f64,
    pub now: Beats,
    pub per_sample: Beats,
    /// The change of `per_sample` per sample, and the range that `per_sample` stays in.
    ramp: Beats,
    speed_range: [Beats; 2],
    /// The host's loop, as long as the position is before its end.
    loop_range: Option<[Beats; 2]>,
    pub meter: Meter,
    /// Whether `now` follows the host's song position.
    pub is_locked: bool,
    /// Counts the jumps of the song position and the changes of meter.
    pub jump_count: u32,
    /// The total distance of all jumps. It wraps on overflow.
    pub jump_total: Beats,
}

impl Clock {
    pub fn new(rate: f64) -> Self {
        let mut clock = Self { rate, ..Self::default() };
        clock.speed_range = TEMPO_RANGE.map(|tempo| clock.speed(tempo));
        clock.sync_to(Transport::default());
        clock
    }

    fn speed(&self, tempo: f64) -> Beats {
        (tempo / 60.0 / self.rate * BEAT as f64) as Beats
    }

    pub fn restart(&mut self) {
        self.now = 0;
        self.loop_range = None;
        self.meter = Meter::default();
    }

    /// Takes the tempo, position, loop and meter from the host's transport.
    pub fn sync_to(&mut self, transport: Transport) {
        let tempo = transport.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0).unwrap_or(DEFAULT_TEMPO);
        // At a steady tempo the clock's own count is more precise than a rounded position.
        let steady = transport.position.filter(|_| self.is_locked && tempo == self.tempo);
        let rounding = steady.map(rounding_error).and_then(to_beats).unwrap_or(0);
        self.tempo = tempo.clamp(TEMPO_RANGE[0], TEMPO_RANGE[1]);
        self.ramp = if transport.tempo_change.abs() < TEMPO_RANGE[1] { self.speed(transport.tempo_change) } else { 0 };
        self.per_sample = (self.speed(self.tempo) + self.ramp / 2).clamp(self.speed_range[0], self.speed_range[1]);
        self.loop_range = None;
        let position = transport.position.and_then(to_beats);
        self.is_locked = position.is_some();
        let Some(position) = position else { return };

        let loop_range = transport.loop_range.and_then(|[start, end]| Some([to_beats(start)?, to_beats(end)?]));
        let loop_range = loop_range.filter(|[start, end]| end - start > 2 * MAX_DRIFT);
        // A position that was extrapolated from the start of the buffer may have run past the end of the loop.
        let wrapped = loop_range.map(|[start, end]| position + start - end);
        let position = wrapped.filter(|wrapped| (wrapped - self.now).abs() <= MAX_DRIFT).unwrap_or(position);
        self.move_to(position, rounding);
        self.loop_range = loop_range.filter(|&[_, end]| self.now < end);
        self.wrap_loop();

        let meter = transport.bar.and_then(Meter::from_bar).unwrap_or(self.meter);
        if std::mem::replace(&mut self.meter, meter) != meter {
            self.jump_by(0);
        }
    }

    fn move_to(&mut self, position: Beats, rounding: Beats) {
        let error = position - self.now;
        if error.abs() > MAX_DRIFT {
            self.jump_by(error);
        } else if error.abs() > rounding + self.per_sample / 4 {
            self.now = position - rounding * error.signum();
        }
    }

    fn jump_by(&mut self, distance: Beats) {
        self.now += distance;
        self.jump_total = self.jump_total.wrapping_add(distance);
        self.jump_count = self.jump_count.wrapping_add(1);
    }

    /// Returns the time half a sample ahead, so that comparing with it puts an event on its nearest sample.
    pub fn rounded_now(&self) -> Beats {
        self.now + self.per_sample / 2
    }

    fn wrap_loop(&mut self) {
        if let Some([start, end]) = self.loop_range.filter(|&[_, end]| self.rounded_now() >= end) {
            self.jump_by(start - end);
        }
    }

    /// Returns whether this transport starts the song or rewinds it.
    pub fn is_restart(&self, transport: Transport) -> bool {
        let position = transport.position.and_then(to_beats);
        position.is_some_and(|position| !self.is_locked || position < self.now - MAX_DRIFT)
    }

    /// Limits a number of samples to those before the end of the loop.
    pub fn limit_to_loop(&self, samples: usize) -> usize {
        match self.loop_range.map(|[_, end]| end - self.rounded_now()) {
            Some(remaining) if remaining < self.per_sample * samples as Beats => self.samples_until(remaining),
            _ => samples,
        }
    }

    /// Returns the number of samples that `time` takes, rounded up and at least one.
    pub fn samples_until(&self, time: Beats) -> usize {
        ((time + self.per_sample - 1) / self.per_sample).clamp(1, u32::MAX.into()) as usize
    }

    pub fn advance(&mut self, samples: usize) {
        let samples = samples as Beats;
        self.now += self.per_sample * samples;
        if self.ramp != 0 {
            let per_sample = self.per_sample + self.ramp * samples;
            if (self.speed_range[0]..=self.speed_range[1]).contains(&per_sample) {
                self.now += self.ramp * (samples * (samples - 1) / 2);
                self.per_sample = per_sample;
            }
        }
        self.wrap_loop();
    }

    pub fn samples_in(&self, ticks: u32) -> usize {
        ((from_ticks(ticks) + self.per_sample / 2) / self.per_sample) as usize
    }
}
