//! How keys become voices.

use super::modulation::DIVISIONS;
use super::row::*;
use crate::range::DisplayUnit::*;
use crate::spec::Scope;

pub const MAX_VOICES: usize = 64;
pub const TRANSPOSE_SEMITONES: i32 = 48;
pub const MAX_BEND_SEMITONES: i32 = 96;
/// The numbers above it are channel mode messages.
const LAST_CONTROLLER: i32 = 119;
/// The shortest arpeggio note, as a share of its step.
pub const MIN_GATE_PERCENT: f64 = 5.0;
/// The note lengths from a whole note down.
pub const ARP_RATES: &[(&str, u32)] = DIVISIONS.split_at(4).1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoiceMode {
    Poly,
    Mono,
    Legato,
}
pub const VOICE_MODES: &[(&str, VoiceMode)] =
    &[("Poly", VoiceMode::Poly), ("Mono", VoiceMode::Mono), ("Legato", VoiceMode::Legato)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    Last,
    Low,
    High,
}
pub const PRIORITIES: &[(&str, Priority)] =
    &[("Last", Priority::Last), ("Low", Priority::Low), ("High", Priority::High)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pattern {
    Up,
    Down,
    UpDown,
    AsPlayed,
    Random,
    Chord,
}
pub const PATTERNS: &[(&str, Pattern)] = &[
    ("Up", Pattern::Up),
    ("Down", Pattern::Down),
    ("Up-Down", Pattern::UpDown),
    ("As Played", Pattern::AsPlayed),
    ("Random", Pattern::Random),
    ("Chord", Pattern::Chord),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    Note,
    Rest,
    Tie,
}
pub const STEP_KINDS: &[(&str, StepKind)] =
    &[("Note", StepKind::Note), ("Rest", StepKind::Rest), ("Tie", StepKind::Tie)];
pub const MAX_STEPS: usize = 16;
pub const STEP_SEMITONES: i32 = 24;
/// The top of a step's velocity and of its length, as a multiple of what they would otherwise be.
pub const MAX_STEP_FACTOR: i32 = 2;

section! {
    Voice on [panel("", "", "Voice")];
    Mode: |_| row("voice_mode", "Voice Mode", listed(VOICE_MODES), "Poly",
        "Mono restarts the envelopes with every key; Legato only after a gap.").label("Mode"),
    Polyphony: |_| row("polyphony", "Polyphony", steps(1, MAX_VOICES as i32, Count), "16",
        "How many notes can sound at once."),
    Priority: |_| row("note_priority", "Note Priority", listed(PRIORITIES), "Last",
        "Which of the held keys sounds in Mono and Legato.").label("Priority"),
    Glide: |_| row("glide", "Glide", time(), "0",
        "The time to slide from one note to the next.").scope(Scope::Modulator),
    GlideMode: |_| row("glide_mode", "Glide Mode", choice(["Always", "Legato"]), "Always",
        "Legato slides only between notes that overlap."),
    Transpose: |_| row("transpose", "Transpose", steps(-TRANSPOSE_SEMITONES, TRANSPOSE_SEMITONES, Semitones), "0",
        "The pitch of the whole voice. Modulation moves it smoothly.").scope(Scope::Voice),
    Tune: |_| row("master_tune", "Master Tune", linear(-100, 100, Cents), "0",
        "The pitch of the whole voice in cents. 0 is A = 440 Hz.").label("Tune").scope(Scope::Voice),
    Drift: |_| row("drift", "Drift", percent(), "0",
        "Lets each oscillator wander by up to 20 cents, the same way in every bounce.").scope(Scope::Voice),
    Vintage: |_| row("vintage", "Vintage", percent(), "0",
        "Gives each voice its own fixed error in tuning, cutoff, resonance, envelope times and level.")
        .scope(Scope::Modulator).since(2),
    BendRange: |_| row("bend_range", "Bend Range", steps(0, MAX_BEND_SEMITONES, Semitones), "2",
        "The reach of the bend wheel, until RPN 0 sets another."),
    Mpe: |_| row("mpe", "MPE", switch(), "Off",
        "Channel 1 controls every note, and each other channel its own, unless a controller announces zones."),
    MpeRange: |_| row("mpe_bend_range", "MPE Bend Range", steps(0, MAX_BEND_SEMITONES, Semitones), "48",
        "The reach of a note's own bend in MPE.").label("MPE Bend"),
}

section! {
    Midi on [panel("", "", "MIDI").since(2)];
    General: |_| row("general_midi", "General MIDI", switch(), "On",
        "CC 7 and 11 set a channel's level, CC 10 its pan, and RPN 1 and 2 its tuning.").legacy_default("Off"),
    Mts: |_| row("mts", "MTS", switch(), "On",
        "An MTS-ESP master, or else MIDI tuning messages, can retune the keys.").legacy_default("Off"),
    CcA: |_| row("cc_a", "CC A", steps(0, LAST_CONTROLLER, Count), "16",
        "The number of the controller that is the source CC A.").patch_data(),
    CcB: |_| row("cc_b", "CC B", steps(0, LAST_CONTROLLER, Count), "17",
        "The number of the controller that is the source CC B.").patch_data(),
}

section! {
    Arp on [panel("arp", "Arp", "Arpeggiator")];
    On: |_| row("arp", "Arp", switch(), "Off",
        "Plays the held keys one after another, on the host's beat.").without_prefix(),
    Mode: |_| row("mode", "Mode", listed(PATTERNS), "Up",
        "The order of the notes. Chord plays them all at once.").lane_entries(16, Some(5)),
    Rate: |_| row("rate", "Rate", listed(ARP_RATES), "1/16",
        "The length of a step."),
    Octaves: |_| row("octaves", "Octaves", steps(1, 4, Count), "1",
        "How many octaves the pattern covers."),
    Gate: |_| row("gate", "Gate", linear(MIN_GATE_PERCENT, 100, Percent), "50",
        "How much of its step a note lasts. At 100 % the notes are legato."),
    Swing: |_| row("swing", "Swing", percent(), "0",
        "Delays every second step, by up to half a step. 67 % is a triplet feel."),
    Latch: |_| row("latch", "Latch", switch(), "Off",
        "Keeps playing the last chord after its keys are let go."),
    Steps: |_| row("steps", "Steps", steps(1, MAX_STEPS as i32, Count), "1",
        "After how many steps the step pattern repeats.").since(2),
}

/// The panel of each numbered step.
macro_rules! arp_steps {
    ($($n:literal)+) => { [$(panel(concat!("step_", $n), concat!("Step ", $n), "Arpeggiator Steps").since(2)),+] };
}

section! {
    ArpStep on arp_steps!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    Kind: |_| row("kind", "Kind", listed(STEP_KINDS), "Note",
        "A tie holds the note before it. With another transposition it overlaps that note, and so slides in Legato.").patch_data(),
    Velocity: |_| row("velocity", "Velocity", linear(0, 100 * MAX_STEP_FACTOR, Percent), "100",
        "A share of the key's velocity.").patch_data(),
    Length: |_| row("length", "Length", linear(0, 100 * MAX_STEP_FACTOR, Percent), "100",
        "A share of the Gate.").patch_data(),
    Transpose: |_| row("transpose", "Transpose", steps(-STEP_SEMITONES, STEP_SEMITONES, Semitones), "0",
        "Moves this step's note.").patch_data(),
}
