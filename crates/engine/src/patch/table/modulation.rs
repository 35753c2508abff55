//! Envelopes, LFOs, macros and the matrix.

use super::Measure::*;
use super::*;
use octavolt_dsp::lfo::LfoWave;

pub const ENVELOPES: usize = 3;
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
    Env from Amp::END, [("Amp", "Amp Envelope"), ("Filter", "Filter Envelope"), ("Mod", "Mod Envelope")];
    Attack: |_| row("Attack", time(), "2 ms",
        "The time of the straight rise to full level.").reach(Reach::Modulator),
    Decay: |n| row("Decay", time(), if n == 0 { "300 ms" } else { "600 ms" },
        "The time to get 99 % of the way to the sustain level.").reach(Reach::Modulator),
    Sustain: |n| row("Sustain", percent(), if n == 0 { "100" } else { "0" },
        "The level while the key is held.").reach(Reach::Modulator),
    Release: |n| row("Release", time(), if n == 0 { "60 ms" } else { "300 ms" },
        "The time to get 99 % of the way to silence.").reach(Reach::Modulator),
    Trigger: |_| row("Trigger", choice(["Level", "Pulse"]), "Level",
        "Level holds while the key is down. Pulse runs through all stages by itself."),
}

section! {
    Lfo from Env::END, [("LFO 1", "LFO 1"), ("LFO 2", "LFO 2"), ("LFO 3", "LFO 3")];
    Wave: |_| row("Wave", listed(LFO_WAVES), "Sine",
        "The LFO's wave."),
    Rate: |n| row("Rate", exponential(LFO_HZ, Hertz), ["5", "1", "0.25"][n],
        "Its frequency while it is not synced.").reach(Reach::Modulator),
    Sync: |_| row("Sync", listed(DIVISIONS), "Off",
        "One cycle as a note length at the host's tempo."),
    Mode: |_| row("Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs on, and locks to the beat when synced."),
    Fade: |_| row("Fade", time(), "0",
        "How long it takes to reach full depth after a note starts.").reach(Reach::Modulator),
}

section! {
    /// The routes from LFO 1 that need no matrix slot.
    Depth from Lfo::END, [("LFO", "LFO 1")];
    Pitch: |_| row("Pitch", cents_up_to(LFO_PITCH_SEMITONES), "0",
        "How far LFO 1 moves the pitch.").reach(Reach::Voice),
    Width: |_| row("PW", percent(), "0",
        "How far LFO 1 moves every pulse's width.").reach(Reach::Voice),
    Cutoff: |_| row("Cutoff", linear(0, LFO_CUTOFF_SEMITONES, Semitones), "0",
        "How far LFO 1 moves the cutoff.").reach(Reach::Voice),
    Amp: |_| row("Amp", percent(), "0",
        "How far LFO 1 dips the level.").reach(Reach::Voice),
    Wheel: |_| row("Wheel", cents_up_to(VIBRATO_SEMITONES), "50",
        "The vibrato from LFO 1 that the mod wheel adds.").named("Wheel Vibrato").reach(Reach::Voice),
}

section! {
    Macro from Depth::END, [("Macro 1", "Macros"), ("Macro 2", "Macros"), ("Macro 3", "Macros"), ("Macro 4", "Macros")];
    Value: |_| row("", percent(), "0",
        "A knob of your own: it moves whatever the matrix routes it to."),
}

/// The prefix and group of each numbered slot.
macro_rules! slots {
    ($($n:literal)+) => { [$((concat!("Matrix ", $n), "Matrix")),+] };
}

section! {
    Slot from Macro::END, slots!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    Source: |_| row("Source", listed(SOURCES), "Off",
        "What modulates.").may_grow(),
    Scaler: |_| row("Scaler", listed(SOURCES), "Off",
        "A second source that multiplies the first.").may_grow(),
    Amount: |_| row("Amount", signed_percent(), "0",
        "How far a full source moves the destination, as a share of its knob's travel."),
    Destination: |_| row("Destination", choice(["Off"]), "Off",
        "What is modulated. Only LFOs, macros and channel controllers reach the effects.").may_grow(),
}
