//! Plays the demo tune through a CLAP bundle, which shows that the bundle works.

use anyhow::{Context, Result, bail, ensure};
use midly::{Smf, Timing, TrackEventKind, live::LiveEvent};
use octavolt_host::{Action, Cue, Instance, measure};
use std::path::Path;

const RATE: u32 = 48_000;
/// The tune has one track, at MIDI's default tempo.
const SECONDS_PER_BEAT: f64 = 0.5;
const TAIL_SECONDS: f64 = 4.0;

fn tune() -> Result<Vec<Cue>> {
    let file = Smf::parse(include_bytes!("../../assets/demo.mid"))?;
    let Timing::Metrical(ticks_per_beat) = file.header.timing else { bail!("the demo is not timed in beats") };
    let (mut ticks, mut cues) = (0, Vec::new());
    for event in file.tracks.concat() {
        ticks += event.delta.as_int();
        if let TrackEventKind::Midi { channel, message } = event.kind {
            let mut bytes = [0; 3];
            LiveEvent::Midi { channel, message }.write_std(&mut bytes[..])?;
            cues.push((f64::from(ticks) * SECONDS_PER_BEAT / f64::from(ticks_per_beat.as_int()), Action::Midi(bytes)));
        }
    }
    Ok(cues)
}

pub fn play(clap: &Path, wav: &Path) -> Result<()> {
    let (mut synth, cues) = (Instance::open(clap, RATE.into())?, tune()?);
    synth.set_preset(include_str!("../../assets/demo.toml"))?;
    let audio = synth.render(&cues, cues.last().context("the demo is empty")?.0 + TAIL_SECONDS);
    ensure!((0.01..2.0).contains(&measure::peak(&audio.left)), "{} loads, but it does not play", clap.display());

    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let unfinished = wav.with_extension("part");
    let mut writer = hound::WavWriter::create(&unfinished, spec)?;
    for (&left, &right) in audio.left.iter().zip(&audio.right).skip(synth.latency()) {
        writer.write_sample(left)?;
        writer.write_sample(right)?;
    }
    writer.finalize()?;
    Ok(std::fs::rename(unfinished, wav)?)
}
