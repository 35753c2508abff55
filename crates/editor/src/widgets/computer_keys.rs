//! Playing from the computer's keyboard: the home row is the white keys, and the row above it the black ones.

use egui::Ui;
use octavolt_engine::Event;
use octavolt_files::library::KeyLayout;
use octavolt_runtime::SharedState;

/// Seconds by which a release waits. X11 repeats a held key as a release and a press.
const RELEASE_DELAY: f64 = 0.03;
/// The C's that the first letter can be, from C0 to C7.
const LOWEST_C: u8 = 12;
const HIGHEST_C: u8 = 96;
const VELOCITY_STEP: u8 = 20;
/// Of a layout's letters, those that play. The last four are octave down and up, and softer and harder.
const NOTES: usize = 16;

struct Held {
    letter: char,
    key: u8,
    released_at: Option<f64>,
}

pub struct ComputerKeys {
    pub layout: KeyLayout,
    first_key: u8,
    velocity: u8,
    held: Vec<Held>,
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

    /// The letter that plays a key of the piano, if one does.
    pub fn letter_of(&self, key: u8) -> Option<char> {
        self.letters().chars().take(NOTES).nth(key.checked_sub(self.first_key)?.into())
    }

    /// Returns news of a change of octave or velocity.
    pub fn play(&mut self, ui: &Ui, shared: &SharedState, has_keys: bool) -> Option<String> {
        let (now, events, is_plain) = ui.input(|input| (input.time, input.events.clone(), input.modifiers.is_none()));
        // A release would go unseen without the focus, and with Shift, which changes the letter.
        if !has_keys || !is_plain || events.contains(&egui::Event::WindowFocused(false)) {
            self.release(shared);
            return None;
        }
        // Nor does the window report the keys of capitals.
        if events
            .iter()
            .any(|event| matches!(event, egui::Event::Text(text) if text.len() == 1 && text.to_lowercase() != *text))
        {
            self.release(shared);
            return (self.layout != KeyLayout::Off).then(|| "Switch off Caps Lock to play".into());
        }
        let mut news = None;
        for event in events {
            let egui::Event::Key { key, pressed, .. } = event else { continue };
            let is_it = |letter: &(usize, char)| key.name().eq_ignore_ascii_case(letter.1.encode_utf8(&mut [0; 4]));
            let Some((place, letter)) = self.letters().char_indices().find(is_it) else { continue };
            match self.held.iter_mut().find(|held| held.letter == letter) {
                Some(held) => held.released_at = (!pressed).then_some(now),
                None if pressed && place < NOTES => self.strike(letter, self.first_key + place as u8, shared),
                None if pressed => news = Some(self.adjust(place - NOTES)),
                None => {}
            }
        }
        let is_over = |held: &mut Held| held.released_at.is_some_and(|time| now - time >= RELEASE_DELAY);
        self.held.extract_if(.., is_over).for_each(|held| shared.play(Event::note_off(0, held.key, 64)));
        if self.held.iter().any(|held| held.released_at.is_some()) {
            ui.ctx().request_repaint_after_secs(RELEASE_DELAY as f32);
        }
        news
    }

    fn strike(&mut self, letter: char, key: u8, shared: &SharedState) {
        shared.play(Event::note_on(0, key, self.velocity));
        self.held.push(Held { letter, key, released_at: None });
    }

    fn adjust(&mut self, command: usize) -> String {
        match command {
            0 => self.first_key = (self.first_key - 12).max(LOWEST_C),
            1 => self.first_key = (self.first_key + 12).min(HIGHEST_C),
            2 => self.velocity = (self.velocity - 1).max(VELOCITY_STEP) / VELOCITY_STEP * VELOCITY_STEP,
            _ => self.velocity = (self.velocity + VELOCITY_STEP).min(127),
        }
        format!("Playing from C{} at velocity {}", self.first_key / 12 - 1, self.velocity)
    }

    pub fn release(&mut self, shared: &SharedState) {
        self.held.drain(..).for_each(|held| shared.play(Event::note_off(0, held.key, 64)));
    }
}
