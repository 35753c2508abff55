//! One instance of a CLAP plugin. It is a tool for tests: a plugin that breaks the protocol, or
//! a name that the plugin does not know, is a panic.

mod answers;
mod calls;
mod deck;
mod editor;
mod playing;
mod plugin;
mod presets;

pub use presets::{Found, discover_presets};

use crate::action::{Action, Note};
use crate::log::{Call, IS_PROCESSING, Log};
use crate::player::{LARGEST_BLOCK, Parameter, Player};
use crate::plugin::Plugin;
use crate::song::Song;
use anyhow::{Context, Result};
use calls::{Host, text_of};
use clack_extensions::gui::HostGui;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use deck::{Deck, collect};
use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::Ordering;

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
    /// Whether the host ignores requests for a turn on the main thread, as Qtractor 0.9.31 does.
    pub ignores_callbacks: bool,
    /// The notes whose end the plugin has reported.
    pub ended: Vec<Note>,
    /// Whether the last block allowed the host to put the plugin to sleep.
    pub may_sleep: bool,
}

fn load_entry(bundle: &Path) -> Result<PluginEntry> {
    // SAFETY: the caller names a CLAP bundle that it has built.
    unsafe { PluginEntry::load(bundle) }.with_context(|| format!("cannot load {}", bundle.display()))
}

const HOST_NAME: &str = "Octavolt host";

fn host_info(name: &str) -> Result<HostInfo> {
    Ok(HostInfo::new(name, "Octavolt", "", "1")?)
}

impl Instance {
    fn open_in(host: Host, name: &str, bundle: &Path, rate: f64) -> Result<Self> {
        let entry = load_entry(bundle)?;
        let descriptor = entry.get_plugin_factory().and_then(|factory| factory.plugin_descriptor(0));
        let id = descriptor.and_then(|descriptor| descriptor.id()).context("the bundle has no plugin")?;
        let instance = PluginInstance::new(|_| host.clone(), |_| host.clone(), &entry, id, &host_info(name)?)?;
        let mut this = Self {
            instance,
            host,
            deck: None,
            rate,
            parameters: Vec::new(),
            song: None,
            ignores_callbacks: false,
            ended: Vec::new(),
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

    fn id(&self, name: &str) -> ClapId {
        ClapId::new(self.parameter(name).id)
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
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.deactivate();
    }
}
