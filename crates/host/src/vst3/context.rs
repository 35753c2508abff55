//! The song as VST3's process context.

use crate::song::Song;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{Chord, FrameRate, ProcessContext};

/// VST3 has no way to foretell a change of tempo.
pub fn describe(song: Song, rate: f64) -> ProcessContext {
    let cycle = song.cycle.filter(|_| song.is_foretold);
    let mut state = kTempoValid | kProjectTimeMusicValid | kBarPositionValid | kTimeSigValid;
    if song.is_playing {
        state |= kPlaying;
    }
    if cycle.is_some() {
        state |= kCycleActive | kCycleValid;
    }
    let [cycle_start, cycle_end] = cycle.unwrap_or_default();
    ProcessContext {
        state: state as u32,
        sampleRate: rate,
        projectTimeSamples: (song.seconds() * rate).round() as i64,
        systemTime: 0,
        continousTimeSamples: 0,
        projectTimeMusic: (song.rounding)(song.beat),
        barPositionMusic: song.bar_start(),
        cycleStartMusic: cycle_start,
        cycleEndMusic: cycle_end,
        tempo: song.tempo,
        timeSigNumerator: song.signature[0].into(),
        timeSigDenominator: song.signature[1].into(),
        chord: Chord { keyNote: 0, rootNote: 0, chordMask: 0 },
        smpteOffsetSubframes: 0,
        frameRate: FrameRate { framesPerSecond: 0, flags: 0 },
        samplesToNextClock: 0,
    }
}
