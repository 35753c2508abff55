//! Tracks which channels of a song are drum channels, whose notes would sound as wrong pitches on a synth.

use super::smf::Message;

const CHANNELS: usize = 16;
/// General MIDI's drum channel: channel 10, counted from zero.
const GM_DRUM_CHANNEL: usize = 9;
const BANK_SELECT: u8 = 0;
/// General MIDI 2's banks for drums and for melodic sounds, and XG's banks for effect kits and drum kits.
const GM2_DRUMS: u8 = 120;
const GM2_MELODIC: u8 = 121;
const XG_KITS: [u8; 2] = [126, 127];

#[derive(Default)]
pub struct DrumChannels {
    /// Whether the song follows Roland's GS, in which banks 126 and 127 are melodic.
    is_gs: bool,
    /// Whether each channel plays drums, or `None` where the song has not said.
    is_drums: [Option<bool>; CHANNELS],
    banks: [Option<u8>; CHANNELS],
}

impl DrumChannels {
    pub fn contains(&self, channel: u8) -> bool {
        self.is_drums[usize::from(channel)].unwrap_or(usize::from(channel) == GM_DRUM_CHANNEL)
    }

    pub fn update(&mut self, message: Message) {
        match message {
            Message::Channel([status @ 0xb0..=0xbf, BANK_SELECT, bank]) => {
                self.banks[usize::from(status & 15)] = Some(bank);
            }
            Message::Channel([status @ 0xc0..=0xcf, ..]) => self.change_program(usize::from(status & 15)),
            Message::SysEx(bytes) => self.update_from_sysex(bytes),
            _ => {}
        }
    }

    /// Applies the selected bank. Bank 0 does not make channel 10 melodic, as songs of every standard send it there.
    fn change_program(&mut self, channel: usize) {
        self.is_drums[channel] = match self.banks[channel] {
            Some(GM2_DRUMS) => Some(true),
            Some(GM2_MELODIC) => Some(false),
            Some(bank) if !self.is_gs && XG_KITS.contains(&bank) => Some(true),
            Some(_) if !self.is_gs && channel != GM_DRUM_CHANNEL => Some(false),
            _ => return,
        };
    }

    fn update_from_sysex(&mut self, bytes: &[u8]) {
        match *bytes {
            // The resets of GS, and then of XG and General MIDI. A song may send several, and the last one counts.
            [0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7f, ..] => *self = Self { is_gs: true, ..Self::default() },
            [0x43, 0x10..=0x1f, 0x4c, 0x00, 0x00, 0x7e, ..] | [0x7e, _, 0x09, 0x01 | 0x03, ..] => {
                *self = Self::default()
            }
            // GS's Use For Rhythm Part. GS numbers its parts starting from channel 10.
            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, map, ..] => {
                let channel = match usize::from(part & 15) {
                    0 => GM_DRUM_CHANNEL,
                    part @ ..=GM_DRUM_CHANNEL => part - 1,
                    part => part,
                };
                self.is_gs = true;
                self.is_drums[channel] = Some(map != 0);
            }
            // XG's Part Mode.
            [0x43, 0x10..=0x1f, 0x4c, 0x08, part @ 0..=15, 0x07, mode, ..] => {
                self.is_drums[usize::from(part)] = Some(mode != 0);
                self.banks[usize::from(part)] = None;
            }
            _ => {}
        }
    }
}
