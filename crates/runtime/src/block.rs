//! The event loop of all formats. It renders one of the host's blocks, and applies each message at its sample offset.

use crate::host_params::HostParam;
use crate::message::{Message, OutputEvent};
use crate::store_reader::StoreReader;
use octavolt_engine::{ChannelRole, Engine, Event, cc};
use octavolt_patch::ParamId;
use octavolt_patch::table::Voice;

pub struct HostBlock<'a> {
    engine: &'a mut Engine,
    reader: &'a mut StoreReader,
    /// Left and right, of equal length.
    channels: [&'a mut [f32]; 2],
    /// Receives each output event with its sample offset, in time order.
    output: &'a mut dyn FnMut(u32, OutputEvent),
    /// The number of samples rendered so far.
    position: usize,
    /// Whether the engine has yet to read the values that were set at the current sample.
    has_new_values: bool,
}

impl<'a> HostBlock<'a> {
    pub(crate) fn new(
        engine: &'a mut Engine,
        reader: &'a mut StoreReader,
        channels: [&'a mut [f32]; 2],
        output: &'a mut dyn FnMut(u32, OutputEvent),
    ) -> Self {
        Self { engine, reader, channels, output, position: 0, has_new_values: true }
    }

    /// Renders up to `sample` and applies the message. Offsets in the past or beyond the block's end are clamped.
    pub fn handle(&mut self, sample: u32, message: Message) {
        self.render_until(sample as usize);
        match message {
            Message::Transport(transport) => {
                // Loading a state resets the clock, so a pending load must come before the transport.
                self.reader.update(self.engine);
                self.engine.set_transport(transport);
                // When playback starts, the host sends each automated parameter's value. That is no echo, even if it
                // equals the value in a preset that was just auditioned.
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
                self.sync_engine();
                self.play(event);
            }
            Message::Program { channel, number } => {
                self.sync_engine();
                // In MPE only a zone's master channel may change the patch, since all the zone's notes share it.
                if channel
                    .is_none_or(|channel| !matches!(self.engine.part.zones().role(channel), ChannelRole::Member { .. }))
                {
                    self.reader.change_program(number, self.engine);
                }
            }
        }
    }

    pub(crate) fn finish(mut self) {
        self.render_until(usize::MAX);
        self.sync_engine();
        let sample = self.sample();
        self.reader.shared.take_unreported(|event| (self.output)(sample, event));
        self.engine.part.take_ended_notes(|note| (self.output)(sample, OutputEvent::NoteEnded(note)));
    }

    fn render_until(&mut self, sample: usize) {
        let end = sample.min(self.channels[0].len());
        if end > self.position {
            self.sync_engine();
            let [left, right] = &mut self.channels;
            self.engine.process(&mut left[self.position..end], &mut right[self.position..end]);
            self.position = end;
        }
    }

    /// Returns the sample offset for an output event, which must be inside the block.
    fn sample(&self) -> u32 {
        self.position.min(self.channels[0].len().saturating_sub(1)) as u32
    }

    /// Applies the changes from the host and from other threads to the engine.
    fn sync_engine(&mut self) {
        if std::mem::take(&mut self.has_new_values) {
            self.reader.update(self.engine);
            while let Some(event) = self.reader.shared.take_editor_event() {
                self.engine.handle(event);
            }
        }
    }

    fn play(&mut self, event: Event) {
        let Event::ControlChange { channel, number, value } = event else { return self.engine.handle(event) };
        let zones = self.engine.part.zones();
        // In an MPE zone, CC 74 is the notes' slide. Only on the master channel can it also move a parameter.
        let slide = Some(zones.role(channel)).filter(|&role| number == cc::SLIDE && role != ChannelRole::NonMpe);
        let is_learned = slide.is_none_or(|role| role == ChannelRole::Master) && self.play_learned(number, value);
        if !is_learned || slide.is_some() {
            self.engine.handle(event);
        }
        if number == cc::DATA && self.engine.part.zone_configs().is_some() {
            self.reader.shared.store.adopt(Voice::Mpe.into(), 1);
        }
        let is_mpe = self.engine.part.zones().is_on();
        if is_mpe != zones.is_on() {
            self.reader.shared.set(Voice::Mpe.into(), is_mpe.into());
            self.report(Voice::Mpe.into());
        }
    }

    /// Applies a control change to the parameter that has learned it. Returns whether there is such a parameter.
    fn play_learned(&mut self, number: u8, value: u8) -> bool {
        let shared = &self.reader.shared;
        // A state replaces the bindings under this lock, so no stale binding can change the new patch.
        let Some(guard) = shared.store.try_lock(self.reader.sequence) else {
            self.has_new_values = true;
            return shared.midi.resolve(number, value).is_some();
        };
        let has_learned = shared.midi.bind_if_learning(number);
        let moved = shared.midi.resolve(number, value).inspect(|&(id, value)| shared.set(id, value));
        drop(guard);
        if has_learned {
            shared.host.mark_dirty();
        }
        moved.map(|(id, _)| self.report(id)).is_some()
    }

    /// Notifies the host of a value that a MIDI message has set.
    fn report(&mut self, id: ParamId) {
        let (shared, sample) = (&self.reader.shared, self.sample());
        match HostParam::of(id) {
            Some(param) => (self.output)(sample, OutputEvent::Value(param, shared.value(param))),
            None => shared.host.mark_dirty(),
        }
        self.has_new_values = true;
    }
}
