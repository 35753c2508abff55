//! What the CLAP host has in common with the VST3 host.

use super::*;
use crate::plugin::in_two_threads;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::state::PluginState;
use clack_extensions::tail::{PluginTail, TailLength};
use std::time::Duration;

impl Plugin for Instance {
    const IS_CLAP: bool = true;

    fn open(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(true), HOST_NAME, bundle, rate)
    }

    /// This host offers no extension.
    fn open_bare(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(false), HOST_NAME, bundle, rate)
    }

    fn open_as(host_name: &str, bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(true), host_name, bundle, rate)
    }

    fn log(&self) -> &Log {
        &self.host.log
    }

    fn activate(&mut self, rate: f64) {
        self.deactivate();
        let configuration =
            PluginAudioConfiguration { sample_rate: rate, min_frames_count: 1, max_frames_count: LARGEST_BLOCK as u32 };
        let processor = self.instance.activate(|host, _| host.clone(), configuration).expect("the plugin activates");
        self.deck = Some(Deck::new(processor.start_processing().expect("the plugin starts")));
        self.rate = rate;
    }

    fn set_song(&mut self, song: Option<Song>) {
        self.song = song;
    }

    fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.text_to_value(&handle, id, &CString::new(text).ok()?)
    }

    fn display(&mut self, name: &str, value: f64) -> String {
        let (id, mut buffer) = (self.id(name), [0; 256]);
        let (params, handle) = self.extension::<PluginParams>();
        String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut buffer).expect("every value has a text"))
            .into_owned()
    }

    fn flush(&mut self, actions: &[(u32, Action)]) -> &mut Self {
        let (Events(events), params) = (self.prepare(actions), self.extension::<PluginParams>().0);
        let (input, mut output) = (events.as_input(), EventBuffer::new());
        match (&mut self.deck, self.instance.inactive_plugin_handle()) {
            (Some(deck), _) => {
                IS_PROCESSING.set(true);
                params.flush_active(&mut deck.processor.plugin_handle(), &input, &mut output.as_output());
                IS_PROCESSING.set(false);
            }
            (None, handle) => params.flush(&mut handle.expect("it is inactive"), &input, &mut output.as_output()),
        }
        collect(&output, &self.host.log);
        self.serve();
        self
    }

    fn serve(&mut self) {
        if self.host.wants_callback.swap(false, Ordering::Relaxed) && !self.ignores_callbacks {
            self.instance.call_on_main_thread_callback();
        }
        self.host.log.assert_right_threads();
    }

    fn save(&mut self) -> Vec<u8> {
        let (mut bytes, (state, handle)) = (Vec::new(), self.extension::<PluginState>());
        state.save(&handle, &mut bytes).expect("the plugin saves");
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    fn latency(&mut self) -> usize {
        let (latency, handle) = self.extension::<PluginLatency>();
        latency.get(&handle) as usize
    }

    fn tail(&mut self) -> f64 {
        let tail = self.extension::<PluginTail>().0;
        match tail.get(&self.deck.as_mut().expect("it is active").processor.plugin_handle()) {
            TailLength::Finite(samples) => f64::from(samples) / self.rate,
            TailLength::Infinite => f64::INFINITY,
        }
    }

    fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]> {
        self.open_editor_slowly(parent, scale, Duration::ZERO)
    }

    fn close_editor(&mut self) {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.destroy(&handle);
    }

    fn play_meanwhile(
        &mut self,
        blocks: &[Vec<(u32, Action)>],
        frames: usize,
        mut hear: impl FnMut(&[f32]) + Send,
        main: impl FnOnce(&mut Self),
    ) {
        let blocks = Vec::from_iter(blocks.iter().map(|actions| self.prepare(actions)));
        self.deck();
        let (mut deck, mut blocks) = (self.deck.take().expect("it is active"), blocks.iter().cycle());
        let play = || {
            deck.play(blocks.next().expect("there is a block"), frames, None);
            hear(&deck.block[0][..frames]);
        };
        in_two_threads(play, || main(self));
        self.deck = Some(deck);
    }
}
