//! Oscillators, mixer, filter and amplifier.

use super::Measure::*;
use super::*;
use octavolt_dsp::filter::Response;
use octavolt_dsp::osc::{FmMode, MODELS, MOST_COPIES, Wave, Wavetable};

pub const OSCILLATORS: usize = 3;
pub const COARSE_SEMITONES: i32 = 120;
pub const DETUNE_SEMITONES: i32 = 1;
pub const WIDTH_PERCENT: [f64; 2] = [1.0, 99.0];
pub const CUTOFF_HZ: [f64; 2] = [20.0, 20_000.0];
pub const BANDWIDTH_HZ: [f64; 2] = [10.0, 2000.0];
pub const FILTER_ENV_SEMITONES: i32 = 120;
/// The top of the Keytrack knob, in octaves of cutoff for each octave of pitch.
pub const MOST_KEYTRACK: i32 = 2;

/// The choice of Table that plays the user's own. With none loaded it plays the first.
pub const USER_TABLE: i32 = Wavetable::FACTORY.len() as i32;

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
pub const RESPONSES: &[(&str, Response)] = &[
    ("Lowpass", Response::Lowpass),
    ("Highpass", Response::Highpass),
    ("Bandpass", Response::Bandpass),
    ("Notch", Response::Notch),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FilterModel {
    Parametric,
    Ladder,
    Off,
}
pub const FILTER_MODELS: &[(&str, FilterModel)] =
    &[("Parametric", FilterModel::Parametric), ("Ladder", FilterModel::Ladder), ("Off", FilterModel::Off)];

section! {
    Osc from 0, [("Osc 1", "Osc 1"), ("Osc 2", "Osc 2"), ("Osc 3", "Osc 3")];
    Model: |_| row("Model", choice(MODELS.iter().map(|model| model.name)), "Analog",
        "How the wave is made."),
    Wave: |_| row("Wave", listed(WAVES), "Saw",
        "The wave, for the models that have the classic four."),
    Level: |n| row("Level", percent(), if n == 0 { "100" } else { "0" },
        "Its level in the mix. At zero it still drives FM, sync and the ring modulator.")
        .reach(Reach::Voice),
    Coarse: |_| row("Coarse", steps(-COARSE_SEMITONES, COARSE_SEMITONES, Semitones), "0",
        "Pitch in semitones. Modulation moves it smoothly.").reach(Reach::Voice),
    Fine: |_| row("Fine", linear(-100, 100, Cents), "0",
        "Pitch in cents.").reach(Reach::Voice),
    Shape: |_| row("Shape", percent(), "50",
        "The model's first timbre control.").reach(Reach::Voice),
    Color: |_| row("Color", percent(), "50",
        "The model's second timbre control.").reach(Reach::Voice),
    Width: |_| row("PW", linear(WIDTH_PERCENT[0], WIDTH_PERCENT[1], Percent), "50",
        "The pulse's width. 50 % is a square.").reach(Reach::Voice),
    WidthMod: |_| row("PWM", percent(), "0",
        "How far LFO 1 moves this pulse's width.").reach(Reach::Voice),
    Fm: |_| row("FM", percent(), "0",
        "Depth of frequency modulation, on a logarithmic curve.").reach(Reach::Voice),
    FmSource: |n| row("FM Source", listed(FM_SOURCES[n]), FM_SOURCES[n][0].0,
        "The signal that modulates it."),
    FmMode: |_| row("FM Mode", listed(FM_MODES), "Exponential",
        "Exponential bends the pitch and clangs; Linear and Phase stay in tune."),
    Unison: |_| row("Unison", steps(1, MOST_COPIES as i32, Count), "1",
        "How many detuned copies sound."),
    Detune: |_| row("Detune", cents_up_to(DETUNE_SEMITONES), "16",
        "How far the outer copies lie from the pitch.").reach(Reach::Voice),
    Spread: |_| row("Spread", percent(), "70",
        "How far the copies spread to the left and right.").reach(Reach::Voice),
    Phase: |_| row("Phase", choice(["Reset", "Free"]), "Reset",
        "Reset starts every note alike. Free starts each anywhere in its cycle."),
    Table: |_| row("Table", choice(Wavetable::FACTORY.iter().map(|table| table.0).chain(["User"])), "Basic",
        "What the Wavetable model plays. User is a WAV of your own."),
    Root: |_| row("Root", steps(0, 127, Count), "60",
        "The key at which the Sample model plays at the recording's own pitch. 60 is middle C."),
    Loop: |_| row("Loop", switch(), "On",
        "Makes the Sample model repeat the file's loop, or the whole file if it has none."),
}

section! {
    /// What Osc 2 and Osc 3 have and Osc 1 lacks.
    Follower from Osc::END, [("Osc 2", "Osc 2"), ("Osc 3", "Osc 3")];
    Sync: |_| row("Sync", switch(), "Off",
        "Restarts its cycle with each cycle of Osc 1, whatever that one's level."),
}

section! {
    Mixer from Follower::END, [("", "Mixer")];
    Sub: |_| row("Sub", percent(), "0",
        "The level of the sub oscillator, which follows Osc 1.").named("Sub Level").reach(Reach::Voice),
    SubWave: |_| row("Sub Wave", listed(WAVES), "Pulse",
        "The sub oscillator's wave. Its pulse is a square."),
    SubOctave: |_| row("Sub Octave", steps(-2, -1, Octaves), "-1",
        "How far below Osc 1 the sub oscillator lies."),
    Noise: |_| row("Noise", percent(), "0",
        "The level of the noise.").named("Noise Level").reach(Reach::Voice),
    NoiseColor: |_| row("Noise Color", choice(["White", "Pink"]), "White",
        "White has equal power in each hertz, pink in each octave."),
    Ring: |_| row("Ring", percent(), "0",
        "The level of Osc 1 times Osc 2.").named("Ring Level").reach(Reach::Voice),
}

section! {
    Filter from Mixer::END, [("Filter", "Filter")];
    Model: |_| row("Model", listed(FILTER_MODELS), "Parametric",
        "Parametric is clean. Ladder saturates, and oscillates above 91 % resonance."),
    Type: |_| row("Type", listed(RESPONSES), "Lowpass",
        "Which frequencies pass."),
    Slope: |_| row("Slope", choice(["12 dB", "24 dB"]), "12 dB",
        "How steeply it cuts, for each octave."),
    Cutoff: |_| row("Cutoff", exponential(CUTOFF_HZ, Hertz), "20 kHz",
        "The corner or centre frequency, at middle C.").reach(Reach::Voice),
    Resonance: |_| row("Resonance", percent(), "0",
        "The peak at the cutoff, or the narrowness of a band.").reach(Reach::Voice),
    Env: |_| row("Env", linear(-FILTER_ENV_SEMITONES, FILTER_ENV_SEMITONES, Semitones), "0",
        "How far the filter envelope moves the cutoff.").reach(Reach::Voice),
    Keytrack: |_| row("Keytrack", linear(0, 100 * MOST_KEYTRACK, Percent), "0",
        "How the cutoff follows the pitch. At 100 % it keeps its interval.").reach(Reach::Voice),
    Drive: |_| row("Drive", percent(), "0",
        "Overdrives the signal before the filter, to 30 dB past clipping.").reach(Reach::Voice),
    FixedWidth: |_| row("Constant Bandwidth", switch(), "Off",
        "Keeps a parametric band-pass or notch the same width in hertz at every cutoff."),
    Bandwidth: |_| row("Bandwidth", exponential(BANDWIDTH_HZ, Hertz), "300",
        "The width of the band while it is constant.").reach(Reach::Voice),
}

section! {
    Amp from Filter::END, [("Amp", "Amp")];
    Level: |_| row("Level", percent(), "100",
        "Each voice's gain, before the effects.").reach(Reach::Voice),
    Velocity: |_| row("Velocity", percent(), "70",
        "How much quieter soft notes are.").reach(Reach::Voice),
    Mode: |_| row("Mode", choice(["Normal", "Balanced"]), "Normal",
        "Balanced is four-quadrant: modulation can take the gain through zero and invert the wave."),
    Pan: |_| row("Pan", signed_percent(), "0",
        "From left to right.").named("Pan").reach(Reach::Voice),
    Spread: |_| row("Spread", percent(), "0",
        "Sends successive notes to different places.").named("Pan Spread").reach(Reach::Voice),
}
