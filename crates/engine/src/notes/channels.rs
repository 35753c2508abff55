//! [`Channels`] holds the state of the sixteen MIDI channels, and combines member and master channels in MPE.

use super::controllers::Controllers;
use super::settings::*;
use super::zones::{CHANNELS, ChannelRole, MASTERS, ZoneConfig, Zones};
use crate::event::{cc, from_seven_bits};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_patch::table::{Midi, Voice};
use octavolt_patch::{ParamId, Setup};

/// The bend ranges in cents that an MPE configuration message gives its zone.
const MASTER_RANGE: u16 = 200;
const MEMBER_RANGE: u16 = 4800;

#[derive(Clone, Copy)]
struct Channel {
    controllers: Controllers,
    sustain: bool,
    sostenuto: bool,
    rpn: Rpn,
    settings: ChannelSettings,
}

#[derive(Clone, Default)]
pub struct Channels {
    channels: [Channel; CHANNELS as usize],
    /// Each controller's latest value on any channel.
    pub latest: Controllers,
    zones: Zones,
    /// Whether the zones come from configuration messages, and not from the MPE switch alone.
    is_configured: bool,
}

/// The controllers, pitch offset, gain and pan that a note gets from its channel and its master channel.
pub struct NoteControllers {
    pub controllers: Controllers,
    pub pitch: Volts,
    pub gain: Unit,
    pub pan: Unit,
}

impl Default for Channel {
    fn default() -> Self {
        let (controllers, settings) = Default::default();
        Self { controllers, sustain: false, sostenuto: false, rpn: NO_RPN, settings }
    }
}

impl Channels {
    fn channel(&self, channel: u8) -> &Channel {
        &self.channels[within(channel.into(), CHANNELS.into())]
    }

    fn channel_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[within(channel.into(), CHANNELS.into())]
    }

    pub fn zones(&self) -> Zones {
        self.zones
    }

    /// Returns the channel whose pedals and settings apply to this one: its zone's master, or else the channel itself.
    fn master_of(&self, channel: u8) -> u8 {
        if let ChannelRole::Member { master } = self.zones.role(channel) { master } else { channel }
    }

    /// Returns whether a message on `channel` applies to a note on `note_channel`.
    pub fn applies_to(&self, channel: u8, note_channel: u8) -> bool {
        channel == note_channel || channel == self.master_of(note_channel)
    }

    pub fn is_member(&self, channel: u8) -> bool {
        self.master_of(channel) != channel
    }

    pub fn sustains(&self, channel: u8) -> bool {
        self.channel(self.master_of(channel)).sustain
    }

    pub fn has_sostenuto(&self, channel: u8) -> bool {
        self.channel(self.master_of(channel)).sostenuto
    }

    pub fn controllers(&self, channel: u8) -> Controllers {
        self.channel(channel).controllers
    }

    /// Combines `own`, the controllers of a note's channel, with the master channel and the channel settings.
    pub fn for_note(&self, channel: u8, own: Controllers, setup: &Setup) -> NoteControllers {
        let bent =
            |channel: u8, bend: Unit| (bend.widen() * i32::from(self.bend_range(channel, setup)) / 1200).narrow();
        let mut result = NoteControllers { controllers: own, pitch: bent(channel, own.bend), gain: ONE, pan: ZERO };
        let master = self.master_of(channel);
        let Channel { controllers, settings, .. } = self.channel(master);
        if master != channel {
            result.controllers = own.with_master(*controllers);
            result.pitch += bent(master, controllers.bend);
        }
        if setup.is_on(Midi::General) {
            result.pitch += settings.tuning();
            result.gain = settings.gain(result.controllers.expression);
            result.pan = settings.pan();
        }
        result
    }

    /// Returns a channel's pitch bend range in cents.
    fn bend_range(&self, channel: u8, setup: &Setup) -> u16 {
        let from_param = || 100 * setup.get(self.bend_range_param(channel)) as u16;
        self.channel(channel).settings.bend_range.unwrap_or_else(from_param)
    }

    fn bend_range_param(&self, channel: u8) -> ParamId {
        if self.is_member(channel) { Voice::MpeRange.into() } else { Voice::BendRange.into() }
    }

    /// Drops the RPN 0 overrides on the channels that this bend range parameter applies to.
    pub fn reset_bend_ranges(&mut self, param: ParamId) {
        for channel in 0..CHANNELS {
            if self.bend_range_param(channel) == param {
                self.channel_mut(channel).settings.bend_range = None;
            }
        }
    }

    /// Sets a channel's bend range. The member channels of a zone all get the same range.
    fn set_bend_range(&mut self, channel: u8, cents: Option<u16>) {
        for other in 0..CHANNELS {
            if other == channel || (self.is_member(channel) && self.zones.role(other) == self.zones.role(channel)) {
                self.channel_mut(other).settings.bend_range = cents.map(|cents| clamp_range(cents.into()));
            }
        }
    }

    /// Turns the zones on or off to match the MPE switch. On makes a full lower zone. Channel 1 keeps its state, unless
    /// it was a member channel.
    pub fn follow_mpe_switch(&mut self, setup: &Setup) {
        if setup.is_on(Voice::Mpe) != self.zones.is_on() {
            let first = self.channels[0];
            let was_member = self.is_member(0);
            self.set_zones(if setup.is_on(Voice::Mpe) { Zones::FULL_LOWER } else { Zones::default() });
            self.is_configured = false;
            if !was_member {
                self.channels[0] = first;
            }
        }
    }

    /// Sets the zones, and resets each channel whose role changes, since its controllers would mean something else.
    fn set_zones(&mut self, zones: Zones) {
        let before = std::mem::replace(&mut self.zones, zones);
        for channel in (0..CHANNELS).filter(|&channel| before.role(channel) != zones.role(channel)) {
            // The messages after a configuration message may rely on its RPN staying selected.
            *self.channel_mut(channel) = Channel { rpn: self.channel(channel).rpn, ..Channel::default() };
            self.latest = Controllers::default();
        }
    }

    pub fn configure_zone(&mut self, master: u8, zone: ZoneConfig) {
        self.set_zones(self.zones.with(master, zone.members));
        self.is_configured = self.zones.is_on();
        if zone.members > 0 {
            self.set_bend_range(master, zone.master_range);
            self.set_bend_range(first_member(master), zone.member_range);
        }
    }

    /// Returns the lower and the upper zone, if a configuration message has set any.
    pub fn zone_configs(&self) -> Option<[ZoneConfig; 2]> {
        let zone = |index: usize| {
            let (master, members) = (MASTERS[index], self.zones.members()[index]);
            let range = |channel| self.channel(channel).settings.bend_range.filter(|_| members > 0);
            ZoneConfig { members, master_range: range(master), member_range: range(first_member(master)) }
        };
        self.is_configured.then(|| std::array::from_fn(zone))
    }

    /// Returns a copy with the zones and the settings, but with the controllers and pedals at their defaults.
    pub fn without_controllers(&self) -> Self {
        let channels = self.channels.map(|channel| Channel { settings: channel.settings, ..Channel::default() });
        Self { channels, latest: Controllers::default(), ..*self }
    }

    /// Lifts the pedals and restores full volume and expression, which a song's fade-out may have left at zero.
    pub fn reset_pedals_and_levels(&mut self) {
        self.latest.expression = ONE;
        self.latest.pedal = ZERO;
        for channel in &mut self.channels {
            channel.controllers.expression = ONE;
            channel.settings.volume = ChannelSettings::default().volume;
            channel.controllers.pedal = ZERO;
            channel.sustain = false;
            channel.sostenuto = false;
        }
    }

    fn update(&mut self, channel: u8, change: impl Fn(&mut Controllers)) {
        change(&mut self.channel_mut(channel).controllers);
        change(&mut self.latest);
    }

    /// Resets CC A (0) or CC B (1) on every channel, after it has been assigned another controller number.
    pub fn reset_assignable(&mut self, n: usize) {
        (0..CHANNELS).for_each(|channel| self.update(channel, |controllers| controllers.assignable[n] = ZERO));
    }

    pub fn bend(&mut self, channel: u8, value: u16) {
        // The upward range is one step shorter than the downward range, and both must reach a full bend.
        let offset = i64::from(value.min(16_383)) - 8192;
        let bend = Wide::ratio(offset, if offset > 0 { 8191 } else { 8192 }).narrow();
        self.update(channel, |controllers| controllers.bend = bend);
    }

    pub fn pressure(&mut self, channel: u8, value: Unit) {
        self.update(channel, |controllers| controllers.pressure = value.clamp(ZERO, ONE));
    }

    pub fn control_change(&mut self, channel: u8, number: u8, value: u8, setup: &Setup) {
        let (level, is_member) = (from_seven_bits(value), self.is_member(channel));
        for (n, choice) in [Midi::CcA, Midi::CcB].into_iter().enumerate() {
            if setup.get(choice) == i32::from(number) {
                self.update(channel, |controllers| controllers.assignable[n] = level);
            }
        }
        let state = self.channel_mut(channel);
        match number {
            cc::MOD_WHEEL => self.update(channel, |controllers| controllers.wheel = level),
            cc::BREATH => self.update(channel, |controllers| controllers.breath = level),
            cc::EXPRESSION => self.update(channel, |controllers| controllers.expression = level),
            cc::SLIDE => self.update(channel, |controllers| controllers.slide = level),
            cc::VOLUME => state.settings.volume = value,
            cc::PAN => state.settings.pan = value,
            cc::SUSTAIN => {
                state.sustain = value >= cc::PEDAL_DOWN;
                if !is_member {
                    self.update(channel, |controllers| controllers.pedal = level);
                }
            }
            cc::SOSTENUTO => state.sostenuto = value >= cc::PEDAL_DOWN,
            cc::RPN => state.rpn[0] = value,
            cc::RPN_FINE => state.rpn[1] = value,
            cc::NRPN | cc::NRPN_FINE => state.rpn = NO_RPN,
            cc::DATA if state.rpn == MPE_CONFIGURATION && MASTERS.contains(&channel) => {
                let (master_range, member_range) = (Some(MASTER_RANGE), Some(MEMBER_RANGE));
                self.configure_zone(channel, ZoneConfig { members: value, master_range, member_range });
            }
            cc::DATA | cc::DATA_FINE | cc::INCREMENT | cc::DECREMENT => self.data_entry(channel, number, value, setup),
            cc::RESET_CONTROLLERS if !is_member => self.reset_controllers(channel),
            _ => {}
        }
    }

    fn data_entry(&mut self, channel: u8, number: u8, value: u8, setup: &Setup) {
        let range = self.bend_range(channel, setup);
        let Channel { settings, rpn, .. } = self.channel_mut(channel);
        settings.data_entry(*rpn, number, value, range);
        let cents = settings.bend_range;
        self.set_bend_range(channel, cents);
    }

    fn reset_controllers(&mut self, channel: u8) {
        for other in 0..CHANNELS {
            if self.applies_to(channel, other) {
                let state = self.channel_mut(other);
                *state = Channel { controllers: state.controllers, settings: state.settings, ..Channel::default() };
                self.update(other, Controllers::reset);
            }
        }
    }
}

fn first_member(master: u8) -> u8 {
    if master == MASTERS[0] { master + 1 } else { master - 1 }
}
