//! Sorts the events of one sample into the order in which a MIDI device would have sent them. VST3 has a queue for each
//! controller, so only the order within a controller is known, and all controllers arrive before the notes.

use super::parameters::CHANNELS;
use octavolt_engine::{Event, cc};

/// Room for two events from every controller of every channel.
const MAX_EVENTS: usize = 4096;
const RPN_NULL: u8 = 127;
/// The controllers that select an RPN or NRPN and set its value, in the order in which they are sent.
const PARAMETER_PARTS: [u8; 8] =
    [cc::NRPN, cc::NRPN_FINE, cc::RPN, cc::RPN_FINE, cc::DATA, cc::DATA_FINE, cc::INCREMENT, cc::DECREMENT];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Reset,
    /// A part of an RPN or NRPN. A channel's first one is round 0. An MPE zone is set up before its member channels.
    Parameter {
        is_member: bool,
        channel: u8,
        round: usize,
        part: usize,
    },
    RpnNull,
    Controller,
    /// A note event, by its index. Bend, pressure and slide come just before the first note-on of their channel.
    Note {
        index: usize,
        is_note_event: bool,
    },
}

/// What one channel's events at this sample contain.
#[derive(Clone, Copy, Default)]
struct ChannelStats {
    /// For each of [`PARAMETER_PARTS`]: how many messages there are, and how many have been ranked.
    counts: [usize; PARAMETER_PARTS.len()],
    ranked: [usize; PARAMETER_PARTS.len()],
    /// Whether the first parameter selected is an RPN, not an NRPN.
    is_rpn_first: Option<bool>,
    first_note: Option<usize>,
}

pub struct EventSorter {
    /// The events with their rank and their index of arrival. The list never outgrows its initial capacity.
    events: Vec<(Rank, usize, Event)>,
}

fn part_of(number: u8) -> Option<usize> {
    PARAMETER_PARTS.iter().position(|&part| part == number)
}

fn is_rpn_null(number: u8, value: u8) -> bool {
    matches!(number, cc::RPN | cc::RPN_FINE) && value == RPN_NULL
}

impl ChannelStats {
    fn count(&self, number: u8) -> usize {
        part_of(number).map_or(0, |part| self.counts[part])
    }

    /// Returns the round of this part's next message: which of the channel's RPNs and NRPNs it belongs to.
    fn next_round(&mut self, part: usize) -> usize {
        let rpns = self.count(cc::RPN).max(self.count(cc::RPN_FINE));
        let nrpns = self.count(cc::NRPN).max(self.count(cc::NRPN_FINE));
        let rounds_before = match PARAMETER_PARTS[part] {
            cc::RPN | cc::RPN_FINE if self.is_rpn_first == Some(false) => nrpns,
            cc::NRPN | cc::NRPN_FINE if self.is_rpn_first == Some(true) => rpns,
            // Values that lack a fine part are taken to come first, as an MPE zone does before its bend range.
            cc::DATA_FINE => self.count(cc::DATA).saturating_sub(self.count(cc::DATA_FINE)),
            cc::INCREMENT | cc::DECREMENT => self.count(cc::DATA).max(rpns + nrpns),
            _ => 0,
        };
        self.ranked[part] += 1;
        rounds_before + self.ranked[part] - 1
    }
}

impl EventSorter {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(MAX_EVENTS) }
    }

    /// Adds an event. If the list is full, its events are sorted and emitted first.
    pub fn push(&mut self, event: Event, emit: impl FnMut(Event)) {
        if self.events.len() == MAX_EVENTS {
            self.drain(emit);
        }
        // An RPN null has no effect if another selection follows it.
        if let Event::ControlChange { channel, number: number @ (cc::RPN | cc::RPN_FINE), .. } = event {
            self.events.retain(|entry| entry.2 != Event::ControlChange { channel, number, value: RPN_NULL });
        }
        self.events.push((Rank::Controller, 0, event));
    }

    pub fn drain(&mut self, emit: impl FnMut(Event)) {
        if self.events.len() > 1 {
            self.sort();
        }
        self.events.drain(..).map(|entry| entry.2).for_each(emit);
    }

    fn channel_stats(&self) -> [ChannelStats; CHANNELS] {
        let mut channels = [ChannelStats::default(); CHANNELS];
        for (index, entry) in self.events.iter().enumerate() {
            match entry.2 {
                Event::NoteOn { note, .. } => {
                    channels[usize::from(note.channel) % CHANNELS].first_note.get_or_insert(index);
                }
                Event::ControlChange { channel, number, value } if !is_rpn_null(number, value) => {
                    let stats = &mut channels[usize::from(channel) % CHANNELS];
                    part_of(number).into_iter().for_each(|part| stats.counts[part] += 1);
                    if (cc::NRPN_FINE..=cc::RPN).contains(&number) {
                        stats.is_rpn_first.get_or_insert(number >= cc::RPN_FINE);
                    }
                }
                _ => {}
            }
        }
        channels
    }

    fn sort(&mut self) {
        let mut channels = self.channel_stats();
        for (index, entry) in self.events.iter_mut().enumerate() {
            entry.1 = index;
            entry.0 = match entry.2 {
                Event::PitchBend { channel, .. }
                | Event::ChannelPressure { channel, .. }
                | Event::ControlChange { channel, number: cc::SLIDE, .. } => {
                    let note = channels[usize::from(channel) % CHANNELS].first_note;
                    note.map_or(Rank::Controller, |index| Rank::Note { index, is_note_event: false })
                }
                Event::ControlChange { number: cc::RESET_CONTROLLERS, .. } => Rank::Reset,
                Event::ControlChange { number, value, .. } if is_rpn_null(number, value) => Rank::RpnNull,
                Event::ControlChange { channel, number, .. } => part_of(number).map_or(Rank::Controller, |part| {
                    let round = channels[usize::from(channel) % CHANNELS].next_round(part);
                    Rank::Parameter { is_member: !matches!(channel, 0 | 15), channel, round, part }
                }),
                _ => Rank::Note { index, is_note_event: true },
            };
        }
        self.events.sort_unstable_by_key(|entry| (entry.0, entry.1));
    }
}
