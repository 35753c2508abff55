//! Tests of a route's curve, polarity and bypass, and of the controller, alternating and random sources.

use crate::editor_driver::play_edited;
use crate::support::*;

/// Returns the octaves that a route adds to the pitch of a note at 0.1 s. A `#` in the settings names the slot.
fn effect_of(slot: usize, source: &str, settings: &str, events: &[TimedEvent]) -> f64 {
    let settings =
        format!("{}{}", route(slot, source, 5.0, "Osc 1 Coarse"), settings.replace('#', &format!("Matrix {slot} ")));
    (measured_key(&play_sine(&settings, &[events, &[on(0.1, 81)]].concat(), 0.3), 0.15, 0.3) - 81.0) / 12.0
}

#[test]
fn each_slot_has_a_curve_a_polarity_and_a_bypass() {
    let cases = [
        ("Macro 8", "", 0.5),
        ("Macro 8", "#Curve=-100", 0.0625),
        ("Macro 8", "#Curve=100", 0.9375),
        ("Macro 7", "#Polarity=Bipolar", -1.0),
        ("Macro 8", "#Polarity=Unipolar", 0.5),
        ("Bend", "#Polarity=Unipolar", 0.25),
        ("Bend", "#Curve=-100", -0.0625),
        ("Macro 8", "#Bypass=On", 0.0),
    ];
    for (slot, (source, settings, expected)) in
        (1..=32).flat_map(|slot| cases.map(|case| (slot, case))).step_by(stride(7))
    {
        let settings = format!("Macro 8=50; Bend Range=0; {settings}");
        assert_near(effect_of(slot, source, &settings, &[bend(0.0, 4096)]), expected, 0.002);
    }
}

#[test]
fn a_bipolar_route_from_a_macro_at_zero_enables_its_destination() {
    let settings = format!("Osc 1 Level=0; Matrix 1 Polarity=Bipolar; {}", route(1, "Macro 1", -100.0, "Osc 2 Level"));
    assert!(peak(&play(&settings, &[on(0.0, 60)], 0.1)) > 0.05);
}

#[test]
fn the_sustain_pedal_and_two_assignable_controllers_are_sources() {
    let events = [cc(0.0, 64, 127), cc(0.0, 16, 127), cc(0.0, 17, 64), cc(0.0, 90, 32)];
    for (source, settings, expected) in
        [("Sustain Pedal", "", 127.0), ("CC A", "", 127.0), ("CC B", "", 64.0), ("CC A", "CC A=90", 32.0)]
    {
        assert_near(effect_of(1, source, settings, &events), expected / 127.0, 0.002);
        let volume = format!("{settings};{}", route(1, source, -25.0, "Volume"));
        let level = peak(span(&play_sine(&volume, &[&events[..], &[on(0.0, 81)]].concat(), 0.2), 0.1, 0.2));
        assert_near(db(level / OSC_PEAK), -18.0 * expected / 127.0, 0.1);
    }
}

#[test]
fn reassigning_a_controller_source_clears_its_value() {
    let settings = format!("{SINE}{}", route(1, "CC A", 5.0, "Osc 1 Coarse"));
    let audio = play_edited(&settings, &[cc(0.0, 16, 127), set(0.05, "CC A", "20"), on(0.1, 81)], 0.3);
    assert_near(measured_key(&audio, 0.15, 0.3), 81.0, 0.02);
}

#[test]
fn alternate_and_the_second_random_value_change_with_each_note_even_legato() {
    let events =
        Vec::from_iter((0..8).flat_map(|n| [on(0.1 * f64::from(n), 80 + n), off(0.1 * f64::from(n) + 0.11, 80 + n)]));
    let of_notes = |source: &str, mode: &str| {
        let settings = format!("Voice Mode={mode}; Amp Release=1;{}", route(1, source, 5.0, "Osc 1 Coarse"));
        let audio = play_sine(&settings, &events, 0.8);
        let shift = |n: f64| (measured_key(&audio, 0.1 * n + 0.04, 0.1 * n + 0.1) - 80.0 - n) / 12.0;
        Vec::from_iter((0..8).map(f64::from).map(shift))
    };
    for mode in ["Poly", "Legato"] {
        for (value, sign) in of_notes("Alternate", mode).into_iter().zip([1.0, -1.0].repeat(4)) {
            assert_near(value, sign, 0.002);
        }
        let (first, second) = (of_notes("Random", mode), of_notes("Random 2", mode));
        assert!(second.iter().any(|&value| value > 0.3) && second.iter().any(|&value| value < -0.3), "{second:?}");
        assert!(first.iter().zip(&second).filter(|(a, b)| (*a - *b).abs() > 0.05).count() >= 6);
    }
}

#[test]
fn a_preset_keeps_every_source_and_macro() {
    let dir = TestDir::new();
    let lines = [
        "routes = [{ source = \"Alternate\", destination = \"Pan\" }]",
        "routes = [{ source = \"Key\", destination = \"Pan\", curve = \"30 %\", polarity = \"Unipolar\", bypass = \"On\" }]",
        "macros = [\"a\", \"\", \"\", \"\", \"\", \"Late\"]",
    ];
    for line in lines {
        let shown = dir.write("in.toml", format!("version = 2\n{line}")).run(&["show", "--preset", "in.toml"]).0;
        let ending = line.rsplit(", ").next().unwrap().trim_end_matches(']');
        assert!(shown.contains(ending), "{shown}");
    }
}
