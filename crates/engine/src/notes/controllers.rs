//! [`Controllers`] holds the continuous controllers of one MIDI channel.

use bytemuck::Zeroable;
use octavolt_dsp::fixed::*;
use octavolt_patch::table::Source;

/// Every value is from 0 to 1, except for `bend`, which is from −1 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Zeroable)]
pub struct Controllers {
    pub wheel: Unit,
    pub breath: Unit,
    pub expression: Unit,
    pub slide: Unit,
    pub pressure: Unit,
    pub pedal: Unit,
    /// CC A and CC B, whose controller numbers the player chooses.
    pub assignable: [Unit; 2],
    pub bend: Unit,
}

impl Default for Controllers {
    fn default() -> Self {
        Self { expression: ONE, ..Self::zeroed() }
    }
}

impl Controllers {
    /// Combines an MPE member channel's controllers with those of its master channel.
    pub fn with_master(self, master: Self) -> Self {
        Self {
            wheel: self.wheel.max(master.wheel),
            breath: self.breath.max(master.breath),
            expression: self.expression.scale(master.expression),
            slide: self.slide.max(master.slide),
            pressure: self.pressure.max(master.pressure),
            pedal: master.pedal,
            assignable: [0, 1].map(|n| self.assignable[n].max(master.assignable[n])),
            bend: (self.bend + master.bend).clamp(-ONE, ONE),
        }
    }

    /// Applies Reset All Controllers, which leaves sound controllers such as CC 74, and CC A and B, unchanged.
    pub fn reset(&mut self) {
        *self = Self { slide: self.slide, assignable: self.assignable, ..Self::default() };
    }

    pub fn as_sources(&self) -> [(Source, Unit); 9] {
        [
            (Source::Wheel, self.wheel),
            (Source::Breath, self.breath),
            (Source::Expression, self.expression),
            (Source::Slide, self.slide),
            (Source::ChannelPressure, self.pressure),
            (Source::Pedal, self.pedal),
            (Source::CcA, self.assignable[0]),
            (Source::CcB, self.assignable[1]),
            (Source::Bend, self.bend),
        ]
    }
}
