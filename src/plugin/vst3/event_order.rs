//! Puts the events of one sample into the order in which a player would have sent them.
//!
//! VST3 has a queue for each controller, so only the order within each is known, and all of them
//! come before the notes.

use super::parameters::CHANNELS;
use octavolt_engine::{Event, cc};

/// Two for every controller of every channel.
const MOST_EVENTS: usize = 4096;
const NULL: u8 = 127;
/// The messages that select a parameter and give it a value, in the order in which they are sent.
const PARAMETER_PARTS: [u8; 8] =
    [cc::NRPN, cc::NRPN_FINE, cc::RPN, cc::RPN_FINE, cc::DATA, cc::DATA_FINE, cc::INCREMENT, cc::DECREMENT];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Reset,
    /// A channel's first selection and first value are round 0. A zone is set up before its members.
    Parameter {
        is_member: bool,
        channel: u8,
        round: usize,
        part: usize,
    },
    Null,
    Controller,
    /// By the place of a note. What shapes a note on its own channel comes just before it.
    Note {
        place: usize,
        is_itself: bool,
    },
}

/// What one channel has on the sample.
#[derive(Clone, Copy, Default)]
struct Census {
    /// For each of the parameter's parts: how many there are, and how many have been ranked.
    counts: [usize; PARAMETER_PARTS.len()],
    ranked: [usize; PARAMETER_PARTS.len()],
    /// Whether the first selection is of a registered parameter.
    is_rpn_first: Option<bool>,
    first_note: Option<usize>,
}

pub struct Sorter {
    /// Each with its rank and its place. The list never grows.
    events: Vec<(Rank, usize, Event)>,
}

fn part_of(number: u8) -> Option<usize> {
    PARAMETER_PARTS.iter().position(|&part| part == number)
}

fn is_null(number: u8, value: u8) -> bool {
    matches!(number, cc::RPN | cc::RPN_FINE) && value == NULL
}

impl Census {
    fn count(&self, number: u8) -> usize {
        part_of(number).map_or(0, |part| self.counts[part])
    }

    /// The round of the next message of this part.
    fn next_round(&mut self, part: usize) -> usize {
        let rpns = self.count(cc::RPN).max(self.count(cc::RPN_FINE));
        let nrpns = self.count(cc::NRPN).max(self.count(cc::NRPN_FINE));
        let rounds_before = match PARAMETER_PARTS[part] {
            cc::RPN | cc::RPN_FINE if self.is_rpn_first == Some(false) => nrpns,
            cc::NRPN | cc::NRPN_FINE if self.is_rpn_first == Some(true) => rpns,
            // Where some values lack a fine part, they are the first: the zone, before its bend range.
            cc::DATA_FINE => self.count(cc::DATA).saturating_sub(self.count(cc::DATA_FINE)),
            cc::INCREMENT | cc::DECREMENT => self.count(cc::DATA).max(rpns + nrpns),
            _ => 0,
        };
        self.ranked[part] += 1;
        rounds_before + self.ranked[part] - 1
    }
}

impl Sorter {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(MOST_EVENTS) }
    }

    /// If there is no room, the events so far go to `take` first.
    pub fn push(&mut self, event: Event, take: impl FnMut(Event)) {
        if self.events.len() == MOST_EVENTS {
            self.drain(take);
        }
        // A null that another selection follows has done nothing.
        if let Event::Control { channel, number: number @ (cc::RPN | cc::RPN_FINE), .. } = event {
            self.events.retain(|entry| entry.2 != Event::Control { channel, number, value: NULL });
        }
        self.events.push((Rank::Controller, 0, event));
    }

    pub fn drain(&mut self, take: impl FnMut(Event)) {
        if self.events.len() > 1 {
            self.sort();
        }
        self.events.drain(..).map(|entry| entry.2).for_each(take);
    }

    fn take_census(&self) -> [Census; CHANNELS] {
        let mut channels = [Census::default(); CHANNELS];
        for (place, entry) in self.events.iter().enumerate() {
            match entry.2 {
                Event::NoteOn { note, .. } => {
                    channels[usize::from(note.channel) % CHANNELS].first_note.get_or_insert(place);
                }
                Event::Control { channel, number, value } if !is_null(number, value) => {
                    let census = &mut channels[usize::from(channel) % CHANNELS];
                    part_of(number).into_iter().for_each(|part| census.counts[part] += 1);
                    if (cc::NRPN_FINE..=cc::RPN).contains(&number) {
                        census.is_rpn_first.get_or_insert(number >= cc::RPN_FINE);
                    }
                }
                _ => {}
            }
        }
        channels
    }

    fn sort(&mut self) {
        let mut channels = self.take_census();
        for (place, entry) in self.events.iter_mut().enumerate() {
            entry.1 = place;
            entry.0 = match entry.2 {
                Event::Bend { channel, .. }
                | Event::Pressure { channel, .. }
                | Event::Control { channel, number: cc::SLIDE, .. } => {
                    let note = channels[usize::from(channel) % CHANNELS].first_note;
                    note.map_or(Rank::Controller, |place| Rank::Note { place, is_itself: false })
                }
                Event::Control { number: cc::RESET_CONTROLLERS, .. } => Rank::Reset,
                Event::Control { number, value, .. } if is_null(number, value) => Rank::Null,
                Event::Control { channel, number, .. } => part_of(number).map_or(Rank::Controller, |part| {
                    let round = channels[usize::from(channel) % CHANNELS].next_round(part);
                    Rank::Parameter { is_member: !matches!(channel, 0 | 15), channel, round, part }
                }),
                _ => Rank::Note { place, is_itself: true },
            };
        }
        self.events.sort_unstable_by_key(|entry| (entry.0, entry.1));
    }
}
