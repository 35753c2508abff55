//! Tests of pitch bend, MPE, and CLAP's note expressions and polyphonic modulation.

use crate::support::*;

fn bend_range(number: u8, semitones: u8, cents: u8) -> [TimedEvent; 4] {
    [cc(0.0, 101, 0), cc(0.0, 100, 0), cc(0.0, 6, semitones), cc(0.0, 38, cents)].map(|event| channel(number, event))
}

fn final_key(settings: &str, events: &[TimedEvent]) -> f64 {
    measured_key(&play_sine(settings, events, 0.7), 0.3, 0.7)
}

#[test]
fn bend_covers_its_range_and_its_centre_is_exactly_in_tune() {
    assert!(play("", &[bend(0.0, 8192), on(0.0, 69)], 0.2) == play("", &[on(0.0, 69)], 0.2));
    assert_near(final_key("", &[on(0.0, 69), bend(0.1, 16_383)]), 71.0, 0.001);
    assert_near(final_key("Bend Range=12", &[on(0.0, 69), bend(0.1, 0)]), 57.0, 0.001);
    assert_near(final_key("", &[on(0.0, 69), bend(0.05, 0), bend(0.1, 8192)]), 69.0, 0.0005);
    assert_near(final_key("Amp Release=10 s", &[on(0.0, 69), off(0.05, 69), bend(0.1, 0)]), 67.0, 0.001);
}

#[test]
fn rpn_0_sets_the_bend_range_until_the_parameter_changes() {
    let bent = [&bend_range(0, 7, 50)[..], &[on(0.0, 69), bend(0.0, 16_383)]].concat();
    assert_near(final_key("", &bent), 76.5, 0.001);
    assert_near(final_key("", &[&bent[..], &[set(0.1, "Bend Range", "3")]].concat()), 72.0, 0.001);
    assert_near(final_key("", &[&bent[..], &[cc(0.1, 99, 0), cc(0.1, 98, 0), cc(0.1, 6, 24)]].concat()), 76.5, 0.001);
}

#[test]
fn in_mpe_the_master_channel_bends_every_note_once_and_a_member_only_its_own() {
    let events =
        [on(0.0, 50), channel(1, on(0.0, 60)), channel(2, on(0.0, 67)), bend(0.1, 16_383), channel(2, bend(0.1, 4096))];
    let audio = play_sine("MPE=On; Volume=-6", &events, 1.0);
    assert_eq!(sounding_keys(&audio, 0.3, 1.0, &(40..80).collect::<Vec<_>>()), [45, 52, 62]);
    let member = [channel(5, on(0.0, 60)), channel(5, bend(0.1, 16_383))];
    assert_near(final_key("MPE=On; MPE Bend Range=24", &member), 84.0, 0.001);
    assert_near(final_key("MPE=On", &[&bend_range(1, 12, 0)[..], &member].concat()), 72.0, 0.001);
    assert_near(
        final_key("", &[&[cc(0.0, 101, 0), cc(0.0, 100, 6), cc(0.0, 6, 15)], &member[..]].concat()),
        108.0,
        0.001,
    );
    assert_near(
        final_key("MPE=On", &[cc(0.0, 64, 127), channel(5, on(0.0, 60)), channel(5, off(0.1, 60))]),
        60.0,
        0.001,
    );
}

#[test]
fn in_mpe_a_released_note_keeps_its_pitch_when_its_channel_is_reused() {
    let events = [on(0.0, 60), bend(0.0, 8192 + 2048), off(0.1, 60), bend(0.19, 8192), on(0.2, 65)]
        .map(|event| channel(1, event));
    assert_eq!(sounding_keys(&play_sine("MPE=On; Amp Release=10 s", &events, 1.0), 0.3, 1.0, &[60, 65, 72]), [65, 72]);
}

/// Plays two notes, and sends an event to the upper one at `time`.
fn pair(settings: &str, event: impl Fn(Note) -> HostEvent, time: f64) -> Audio {
    let notes = [Note::new(57, 1), Note::new(81, 2)];
    let events =
        [(0.0, HostEvent::NoteOn(notes[0], 1.0)), (0.0, HostEvent::NoteOn(notes[1], 1.0)), (time, event(notes[1]))];
    synth(&format!("{SINE}Volume=-6.0206;{settings}")).render(&events, 0.8)
}

/// Returns the levels of the two notes of [`pair`], in per cent.
fn levels(channel: &[f32]) -> [f64; 2] {
    [220.0, 880.0].map(|frequency| (200.0 * spectrum(channel, 0.3, 0.8).partial(frequency) / OSC_PEAK).round())
}

#[test]
fn a_note_expression_affects_only_its_note() {
    for time in [0.0, 0.1] {
        let express =
            |settings: &str, kind, value| pair(settings, |note| HostEvent::NoteExpression(note, kind, value), time);
        assert_eq!(sounding_keys(&express("", Expression::Tuning, -5.0).left, 0.3, 0.8, &[52, 57, 76, 81]), [57, 76]);
        assert_eq!(levels(&express("", Expression::Volume, 0.25).left), [100.0, 25.0]);
        assert_eq!(levels(&express("", Expression::Pan, 1.0).left), [100.0, 0.0]);
        assert!(levels(&express("", Expression::Vibrato, 1.0).left)[1] < 60.0);
        for (kind, source, other) in [
            (Expression::Pressure, "Poly Pressure", 100.0),
            (Expression::Brightness, "CC 74", 100.0),
            (Expression::Expression, "Expression", 50.0),
        ] {
            assert_eq!(levels(&express(&route(1, source, -50.0, "Amp Level"), kind, 0.6).left), [other, 70.0]);
        }
    }
}

#[test]
fn polyphonic_modulation_affects_only_its_note() {
    assert_eq!(
        levels(&pair("", |note| HostEvent::ParamMod(note, "Osc 1 Level".into(), -0.4), 0.1).left),
        [100.0, 60.0]
    );
    assert_eq!(
        levels(&pair("", |_| HostEvent::ParamMod(Note::ANY, "Osc 1 Level".into(), -0.4), 0.1).left),
        [60.0, 60.0]
    );
    let up_a_fifth = pair("", |note| HostEvent::ParamMod(note, "Osc 1 Coarse".into(), 7.0), 0.0);
    assert_eq!(sounding_keys(&up_a_fifth.left, 0.3, 0.8, &[57, 64, 81, 88]), [57, 88]);
}

#[test]
fn remote_pages_start_with_the_macros_and_name_real_parameters() {
    let mut synth = synth("");
    let pages = synth.remote_pages();
    let name = |id: &u32| synth.parameters.iter().find(|parameter| parameter.id == *id).unwrap().name.as_str();
    let first_page = Vec::from_iter(pages[0].1.iter().map(name));
    assert_eq!(first_page[..5], ["Macro 1", "Macro 2", "Macro 3", "Macro 4", "Filter Cutoff"]);
    assert!(pages.len() == 12 && pages.iter().all(|page| page.1.len() >= 7));
}

#[test]
fn in_mpe_a_sustained_note_keeps_its_pitch_and_the_master_resets_every_member() {
    let reused = [on(0.0, 60), off(0.1, 60), bend(0.19, 8192 + 2048), on(0.2, 65)].map(|event| channel(1, event));
    let audio = play_sine("MPE=On", &[&[cc(0.0, 64, 127)], &reused[..]].concat(), 1.0);
    assert_eq!(sounding_keys(&audio, 0.3, 1.0, &[60, 65, 72, 77]), [60, 77]);
    let reset = [channel(1, bend(0.0, 16_383)), cc(0.05, 121, 0), channel(1, on(0.1, 60))];
    assert_near(final_key("MPE=On", &reset), 60.0, 0.001);
}
