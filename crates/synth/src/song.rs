//! Renders a song from its start to the end of its tail.

use crate::synth::{MAX_BLOCK, Synth};
use anyhow::Result;
use octavolt_engine::{LATENCY, Transport};
use octavolt_files::midi::{Song, SongEvent};
use octavolt_patch::Patch;

/// The time after the song's end at which even the longest tail is cut off.
pub const MAX_TAIL_SECONDS: f64 = 180.0;

/// Renders a song and its tail to `write`, with the engine's latency removed. `patches` has one patch for the whole
/// song, or one for each MIDI channel. Returns false if the tail had to be cut off.
pub fn render_song(
    song: &Song,
    patches: &[Patch],
    rate: f64,
    mut write: impl FnMut(&[f32], &[f32]) -> Result<()>,
) -> Result<bool> {
    let (mut synth, mut now) = (Synth::new(patches, rate), 0);
    let mut render_until = |synth: &mut Synth, end: u64| {
        while now < end {
            let count = (end - now).min(MAX_BLOCK as u64) as usize;
            let [left, right] = synth.render(count);
            let skipped = (LATENCY as u64).saturating_sub(now).min(count as u64) as usize;
            write(&left[skipped..], &right[skipped..])?;
            now += count as u64;
        }
        anyhow::Ok(())
    };
    let sample_of = |seconds: f64| (seconds * rate).round() as u64;
    song.play(|seconds, event| {
        render_until(&mut synth, sample_of(seconds))?;
        match event {
            SongEvent::Play(event) => synth.handle(event),
            SongEvent::Tempo { tempo, beat, bar } => {
                let rounding = sample_of(seconds) as f64 / rate - seconds;
                let position = Some(beat + rounding * tempo / 60.0);
                synth.set_transport(Transport { tempo: Some(tempo), position, bar: Some(bar), ..Transport::default() });
            }
        }
        Ok(())
    })?;
    let end = sample_of(song.seconds) + LATENCY as u64;
    for end in (end..end + sample_of(MAX_TAIL_SECONDS)).step_by(MAX_BLOCK / 4) {
        let was_silent = synth.is_silent();
        render_until(&mut synth, end)?;
        if was_silent {
            return Ok(true);
        }
    }
    Ok(false)
}
