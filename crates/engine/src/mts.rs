//! This module parses the MIDI Tuning Standard's bulk dumps and single-note tuning changes.

use crate::event::Event;
use octavolt_dsp::volts;

/// The size of the longest message: a single-note change of 127 keys, in the form with a bank number.
pub const MAX_TUNING_MESSAGE_BYTES: usize = 9 + 4 * 127;

const NOT_REAL_TIME: u8 = 0x7e;
const REAL_TIME: u8 = 0x7f;
const TUNING_SUB_ID: u8 = 8;
const DUMP: u8 = 1;
const SINGLE_NOTES: u8 = 2;
const BANK_DUMP: u8 = 4;
const BANK_SINGLE_NOTES: u8 = 7;
/// The length of the name in a bulk dump.
const NAME_BYTES: usize = 16;
const NO_CHANGE: [u8; 3] = [127; 3];

/// Decodes one key's pitch, which is an equal-tempered note number followed by a 14-bit fraction of a semitone.
fn retune(key: u8, pitch: [u8; 3], moves_held_notes: bool) -> Option<Event> {
    if pitch == NO_CHANGE || key > 127 || !pitch.is_ascii() {
        return None;
    }
    let [semitone, high, low] = pitch.map(f64::from);
    let semitones = semitone + (high * 128.0 + low) / 16_384.0;
    let hertz = 440.0 * libm::exp2((semitones - 69.0) / 12.0);
    Some(Event::Retune { key, pitch: volts::from_hertz(hertz), moves_held_notes })
}

/// Emits an event for each key that a system-exclusive message retunes, whatever device, bank and tuning program it
/// names. The framing bytes F0 and F7 are optional, because some hosts strip them.
pub fn read_tuning_message(message: &[u8], emit: impl FnMut(Event)) {
    let message = message.strip_prefix(&[0xf0]).unwrap_or(message);
    let &[kind @ (NOT_REAL_TIME | REAL_TIME), _device, TUNING_SUB_ID, format, ref rest @ ..] = message else { return };
    let is_real_time = kind == REAL_TIME;
    match (format, rest) {
        (SINGLE_NOTES, [_, count, changes @ ..]) | (BANK_SINGLE_NOTES, [_, _, count, changes @ ..]) => {
            let changes = changes.as_chunks::<4>().0.iter().take(usize::from(*count));
            changes.filter_map(|&[key, pitch @ ..]| retune(key, pitch, is_real_time)).for_each(emit);
        }
        (DUMP, [_, named @ ..]) | (BANK_DUMP, [_, _, named @ ..]) => {
            let pitches = named.get(NAME_BYTES..).unwrap_or_default().as_chunks::<3>().0;
            (0..128).zip(pitches).filter_map(|(key, &pitch)| retune(key, pitch, is_real_time)).for_each(emit);
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use octavolt_testing::{damaged, seeded};
    use proptest::prelude::*;

    fn hertz_in(message: &[u8]) -> Vec<(u8, f64)> {
        let mut keys = Vec::new();
        read_tuning_message(message, |event| {
            let Event::Retune { key, pitch, .. } = event else { panic!("{event:?}") };
            keys.push((key, volts::to_hertz(pitch)));
        });
        keys
    }

    #[test]
    fn pitches_match_the_table_in_the_standard() {
        let table =
            [([0, 0, 0], 8.1758), ([0x3c, 0, 0], 261.6256), ([0x45, 0, 1], 440.0016), ([0x7f, 0, 0], 12_543.854)];
        for (pitch, expected) in table {
            let keys = hertz_in(&[&[0xf0, 0x7f, 0, 8, 2, 0, 1, 5], &pitch[..], &[0xf7]].concat());
            assert!(matches!(keys[..], [(5, hertz)] if (hertz / expected - 1.0).abs() < 1e-6), "{keys:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_damaged_message_gives_only_keys_and_pitches_in_the_midi_range(
            message in damaged(b"\xf0\x7f\x7f\x08\x07\0\0\x02\x3c\x3d\x40\0\x3e\x10\0\x01\xf7".into())
        ) {
            prop_assert!(hertz_in(&message).iter().all(|&(key, hertz)| key < 128 && (8.17..13_290.0).contains(&hertz)));
        }
    }
}
