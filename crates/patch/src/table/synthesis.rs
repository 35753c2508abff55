//! Declares the parameters of a voice's signal path: the oscillators, the mixer, the filters and the amplifier.

use super::row::*;
use crate::range::{DisplayUnit::*, ParamRange};
use crate::spec::Scope;
use octavolt_dsp::filter::{self, FilterType};
use octavolt_dsp::noise::NoiseColor;
use octavolt_dsp::osc::{FmMode, MAX_COPIES, MODELS, Wave, Wavetable};

pub const OSCILLATORS: usize = 3;
pub const FILTERS: usize = 2;
pub const COARSE_SEMITONES: i32 = 120;
pub const DETUNE_SEMITONES: i32 = 1;
pub const WIDTH_PERCENT: [f64; 2] = [1.0, 99.0];
pub const CUTOFF_HZ: [f64; 2] = [20.0, 20_000.0];
pub const BANDWIDTH_HZ: [f64; 2] = [10.0, 2000.0];
pub const FILTER_ENV_SEMITONES: i32 = 120;
/// The maximum of Keytrack, in octaves of cutoff for each octave of pitch.
pub const MAX_KEYTRACK: i32 = 2;
pub const FILTER_FM_SEMITONES: i32 = 48;
pub const STEREO_SEMITONES: i32 = 36;
pub const LINK_SEMITONES: i32 = 60;

/// The index of User in the Table list. With no file loaded, it plays the first factory table. Factory tables that were
/// added later come after it.
pub const USER_TABLE: i32 = 6;
pub const MIN_SUB_OCTAVE: i32 = -2;
/// The oscillators that the ring modulator multiplies.
pub const RING_INPUTS: [usize; 2] = [0, 1];

pub const WAVES: &[(&str, Wave)] =
    &[("Saw", Wave::Saw), ("Pulse", Wave::Pulse), ("Triangle", Wave::Triangle), ("Sine", Wave::Sine)];
pub const FM_MODES: &[(&str, FmMode)] =
    &[("Exponential", FmMode::Exponential), ("Linear", FmMode::Linear), ("Phase", FmMode::Phase)];
/// Each oscillator's FM sources: another oscillator's index, or `None` for the noise.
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

/// A filter's FM sources: an oscillator's index, or `None` for the noise.
pub const FILTER_FM_SOURCES: &[(&str, Option<usize>)] =
    &[("Osc 1", Some(0)), ("Osc 2", Some(1)), ("Osc 3", Some(2)), ("Noise", None)];

choices!(Routing in ROUTINGS; Serial: "Serial", Parallel: "Parallel", Split: "Split");
/// The choices of To Filter, each with a flag for every filter that the generator feeds.
pub const FILTER_SENDS: &[(&str, [bool; FILTERS])] =
    &[("1", [true, false]), ("2", [false, true]), ("Both", [true, true])];

pub const NOISE_COLORS: &[(&str, NoiseColor)] = &[("White", NoiseColor::White), ("Pink", NoiseColor::Pink)];

/// Returns the index of the factory table that a choice of Table plays, or `None` for User.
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
        "Chooses the synthesis method, and with it the oscillator's character.").released_with(29),
    Wave: |_| row("wave", "Wave", choice_of(WAVES), "Saw",
        "Chooses the waveform, in the models that have the classic four."),
    Level: |n| row("level", "Level", percent(), if n == 0 { "100" } else { "0" },
        "Sets the oscillator's level. At zero it still drives FM, sync and the ring modulator.")
        .scope(Scope::Voice).bypasses_at_zero(),
    Coarse: |_| row("coarse", "Coarse", steps(-COARSE_SEMITONES, COARSE_SEMITONES, Semitones), "0",
        "Shifts the pitch in semitones. Modulation moves it smoothly.").scope(Scope::Voice),
    Fine: |_| row("fine", "Fine", linear(-100, 100, Cents), "0",
        "Shifts the pitch in cents.").scope(Scope::Voice),
    Shape: |_| row("shape", "Shape", percent(), "50",
        "Changes the timbre. Its label and its effect depend on the model.").scope(Scope::Voice),
    Color: |_| row("color", "Color", percent(), "50",
        "Changes the timbre in a second way, which depends on the model.").scope(Scope::Voice),
    Width: |_| row("pw", "PW", linear(WIDTH_PERCENT[0], WIDTH_PERCENT[1], Percent), "50",
        "Sets the pulse width. 50 % is a square.").scope(Scope::Voice),
    WidthMod: |_| row("pwm", "PWM", percent(), "0",
        "Sets how far LFO 1 sweeps this oscillator's pulse width.").scope(Scope::Voice),
    Fm: |_| row("fm", "FM", percent(), "0",
        "Sets the depth of frequency modulation, on a logarithmic curve.").scope(Scope::Voice).bypasses_at_zero(),
    FmSource: |n| row("fm_source", "FM Source", choice_of(FM_SOURCES[n]), FM_SOURCES[n][0].0,
        "Chooses the signal that modulates the frequency."),
    FmMode: |_| row("fm_mode", "FM Mode", choice_of(FM_MODES), "Exponential",
        "Exponential FM shifts the pitch and sounds metallic. Linear and Phase stay in tune."),
    Unison: |_| row("unison", "Unison", steps(1, MAX_COPIES as i32, Count), "1",
        "Thickens the sound with this many detuned copies."),
    Detune: |_| row("detune", "Detune", cents_up_to(DETUNE_SEMITONES), "16",
        "Sets how far the outer unison copies are detuned.").scope(Scope::Voice),
    Spread: |_| row("spread", "Spread", percent(), "70",
        "Spreads the unison copies to the left and right.").scope(Scope::Voice).bypasses_at_zero(),
    Phase: |_| row("phase", "Phase", choice(["Reset", "Free"]), "Reset",
        "Reset starts every note at the same phase, and Free at a random one."),
    Table: |_| row("table", "Table", tables(), "Basic",
        "Chooses the table that the Wavetable model plays. User is your own file."),
    Root: |_| row("root", "Root", steps(0, 127, Count), "60",
        "Sets the key at which the Sample model plays at its original pitch. 60 is middle C."),
    Loop: |_| row("loop", "Loop", switch(), "On",
        "Makes the Sample model repeat the file's loop, or the whole file if it has none."),
}

section! {
    /// Hard sync, which only Osc 2 and Osc 3 have.
    OscSync on [panel("osc_2", "Osc 2", "Osc 2"), panel("osc_3", "Osc 3", "Osc 3")];
    Sync: |_| row("sync", "Sync", switch(), "Off",
        "Hard-syncs this oscillator to Osc 1, even if Osc 1 is turned down."),
}

section! {
    Mixer on [panel("", "", "Mixer")];
    Sub: |_| row("sub_level", "Sub Level", percent(), "0",
        "Sets the level of the sub oscillator, which follows Osc 1.").label("Sub").scope(Scope::Voice).bypasses_at_zero(),
    SubWave: |_| row("sub_wave", "Sub Wave", choice_of(WAVES), "Pulse",
        "Chooses the sub oscillator's waveform. Pulse is a square."),
    SubOctave: |_| row("sub_octave", "Sub Octave", steps(MIN_SUB_OCTAVE, -1, Octaves), "-1",
        "Sets how many octaves below Osc 1 the sub oscillator plays."),
    Noise: |_| row("noise_level", "Noise Level", percent(), "0",
        "Sets the level of the noise.").label("Noise").scope(Scope::Voice).bypasses_at_zero(),
    NoiseColor: |_| row("noise_color", "Noise Color", choice_of(NOISE_COLORS), "White",
        "White noise is bright. Pink is darker, with equal power in each octave."),
    Ring: |_| row("ring_level", "Ring Level", percent(), "0",
        "Sets the level of the ring modulator, which multiplies Osc 1 by Osc 2.").label("Ring").scope(Scope::Voice).bypasses_at_zero(),
}

section! {
    Filter on [panel("filter", "Filter", "Filter"), panel("filter_2", "Filter 2", "Filter 2").since(2)];
    Model: |n| {
        let models = choice(filter::MODELS.iter().map(|model| model.name));
        let row = row("model", "Model", models, ["Parametric", "Off"][n],
            "Parametric is clean. Ladder and the circuit models saturate, and self-oscillate above 91 % resonance.");
        if n == 0 { row.host_entries(24, Some(3)) } else { row.released_with(10) }
    },
    Type: |_| row("type", "Type", choice_of(FILTER_TYPES), "Lowpass",
        "Chooses which frequencies the filter lets through."),
    Slope: |_| row("slope", "Slope", choice(["12 dB", "24 dB"]), "12 dB",
        "Sets how steeply the filter cuts, per octave."),
    Cutoff: |_| row("cutoff", "Cutoff", exponential(CUTOFF_HZ, Hertz), "20 kHz",
        "Sets the filter's corner or centre frequency, as heard at middle C.").scope(Scope::Voice),
    Resonance: |_| row("resonance", "Resonance", percent(), "0",
        "Boosts the frequencies around the cutoff, or narrows a band.").scope(Scope::Voice),
    Env: |_| row("env", "Env", linear(-FILTER_ENV_SEMITONES, FILTER_ENV_SEMITONES, Semitones), "0",
        "Sets how far the filter envelope moves the cutoff.").scope(Scope::Voice),
    Keytrack: |_| row("keytrack", "Keytrack", linear(0, 100 * MAX_KEYTRACK, Percent), "0",
        "Makes the cutoff follow the keys. At 100 % it moves as far as the pitch does.").scope(Scope::Voice),
    Drive: |_| row("drive", "Drive", percent(), "0",
        "Overdrives the signal before the filter, by up to 30 dB past clipping.").scope(Scope::Voice).bypasses_at_zero(),
    FixedWidth: |_| row("constant_bandwidth", "Constant Bandwidth", switch(), "Off",
        "Keeps a parametric band-pass or notch the same width in hertz at every cutoff."),
    Bandwidth: |_| row("bandwidth", "Bandwidth", exponential(BANDWIDTH_HZ, Hertz), "300",
        "Sets the band's width while Constant Bandwidth is on.").scope(Scope::Voice),
    Shape: |_| row("shape", "Shape", percent(), "0",
        "Sets Bass Loss in Transistor, Morph in State Variable, Damping in Comb, and the vowel in Vowel.")
        .scope(Scope::Voice).since(2),
    Invert: |_| row("invert", "Invert", switch(), "Off",
        "Inverts the comb's echo, which leaves only odd harmonics.").since(2),
    Stereo: |_| row("stereo", "Stereo", linear(0, STEREO_SEMITONES, Semitones), "0",
        "Widens the sound by setting the right channel's cutoff above the left's.").scope(Scope::Voice).bypasses_at_zero().since(2),
    Fm: |_| row("fm", "FM", linear(0, FILTER_FM_SEMITONES, Semitones), "0",
        "Sets how far an oscillator or the noise moves the cutoff, at audio rate.").scope(Scope::Voice).bypasses_at_zero().since(2),
    FmSource: |_| row("fm_source", "FM Source", choice_of(FILTER_FM_SOURCES), "Osc 3",
        "Chooses the signal that modulates the cutoff, whatever its level in the mix.").since(2),
}

section! {
    /// The routing between the two filters.
    FilterPair on [panel("filter", "Filter", "Filter Routing").since(2)];
    Routing: |_| row("routing", "Routing", choice_of(ROUTINGS), "Serial",
        "Serial chains the filters. Parallel feeds both the whole mix, and Split feeds each its own sources."),
    Balance: |_| row("balance", "Balance", signed_percent(), "0",
        "Fades from the first filter to the second, in Parallel and Split.").scope(Scope::Voice),
    Link: |_| row("link", "Link", switch(), "Off",
        "Makes the second filter's cutoff follow the first's, including its modulation."),
    Offset: |_| row("link_offset", "Link Offset", linear(-LINK_SEMITONES, LINK_SEMITONES, Semitones), "0",
        "Sets the interval between the two cutoffs while Link is on.").label("Offset").scope(Scope::Voice),
}

section! {
    /// The filter that each generator feeds in Split routing.
    FilterInput on [
        panel("osc_1", "Osc 1", "Filter Routing").since(2),
        panel("osc_2", "Osc 2", "Filter Routing").since(2),
        panel("osc_3", "Osc 3", "Filter Routing").since(2),
        panel("sub", "Sub", "Filter Routing").since(2),
        panel("noise", "Noise", "Filter Routing").since(2),
        panel("ring", "Ring", "Filter Routing").since(2),
    ];
    Filter: |n| row("to_filter", "To Filter", choice_of(FILTER_SENDS), if n == 1 { "2" } else { "1" },
        "Chooses the filter that this source goes through in Split."),
}

section! {
    Amp on [panel("amp", "Amp", "Amp")];
    Level: |_| row("level", "Level", percent(), "100",
        "Sets each voice's level, before the effects.").scope(Scope::Voice),
    Velocity: |_| row("velocity", "Velocity", percent(), "70",
        "Sets how much quieter softly played notes are.").scope(Scope::Voice),
    Mode: |_| row("mode", "Mode", choice(["Normal", "Balanced"]), "Normal",
        "Balanced lets modulation take the gain below zero and invert the wave, as a ring modulator does."),
    Pan: |_| row("pan", "Pan", signed_percent(), "0",
        "Moves the sound to the left or right.").without_prefix().scope(Scope::Voice),
    Spread: |_| row("pan_spread", "Pan Spread", percent(), "0",
        "Pans successive notes to different positions.").label("Spread").without_prefix().scope(Scope::Voice),
}
