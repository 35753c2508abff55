//! Which channels of a song play drums, whose keys would come out as wrong notes.

use super::smf::Message;

const CHANNELS: usize = 16;
/// General MIDI's, which is channel 10.
const USUAL: usize = 9;
const BANK_SELECT: u8 = 0;
/// General MIDI 2's banks for drums and for all else, and XG's for effects and for drums.
const GM2_DRUMS: u8 = 120;
const GM2_MELODIC: u8 = 121;
const XG_KITS: [u8; 2] = [126, 127];

#[derive(Clone, Copy, Default, PartialEq)]
enum Standard {
    #[default]
    Unknown,
    /// Its banks 126 and 127 are melodic.
    Gs,
    Xg,
}

#[derive(Default)]
pub struct Drums {
    standard: Standard,
    /// Where a song has said so.
    is_drums: [Option<bool>; CHANNELS],
    banks: [Option<u8>; CHANNELS],
}

impl Drums {
    pub fn has(&self, channel: u8) -> bool {
        self.is_drums[usize::from(channel)].unwrap_or(usize::from(channel) == USUAL)
    }

    pub fn follow(&mut self, message: Message) {
        match message {
            Message::Channel([status @ 0xb0..=0xbf, BANK_SELECT, bank]) => {
                self.banks[usize::from(status & 15)] = Some(bank);
            }
            Message::Channel([status @ 0xc0..=0xcf, ..]) => self.change_program(usize::from(status & 15)),
            Message::SysEx(bytes) => self.follow_sysex(bytes),
            _ => {}
        }
    }

    /// A bank counts from the next program change. Songs of any kind send bank 0 to channel 10.
    fn change_program(&mut self, channel: usize) {
        let is_gs = self.standard == Standard::Gs;
        self.is_drums[channel] = match self.banks[channel] {
            Some(GM2_DRUMS) => Some(true),
            Some(GM2_MELODIC) => Some(false),
            Some(bank) if !is_gs && XG_KITS.contains(&bank) => Some(true),
            Some(_) if !is_gs && channel != USUAL => Some(false),
            _ => return,
        };
    }

    fn follow_sysex(&mut self, bytes: &[u8]) {
        match *bytes {
            // A song for several makes resets each in turn, and the last one counts.
            [0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7f, ..] => {
                *self = Self { standard: Standard::Gs, ..Self::default() }
            }
            [0x43, 0x10..=0x1f, 0x4c, 0x00, 0x00, 0x7e, ..] => {
                *self = Self { standard: Standard::Xg, ..Self::default() }
            }
            [0x7e, _, 0x09, 0x01 | 0x03, ..] => *self = Self::default(),
            // GS counts its parts from channel 10.
            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, map, ..] => {
                let channel = match usize::from(part & 15) {
                    0 => USUAL,
                    part @ ..=USUAL => part - 1,
                    part => part,
                };
                self.standard = Standard::Gs;
                self.is_drums[channel] = Some(map != 0);
            }
            [0x43, 0x10..=0x1f, 0x4c, 0x08, part @ 0..=15, 0x07, mode, ..] => {
                self.is_drums[usize::from(part)] = Some(mode != 0);
                self.banks[usize::from(part)] = None;
            }
            _ => {}
        }
    }
}
