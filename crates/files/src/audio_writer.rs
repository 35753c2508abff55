//! Streams stereo audio to a WAV or FLAC file, and measures its peak and its clipping.

use anyhow::Result;
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::{BufWriter, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Wav,
    Flac,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleFormat {
    F32,
    Int24,
    /// Rounded, without dither.
    Int16,
}

impl SampleFormat {
    fn bits(self) -> u16 {
        match self {
            Self::F32 => 32,
            Self::Int24 => 24,
            Self::Int16 => 16,
        }
    }

    /// Returns how many frames fit in a WAV file, whose sizes are 32-bit.
    pub fn max_wav_frames(self) -> u64 {
        (u64::from(u32::MAX) - 1024) / u64::from(self.bits() / 4)
    }
}

type Sink<'a> = BufWriter<&'a mut File>;

enum Encoder<'a, 'b> {
    Wav(hound::WavWriter<&'a mut Sink<'b>>),
    Flac(Box<FlacSampleWriter<&'a mut Sink<'b>>>),
}

pub struct AudioWriter<'a, 'b> {
    encoder: Encoder<'a, 'b>,
    format: SampleFormat,
    stats: AudioStats,
}

#[derive(Clone, Copy, Default)]
pub struct AudioStats {
    pub frames: u64,
    pub peak: f32,
    /// The number of samples that an integer format had to clip.
    pub clipped: u64,
}

/// Calls `fill` to write the audio, and then finalises the file. FLAC needs an integer format.
pub fn write_audio(
    file: &mut File,
    container: Container,
    format: SampleFormat,
    sample_rate: u32,
    fill: impl FnOnce(&mut AudioWriter) -> Result<()>,
) -> Result<AudioStats> {
    let mut sink = BufWriter::with_capacity(1 << 16, file);
    let sample_format = if format == SampleFormat::F32 { hound::SampleFormat::Float } else { hound::SampleFormat::Int };
    let spec = hound::WavSpec { channels: 2, sample_rate, bits_per_sample: format.bits(), sample_format };
    let encoder = match container {
        Container::Wav => Encoder::Wav(hound::WavWriter::new(&mut sink, spec)?),
        Container::Flac => Encoder::Flac(
            FlacSampleWriter::new(&mut sink, Options::default(), sample_rate, format.bits().into(), 2, None)?.into(),
        ),
    };
    let mut writer = AudioWriter { encoder, format, stats: AudioStats::default() };
    fill(&mut writer)?;
    let stats = writer.finish()?;
    sink.flush()?;
    Ok(stats)
}

impl AudioWriter<'_, '_> {
    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let mut samples = left.iter().zip(right).flat_map(|(&left, &right)| [left, right]);
        self.stats.frames += left.len() as u64;
        self.stats.peak = samples.clone().fold(self.stats.peak, |peak, sample| peak.max(sample.abs()));
        if self.format != SampleFormat::F32 {
            self.stats.clipped += samples.clone().filter(|sample| sample.abs() > 1.0).count() as u64;
        }
        let full_scale = (1u32 << (self.format.bits() - 1)) as f32;
        let quantize = |sample: f32| (sample * full_scale).round().clamp(-full_scale, full_scale - 1.0) as i32;
        match &mut self.encoder {
            Encoder::Wav(wav) if self.format == SampleFormat::F32 => {
                samples.try_for_each(|sample| wav.write_sample(sample))?
            }
            Encoder::Wav(wav) => samples.try_for_each(|sample| wav.write_sample(quantize(sample)))?,
            Encoder::Flac(flac) => flac.write(&Vec::from_iter(samples.map(quantize)))?,
        }
        Ok(())
    }

    fn finish(self) -> Result<AudioStats> {
        match self.encoder {
            Encoder::Wav(wav) => wav.finalize()?,
            Encoder::Flac(flac) => flac.finalize()?,
        }
        Ok(self.stats)
    }
}
