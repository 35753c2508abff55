//! What can modulate.

use super::modulation::{ENVELOPES, LFOS, SHAPES};

pub const MACROS: usize = 8;

/// What the matrix can route, in the order of [`SOURCES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Off,
    AmpEnv,
    FilterEnv,
    ModEnv,
    Lfo1,
    Lfo2,
    Lfo3,
    Macro1,
    Macro2,
    Macro3,
    Macro4,
    Velocity,
    ReleaseVelocity,
    Key,
    Wheel,
    Bend,
    ChannelPressure,
    PolyPressure,
    Slide,
    Breath,
    Expression,
    Random,
    AuxEnv,
    Shape1,
    Shape2,
    Macro5,
    Macro6,
    Macro7,
    Macro8,
    Random2,
    Alternate,
    Pedal,
    CcA,
    CcB,
}

pub const SOURCES: &[(&str, Source)] = &[
    ("Off", Source::Off),
    ("Amp Env", Source::AmpEnv),
    ("Filter Env", Source::FilterEnv),
    ("Mod Env", Source::ModEnv),
    ("LFO 1", Source::Lfo1),
    ("LFO 2", Source::Lfo2),
    ("LFO 3", Source::Lfo3),
    ("Macro 1", Source::Macro1),
    ("Macro 2", Source::Macro2),
    ("Macro 3", Source::Macro3),
    ("Macro 4", Source::Macro4),
    ("Velocity", Source::Velocity),
    ("Release Velocity", Source::ReleaseVelocity),
    ("Key", Source::Key),
    ("Wheel", Source::Wheel),
    ("Bend", Source::Bend),
    ("Channel Pressure", Source::ChannelPressure),
    ("Poly Pressure", Source::PolyPressure),
    ("CC 74", Source::Slide),
    ("Breath", Source::Breath),
    ("Expression", Source::Expression),
    ("Random", Source::Random),
    ("Aux Env", Source::AuxEnv),
    ("Shape 1", Source::Shape1),
    ("Shape 2", Source::Shape2),
    ("Macro 5", Source::Macro5),
    ("Macro 6", Source::Macro6),
    ("Macro 7", Source::Macro7),
    ("Macro 8", Source::Macro8),
    ("Random 2", Source::Random2),
    ("Alternate", Source::Alternate),
    ("Sustain Pedal", Source::Pedal),
    ("CC A", Source::CcA),
    ("CC B", Source::CcB),
];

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

    /// Whether it has a value apart from any voice, so that it can reach the effects.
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
