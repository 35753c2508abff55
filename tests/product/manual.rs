//! The tables that a task writes into the manual. Each figure in them is read from there, and is its own limit.

use crate::rig::*;
use octavolt_host::circuit::Trial;

/// The cells of each row under `<!-- name -->` in a page.
fn table(page: &str, name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(project_file("docs").join(page)).unwrap();
    let (_, rest) = text.split_once(&format!("<!-- {name} -->")).unwrap();
    let rows = rest.trim_start().lines().take_while(|line| line.starts_with('|')).skip(2);
    rows.map(|row| row.trim_matches(['|', ' ']).split(" | ").map(String::from).collect()).collect()
}

/// The most that rounds to this figure.
fn limit(figure: &str) -> f64 {
    let decimals = figure.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    figure.parse::<f64>().unwrap() + 0.5 / 10f64.powi(decimals as i32)
}

#[test]
fn no_oscillator_model_aliases_more_than_its_row_says() {
    let rows = table("oscillators.md", "models");
    assert!(rows.iter().map(|row| &row[0]).eq(&synth("").choices("Osc 1 Model")));
    for row in rows {
        let (model, (below, anywhere)) = (&row[0], row[4].split_once(" / ").unwrap());
        let aliases =
            Vec::from_iter((36..=96).step_by(stride(10)).map(|key| {
                Spectrum::new(&model_tone(&bundle(), RATE, model, key).unwrap(), RATE).aliasing(hertz(key))
            }));
        assert_worst(&format!("{model}: alias anywhere, dB"), aliases.iter().map(|each| each[0]), limit(anywhere));
        assert_worst(&format!("{model}: alias below, dB"), aliases.iter().map(|each| each[1]), limit(below));
    }
}

#[test]
fn the_saw_is_as_clean_as_the_comparison_says() {
    let rows = table("performance.md", "comparison");
    let row = rows.iter().find(|row| row[0] == "Octavolt").unwrap();
    let saw = |key: u8| {
        let audio = play("Filter Model=Off; Volume=-18", &[strike(0.0, key, 100)], 1.5);
        Spectrum::new(&audio[RATE as usize / 2..], RATE)
    };
    for (figure, published) in saw_purity(PURITY_KEYS.map(saw)).into_iter().zip(&row[2..]) {
        assert_worst("the saw beside other synths, dB", [figure], limit(published));
    }
}

#[test]
fn each_filter_model_is_as_near_to_its_simulated_circuit_as_its_row_says() {
    /// Decibels. The table is worked out before the simulator's figures are rounded.
    const STORED_ROUNDING: f64 = 0.005;
    let stored = std::fs::read_to_string(project_file("tests/circuits/simulated.txt")).unwrap();
    let trials = Vec::from_iter(stored.lines().map(|line| Trial::parse(line).unwrap()));
    let circuit = |trial: &Trial| trial.settings.split("; Filter Cutoff").next().map(String::from);
    let circuits = Vec::from_iter(trials.chunk_by(|one, next| circuit(one) == circuit(next)));
    let (rows, mut synth) = (table("filters.md", "circuits"), Trial::synth(&bundle()).unwrap());
    assert_eq!(rows.len(), circuits.len());
    for (row, trials) in rows.iter().zip(circuits) {
        assert!(trials[0].settings.contains(row[0].split(',').next().unwrap()));
        // The page also has the most that a table written anew may show.
        for (is_response, what, figure, most) in [(true, "gain", &row[1], 0.5), (false, "harmonics", &row[2], 0.9)] {
            let of_kind = trials.iter().filter(|trial| trial.is_response == is_response);
            let errors = of_kind.map(|trial| trial.error(&trial.measure(&mut synth)));
            assert_worst(
                &format!("{} against its circuit: {what}, dB", row[0]),
                errors,
                (limit(figure) + STORED_ROUNDING).min(most),
            );
        }
    }
}
