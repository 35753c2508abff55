//! Nothing clicks when the player changes something under a note.
//!
//! A click is the peak above 5 kHz against the peak of the tone, which is a low sine.

use crate::editing::Editing;
use crate::rack::{ALL_ON, EFFECTS};
use crate::rig::*;
use octavolt_patch::ParamId;
use octavolt_runtime::HostParam;
use std::collections::BTreeMap;

const LIMIT_DB: f64 = -50.0;
const KEY: u8 = 45;
/// Seconds.
const CHANGE_TIME: f64 = 0.1;
const END: f64 = 0.18;
/// Where the sounds before or after have highs of their own, a crossfade may add this much to them.
const OWN_HIGHS_MARGIN: f64 = 1.5;
/// Of a longer list than this, only the first matrix slot tries every entry.
const FEW_ENTRIES: usize = 4;

/// Sines alone, with an attack that has no click of its own to echo.
const SINES: &str = "Osc 1 Wave=Sine; Osc 2 Wave=Sine; Osc 3 Wave=Sine; Sub Wave=Sine; Amp Attack=40; Volume=-18;
    Delay Sync=Off; Delay Time=23; Reverb Predelay=0; Reverb Size=10; Arp Rate=1/32;";
/// Every part of the sound is in use, so that every control does something.
const EVERYTHING: &str = "Osc 2 Level=40; Osc 2 Coarse=7; Osc 3 Level=30; Osc 3 Model=Wavetable; Osc 3 Shape=0;
    Osc 1 Unison=2; Osc 2 Unison=3; Osc 1 FM=20; Osc 2 FM=20; Sub Level=30; Ring Level=20; Filter Env=7; Filter Sustain=50;
    LFO Pitch=30; LFO Amp=30; LFO Cutoff=5; LFO 1 Rate=7; LFO 2 Mode=Shared; LFO 2 Rate=9; LFO 3 Rate=6; Amp Sustain=70;
    Macro 1=50; Pan Spread=30; Chorus Mix=40; Delay Mix=50; Reverb Mix=40;";
const FILTERS: [&str; 4] = [
    "Filter Model=Off;",
    "Filter Cutoff=800; Filter Resonance=30;",
    "Filter Model=Ladder; Filter Slope=24; Filter Cutoff=800; Filter Resonance=50; Filter Drive=10;",
    "Filter Model=Comb; Filter Cutoff=300; Filter Resonance=30; Filter Stereo=2; Filter 2 Model=OTA; Filter 2 Cutoff=800;
    Filter 2 FM=2; Filter Routing=Parallel; Vintage=30;",
];

/// A route in every slot, from the sources and to the kinds of destination in turn.
fn all_routes() -> String {
    let sources = ["LFO 2", "Macro 1", "LFO 3", "Macro 2", "Mod Env", "Macro 3", "Macro 4"].into_iter().cycle();
    let destinations = ["Volume", "Amp Level", "Pan", "Filter Cutoff", "Delay Mix"].into_iter().cycle();
    let routes = (1..=16).zip(sources.zip(destinations));
    routes.map(|(slot, (source, destination))| route(slot, source, -8.0, destination)).collect()
}

/// The peaks of a performance from just before the change on: all of it, and its highs.
#[derive(Clone, Copy)]
struct Peaks {
    whole: f64,
    highs: f64,
}

impl Peaks {
    fn of(audio: &Audio) -> Self {
        let channels = [&audio.left, &audio.right].map(|channel| span(channel, CHANGE_TIME - 0.01, END));
        let highs = channels.map(|channel| peak(&above(channel, 5000.0, RATE)));
        Self { whole: peak(channels[0]).max(peak(channels[1])), highs: highs[0].max(highs[1]) }
    }

    /// The click in decibels, or nothing if the steady sounds account for these highs.
    fn click_between(self, before: Self, after: Self) -> f64 {
        let is_explained = self.highs <= OWN_HIGHS_MARGIN * before.highs.max(after.highs);
        if is_explained { f64::NEG_INFINITY } else { db(self.highs / before.whole.max(after.whole)) }
    }
}

/// The moves to try, in the host's numbers: to and from both ends, just off zero, and each entry of a list.
fn moves(parameter: &Parameter, home: f64) -> Vec<[f64; 2]> {
    let last = parameter.max;
    let is_later_slot = parameter.name.starts_with("Matrix") && !parameter.name.starts_with("Matrix 1 ");
    let is_range = last > 40.0 && !parameter.name.starts_with("Matrix");
    let values: Vec<f64> = match parameter.is_stepped {
        false => return vec![[0.0, 1.0], [1.0, 0.0], [0.0, 0.01], [0.01, 0.0], [home, 0.6], [0.6, home]],
        true if is_range || is_later_slot => {
            (0..FEW_ENTRIES).map(|n| (0.7 * last * n as f64 / FEW_ENTRIES as f64).round()).collect()
        }
        true => (0..=last as u32).map(f64::from).collect(),
    };
    values.into_iter().filter(|&value| value != home).flat_map(|value| [[home, value], [value, home]]).collect()
}

/// Of the slots, the points and the steps, the first few stand for all.
fn is_repetition(name: &str) -> bool {
    let words = Vec::from_iter(name.split(' '));
    words
        .windows(2)
        .any(|pair| ["Matrix", "Point", "Step"].contains(&pair[0]) && pair[1].parse().is_ok_and(|n: u8| n > 2))
}

fn assert_no_control_clicks(what: &str, settings: &str) {
    assert_none_clicks(what, settings, |_| true);
}

/// Moves a parameter under a held note, and measures the click of each move that `is_due` picks.
fn clicks_of(
    synth: &mut impl Player,
    name: &str,
    dice: &mut Dice,
    mut is_due: impl FnMut() -> bool,
) -> Vec<(f64, String)> {
    let home = synth.value(name);
    let moves = moves(synth.parameter(name), home);
    let turn = |time: f64, value: f64| (time, Action::SetNumber(name.into(), value));
    let mut play = |from: f64, to: f64| {
        synth.render(&[turn(0.0, from)], 0.001);
        synth.reset();
        let time = CHANGE_TIME + dice.fraction() / hertz(KEY);
        Peaks::of(&synth.render(&[on(0.0, KEY), turn(time, to)], END))
    };
    let mut steady = BTreeMap::new();
    let clicks = Vec::from_iter(moves.into_iter().filter(|_| is_due()).map(|[from, to]| {
        let [before, after] =
            [from, to].map(|value| *steady.entry(value.to_bits()).or_insert_with(|| play(value, value)));
        (play(from, to).click_between(before, after), format!("{name} from {from} to {to}"))
    }));
    synth.render(&[turn(0.0, home)], 0.001);
    clicks
}

/// The host moves the parameters, and the editor the patch data.
fn assert_none_clicks(what: &str, settings: &str, is_meant: impl Fn(&str) -> bool) {
    let (mut hosted, mut edited) = (synth(settings), Editing::new(settings));
    let (mut dice, mut turns) = (Dice(3), (0..stride(3)).cycle());
    let mut is_due = || turns.next() == Some(0);
    let mut clicks = Vec::new();
    for id in ParamId::all().filter(|id| is_meant(&id.spec().name) && !is_repetition(&id.spec().name)) {
        clicks.extend(match HostParam::of(id) {
            Some(_) => clicks_of(&mut hosted, &id.spec().name, &mut dice, &mut is_due),
            None => clicks_of(&mut edited, &id.spec().name, &mut dice, &mut is_due),
        });
    }
    let loud: Vec<String> = clicks
        .iter()
        .filter(|click| click.0 > LIMIT_DB)
        .map(|(level, name)| format!("{name}: {level:.0} dB"))
        .collect();
    assert!(loud.is_empty(), "{what}: {loud:#?}");
    assert_worst(
        &format!("click among {} moves, {what}, dB", clicks.len()),
        clicks.iter().map(|click| click.0),
        LIMIT_DB,
    );
}

#[test]
fn no_control_clicks_under_one_sine() {
    assert_no_control_clicks("one sine", &format!("{SINES}{}", FILTERS[0]));
}

/// The controls of the oscillators and the filters.
fn is_before_the_amplifier(name: &str) -> bool {
    ["Osc", "Sub", "Noise", "Ring", "Filter", "LFO Cutoff", "Vintage"].iter().any(|start| name.starts_with(start))
}

#[test]
fn no_control_clicks_under_one_filtered_sine() {
    assert_none_clicks("one filtered sine", &format!("{SINES}{}", FILTERS[1]), is_before_the_amplifier);
}

#[test]
fn no_control_clicks_with_everything_else_in_use() {
    assert_no_control_clicks("everything, unfiltered", &format!("{SINES}{EVERYTHING}{}{}", all_routes(), FILTERS[0]));
}

#[test]
fn no_control_clicks_with_everything_through_the_ladder() {
    assert_none_clicks(
        "everything, with the ladder",
        &format!("{SINES}{EVERYTHING}{}{}", all_routes(), FILTERS[2]),
        |name| is_before_the_amplifier(name) || name.starts_with("Macro") || name.starts_with("Matrix"),
    );
}

#[test]
fn no_control_clicks_with_two_filters() {
    assert_none_clicks("two filters", &format!("{SINES}{}", FILTERS[3]), is_before_the_amplifier);
}

#[test]
fn no_control_of_an_effect_clicks_with_the_whole_rack_in_use() {
    let settings = format!("{SINES}{ALL_ON}{}Distortion Drive=20; Delay Wow=30; Reverb Modulation=40", FILTERS[0]);
    assert_none_clicks("the whole rack", &settings, |name| EFFECTS.iter().any(|effect| name.starts_with(effect)));
}

#[test]
fn no_control_of_a_shape_or_an_envelope_clicks() {
    let routes = route(1, "Shape 1", 40.0, "Amp Level")
        + &route(2, "Shape 2", 10.0, "Volume")
        + &route(3, "Aux Env", -30.0, "Amp Level");
    let settings = format!(
        "{SINES}{routes}{}Amp Level=60; Shape 1 Steps=On; Shape 1 Rate=7; Shape 2 Rate=3; Amp Sustain=50",
        FILTERS[0]
    );
    assert_none_clicks("shapes", &settings, |name| {
        ["Shape", "Aux", "Amp", "Matrix"].iter().any(|start| name.starts_with(start))
    });
}

fn click_of(settings: &str, changes: &[Cue]) -> f64 {
    let clicks = (0..6).map(|sixth| {
        let start = CHANGE_TIME + f64::from(sixth) / 6.0 / hertz(KEY);
        let changes = changes.iter().map(|(time, action)| (start + time, action.clone()));
        let note = (0.0, Action::NoteOn(Note::new(KEY.into(), 1), 1.0));
        let peaks =
            Peaks::of(&synth(&format!("{SINES}{settings}")).render(&changes.chain([note]).collect::<Vec<_>>(), END));
        db(peaks.highs / peaks.whole)
    });
    clicks.fold(f64::MIN, f64::max)
}

#[test]
fn switches_that_come_faster_than_they_fade_do_not_click_and_the_last_one_holds() {
    let types = ["Highpass", "Bandpass", "Notch"].into_iter().cycle();
    let unisons = ["5", "1", "16", "2"].into_iter().cycle();
    let changes = (0..20).zip(types.zip(unisons)).flat_map(|(n, (kind, unison))| {
        [set(0.003 * f64::from(n), "Filter Type", kind), set(0.0031 * f64::from(n), "Osc 1 Unison", unison)]
    });
    let mut changes: Vec<Cue> = changes.collect();
    assert_worst("click of switches 3 ms apart, dB", [click_of("Filter Cutoff=150", &changes)], LIMIT_DB);

    changes.extend([on(0.0, KEY), set(0.063, "Filter Type", "Lowpass"), set(0.063, "Osc 1 Unison", "1")]);
    let level = |cues: &[Cue]| spectrum(&play_sine("Filter Model=Parametric", cues, 0.5), 0.1, 0.5).partial(hertz(KEY));
    assert_near(level(&changes), level(&[on(0.0, KEY)]), 1e-4);
}

#[test]
fn an_attack_that_is_cut_short_soon_after_another_change_does_not_click() {
    const SLOW: &str = "Filter Cutoff=5k; Amp Attack=3 s; Amp Decay=5 s; Amp Sustain=0";
    let clicks = [("Osc 1 Phase", "Free"), ("Filter Cutoff", "400")].into_iter().flat_map(|(name, value)| {
        [0.005, 0.015, 0.03, 0.05].map(|gap| click_of(SLOW, &[set(-gap, name, value), set(0.0, "Amp Attack", "0")]))
    });
    assert_worst("click of an attack cut short, dB", clicks, LIMIT_DB);
}

#[test]
fn an_lfo_that_a_key_restarts_in_mono_does_not_click() {
    let depths =
        ["LFO Amp=100;".to_owned(), "LFO Cutoff=30; Filter Cutoff=200;".to_owned(), route(1, "LFO 1", 100.0, "Pan")];
    let clicks = depths.iter().flat_map(|depth| {
        [2, 3, 5, 7].map(|rate| click_of(&format!("Voice Mode=Mono; LFO 1 Rate={rate}; {depth}"), &[on(0.0, KEY + 2)]))
    });
    assert_worst("click of an LFO's restart, dB", clicks, LIMIT_DB);
}

#[test]
fn what_a_macro_a_controller_or_the_host_lifts_from_zero_does_not_click() {
    let mut clicks = Vec::new();
    for destination in ["Osc 2 Level", "Sub Level", "Ring Level", "Osc 1 FM", "Filter Drive", "Chorus Mix", "Delay Mix"]
    {
        let by_macro = [set(0.0, "Macro 1", "100"), set(0.04, "Macro 1", "0")];
        clicks.push(click_of(&route(1, "Macro 1", 20.0, destination), &by_macro));
        clicks.push(click_of(&route(1, "Wheel", 20.0, destination), &[cc(0.0, 1, 127), cc(0.04, 1, 0)]));
        clicks.push(click_of("", &[(0.0, Action::Modulate(Note::new(KEY.into(), 1), destination.into(), 0.2))]));
    }
    assert_worst("click as modulation leaves zero, dB", clicks, LIMIT_DB);
}

#[test]
fn a_legato_leap_does_not_click() {
    let clicks = [33, 57].map(|key| click_of("Voice Mode=Legato; Filter Model=Off", &[on(0.0, key)]));
    assert_worst("click of a legato octave, dB", clicks, LIMIT_DB);
}

#[test]
fn a_synced_lfo_does_not_click_when_the_song_jumps() {
    let settings =
        format!("{SINES}LFO 1 Mode=Shared; LFO 1 Sync=1/2; LFO Amp=90;{}", route(1, "LFO 1", 10.0, "Volume"));
    let clicks = (1..8).map(|eighth| {
        let mut synth = synth(&settings);
        synth.song = Some(Song::at(120.0, 0.0));
        let before = synth.render(&[on(0.0, KEY)], CHANGE_TIME + 0.001 * f64::from(eighth));
        synth.song = Some(Song::at(120.0, 8.0 + f64::from(eighth) / 4.0));
        let peaks = Peaks::of(&before.followed_by(synth.render(&[], END - CHANGE_TIME)));
        db(peaks.highs / peaks.whole)
    });
    assert_worst("click of a jump in the song, dB", clicks, LIMIT_DB);
}

#[test]
fn a_state_that_is_loaded_under_a_note_does_not_click() {
    let sounds = [FILTERS[0], FILTERS[2], EVERYTHING, "Amp Attack=0; Osc 1 Coarse=12; Volume=0"];
    let states = sounds.map(|settings| synth(&format!("{SINES}{settings}")).save());
    let mut dice = Dice(5);
    let mut clicks = Vec::new();
    for (index, first) in states.iter().enumerate().take(3) {
        for second in states.iter().cycle().skip(index + 1).take(3) {
            let mut synth = synth("");
            assert!(synth.load(first));
            let before = synth.render(&[on(0.0, KEY)], CHANGE_TIME + dice.fraction() / hertz(KEY));
            assert!(synth.load(second));
            let peaks = Peaks::of(&before.followed_by(synth.render(&[], END - CHANGE_TIME)));
            clicks.push(db(peaks.highs / peaks.whole));
        }
    }
    assert_worst("click of a state under a note, dB", clicks, -77.0);
}
