//! Renders a song from its start to the end of its tail.

use crate::synth::{CHUNK, Synth};
use anyhow::Result;
use octavolt_engine::{LATENCY, Transport};
use octavolt_files::midi::{Song, SongEvent};
use octavolt_patch::Patch;

/// Seconds after the song's end at which even the longest tail is cut off.
pub const MAX_TAIL_SECONDS: f64 = 180.0;

/// Plays the song and its tail, without the latency. Returns whether the tail came to its end.
pub fn render_song(
    song: &Song,
    sounds: &[Patch],
    rate: f64,
    mut write: impl FnMut(&[f32], &[f32]) -> Result<()>,
) -> Result<bool> {
    let (mut synth, mut now) = (Synth::new(sounds, rate), 0);
    let mut play_until = |synth: &mut Synth, end: u64| {
        while now < end {
            let count = (end - now).min(CHUNK as u64) as usize;
            let [left, right] = synth.play(count);
            let early = (LATENCY as u64).saturating_sub(now).min(count as u64) as usize;
            write(&left[early..], &right[early..])?;
            now += count as u64;
        }
        anyhow::Ok(())
    };
    let sample_of = |seconds: f64| (seconds * rate).round() as u64;
    song.play(|seconds, cue| {
        play_until(&mut synth, sample_of(seconds))?;
        match cue {
            SongEvent::Play(event) => synth.handle(event),
            SongEvent::Time { tempo, beat, bar } => {
                let rounding = sample_of(seconds) as f64 / rate - seconds;
                let position = Some(beat + rounding * tempo / 60.0);
                synth.set_transport(Transport { tempo: Some(tempo), position, bar: Some(bar), ..Transport::default() });
            }
        }
        Ok(())
    })?;
    let end = sample_of(song.seconds) + LATENCY as u64;
    for end in (end..end + sample_of(MAX_TAIL_SECONDS)).step_by(CHUNK / 4) {
        let was_silent = synth.is_silent();
        play_until(&mut synth, end)?;
        if was_silent {
            return Ok(true);
        }
    }
    Ok(false)
}
