//! Writes a stereo WAV file as the audio comes.

use anyhow::Result;
use std::fs::File;
use std::io::BufWriter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// 32-bit float, which keeps everything
    F32,
    /// 24-bit integer
    #[value(name = "24")]
    Int24,
    /// 16-bit integer, rounded, without dither
    #[value(name = "16")]
    Int16,
}

impl Format {
    fn bits(self) -> u16 {
        match self {
            Self::F32 => 32,
            Self::Int24 => 24,
            Self::Int16 => 16,
        }
    }

    /// The frames that fit in a WAV file, whose sizes are 32-bit.
    pub fn most_frames(self) -> u64 {
        (u64::from(u32::MAX) - 1024) / u64::from(self.bits() / 4)
    }
}

pub struct WavWriter<'a> {
    writer: hound::WavWriter<BufWriter<&'a mut File>>,
    format: Format,
    report: Report,
}

#[derive(Clone, Copy, Default)]
pub struct Report {
    pub frames: u64,
    pub peak: f32,
    /// Samples beyond full scale that an integer format had to cut off.
    pub clipped: u64,
}

impl<'a> WavWriter<'a> {
    pub fn new(file: &'a mut File, sample_rate: u32, format: Format) -> Result<Self> {
        let sample_format = if format == Format::F32 { hound::SampleFormat::Float } else { hound::SampleFormat::Int };
        let spec = hound::WavSpec { channels: 2, sample_rate, bits_per_sample: format.bits(), sample_format };
        Ok(Self {
            writer: hound::WavWriter::new(BufWriter::with_capacity(1 << 16, file), spec)?,
            format,
            report: Report::default(),
        })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let full_scale = (1u32 << (self.format.bits() - 1)) as f32;
        for sample in left.iter().zip(right).flat_map(|(&left, &right)| [left, right]) {
            self.report.peak = self.report.peak.max(sample.abs());
            if self.format == Format::F32 {
                self.writer.write_sample(sample)?;
            } else {
                self.report.clipped += u64::from(sample.abs() > 1.0);
                self.writer.write_sample((sample * full_scale).round().clamp(-full_scale, full_scale - 1.0) as i32)?;
            }
        }
        self.report.frames += left.len() as u64;
        Ok(())
    }

    pub fn finish(self) -> Result<Report> {
        self.writer.finalize()?;
        Ok(self.report)
    }
}
