//! Lists the modulation sources of the matrix.

use super::modulation::{ENVELOPES, LFOS, SHAPES};
use super::row::choices;

pub const MACROS: usize = 8;

choices! {
    /// A modulation source.
    Source in SOURCES;
    Off: "Off",
    AmpEnv: "Amp Env",
    FilterEnv: "Filter Env",
    ModEnv: "Mod Env",
    Lfo1: "LFO 1",
    Lfo2: "LFO 2",
    Lfo3: "LFO 3",
    Macro1: "Macro 1",
    Macro2: "Macro 2",
    Macro3: "Macro 3",
    Macro4: "Macro 4",
    Velocity: "Velocity",
    ReleaseVelocity: "Release Velocity",
    Key: "Key",
    Wheel: "Wheel",
    Bend: "Bend",
    ChannelPressure: "Channel Pressure",
    PolyPressure: "Poly Pressure",
    Slide: "CC 74",
    Breath: "Breath",
    Expression: "Expression",
    Random: "Random",
    AuxEnv: "Aux Env",
    Shape1: "Shape 1",
    Shape2: "Shape 2",
    Macro5: "Macro 5",
    Macro6: "Macro 6",
    Macro7: "Macro 7",
    Macro8: "Macro 8",
    Random2: "Random 2",
    Alternate: "Alternate",
    Pedal: "Sustain Pedal",
    CcA: "CC A",
    CcB: "CC B",
}

impl Source {
    pub const COUNT: usize = SOURCES.len();
    pub const ENVELOPES: [Self; ENVELOPES] = [Self::AmpEnv, Self::FilterEnv, Self::ModEnv, Self::AuxEnv];
    pub const LFOS: [Self; LFOS] = [Self::Lfo1, Self::Lfo2, Self::Lfo3];
    pub const SHAPES: [Self; SHAPES] = [Self::Shape1, Self::Shape2];
    pub const MACROS: [Self; MACROS] = [
        Self::Macro1,
        Self::Macro2,
        Self::Macro3,
        Self::Macro4,
        Self::Macro5,
        Self::Macro6,
        Self::Macro7,
        Self::Macro8,
    ];

    pub fn name(self) -> &'static str {
        SOURCES[self as usize].0
    }

    /// Returns whether the source has a value that is independent of any voice, and so can modulate the effects.
    pub fn is_shared(self) -> bool {
        let per_note = [
            Self::Velocity,
            Self::ReleaseVelocity,
            Self::Key,
            Self::PolyPressure,
            Self::Random,
            Self::Random2,
            Self::Alternate,
        ];
        !Self::ENVELOPES.contains(&self) && !per_note.contains(&self)
    }
}
