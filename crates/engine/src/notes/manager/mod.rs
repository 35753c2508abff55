//! Takes each event to the channels, the keys, the arpeggiator or the voices that it is meant for.

mod midi;
mod tuning;

pub use midi::MidiState;

use crate::event::{Event, NoteId, NoteSelector, cc};
use crate::notes::allocator::{Allocator, Rules};
use crate::notes::arp::Arpeggiator;
use crate::notes::channels::Channels;
use crate::notes::controllers::Controllers;
use crate::notes::driver::{EventContext, VoiceDriver};
use crate::notes::keys::{Keys, find};
use crate::sums::Sums;
use crate::voice::{BlockContext, Pool, VoiceStatus, Voices};
use octavolt_dsp::fixed::{ONE, Unit, Volts, ZERO};
use octavolt_dsp::index::within;
use octavolt_patch::table::{AMP_ENVELOPE, Arp, Env, Midi, PRIORITIES, VOICE_MODES, Voice, VoiceMode};
use octavolt_patch::{KeyPitches, ParamId, Params, Setup, Values};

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
    keys_have_changed: bool,
    controls_have_changed: bool,
    notes_may_have_ended: bool,
}

impl VoiceManager {
    pub fn new(voices: Pool, pitches: KeyPitches, rate: f64) -> Self {
        Self {
            channels: Channels::default(),
            keys: Keys::default(),
            arp: Arpeggiator::default(),
            allocator: Allocator::default(),
            driver: VoiceDriver::new(voices, pitches, rate),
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
        self.notes_may_have_ended = true;
    }

    pub fn restart_sequences(&mut self) {
        self.arp.restart_sequence();
        self.driver.restart_sequences();
    }

    /// For a new sound: drops every voice, and lets the notes that are held have new ones.
    pub fn start_over(&mut self, pitches: &KeyPitches, setup: &Setup) {
        self.allocator = Allocator::default();
        self.driver.clear();
        self.driver.pitches.set_scale(pitches);
        let is_unmapped = |note: &NoteId| self.driver.pitches.of(note, setup).is_none();
        self.keys.forget(is_unmapped);
        self.arp.forget(is_unmapped);
        self.keys.carry_over();
        self.arp.carry_over();
        self.keys_have_changed = true;
    }

    pub fn voices(&self) -> &dyn Voices {
        &*self.driver.voices
    }

    pub fn voices_mut(&mut self) -> &mut dyn Voices {
        &mut *self.driver.voices
    }

    /// Counts the notes that have started their envelopes.
    pub fn attacks(&self) -> u32 {
        self.driver.attacks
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

    pub fn parameter_changed(&mut self, id: ParamId, values: &Params) {
        let is = |control: ParamId| id == control;
        if is(Voice::Mpe.into()) {
            self.channels.follow_mpe_switch(&values.setup);
        } else if is(Midi::Mts.into()) {
            self.driver.pitches.ask_master(&values.setup);
            return self.retune_voices(|_| true, &values.setup);
        } else if is(Midi::CcA.into()) || is(Midi::CcB.into()) {
            self.channels.forget_chosen(usize::from(is(Midi::CcB.into())));
        } else if is(Midi::General.into()) || is(Voice::BendRange.into()) || is(Voice::MpeRange.into()) {
            self.controls_have_changed = true;
            return;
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
            Event::NoteOn { note, velocity, detune } => {
                self.note_on(note, velocity.clamp(ZERO, ONE), detune, &context.values.setup)
            }
            Event::NoteOff { target, velocity } => self.note_off(target, velocity.clamp(ZERO, ONE)),
            Event::Choke(target) => self.choke(|_, note| target.matches(note), context),
            Event::Expression { target, .. } | Event::Modulation { target, .. } => {
                self.shape(event);
                if !self.keys.notes().iter().any(|note| note.is_down && target.matches(&note.id)) {
                    let _ = self.driver.open.early.try_push(event);
                }
            }
            Event::Bend { channel, value } => self.channels.bend(channel, value),
            Event::Pressure { channel, value } => self.channels.pressure(channel, value),
            Event::Control { channel, number, value } => {
                self.control(channel, number, value, context);
                if number == cc::ALL_SOUND_OFF && self.voice_count() == 0 {
                    return Tails::Cut;
                }
            }
            Event::Retune { key, pitch, moves_held_notes } => {
                self.retune_key(key, pitch, moves_held_notes, &context.values.setup)
            }
            Event::Panic => {
                self.channels.lift_pedals_and_levels();
                self.choke(|_, _| true, context);
                self.arp.stop();
                return Tails::Cut;
            }
        }
        Tails::RingOn
    }

    fn note_on(&mut self, note: NoteId, velocity: Unit, detune: Volts, setup: &Setup) {
        let is_mapped = self.driver.pitches.sounds(&note, setup);
        if self.driver.open.is_full() {
            // In a flood of notes the host misses some ends, which costs it only bookkeeping.
            self.drop_ended_notes();
        }
        let serial = if is_mapped { self.keys.press(note, velocity) } else { self.keys.next_serial() };
        self.driver.open.open(serial, note, detune);
        for index in 0..self.driver.open.early.len() {
            let early = self.driver.open.early[index];
            if early.shapes().is_some_and(|target| target.matches(&note)) {
                self.shape(early);
            }
        }
        self.keys_have_changed = true;
    }

    /// Takes an expression or a modulation.
    fn shape(&mut self, event: Event) {
        let VoiceDriver { open, voices, .. } = &mut self.driver;
        match event {
            Event::Expression { target, kind, value } => open.express(target, kind, value),
            Event::Modulation { target, param, offset } => open.modulate(target, param, offset, |strike, offset| {
                let playing = self.allocator.voices().iter().filter(|voice| voice.note.strike == strike);
                playing.for_each(|voice| voices.modulate(voice.id, param, offset));
            }),
            _ => {}
        }
    }

    fn note_off(&mut self, target: NoteSelector, velocity: Unit) {
        self.keys.release(target, velocity);
        self.detach_released_notes();
        self.keys_have_changed = true;
    }

    fn choke(&mut self, is_meant: impl Fn(&Channels, &NoteId) -> bool, context: EventContext) {
        let Self { keys, arp, allocator, driver, channels, .. } = self;
        keys.forget(|note| is_meant(channels, note));
        arp.forget(|note| is_meant(channels, note));
        let mut carry_out = |voice, command| driver.carry_out(voice, command, context);
        allocator.fade(|note| is_meant(channels, note), &mut carry_out);
        self.keys_have_changed = true;
    }

    /// Acts on all that has happened on this sample. Returns the samples until it must be called
    /// again even if nothing more happens.
    pub fn settle(&mut self, context: EventContext) -> usize {
        let EventContext { values, clock, .. } = context;
        self.driver.open.early.clear();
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
            mode: values.choice(Voice::Mode, VOICE_MODES),
            polyphony: values.get(Voice::Polyphony) as usize + 1,
            priority: values.choice(Voice::Priority, PRIORITIES),
            is_one_shot: values.is_on(Env::Trigger.of(AMP_ENVELOPE)),
        };
        let notes = if values.is_on(Arp::On) { self.arp.notes() } else { self.keys.notes() };
        let mut carry_out = |voice, command| self.driver.carry_out(voice, command, context);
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

    pub fn refresh_controls(&mut self, setup: &Setup) {
        if std::mem::take(&mut self.controls_have_changed) {
            for voice in self.allocator.voices() {
                self.driver.refresh(voice.id, &self.channels, setup);
            }
        }
    }

    /// Adds one block of all voices to `sums`.
    pub fn render(&mut self, context: &BlockContext, sums: &mut Sums) {
        self.driver.voices.render(context, sums, &mut |voice| {
            self.allocator.free(voice);
            self.notes_may_have_ended = true;
        });
        self.driver.voices.tighten();
    }

    /// Reports each note that has lost its last voice and is not waiting for another.
    pub fn take_ended_notes(&mut self, values: &Values, report: impl FnMut(NoteId)) {
        if self.keys_have_changed || !std::mem::take(&mut self.notes_may_have_ended) {
            return;
        }
        let keys_can_return = values.is_on(Arp::On) || values.choice(Voice::Mode, VOICE_MODES) != VoiceMode::Poly;
        let Self { keys, arp, allocator, driver, .. } = self;
        let is_waiting = |strike| arp.plays(strike) || (keys_can_return && find(keys.notes(), strike).is_some());
        driver.open.report_ends(|strike| allocator.plays(strike) || is_waiting(strike), report);
        self.drop_ended_notes();
    }

    fn drop_ended_notes(&mut self) {
        let Self { keys, arp, allocator, driver, .. } = self;
        driver
            .open
            .drop_ended(|strike| allocator.plays(strike) || arp.plays(strike) || find(keys.notes(), strike).is_some());
    }
}
