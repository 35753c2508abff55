//! The one event loop: it plays a host's block, with each message on its own sample.

use crate::host_params::HostParam;
use crate::message::{Message, Reply};
use crate::store_reader::StoreReader;
use octavolt_engine::{ChannelRole, Engine, Event, cc};
use octavolt_patch::ParamId;
use octavolt_patch::table::Voice;

pub struct Block<'a> {
    engine: &'a mut Engine,
    reader: &'a mut StoreReader,
    /// The two have the same length.
    channels: [&'a mut [f32]; 2],
    /// Takes each reply with its sample, in order.
    reply: &'a mut dyn FnMut(u32, Reply),
    /// The samples played so far.
    done: usize,
    /// Whether the engine has yet to read the values that were set on this sample.
    has_new_values: bool,
}

impl<'a> Block<'a> {
    pub(crate) fn new(
        engine: &'a mut Engine,
        reader: &'a mut StoreReader,
        channels: [&'a mut [f32]; 2],
        reply: &'a mut dyn FnMut(u32, Reply),
    ) -> Self {
        Self { engine, reader, channels, reply, done: 0, has_new_values: true }
    }

    /// A message that is out of order takes effect at once, and one that is too late at the end of the block.
    pub fn take(&mut self, sample: u32, message: Message) {
        self.play_until(sample as usize);
        match message {
            Message::Transport(transport) => {
                // A state that has been loaded restarts the clock, so it comes first.
                self.reader.update(self.engine);
                self.engine.set_transport(transport);
                // As the song starts, each lane sends its first value, which may equal that of a preset tried meanwhile.
                let is_playing = transport.position.is_some();
                if !std::mem::replace(&mut self.reader.is_playing, is_playing) && is_playing {
                    self.reader.shared.echoes.forget_all();
                }
            }
            Message::Value(..) | Message::Modulation(..) => {
                self.reader.shared.receive(message);
                self.has_new_values = true;
            }
            Message::Play(event) => {
                self.catch_up();
                self.play(event);
            }
            Message::Program { channel, number } => {
                self.catch_up();
                // In MPE only a zone's master can change the sound, since all the zone's notes share it.
                if channel
                    .is_none_or(|channel| !matches!(self.engine.part.zones().role(channel), ChannelRole::Member { .. }))
                {
                    self.reader.change_program(number, self.engine);
                }
            }
        }
    }

    pub(crate) fn finish(mut self) {
        self.play_until(usize::MAX);
        self.catch_up();
        let sample = self.sample();
        self.reader.shared.take_unreported(|reply| (self.reply)(sample, reply));
        self.engine.part.take_ended_notes(|note| (self.reply)(sample, Reply::NoteEnded(note)));
    }

    fn play_until(&mut self, sample: usize) {
        let due = sample.min(self.channels[0].len());
        if due > self.done {
            self.catch_up();
            let [left, right] = &mut self.channels;
            self.engine.process(&mut left[self.done..due], &mut right[self.done..due]);
            self.done = due;
        }
    }

    /// The present sample, as a time for a reply.
    fn sample(&self) -> u32 {
        self.done.min(self.channels[0].len().saturating_sub(1)) as u32
    }

    /// Gives the engine all that the host and the other threads have changed.
    fn catch_up(&mut self) {
        if std::mem::take(&mut self.has_new_values) {
            self.reader.update(self.engine);
            while let Some(event) = self.reader.shared.take_editor_event() {
                self.engine.handle(event);
            }
        }
    }

    fn play(&mut self, event: Event) {
        let Event::Control { channel, number, value } = event else { return self.engine.handle(event) };
        let zones = self.engine.part.zones();
        // In a zone, CC 74 is the notes' slide. Only the master's can move a knob as well.
        let slide = Some(zones.role(channel)).filter(|&role| number == cc::SLIDE && role != ChannelRole::Plain);
        let is_learned = slide.is_none_or(|role| role == ChannelRole::Master) && self.play_learned(number, value);
        if !is_learned || slide.is_some() {
            self.engine.handle(event);
        }
        if number == cc::DATA && self.engine.part.announced_zones().is_some() {
            self.reader.shared.store.adopt(Voice::Mpe.into(), 1);
        }
        let is_mpe = self.engine.part.zones().is_on();
        if is_mpe != zones.is_on() {
            self.reader.shared.set(Voice::Mpe.into(), is_mpe.into());
            self.report(Voice::Mpe.into());
        }
    }

    /// Returns whether the controller is bound to a parameter.
    fn play_learned(&mut self, number: u8, value: u8) -> bool {
        let shared = &self.reader.shared;
        // A state replaces the bindings under this lock, so no old binding can move a knob of the new sound.
        let Some(guard) = shared.store.try_lock(self.reader.sequence) else {
            self.has_new_values = true;
            return shared.midi.receive(number, value).is_some();
        };
        let has_learned = shared.midi.offer(number);
        let moved = shared.midi.receive(number, value).inspect(|&(id, value)| shared.set(id, value));
        drop(guard);
        if has_learned {
            shared.host.mark_dirty();
        }
        moved.map(|(id, _)| self.report(id)).is_some()
    }

    /// Tells the host of a value that a MIDI message has set.
    fn report(&mut self, id: ParamId) {
        let (shared, sample) = (&self.reader.shared, self.sample());
        match HostParam::of(id) {
            Some(param) => (self.reply)(sample, Reply::Value(param, shared.value(param))),
            None => shared.host.mark_dirty(),
        }
        self.has_new_values = true;
    }
}
