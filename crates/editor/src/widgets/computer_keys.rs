//! Plays notes from the computer's keyboard. The home row has the white keys, and the row above it the black keys.

use egui::Ui;
use octavolt_engine::Event;
use octavolt_files::library::KeyLayout;
use octavolt_runtime::SharedState;

/// The delay of a note-off, in seconds. X11 auto-repeats a held key as a release and a press, which must not retrigger.
const RELEASE_DELAY: f64 = 0.03;
/// The lowest and highest MIDI notes that the first letter can play: C0 and C7.
const MIN_FIRST_KEY: u8 = 12;
const MAX_FIRST_KEY: u8 = 96;
const VELOCITY_STEP: u8 = 20;
/// The number of a layout's letters that play notes. The other four are octave down and up, and velocity down and up.
const NOTES: usize = 16;

struct HeldKey {
    letter: char,
    key: u8,
    released_at: Option<f64>,
}

pub struct ComputerKeys {
    pub layout: KeyLayout,
    first_key: u8,
    velocity: u8,
    held: Vec<HeldKey>,
}

impl ComputerKeys {
    pub fn new() -> Self {
        Self { layout: KeyLayout::default(), first_key: 60, velocity: 100, held: Vec::new() }
    }

    pub fn letters(&self) -> &'static str {
        match self.layout {
            KeyLayout::Off => "",
            KeyLayout::Qwerty => "awsedftgyhujkolpzxcv",
            KeyLayout::Qwertz => "awsedftgzhujkolpyxcv",
            KeyLayout::Azerty => "qzsedftgyhujkolpwxcv",
        }
    }

    /// Returns the letter that plays a MIDI note, if any does.
    pub fn letter_of(&self, key: u8) -> Option<char> {
        self.letters().chars().take(NOTES).nth(key.checked_sub(self.first_key)?.into())
    }

    /// Turns this frame's key events into notes. Returns a status message, such as the new octave or velocity.
    pub fn play(&mut self, ui: &Ui, shared: &SharedState, has_keyboard: bool) -> Option<String> {
        let (now, events, is_unmodified) =
            ui.input(|input| (input.time, input.events.clone(), input.modifiers.is_none()));
        // A key's release would be missed without the focus, or with a modifier, since Shift changes the letter.
        if !has_keyboard || !is_unmodified || events.contains(&egui::Event::WindowFocused(false)) {
            self.release(shared);
            return None;
        }
        // The window sends no key events for capitals either, so Caps Lock would leave notes stuck.
        let is_capital = |text: &String| text.len() == 1 && text.to_lowercase() != *text;
        if events.iter().any(|event| matches!(event, egui::Event::Text(text) if is_capital(text))) {
            self.release(shared);
            return (self.layout != KeyLayout::Off).then(|| "Switch off Caps Lock to play".into());
        }
        let mut message = None;
        for event in events {
            let egui::Event::Key { key, pressed, .. } = event else { continue };
            let matches = |letter: &(usize, char)| key.name().eq_ignore_ascii_case(letter.1.encode_utf8(&mut [0; 4]));
            let Some((index, letter)) = self.letters().char_indices().find(matches) else { continue };
            match self.held.iter_mut().find(|held| held.letter == letter) {
                Some(held) => held.released_at = (!pressed).then_some(now),
                None if pressed && index < NOTES => self.note_on(letter, self.first_key + index as u8, shared),
                None if pressed => message = Some(self.adjust(index - NOTES)),
                None => {}
            }
        }
        let is_expired = |held: &mut HeldKey| held.released_at.is_some_and(|time| now - time >= RELEASE_DELAY);
        self.held.extract_if(.., is_expired).for_each(|held| shared.play(Event::note_off(0, held.key, 64)));
        if self.held.iter().any(|held| held.released_at.is_some()) {
            ui.ctx().request_repaint_after_secs(RELEASE_DELAY as f32);
        }
        message
    }

    fn note_on(&mut self, letter: char, key: u8, shared: &SharedState) {
        shared.play(Event::note_on(0, key, self.velocity));
        self.held.push(HeldKey { letter, key, released_at: None });
    }

    fn adjust(&mut self, command: usize) -> String {
        match command {
            0 => self.first_key = (self.first_key - 12).max(MIN_FIRST_KEY),
            1 => self.first_key = (self.first_key + 12).min(MAX_FIRST_KEY),
            2 => self.velocity = (self.velocity - 1).max(VELOCITY_STEP) / VELOCITY_STEP * VELOCITY_STEP,
            _ => self.velocity = (self.velocity + VELOCITY_STEP).min(127),
        }
        format!("Playing from C{} at velocity {}", self.first_key / 12 - 1, self.velocity)
    }

    pub fn release(&mut self, shared: &SharedState) {
        self.held.drain(..).for_each(|held| shared.play(Event::note_off(0, held.key, 64)));
    }
}
