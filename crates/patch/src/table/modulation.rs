//! Declares the parameters of the envelopes, the LFOs and the drawn shapes.

use super::row::*;
use crate::range::DisplayUnit::*;
use crate::spec::Scope;
use octavolt_dsp::lfo::LfoWave;
use octavolt_dsp::shape::MAX_POINTS;

pub const ENVELOPES: usize = 4;
/// The indices of the envelope that ends a voice, and of the envelope that Filter Env applies to the cutoff.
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

choices!(ShapeMode in SHAPE_MODES; Lfo: "LFO", Envelope: "Envelope", Sequence: "Sequence");

pub const TICKS_PER_BEAT: u32 = 48;
/// Note lengths in ticks. D is dotted and T is a triplet. The first entry turns tempo sync off.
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
        "Sets how long the rise to full level takes. All but the Amp envelope take at least 1 ms.").scope(Scope::Modulator),
    Decay: |n| row("decay", "Decay", time(), if n == AMP_ENVELOPE { "300 ms" } else { "600 ms" },
        "Sets how long the level takes to fall 99 % of the way to Sustain.").scope(Scope::Modulator),
    Sustain: |n| row("sustain", "Sustain", percent(), if n == AMP_ENVELOPE { "100" } else { "0" },
        "Sets the level while the key is held.").scope(Scope::Modulator),
    Release: |n| row("release", "Release", time(), if n == AMP_ENVELOPE { "60 ms" } else { "300 ms" },
        "Sets how long the level takes to fall by 99 % after the key is released.").scope(Scope::Modulator),
    Trigger: |_| row("trigger", "Trigger", choice(["Level", "Pulse"]), "Level",
        "Level sustains while the key is held. Pulse runs through all stages, however long you hold it."),
    Delay: |_| row("delay", "Delay", time(), "0",
        "Delays the start of the attack.").scope(Scope::Modulator).since(2),
    Hold: |_| row("hold", "Hold", time(), "0",
        "Sets how long the envelope stays at full level before the decay.").scope(Scope::Modulator).since(2),
    AttackCurve: |_| row("attack_curve", "Attack Curve", signed_percent(), "0",
        "Bends the attack: above zero it starts fast, and below zero it swells late.").scope(Scope::Modulator).since(2),
    DecayCurve: |_| row("decay_curve", "Decay Curve", signed_percent(), "0",
        "Bends the decay: it is exponential at zero, straight at 50 %, and snappier below zero.").scope(Scope::Modulator).since(2),
    ReleaseCurve: |_| row("release_curve", "Release Curve", signed_percent(), "0",
        "Bends the release: it is exponential at zero, straight at 50 %, and snappier below zero.").scope(Scope::Modulator).since(2),
    Loop: |_| row("loop", "Loop", switch(), "Off",
        "Repeats the attack, hold and decay while the key is held.").since(2),
}

// The rows that an LFO and a shape have in common.

fn rate(default: &'static str) -> Row {
    row("rate", "Rate", exponential(LFO_HZ, Hertz), default, "Sets the speed while Sync is off.")
        .scope(Scope::Modulator)
}

fn sync() -> Row {
    row("sync", "Sync", choice_of(DIVISIONS), "Off", "Locks one cycle to a note length at the host's tempo.")
}

fn fade() -> Row {
    row("fade", "Fade", time(), "0", "Fades the modulation in over this time after a note starts.")
        .scope(Scope::Modulator)
}

fn phase() -> Row {
    row("phase", "Phase", percent(), "0", "Sets where in the cycle the modulation starts.").scope(Scope::Modulator)
}

fn unipolar() -> Row {
    row("unipolar", "Unipolar", switch(), "Off", "Makes the modulation go up from zero only, instead of both ways.")
}

section! {
    Lfo on [panel("lfo_1", "LFO 1", "LFO 1"), panel("lfo_2", "LFO 2", "LFO 2"), panel("lfo_3", "LFO 3", "LFO 3")];
    Wave: |_| row("wave", "Wave", choice_of(LFO_WAVES), "Sine",
        "Chooses the LFO's waveform."),
    Rate: |n| rate(["5", "1", "0.25"][n]),
    Sync: |_| sync(),
    Mode: |_| row("mode", "Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs freely, or on the beat when synced."),
    Fade: |_| fade(),
    Phase: |_| phase().since(2),
    Unipolar: |_| unipolar().since(2),
}

section! {
    Shape on [panel("shape_1", "Shape 1", "Shape 1").since(2), panel("shape_2", "Shape 2", "Shape 2").since(2)];
    Run: |_| row("run", "Run", choice_of(SHAPE_MODES), "LFO",
        "LFO repeats the shape, and Envelope plays it once for each note. Sequence plays one point per period of Rate or Sync."),
    Steps: |_| row("steps", "Steps", switch(), "Off",
        "Holds each point's level until the next point."),
    Points: |_| row("points", "Points", steps(2, MAX_POINTS as i32, Count), "4",
        "Sets how many points or steps the shape has.").patch_data(),
    Rate: |_| rate("1"),
    Sync: |_| sync(),
    Mode: |_| row("mode", "Mode", choice(["Per Voice", "Shared"]), "Per Voice",
        "Per Voice restarts with each note. Shared runs freely, or on the beat when synced; any note restarts a shared envelope."),
    Fade: |_| fade(),
    Phase: |_| phase(),
    Unipolar: |_| unipolar(),
    Smooth: |_| row("smooth", "Smooth", time(), "10 ms",
        "Smooths jumps over this time, so that steps do not click, or so that they slide.").scope(Scope::Modulator),
}

/// Makes a panel for each point of Shape 1, and then for each point of Shape 2.
macro_rules! points {
    ($($n:literal)+) => {[
        $(panel(concat!("shape_1_point_", $n), concat!("Shape 1 Point ", $n), "Shape 1 Points").since(2),)+
        $(panel(concat!("shape_2_point_", $n), concat!("Shape 2 Point ", $n), "Shape 2 Points").since(2),)+
    ]};
}

section! {
    ShapePoint on points!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);
    Level: |n| row("level", "Level", signed_percent(), ["0", "100", "0", "-100"].get(n % MAX_POINTS).unwrap_or(&"0"),
        "Sets the shape's level at this point.").patch_data(),
    Length: |_| row("length", "Length", percent(), "25",
        "Sets the relative distance to the next point, or from the last point back to the first.")
        .patch_data(),
    Curve: |_| row("curve", "Curve", signed_percent(), "0",
        "Bends the line to the next point: above zero it moves early, and below zero late.").patch_data(),
}

section! {
    /// The depths of LFO 1's fixed routes, which need no matrix slot.
    LfoDepth on [panel("lfo", "LFO", "LFO 1")];
    Pitch: |_| row("pitch", "Pitch", cents_up_to(LFO_PITCH_SEMITONES), "0",
        "Sets the depth of vibrato from LFO 1.").scope(Scope::Voice),
    Width: |_| row("pw", "PW", percent(), "0",
        "Sets how far LFO 1 sweeps the pulse width of every oscillator.").scope(Scope::Voice),
    Cutoff: |_| row("cutoff", "Cutoff", linear(0, LFO_CUTOFF_SEMITONES, Semitones), "0",
        "Sets how far LFO 1 sweeps the cutoff.").scope(Scope::Voice),
    Amp: |_| row("amp", "Amp", percent(), "0",
        "Sets the depth of tremolo from LFO 1.").scope(Scope::Voice),
    Wheel: |_| row("wheel_vibrato", "Wheel Vibrato", cents_up_to(VIBRATO_SEMITONES), "50",
        "Sets how much vibrato from LFO 1 the mod wheel adds.").label("Wheel").without_prefix().scope(Scope::Voice),
}
