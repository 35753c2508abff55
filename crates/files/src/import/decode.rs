//! From a file's bytes to one channel of samples. The file is decoded twice: first to measure it,
//! so that nothing is stored of one that is refused.

use super::Audio;
use anyhow::{Context, Result, anyhow, bail, ensure};
use octavolt_patch::StoredWave;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

const RATES: std::ops::RangeInclusive<u32> = 1000..=1_536_000;
const MOST_CHANNELS: usize = 256;
/// A sum this much weaker in power than that of unrelated channels has mostly cancelled.
const CANCELLED: f64 = 0.1;
/// A peak of −60 dBFS, and two steps of the format. Normalising would make loud noise of less.
const QUIETEST_PEAK: f64 = 1e-3;
const FEWEST_STEPS: f64 = 2.0;
/// The length of a file that is too long is measured up to this many times the limit.
const PATIENCE: f64 = 10.0;

#[derive(Clone, Copy, Default)]
struct Stream {
    rate: u32,
    bits: Option<u32>,
    frames: usize,
}

/// Of one channel, or of their mean.
#[derive(Clone, Copy, Default)]
struct Sums {
    samples: f64,
    squares: f64,
}

impl Sums {
    fn add(&mut self, sample: f64) {
        self.samples += sample;
        self.squares += sample * sample;
    }

    /// Without the bias.
    fn energy(&self, frames: usize) -> f64 {
        self.squares - self.samples * self.samples / frames as f64
    }
}

pub fn check_rate(rate: u32) -> Result<()> {
    ensure!(RATES.contains(&rate), "its sample rate of {rate} Hz is outside {} to {}", RATES.start(), RATES.end());
    Ok(())
}

fn mean(frame: &[f64]) -> f64 {
    frame.iter().sum::<f64>() / frame.len() as f64
}

/// Passes on each frame. `interleaved` is the number of channels in a stream that claims to have one.
fn each_frame(file: &[u8], interleaved: Option<usize>, mut take: impl FnMut(&[f64])) -> Result<Stream> {
    let source = MediaSourceStream::new(Box::new(Cursor::new(file)), Default::default());
    let probed =
        symphonia::default::get_probe().probe(&Default::default(), source, Default::default(), Default::default());
    let is_known = [b"RIFF", b"FORM", b"fLaC", b"OggS"].iter().any(|start| file.starts_with(*start));
    let mut reader = probed.map_err(|error| match is_known {
        true => anyhow!("it cannot be read: {error}"),
        false => anyhow!("it is not a WAV, AIFF, FLAC, Ogg, MP3 or Surge wavetable file"),
    })?;
    let track = reader.default_track(TrackType::Audio).context("it has no audio")?;
    let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio()).context("it has no audio")?;
    let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
    let mut decoder =
        decoder.map_err(|error| anyhow!("its audio is in a form that cannot be read, such as Opus: {error}"))?;
    let (id, mut stream) = (track.id, Stream { bits: parameters.bits_per_sample, ..Stream::default() });
    let (mut packet_samples, mut waiting) = (Vec::<f64>::new(), Vec::new());
    while stream.frames as f64 <= PATIENCE * f64::from(StoredWave::MAX_SECONDS) * f64::from(stream.rate) {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id != id => continue,
            Ok(Some(packet)) => packet,
            Ok(None) | Err(Error::IoError(_) | Error::ResetRequired) => break,
            Err(error) => bail!("its audio is damaged after {} samples: {error}", stream.frames),
        };
        let decoded = decoder.decode(&packet);
        let decoded =
            decoded.map_err(|error| anyhow!("its audio is damaged after {} samples: {error}", stream.frames))?;
        let channels = interleaved.unwrap_or(decoded.num_planes());
        ensure!((1..=MOST_CHANNELS).contains(&channels), "it has {channels} channels; the limit is {MOST_CHANNELS}");
        stream.rate = decoded.spec().rate();
        check_rate(stream.rate)?;
        decoded.copy_to_vec_interleaved(&mut packet_samples);
        waiting.extend(&packet_samples);
        waiting.chunks_exact(channels).for_each(&mut take);
        stream.frames += waiting.len() / channels;
        waiting.drain(..waiting.len() / channels * channels);
    }
    Ok(stream)
}

fn check_length(Stream { rate, frames, .. }: Stream) -> Result<()> {
    ensure!(frames > 0, "it has no samples");
    let (seconds, limit) = (frames as f64 / f64::from(rate), f64::from(StoredWave::MAX_SECONDS));
    ensure!(seconds <= PATIENCE * limit, "it lasts over {} s; the limit is {limit} s", PATIENCE * limit);
    ensure!(seconds <= limit, "it lasts {} s; the limit is {limit} s", (seconds * 1000.0).ceil() / 1000.0);
    Ok(())
}

fn check_level(samples: &[f64], bits: Option<u32>) -> Result<()> {
    let bias = mean(samples);
    let peak = samples.iter().fold(0.0, |peak: f64, sample| peak.max((sample - bias).abs()));
    ensure!(samples.iter().any(|&sample| sample != samples[0]), "it is silent");
    let dither = bits.map_or(0.0, |bits| FEWEST_STEPS * libm::exp2(1.0 - f64::from(bits)));
    ensure!(
        peak > QUIETEST_PEAK.max(dither),
        "it is nearly silent, with a peak of {:.0} dBFS; if that is a sound and not noise, normalise it",
        20.0 * peak.log10()
    );
    Ok(())
}

fn mix_down(file: &[u8], interleaved: Option<usize>) -> Result<Audio> {
    let (mut each, mut together) = (Vec::<Sums>::new(), Sums::default());
    let stream = each_frame(file, interleaved, |frame| {
        each.resize(each.len().max(frame.len()), Sums::default());
        each.iter_mut().zip(frame).for_each(|(sums, &sample)| sums.add(sample));
        together.add(mean(frame));
    })?;
    check_length(stream)?;
    ensure!(each.iter().all(|sums| sums.squares < 1e60), "it has samples that are not finite numbers");

    let energies = Vec::from_iter(each.iter().map(|sums| sums.energy(stream.frames)));
    let if_unrelated = mean(&energies) / energies.len() as f64;
    let loudest = (0..energies.len()).rev().max_by(|&a, &b| energies[a].total_cmp(&energies[b]));
    let only = loudest.filter(|_| together.energy(stream.frames) < CANCELLED * if_unrelated);
    let mut samples = Vec::with_capacity(stream.frames);
    let pick = |frame: &[f64]| only.and_then(|channel| frame.get(channel).copied()).unwrap_or_else(|| mean(frame));
    each_frame(file, interleaved, |frame| samples.push(pick(frame)))?;
    check_level(&samples, stream.bits)?;
    Ok(Audio {
        rate: stream.rate,
        samples,
        is_plain: each.len() == 1 && stream.bits == Some(16),
        markers: Default::default(),
        notices: Vec::from_iter(
            only.map(|channel| format!("its channels cancel, so only channel {} is used", channel + 1)),
        ),
    })
}

/// A damaged file that the decoder panics on must not take the host down.
pub fn decode(file: &[u8], interleaved: Option<usize>) -> Result<Audio> {
    catch_unwind(AssertUnwindSafe(|| mix_down(file, interleaved)))
        .unwrap_or_else(|_| Err(anyhow!("its audio is damaged")))
}
