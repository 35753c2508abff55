//! From events to voices: channels and keys, then the arpeggiator, then the allocator.

use super::allocator::{Allocator, Rules, SLOTS, is_down};
use super::arp::Arpeggiator;
use super::channels::Channels;
use super::clock::Clock;
use super::event::{Event, NoteId, Target, cc};
use super::keys::{Keys, MOST_NOTES, Serial, find};
use super::performer::Performer;
use super::voice::Frame;
use crate::patch::table::{Arp, PRIORITIES, VOICE_MODES, Voice, VoiceMode};
use crate::patch::{ParamId, Values};
use arrayvec::ArrayVec;
use octavolt_dsp::BLOCK;
use octavolt_dsp::fixed::{ONE, Wide};

/// The engine's state when something happens.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub values: &'a Values,
    pub clock: &'a Clock,
    /// The place in the coming block.
    pub sample: usize,
}

pub struct Player {
    pub channels: Channels,
    pub allocator: Allocator,
    pub performer: Performer,
    keys: Keys,
    arp: Arpeggiator,
    /// The notes whose end the host has not been told of.
    open_notes: ArrayVec<(Serial, NoteId), { 4 * (MOST_NOTES + SLOTS) }>,
    keys_have_changed: bool,
    gestures_have_changed: bool,
    notes_may_have_ended: bool,
}

impl Player {
    pub fn new(performer: Performer) -> Self {
        Self {
            channels: Channels::default(),
            allocator: Allocator::default(),
            performer,
            keys: Keys::default(),
            arp: Arpeggiator::default(),
            open_notes: ArrayVec::new(),
            keys_have_changed: false,
            gestures_have_changed: false,
            notes_may_have_ended: false,
        }
    }

    /// Drops every note. The wheels and pedals stay where the player has them.
    pub fn clear(&mut self) {
        (self.keys, self.arp, self.allocator) = Default::default();
        self.performer.clear();
        self.open_notes.clear();
    }

    /// Puts the wheels, the pedals and all that RPN messages have set where a new instance has them.
    pub fn forget_controllers(&mut self, values: &Values) {
        self.channels = Channels::default();
        self.parameter_changed(Voice::Mpe.into(), values);
    }

    pub fn is_idle(&self) -> bool {
        self.allocator.voices().is_empty() && self.keys.notes().is_empty() && !self.arp.is_running()
    }

    /// One bit for each key that is down or held by a pedal.
    pub fn held_keys(&self) -> u128 {
        self.keys.notes().iter().fold(0, |bits, note| bits | 1 << (note.id.key % 128))
    }

    pub fn parameter_changed(&mut self, id: ParamId, values: &Values) {
        let is = |control: ParamId| id == control;
        if is(Voice::Mpe.into()) {
            self.channels.set_master(values.is_on(id).then_some(0));
        } else if is(Voice::BendRange.into()) || is(Voice::MpeRange.into()) {
            self.channels.forget_bend_ranges(is(Voice::MpeRange.into()));
        } else if is(Voice::Mode.into()) || is(Arp::On.into()) {
            self.allocator.reconsider();
            if !values.is_on(Arp::On) {
                self.arp.stop();
            }
        } else if !(is(Voice::Polyphony.into()) || is(Voice::Priority.into()) || is(Arp::Latch.into())) {
            return;
        }
        (self.keys_have_changed, self.gestures_have_changed) = (true, true);
    }

    /// Returns true if the event has silenced the last voice, so that the effects should follow.
    pub fn handle(&mut self, event: Event, moment: Moment) -> bool {
        self.gestures_have_changed = true;
        match event {
            Event::NoteOn { note, velocity } if velocity <= 0 => {
                self.keys.release(Target { id: note.id, ..Target::key(note.channel, note.key) }, 0);
            }
            Event::NoteOn { note, velocity } => {
                let is_mapped = self.performer.pitches.get(usize::from(note.key)).is_some_and(Option::is_some);
                let serial = if is_mapped { self.keys.press(note, velocity.min(ONE)) } else { 0 };
                // In a flood of notes the host misses some ends, which costs it only bookkeeping.
                let _ = self.open_notes.try_push((serial, note));
            }
            Event::NoteOff { target, velocity } => self.keys.release(target, velocity.clamp(0, ONE)),
            Event::Choke(target) => self.choke(|_, note| target.matches(note), moment),
            Event::Expression { target, kind, value } => {
                self.each_voice(moment, |performer, slot| performer.express(slot, target, kind, value));
                return false;
            }
            Event::Modulation { id, param, offset } => {
                self.each_voice(moment, |performer, slot| performer.modulate(slot, id, param, offset));
                return false;
            }
            Event::Bend { channel, value } => {
                self.channels.bend(channel, value);
                return false;
            }
            Event::Pressure { channel, value } => {
                self.channels.pressure(channel, value);
                return false;
            }
            Event::Control { channel, number, value } => {
                return self.control(channel, number, value, moment);
            }
            Event::Panic => {
                self.channels.lift_pedals();
                self.choke(|_, _| true, moment);
                self.arp.stop();
            }
        }
        self.keys_have_changed = true;
        event == Event::Panic
    }

    fn control(&mut self, channel: u8, number: u8, value: u8, moment: Moment) -> bool {
        let had_sostenuto = self.channels.has_sostenuto(channel);
        self.channels.control(channel, number, value);
        let channels = &self.channels;
        match number {
            cc::SUSTAIN | cc::SOSTENUTO | cc::RESET_CONTROLLERS | cc::DATA => {
                if !had_sostenuto && channels.has_sostenuto(channel) {
                    self.keys.catch(|note| channels.reaches(channel, note.channel));
                }
                if number != cc::SUSTAIN || value < 64 {
                    self.keys.apply_pedals(channels);
                }
            }
            cc::ALL_NOTES_OFF.. => {
                self.keys.release_all(|note| channels.reaches(channel, note.channel));
                self.arp.forget(|note| channels.reaches(channel, note.channel));
            }
            cc::ALL_SOUND_OFF => {
                self.arp.forget(|note| channels.reaches(channel, note.channel));
                self.choke(|channels, note| channels.reaches(channel, note.channel), moment);
            }
            _ => return false,
        }
        self.keys_have_changed = true;
        number == cc::ALL_SOUND_OFF && self.allocator.live().next().is_none()
    }

    fn choke(&mut self, is_meant: impl Fn(&Channels, &NoteId) -> bool, moment: Moment) {
        let Self { keys, allocator, performer, channels, .. } = self;
        keys.forget(|note| is_meant(channels, note));
        let mut perform = |slot, command| performer.perform(slot, command, moment.sample, channels, moment.values);
        allocator.fade(|note| is_meant(channels, note), &mut perform);
    }

    /// Notes that began on this very sample need their voices first.
    fn each_voice(&mut self, moment: Moment, mut change: impl FnMut(&mut Performer, usize)) {
        self.settle(moment);
        for voice in self.allocator.voices() {
            change(&mut self.performer, voice.slot);
        }
    }

    /// Acts on all that has happened on this sample. Returns the samples until it must be called
    /// again even if nothing more happens.
    pub fn settle(&mut self, Moment { values, clock, sample }: Moment) -> usize {
        let has_arp = values.is_on(Arp::On);
        let keys_have_changed = std::mem::take(&mut self.keys_have_changed);
        if keys_have_changed {
            self.keys.apply_pedals(&self.channels);
            if has_arp {
                self.arp.take_keys(self.keys.notes(), values, clock);
            }
        }
        let (arp_has_changed, wait) =
            if self.arp.is_running() { self.arp.run(values, clock, &mut self.keys) } else { (false, usize::MAX) };
        if keys_have_changed || arp_has_changed {
            let rules = Rules {
                mode: values.pick(Voice::Mode, VOICE_MODES),
                polyphony: values.get(Voice::Polyphony) as usize + 1,
                priority: values.pick(Voice::Priority, PRIORITIES),
            };
            let notes = if has_arp { self.arp.notes() } else { self.keys.notes() };
            for voice in self.allocator.live().filter(|voice| !is_down(notes, voice)) {
                self.performer.lift(voice.slot, &self.channels);
            }
            let mut perform = |slot, command| self.performer.perform(slot, command, sample, &self.channels, values);
            self.allocator.follow(notes, rules, &mut perform);
            self.keys.settle();
            (self.gestures_have_changed, self.notes_may_have_ended) = (true, true);
        }
        wait
    }

    /// Adds one block of all voices to `sums`.
    pub fn render(&mut self, frame: &Frame, sums: &mut [[Wide; BLOCK]; 2]) {
        if std::mem::take(&mut self.gestures_have_changed) {
            for voice in self.allocator.voices() {
                self.performer.refresh(voice.slot, &self.channels, &frame.controls.values);
            }
        }
        self.performer.voices.render(frame, sums, &mut |slot| {
            self.allocator.free(slot);
            self.notes_may_have_ended = true;
        });
    }

    /// Reports each note that has lost its voice and cannot get one again.
    pub fn take_ended_notes(&mut self, values: &Values, mut report: impl FnMut(NoteId)) {
        if self.keys_have_changed || !std::mem::take(&mut self.notes_may_have_ended) {
            return;
        }
        let keys_can_return = values.is_on(Arp::On) || values.pick(Voice::Mode, VOICE_MODES) != VoiceMode::Poly;
        self.open_notes.retain(|&mut (serial, id)| {
            let sounds = self.allocator.live().any(|voice| voice.note.serial == serial);
            let stays = sounds || (keys_can_return && find(self.keys.notes(), serial).is_some());
            if !stays {
                report(id);
            }
            stays
        });
    }
}
