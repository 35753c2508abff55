//! Processing: events in, audio out.

use super::*;
use crate::player::{Audio, LEFTOVER};
use crate::plugin::with_echoes;

impl Instance {
    /// Encodes actions, each with its sample in the block, for [`Self::tick`].
    pub fn prepare(&mut self, actions: &[(u32, Action)]) -> Events {
        let mut events = EventBuffer::new();
        let mut parameter = |name: &str, text: Option<&str>| {
            (
                self.id(name),
                text.map_or(0.0, |text| self.parse(name, text).unwrap_or_else(|| panic!("{name} refuses {text:?}"))),
            )
        };
        actions.iter().for_each(|(time, action)| action.push(*time, &mut events, &mut parameter));
        Events(events)
    }

    /// Plays one block, with as little work of the host's own as can be.
    pub fn tick(&mut self, events: &Events, frames: usize) {
        let song = self.song;
        self.song = song.map(|song| song.after(frames, self.rate));
        self.may_sleep = self.deck().play(events, frames, song);
        self.deck.iter().for_each(|deck| self.ended.extend(collect(&deck.output, &self.host.log)));
    }

    pub(super) fn deck(&mut self) -> &mut Deck {
        if self.deck.is_none() {
            self.activate(self.rate);
        }
        self.deck.as_mut().expect("it is active")
    }
}

impl Player for Instance {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn value(&mut self, name: &str) -> f64 {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.get_value(&handle, id).expect("every parameter has a value")
    }

    fn reset(&mut self) {
        self.deck.iter_mut().for_each(|deck| deck.processor.reset());
    }

    fn play_block(&mut self, actions: &[(u32, Action)], frames: usize, audio: &mut Audio) {
        let actions = with_echoes(self, actions);
        let events = self.prepare(&actions);
        self.deck().block.iter_mut().for_each(|channel| channel[..frames].fill(LEFTOVER));
        self.tick(&events, frames);
        audio.left.extend(&self.deck().block[0][..frames]);
        audio.right.extend(&self.deck().block[1][..frames]);
        self.serve();
    }
}
