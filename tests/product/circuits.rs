//! Tests of the filters that model circuits: their match to the simulator, self-oscillation, aliasing and level.

use crate::support::*;
use octavolt_host::circuit::Simulation;

pub const CIRCUITS: [&str; 5] = ["Transistor", "Diode", "OTA", "State Variable", "Sallen-Key"];

/// `tests/circuits/simulated.txt` holds what ngspice gives for each netlist.
#[test]
fn each_model_matches_its_simulated_circuit() {
    /// Half of the just-noticeable difference, as an error in the gain affects the whole sound.
    const MAX_GAIN_ERROR_DB: f64 = LEVEL_JND_DB / 2.0;
    let stored = std::fs::read_to_string(project_file("tests/circuits/simulated.txt")).unwrap();
    let simulations = Vec::from_iter(stored.lines().map(|line| Simulation::parse(line).unwrap()));
    assert!(CIRCUITS.iter().all(|model| stored.contains(model)));
    let mut synth = Simulation::open_synth(&bundle()).unwrap();
    for (is_response, what, limit) in [(true, "gain", MAX_GAIN_ERROR_DB), (false, "harmonics", LEVEL_JND_DB)] {
        let of_kind = simulations.iter().filter(|each| each.is_response == is_response);
        let errors = of_kind.map(|each| (&each.settings, each.max_error_db(&each.measure(&mut synth))));
        assert_cases(&format!("a model's {what} against its circuit, dB"), errors, limit, &[]);
    }
}

#[test]
fn each_self_oscillates_in_tune_from_the_note_on_and_ends_in_silence() {
    let mut errors = Vec::new();
    let settings = [(44_100.0, 100), (48_000.0, 95), (96_000.0, 100)];
    for (model, (rate, resonance)) in CIRCUITS.into_iter().flat_map(|model| settings.map(|setting| (model, setting))) {
        let tracking = "Osc 1 Level=0; Filter Keytrack=100; Filter Cutoff=261.6256; Volume=0; Amp Release=5";
        let mut synth = synth_at(rate, &format!("{tracking}; Filter Model={model}; Filter Resonance={resonance}"));
        for key in (30..=96).step_by(11) {
            let seconds = 0.05 + 60.0 / hertz(key);
            let audio = synth.render(&[on(0.0, key), off(seconds, key)], seconds + 1.0).left;
            let part = |from: f64, to: f64| &audio[(from * rate) as usize..(to * rate) as usize];
            let pitch = Spectrum::new(part(seconds / 2.0, seconds), rate).pitch(hertz(key));
            errors.push(cents(pitch / hertz(key)).abs());
            let (early, settled) = (peak(part(0.0, seconds / 8.0)), peak(part(seconds / 2.0, seconds)));
            // The level is within a factor of two in loudness (10 dB) of an oscillator, and the onset is fast.
            let (level, onset) = (db(settled / OSC_PEAK), db(early / settled));
            assert!(level.abs() < 10.0 && onset.abs() < 6.0, "{model} {key}: {early} {settled}");
            assert_silent(part(seconds + 0.9, seconds + 0.99));
        }
    }
    assert_at_most("circuits' self-oscillation error, cents", errors, PITCH_JND_CENTS);
}

#[test]
fn each_self_oscillates_within_half_a_second_of_reaching_full_resonance() {
    for model in CIRCUITS {
        let settings = format!("Osc 1 Level=0; Filter Model={model}; Filter Cutoff=1k; Filter Resonance=89");
        let audio = play(&settings, &[on(0.0, 60), set(0.2, "Filter Resonance", "100")], 0.8);
        let [quiet, oscillating] = [span(&audio, 0.1, 0.2), span(&audio, 0.7, 0.8)].map(peak);
        assert!(quiet < 1e-4 && oscillating > 0.05, "{model}: {quiet}, then {oscillating}");
    }
}

#[test]
fn self_oscillation_starts_between_90_and_92_per_cent_resonance() {
    for model in CIRCUITS.into_iter().chain(["Ladder"]) {
        let settings = format!("Osc 1 Level=0; Filter Model={model}; Filter Cutoff=1k; Filter Resonance=90");
        let audio = play(&settings, &[on(0.0, 60), set(0.2, "Filter Resonance", "92")], 2.0);
        let [quiet, oscillating] = [span(&audio, 0.1, 0.2), span(&audio, 1.9, 2.0)].map(peak);
        assert!(quiet < 1e-4 && oscillating > 0.01, "{model}: {quiet}, then {oscillating}");
    }
}

#[test]
fn a_saws_aliases_meet_freis_rule_at_any_drive() {
    let others =
        ["Ladder", "Ladder; Filter Slope=24", "State Variable; Filter Shape=100", "Sallen-Key; Filter Type=Highpass"];
    for model in CIRCUITS.into_iter().chain(others) {
        let mut synth = synth(&format!("Filter Cutoff=8k; Filter Resonance=50; Filter Model={model}"));
        let mut aliases = Vec::new();
        for drive in [0, 40, 70, 100] {
            synth.set(&format!("Filter Drive={drive}"));
            for key in [60, 72, 84].into_iter().chain(90..=96) {
                let audio = synth.render(&[on(0.0, key), cc(0.3, 120, 0)], 0.32).left;
                aliases.push(spectrum(&audio, 0.15, 0.3).aliasing(hertz(key))[1]);
            }
        }
        assert_at_most(&format!("alias below the fundamental, {model}, dB"), aliases, MAX_ALIAS_DB);
    }
}

#[test]
fn a_change_of_model_keeps_the_level_at_low_resonance() {
    let mut changes = Vec::new();
    for (cutoff, resonance) in [(1000, 0), (1000, 15), (4000, 15), (20_000, 0), (20_000, 15)] {
        let level = |model: &str| {
            let settings = format!("Filter Model={model}; Filter Cutoff={cutoff}; Filter Resonance={resonance}");
            db(rms(span(&play(&settings, &[on(0.0, 48), on(0.0, 55), on(0.0, 64)], 0.3), 0.1, 0.3)))
        };
        let levels = Vec::from_iter(filter_models().map(level));
        changes.extend(levels.iter().flat_map(|one| levels.iter().map(move |other| one - other)));
    }
    assert_at_most("level between two filter models, dB", changes, MAX_LEVEL_CHANGE_DB);
}

/// A debug build of the plugin also aborts on any overflow.
#[test]
fn the_loudest_input_and_the_fastest_sweeps_stay_in_range() {
    let loud = "Osc 1 Unison=16; Osc 1 Detune=0; Osc 2 Level=100; Osc 2 Unison=16; Osc 2 Wave=Pulse; Osc 2 PW=5;
        Osc 2 Detune=0; Osc 3 Level=100; Sub Level=100; Noise Level=100; Ring Level=100; Filter Cutoff=600;
        LFO 1 Wave=Square; LFO 1 Rate=40; LFO 2 Wave=Sample and Hold; LFO 2 Rate=50; Filter Resonance=80;";
    let routes = route(1, "LFO 1", 100.0, "Filter Cutoff")
        + &route(2, "LFO 2", 100.0, "Filter Resonance")
        + &route(3, "LFO 2", -100.0, "Filter Shape");
    for model in CIRCUITS.into_iter().chain(["Sallen-Key; Filter Type=Highpass"]) {
        for rate in [8000.0, 44_100.0, 384_000.0] {
            let mut synth = synth_at(rate, &format!("{loud}{routes}Filter Model={model}"));
            let audio = synth.render(&[on(0.0, 12), on(0.0, 50), on(0.0, 100)], 12_000.0 / rate + 0.1).left;
            assert!((0.01..2.0).contains(&peak(&audio)), "{model}");
        }
    }
}
