//! What a host can do with a plugin in either format. A test that is written against this runs on both.

use crate::events::Action;
use crate::log::{Call, Edit, Gesture, Habits, Log};
use crate::renderer::{Player, pairs_of};
use crate::transport::Song;
use anyhow::Result;
use serde_json::{Value, json};
use std::path::Path;

/// One instance in a host. It is activated when it first has to play. A plugin that breaks the protocol is a panic.
pub trait Plugin: Player {
    /// Whether the format is CLAP.
    const IS_CLAP: bool;
    /// The bytes in front of the JSON in this format's state.
    const STATE_HEADER: usize = if Self::IS_CLAP { 8 } else { 0 };

    /// Loads the first plugin of a bundle, and with that runs its code. The path of a CLAP bundle also stands for the
    /// VST3 bundle beside it.
    fn open(bundle: &Path, rate: f64) -> Result<Self>;

    /// The same in a host that offers as little as the format allows.
    fn open_bare(bundle: &Path, rate: f64) -> Result<Self>;

    /// The same in a host that gives this as its name.
    fn open_as(host_name: &str, bundle: &Path, rate: f64) -> Result<Self>;

    /// What the plugin has told this host, and how the host answers.
    fn log(&self) -> &Log;

    /// Deactivates the plugin if it is active, and activates it at this rate.
    fn activate(&mut self, rate: f64);

    /// `None` is a host without a transport.
    fn set_song(&mut self, song: Option<Song>);

    /// The number that a text stands for, unless the plugin refuses it.
    fn parse(&mut self, name: &str, text: &str) -> Option<f64>;

    /// The text of a number.
    fn display(&mut self, name: &str, value: f64) -> String;

    /// Hands over actions between blocks.
    fn flush(&mut self, actions: &[(u32, Action)]) -> &mut Self;

    /// Gives the plugin its turn on the main thread.
    fn serve(&mut self);

    /// The plugin's state.
    fn save(&mut self) -> Vec<u8>;

    /// Returns whether the plugin has accepted the state.
    fn load(&mut self, bytes: &[u8]) -> bool;

    /// The latency that the plugin reports, in samples.
    fn latency(&mut self) -> usize;

    /// The seconds for which an active plugin may sound on after its last event.
    fn tail(&mut self) -> f64;

    /// Opens the editor inside an X11 or a Win32 window, which must outlive it. Returns the size that the plugin asks for
    /// before it is shown. After a refusal, the editor is closed again.
    fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]>;

    /// Closes the editor that [`Self::open_editor`] has opened.
    fn close_editor(&mut self);

    /// Plays these blocks over and over on a thread of its own, for as long as `main` runs here. `on_audio` gets the left
    /// channel of each.
    fn play_meanwhile(
        &mut self,
        blocks: &[Vec<(u32, Action)>],
        frames: usize,
        on_audio: impl FnMut(&[f32]) + Send,
        main: impl FnOnce(&mut Self),
    );

    /// From now on the host has these habits.
    fn adopt(&mut self, habits: Habits) -> &mut Self {
        self.log().lock().habits = habits;
        self
    }

    /// Serves the plugin, and returns its calls since the last time.
    fn calls(&mut self) -> Vec<Call> {
        self.serve();
        std::mem::take(&mut self.log().lock().calls)
    }

    /// The same for its gestures, each with its parameter's id.
    fn gestures(&mut self) -> Vec<(u32, Gesture)> {
        self.serve();
        std::mem::take(&mut self.log().lock().gestures)
    }

    /// The values that it has sent outside any gesture, since the last time.
    fn edits(&mut self) -> Vec<Edit> {
        std::mem::take(&mut self.log().lock().edits)
    }

    /// A parameter's current text.
    fn text(&mut self, name: &str) -> String {
        let value = self.value(name);
        self.display(name, value)
    }

    /// The text of each step of a stepped parameter.
    fn choices(&mut self, name: &str) -> Vec<String> {
        (0..=self.parameter(name).max as u32).map(|step| self.display(name, step.into())).collect()
    }

    /// The state as JSON.
    fn state(&mut self) -> Value {
        serde_json::from_slice(&self.save()[Self::STATE_HEADER..]).expect("a state is JSON")
    }

    /// Returns whether the plugin has accepted the state.
    fn load_state(&mut self, state: &Value) -> bool {
        let text = state.to_string();
        self.load(&[&(text.len() as u64).to_le_bytes()[..Self::STATE_HEADER], text.as_bytes()].concat())
    }

    /// Changes the sound between blocks, from a list such as `"Osc 1 Wave=Pulse; Volume=-6"`. A host cannot set patch
    /// data, such as a route, so that goes in first, as a state.
    fn set(&mut self, settings: &str) -> &mut Self {
        let is_host_parameter =
            |pair: &(&str, &str)| self.parameters().iter().any(|parameter| parameter.name == pair.0);
        let (host_parameters, patch_data): (Vec<_>, Vec<_>) = pairs_of(settings).partition(is_host_parameter);
        if !patch_data.is_empty() {
            let mut state = self.state();
            for (name, text) in patch_data {
                let stored = state["params"].get_mut(name.to_lowercase().replace(' ', "_"));
                *stored.unwrap_or_else(|| panic!("there is no parameter {name:?}")) = json!({ "string": text });
            }
            assert!(self.load_state(&state));
        }
        self.flush(&Vec::from_iter(
            host_parameters.into_iter().map(|(name, text)| (0, Action::Set(name.into(), text.into()))),
        ))
    }
}

/// The actions of the next block, after the values that the host's habits make it send back now.
pub(crate) fn with_echoes(plugin: &mut impl Plugin, actions: &[(u32, Action)]) -> Vec<(u32, Action)> {
    if plugin.log().take_replay_request() {
        let names = Vec::from_iter(plugin.parameters().iter().map(|parameter| (parameter.id, parameter.name.clone())));
        let values = Vec::from_iter(names.into_iter().map(|(id, name)| (id, plugin.value(&name))));
        plugin.log().queue_echoes(values);
    }
    let name =
        |id| plugin.parameters().iter().find(|parameter| parameter.id == id).expect("it has the id").name.clone();
    let echoes = plugin.log().take_due_echoes().into_iter().map(|(id, value)| (0, Action::SetNumber(name(id), value)));
    echoes.chain(actions.iter().cloned()).collect()
}

/// Runs `play` over and over on a thread of its own, for as long as `main` runs here, even if that panics.
pub(crate) fn with_audio_thread(mut play: impl FnMut() + Send, main: impl FnOnce()) {
    let (is_running, ended) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while ended.try_recv() == Err(std::sync::mpsc::TryRecvError::Empty) {
                play();
            }
        });
        let _is_running = is_running;
        main();
    });
}

/// Makes a test for CLAP and one for VST3 of each function that is generic over the [`Plugin`]. An attribute in front of
/// the list goes on every test.
#[macro_export]
macro_rules! in_both_formats {
    (#[$attribute:meta] $($test:ident),+ $(,)?) => {
        mod clap {
            $(#[test]
            #[$attribute]
            fn $test() {
                super::$test::<$crate::Instance>();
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
