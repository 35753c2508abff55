//! Tests that visit every control on every page.

use super::app::TestApp;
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

/// The buttons to click to reach each view of the window.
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
/// Settings that reveal the Voice page's model-specific controls. `#` is replaced with each oscillator's number.
const PATCHES: [&str; 4] = [
    "Osc # Model=Lane; Osc # Wave=Pulse; Osc # Unison=5",
    "Osc # Model=Wavetable; Filter Type=Bandpass; Filter Constant Bandwidth=On; Filter 2 Model=Parametric; Filter 2 Type=Notch;
    Filter 2 Constant Bandwidth=On",
    "Osc # Model=Sample; Filter Model=Comb; Filter 2 Model=Comb; Filter Routing=Split; Filter Link=On",
    "Filter 2 Model=Ladder",
];

/// Returns settings and a page: the Voice page with each of [`PATCHES`], and every page with all matrix slots in use.
fn views() -> impl Iterator<Item = (String, &'static str)> {
    let for_each = |settings: &str, count: usize| {
        (1..=count).map(|n| settings.replace('#', &n.to_string()) + ";").collect::<String>()
    };
    let patches = PATCHES.map(|settings| (for_each(settings, 3), PAGES[0]));
    let routes = for_each("Matrix # Source=Wheel", SLOTS);
    patches.into_iter().chain(PAGES.map(|page| (routes.clone(), page)))
}

fn controls(app: &TestApp) -> Vec<(String, Rect)> {
    let nodes = app.harness.query_all_by(|node| node.label().is_some() && node.bounding_box().is_some());
    nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect()
}

/// Sends a click, some text, Enter and Escape, in as few frames as possible.
fn exercise(app: &mut TestApp, pos: Pos2, button: PointerButton) {
    let modifiers = Modifiers::NONE;
    let click = |pressed| Event::PointerButton { pos, button, pressed, modifiers };
    let stroke =
        |key| [true, false].map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
    let frames: [&[Event]; 6] = [
        &[Event::PointerMoved(pos), click(true)],
        &[click(false)],
        // egui lays out a newly opened popup in this frame.
        &[],
        &[Event::Text("-7,é".into())],
        &stroke(Key::Enter),
        &stroke(Key::Escape),
    ];
    for events in frames {
        app.harness.input_mut().events.extend_from_slice(events);
        app.step();
    }
}

#[test]
fn every_parameter_has_a_control_and_every_control_survives_clicks_and_typing() {
    let (mut seen, window) = (BTreeSet::new(), Rect::from_min_size(Pos2::ZERO, SIZE));
    let mut tried = BTreeSet::new();
    for (settings, page) in views() {
        let open = || {
            let mut app = TestApp::new();
            app.automate(&settings);
            app.click_each(page);
            app
        };
        let mut app = open();
        for (label, rect) in controls(&app).into_iter().filter(|control| seen.insert(control.0.clone())) {
            assert!(window.contains_rect(rect), "{label} lies outside the window");
            // Of controls whose labels differ only in their numbers, only the first is exercised.
            if !tried.insert(label.replace(|c: char| c.is_ascii_digit(), "")) || tried.len() % stride(4) != 0 {
                continue;
            }
            // The previous control may have changed the page or the model.
            if !app.has(&label) {
                app = open();
            }
            for button in [PointerButton::Primary, PointerButton::Secondary] {
                exercise(&mut app, rect.center(), button);
            }
        }
        app.gestures();
    }
    // A shape's points are edited in its display, and have no controls of their own.
    let listed = ParamId::all().filter(|id| id.spec().section != Section::ShapePoint);
    let missing: Vec<_> = listed.map(|id| &id.spec().name).filter(|name| !seen.contains(*name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn no_text_is_truncated_on_any_page_of_any_factory_preset() {
    let (mut app, mut truncated) = (TestApp::new(), BTreeSet::new());
    let patches: Vec<_> = Library::scan(None).entries.iter().map(|entry| entry.load().unwrap()).collect();
    for page in PAGES {
        app.click_each(page);
        // These three views show text that is specific to each preset. The others are checked with fewer presets.
        let has_own_texts = [PAGES[0], PAGES[1], "Browse"].contains(&page);
        for patch in patches.iter().step_by(stride(4) * if has_own_texts { 1 } else { 12 }) {
            app.shared.load(LoadKind::Preset, |snapshot| snapshot.apply_preset(patch));
            app.harness.step();
            truncated
                .extend(app.galleys().iter().filter(|galley| galley.elided).map(|galley| galley.text().to_owned()));
        }
    }
    assert!(truncated.is_empty(), "{truncated:?}");
}

#[test]
fn a_window_that_is_too_small_still_shows_its_corner() {
    let mut app = TestApp::new();
    app.harness.set_size(SIZE / 5.0);
    app.click("Previous preset");
    assert!(!app.has("Preset: Init"));
}

#[test]
fn every_control_is_reachable_by_tab_and_exposes_its_name_role_and_value() {
    // These mouse-only widgets duplicate a control that the keyboard can reach.
    let is_mouse_only = |label: &str| {
        ["handle", "drawing", "Spectrum", "Resize"].iter().any(|word| label.ends_with(word))
            || label.starts_with("Favourite ")
            || (label.starts_with("Filter") && label.ends_with("curve"))
    };
    let mut reached = BTreeSet::new();
    for (settings, page) in views() {
        let mut app = TestApp::new();
        app.automate(&settings);
        app.click_each(page);
        let mut expected = BTreeSet::new();
        for node in app.harness.query_all_by(|node| {
            node.data().supports_action(Action::Click) || node.data().supports_action(Action::Focus)
        }) {
            let (node, label) = (node.accesskit_node(), node.accesskit_node().label().unwrap_or_default());
            if matches!(node.role(), Role::Label | Role::ListBoxOption | Role::ScrollBar | Role::GenericContainer)
                || is_mouse_only(&label)
            {
                continue;
            }
            assert!(!label.is_empty() && node.role() != Role::Unknown, "{page}: {:?}", node.data());
            if ParamId::all().any(|id| id.spec().name == label)
                && node.role() != Role::MenuItem
                && node.toggled().is_none()
            {
                assert_eq!(node.value(), Some(app.shown(&label)), "{page}: {:?}", node.data());
            }
            assert!(node.data().supports_action(Action::Focus), "{label} takes no focus");
            expected.insert(label);
        }
        // Tab through only two pages: those with the fewest and the most unusual controls.
        if settings.starts_with("Matrix") && [PAGES[0], "Browse"].contains(&page) {
            for _ in 0..2 * expected.len() {
                app.key_event(Key::Tab, true);
                app.harness.step();
                reached.insert(app.focused());
                if expected.is_subset(&reached) {
                    break;
                }
            }
            assert_eq!(Vec::from_iter(expected.difference(&reached)), Vec::<&String>::new(), "{page}");
        }
    }
}
