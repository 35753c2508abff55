//! Every control, on every page.

use super::studio::Studio;
use crate::SIZE;
use egui::accesskit::Action;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use octavolt_files::library::Library;
use octavolt_patch::table::SLOTS;
use octavolt_patch::{ParamId, Section};
use octavolt_runtime::LoadKind;
use octavolt_testing::stride;
use std::collections::BTreeSet;

/// The buttons that lead to each part of the window.
const PAGES: [&str; 15] = [
    "Voice",
    "Matrix; Filter Env; LFO 2",
    "Matrix; 17 to 32; Mod Env; LFO 3",
    "Arpeggiator; Aux Env; Shape 1",
    "Setup; Shape 2",
    "Effects",
    "Effects; EQ Place",
    "Effects; Compressor Place",
    "Effects; Phaser Place",
    "Effects; Flanger Place",
    "Effects; Ensemble Place",
    "Effects; Chorus Place",
    "Effects; Delay Place",
    "Effects; Reverb Place",
    "Browse",
];
/// Sounds that bring out the controls of the Voice page which only some models and filters have.
const SOUNDS: [&str; 4] = [
    "Osc # Model=Lane; Osc # Wave=Pulse; Osc # Unison=5",
    "Osc # Model=Wavetable; Filter Type=Bandpass; Filter Constant Bandwidth=On; Filter 2 Model=Parametric; Filter 2 Type=Notch;
    Filter 2 Constant Bandwidth=On",
    "Osc # Model=Sample; Filter Model=Comb; Filter 2 Model=Comb; Filter Routing=Split; Filter Link=On",
    "Filter 2 Model=Ladder",
];

/// The Voice page with each of those, and every page with a source in each slot.
fn views() -> impl Iterator<Item = (String, &'static str)> {
    let for_each = |settings: &str, count: usize| {
        (1..=count).map(|n| settings.replace('#', &n.to_string()) + ";").collect::<String>()
    };
    let sounds = SOUNDS.map(|sound| (for_each(sound, 3), PAGES[0]));
    let routes = for_each("Matrix # Source=Wheel", SLOTS);
    sounds.into_iter().chain(PAGES.map(|page| (routes.clone(), page)))
}

fn controls(studio: &Studio) -> Vec<(String, Rect)> {
    let nodes = studio.harness.query_all_by(|node| node.label().is_some() && node.bounding_box().is_some());
    nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect()
}

/// A click, some text, Enter and Escape, in as few frames as they can take.
fn poke(studio: &mut Studio, pos: Pos2, button: PointerButton) {
    let modifiers = Modifiers::NONE;
    let click = |pressed| Event::PointerButton { pos, button, pressed, modifiers };
    let stroke =
        |key| [true, false].map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
    let frames: [&[Event]; 6] = [
        &[Event::PointerMoved(pos), click(true)],
        &[click(false)],
        // What has opened is measured in this one.
        &[],
        &[Event::Text("-7,é".into())],
        &stroke(Key::Enter),
        &stroke(Key::Escape),
    ];
    for events in frames {
        studio.harness.input_mut().events.extend_from_slice(events);
        studio.step();
    }
}

#[test]
fn every_parameter_has_a_control_and_every_control_survives_clicks_and_typing() {
    let (mut seen, window) = (BTreeSet::new(), Rect::from_min_size(Pos2::ZERO, SIZE));
    let mut tried = BTreeSet::new();
    for (sound, page) in views() {
        let open = || {
            let mut studio = Studio::new();
            studio.automate(&sound);
            studio.click_through(page);
            studio
        };
        let mut studio = open();
        for (label, rect) in controls(&studio).into_iter().filter(|control| seen.insert(control.0.clone())) {
            assert!(window.contains_rect(rect), "{label} lies outside the window");
            // Of controls that differ only in their numbers, one stands for all.
            if !tried.insert(label.replace(|c: char| c.is_ascii_digit(), "")) || tried.len() % stride(4) != 0 {
                continue;
            }
            // The control before may have changed the page or the model.
            if !studio.has(&label) {
                studio = open();
            }
            for button in [PointerButton::Primary, PointerButton::Secondary] {
                poke(&mut studio, rect.center(), button);
            }
        }
        studio.gestures();
    }
    // A shape's points are drawn.
    let listed = ParamId::all().filter(|id| id.spec().section != Section::ShapePoint);
    let missing: Vec<_> = listed.map(|id| &id.spec().name).filter(|name| !seen.contains(*name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn no_text_is_cut_short_on_any_page_of_any_factory_preset() {
    let (mut studio, mut cut) = (Studio::new(), BTreeSet::new());
    let patches: Vec<_> = Library::scan(None).entries.iter().map(|entry| entry.load().unwrap()).collect();
    for page in PAGES {
        studio.click_through(page);
        // Every preset's own texts are on these three. The others differ little from one preset to the next.
        let has_own_texts = [PAGES[0], PAGES[1], "Browse"].contains(&page);
        for patch in patches.iter().step_by(stride(4) * if has_own_texts { 1 } else { 12 }) {
            studio.shared.load(LoadKind::Preset, |sound| sound.apply_preset(patch));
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

#[test]
fn tab_reaches_every_control_and_each_has_a_name_and_a_role_and_a_parameter_its_value() {
    // These repeat a control that the keys do reach.
    let is_for_the_mouse = |label: &str| {
        ["handle", "drawing", "Spectrum", "Resize"].iter().any(|word| label.ends_with(word))
            || label.starts_with("Favourite ")
            || (label.starts_with("Filter") && label.ends_with("curve"))
    };
    let mut reached = BTreeSet::new();
    for (sound, page) in views() {
        let mut studio = Studio::new();
        studio.automate(&sound);
        studio.click_through(page);
        let mut wanted = BTreeSet::new();
        for node in studio.harness.query_all_by(|node| {
            node.data().supports_action(Action::Click) || node.data().supports_action(Action::Focus)
        }) {
            let (node, label) = (node.accesskit_node(), node.accesskit_node().label().unwrap_or_default());
            if matches!(node.role(), Role::Label | Role::ListBoxOption | Role::ScrollBar | Role::GenericContainer)
                || is_for_the_mouse(&label)
            {
                continue;
            }
            assert!(!label.is_empty() && node.role() != Role::Unknown, "{page}: {:?}", node.data());
            if ParamId::all().any(|id| id.spec().name == label)
                && node.role() != Role::MenuItem
                && node.toggled().is_none()
            {
                assert_eq!(node.value(), Some(studio.shown(&label)), "{page}: {:?}", node.data());
            }
            assert!(node.data().supports_action(Action::Focus), "{label} takes no focus");
            wanted.insert(label);
        }
        // One round, on the pages with the fewest and the oddest controls.
        if sound.starts_with("Matrix") && [PAGES[0], "Browse"].contains(&page) {
            for _ in 0..2 * wanted.len() {
                studio.move_key(Key::Tab, true);
                studio.harness.step();
                reached.insert(studio.focused());
                if wanted.is_subset(&reached) {
                    break;
                }
            }
            assert_eq!(Vec::from_iter(wanted.difference(&reached)), Vec::<&String>::new(), "{page}");
        }
    }
}
