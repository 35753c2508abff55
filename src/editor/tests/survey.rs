//! Every control, on every tab.

use super::studio::Studio;
use crate::editor::SIZE;
use crate::library::Library;
use crate::link::lock;
use egui::{Key, PointerButton, Pos2, Rect};
use egui_kittest::kittest::{NodeT, Queryable};
use octavolt_engine::patch::ParamId;
use std::collections::BTreeSet;

/// A button that leads to each page of the window.
const PAGES: [&str; 7] = ["Matrix", "Effects", "Arpeggiator", "Voice and tuning", "2", "3", "Browse"];
/// Sounds that bring out the controls which only some models and filters have.
const SOUNDS: [&str; 3] = [
    "Osc 1 Model=Wavetable; Osc 2 Model=Wavetable; Osc 3 Model=Wavetable; Filter Type=Bandpass; Filter Constant Bandwidth=On",
    "Osc 1 Model=Sample; Osc 2 Model=Sample; Osc 3 Model=Sample",
    "Osc 1 Model=Analog; Osc 2 Model=Analog; Osc 3 Model=Analog; Filter Type=Lowpass; Filter Constant Bandwidth=Off",
];

fn controls(studio: &Studio) -> Vec<(String, Rect)> {
    let nodes = studio.harness.query_all_by(|node| node.label().is_some() && node.bounding_box().is_some());
    nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect()
}

#[test]
fn every_parameter_has_a_control_and_every_control_survives_clicks_and_typing() {
    let (mut seen, window) = (BTreeSet::new(), Rect::from_min_size(Pos2::ZERO, SIZE));
    for (sound, page) in SOUNDS.into_iter().flat_map(|sound| PAGES.map(|page| (sound, page))) {
        let open = || {
            let mut studio = Studio::new();
            studio.automate(sound);
            studio.click(page);
            studio
        };
        let mut studio = open();
        for (label, rect) in controls(&studio).into_iter().filter(|control| seen.insert(control.0.clone())) {
            assert!(window.contains_rect(rect), "{label} lies outside the window");
            // The control before may have changed the page or the model.
            if !studio.has(&label) {
                studio = open();
            }
            for button in [PointerButton::Primary, PointerButton::Secondary] {
                studio.click_at(rect.center(), button);
                studio.send(egui::Event::Text("-7,é".into()));
                studio.key(Key::Enter);
                studio.key(Key::Escape);
            }
        }
        studio.gestures();
    }
    let missing: Vec<_> = ParamId::all().map(|id| &id.spec().name).filter(|name| !seen.contains(*name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn no_text_is_cut_short_on_any_page_of_any_factory_preset() {
    let (mut studio, mut cut) = (Studio::new(), BTreeSet::new());
    let patches: Vec<_> = Library::scan(None).entries.iter().map(|entry| entry.load().unwrap()).collect();
    for page in PAGES {
        studio.click(page);
        for patch in &patches {
            (lock(&studio.host).values, studio.link.document().about) = (patch.values.clone(), patch.about.clone());
            studio.harness.step();
            cut.extend(studio.galleys().iter().filter(|galley| galley.elided).map(|galley| galley.text().to_owned()));
        }
    }
    assert!(cut.is_empty(), "{cut:?}");
}

#[test]
fn a_window_that_is_too_small_still_shows_its_corner() {
    let mut studio = Studio::new();
    studio.harness.set_size(SIZE / 5.0);
    studio.click("Previous preset");
    assert!(!studio.has("Preset: Init"));
}
