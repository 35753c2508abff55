//! Envelopes, LFOs and drawn shapes.

use super::row::*;
use crate::range::DisplayUnit::*;
use crate::spec::Scope;
use octavolt_dsp::lfo::LfoWave;
use octavolt_dsp::shape::MOST_POINTS;

pub const ENVELOPES: usize = 4;
/// The envelope that ends a voice, and the one that the Filter Env knob applies.
pub const AMP_ENVELOPE: usize = 0;
pub const FILTER_ENVELOPE: usize = 1;
pub const LFOS: usize = 3;
pub const SHAPES: usize = 2;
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShapeMode {
    Lfo,
    Envelope,
    Sequence,
}
pub const SHAPE_MODES: &[(&str, ShapeMode)] =
    &[("LFO", ShapeMode::Lfo), ("Envelope", ShapeMode::Envelope), ("Sequence", ShapeMode::Sequence)];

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

section! {
    Env on [
        panel("amp", "Amp", "Amp Envelope"),
        panel("filter", "Filter", "Filter Envelope"),
        panel("mod", "Mod", "Mod Envelope"),
        panel("aux", "Aux", "Aux Envelope").since(2),
    ];
    Attack: |_| row("attack", "Attack", time(), "2 ms",
        "The time of the rise to full level. All but the Amp envelope take at least 1 ms.").scope(Scope::Modulator),
    Decay: |n| row("decay", "Decay", time(), if n == AMP_ENVELOPE { "300 ms" } else { "600 ms" },
        "The time to get 99 % of the way to the sustain level.").scope(Scope::Modulator),
    Sustain: |n| row("sustain", "Sustain", percent(), if n == AMP_ENVELOPE { "100" } else { "0" },
        "The level while the key is held.").scope(Scope::Modulator),
    Release: |n| row("release", "Release", time(), if n == AMP_ENVELOPE { "60 ms" } else { "300 ms" },
        "The time to get 99 % of the way to silence.").scope(Scope::Modulator),
    Trigger: |_| row("trigger", "Trigger", choice(["Level", "Pulse"]), "Level",
        "Level holds while the key is down. Pulse runs through all stages by itself."),
    Delay: |_| row("delay", "Delay", time(), "0",
        "The wait before the attack.").scope(Scope::Modulator).since(2),
    Hold: |_| row("hold", "Hold", time(), "0",
        "The time at full level before the decay.").scope(Scope::Modulator).since(2),
    AttackCurve: |_| row("attack_curve", "Attack Curve", signed_percent(), "0",
        "Bends the straight attack: upwards it starts fast, and downwards it swells late.").scope(Scope::Modulator).since(2),
    DecayCurve: |_| row("decay_curve", "Decay Curve", signed_percent(), "0",
        "Bends the exponential decay. At 50 % it is straight, and below zero it snaps.").scope(Scope::Modulator).since(2),
    ReleaseCurve: |_| row("release_curve", "Release Curve", signed_percent(), "0",
        "The same for the release.").scope(Scope::Modulator).since(2),
    Loop: |_| row("loop", "Loop", switch(), "Off",
        "Repeats the attack, the hold and the decay while the key is down.").since(2),
}

// The rows that an LFO and a shape have in common.

fn rate(default: &'static str) -> Row {
    row("rate", "Rate", exponential(LFO_HZ, Hertz), default, "Its frequency while it is not synced.")
        .scope(Scope::Modulator)
}

fn sync() -> Row {
    row("sync", "Sync", listed(DIVISIONS), "Off", "One cycle as a note length at the host's tempo.")
}

fn fade() -> Row {
    row("fade", "Fade", time(), "0", "How long it takes to reach full depth after a note starts.")
        .scope(Scope::Modulator)
}

fn phase() -> Row {
    row("phase", "Phase", percent(), "0", "How far into its cycle it starts.").scope(Scope::Modulator)
}

fn unipolar() -> Row {
    row("unipolar", "Unipolar", switch(), "Off", "Makes it run from zero upwards, and not to both sides.")
}

section! {
    Lfo on [panel("lfo_1", "LFO 1", "LFO 1"), panel("lfo_2", "LFO 2", "LFO 2"), panel("lfo_3", "LFO 3", "LFO 3")];
    Wave: |_| row("wave", "Wave", listed(LFO_WAVES), "Sine",
        "The LFO's wave."),
    Rate: |n| rate(["5", "1", "0.25"][n]),
    Sync: |_| sync(),
    Mode: |_| row("mode", "Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs on, and locks to the beat when synced."),
    Fade: |_| fade(),
    Phase: |_| phase().since(2),
    Unipolar: |_| unipolar().since(2),
}

section! {
    Shape on [panel("shape_1", "Shape 1", "Shape 1").since(2), panel("shape_2", "Shape 2", "Shape 2").since(2)];
    Run: |_| row("run", "Run", listed(SHAPE_MODES), "LFO",
        "LFO repeats the shape, and Envelope plays it once for each note. In Sequence, Rate and Sync are those of one step."),
    Steps: |_| row("steps", "Steps", switch(), "Off",
        "Holds each point's level until the next point."),
    Points: |_| row("points", "Points", steps(2, MOST_POINTS as i32, Count), "4",
        "How many points or steps it has.").patch_data(),
    Rate: |_| rate("1"),
    Sync: |_| sync(),
    Mode: |_| row("mode", "Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs on, and locks to the beat when synced; as an envelope, any note restarts it."),
    Fade: |_| fade(),
    Phase: |_| phase(),
    Unipolar: |_| unipolar(),
    Smooth: |_| row("smooth", "Smooth", time(), "10 ms",
        "The time in which it follows a jump. It keeps steps from clicking, or makes them slide.").scope(Scope::Modulator),
}

/// The panels of the first shape's points, and then those of the second's.
macro_rules! points {
    ($($n:literal)+) => {[
        $(panel(concat!("shape_1_point_", $n), concat!("Shape 1 Point ", $n), "Shape 1 Points").since(2),)+
        $(panel(concat!("shape_2_point_", $n), concat!("Shape 2 Point ", $n), "Shape 2 Points").since(2),)+
    ]};
}

section! {
    ShapePoint on points!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);
    Level: |n| row("level", "Level", signed_percent(), ["0", "100", "0", "-100"].get(n % MOST_POINTS).unwrap_or(&"0"),
        "The shape's value at this point.").patch_data(),
    Length: |_| row("length", "Length", percent(), "25",
        "The way to the next point, or from the last back to the first. All the lengths together are one cycle.")
        .patch_data(),
    Curve: |_| row("curve", "Curve", signed_percent(), "0",
        "Above zero that way is covered early, and below zero late.").patch_data(),
}

section! {
    /// The routes from LFO 1 that need no matrix slot.
    LfoDepth on [panel("lfo", "LFO", "LFO 1")];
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
