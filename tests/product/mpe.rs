//! Tests of MPE's zones, as MPE configuration messages set them up.

use crate::midi_learn::learned;
use crate::support::*;

/// The upper zone's master channel, counted from zero.
const UPPER: u8 = 15;

fn configure(time: f64, master: u8, members: u8) -> Vec<TimedEvent> {
    rpn(time, 6, members).map(|event| channel(master, event)).into()
}

/// Returns the semitones by which full pitch bend on the channel `wheel` moves a note on the channel `note`.
fn bend_of(synth: &mut ClapInstance, wheel: u8, note: u8) -> f64 {
    let events = [channel(note, on(0.0, 48)), channel(wheel, bend(0.0, 16_383))];
    let semitones = measured_key(&synth.render(&events, 0.2).left, 0.02, 0.2) - 48.0;
    synth.render(&[channel(wheel, bend(0.0, 8192)), channel(note, cc(0.0, 120, 0))], 0.02);
    (10.0 * semitones).round() / 10.0
}

fn synth_after(settings: &str, events: &[TimedEvent]) -> ClapInstance {
    let mut synth = synth(&format!("{SINE}{settings}"));
    synth.render(events, 0.01);
    synth
}

/// Returns a letter for each channel: `L` or `U` for a member of the lower or the upper zone, and otherwise `-`.
fn members(synth: &mut ClapInstance) -> String {
    let letter = |note| match bend_of(synth, note, note) {
        2.0 => '-',
        48.0 if note != 0 && bend_of(synth, 0, note) == 2.0 => 'L',
        48.0 if bend_of(synth, UPPER, note) == 2.0 => 'U',
        other => panic!("channel {note} bends by {other}"),
    };
    (0..16).map(letter).collect()
}

#[test]
fn each_zone_has_its_configured_members_and_the_newer_zone_wins_an_overlap() {
    let cases: [(&[(u8, u8)], &str); 9] = [
        (&[(0, 3)], "-LLL------------"),
        (&[(0, 127)], "-LLLLLLLLLLLLLLL"),
        (&[(UPPER, 15)], "UUUUUUUUUUUUUUU-"),
        (&[(0, 7), (UPPER, 7)], "-LLLLLLLUUUUUUU-"),
        (&[(0, 15), (UPPER, 4)], "-LLLLLLLLLLUUUU-"),
        (&[(UPPER, 4), (0, 14)], "-LLLLLLLLLLLLLL-"),
        (&[(0, 7), (UPPER, 2), (0, 0)], "-------------UU-"),
        (&[(0, 15), (UPPER, 0)], "-LLLLLLLLLLLLLLL"),
        (&[(5, 4)], "----------------"),
    ];
    for (messages, expected) in cases {
        let events = Vec::from_iter(messages.iter().flat_map(|&(master, members)| configure(0.0, master, members)));
        assert_eq!(members(&mut synth_after("", &events)), expected, "{messages:?}");
    }
}

#[test]
fn a_master_channel_affects_only_its_own_zone() {
    let zones = [configure(0.0, 0, 5), configure(0.0, UPPER, 5)].concat();
    for (note, master) in [(1, Some(0)), (14, Some(UPPER)), (7, None)] {
        for sender in [0, UPPER] {
            let mut synth = synth_after("", &zones);
            let is_reached = master == Some(sender);
            assert_eq!(bend_of(&mut synth, sender, note), if is_reached { 2.0 } else { 0.0 });
            let events = [channel(sender, cc(0.0, 64, 127)), channel(note, on(0.0, 60)), channel(note, off(0.02, 60))];
            assert_eq!(rms(span(&synth.render(&events, 0.6).left, 0.55, 0.6)) > 0.01, is_reached);
        }
    }
}

#[test]
fn a_configuration_message_resets_the_bend_ranges_and_rpn_0_sets_those_of_its_zone() {
    let zones = [configure(0.0, 0, 5), configure(0.0, UPPER, 5)].concat();
    let mut synth = synth_after("Bend Range=12; MPE Bend Range=24", &[&rpn(0.0, 0, 7)[..], &zones].concat());
    let ranges = |synth: &mut ClapInstance| [0, 1, 5, 8, 10, UPPER].map(|number| bend_of(synth, number, number));
    assert_eq!(ranges(&mut synth), [2.0, 48.0, 48.0, 12.0, 48.0, 2.0]);
    synth.render(&[rpn(0.0, 0, 3), rpn(0.0, 0, 19).map(|event| channel(2, event))].concat(), 0.01);
    assert_eq!(ranges(&mut synth), [3.0, 19.0, 19.0, 12.0, 48.0, 2.0]);
    synth.render(&configure(0.0, 0, 5), 0.01);
    assert_eq!(ranges(&mut synth), [2.0, 48.0, 48.0, 12.0, 48.0, 2.0]);
    assert_eq!(ranges(synth.set("MPE Bend Range=36")), [2.0, 36.0, 36.0, 12.0, 36.0, 2.0]);
}

#[test]
fn a_channel_that_joins_or_leaves_a_zone_is_stopped_and_reset() {
    let held = [(1, 60), (3, 64), (9, 67)].map(|(number, key)| channel(number, on(0.01, key)));
    let sounding = |first: u8, then: u8| {
        let events = [&configure(0.0, 0, first)[..], &held, &configure(0.1, 0, then)].concat();
        sounding_keys(&play_sine("Volume=-6; Amp Release=10 s", &events, 0.5), 0.15, 0.5, &[60, 64, 67])
    };
    assert_eq!([sounding(0, 4), sounding(4, 2), sounding(4, 4)], [&[67][..], &[60, 67], &[60, 64, 67]]);
    let bent = [&[bend(0.0, 16_383), cc(0.0, 7, 0)][..], &configure(0.05, UPPER, 15), &[on(0.1, 60)]].concat();
    assert_near(measured_key(&play_sine("", &bent, 0.4), 0.15, 0.4), 60.0, 0.001);
    let together = [&[channel(1, on(0.0, 60))][..], &configure(0.0, 0, 15)].concat();
    assert_near(measured_key(&play_sine("", &together, 0.3), 0.05, 0.3), 60.0, 0.001);
}

#[test]
fn a_released_note_ignores_its_member_channel_and_still_follows_the_master() {
    let moves = |time| [bend(time, 0), cc(time, 74, 127), (time, HostEvent::Midi([0xd0, 127, 0]))];
    let routes = route(1, "CC 74", -50.0, "Amp Level") + &route(2, "Channel Pressure", -50.0, "Amp Level");
    for sustain in ["Amp Release=10 s", "Arp=On; Arp Latch=On; Arp Gate=100; Arp Rate=1/2"] {
        for release in [off(0.1, 60), cc(0.1, 123, 0)].into_iter().take(if sustain.contains("Arp") { 1 } else { 2 }) {
            let settings = format!("MPE=On; {routes}{sustain}");
            let note = [on(0.0, 60), bend(0.0, 8192 + 2048), release].map(|event| channel(1, event));
            let play = |more: &[TimedEvent]| play_sine(&settings, &[&note[..], more, &[bend(0.3, 0)]].concat(), 0.8);
            let alone = play(&[]);
            assert_near(measured_key(&alone, 0.4, 0.8), 70.0, 0.01);
            assert!(
                [0.1, 0.2].iter().all(|&time| play(&moves(time).map(|event| channel(1, event))) == alone),
                "{sustain}"
            );
        }
    }
}

#[test]
fn a_member_channel_ignores_zone_messages() {
    let note = [bend(0.0, 9000), on(0.01, 60), off(0.1, 60)].map(|event| channel(1, event));
    let for_zones = [&[64, 66].map(|pedal| cc(0.02, pedal, 127))[..], &[7, 10, 121].map(|number| cc(0.02, number, 0))];
    let ignored = for_zones.concat().into_iter().chain(rpn(0.02, 2, 70)).map(|event| channel(1, event));
    assert!(play("MPE=On", &Vec::from_iter(ignored.chain(note.clone())), 0.4) == play("MPE=On", &note, 0.4));
}

#[test]
fn a_configuration_message_sets_the_mpe_parameter_and_notifies_the_host() {
    let mut synth = synth_after("", &configure(0.0, UPPER, 3));
    assert!(synth.text("MPE") == "On" && synth.output_changes().len() == 1 && synth.calls().contains(&Call::MarkDirty));
    synth.render(&configure(0.0, UPPER, 3), 0.01);
    assert_eq!(synth.calls(), []);
    synth.render(&configure(0.0, UPPER, 0), 0.01);
    assert_eq!(synth.text("MPE"), "Off");
    synth.render(&configure(0.0, UPPER, 3), 0.01);
    assert_eq!(bend_of(synth.set("MPE=Off"), 14, 14), 2.0);
}

#[test]
fn the_zones_survive_reactivation_and_every_state_load() {
    let setup =
        [configure(0.0, 0, 2), configure(0.0, UPPER, 3), rpn(0.0, 0, 24).map(|event| channel(14, event)).into()];
    let without_zones = synth(SINE).save();
    let operations: [&dyn Fn(&mut ClapInstance); 6] = [
        &|synth| synth.activate(RATE),
        &ClapInstance::reset,
        &|synth| assert!(synth.load(&without_zones)),
        &|synth| {
            assert!(synth.load(&without_zones));
            synth.activate(RATE);
        },
        &|synth| {
            let state = synth.save();
            synth.render(&[on(0.0, 40), set(0.01, "Osc 1 Wave", "Saw"), cc(0.012, 120, 0)], 0.013);
            assert!(synth.load(&state));
            synth.render(&[], 0.1);
        },
        &|synth| {
            let state = synth.save();
            *synth = crate::support::synth("");
            assert!(synth.load(&state));
        },
    ];
    for (index, operation) in operations.into_iter().enumerate() {
        let mut synth = synth_after("", &setup.concat());
        operation(&mut synth);
        let ranges = [0, 2, 3, 11, 12].map(|number| bend_of(&mut synth, number, number));
        assert!(ranges == [2.0, 48.0, 2.0, 2.0, 24.0] && synth.text("MPE") == "On", "operation {index}: {ranges:?}");
    }
}

#[test]
fn learning_cc_74_does_not_disable_the_mpe_slide() {
    let slid = |settings: &str, number: u8| {
        let mut synth = learned::<ClapInstance>(&format!("{settings};{}", route(1, "CC 74", 5.0, "Osc 1 Coarse")), 74);
        let audio = synth.render(&[channel(number, on(0.0, 60)), channel(number, cc(0.0, 74, 64))], 0.3).left;
        (measured_key(&audio, 0.1, 0.3).round(), synth.text("Osc 1 Level"))
    };
    assert_eq!(slid("MPE=On", 3), (66.0, "100 %".into()));
    assert_eq!(slid("MPE=On", 0), (66.0, "50 %".into()));
    assert_eq!(slid("MPE=Off", 3), (60.0, "50 %".into()));
}
