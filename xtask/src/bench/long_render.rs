//! How `octavolt render` grows with the length of a song.

use crate::project::Project;
use anyhow::{Result, ensure};
use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use octavolt_host::process::resident_bytes;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// A four-note chord each second.
fn song(minutes: u32) -> Smf<'static> {
    let event = |beats: u32, key: u32, velocity: u8| {
        let message = MidiMessage::NoteOn { key: (key as u8).into(), vel: velocity.into() };
        TrackEvent { delta: beats.into(), kind: TrackEventKind::Midi { channel: 0.into(), message } }
    };
    let chord = |second: u32, velocity| {
        [0, 4, 7, 11].map(|interval| event(u32::from(interval == 0), 48 + second % 12 + interval, velocity))
    };
    let track = (0..60 * minutes).flat_map(|second| [chord(second, 90), chord(second, 0)].concat()).collect();
    Smf { header: Header::new(Format::SingleTrack, Timing::Metrical(1.into())), tracks: vec![track] }
}

pub fn table(project: &Project) -> Result<String> {
    let mut table = String::from("| Song | Time | Times faster than playing it | Most memory |\n|---|---|---|---|\n");
    let (midi, wav) = (project.target("long.mid"), project.target("long.wav"));
    for minutes in [6, 60] {
        song(minutes).save(&midi)?;
        let (start, mut most) = (Instant::now(), 0.0f64);
        let mut render = Command::new(project.binary());
        let mut child = render
            .arg("render")
            .arg(&midi)
            .args(["--format", "16", "-o"])
            .arg(&wav)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        while child.try_wait()?.is_none() {
            most = most.max(resident_bytes(&child.id().to_string()).unwrap_or(0.0));
            std::thread::sleep(Duration::from_millis(10));
        }
        ensure!(child.wait()?.success(), "the render failed");
        let seconds = start.elapsed().as_secs_f64();
        table += &format!(
            "| {minutes} minutes | {seconds:.1} s | {:.0} | {:.0} MB |\n",
            60.0 * f64::from(minutes) / seconds,
            most / 1e6
        );
        std::fs::remove_file(&wav)?;
    }
    Ok(table)
}
