//! Tests of the editor without a mouse: playing notes, keyboard navigation and screen readers.

use super::app::TestApp;
use crate::KeyClaim;
use egui::accesskit::{Action, ActionData, Toggled};
use egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::NodeT;
use octavolt_engine::Event as EngineEvent;
use octavolt_runtime::lock;

fn tap(app: &mut TestApp, keys: &[Key]) -> Vec<EngineEvent> {
    keys.iter().for_each(|&key| app.key(key));
    app.sent_events()
}

fn note(key: u8, velocity: u8) -> [EngineEvent; 2] {
    [EngineEvent::note_on(0, key, velocity), EngineEvent::note_off(0, key, 64)]
}

#[test]
fn letters_play_notes_in_the_chosen_layout_but_not_while_typing() {
    let mut app = TestApp::new();
    assert_eq!(tap(&mut app, &[Key::A, Key::Y]), [note(60, 100), note(68, 100)].concat());
    assert_eq!(tap(&mut app, &[Key::Z, Key::C, Key::C, Key::P]), note(63, 60));
    app.click_each("Setup; Keys: AZERTY");
    assert_eq!(tap(&mut app, &[Key::A, Key::X, Key::V, Key::Q]), note(60, 80));
    assert!(app.read("defaults/editor.json").contains("azerty"));
    app.click_each("Browse; Search");
    assert_eq!(tap(&mut app, &[Key::Q]), []);
    app.click_each("Setup; Keys: Off");
    assert_eq!(tap(&mut app, &[Key::Q, Key::S]), []);
}

#[test]
fn a_held_letter_is_one_note_and_never_sticks() {
    let mut app = TestApp::new();
    for ending in [Event::WindowFocused(false), Event::Text("S".into()), Event::ModifiersChanged(Modifiers::SHIFT)] {
        app.key_event(Key::S, true);
        app.wait(0.2);
        // Send X11's auto-repeat (a release and a press in one frame) and two octave changes.
        let key =
            |key, pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
        app.harness.input_mut().events.extend([
            key(Key::S, false),
            key(Key::S, true),
            key(Key::X, true),
            key(Key::Z, true),
        ]);
        app.wait(0.2);
        assert_eq!(app.sent_events(), note(62, 100)[..1]);
        app.send(ending);
        assert_eq!(app.sent_events(), note(62, 100)[1..]);
    }
}

#[test]
fn the_host_keeps_the_space_bar_unless_it_is_needed() {
    let mut app = TestApp::new();
    let captures_all = |app: &TestApp| lock(&app.system).keys == Some(KeyClaim::All);
    app.click("Osc 2 Sync");
    app.key(Key::Space);
    assert!(!captures_all(&app) && app.text("Osc 2 Sync") == "On");
    app.click("Save");
    assert!(captures_all(&app));
    app.click("Cancel");
    assert!(!captures_all(&app));
    app.key(Key::Tab);
    assert!(captures_all(&app));
    app.key(Key::Escape);
    assert!(!captures_all(&app));
}

#[test]
fn a_patch_can_be_edited_with_the_keyboard_alone() {
    let mut app = TestApp::new();
    let focus = |app: &mut TestApp, label: &str| app.request(label, Action::Focus, None);
    focus(&mut app, "Osc 1 Wave");
    tap(&mut app, &[Key::Enter, Key::Tab, Key::Tab, Key::Enter]);
    assert!(app.text("Osc 1 Wave") == "Pulse" && app.focused() == "Osc 1 Wave" && !app.has("Triangle"));

    focus(&mut app, "Filter Resonance");
    for (key, expected) in [(Key::PageUp, "10 %"), (Key::ArrowDown, "9 %"), (Key::End, "100 %"), (Key::Delete, "0 %")] {
        app.key(key);
        assert_eq!(app.text("Filter Resonance"), expected);
    }
    app.harness.key_press_modifiers(Modifiers::SHIFT, Key::Enter);
    app.wait(0.2);
    assert!(app.has("MIDI learn") && !app.has("Typed value"));
    app.key(Key::Escape);

    for label in ["Source Shape 1", "Filter Cutoff", "Shape 1", "Shape 1 point 2"] {
        focus(&mut app, label);
        app.key(Key::Enter);
    }
    assert!(app.text("Matrix 1 Destination") == "Filter Cutoff" && app.text("Shape 1 Points") == "5");
    tap(&mut app, &[Key::ArrowDown, Key::ArrowDown, Key::ArrowDown, Key::ArrowLeft]);
    assert_eq!(
        ["Point 2 Level", "Point 1 Length"].map(|name| app.text(&format!("Shape 1 {name}"))),
        ["75 %", "18.8 %"]
    );
}

#[test]
fn a_screen_reader_reads_and_sets_values() {
    let mut app = TestApp::new();
    app.request("Filter Cutoff", Action::SetValue, Some(ActionData::NumericValue(440.0)));
    app.request("Osc 1 Coarse", Action::Increment, None);
    app.request("Filter Model", Action::SetValue, Some(ActionData::Value("diode".into())));
    app.request("Osc 2 Sync", Action::Click, None);
    for (name, role, value) in [
        ("Filter Cutoff", Role::Slider, "440 Hz"),
        ("Osc 1 Coarse", Role::Slider, "1 st"),
        ("Filter Model", Role::ComboBox, "Diode"),
        ("Osc 2 Sync", Role::Switch, "On"),
    ] {
        let node = app.node(name).accesskit_node();
        assert_eq!((node.role(), node.value().as_deref(), app.text(name).as_str()), (role, Some(value), value));
    }
    assert_eq!(app.node("Voice").accesskit_node().toggled(), Some(Toggled::True));
}
