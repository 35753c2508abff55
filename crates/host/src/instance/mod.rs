//! One instance of a CLAP plugin. It is a tool for tests: a plugin that breaks the protocol, or
//! a name that the plugin does not know, is a panic.

mod answers;
mod calls;
mod deck;
mod editor;
mod parameters;
mod playing;
mod presets;

pub use calls::Call;
pub use deck::{Deck, Edit};
pub use presets::{Found, discover_presets};

use crate::action::{Action, Cue, Note};
use crate::song::Song;
use anyhow::{Context, Result};
use calls::{Host, IS_PROCESSING, text_of};
use clack_extensions::gui::HostGui;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::Ordering;

const LARGEST_BLOCK: usize = 8192;

/// What a plugin says about a parameter.
#[derive(Clone, Debug)]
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
        const START: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        let bytes = self.left.iter().chain(&self.right).flat_map(|sample| sample.to_le_bytes());
        format!("{:016x}", bytes.fold(START, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
    }
}

/// The events of one block.
pub struct Events(EventBuffer);

/// A plugin instance, which is activated when it first has to play.
pub struct Instance {
    instance: PluginInstance<Host>,
    host: Host,
    /// There is one while the plugin is active.
    deck: Option<Deck>,
    rate: f64,
    /// In the plugin's order.
    pub parameters: Vec<Parameter>,
    /// `None` is a host without a transport.
    pub song: Option<Song>,
    /// The notes whose end the plugin has reported.
    pub ended: Vec<Note>,
    /// The values that the plugin has sent.
    pub edits: Vec<Edit>,
    /// Whether the last block allowed the host to put the plugin to sleep.
    pub may_sleep: bool,
}

fn load_entry(bundle: &Path) -> Result<PluginEntry> {
    // SAFETY: the caller names a CLAP bundle that it has built.
    unsafe { PluginEntry::load(bundle) }.with_context(|| format!("cannot load {}", bundle.display()))
}

fn host_info() -> Result<HostInfo> {
    Ok(HostInfo::new("Octavolt host", "Octavolt", "", "1")?)
}

impl Instance {
    /// Loads the first plugin of a bundle, and with that runs its code.
    pub fn open(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(true), bundle, rate)
    }

    /// The same in a host that offers no extension.
    pub fn open_bare(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(false), bundle, rate)
    }

    fn open_in(host: Host, bundle: &Path, rate: f64) -> Result<Self> {
        let entry = load_entry(bundle)?;
        let descriptor = entry.get_plugin_factory().and_then(|factory| factory.plugin_descriptor(0));
        let id = descriptor.and_then(|descriptor| descriptor.id()).context("the bundle has no plugin")?;
        let instance = PluginInstance::new(|_| host.clone(), |_| host.clone(), &entry, id, &host_info()?)?;
        let mut this = Self {
            instance,
            host,
            deck: None,
            rate,
            parameters: Vec::new(),
            song: None,
            ended: Vec::new(),
            edits: Vec::new(),
            may_sleep: false,
        };
        let (params, handle) = this.extension::<PluginParams>();
        let described: Option<_> = (0..params.count(&handle)).map(|index| this.describe(index)).collect();
        this.parameters = described.context("a parameter has no description")?;
        Ok(this)
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> (E, PluginMainThreadHandle<'_>) {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().expect("the plugin has the extension"), handle)
    }

    /// Deactivates the plugin if it is active, and activates it at this rate.
    pub fn activate(&mut self, rate: f64) {
        self.deactivate();
        let configuration =
            PluginAudioConfiguration { sample_rate: rate, min_frames_count: 1, max_frames_count: LARGEST_BLOCK as u32 };
        let processor = self.instance.activate(|host, _| host.clone(), configuration).expect("the plugin activates");
        self.deck = Some(Deck::new(processor.start_processing().expect("the plugin starts")));
        self.rate = rate;
    }

    fn deactivate(&mut self) {
        if let Some(deck) = self.deck.take() {
            self.instance.deactivate(deck.processor.stop_processing());
        }
    }

    /// Stops and restarts processing, as a host does that has put the plugin to sleep.
    pub fn sleep_and_wake(&mut self) {
        let restarted = |deck: Deck| deck.processor.stop_processing().start_processing().expect("the plugin starts");
        self.deck = self.deck.take().map(restarted).map(Deck::new);
    }

    /// Resets the plugin, as a host does before a bounce.
    pub fn reset(&mut self) {
        self.deck.iter_mut().for_each(|deck| deck.processor.reset());
    }

    /// Gives the plugin its turn on the main thread, if it has asked for one.
    pub fn serve(&mut self) {
        if self.host.log.wants_callback.swap(false, Ordering::Relaxed) {
            self.instance.call_on_main_thread_callback();
        }
        assert!(!self.host.log.has_wrong_thread.load(Ordering::Relaxed), "the plugin has called from the wrong thread");
    }

    /// Serves the plugin, and returns its calls since the last time.
    pub fn calls(&mut self) -> Vec<Call> {
        self.serve();
        std::mem::take(&mut self.host.log.calls.lock().expect("no call panics"))
    }

    /// The plugin's state.
    pub fn save(&mut self) -> Vec<u8> {
        let (mut bytes, (state, handle)) = (Vec::new(), self.extension::<PluginState>());
        state.save(&handle, &mut bytes).expect("the plugin saves");
        bytes
    }

    /// Returns whether the plugin has accepted the state.
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.deactivate();
    }
}
