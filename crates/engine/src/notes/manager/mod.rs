//! The voice manager dispatches each event to the channels, the keys, the arpeggiator or the voices.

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
use crate::voice::{BlockContext, VoicePool, VoiceStatus, Voices};
use crate::voice_sum::VoiceSum;
use octavolt_dsp::fixed::{ONE, Unit, Volts, ZERO};
use octavolt_dsp::index::within;
use octavolt_patch::table::{AMP_ENVELOPE, Arp, Env, Midi, PRIORITIES, VOICE_MODES, Voice, VoiceMode};
use octavolt_patch::{KeyPitches, ParamId, Params, Setup, Values};

/// What should happen to the effect tails after an event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tails {
    Keep,
    /// The event has silenced the last voice, so the tails should fade out too.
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
    pub fn new(voices: VoicePool, pitches: KeyPitches, rate: f64) -> Self {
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

    /// Drops every note. The controllers and pedals keep their values.
    pub fn clear(&mut self) {
        self.keys.remove(|_| true);
        self.arp.stop();
        self.allocator = Allocator::default();
        self.driver.clear();
        self.notes_may_have_ended = true;
    }

    pub fn reset_random(&mut self) {
        self.arp.reset_random();
        self.driver.reset_random();
    }

    /// Drops every voice for a new patch, and lets the held notes get new voices.
    pub fn restart_voices(&mut self, pitches: &KeyPitches, setup: &Setup) {
        self.allocator = Allocator::default();
        self.driver.clear();
        self.driver.pitches.set_scale(pitches);
        let is_unmapped = |note: &NoteId| self.driver.pitches.get(note, setup).is_none();
        self.keys.remove(is_unmapped);
        self.arp.remove(is_unmapped);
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

    /// Returns the count of notes that have triggered their envelopes.
    pub fn trigger_count(&self) -> u32 {
        self.driver.trigger_count
    }

    pub fn has_voices(&self) -> bool {
        !self.allocator.voices().is_empty()
    }

    /// Returns the number of voices that count against the polyphony.
    pub fn voice_count(&self) -> usize {
        self.allocator.active().count()
    }

    pub fn newest_voice(&self) -> Option<VoiceStatus> {
        let by_last_change = self.allocator.voices().iter().rev().map(|voice| voice.id);
        self.driver.newest_voice().into_iter().chain(by_last_change).find_map(|id| self.driver.voices.status(id))
    }

    /// Returns each controller's latest value on any channel.
    pub fn latest_controllers(&self) -> &Controllers {
        &self.channels.latest
    }

    pub fn is_idle(&self) -> bool {
        !self.has_voices() && self.keys.notes().is_empty() && !self.arp.is_running()
    }

    /// Returns one bit for each key that is down or held by a pedal.
    pub fn held_keys(&self) -> u128 {
        self.keys.notes().iter().fold(0, |bits, note| bits | 1 << within(note.id.key.into(), u128::BITS as usize))
    }

    pub fn parameter_changed(&mut self, id: ParamId, values: &Params) {
        let is = |control: ParamId| id == control;
        if is(Voice::Mpe.into()) {
            self.channels.follow_mpe_switch(&values.setup);
        } else if is(Midi::Mts.into()) {
            self.driver.pitches.poll_master(&values.setup);
            return self.retune_voices(|_| true, &values.setup);
        } else if is(Midi::CcA.into()) || is(Midi::CcB.into()) {
            self.channels.reset_assignable(usize::from(is(Midi::CcB.into())));
        } else if is(Midi::General.into()) || is(Voice::BendRange.into()) || is(Voice::MpeRange.into()) {
            self.controls_have_changed = true;
            return;
        } else if is(Voice::Mode.into()) || is(Arp::On.into()) {
            self.allocator.rescan_notes();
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
                self.apply_expression(event);
                if !self.keys.notes().iter().any(|note| note.is_down && target.matches(&note.id)) {
                    let _ = self.driver.tracker.early_events.try_push(event);
                }
            }
            Event::PitchBend { channel, value } => self.channels.bend(channel, value),
            Event::ChannelPressure { channel, value } => self.channels.pressure(channel, value),
            Event::ControlChange { channel, number, value } => {
                self.control_change(channel, number, value, context);
                if number == cc::ALL_SOUND_OFF && self.voice_count() == 0 {
                    return Tails::Cut;
                }
            }
            Event::Retune { key, pitch, moves_held_notes } => {
                self.retune_key(key, pitch, moves_held_notes, &context.values.setup)
            }
            Event::Panic => {
                self.channels.reset_pedals_and_levels();
                self.choke(|_, _| true, context);
                self.arp.stop();
                return Tails::Cut;
            }
        }
        Tails::Keep
    }

    fn note_on(&mut self, note: NoteId, velocity: Unit, detune: Volts, setup: &Setup) {
        let is_mapped = self.driver.pitches.is_playable(&note, setup);
        if self.driver.tracker.is_full() {
            // In a flood of notes some ends go unreported, which affects only the host's bookkeeping.
            self.drop_ended_notes();
        }
        let serial = if is_mapped { self.keys.press(note, velocity) } else { self.keys.next_serial() };
        self.driver.tracker.insert(serial, note, detune);
        for index in 0..self.driver.tracker.early_events.len() {
            let early = self.driver.tracker.early_events[index];
            if early.expression_target().is_some_and(|target| target.matches(&note)) {
                self.apply_expression(early);
            }
        }
        self.keys_have_changed = true;
    }

    /// Applies a note expression or a per-note modulation.
    fn apply_expression(&mut self, event: Event) {
        let VoiceDriver { tracker, voices, .. } = &mut self.driver;
        match event {
            Event::Expression { target, kind, value } => tracker.set_expression(target, kind, value),
            Event::Modulation { target, param, offset } => {
                tracker.modulate(target, param, offset, |key_serial, offset| {
                    let playing = self.allocator.voices().iter().filter(|voice| voice.note.key_serial == key_serial);
                    playing.for_each(|voice| voices.modulate(voice.id, param, offset));
                })
            }
            _ => {}
        }
    }

    fn note_off(&mut self, target: NoteSelector, velocity: Unit) {
        self.keys.release(target, velocity);
        self.detach_released_notes();
        self.keys_have_changed = true;
    }

    fn choke(&mut self, matches: impl Fn(&Channels, &NoteId) -> bool, context: EventContext) {
        let Self { keys, arp, allocator, driver, channels, .. } = self;
        keys.remove(|note| matches(channels, note));
        arp.remove(|note| matches(channels, note));
        let mut execute = |voice, command| driver.execute(voice, command, context);
        allocator.fade(|note| matches(channels, note), &mut execute);
        self.keys_have_changed = true;
    }

    /// Starts and ends voices for this sample's events. Returns the samples until the arpeggiator needs the next call.
    pub fn commit_events(&mut self, context: EventContext) -> usize {
        let EventContext { values, clock, .. } = context;
        self.driver.tracker.early_events.clear();
        let mut notes_have_changed = std::mem::take(&mut self.keys_have_changed);
        if notes_have_changed {
            self.keys.apply_pedals(&self.channels);
            if values.is_on(Arp::On) {
                self.arp.set_keys(self.keys.notes(), values, clock);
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
        let mut execute = |voice, command| self.driver.execute(voice, command, context);
        self.allocator.allocate(notes, rules, &mut execute);
        self.driver.assign_glides(context.now);
        self.keys.commit();
        self.controls_have_changed = true;
        self.notes_may_have_ended = true;
    }

    /// Returns whether any event has arrived since the voices' controls were last updated.
    pub fn has_new_controls(&self) -> bool {
        self.controls_have_changed
    }

    pub fn update_controls(&mut self, setup: &Setup) {
        if std::mem::take(&mut self.controls_have_changed) {
            for voice in self.allocator.voices() {
                self.driver.update_controls(voice.id, &self.channels, setup);
            }
        }
    }

    /// Adds one block of all voices to `sum`.
    pub fn render(&mut self, context: &BlockContext, sum: &mut VoiceSum) {
        self.driver.voices.render(context, sum, &mut |voice| {
            self.allocator.free(voice);
            self.notes_may_have_ended = true;
        });
        self.driver.voices.finish_block();
    }

    /// Reports each note that has lost its last voice and is not waiting for another.
    pub fn take_ended_notes(&mut self, values: &Values, report: impl FnMut(NoteId)) {
        if self.keys_have_changed || !std::mem::take(&mut self.notes_may_have_ended) {
            return;
        }
        let keys_can_return = values.is_on(Arp::On) || values.choice(Voice::Mode, VOICE_MODES) != VoiceMode::Poly;
        let Self { keys, arp, allocator, driver, .. } = self;
        let is_waiting =
            |key_serial| arp.plays(key_serial) || (keys_can_return && find(keys.notes(), key_serial).is_some());
        driver.tracker.report_ends(|key_serial| allocator.plays(key_serial) || is_waiting(key_serial), report);
        self.drop_ended_notes();
    }

    fn drop_ended_notes(&mut self) {
        let Self { keys, arp, allocator, driver, .. } = self;
        driver.tracker.drop_ended(|key_serial| {
            allocator.plays(key_serial) || arp.plays(key_serial) || find(keys.notes(), key_serial).is_some()
        });
    }
}
