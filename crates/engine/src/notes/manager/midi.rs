//! These methods apply control changes to the notes, and save, restore and reset the MIDI state.

use super::VoiceManager;
use crate::event::cc;
use crate::notes::channels::Channels;
use crate::notes::driver::EventContext;
use crate::notes::pitches::NO_PITCHES;
use crate::notes::zones::{MASTERS, ZoneConfig, Zones};
use octavolt_patch::table::Voice;
use octavolt_patch::{KeyPitches, ParamId, Setup};

/// The settings that MIDI messages have made, for an engine that replaces another.
pub struct MidiState {
    channels: Channels,
    retuned: KeyPitches,
}

impl VoiceManager {
    pub fn zones(&self) -> Zones {
        self.channels.zones()
    }

    pub fn zone_configs(&self) -> Option<[ZoneConfig; 2]> {
        self.channels.zone_configs()
    }

    /// Lets an edit of a bend range parameter override the range that RPN 0 has set.
    pub fn parameter_edited(&mut self, id: ParamId) {
        if id == Voice::BendRange.into() || id == Voice::MpeRange.into() {
            self.channels.reset_bend_ranges(id);
        }
    }

    pub fn midi_state(&self) -> MidiState {
        MidiState { channels: self.channels.without_controllers(), retuned: self.driver.pitches.retuned }
    }

    pub fn restore_midi_state(&mut self, state: MidiState, setup: &Setup) {
        self.channels = state.channels;
        self.driver.pitches.retuned = state.retuned;
        self.channels.follow_mpe_switch(setup);
    }

    /// Resets everything that MIDI messages have set, and then configures these MPE zones.
    pub fn reset_midi_state(&mut self, zones: Option<[ZoneConfig; 2]>, setup: &Setup) {
        self.driver.pitches.retuned = NO_PITCHES;
        self.retune_voices(|_| true, setup);
        self.channels = Channels::default();
        for (master, zone) in MASTERS.into_iter().zip(zones.into_iter().flatten()) {
            self.channels.configure_zone(master, zone);
        }
        self.channels.follow_mpe_switch(setup);
        self.keys_have_changed = true;
        self.controls_have_changed = true;
    }

    /// Freezes the controllers of released MPE notes, because a channel is free for the next note once its key is up.
    pub(super) fn detach_released_notes(&mut self) {
        if self.zones().is_on() {
            for note in
                self.keys.notes().iter().filter(|note| !note.is_down && self.channels.is_member(note.id.channel))
            {
                self.driver.tracker.detach(note.key_serial, self.channels.controllers(note.id.channel));
            }
        }
    }

    pub(super) fn control_change(&mut self, channel: u8, number: u8, value: u8, context: EventContext) {
        let (had_sostenuto, zones) = (self.channels.has_sostenuto(channel), self.zones());
        self.channels.control_change(channel, number, value, &context.values.setup);
        let channels = &self.channels;
        match number {
            cc::SUSTAIN | cc::SOSTENUTO => {
                if !had_sostenuto && channels.has_sostenuto(channel) {
                    self.keys.latch_sostenuto(|note| channels.applies_to(channel, note.channel));
                }
                if number != cc::SUSTAIN || value < cc::PEDAL_DOWN {
                    self.keys.apply_pedals(channels);
                }
            }
            cc::RESET_CONTROLLERS if !channels.is_member(channel) => {
                self.keys.apply_pedals(channels);
                self.driver.tracker.reset_pressure(|note| channels.applies_to(channel, note.channel));
            }
            cc::DATA if channels.zones() != zones => self.stop_reassigned_channels(zones, context),
            cc::ALL_NOTES_OFF.. => {
                self.keys.release_all(|note| channels.applies_to(channel, note.channel));
                self.arp.remove(|note| channels.applies_to(channel, note.channel));
                self.detach_released_notes();
            }
            cc::ALL_SOUND_OFF => self.choke(|channels, note| channels.applies_to(channel, note.channel), context),
            _ => return,
        }
        self.keys_have_changed = true;
    }

    /// Stops the notes on each channel whose role differs from that in `before`. A note-on at the current sample
    /// belongs to the new zones, whichever message came first.
    fn stop_reassigned_channels(&mut self, before: Zones, context: EventContext) {
        let Self { keys, arp, allocator, driver, channels, .. } = self;
        let is_reassigned = |channel: u8| before.role(channel) != channels.zones().role(channel);
        keys.remove_committed(|note| is_reassigned(note.channel));
        keys.apply_pedals(channels);
        arp.remove(|note| is_reassigned(note.channel));
        allocator
            .fade(|note| is_reassigned(note.channel), &mut |voice, command| driver.execute(voice, command, context));
    }
}
