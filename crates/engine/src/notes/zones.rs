//! [`Zones`] describes the lower and upper MPE zones, and the role that they give each MIDI channel.

use serde::{Deserialize, Serialize};

pub const CHANNELS: u8 = 16;
/// The master channel of the lower and of the upper zone.
pub const MASTERS: [u8; 2] = [0, CHANNELS - 1];
/// A zone with this many members takes the other zone's master channel too.
const MAX_MEMBERS: u8 = CHANNELS - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelRole {
    /// The channel is in no zone.
    NonMpe,
    /// The zone's master channel, whose messages apply to the whole zone.
    Master,
    /// A member channel of the zone that has this master channel.
    Member { master: u8 },
}

/// The number of member channels in the lower and in the upper zone. A zone without any is off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zones([u8; 2]);

/// A zone as MPE configuration messages have set it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ZoneConfig {
    pub members: u8,
    /// The bend ranges in cents. `None` leaves a range to its parameter.
    pub master_range: Option<u16>,
    pub member_range: Option<u16>,
}

impl Zones {
    /// The layout that the MPE switch selects when no configuration message has arrived.
    pub const FULL_LOWER: Self = Self([MAX_MEMBERS, 0]);

    pub fn is_on(self) -> bool {
        self != Self::default()
    }

    pub fn members(self) -> [u8; 2] {
        self.0
    }

    /// Returns these zones with one of them resized. The other gives up the channels that this one needs.
    pub fn with(self, master: u8, members: u8) -> Self {
        let ([lower, upper], members) = (self.0, members.min(MAX_MEMBERS));
        let room = if members == 0 { MAX_MEMBERS } else { (MAX_MEMBERS - 1).saturating_sub(members) };
        Self(if master == MASTERS[0] { [members, upper.min(room)] } else { [lower.min(room), members] })
    }

    pub fn role(self, channel: u8) -> ChannelRole {
        let zones = MASTERS.into_iter().zip(self.0);
        match zones.into_iter().find(|&(master, members)| members > 0 && channel.abs_diff(master) <= members) {
            None => ChannelRole::NonMpe,
            Some((master, _)) if master == channel => ChannelRole::Master,
            Some((master, _)) => ChannelRole::Member { master },
        }
    }
}
