//! Envelopes, LFOs, macros and the matrix.

use super::row::*;
use crate::patch::scale::Measure::*;
use crate::patch::spec::Scope;
use octavolt_dsp::lfo::LfoWave;

pub const ENVELOPES: usize = 3;
/// The envelope that ends a voice, and the one that the Filter Env knob applies.
pub const AMP_ENVELOPE: usize = 0;
pub const FILTER_ENVELOPE: usize = 1;
pub const LFOS: usize = 3;
pub const MACROS: usize = 4;
pub const SLOTS: usize = 16;
pub const LFO_HZ: [f64; 2] = [0.01, 100.0];
pub const LFO_PITCH_SEMITONES: i32 = 24;
pub const LFO_CUTOFF_SEMITONES: i32 = 60;
pub const VIBRATO_SEMITONES: i32 = 2;

pub const LFO_WAVES: &[(&str, LfoWave)] = &[
    ("Sine", LfoWave::Sine),
    ("Triangle", LfoWave::Triangle),
    ("Saw", LfoWave::Saw),
    ("Square", LfoWave::Square),
    ("Sample and Hold", LfoWave::SampleAndHold),
    ("Smooth Random", LfoWave::SmoothRandom),
];

pub const TICKS_PER_BEAT: u32 = 48;
/// Note lengths in ticks; D is dotted and T is a triplet. The first entry is no length at all.
pub const DIVISIONS: &[(&str, u32)] = &[
    ("Off", 0),
    ("8/1", 1536),
    ("4/1", 768),
    ("2/1", 384),
    ("1/1", 192),
    ("1/2 D", 144),
    ("1/2", 96),
    ("1/4 D", 72),
    ("1/2 T", 64),
    ("1/4", 48),
    ("1/8 D", 36),
    ("1/4 T", 32),
    ("1/8", 24),
    ("1/16 D", 18),
    ("1/8 T", 16),
    ("1/16", 12),
    ("1/16 T", 8),
    ("1/32", 6),
    ("1/32 T", 4),
];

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
];

impl Source {
    pub const COUNT: usize = SOURCES.len();
    pub const ENVELOPES: [Self; ENVELOPES] = [Self::AmpEnv, Self::FilterEnv, Self::ModEnv];
    pub const LFOS: [Self; LFOS] = [Self::Lfo1, Self::Lfo2, Self::Lfo3];
    pub const MACROS: [Self; MACROS] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    pub fn name(self) -> &'static str {
        SOURCES[self as usize].0
    }

    /// Whether it runs from −1 to 1, rather than from 0.
    pub fn is_bipolar(self) -> bool {
        Self::LFOS.contains(&self) || matches!(self, Self::Key | Self::Bend | Self::Random)
    }

    /// Whether it has a value apart from any voice, so that it can reach the effects.
    pub fn is_shared(self) -> bool {
        let per_note = [Self::Velocity, Self::ReleaseVelocity, Self::Key, Self::PolyPressure, Self::Random];
        !Self::ENVELOPES.contains(&self) && !per_note.contains(&self)
    }
}

section! {
    Env on [
        panel("amp", "Amp", "Amp Envelope"),
        panel("filter", "Filter", "Filter Envelope"),
        panel("mod", "Mod", "Mod Envelope"),
    ];
    Attack: |_| row("attack", "Attack", time(), "2 ms",
        "The time of the straight rise to full level. The Filter and Mod envelopes take at least 1 ms.").scope(Scope::Modulator),
    Decay: |n| row("decay", "Decay", time(), if n == AMP_ENVELOPE { "300 ms" } else { "600 ms" },
        "The time to get 99 % of the way to the sustain level.").scope(Scope::Modulator),
    Sustain: |n| row("sustain", "Sustain", percent(), if n == AMP_ENVELOPE { "100" } else { "0" },
        "The level while the key is held.").scope(Scope::Modulator),
    Release: |n| row("release", "Release", time(), if n == AMP_ENVELOPE { "60 ms" } else { "300 ms" },
        "The time to get 99 % of the way to silence.").scope(Scope::Modulator),
    Trigger: |_| row("trigger", "Trigger", choice(["Level", "Pulse"]), "Level",
        "Level holds while the key is down. Pulse runs through all stages by itself."),
}

section! {
    Lfo on [panel("lfo_1", "LFO 1", "LFO 1"), panel("lfo_2", "LFO 2", "LFO 2"), panel("lfo_3", "LFO 3", "LFO 3")];
    Wave: |_| row("wave", "Wave", listed(LFO_WAVES), "Sine",
        "The LFO's wave.").lane_spans(6, None),
    Rate: |n| row("rate", "Rate", exponential(LFO_HZ, Hertz), ["5", "1", "0.25"][n],
        "Its frequency while it is not synced.").scope(Scope::Modulator),
    Sync: |_| row("sync", "Sync", listed(DIVISIONS), "Off",
        "One cycle as a note length at the host's tempo."),
    Mode: |_| row("mode", "Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs on, and locks to the beat when synced."),
    Fade: |_| row("fade", "Fade", time(), "0",
        "How long it takes to reach full depth after a note starts.").scope(Scope::Modulator),
}

section! {
    /// The routes from LFO 1 that need no matrix slot.
    Depth on [panel("lfo", "LFO", "LFO 1")];
    Pitch: |_| row("pitch", "Pitch", cents_up_to(LFO_PITCH_SEMITONES), "0",
        "How far LFO 1 moves the pitch.").scope(Scope::Voice),
    Width: |_| row("pw", "PW", percent(), "0",
        "How far LFO 1 moves every pulse's width.").scope(Scope::Voice),
    Cutoff: |_| row("cutoff", "Cutoff", linear(0, LFO_CUTOFF_SEMITONES, Semitones), "0",
        "How far LFO 1 moves the cutoff.").scope(Scope::Voice),
    Amp: |_| row("amp", "Amp", percent(), "0",
        "How far LFO 1 dips the level.").scope(Scope::Voice),
    Wheel: |_| row("wheel_vibrato", "Wheel Vibrato", cents_up_to(VIBRATO_SEMITONES), "50",
        "The vibrato from LFO 1 that the mod wheel adds.").label("Wheel").without_prefix().scope(Scope::Voice),
}

section! {
    Macro on [
        panel("macro_1", "Macro 1", "Macros"),
        panel("macro_2", "Macro 2", "Macros"),
        panel("macro_3", "Macro 3", "Macros"),
        panel("macro_4", "Macro 4", "Macros"),
    ];
    Value: |_| row("", "", percent(), "0",
        "A knob of your own: it moves whatever the matrix routes it to."),
}

/// The panel of each numbered slot.
macro_rules! slots {
    ($($n:literal)+) => { [$(panel(concat!("matrix_", $n), concat!("Matrix ", $n), "Matrix")),+] };
}

section! {
    Slot on slots!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    Source: |_| row("source", "Source", listed(SOURCES), "Off",
        "What modulates.").without_lane(),
    Scaler: |_| row("scaler", "Scaler", listed(SOURCES), "Off",
        "A second source that multiplies the first.").without_lane(),
    Amount: |_| row("amount", "Amount", signed_percent(), "0",
        "How far a full source moves the destination, as a share of its knob's travel."),
    Destination: |_| row("destination", "Destination", choice(["Off"]), "Off",
        "What is modulated. Only LFOs, macros and channel controllers reach the effects.").without_lane(),
}
