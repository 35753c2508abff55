//! Playing cues block by block, for anything that has parameters and makes audio.

use crate::events::{Action, Cue};

/// The most samples in one block.
pub(crate) const MAX_BLOCK_SIZE: usize = 8192;
/// A host's buffers hold leftovers, not silence.
pub(crate) const STALE_SAMPLE: f32 = 0.123;

/// What a plugin says about a parameter. Its values count steps if it has any, and else run from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The number that a host project stores.
    pub id: u32,
    /// The name that a host shows.
    pub name: String,
    /// The group that a host files it under.
    pub group: String,
    /// The top of its range, which starts at zero.
    pub max: f64,
    /// Its value in a new instance.
    pub default: f64,
    /// Whether a lane can move it.
    pub is_automatable: bool,
    /// Whether it takes whole numbers only.
    pub is_stepped: bool,
    /// Whether its steps are named choices.
    pub is_list: bool,
}

/// Stereo audio, with the plugin's latency still in it.
#[derive(Clone, Default, PartialEq)]
pub struct Audio {
    /// The first channel.
    pub left: Vec<f32>,
    /// The second channel.
    pub right: Vec<f32>,
}

impl Audio {
    /// The two joined.
    pub fn followed_by(mut self, more: Self) -> Self {
        self.left.extend(more.left);
        self.right.extend(more.right);
        self
    }

    /// FNV-1a over the samples' bits, in hexadecimal.
    pub fn hash(&self) -> String {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        let bytes = self.left.iter().chain(&self.right).flat_map(|sample| sample.to_le_bytes());
        format!("{:016x}", bytes.fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
    }
}

/// It is a tool for tests: a name that the plugin does not know is a panic.
pub trait Player: Sized {
    /// The sample rate.
    fn rate(&self) -> f64;

    /// In the plugin's order.
    fn parameters(&self) -> &[Parameter];

    /// A parameter's current number.
    fn value(&mut self, name: &str) -> f64;

    /// Resets the plugin, as a host does before a bounce.
    fn reset(&mut self);

    /// Plays one block, with each action on its sample, and adds it to `audio`. It activates an inactive plugin first.
    fn play_block(&mut self, actions: &[(u32, Action)], frames: usize, audio: &mut Audio);

    /// The parameter with this name.
    fn parameter(&self, name: &str) -> &Parameter {
        let parameter = self.parameters().iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("there is no parameter {name:?}"))
    }

    /// Plays in blocks of 256. Times count from now. Cues on one sample keep their order as far as the format can.
    fn render(&mut self, cues: &[Cue], seconds: f64) -> Audio {
        self.render_in_blocks(cues, seconds, || 256)
    }

    /// Plays in blocks of the lengths that `length` gives.
    fn render_in_blocks(&mut self, cues: &[Cue], seconds: f64, mut length: impl FnMut() -> usize) -> Audio {
        let rate = self.rate();
        let sample_of = |time: f64| (time * rate).round() as usize;
        let mut queue = Vec::from_iter(cues.iter().map(|(time, action)| (sample_of(*time), action)));
        queue.sort_by_key(|cue| cue.0);
        let (total, mut audio, mut rest) = (sample_of(seconds), Audio::default(), &queue[..]);
        while audio.left.len() < total {
            let (now, frames) = (audio.left.len(), length().clamp(1, MAX_BLOCK_SIZE).min(total - audio.left.len()));
            let due;
            (due, rest) = rest.split_at(rest.partition_point(|cue| cue.0 < now + frames));
            let actions = Vec::from_iter(due.iter().map(|&(time, action)| ((time - now) as u32, action.clone())));
            self.play_block(&actions, frames, &mut audio);
        }
        audio
    }
}

/// The names and the texts in a list such as `"Osc 1 Wave=Pulse; Volume=-6"`.
pub fn pairs_of(settings: &str) -> impl Iterator<Item = (&str, &str)> {
    let pairs = settings.split(';').filter(|pair| !pair.trim().is_empty());
    pairs.map(|pair| pair.split_once('=').expect("NAME=VALUE")).map(|(name, text)| (name.trim(), text.trim()))
}
