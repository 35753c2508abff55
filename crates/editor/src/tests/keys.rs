//! The editor without a mouse: playing, going from control to control, and through a screen reader.

use super::studio::Studio;
use crate::KeyClaim;
use egui::accesskit::{Action, ActionData, Toggled};
use egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::NodeT;
use octavolt_engine::Event as Played;
use octavolt_runtime::lock;

fn tap(studio: &mut Studio, keys: &[Key]) -> Vec<Played> {
    keys.iter().for_each(|&key| studio.key(key));
    studio.sent()
}

fn note(key: u8, velocity: u8) -> [Played; 2] {
    [Played::note_on(0, key, velocity), Played::note_off(0, key, 64)]
}

#[test]
fn letters_play_notes_in_the_chosen_layout_but_not_while_typing() {
    let mut studio = Studio::new();
    assert_eq!(tap(&mut studio, &[Key::A, Key::Y]), [note(60, 100), note(68, 100)].concat());
    assert_eq!(tap(&mut studio, &[Key::Z, Key::C, Key::C, Key::P]), note(63, 60));
    studio.click_through("Setup; Keys: AZERTY");
    assert_eq!(tap(&mut studio, &[Key::A, Key::X, Key::V, Key::Q]), note(60, 80));
    assert!(studio.read("defaults/editor.json").contains("azerty"));
    studio.click_through("Browse; Search");
    assert_eq!(tap(&mut studio, &[Key::Q]), []);
    studio.click_through("Setup; Keys: Off");
    assert_eq!(tap(&mut studio, &[Key::Q, Key::S]), []);
}

#[test]
fn a_held_letter_is_one_note_and_never_sticks() {
    let mut studio = Studio::new();
    for ending in [Event::WindowFocused(false), Event::Text("S".into()), Event::ModifiersChanged(Modifiers::SHIFT)] {
        studio.move_key(Key::S, true);
        studio.wait(0.2);
        // X11's repetition, within one frame, and a change of octave.
        let key =
            |key, pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
        studio.harness.input_mut().events.extend([
            key(Key::S, false),
            key(Key::S, true),
            key(Key::X, true),
            key(Key::Z, true),
        ]);
        studio.wait(0.2);
        assert_eq!(studio.sent(), note(62, 100)[..1]);
        studio.send(ending);
        assert_eq!(studio.sent(), note(62, 100)[1..]);
    }
}

#[test]
fn the_host_keeps_the_space_bar_unless_it_is_needed() {
    let mut studio = Studio::new();
    let takes_all = |studio: &Studio| lock(&studio.system).keys == Some(KeyClaim::All);
    studio.click("Osc 2 Sync");
    studio.key(Key::Space);
    assert!(!takes_all(&studio) && studio.text("Osc 2 Sync") == "On");
    studio.click("Save");
    assert!(takes_all(&studio));
    studio.click("Cancel");
    assert!(!takes_all(&studio));
    studio.key(Key::Tab);
    assert!(takes_all(&studio));
    studio.key(Key::Escape);
    assert!(!takes_all(&studio));
}

#[test]
fn a_sound_can_be_made_with_the_keys_alone() {
    let mut studio = Studio::new();
    let go_to = |studio: &mut Studio, label: &str| studio.request(label, Action::Focus, None);
    go_to(&mut studio, "Osc 1 Wave");
    tap(&mut studio, &[Key::Enter, Key::Tab, Key::Tab, Key::Enter]);
    assert!(studio.text("Osc 1 Wave") == "Pulse" && studio.focused() == "Osc 1 Wave" && !studio.has("Triangle"));

    go_to(&mut studio, "Filter Resonance");
    for (key, expected) in [(Key::PageUp, "10 %"), (Key::ArrowDown, "9 %"), (Key::End, "100 %"), (Key::Delete, "0 %")] {
        studio.key(key);
        assert_eq!(studio.text("Filter Resonance"), expected);
    }
    studio.harness.key_press_modifiers(Modifiers::SHIFT, Key::Enter);
    studio.wait(0.2);
    assert!(studio.has("MIDI learn") && !studio.has("Typed value"));
    studio.key(Key::Escape);

    for label in ["Source Shape 1", "Filter Cutoff", "Shape 1", "Shape 1 point 2"] {
        go_to(&mut studio, label);
        studio.key(Key::Enter);
    }
    assert!(studio.text("Matrix 1 Destination") == "Filter Cutoff" && studio.text("Shape 1 Points") == "5");
    tap(&mut studio, &[Key::ArrowDown, Key::ArrowDown, Key::ArrowDown, Key::ArrowLeft]);
    assert_eq!(
        ["Point 2 Level", "Point 1 Length"].map(|name| studio.text(&format!("Shape 1 {name}"))),
        ["75 %", "18.8 %"]
    );
}

#[test]
fn a_screen_reader_reads_and_sets_values() {
    let mut studio = Studio::new();
    studio.request("Filter Cutoff", Action::SetValue, Some(ActionData::NumericValue(440.0)));
    studio.request("Osc 1 Coarse", Action::Increment, None);
    studio.request("Filter Model", Action::SetValue, Some(ActionData::Value("diode".into())));
    studio.request("Osc 2 Sync", Action::Click, None);
    for (name, role, value) in [
        ("Filter Cutoff", Role::Slider, "440 Hz"),
        ("Osc 1 Coarse", Role::Slider, "1 st"),
        ("Filter Model", Role::ComboBox, "Diode"),
        ("Osc 2 Sync", Role::Switch, "On"),
    ] {
        let node = studio.node(name).accesskit_node();
        assert_eq!((node.role(), node.value().as_deref(), studio.text(name).as_str()), (role, Some(value), value));
    }
    assert_eq!(studio.node("Voice").accesskit_node().toggled(), Some(Toggled::True));
}
