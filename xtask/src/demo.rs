//! Renders the demo song through a CLAP bundle, which shows that the bundle works.

use anyhow::{Context, Result, bail, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};
use midly::{MetaMessage, Smf, Timing, TrackEvent, TrackEventKind, live::LiveEvent};
use octavolt_host::{ClapInstance, DiscoveredPreset, HostEvent, Plugin, Renderer, TimedEvent, Transport, measure};
use std::path::Path;

const RATE: u32 = 48_000;
const TAIL_SECONDS: f64 = 6.0;

fn events_of(track: &[TrackEvent], seconds_per_tick: f64) -> Result<Vec<TimedEvent>> {
    let (mut ticks, mut events) = (0, Vec::new());
    for event in track {
        ticks += event.delta.as_int();
        if let TrackEventKind::Midi { channel, message } = event.kind {
            let mut bytes = [0; 3];
            LiveEvent::Midi { channel, message }.write_std(&mut bytes[..])?;
            events.push((f64::from(ticks) * seconds_per_tick, HostEvent::Midi(bytes)));
        }
    }
    Ok(events)
}

/// Returns the demo's tempo in BPM and each part's events. The first track holds the tempo, which is constant.
fn read_song() -> Result<(f64, Vec<Vec<TimedEvent>>)> {
    let file = Smf::parse(include_bytes!("../../assets/demo.mid"))?;
    let Timing::Metrical(ticks_per_beat) = file.header.timing else { bail!("the demo is not timed in beats") };
    let beat = file.tracks[0].iter().find_map(|event| match event.kind {
        TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => Some(1e-6 * f64::from(microseconds.as_int())),
        _ => None,
    });
    let beat = beat.context("the demo has no tempo")?;
    let parts = file.tracks[1..].iter().map(|track| events_of(track, beat / f64::from(ticks_per_beat.as_int())));
    Ok((60.0 / beat, parts.collect::<Result<_>>()?))
}

/// Renders each part through its own instance, and writes the mix to `wav`.
pub fn play(clap: &Path, wav: &Path) -> Result<()> {
    let (tempo, parts) = read_song()?;
    let seconds = parts.iter().flatten().map(|event| event.0).fold(0.0, f64::max) + TAIL_SECONDS;
    let mut mix = vec![[0.0; 2]; (seconds * f64::from(RATE)) as usize];
    for (name, events) in include_str!("../../assets/demo.txt").lines().zip(parts) {
        let file = std::path::absolute(format!("assets/presets/{}.toml", name.to_lowercase().replace(' ', "-")))?;
        let mut synth = ClapInstance::open(clap, RATE.into())?;
        ensure!(
            synth.load_preset(&DiscoveredPreset { file: Some(file), ..DiscoveredPreset::default() }),
            "{name} does not load"
        );
        synth.transport = Some(Transport::at(tempo, 0.0));
        let audio = synth.render(&events, seconds);
        ensure!((0.01..2.0).contains(&measure::peak(&audio.left)), "{} loads, but it does not play", clap.display());
        let samples = audio.left.iter().zip(&audio.right).skip(synth.latency());
        mix.iter_mut().zip(samples).for_each(|(sum, (left, right))| *sum = [sum[0] + left, sum[1] + right]);
    }

    let spec = WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let temporary = wav.with_extension("part");
    let mut writer = WavWriter::create(&temporary, spec)?;
    mix.into_iter().flatten().try_for_each(|sample| writer.write_sample(sample))?;
    writer.finalize()?;
    Ok(std::fs::rename(temporary, wav)?)
}
