//! Renders timed events block by block, through anything that has parameters and produces audio.

use crate::events::{HostEvent, TimedEvent};

/// The largest block that the hosts process, in samples.
pub(crate) const MAX_BLOCK_SIZE: usize = 8192;
/// Output buffers are filled with this value before each block, because a real host's hold stale data, not silence.
pub(crate) const STALE_SAMPLE: f32 = 0.123;

/// A plugin's description of a parameter. Values are step indices if it is stepped, and otherwise normalized.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The id that a host project stores.
    pub id: u32,
    /// The name that a host shows.
    pub name: String,
    /// The group under which a host lists the parameter.
    pub group: String,
    /// The maximum value. The minimum is zero.
    pub max: f64,
    /// The value in a new instance.
    pub default: f64,
    /// Whether a host may automate the parameter.
    pub is_automatable: bool,
    /// Whether the parameter takes only whole numbers.
    pub is_stepped: bool,
    /// Whether the steps are named choices.
    pub is_list: bool,
}

/// Stereo audio, not compensated for the plugin's latency.
#[derive(Clone, Default, PartialEq)]
pub struct Audio {
    /// The left channel.
    pub left: Vec<f32>,
    /// The right channel.
    pub right: Vec<f32>,
}

impl Audio {
    /// Returns this audio with `more` appended.
    pub fn followed_by(mut self, more: Self) -> Self {
        self.left.extend(more.left);
        self.right.extend(more.right);
        self
    }

    /// Returns the FNV-1a hash of the samples' bits, in hexadecimal.
    pub fn hash(&self) -> String {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        let bytes = self.left.iter().chain(&self.right).flat_map(|sample| sample.to_le_bytes());
        format!("{:016x}", bytes.fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
    }
}

/// A synth that tests can play. Its methods panic on an unknown parameter name.
pub trait Renderer: Sized {
    /// Returns the sample rate in Hz.
    fn rate(&self) -> f64;

    /// Returns the parameters in the plugin's order.
    fn parameters(&self) -> &[Parameter];

    /// Returns a parameter's current value.
    fn value(&mut self, name: &str) -> f64;

    /// Resets the plugin, as a host does before a bounce.
    fn reset(&mut self);

    /// Processes one block, with events at their sample offsets, into `audio`. Activates the plugin first if needed.
    fn process_block(&mut self, events: &[(u32, HostEvent)], frames: usize, audio: &mut Audio);

    /// Returns the parameter with this name.
    fn parameter(&self, name: &str) -> &Parameter {
        let parameter = self.parameters().iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("there is no parameter {name:?}"))
    }

    /// Renders in blocks of 256. Times count from this call. Simultaneous events keep their order if the format can.
    fn render(&mut self, events: &[TimedEvent], seconds: f64) -> Audio {
        self.render_in_blocks(events, seconds, || 256)
    }

    /// Renders like [`Self::render`], but calls `length` for the size of each block.
    fn render_in_blocks(&mut self, events: &[TimedEvent], seconds: f64, mut length: impl FnMut() -> usize) -> Audio {
        let rate = self.rate();
        let sample_of = |time: f64| (time * rate).round() as usize;
        let mut queue = Vec::from_iter(events.iter().map(|(time, event)| (sample_of(*time), event)));
        queue.sort_by_key(|event| event.0);
        let (total, mut audio, mut rest) = (sample_of(seconds), Audio::default(), &queue[..]);
        while audio.left.len() < total {
            let (now, frames) = (audio.left.len(), length().clamp(1, MAX_BLOCK_SIZE).min(total - audio.left.len()));
            let due;
            (due, rest) = rest.split_at(rest.partition_point(|event| event.0 < now + frames));
            let block_events = Vec::from_iter(due.iter().map(|&(time, event)| ((time - now) as u32, event.clone())));
            self.process_block(&block_events, frames, &mut audio);
        }
        audio
    }
}

/// Splits a list such as `"Osc 1 Wave=Pulse; Volume=-6"` into parameter names and value texts.
pub fn parse_settings(settings: &str) -> impl Iterator<Item = (&str, &str)> {
    let pairs = settings.split(';').filter(|pair| !pair.trim().is_empty());
    pairs.map(|pair| pair.split_once('=').expect("NAME=VALUE")).map(|(name, text)| (name.trim(), text.trim()))
}
