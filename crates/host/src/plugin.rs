//! Defines the operations that both hosts offer, so that one test can run through CLAP and through VST3.

use crate::events::HostEvent;
use crate::log::{Call, Gesture, HostQuirks, Log, OutputChange};
use crate::renderer::{Renderer, parse_settings};
use crate::transport::Transport;
use anyhow::Result;
use serde_json::{Value, json};
use std::path::Path;

/// A plugin instance in a test host. The host activates it on first use, and panics if it breaks the protocol.
pub trait Plugin: Renderer {
    /// Whether the format is CLAP.
    const IS_CLAP: bool;
    /// The number of bytes before the JSON in this format's state.
    const STATE_HEADER: usize = if Self::IS_CLAP { 8 } else { 0 };

    /// Loads a bundle, which runs its code, and creates its first plugin. The VST3 host also accepts the path of a CLAP
    /// bundle, and loads the VST3 bundle beside it.
    fn open(bundle: &Path, rate: f64) -> Result<Self>;

    /// Opens the plugin in a host that offers only what the format requires.
    fn open_minimal(bundle: &Path, rate: f64) -> Result<Self>;

    /// Opens the plugin in a host that reports `host_name` as its name.
    fn open_as(host_name: &str, bundle: &Path, rate: f64) -> Result<Self>;

    /// Returns the record of the plugin's calls to this host.
    fn log(&self) -> &Log;

    /// Activates the plugin at this sample rate, after deactivating it if it is active.
    fn activate(&mut self, rate: f64);

    /// Sets the transport. `None` simulates a host that has none.
    fn set_transport(&mut self, transport: Option<Transport>);

    /// Converts a text to a parameter value. Returns `None` if the plugin refuses the text.
    fn parse(&mut self, name: &str, text: &str) -> Option<f64>;

    /// Converts a parameter value to its text.
    fn display(&mut self, name: &str, value: f64) -> String;

    /// Delivers events between blocks, without processing audio.
    fn flush(&mut self, events: &[(u32, HostEvent)]) -> &mut Self;

    /// Runs the plugin's pending main-thread work, and panics if the plugin has called the host on a wrong thread.
    fn run_main_thread(&mut self);

    /// Returns the plugin's saved state.
    fn save(&mut self) -> Vec<u8>;

    /// Loads a saved state. Returns whether the plugin accepted it.
    fn load(&mut self, bytes: &[u8]) -> bool;

    /// Returns the latency that the plugin reports, in samples.
    fn latency(&mut self) -> usize;

    /// Returns the tail that an active plugin reports, in seconds.
    fn tail(&mut self) -> f64;

    /// Opens the editor inside an X11 or Win32 window, which must outlive it. Returns the size that the plugin requests
    /// before it is shown. If the plugin refuses the window, the editor is closed again.
    fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]>;

    /// Closes the editor that [`Self::open_editor`] opened.
    fn close_editor(&mut self);

    /// Loops `blocks` on an audio thread while `main` runs on this thread. `on_audio` gets each block's left channel.
    fn process_concurrently(
        &mut self,
        blocks: &[Vec<(u32, HostEvent)>],
        frames: usize,
        on_audio: impl FnMut(&[f32]) + Send,
        main: impl FnOnce(&mut Self),
    );

    /// Gives the host these quirks.
    fn set_quirks(&mut self, quirks: HostQuirks) -> &mut Self {
        self.log().lock().quirks = quirks;
        self
    }

    /// Runs pending main-thread work, then returns and clears the recorded calls.
    fn calls(&mut self) -> Vec<Call> {
        self.run_main_thread();
        std::mem::take(&mut self.log().lock().calls)
    }

    /// Runs pending main-thread work, then returns and clears the recorded gestures, each with its parameter id.
    fn gestures(&mut self) -> Vec<(u32, Gesture)> {
        self.run_main_thread();
        std::mem::take(&mut self.log().lock().gestures)
    }

    /// Returns and clears the parameter changes that the plugin has output without a gesture.
    fn output_changes(&mut self) -> Vec<OutputChange> {
        std::mem::take(&mut self.log().lock().output_changes)
    }

    /// Returns the text of a parameter's current value.
    fn text(&mut self, name: &str) -> String {
        let value = self.value(name);
        self.display(name, value)
    }

    /// Returns the text of each step of a stepped parameter.
    fn choices(&mut self, name: &str) -> Vec<String> {
        (0..=self.parameter(name).max as u32).map(|step| self.display(name, step.into())).collect()
    }

    /// Returns the saved state as JSON.
    fn state(&mut self) -> Value {
        serde_json::from_slice(&self.save()[Self::STATE_HEADER..]).expect("a state is JSON")
    }

    /// Loads a state from its JSON. Returns whether the plugin accepted it.
    fn load_state(&mut self, state: &Value) -> bool {
        let text = state.to_string();
        self.load(&[&(text.len() as u64).to_le_bytes()[..Self::STATE_HEADER], text.as_bytes()].concat())
    }

    /// Changes the patch between blocks, from a list such as `"Osc 1 Wave=Pulse; Volume=-6"`. A host cannot set patch
    /// data, such as a route, so any patch data is loaded first, as a state.
    fn set(&mut self, settings: &str) -> &mut Self {
        let is_host_parameter =
            |pair: &(&str, &str)| self.parameters().iter().any(|parameter| parameter.name == pair.0);
        let (host_parameters, patch_data): (Vec<_>, Vec<_>) = parse_settings(settings).partition(is_host_parameter);
        if !patch_data.is_empty() {
            let mut state = self.state();
            for (name, text) in patch_data {
                let stored = state["params"].get_mut(name.to_lowercase().replace(' ', "_"));
                *stored.unwrap_or_else(|| panic!("there is no parameter {name:?}")) = json!({ "string": text });
            }
            assert!(self.load_state(&state));
        }
        self.flush(&Vec::from_iter(
            host_parameters.into_iter().map(|(name, text)| (0, HostEvent::ParamText(name.into(), text.into()))),
        ))
    }
}

/// Returns `events`, preceded by the values that the host's quirks make it echo in this block.
pub(crate) fn with_echoes(plugin: &mut impl Plugin, events: &[(u32, HostEvent)]) -> Vec<(u32, HostEvent)> {
    if plugin.log().take_replay_request() {
        let names = Vec::from_iter(plugin.parameters().iter().map(|parameter| (parameter.id, parameter.name.clone())));
        let values = Vec::from_iter(names.into_iter().map(|(id, name)| (id, plugin.value(&name))));
        plugin.log().queue_echoes(values);
    }
    let name = |id| plugin.parameters().iter().find(|each| each.id == id).expect("it has the id").name.clone();
    let echoes =
        plugin.log().take_due_echoes().into_iter().map(|(id, value)| (0, HostEvent::ParamValue(name(id), value)));
    echoes.chain(events.iter().cloned()).collect()
}

/// Calls `play` repeatedly on a second thread until `main` returns or panics on this one.
pub(crate) fn with_audio_thread(mut play: impl FnMut() + Send, main: impl FnOnce()) {
    let (keep_running, stop) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while stop.try_recv() == Err(std::sync::mpsc::TryRecvError::Empty) {
                play();
            }
        });
        let _stop_on_drop = keep_running;
        main();
    });
}

/// Declares a CLAP test and a VST3 test for each listed function, which must be generic over [`Plugin`]. An attribute
/// before the list is applied to every test.
#[macro_export]
macro_rules! in_both_formats {
    (#[$attribute:meta] $($test:ident),+ $(,)?) => {
        mod clap {
            $(#[test]
            #[$attribute]
            fn $test() {
                super::$test::<$crate::ClapInstance>();
            })+
        }

        mod vst3 {
            $(#[test]
            #[$attribute]
            fn $test() {
                super::$test::<$crate::Vst3Instance>();
            })+
        }
    };
    ($($test:ident),+ $(,)?) => {
        $crate::in_both_formats!(#[cfg(test)] $($test),+);
    };
}
