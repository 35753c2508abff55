//! Converts decoded audio to a stored wavetable, using the frame size that is chosen, stated or detected.

use super::audio::Audio;
use super::frames;
use super::markers::Markers;
use anyhow::{Context, Result, ensure};
use octavolt_dsp::osc::{WaveSource, Wavetable};
use octavolt_patch::{StoredWave, UserWave};
use std::sync::Arc;

/// Returns the frame size that the file states. A loop or cue points count only if they divide the audio, as they may
/// be there for another reason.
fn stated_size(markers: &Markers, length: usize) -> Option<usize> {
    let fits = |size: &usize| StoredWave::FRAME_SIZES.contains(size) && *size <= length;
    let divides = |size: &usize| fits(size) && length % size <= frames::MAX_SPARE_SAMPLES && length / size > 1;
    // Some programs give a loop's last sample, and some the one after it.
    let of_loop =
        markers.looped.iter().filter(|(range, _)| range.start == 0).flat_map(|(range, _)| [range.end, range.end - 1]);
    markers.frame_size.filter(fits).or(markers.cue_spacing.into_iter().chain(of_loop).find(divides))
}

fn check_size(size: usize, length: usize) -> Result<()> {
    let (min, max) = StoredWave::FRAME_SIZES.into_inner();
    ensure!((min..=max).contains(&size), "a frame has {min} to {max} samples, and not {size}");
    ensure!(size <= length, "it has {length} samples, which is less than one frame of {size}");
    Ok(())
}

/// Completes a last frame that lacks only a few samples, with a straight line back to the frame's start.
fn complete_last_frame(samples: &mut Vec<f64>, size: usize) {
    let missing = size - samples.len() % size;
    if missing <= frames::MAX_SPARE_SAMPLES.min(size / 64) {
        let (first, last) = (samples[samples.len() + missing - size], samples[samples.len() - 1]);
        samples.extend((1..=missing).map(|step| last + (first - last) * step as f64 / (missing + 1) as f64));
    }
}

pub fn store(name: &str, audio: &mut Audio, chosen: Option<usize>) -> Result<StoredWave> {
    let length = audio.samples.len();
    let stated = chosen.or(stated_size(&audio.markers, length));
    let max = StoredWave::FRAME_SIZES.end();
    let size = stated.or_else(|| frames::find_size(audio)).with_context(|| {
        format!(
            "it has {length} samples, too many for one cycle of up to {max}, and shows no frames; give --frame-size"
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
    if spare > frames::MAX_SPARE_SAMPLES {
        audio.notices.push(format!("{spare} samples are left over after {frames} of {size}"));
    }
    let max_frames = (StoredWave::MAX_TABLE_LENGTH / size).min(Wavetable::MAX_FRAMES);
    if count > max_frames {
        audio.notices.push(format!("{max_frames} of its {frames} are played, evenly spaced"));
    }
    if length > StoredWave::MAX_TABLE_LENGTH {
        let kept = StoredWave::kept_frames(count, max_frames).flat_map(|frame| &audio.samples[frame * size..][..size]);
        audio.samples = kept.copied().collect();
    }
    Ok(StoredWave::new(name.into(), audio.rate, [0, size], &audio.samples, &[]))
}

/// Returns a wavetable with the same audio, cut into frames of another size.
pub fn with_frame_size(wave: &UserWave, size: usize) -> Result<Arc<UserWave>> {
    check_size(size, wave.stored.length())?;
    StoredWave { span: [0, size], ..wave.stored.clone() }.prepare(WaveSource::Wavetable)
}
