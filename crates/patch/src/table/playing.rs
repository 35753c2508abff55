//! Declares the parameters that turn keys into notes: voice handling, MIDI and the arpeggiator.

use super::modulation::DIVISIONS;
use super::row::*;
use crate::range::DisplayUnit::*;
use crate::spec::Scope;

pub const MAX_VOICES: usize = 64;
pub const TRANSPOSE_SEMITONES: i32 = 48;
pub const MAX_BEND_SEMITONES: i32 = 96;
/// Control change numbers above this are channel mode messages.
const MAX_CONTROLLER: i32 = 119;
/// The length of the shortest arpeggio note, in per cent of a step.
pub const MIN_GATE_PERCENT: f64 = 5.0;
/// The note lengths of a whole note and shorter.
pub const ARP_RATES: &[(&str, u32)] = DIVISIONS.split_at(4).1;

choices!(VoiceMode in VOICE_MODES; Poly: "Poly", Mono: "Mono", Legato: "Legato");
choices!(Priority in PRIORITIES; Last: "Last", Low: "Low", High: "High");

choices! {
    ArpMode in ARP_MODES;
    Up: "Up",
    Down: "Down",
    UpDown: "Up-Down",
    AsPlayed: "As Played",
    Random: "Random",
    Chord: "Chord",
}

choices!(StepKind in STEP_KINDS; Note: "Note", Rest: "Rest", Tie: "Tie");
pub const MAX_STEPS: usize = 16;
pub const STEP_SEMITONES: i32 = 24;
/// The largest factor by which a step can scale a note's velocity or length.
pub const MAX_STEP_FACTOR: i32 = 2;

section! {
    Voice on [panel("", "", "Voice")];
    Mode: |_| row("voice_mode", "Voice Mode", choice_of(VOICE_MODES), "Poly",
        "Poly plays chords. Mono retriggers the envelopes with every key, and Legato only after a gap.").label("Mode"),
    Polyphony: |_| row("polyphony", "Polyphony", steps(1, MAX_VOICES as i32, Count), "16",
        "Sets how many notes can sound at once."),
    Priority: |_| row("note_priority", "Note Priority", choice_of(PRIORITIES), "Last",
        "Chooses which of the held keys sounds in Mono and Legato.").label("Priority"),
    Glide: |_| row("glide", "Glide", time(), "0",
        "Sets how long the pitch takes to slide from one note to the next.").scope(Scope::Modulator),
    GlideMode: |_| row("glide_mode", "Glide Mode", choice(["Always", "Legato"]), "Always",
        "Always glides between all notes, and Legato only between notes that overlap."),
    Transpose: |_| row("transpose", "Transpose", steps(-TRANSPOSE_SEMITONES, TRANSPOSE_SEMITONES, Semitones), "0",
        "Shifts the pitch in semitones. Modulation moves it smoothly.").scope(Scope::Voice),
    Tune: |_| row("master_tune", "Master Tune", linear(-100, 100, Cents), "0",
        "Tunes the whole synth in cents. At 0, A is 440 Hz.").label("Tune").scope(Scope::Voice),
    Drift: |_| row("drift", "Drift", percent(), "0",
        "Lets each oscillator's pitch wander by up to 20 cents, the same way in every bounce.").scope(Scope::Voice),
    Vintage: |_| row("vintage", "Vintage", percent(), "0",
        "Makes the voices differ from each other in tuning, cutoff, resonance, envelope times and level.")
        .scope(Scope::Modulator).since(2),
    BendRange: |_| row("bend_range", "Bend Range", steps(0, MAX_BEND_SEMITONES, Semitones), "2",
        "Sets how far the pitch wheel bends, unless RPN 0 sets another range."),
    Mpe: |_| row("mpe", "MPE", switch(), "Off",
        "Gives each note its own MIDI channel for expression. Channel 1 controls all notes, unless a controller sets up zones."),
    MpeRange: |_| row("mpe_bend_range", "MPE Bend Range", steps(0, MAX_BEND_SEMITONES, Semitones), "48",
        "Sets how far each note's own pitch bend goes in MPE.").label("MPE Bend"),
}

section! {
    Midi on [panel("", "", "MIDI").since(2)];
    General: |_| row("general_midi", "General MIDI", switch(), "On",
        "Lets CC 7 and 11 set a channel's level, CC 10 its pan, and RPN 1 and 2 its tuning.").default_in_older_states("Off"),
    Mts: |_| row("mts", "MTS", switch(), "On",
        "Lets an MTS-ESP master, or else MIDI tuning messages, retune the keys.").default_in_older_states("Off"),
    CcA: |_| row("cc_a", "CC A", steps(0, MAX_CONTROLLER, Count), "16",
        "Chooses the MIDI controller that drives the source CC A.").patch_data(),
    CcB: |_| row("cc_b", "CC B", steps(0, MAX_CONTROLLER, Count), "17",
        "Chooses the MIDI controller that drives the source CC B.").patch_data(),
}

section! {
    Arp on [panel("arp", "Arp", "Arpeggiator")];
    On: |_| row("arp", "Arp", switch(), "Off",
        "Plays the held keys one after another, in time with the host.").without_prefix(),
    Mode: |_| row("mode", "Mode", choice_of(ARP_MODES), "Up",
        "Sets the order of the notes. Chord plays them all at once.").host_entries(16, Some(5)),
    Rate: |_| row("rate", "Rate", choice_of(ARP_RATES), "1/16",
        "Sets the note length of each step."),
    Octaves: |_| row("octaves", "Octaves", steps(1, 4, Count), "1",
        "Sets how many octaves the arpeggio covers."),
    Gate: |_| row("gate", "Gate", linear(MIN_GATE_PERCENT, 100, Percent), "50",
        "Sets how much of its step each note lasts. At 100 % the notes are legato."),
    Swing: |_| row("swing", "Swing", percent(), "0",
        "Delays every second step, by up to half a step. 67 % is a triplet feel."),
    Latch: |_| row("latch", "Latch", switch(), "Off",
        "Keeps playing the last chord after you release its keys."),
    Steps: |_| row("steps", "Steps", steps(1, MAX_STEPS as i32, Count), "1",
        "Sets how many steps the pattern has before it repeats.").since(2),
}

/// Makes a panel for each step of the arpeggiator's pattern.
macro_rules! arp_steps {
    ($($n:literal)+) => { [$(panel(concat!("step_", $n), concat!("Step ", $n), "Arpeggiator Steps").since(2)),+] };
}

section! {
    ArpStep on arp_steps!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    Kind: |_| row("kind", "Kind", choice_of(STEP_KINDS), "Note",
        "Plays a note, rests, or ties to the note before. A tie with a different Transpose slides there in Legato.").patch_data(),
    Velocity: |_| row("velocity", "Velocity", linear(0, 100 * MAX_STEP_FACTOR, Percent), "100",
        "Scales the key's velocity on this step.").patch_data(),
    Length: |_| row("length", "Length", linear(0, 100 * MAX_STEP_FACTOR, Percent), "100",
        "Scales the Gate on this step.").patch_data(),
    Transpose: |_| row("transpose", "Transpose", steps(-STEP_SEMITONES, STEP_SEMITONES, Semitones), "0",
        "Transposes this step's note.").patch_data(),
}
