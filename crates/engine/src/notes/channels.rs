//! The wheels, pedals and bend ranges of the sixteen MIDI channels, and MPE.

use crate::event::{cc, from_seven_bits};
use crate::patch::table::{Source, Voice, WIDEST_BEND};
use crate::patch::{ParamId, Values};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;

const CHANNELS: usize = 16;
const BEND_RANGE_RPN: [u8; 2] = [0, 0];
const MPE_RPN: [u8; 2] = [0, 6];
const NO_RPN: [u8; 2] = [127, 127];

/// The continuous controllers, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controllers {
    pub wheel: Unit,
    pub breath: Unit,
    pub expression: Unit,
    pub slide: Unit,
    pub pressure: Unit,
    /// From −1 to 1.
    pub bend: Unit,
}

impl Default for Controllers {
    fn default() -> Self {
        Self { wheel: ZERO, breath: ZERO, expression: ONE, slide: ZERO, pressure: ZERO, bend: ZERO }
    }
}

#[derive(Clone, Copy)]
struct Channel {
    controllers: Controllers,
    sustain: bool,
    sostenuto: bool,
    rpn: [u8; 2],
    /// In cents, if RPN 0 has overridden the parameter.
    bend_range: Option<i32>,
}

pub struct Channels {
    channels: [Channel; CHANNELS],
    /// The controllers as they were last moved on any channel.
    pub latest: Controllers,
    /// The channel that controls all notes, while MPE is on.
    master: Option<u8>,
}

impl Default for Channels {
    fn default() -> Self {
        let channel = Channel {
            controllers: Controllers::default(),
            sustain: false,
            sostenuto: false,
            rpn: NO_RPN,
            bend_range: None,
        };
        Self { channels: [channel; CHANNELS], latest: Controllers::default(), master: None }
    }
}

impl Channels {
    fn channel(&self, channel: u8) -> &Channel {
        &self.channels[within(channel.into(), CHANNELS)]
    }

    /// Whether a message on `channel` is meant for a note on `note_channel`.
    pub fn reaches(&self, channel: u8, note_channel: u8) -> bool {
        channel == note_channel || self.master == Some(channel)
    }

    pub fn is_member(&self, channel: u8) -> bool {
        self.master.is_some_and(|master| master != channel)
    }

    pub fn sustains(&self, channel: u8) -> bool {
        self.channel(channel).sustain || self.master.is_some_and(|master| self.channel(master).sustain)
    }

    pub fn has_sostenuto(&self, channel: u8) -> bool {
        self.channel(channel).sostenuto || self.master.is_some_and(|master| self.channel(master).sostenuto)
    }

    pub fn controllers(&self, channel: u8) -> Controllers {
        self.channel(channel).controllers
    }

    /// What a note hears when its own channel stands at `own`, and how far that bends it.
    pub fn for_note(&self, channel: u8, own: Controllers, values: &Values) -> (Controllers, Volts) {
        let bent = |channel: u8, bend: Unit| {
            let cents = self.channel(channel).bend_range.unwrap_or(100 * values.get(self.bend_range_knob(channel)));
            (bend.widen() * cents / 1200).narrow()
        };
        let Some(master) = self.master.filter(|&master| master != channel) else {
            return (own, bent(channel, own.bend));
        };
        let all = self.controllers(master);
        let both = Controllers {
            wheel: own.wheel.max(all.wheel),
            breath: own.breath.max(all.breath),
            expression: own.expression.scale(all.expression),
            slide: own.slide.max(all.slide),
            pressure: own.pressure.max(all.pressure),
            bend: (own.bend + all.bend).clamp(-ONE, ONE),
        };
        (both, bent(channel, own.bend) + bent(master, all.bend))
    }

    fn bend_range_knob(&self, channel: u8) -> ParamId {
        if self.is_member(channel) { Voice::MpeRange.into() } else { Voice::BendRange.into() }
    }

    /// The MPE parameter stands for the lower zone, whose master is the first channel.
    pub fn follow_mpe_switch(&mut self, values: &Values) {
        self.set_master(values.is_on(Voice::Mpe).then_some(0));
    }

    /// Changing the zone centres the other channels, whose bend would now mean something else.
    fn set_master(&mut self, master: Option<u8>) {
        if std::mem::replace(&mut self.master, master) != master {
            for channel in &mut self.channels[1..] {
                channel.controllers = Controllers::default();
                channel.bend_range = None;
            }
        }
    }

    /// Gives one of the two range parameters the say again, on the channels that it is for.
    pub fn forget_bend_ranges(&mut self, knob: ParamId) {
        for channel in 0..CHANNELS {
            if self.bend_range_knob(channel as u8) == knob {
                self.channels[channel].bend_range = None;
            }
        }
    }

    pub fn lift_pedals(&mut self) {
        for channel in &mut self.channels {
            channel.sustain = false;
            channel.sostenuto = false;
        }
    }

    fn change(&mut self, channel: u8, change: impl Fn(&mut Controllers)) {
        change(&mut self.channels[within(channel.into(), CHANNELS)].controllers);
        change(&mut self.latest);
    }

    pub fn bend(&mut self, channel: u8, value: u16) {
        // The two halves differ by one step, and both reach the full range.
        let offset = i64::from(value.min(16_383)) - 8192;
        let bend = Wide::ratio(offset, if offset > 0 { 8191 } else { 8192 }).narrow();
        self.change(channel, |controllers| controllers.bend = bend);
    }

    pub fn pressure(&mut self, channel: u8, value: Unit) {
        self.change(channel, |controllers| controllers.pressure = value.clamp(ZERO, ONE));
    }

    pub fn control(&mut self, channel: u8, number: u8, value: u8) {
        let state = &mut self.channels[within(channel.into(), CHANNELS)];
        let level = from_seven_bits(value);
        match number {
            cc::WHEEL => self.change(channel, |controllers| controllers.wheel = level),
            cc::BREATH => self.change(channel, |controllers| controllers.breath = level),
            cc::EXPRESSION => self.change(channel, |controllers| controllers.expression = level),
            cc::SLIDE => self.change(channel, |controllers| controllers.slide = level),
            cc::SUSTAIN => state.sustain = value >= cc::PEDAL_DOWN,
            cc::SOSTENUTO => state.sostenuto = value >= cc::PEDAL_DOWN,
            cc::RPN => state.rpn[0] = value,
            cc::RPN_FINE => state.rpn[1] = value,
            cc::NRPN | cc::NRPN_FINE => state.rpn = NO_RPN,
            cc::DATA if state.rpn == BEND_RANGE_RPN => self.set_bend_range(channel, 100 * i32::from(value)),
            cc::DATA_FINE if state.rpn == BEND_RANGE_RPN => {
                if let Some(cents) = state.bend_range {
                    self.set_bend_range(channel, cents / 100 * 100 + i32::from(value.min(99)));
                }
            }
            cc::DATA if state.rpn == MPE_RPN && matches!(channel, 0 | 15) => match value {
                0 => self.set_master(self.master.filter(|&master| master != channel)),
                _ => self.set_master(Some(channel)),
            },
            cc::RESET_CONTROLLERS => self.reset_controllers(channel),
            _ => {}
        }
    }

    fn reset_controllers(&mut self, channel: u8) {
        for other in 0..CHANNELS as u8 {
            if self.reaches(channel, other) {
                let state = &mut self.channels[usize::from(other)];
                state.sustain = false;
                state.sostenuto = false;
                state.rpn = NO_RPN;
                self.change(other, |controllers| *controllers = Controllers::default());
            }
        }
    }

    /// All member channels share one range.
    fn set_bend_range(&mut self, channel: u8, cents: i32) {
        for other in 0..CHANNELS as u8 {
            if other == channel || (self.is_member(channel) && self.is_member(other)) {
                self.channels[usize::from(other)].bend_range = Some(cents.min(100 * WIDEST_BEND));
            }
        }
    }
}

impl Controllers {
    pub fn as_sources(&self) -> [(Source, Unit); 6] {
        [
            (Source::Wheel, self.wheel),
            (Source::Breath, self.breath),
            (Source::Expression, self.expression),
            (Source::Slide, self.slide),
            (Source::ChannelPressure, self.pressure),
            (Source::Bend, self.bend),
        ]
    }
}
