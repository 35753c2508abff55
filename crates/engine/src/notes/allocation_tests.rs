//! This test runs every short sequence of key and pedal events through the keys and the allocator alone.

use super::allocator::{Allocator, Command, Rules, VoiceState};
use super::channels::Channels;
use super::keys::Keys;
use crate::{NoteId, NoteSelector, cc};
use octavolt_dsp::fixed::{ONE, ZERO};
use octavolt_patch::table::{PRIORITIES, Priority, VOICE_MODES, VoiceMode};
use std::collections::BTreeSet;

const KEYS: [u8; 3] = [60, 72, 55];
/// Each action toggles one of the keys or one of the two pedals.
const ACTIONS: usize = KEYS.len() + 2;
const LENGTH: u32 = 7;

/// A reference model of which keys are held, with no serials or voices.
#[derive(Default)]
struct Model {
    /// The keys that are down, in the order in which they were pressed.
    down: Vec<u8>,
    sustained: BTreeSet<u8>,
    sostenuto: BTreeSet<u8>,
    pedals: [bool; 2],
}

#[derive(Default)]
struct Fixture {
    keys: Keys,
    channels: Channels,
    allocator: Allocator,
    model: Model,
}

impl Fixture {
    /// Toggles a key or a pedal. Returns the key if one was pressed.
    fn toggle(&mut self, index: usize) -> Option<u8> {
        let Self { keys, channels, model, .. } = self;
        if let Some(&key) = KEYS.get(index) {
            if !model.down.contains(&key) {
                model.down.push(key);
                keys.press(NoteId { key, ..NoteId::default() }, ONE);
                return Some(key);
            }
            model.down.retain(|&other| other != key);
            model.sustained.extend(model.pedals[0].then_some(key));
            keys.release(NoteSelector::key(0, key), ZERO);
            return None;
        }
        let pedal = index - KEYS.len();
        model.pedals[pedal] ^= true;
        let number = [cc::SUSTAIN, cc::SOSTENUTO][pedal];
        channels.control_change(0, number, 127 * u8::from(model.pedals[pedal]), &Default::default());
        match (pedal, model.pedals[pedal]) {
            (0, true) => model.sustained = model.sostenuto.clone(),
            (0, false) => model.sustained.clear(),
            (_, true) => {
                model.sostenuto = model.down.iter().copied().collect();
                keys.latch_sostenuto(|_| true);
            }
            (_, false) => model.sostenuto.clear(),
        }
        None
    }

    fn check(&mut self, rules: Rules, pressed: Option<u8>) -> bool {
        let mut started = None;
        self.keys.apply_pedals(&self.channels);
        self.allocator.allocate(self.keys.notes(), rules, &mut |_, command| {
            if let Command::Start { note, .. } = command {
                started = Some(note.id.key);
            }
        });
        self.keys.commit();

        let model = &self.model;
        let sounding: Vec<u8> = self
            .allocator
            .active()
            .filter(|voice| voice.state == VoiceState::Held)
            .map(|voice| voice.note.id.key)
            .collect();
        let held: BTreeSet<u8> = model.down.iter().chain(&model.sustained).chain(&model.sostenuto).copied().collect();
        let target = match rules.priority {
            Priority::Last => model.down.last(),
            Priority::Low => model.down.iter().min(),
            Priority::High => model.down.iter().max(),
        };
        sounding.iter().all(|key| held.contains(key))
            && match rules.mode {
                VoiceMode::Poly if rules.polyphony > LENGTH as usize => {
                    started == pressed && held.iter().all(|key| sounding.contains(key))
                }
                VoiceMode::Poly => started == pressed && self.allocator.active().count() <= rules.polyphony,
                _ => self.allocator.active().count() <= 1 && target.is_none_or(|&key| sounding == [key]),
            }
    }
}

#[test]
fn voices_match_the_held_notes_after_any_seven_key_and_pedal_events() {
    let rules = |mode, polyphony, priority| Rules { mode, polyphony, priority, is_one_shot: false };
    let poly = [1, 2, 8].map(|polyphony| rules(VoiceMode::Poly, polyphony, Priority::Last));
    let mono =
        VOICE_MODES[1..].iter().flat_map(|mode| PRIORITIES.iter().map(move |priority| rules(mode.1, 8, priority.1)));
    for rules in poly.into_iter().chain(mono) {
        for sequence in 0..ACTIONS.pow(LENGTH) {
            let (mut fixture, actions) =
                (Fixture::default(), (0..LENGTH).map(|digit| sequence / ACTIONS.pow(digit) % ACTIONS));
            for index in actions.clone() {
                let pressed = fixture.toggle(index);
                assert!(fixture.check(rules, pressed), "{rules:?}: {:?}", actions.collect::<Vec<_>>());
            }
        }
    }
}
