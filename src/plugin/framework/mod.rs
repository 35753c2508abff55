//! A block as the framework hands it over, in VST3 and in `octavolt play`.

mod events;
mod order;
mod song;
mod sysex;

pub use sysex::TuningMessage;

use super::Octavolt;
use super::message::Message;
use nice_plug::prelude::{PluginApi, ProcessContext};
use order::Sorter;
use song::SongReader;

pub struct Reader {
    song: SongReader,
    /// There is one for VST3, which loses the order of the events on a sample.
    sorter: Option<Sorter>,
}

impl Reader {
    pub fn new(api: PluginApi) -> Self {
        Self { song: SongReader::default(), sorter: (api == PluginApi::Vst3).then(Sorter::new) }
    }

    /// Passes on each message of a block of this length, with its sample.
    pub fn read(
        &mut self,
        context: &mut impl ProcessContext<Octavolt>,
        length: u32,
        mut take: impl FnMut(u32, Message),
    ) {
        take(0, Message::Transport(self.song.read(context.transport())));
        let mut now = 0;
        while let Some(event) = context.next_event() {
            let sample = event.timing();
            events::translate(event, |message| match (&mut self.sorter, message) {
                (Some(sorter), Message::Play(event)) => {
                    if sample != now || sorter.is_full() {
                        sorter.drain(|event| take(now, Message::Play(event)));
                    }
                    now = sample;
                    sorter.push(event);
                }
                _ => take(sample, message),
            });
        }
        // Where automation splits a block, the events on that sample lie on both sides of the split.
        if let Some(sorter) = self.sorter.as_mut().filter(|_| now < length) {
            sorter.drain(|event| take(now, Message::Play(event)));
        }
    }
}
