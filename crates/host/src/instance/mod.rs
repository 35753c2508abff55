//! One instance of a CLAP plugin. It is a tool for tests: a plugin that breaks the protocol, or
//! a name that the plugin does not know, is a panic.

mod editor;
mod parameters;
mod playing;

use crate::action::{Action, Cue, Note};
use anyhow::{Context, Result};
use clack_extensions::gui::HostGui;
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{NoteEndEvent, TransportEvent, TransportFlags};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::BeatTime;
use std::ffi::CString;
use std::path::Path;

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
}

/// The events of one block.
pub struct Events(EventBuffer);

/// The host's transport.
#[derive(Clone, Copy)]
pub struct Song {
    /// Beats a minute.
    pub tempo: f64,
    /// The position, which moves on while playing.
    pub beat: f64,
    /// Whether it is playing.
    pub is_playing: bool,
}

/// It asks for the latency when it needs it, so it has nothing to do when that changes.
struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = Self;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostLatency>().register::<HostGui>();
    }
}

/// It serves the plugin after every block, and restarts it only when a test says so.
impl SharedHandler<'_> for Host {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl MainThreadHandler<'_> for Host {}

impl HostLatencyImpl for Host {
    fn changed(&self) {}
}

/// A plugin instance, which is activated when it first has to play.
pub struct Instance {
    instance: PluginInstance<Host>,
    processor: Option<StartedPluginAudioProcessor<Host>>,
    ports: AudioPorts,
    block: [Vec<f32>; 2],
    output: EventBuffer,
    rate: f64,
    /// In the plugin's order.
    pub parameters: Vec<Parameter>,
    /// `None` is a host without a transport.
    pub song: Option<Song>,
    /// The notes whose end the plugin has reported.
    pub ended: Vec<Note>,
    /// Whether the last block allowed the host to put the plugin to sleep.
    pub may_sleep: bool,
}

impl Instance {
    /// Loads the first plugin of a bundle, and with that runs its code.
    pub fn open(bundle: &Path, rate: f64) -> Result<Self> {
        // SAFETY: the caller names a CLAP bundle that it has built.
        let entry =
            unsafe { PluginEntry::load(bundle) }.with_context(|| format!("cannot load {}", bundle.display()))?;
        let descriptor = entry.get_plugin_factory().and_then(|factory| factory.plugin_descriptor(0));
        let id = descriptor.and_then(|descriptor| descriptor.id()).context("the bundle has no plugin")?;
        let instance =
            PluginInstance::new(|_| Host, |_| Host, &entry, id, &HostInfo::new("Octavolt host", "Octavolt", "", "1")?)?;
        let (ports, block) = (AudioPorts::with_capacity(2, 1), [(); 2].map(|()| vec![0.0; LARGEST_BLOCK]));
        let output = EventBuffer::with_capacity(1 << 14);
        let mut this = Self {
            instance,
            processor: None,
            ports,
            block,
            output,
            rate,
            parameters: Vec::new(),
            song: None,
            ended: Vec::new(),
            may_sleep: false,
        };
        let (params, handle) = this.extension::<PluginParams>();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer)?;
            let is_automatable = info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE);
            Some(Parameter {
                id: info.id.get(),
                is_stepped: info.flags.contains(ParamInfoFlags::IS_STEPPED),
                name: text(info.name),
                group: text(info.module),
                max: info.max_value,
                default: info.default_value,
                is_automatable,
            })
        };
        this.parameters = (0..params.count(&handle))
            .map(describe)
            .collect::<Option<_>>()
            .context("a parameter has no description")?;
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
        let processor = self.instance.activate(|_, _| (), configuration).expect("the plugin activates");
        (self.processor, self.rate) = (Some(processor.start_processing().expect("the plugin starts")), rate);
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Stops and restarts processing, as a host does that has put the plugin to sleep.
    pub fn sleep_and_wake(&mut self) {
        self.processor = self
            .processor
            .take()
            .map(|processor| processor.stop_processing().start_processing().expect("the plugin starts"));
    }

    /// Resets the plugin, as a host does before a bounce.
    pub fn reset(&mut self) {
        self.processor.iter_mut().for_each(|processor| processor.reset());
    }

    /// The latency that the plugin reports while it is active.
    pub fn latency(&mut self) -> usize {
        let (latency, handle) = self.extension::<PluginLatency>();
        latency.get(&handle) as usize
    }

    /// Gives the plugin its turn on the main thread.
    pub fn serve(&mut self) {
        self.instance.call_on_main_thread_callback();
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
