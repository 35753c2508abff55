//! Decodes an audio file and mixes it down to mono. The file is decoded twice. The first pass only measures it, so that
//! a file that is rejected takes no memory for its samples.

use super::audio::Audio;
use anyhow::{Context, Result, anyhow, bail, ensure};
use octavolt_patch::StoredWave;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

const RATES: std::ops::RangeInclusive<u32> = 1000..=1_536_000;
const MAX_CHANNELS: usize = 256;
/// The channels count as cancelling if their mean has less than this fraction of the power that uncorrelated ones give.
const CANCELLATION_RATIO: f64 = 0.1;
/// The peak must exceed both −60 dBFS and two LSBs of the format. Normalising anything quieter would give loud noise.
const MIN_PEAK: f64 = 1e-3;
const MIN_PEAK_LSBS: f64 = 2.0;
/// A file that is too long is measured up to this multiple of the limit, for the error message.
const MAX_OVERRUN: f64 = 10.0;

#[derive(Clone, Copy, Default)]
struct Stream {
    rate: u32,
    bits: Option<u32>,
    frames: usize,
}

/// Running sums of one channel, or of the channels' mean.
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

    /// Returns the energy without the DC offset.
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

/// Calls `take` with each frame. `interleaved` is the true number of channels in a stream whose header says mono.
fn for_each_frame(file: &[u8], interleaved: Option<usize>, mut take: impl FnMut(&[f64])) -> Result<Stream> {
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
    let (mut packet_samples, mut pending) = (Vec::<f64>::new(), Vec::new());
    while stream.frames as f64 <= MAX_OVERRUN * f64::from(StoredWave::MAX_SECONDS) * f64::from(stream.rate) {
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
        ensure!((1..=MAX_CHANNELS).contains(&channels), "it has {channels} channels; the limit is {MAX_CHANNELS}");
        stream.rate = decoded.spec().rate();
        check_rate(stream.rate)?;
        decoded.copy_to_vec_interleaved(&mut packet_samples);
        pending.extend(&packet_samples);
        pending.chunks_exact(channels).for_each(&mut take);
        stream.frames += pending.len() / channels;
        pending.drain(..pending.len() / channels * channels);
    }
    Ok(stream)
}

fn check_length(Stream { rate, frames, .. }: Stream) -> Result<()> {
    ensure!(frames > 0, "it has no samples");
    let (seconds, limit) = (frames as f64 / f64::from(rate), f64::from(StoredWave::MAX_SECONDS));
    ensure!(seconds <= MAX_OVERRUN * limit, "it lasts over {} s; the limit is {limit} s", MAX_OVERRUN * limit);
    ensure!(seconds <= limit, "it lasts {} s; the limit is {limit} s", (seconds * 1000.0).ceil() / 1000.0);
    Ok(())
}

fn check_level(samples: &[f64], bits: Option<u32>) -> Result<()> {
    let dc = mean(samples);
    let peak = samples.iter().fold(0.0, |peak: f64, sample| peak.max((sample - dc).abs()));
    ensure!(samples.iter().any(|&sample| sample != samples[0]), "it is silent");
    let dither = bits.map_or(0.0, |bits| MIN_PEAK_LSBS * libm::exp2(1.0 - f64::from(bits)));
    ensure!(
        peak > MIN_PEAK.max(dither),
        "it is nearly silent, with a peak of {:.0} dBFS; if that is a sound and not noise, normalise it",
        20.0 * peak.log10()
    );
    Ok(())
}

fn mix_down(file: &[u8], interleaved: Option<usize>) -> Result<Audio> {
    let (mut channels, mut mix) = (Vec::<Sums>::new(), Sums::default());
    let stream = for_each_frame(file, interleaved, |frame| {
        channels.resize(channels.len().max(frame.len()), Sums::default());
        channels.iter_mut().zip(frame).for_each(|(sums, &sample)| sums.add(sample));
        mix.add(mean(frame));
    })?;
    check_length(stream)?;
    ensure!(channels.iter().all(|sums| sums.squares < 1e60), "it has samples that are not finite numbers");

    let energies = Vec::from_iter(channels.iter().map(|sums| sums.energy(stream.frames)));
    let if_uncorrelated = mean(&energies) / energies.len() as f64;
    let loudest = (0..energies.len()).rev().max_by(|&a, &b| energies[a].total_cmp(&energies[b]));
    let only = loudest.filter(|_| mix.energy(stream.frames) < CANCELLATION_RATIO * if_uncorrelated);
    let mut samples = Vec::with_capacity(stream.frames);
    let pick = |frame: &[f64]| only.and_then(|channel| frame.get(channel).copied()).unwrap_or_else(|| mean(frame));
    for_each_frame(file, interleaved, |frame| samples.push(pick(frame)))?;
    check_level(&samples, stream.bits)?;
    let is_mono_16_bit = channels.len() == 1 && stream.bits == Some(16);
    let notice = only.map(|channel| format!("its channels cancel, so only channel {} is used", channel + 1));
    Ok(Audio {
        rate: stream.rate,
        samples,
        is_mono_16_bit,
        markers: Default::default(),
        notices: Vec::from_iter(notice),
    })
}

/// Decodes a file to mono. A panic in the decoder becomes an error, so that a damaged file cannot crash the host.
pub fn decode(file: &[u8], interleaved: Option<usize>) -> Result<Audio> {
    catch_unwind(AssertUnwindSafe(|| mix_down(file, interleaved)))
        .unwrap_or_else(|_| Err(anyhow!("its audio is damaged")))
}
