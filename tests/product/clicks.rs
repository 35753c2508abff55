//! Tests that no change to a control clicks during a note.
//!
//! The note is a low sine, and a click is the peak above 5 kHz against that sine's peak. The sweeps over all controls
//! make each move at one random phase of the sine, so they do not find the worst phase.

use crate::editor_driver::EditorDriver;
use crate::rack::{ALL_ON, EFFECTS};
use crate::support::*;
use octavolt_patch::ParamId;
use octavolt_runtime::HostParam;
use std::collections::BTreeMap;

/// A click that is this far below a pure low tone is barely audible, and any brighter sound masks it.
pub const MAX_CLICK_DB: f64 = -50.0;
const KEY: u8 = 45;
/// The time of the change and the length of a render, in seconds.
const CHANGE_TIME: f64 = 0.1;
const END: f64 = 0.18;
/// If the steady sound before or after a change has highs of its own, a crossfade may raise them by this factor.
const OWN_HIGHS_MARGIN: f64 = 1.5;
/// The number of values that are tried of a long integer range, and of the lists of matrix slots after the first.
const SAMPLED_VALUES: usize = 4;

/// Settings for pure sines, with an attack that is slow enough not to send a click into the effects.
const SINES: &str = "Osc 1 Wave=Sine; Osc 2 Wave=Sine; Osc 3 Wave=Sine; Sub Wave=Sine; Amp Attack=40; Volume=-18;
    Delay Sync=Off; Delay Time=23; Reverb Predelay=0; Reverb Size=10; Arp Rate=1/32;";
/// Settings that use every part of a patch, so that every control has an effect.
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

/// Returns routes for 16 slots, which cycle through several sources and kinds of destination.
fn all_routes() -> String {
    let sources = ["LFO 2", "Macro 1", "LFO 3", "Macro 2", "Mod Env", "Macro 3", "Macro 4"].into_iter().cycle();
    let destinations = ["Volume", "Amp Level", "Pan", "Filter Cutoff", "Delay Mix"].into_iter().cycle();
    let routes = (1..=16).zip(sources.zip(destinations));
    routes.map(|(slot, (source, destination))| route(slot, source, -8.0, destination)).collect()
}

/// The peaks from just before the change onwards: over the full band, and above 5 kHz.
#[derive(Clone, Copy)]
struct Peaks {
    full_band: f64,
    highs: f64,
}

impl Peaks {
    fn of(audio: &Audio) -> Self {
        let channels = [&audio.left, &audio.right].map(|channel| span(channel, CHANGE_TIME - 0.01, END));
        let highs = channels.map(|channel| peak(&high_pass(channel, 5000.0, RATE)));
        Self { full_band: peak(channels[0]).max(peak(channels[1])), highs: highs[0].max(highs[1]) }
    }

    /// Returns the click in dB, or minus infinity if the steady sounds before and after account for the highs.
    fn click_between(self, before: Self, after: Self) -> f64 {
        let is_explained = self.highs <= OWN_HIGHS_MARGIN * before.highs.max(after.highs);
        if is_explained { f64::NEG_INFINITY } else { db(self.highs / before.full_band.max(after.full_band)) }
    }
}

/// Returns the moves to try, as pairs of host values: between both ends, just off zero, and to and from each choice.
fn moves(parameter: &Parameter, initial: f64) -> Vec<[f64; 2]> {
    let max = parameter.max;
    let is_later_slot = parameter.name.starts_with("Matrix") && !parameter.name.starts_with("Matrix 1 ");
    let is_range = max > 40.0 && !parameter.name.starts_with("Matrix");
    let values: Vec<f64> = match parameter.is_stepped {
        false => return vec![[0.0, 1.0], [1.0, 0.0], [0.0, 0.01], [0.01, 0.0], [initial, 0.6], [0.6, initial]],
        true if is_range || is_later_slot => {
            (0..SAMPLED_VALUES).map(|n| (0.7 * max * n as f64 / SAMPLED_VALUES as f64).round()).collect()
        }
        true => (0..=max as u32).map(f64::from).collect(),
    };
    values
        .into_iter()
        .filter(|&value| value != initial)
        .flat_map(|value| [[initial, value], [value, initial]])
        .collect()
}

/// Returns whether a parameter belongs to a slot, point or step after the second, which the first two represent.
fn is_repetition(name: &str) -> bool {
    let words = Vec::from_iter(name.split(' '));
    let is_numbered = |word| ["Matrix", "Point", "Step"].contains(&word);
    words.windows(2).any(|pair| is_numbered(pair[0]) && pair[1].parse().is_ok_and(|n: u8| n > 2))
}

/// Moves a parameter under a held note, and measures the click of each move that `is_sampled` picks.
fn clicks_of_moves(
    synth: &mut impl Renderer,
    name: &str,
    rng: &mut Rng,
    mut is_sampled: impl FnMut() -> bool,
) -> Vec<(String, f64)> {
    let initial = synth.value(name);
    let moves = moves(synth.parameter(name), initial);
    let change = |time: f64, value: f64| (time, HostEvent::ParamValue(name.into(), value));
    let mut play = |from: f64, to: f64| {
        synth.render(&[change(0.0, from)], 0.001);
        synth.reset();
        let time = CHANGE_TIME + rng.fraction() / hertz(KEY);
        Peaks::of(&synth.render(&[on(0.0, KEY), change(time, to)], END))
    };
    let mut steady = BTreeMap::new();
    let clicks = Vec::from_iter(moves.into_iter().filter(|_| is_sampled()).map(|[from, to]| {
        let [before, after] =
            [from, to].map(|value| *steady.entry(value.to_bits()).or_insert_with(|| play(value, value)));
        (format!("{name} from {from} to {to}"), play(from, to).click_between(before, after))
    }));
    synth.render(&[change(0.0, initial)], 0.001);
    clicks
}

/// Asserts that no selected control clicks. The host moves the parameters, and the editor moves the patch data.
fn assert_none_clicks(what: &str, settings: &str, is_selected: impl Fn(&str) -> bool) {
    let (mut hosted, mut edited) = (synth(settings), EditorDriver::new(settings));
    let (mut rng, mut counter) = (Rng(3), (0..stride(3)).cycle());
    let mut is_sampled = || counter.next() == Some(0);
    let mut clicks = Vec::new();
    for id in ParamId::all().filter(|id| is_selected(&id.spec().name) && !is_repetition(&id.spec().name)) {
        clicks.extend(match HostParam::of(id) {
            Some(_) => clicks_of_moves(&mut hosted, &id.spec().name, &mut rng, &mut is_sampled),
            None => clicks_of_moves(&mut edited, &id.spec().name, &mut rng, &mut is_sampled),
        });
    }
    assert_cases(&format!("click among {} moves, {what}, dB", clicks.len()), clicks, MAX_CLICK_DB, &[]);
}

#[test]
fn no_control_clicks_under_one_sine() {
    assert_none_clicks("one sine", &format!("{SINES}{}", FILTERS[0]), |_| true);
}

/// Returns whether a parameter belongs to the generators or the filters.
fn is_before_the_amplifier(name: &str) -> bool {
    ["Osc", "Sub", "Noise", "Ring", "Filter", "LFO Cutoff", "Vintage"].iter().any(|start| name.starts_with(start))
}

#[test]
fn no_control_clicks_under_one_filtered_sine() {
    assert_none_clicks("one filtered sine", &format!("{SINES}{}", FILTERS[1]), is_before_the_amplifier);
}

#[test]
fn no_control_clicks_with_everything_but_the_filter_in_use() {
    let settings = format!("{SINES}{EVERYTHING}{}{}", all_routes(), FILTERS[0]);
    assert_none_clicks("everything, unfiltered", &settings, |_| true);
}

#[test]
fn no_control_clicks_with_everything_through_the_ladder() {
    let is_selected =
        |name: &str| is_before_the_amplifier(name) || name.starts_with("Macro") || name.starts_with("Matrix");
    let settings = format!("{SINES}{EVERYTHING}{}{}", all_routes(), FILTERS[2]);
    assert_none_clicks("everything, with the ladder", &settings, is_selected);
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
    let shapes = "Amp Level=60; Shape 1 Steps=On; Shape 1 Rate=7; Shape 2 Rate=3; Amp Sustain=50";
    let is_selected = |name: &str| ["Shape", "Aux", "Amp", "Matrix"].iter().any(|start| name.starts_with(start));
    assert_none_clicks("shapes", &format!("{SINES}{routes}{}{shapes}", FILTERS[0]), is_selected);
}

/// Returns the worst click in dB of these changes, over six phases of the sine.
fn worst_click(settings: &str, changes: &[TimedEvent]) -> f64 {
    let clicks = (0..6).map(|sixth| {
        let start = CHANGE_TIME + f64::from(sixth) / 6.0 / hertz(KEY);
        let changes = changes.iter().map(|(time, event)| (start + time, event.clone()));
        let note = (0.0, HostEvent::NoteOn(Note::new(KEY.into(), 1), 1.0));
        let peaks =
            Peaks::of(&synth(&format!("{SINES}{settings}")).render(&changes.chain([note]).collect::<Vec<_>>(), END));
        db(peaks.highs / peaks.full_band)
    });
    clicks.fold(f64::MIN, f64::max)
}

#[test]
fn discrete_changes_faster_than_their_crossfade_do_not_click_and_the_last_one_applies() {
    let types = ["Highpass", "Bandpass", "Notch"].into_iter().cycle();
    let unisons = ["5", "1", "16", "2"].into_iter().cycle();
    let changes = (0..20).zip(types.zip(unisons)).flat_map(|(n, (kind, unison))| {
        [set(0.003 * f64::from(n), "Filter Type", kind), set(0.0031 * f64::from(n), "Osc 1 Unison", unison)]
    });
    let mut changes: Vec<TimedEvent> = changes.collect();
    assert_at_most(
        "click of discrete changes 3 ms apart, dB",
        [worst_click("Filter Cutoff=150", &changes)],
        MAX_CLICK_DB,
    );

    changes.extend([on(0.0, KEY), set(0.063, "Filter Type", "Lowpass"), set(0.063, "Osc 1 Unison", "1")]);
    let level = |events: &[TimedEvent]| {
        spectrum(&play_sine("Filter Model=Parametric", events, 0.5), 0.1, 0.5).partial(hertz(KEY))
    };
    assert_near(level(&changes), level(&[on(0.0, KEY)]), 1e-4);
}

#[test]
fn an_attack_that_is_cut_short_soon_after_another_change_does_not_click() {
    const SLOW: &str = "Filter Cutoff=5k; Amp Attack=3 s; Amp Decay=5 s; Amp Sustain=0";
    let clicks = [("Osc 1 Phase", "Free"), ("Filter Cutoff", "400")].into_iter().flat_map(|(name, value)| {
        [0.005, 0.015, 0.03, 0.05].map(|gap| worst_click(SLOW, &[set(-gap, name, value), set(0.0, "Amp Attack", "0")]))
    });
    assert_at_most("click of an attack cut short, dB", clicks, MAX_CLICK_DB);
}

#[test]
fn an_lfo_retrigger_in_mono_does_not_click() {
    let depths =
        ["LFO Amp=100;".to_owned(), "LFO Cutoff=30; Filter Cutoff=200;".to_owned(), route(1, "LFO 1", 100.0, "Pan")];
    let clicks = depths.iter().flat_map(|depth| {
        [2, 3, 5, 7]
            .map(|rate| worst_click(&format!("Voice Mode=Mono; LFO 1 Rate={rate}; {depth}"), &[on(0.0, KEY + 2)]))
    });
    assert_at_most("click of an LFO's restart, dB", clicks, MAX_CLICK_DB);
}

#[test]
fn modulation_that_raises_a_parameter_from_zero_does_not_click() {
    let mut clicks = Vec::new();
    for destination in ["Osc 2 Level", "Sub Level", "Ring Level", "Osc 1 FM", "Filter Drive", "Chorus Mix", "Delay Mix"]
    {
        let by_macro = [set(0.0, "Macro 1", "100"), set(0.04, "Macro 1", "0")];
        clicks.push(worst_click(&route(1, "Macro 1", 20.0, destination), &by_macro));
        clicks.push(worst_click(&route(1, "Wheel", 20.0, destination), &[cc(0.0, 1, 127), cc(0.04, 1, 0)]));
        clicks.push(worst_click("", &[(0.0, HostEvent::ParamMod(Note::new(KEY.into(), 1), destination.into(), 0.2))]));
    }
    assert_at_most("click as modulation leaves zero, dB", clicks, MAX_CLICK_DB);
}

#[test]
fn a_legato_octave_does_not_click() {
    let clicks = [33, 57].map(|key| worst_click("Voice Mode=Legato; Filter Model=Off", &[on(0.0, key)]));
    assert_at_most("click of a legato octave, dB", clicks, MAX_CLICK_DB);
}

#[test]
fn a_synced_lfo_does_not_click_when_the_transport_jumps() {
    let settings =
        format!("{SINES}LFO 1 Mode=Shared; LFO 1 Sync=1/2; LFO Amp=90;{}", route(1, "LFO 1", 10.0, "Volume"));
    let clicks = (1..8).map(|eighth| {
        let mut synth = synth(&settings);
        synth.transport = Some(Transport::at(120.0, 0.0));
        let before = synth.render(&[on(0.0, KEY)], CHANGE_TIME + 0.001 * f64::from(eighth));
        synth.transport = Some(Transport::at(120.0, 8.0 + f64::from(eighth) / 4.0));
        let peaks = Peaks::of(&before.followed_by(synth.render(&[], END - CHANGE_TIME)));
        db(peaks.highs / peaks.full_band)
    });
    assert_at_most("click of a transport jump, dB", clicks, MAX_CLICK_DB);
}

#[test]
fn loading_a_state_during_a_note_does_not_click() {
    let patches = [FILTERS[0], FILTERS[2], EVERYTHING, "Amp Attack=0; Osc 1 Coarse=12; Volume=0"];
    let states = patches.map(|settings| synth(&format!("{SINES}{settings}")).save());
    let mut rng = Rng(5);
    let mut clicks = Vec::new();
    for (index, first) in states.iter().enumerate().take(3) {
        for second in states.iter().cycle().skip(index + 1).take(3) {
            let mut synth = synth("");
            assert!(synth.load(first));
            let before = synth.render(&[on(0.0, KEY)], CHANGE_TIME + rng.fraction() / hertz(KEY));
            assert!(synth.load(second));
            let peaks = Peaks::of(&before.followed_by(synth.render(&[], END - CHANGE_TIME)));
            clicks.push(db(peaks.highs / peaks.full_band));
        }
    }
    assert_at_most("click of a state under a note, dB", clicks, MAX_CLICK_DB);
}
