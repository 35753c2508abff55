//! Measures how the time and memory that `octavolt render` takes grow with the length of a song.

use crate::project::Project;
use anyhow::{Result, ensure};
use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use octavolt_host::process::resident_bytes;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Returns a one-track song at 120 BPM from (delta in ticks, key, velocity) events. A velocity of 0 is a note-off.
pub fn midi_file(ticks_per_beat: u16, notes: impl IntoIterator<Item = (u32, u8, u8)>) -> Smf<'static> {
    let event = |(ticks, key, velocity): (u32, u8, u8)| {
        let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
        TrackEvent { delta: ticks.into(), kind: TrackEventKind::Midi { channel: 0.into(), message } }
    };
    let header = Header::new(Format::SingleTrack, Timing::Metrical(ticks_per_beat.into()));
    Smf { header, tracks: vec![notes.into_iter().map(event).collect()] }
}

/// Returns a song with one four-note chord per second.
fn song(minutes: u32) -> Smf<'static> {
    let chord = |second: u32, velocity| {
        [0, 4, 7, 11].map(|interval| (u32::from(interval == 0), 48 + (second % 12) as u8 + interval, velocity))
    };
    midi_file(1, (0..60 * minutes).flat_map(|second| [chord(second, 90), chord(second, 0)].concat()))
}

pub fn table(project: &Project) -> Result<String> {
    let mut table = String::from("| Song | Time | Times faster than playing it | Most memory |\n|---|---|---|---|\n");
    let (midi, wav) = (project.target("long.mid"), project.target("long.wav"));
    for minutes in [6, 60] {
        song(minutes).save(&midi)?;
        let (start, mut peak_bytes) = (Instant::now(), 0.0f64);
        let mut render = Command::new(project.binary());
        render.arg("render").arg(&midi).args(["--format", "16", "-o"]).arg(&wav);
        let mut child = render.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        while child.try_wait()?.is_none() {
            peak_bytes = peak_bytes.max(resident_bytes(&child.id().to_string()).unwrap_or(0.0));
            std::thread::sleep(Duration::from_millis(10));
        }
        ensure!(child.wait()?.success(), "the render failed");
        let seconds = start.elapsed().as_secs_f64();
        let speed = 60.0 * f64::from(minutes) / seconds;
        table += &format!("| {minutes} minutes | {seconds:.1} s | {speed:.0} | {:.0} MB |\n", peak_bytes / 1e6);
        std::fs::remove_file(&wav)?;
    }
    Ok(table)
}
