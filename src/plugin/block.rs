//! Plays one of the host's blocks, with each message on its own sample.

use super::message::{Message, Reply};
use super::params::HostParams;
use crate::link::Inbox;
use octavolt_engine::patch::ParamId;
use octavolt_engine::patch::table::Voice;
use octavolt_engine::{Engine, Event, Role, cc};

pub struct Block<'a> {
    engine: &'a mut Engine,
    params: &'a HostParams,
    inbox: &'a mut Inbox,
    /// The two have the same length.
    channels: [&'a mut [f32]; 2],
    /// Takes each reply with its sample, in order.
    reply: &'a mut dyn FnMut(u32, Reply),
    /// The samples played so far.
    done: usize,
    /// Whether the engine has yet to read the parameters that changed on this sample.
    has_new_values: bool,
    has_moved_knobs: bool,
}

impl<'a> Block<'a> {
    pub fn new(
        engine: &'a mut Engine,
        params: &'a HostParams,
        inbox: &'a mut Inbox,
        channels: [&'a mut [f32]; 2],
        reply: &'a mut dyn FnMut(u32, Reply),
    ) -> Self {
        Self { engine, params, inbox, channels, reply, done: 0, has_new_values: true, has_moved_knobs: false }
    }

    /// A message that is out of order comes at once, and one that is too late at the block's end.
    pub fn take(&mut self, sample: u32, message: Message) {
        self.play_until(sample as usize);
        match message {
            Message::Transport(transport) => {
                // A state that has been loaded starts the clock again, so it comes first.
                self.inbox.update(&self.params.link, self.params, self.engine);
                self.engine.set_transport(transport);
            }
            Message::Value { place, position } => {
                self.params.turn(place, position);
                self.has_new_values = true;
            }
            Message::Modulation { place, amount } => {
                self.params.modulate(place, amount);
                self.has_new_values = true;
            }
            Message::Play(event) => {
                self.catch_up();
                self.play(event);
            }
            Message::Program { channel, number } => {
                self.catch_up();
                self.change_program(channel, number);
            }
        }
    }

    /// Returns whether a MIDI message has moved a knob.
    pub fn finish(mut self) -> bool {
        self.play_until(usize::MAX);
        self.catch_up();
        self.inbox.report_zones(&self.params.link, self.engine);
        let sample = self.sample();
        self.engine.take_ended_notes(|note| (self.reply)(sample, Reply::Ended(note)));
        self.has_moved_knobs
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
            self.inbox.update(&self.params.link, self.params, self.engine);
            while let Ok(event) = self.inbox.events.pop() {
                self.engine.handle(event);
            }
        }
    }

    fn play(&mut self, event: Event) {
        let Event::Control { channel, number, value } = event else { return self.engine.handle(event) };
        let zones = self.engine.zones();
        // In a zone, CC 74 is the notes' slide. Only the master's can move a knob as well.
        let slides = Some(zones.role(channel)).filter(|&role| number == cc::SLIDE && role != Role::Plain);
        let is_learned = slides.is_none_or(|role| role == Role::Master) && self.play_learned(number, value);
        if !is_learned || slides.is_some() {
            self.engine.handle(event);
        }
        if number == cc::DATA && self.engine.announced_zones().is_some() {
            self.params.link.setup.adopt(Voice::Mpe.into(), 1);
        }
        let is_mpe = self.engine.zones().is_on();
        if is_mpe != zones.is_on() {
            self.move_knob(Voice::Mpe.into(), is_mpe.into());
        }
    }

    /// In MPE only a zone's master can change the sound, since all its notes have the same.
    fn change_program(&mut self, channel: u8, number: u8) {
        if self.params.gate.is_open() && matches!(self.engine.zones().role(channel), Role::Plain | Role::Master) {
            self.inbox.change_program(number, &self.params.link, self.params, self.engine, |values| {
                self.params.turn_all_to(values);
                self.has_moved_knobs = true;
            });
        }
    }

    /// Returns whether the controller has a knob.
    fn play_learned(&mut self, number: u8, value: u8) -> bool {
        let link = &self.params.link;
        if !self.params.gate.is_open() {
            return link.midi.receive(number, value).is_some();
        }
        if link.midi.offer(number) {
            link.host.mark_dirty();
        }
        link.midi.receive(number, value).map(|(id, value)| self.move_knob(id, value)).is_some()
    }

    /// For a MIDI message that sets a parameter.
    fn move_knob(&mut self, id: ParamId, value: i32) {
        let sample = self.sample();
        for (place, position) in self.params.positions_for(id, value) {
            self.params.turn(place, position);
            (self.reply)(sample, Reply::Moved { place, position });
        }
        self.has_new_values = true;
        self.has_moved_knobs = true;
    }
}
