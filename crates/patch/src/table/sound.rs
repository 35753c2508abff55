//! Oscillators, mixer, filter and amplifier.

use super::row::*;
use crate::range::{DisplayUnit::*, ParamRange};
use crate::spec::Scope;
use octavolt_dsp::filter::{self, FilterType};
use octavolt_dsp::noise::NoiseColor;
use octavolt_dsp::osc::{FmMode, MODELS, MOST_COPIES, Wave, Wavetable};

pub const OSCILLATORS: usize = 3;
pub const FILTERS: usize = 2;
pub const COARSE_SEMITONES: i32 = 120;
pub const DETUNE_SEMITONES: i32 = 1;
pub const WIDTH_PERCENT: [f64; 2] = [1.0, 99.0];
pub const CUTOFF_HZ: [f64; 2] = [20.0, 20_000.0];
pub const BANDWIDTH_HZ: [f64; 2] = [10.0, 2000.0];
pub const FILTER_ENV_SEMITONES: i32 = 120;
/// The top of the Keytrack knob, in octaves of cutoff for each octave of pitch.
pub const MAX_KEYTRACK: i32 = 2;
pub const FILTER_FM_SEMITONES: i32 = 48;
pub const STEREO_SEMITONES: i32 = 36;
pub const LINK_SEMITONES: i32 = 60;

/// The choice of Table that plays the user's own. With none loaded it plays the first.
/// Factory tables that are newer than it come after it.
pub const USER_TABLE: i32 = 6;
pub const LOWEST_SUB_OCTAVE: i32 = -2;
/// The oscillators that the ring modulator multiplies.
pub const RING_INPUTS: [usize; 2] = [0, 1];

pub const WAVES: &[(&str, Wave)] =
    &[("Saw", Wave::Saw), ("Pulse", Wave::Pulse), ("Triangle", Wave::Triangle), ("Sine", Wave::Sine)];
pub const FM_MODES: &[(&str, FmMode)] =
    &[("Exponential", FmMode::Exponential), ("Linear", FmMode::Linear), ("Phase", FmMode::Phase)];
/// For each oscillator: another one, or `None` for the noise.
pub const FM_SOURCES: [&[(&str, Option<usize>)]; OSCILLATORS] = [
    &[("Osc 2", Some(1)), ("Osc 3", Some(2)), ("Noise", None)],
    &[("Osc 1", Some(0)), ("Osc 3", Some(2)), ("Noise", None)],
    &[("Osc 1", Some(0)), ("Osc 2", Some(1)), ("Noise", None)],
];
pub const FILTER_TYPES: &[(&str, FilterType)] = &[
    ("Lowpass", FilterType::Lowpass),
    ("Highpass", FilterType::Highpass),
    ("Bandpass", FilterType::Bandpass),
    ("Notch", FilterType::Notch),
];

/// An oscillator, or `None` for the noise.
pub const FILTER_FM_SOURCES: &[(&str, Option<usize>)] =
    &[("Osc 1", Some(0)), ("Osc 2", Some(1)), ("Osc 3", Some(2)), ("Noise", None)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Routing {
    Serial,
    Parallel,
    Split,
}
pub const ROUTINGS: &[(&str, Routing)] =
    &[("Serial", Routing::Serial), ("Parallel", Routing::Parallel), ("Split", Routing::Split)];
/// Whether a generator goes to each filter.
pub const FEEDS: &[(&str, [bool; FILTERS])] = &[("1", [true, false]), ("2", [false, true]), ("Both", [true, true])];

pub const NOISE_COLORS: &[(&str, NoiseColor)] = &[("White", NoiseColor::White), ("Pink", NoiseColor::Pink)];

/// The factory table that a choice of Table plays. `None` for the user's own.
#[inline]
pub fn factory_table(choice: i32) -> Option<usize> {
    (choice != USER_TABLE).then_some((choice - i32::from(choice > USER_TABLE)) as usize)
}

fn tables() -> ParamRange {
    let name = |choice| factory_table(choice).map_or("User", |table| Wavetable::FACTORY[table].0);
    choice((0..=Wavetable::FACTORY.len() as i32).map(name))
}

section! {
    Osc on [panel("osc_1", "Osc 1", "Osc 1"), panel("osc_2", "Osc 2", "Osc 2"), panel("osc_3", "Osc 3", "Osc 3")];
    Model: |_| row("model", "Model", choice(MODELS.iter().map(|model| model.name)), "Analog",
        "How the wave is made."),
    Wave: |_| row("wave", "Wave", listed(WAVES), "Saw",
        "The wave, for the models that have the classic four."),
    Level: |n| row("level", "Level", percent(), if n == 0 { "100" } else { "0" },
        "Its level in the mix. At zero it still drives FM, sync and the ring modulator.")
        .scope(Scope::Voice).bypasses_at_zero(),
    Coarse: |_| row("coarse", "Coarse", steps(-COARSE_SEMITONES, COARSE_SEMITONES, Semitones), "0",
        "Pitch in semitones. Modulation moves it smoothly.").scope(Scope::Voice),
    Fine: |_| row("fine", "Fine", linear(-100, 100, Cents), "0",
        "Pitch in cents.").scope(Scope::Voice),
    Shape: |_| row("shape", "Shape", percent(), "50",
        "The model's first timbre control.").scope(Scope::Voice),
    Color: |_| row("color", "Color", percent(), "50",
        "The model's second timbre control.").scope(Scope::Voice),
    Width: |_| row("pw", "PW", linear(WIDTH_PERCENT[0], WIDTH_PERCENT[1], Percent), "50",
        "The pulse's width. 50 % is a square.").scope(Scope::Voice),
    WidthMod: |_| row("pwm", "PWM", percent(), "0",
        "How far LFO 1 moves this pulse's width.").scope(Scope::Voice),
    Fm: |_| row("fm", "FM", percent(), "0",
        "Depth of frequency modulation, on a logarithmic curve.").scope(Scope::Voice).bypasses_at_zero(),
    FmSource: |n| row("fm_source", "FM Source", listed(FM_SOURCES[n]), FM_SOURCES[n][0].0,
        "The signal that modulates it."),
    FmMode: |_| row("fm_mode", "FM Mode", listed(FM_MODES), "Exponential",
        "Exponential bends the pitch and clangs; Linear and Phase stay in tune."),
    Unison: |_| row("unison", "Unison", steps(1, MOST_COPIES as i32, Count), "1",
        "How many detuned copies sound."),
    Detune: |_| row("detune", "Detune", cents_up_to(DETUNE_SEMITONES), "16",
        "How far the outer copies lie from the pitch.").scope(Scope::Voice),
    Spread: |_| row("spread", "Spread", percent(), "70",
        "How far the copies spread to the left and right.").scope(Scope::Voice).bypasses_at_zero(),
    Phase: |_| row("phase", "Phase", choice(["Reset", "Free"]), "Reset",
        "Reset starts every note alike. Free starts each anywhere in its cycle."),
    Table: |_| row("table", "Table", tables(), "Basic",
        "What the Wavetable model plays. User is a file of your own."),
    Root: |_| row("root", "Root", steps(0, 127, Count), "60",
        "The key at which the Sample model plays at the recording's own pitch. 60 is middle C."),
    Loop: |_| row("loop", "Loop", switch(), "On",
        "Makes the Sample model repeat the file's loop, or the whole file if it has none."),
}

section! {
    /// What Osc 2 and Osc 3 have and Osc 1 lacks.
    OscSync on [panel("osc_2", "Osc 2", "Osc 2"), panel("osc_3", "Osc 3", "Osc 3")];
    Sync: |_| row("sync", "Sync", switch(), "Off",
        "Restarts its cycle with each cycle of Osc 1, whatever that one's level."),
}

section! {
    Mixer on [panel("", "", "Mixer")];
    Sub: |_| row("sub_level", "Sub Level", percent(), "0",
        "The level of the sub oscillator, which follows Osc 1.").label("Sub").scope(Scope::Voice).bypasses_at_zero(),
    SubWave: |_| row("sub_wave", "Sub Wave", listed(WAVES), "Pulse",
        "The sub oscillator's wave. Its pulse is a square."),
    SubOctave: |_| row("sub_octave", "Sub Octave", steps(LOWEST_SUB_OCTAVE, -1, Octaves), "-1",
        "How far below Osc 1 the sub oscillator lies."),
    Noise: |_| row("noise_level", "Noise Level", percent(), "0",
        "The level of the noise.").label("Noise").scope(Scope::Voice).bypasses_at_zero(),
    NoiseColor: |_| row("noise_color", "Noise Color", listed(NOISE_COLORS), "White",
        "White has equal power in each hertz, pink in each octave."),
    Ring: |_| row("ring_level", "Ring Level", percent(), "0",
        "The level of Osc 1 times Osc 2.").label("Ring").scope(Scope::Voice).bypasses_at_zero(),
}

section! {
    Filter on [panel("filter", "Filter", "Filter"), panel("filter_2", "Filter 2", "Filter 2").since(2)];
    Model: |n| {
        let models = choice(filter::MODELS.iter().map(|model| model.name));
        let row = row("model", "Model", models, ["Parametric", "Off"][n],
            "Parametric is clean. Ladder and the circuits saturate, and oscillate above 91 % resonance.");
        if n == 0 { row.lane_entries(24, Some(3)) } else { row }
    },
    Type: |_| row("type", "Type", listed(FILTER_TYPES), "Lowpass",
        "Which frequencies pass."),
    Slope: |_| row("slope", "Slope", choice(["12 dB", "24 dB"]), "12 dB",
        "How steeply it cuts, for each octave."),
    Cutoff: |_| row("cutoff", "Cutoff", exponential(CUTOFF_HZ, Hertz), "20 kHz",
        "The corner or centre frequency, at middle C.").scope(Scope::Voice),
    Resonance: |_| row("resonance", "Resonance", percent(), "0",
        "The peak at the cutoff, or the narrowness of a band.").scope(Scope::Voice),
    Env: |_| row("env", "Env", linear(-FILTER_ENV_SEMITONES, FILTER_ENV_SEMITONES, Semitones), "0",
        "How far the filter envelope moves the cutoff.").scope(Scope::Voice),
    Keytrack: |_| row("keytrack", "Keytrack", linear(0, 100 * MAX_KEYTRACK, Percent), "0",
        "How the cutoff follows the pitch. At 100 % it keeps its interval.").scope(Scope::Voice),
    Drive: |_| row("drive", "Drive", percent(), "0",
        "Overdrives the signal before the filter, to 30 dB past clipping.").scope(Scope::Voice).bypasses_at_zero(),
    FixedWidth: |_| row("constant_bandwidth", "Constant Bandwidth", switch(), "Off",
        "Keeps a parametric band-pass or notch the same width in hertz at every cutoff."),
    Bandwidth: |_| row("bandwidth", "Bandwidth", exponential(BANDWIDTH_HZ, Hertz), "300",
        "The width of the band while it is constant.").scope(Scope::Voice),
    Shape: |_| row("shape", "Shape", percent(), "0",
        "The model's own control: Bass Loss in Transistor, Morph in State Variable, Damping in Comb, and Vowel.")
        .scope(Scope::Voice).since(2),
    Invert: |_| row("invert", "Invert", switch(), "Off",
        "Turns a comb's echo over, which leaves its odd harmonics.").since(2),
    Stereo: |_| row("stereo", "Stereo", linear(0, STEREO_SEMITONES, Semitones), "0",
        "How far the right channel's cutoff lies above the left's.").scope(Scope::Voice).bypasses_at_zero().since(2),
    Fm: |_| row("fm", "FM", linear(0, FILTER_FM_SEMITONES, Semitones), "0",
        "How far an oscillator or the noise moves the cutoff, with every sample.").scope(Scope::Voice).bypasses_at_zero().since(2),
    FmSource: |_| row("fm_source", "FM Source", listed(FILTER_FM_SOURCES), "Osc 3",
        "The signal that modulates it, whatever its level in the mix.").since(2),
}

section! {
    /// How the two filters work together.
    FilterPair on [panel("filter", "Filter", "Filter Routing").since(2)];
    Routing: |_| row("routing", "Routing", listed(ROUTINGS), "Serial",
        "Serial is one after the other. Parallel gives both the whole mix, and Split gives each its own sources."),
    Balance: |_| row("balance", "Balance", signed_percent(), "0",
        "From the first filter alone to the second alone, in Parallel and Split.").scope(Scope::Voice),
    Link: |_| row("link", "Link", switch(), "Off",
        "The second filter's cutoff follows the first's, with all that moves it."),
    Offset: |_| row("link_offset", "Link Offset", linear(-LINK_SEMITONES, LINK_SEMITONES, Semitones), "0",
        "How far the second cutoff lies from the first while they are linked.").label("Offset").scope(Scope::Voice),
}

section! {
    /// One panel for each generator.
    FilterInput on [
        panel("osc_1", "Osc 1", "Filter Routing").since(2),
        panel("osc_2", "Osc 2", "Filter Routing").since(2),
        panel("osc_3", "Osc 3", "Filter Routing").since(2),
        panel("sub", "Sub", "Filter Routing").since(2),
        panel("noise", "Noise", "Filter Routing").since(2),
        panel("ring", "Ring", "Filter Routing").since(2),
    ];
    Filter: |n| row("to_filter", "To Filter", listed(FEEDS), if n == 1 { "2" } else { "1" },
        "The filter that it goes to in Split."),
}

section! {
    Amp on [panel("amp", "Amp", "Amp")];
    Level: |_| row("level", "Level", percent(), "100",
        "Each voice's gain, before the effects.").scope(Scope::Voice),
    Velocity: |_| row("velocity", "Velocity", percent(), "70",
        "How much quieter soft notes are.").scope(Scope::Voice),
    Mode: |_| row("mode", "Mode", choice(["Normal", "Balanced"]), "Normal",
        "Balanced is four-quadrant: modulation can take the gain through zero and invert the wave."),
    Pan: |_| row("pan", "Pan", signed_percent(), "0",
        "From left to right.").without_prefix().scope(Scope::Voice),
    Spread: |_| row("pan_spread", "Pan Spread", percent(), "0",
        "Sends successive notes to different places.").label("Spread").without_prefix().scope(Scope::Voice),
}
