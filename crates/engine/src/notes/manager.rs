//! Takes each event to the channels, the keys, the arpeggiator or the voices that it is meant for.

use super::allocator::{Allocator, Rules, is_down};
use super::arp::Arpeggiator;
use super::channels::{Channels, Controllers};
use super::driver::{EventContext, VoiceDriver};
use super::keys::{Keys, MOST_NOTES, Serial, find};
use crate::event::{Event, NoteId, Target, cc};
use crate::patch::table::{AMP_ENVELOPE, Arp, Env, PRIORITIES, VOICE_MODES, Voice, VoiceMode};
use crate::patch::{KeyPitches, ParamId, Values};
use crate::voice::{BlockContext, VOICE_IDS, VoiceId, VoiceStatus, Voices};
use arrayvec::ArrayVec;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::{ONE, Unit, Wide, ZERO};
use octavolt_dsp::index::within;

/// The serial of a note that has no key, which no voice can have.
const UNPLAYED: Serial = 0;

/// What an event means for the effects' tails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tails {
    RingOn,
    /// It has silenced the last voice, and the effects should follow.
    Cut,
}

pub struct VoiceManager {
    channels: Channels,
    keys: Keys,
    arp: Arpeggiator,
    allocator: Allocator,
    driver: VoiceDriver,
    /// The notes whose end the host has not been told of.
    open_notes: ArrayVec<(Serial, NoteId), { 4 * (MOST_NOTES + VOICE_IDS) }>,
    keys_have_changed: bool,
    controls_have_changed: bool,
    notes_may_have_ended: bool,
}

impl VoiceManager {
    pub fn new(voices: Box<dyn Voices>, pitches: KeyPitches, rate: f64) -> Self {
        Self {
            channels: Channels::default(),
            keys: Keys::default(),
            arp: Arpeggiator::default(),
            allocator: Allocator::default(),
            driver: VoiceDriver::new(voices, pitches, rate),
            open_notes: ArrayVec::new(),
            keys_have_changed: false,
            controls_have_changed: false,
            notes_may_have_ended: false,
        }
    }

    /// Drops every note. The wheels and pedals stay where the player has them.
    pub fn clear(&mut self) {
        self.keys.forget(|_| true);
        self.arp.stop();
        self.allocator = Allocator::default();
        self.driver.clear();
        self.open_notes.clear();
    }

    pub fn restart_sequences(&mut self) {
        self.arp.restart_sequence();
        self.driver.voices.restart_sequences();
    }

    /// For a new sound: drops every voice, and lets the notes that are held have new ones.
    pub fn start_over(&mut self, pitches: KeyPitches) {
        self.allocator = Allocator::default();
        self.driver.clear();
        self.driver.pitches = pitches;
        let is_unmapped = |note: &NoteId| self.driver.key_pitch(note.key).is_none();
        self.keys.forget(is_unmapped);
        self.arp.forget(is_unmapped);
        self.keys.carry_over();
        self.arp.carry_over();
        self.keys_have_changed = true;
    }

    /// Puts the wheels, the pedals and all that RPN messages have set where a new instance has them.
    pub fn forget_controllers(&mut self, values: &Values) {
        self.channels = Channels::default();
        self.channels.follow_mpe_switch(values);
        self.keys_have_changed = true;
        self.controls_have_changed = true;
    }

    pub fn retune(&mut self, pitches: KeyPitches) {
        self.driver.pitches = pitches;
        for voice in self.allocator.voices() {
            self.driver.retune(voice.id);
        }
    }

    pub fn voices(&self) -> &dyn Voices {
        &*self.driver.voices
    }

    pub fn voices_mut(&mut self) -> &mut dyn Voices {
        &mut *self.driver.voices
    }

    pub fn has_voices(&self) -> bool {
        !self.allocator.voices().is_empty()
    }

    /// The voices that count against the polyphony.
    pub fn voice_count(&self) -> usize {
        self.allocator.live().count()
    }

    pub fn newest_voice(&self) -> Option<VoiceStatus> {
        let by_last_change = self.allocator.voices().iter().rev().map(|voice| voice.id);
        self.driver.newest_voice().into_iter().chain(by_last_change).find_map(|id| self.driver.voices.status(id))
    }

    /// The controllers as they were last moved on any channel.
    pub fn latest_controllers(&self) -> &Controllers {
        &self.channels.latest
    }

    pub fn is_idle(&self) -> bool {
        !self.has_voices() && self.keys.notes().is_empty() && !self.arp.is_running()
    }

    /// One bit for each key that is down or held by a pedal.
    pub fn held_keys(&self) -> u128 {
        self.keys.notes().iter().fold(0, |bits, note| bits | 1 << within(note.id.key.into(), u128::BITS as usize))
    }

    pub fn parameter_changed(&mut self, id: ParamId, values: &Values) {
        let is = |control: ParamId| id == control;
        if is(Voice::Mpe.into()) {
            self.channels.follow_mpe_switch(values);
        } else if is(Voice::BendRange.into()) || is(Voice::MpeRange.into()) {
            self.channels.forget_bend_ranges(id);
        } else if is(Voice::Mode.into()) || is(Arp::On.into()) {
            self.allocator.reconsider();
            if !values.is_on(Arp::On) {
                self.arp.stop();
            }
        } else if !(is(Voice::Polyphony.into()) || is(Voice::Priority.into()) || is(Arp::Latch.into())) {
            return;
        }
        self.keys_have_changed = true;
        self.controls_have_changed = true;
    }

    pub fn handle(&mut self, event: Event, context: EventContext) -> Tails {
        self.controls_have_changed = true;
        match event {
            Event::NoteOn { note, velocity } if velocity <= ZERO => {
                self.note_off(Target { id: note.id, ..Target::key(note.channel, note.key) }, ZERO);
            }
            Event::NoteOn { note, velocity } => self.note_on(note, velocity.min(ONE)),
            Event::NoteOff { target, velocity } => self.note_off(target, velocity.clamp(ZERO, ONE)),
            Event::Choke(target) => self.choke(|_, note| target.matches(note), context),
            Event::Expression { target, kind, value } => {
                self.each_voice(context, |driver, voice| driver.express(voice, target, kind, value));
            }
            Event::Modulation { id, param, offset } => {
                self.each_voice(context, |driver, voice| driver.modulate(voice, id, param, offset));
            }
            Event::Bend { channel, value } => self.channels.bend(channel, value),
            Event::Pressure { channel, value } => self.channels.pressure(channel, value),
            Event::Control { channel, number, value } => {
                self.control(channel, number, value, context);
                if number == cc::ALL_SOUND_OFF && self.voice_count() == 0 {
                    return Tails::Cut;
                }
            }
            Event::Panic => {
                self.channels.lift_pedals();
                self.choke(|_, _| true, context);
                self.arp.stop();
                return Tails::Cut;
            }
        }
        Tails::RingOn
    }

    fn note_on(&mut self, note: NoteId, velocity: Unit) {
        let is_mapped = self.driver.key_pitch(note.key).is_some();
        let serial = if is_mapped { self.keys.press(note, velocity) } else { UNPLAYED };
        // In a flood of notes the host misses some ends, which costs it only bookkeeping.
        let _ = self.open_notes.try_push((serial, note));
        self.keys_have_changed = true;
    }

    fn note_off(&mut self, target: Target, velocity: Unit) {
        self.keys.release(target, velocity);
        self.keys_have_changed = true;
    }

    fn control(&mut self, channel: u8, number: u8, value: u8, context: EventContext) {
        let had_sostenuto = self.channels.has_sostenuto(channel);
        self.channels.control(channel, number, value);
        let channels = &self.channels;
        match number {
            cc::SUSTAIN | cc::SOSTENUTO | cc::RESET_CONTROLLERS | cc::DATA => {
                if !had_sostenuto && channels.has_sostenuto(channel) {
                    self.keys.catch(|note| channels.reaches(channel, note.channel));
                }
                if number != cc::SUSTAIN || value < cc::PEDAL_DOWN {
                    self.keys.apply_pedals(channels);
                }
            }
            cc::ALL_NOTES_OFF.. => {
                self.keys.release_all(|note| channels.reaches(channel, note.channel));
                self.arp.forget(|note| channels.reaches(channel, note.channel));
            }
            cc::ALL_SOUND_OFF => self.choke(|channels, note| channels.reaches(channel, note.channel), context),
            _ => return,
        }
        self.keys_have_changed = true;
    }

    fn choke(&mut self, is_meant: impl Fn(&Channels, &NoteId) -> bool, context: EventContext) {
        let Self { keys, arp, allocator, driver, channels, .. } = self;
        keys.forget(|note| is_meant(channels, note));
        arp.forget(|note| is_meant(channels, note));
        let mut carry_out = |voice, command| driver.carry_out(voice, command, channels, context);
        allocator.fade(|note| is_meant(channels, note), &mut carry_out);
        self.keys_have_changed = true;
    }

    /// Notes that began on this very sample need their voices first.
    fn each_voice(&mut self, context: EventContext, mut change: impl FnMut(&mut VoiceDriver, VoiceId)) {
        self.settle(context);
        for voice in self.allocator.voices() {
            change(&mut self.driver, voice.id);
        }
    }

    /// Acts on all that has happened on this sample. Returns the samples until it must be called
    /// again even if nothing more happens.
    pub fn settle(&mut self, context: EventContext) -> usize {
        let EventContext { values, clock, .. } = context;
        let mut notes_have_changed = std::mem::take(&mut self.keys_have_changed);
        if notes_have_changed {
            self.keys.apply_pedals(&self.channels);
            if values.is_on(Arp::On) {
                self.arp.take_keys(self.keys.notes(), values, clock);
            }
        }
        let mut wait = usize::MAX;
        if self.arp.is_running() {
            let progress = self.arp.run(values, clock, &mut self.keys);
            notes_have_changed |= progress.notes_have_changed;
            wait = progress.samples_to_wait;
        }
        if notes_have_changed {
            self.allocate(context);
        }
        wait
    }

    fn allocate(&mut self, context: EventContext) {
        let values = context.values;
        let rules = Rules {
            mode: values.pick(Voice::Mode, VOICE_MODES),
            polyphony: values.get(Voice::Polyphony) as usize + 1,
            priority: values.pick(Voice::Priority, PRIORITIES),
            is_one_shot: values.is_on(Env::Trigger.of(AMP_ENVELOPE)),
        };
        let notes = if values.is_on(Arp::On) { self.arp.notes() } else { self.keys.notes() };
        for voice in self.allocator.live().filter(|voice| !is_down(notes, voice)) {
            self.driver.note_key_up(voice.id, &self.channels);
        }
        let mut carry_out = |voice, command| self.driver.carry_out(voice, command, &self.channels, context);
        self.allocator.follow(notes, rules, &mut carry_out);
        self.driver.assign_glides(context.now);
        self.keys.settle();
        self.controls_have_changed = true;
        self.notes_may_have_ended = true;
    }

    /// Whether any event has come since the voices last got their controls.
    pub fn has_new_controls(&self) -> bool {
        self.controls_have_changed
    }

    pub fn refresh_controls(&mut self, values: &Values) {
        if std::mem::take(&mut self.controls_have_changed) {
            for voice in self.allocator.voices() {
                self.driver.refresh(voice.id, &self.channels, values);
            }
        }
    }

    /// Adds one block of all voices to `sums`.
    pub fn render(&mut self, context: &BlockContext, sums: &mut [[Wide; BLOCK]; 2]) {
        self.driver.voices.render(context, sums, &mut |voice| {
            self.allocator.free(voice);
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
