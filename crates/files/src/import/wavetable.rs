//! Audio as a wavetable.

use super::markers::Markers;
use super::{Audio, frames};
use anyhow::{Context, Result, ensure};
use octavolt_dsp::osc::{Material, Wavetable};
use octavolt_patch::{StoredWave, UserWave};
use std::sync::Arc;

/// A loop or cue points may be there for another reason, and so count only if they divide the audio.
fn stated_size(markers: &Markers, length: usize) -> Option<usize> {
    let fits = |size: &usize| StoredWave::FRAME_SIZES.contains(size) && *size <= length;
    let divides = |size: &usize| fits(size) && length % size <= frames::MOST_SPARE && length / size > 1;
    // Some programs give a loop's last sample, and some the one after it.
    let of_loop =
        markers.looped.iter().filter(|(range, _)| range.start == 0).flat_map(|(range, _)| [range.end, range.end - 1]);
    markers.frame_size.filter(fits).or(markers.cue_spacing.into_iter().chain(of_loop).find(divides))
}

fn check_size(size: usize, length: usize) -> Result<()> {
    let (shortest, longest) = StoredWave::FRAME_SIZES.into_inner();
    ensure!((shortest..=longest).contains(&size), "a frame has {shortest} to {longest} samples, and not {size}");
    ensure!(size <= length, "it has {length} samples, which is less than one frame of {size}");
    Ok(())
}

/// A last frame that lacks only a few samples gets a straight line back to its start.
fn complete_last_frame(samples: &mut Vec<f64>, size: usize) {
    let missing = size - samples.len() % size;
    if missing <= frames::MOST_SPARE.min(size / 64) {
        let (first, last) = (samples[samples.len() + missing - size], samples[samples.len() - 1]);
        samples.extend((1..=missing).map(|step| last + (first - last) * step as f64 / (missing + 1) as f64));
    }
}

pub fn store(name: &str, audio: &mut Audio, chosen: Option<usize>) -> Result<StoredWave> {
    let length = audio.samples.len();
    let stated = chosen.or(stated_size(&audio.markers, length));
    let longest = StoredWave::FRAME_SIZES.end();
    let size = stated.or_else(|| frames::find_size(audio)).with_context(|| {
        format!(
            "it has {length} samples, too many for one cycle of up to {longest}, and shows no frames; give --frame-size"
        )
    })?;
    check_size(size, length)?;
    complete_last_frame(&mut audio.samples, size);
    let length = audio.samples.len();
    let (count, spare) = (length / size, length % size);
    let frames = if count == 1 { "one cycle".into() } else { format!("{count} frames") };
    if stated.is_none() {
        audio.notices.push(format!("it names no frame size, so it is taken as {frames} of {size} samples"));
    }
    if spare > frames::MOST_SPARE {
        audio.notices.push(format!("{spare} samples are left over after {frames} of {size}"));
    }
    let room = (StoredWave::MAX_TABLE_LENGTH / size).min(Wavetable::MOST_FRAMES);
    if count > room {
        audio.notices.push(format!("{room} of its {frames} are played, evenly spaced"));
    }
    if length > StoredWave::MAX_TABLE_LENGTH {
        let kept = StoredWave::kept_frames(count, room).flat_map(|frame| &audio.samples[frame * size..][..size]);
        audio.samples = kept.copied().collect();
    }
    Ok(StoredWave::new(name.into(), audio.rate, [0, size], &audio.samples, &[]))
}

/// The same audio, cut into frames of another size.
pub fn with_frame_size(wave: &UserWave, size: usize) -> Result<Arc<UserWave>> {
    check_size(size, wave.stored.length())?;
    StoredWave { span: [0, size], ..wave.stored.clone() }.prepare(Material::Wavetable)
}
