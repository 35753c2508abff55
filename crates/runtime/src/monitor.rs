//! Passes audio and engine state to the editor's displays. A torn read is possible, and harmless on a display.

use atomic_float::AtomicF32;
use octavolt_engine::DisplayStatus;
use octavolt_patch::table::Source;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::*};

const SNAPSHOT_CELLS: usize = size_of::<DisplayStatus>() / 4;
/// Twice the history, so that the audio thread does not overtake a reader.
const RING_SAMPLES: usize = 2 * Monitor::HISTORY;

/// Whether a report has changed what the editor's displays show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DisplayState {
    Changed,
    Unchanged,
}

pub struct Monitor {
    /// While false, the audio thread reports nothing.
    is_enabled: AtomicBool,
    sample_rate: AtomicF32,
    /// A ring buffer of the mean of the two channels. It is allocated when the editor first opens.
    samples: OnceLock<Box<[AtomicF32]>>,
    written: AtomicUsize,
    /// The number of consecutive silent samples.
    silence: AtomicUsize,
    peaks: [AtomicF32; 2],
    display_status: [AtomicU32; SNAPSHOT_CELLS],
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            is_enabled: AtomicBool::new(false),
            sample_rate: AtomicF32::new(48_000.0),
            samples: OnceLock::new(),
            written: AtomicUsize::new(0),
            silence: AtomicUsize::new(Self::HISTORY),
            peaks: Default::default(),
            display_status: [const { AtomicU32::new(0) }; SNAPSHOT_CELLS],
        }
    }
}

impl Monitor {
    /// The number of samples that can be read back.
    pub const HISTORY: usize = 1 << 15;

    pub fn is_enabled(&self) -> bool {
        self.is_enabled.load(Relaxed)
    }

    /// Starts or stops the monitoring. Starting clears the data, which is stale by then.
    pub fn set_enabled(&self, is_enabled: bool) {
        if is_enabled && !self.is_enabled() {
            let samples = self.samples.get_or_init(|| (0..RING_SAMPLES).map(|_| AtomicF32::new(0.0)).collect());
            samples.iter().chain(&self.peaks).for_each(|sample| sample.store(0.0, Relaxed));
            self.display_status.iter().for_each(|cell| cell.store(0, Relaxed));
        }
        self.is_enabled.store(is_enabled, Relaxed);
    }

    pub fn sample_rate(&self) -> f32 {
        self.sample_rate.load(Relaxed)
    }

    pub fn set_sample_rate(&self, rate: f32) {
        self.sample_rate.store(rate, Relaxed);
    }

    pub fn report(&self, left: &[f32], right: &[f32], snapshot: &DisplayStatus) -> DisplayState {
        let Some(samples) = self.samples.get() else { return DisplayState::Unchanged };
        let start = self.written.load(Relaxed);
        let mut peaks = [0f32; 2];
        for (i, (&left, &right)) in left.iter().zip(right).enumerate() {
            samples[start.wrapping_add(i) % RING_SAMPLES].store(0.5 * (left + right), Relaxed);
            peaks = [peaks[0].max(left.abs()), peaks[1].max(right.abs())];
        }
        self.written.store(start.wrapping_add(left.len()), Release);
        for (held, peak) in self.peaks.iter().zip(peaks) {
            held.fetch_max(peak, Relaxed);
        }
        let previous = self.display_status();
        let wheels = |snapshot: &DisplayStatus| {
            [Source::Wheel, Source::Bend].map(|source| snapshot.global_sources[source as usize])
        };
        for (cell, &value) in self.display_status.iter().zip(bytemuck::cast_ref::<_, [u32; SNAPSHOT_CELLS]>(snapshot)) {
            cell.store(value, Relaxed);
        }
        let silence = if peaks == [0.0; 2] { self.silence.load(Relaxed) } else { 0 };
        self.silence.store(silence.saturating_add(left.len()), Relaxed);
        let is_sounding = silence < Self::HISTORY || snapshot.voices > 0;
        let has_moved = previous.keys != snapshot.keys
            || previous.voices != snapshot.voices
            || wheels(&previous) != wheels(snapshot);
        if is_sounding || has_moved { DisplayState::Changed } else { DisplayState::Unchanged }
    }

    /// Fills `out` with the latest samples, the newest last.
    pub fn read_latest(&self, out: &mut [f32]) {
        let Some(samples) = self.samples.get() else { return out.fill(0.0) };
        let start = self.written.load(Acquire).wrapping_sub(out.len());
        for (i, out) in out.iter_mut().enumerate() {
            *out = samples[start.wrapping_add(i) % RING_SAMPLES].load(Relaxed);
        }
    }

    /// Returns each channel's peak since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    pub fn display_status(&self) -> DisplayStatus {
        bytemuck::cast(self.display_status.each_ref().map(|cell| cell.load(Relaxed)))
    }
}
