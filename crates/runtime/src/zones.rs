//! The MPE zones that a controller has announced, packed into one atomic that any thread can read and write.

use octavolt_engine::ZoneConfig;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A zone takes 32 bits: the number of member channels, and above that two pitch-bend ranges in cents.
const MEMBER_BITS: u32 = 4;
const RANGE_BITS: u32 = 14;
const MAX_MEMBERS: u32 = (1 << MEMBER_BITS) - 1;
const NO_RANGE: u32 = (1 << RANGE_BITS) - 1;

#[derive(Default)]
pub struct SharedZones(AtomicU64);

fn pack(zone: ZoneConfig) -> u32 {
    let range = |cents: Option<u16>| cents.map_or(NO_RANGE, |cents| u32::from(cents).min(NO_RANGE - 1));
    let ranges = range(zone.member_range) << RANGE_BITS | range(zone.master_range);
    ranges << MEMBER_BITS | u32::from(zone.members).min(MAX_MEMBERS)
}

fn unpack(bits: u32) -> ZoneConfig {
    let range = |bits: u32| Some(bits & NO_RANGE).filter(|&cents| cents != NO_RANGE).map(|cents| cents as u16);
    ZoneConfig {
        members: (bits & MAX_MEMBERS) as u8,
        master_range: range(bits >> MEMBER_BITS),
        member_range: range(bits >> MEMBER_BITS >> RANGE_BITS),
    }
}

impl SharedZones {
    pub fn get(&self) -> Option<[ZoneConfig; 2]> {
        let zones = bytemuck::must_cast::<u64, [u32; 2]>(self.0.load(Relaxed)).map(unpack);
        zones.iter().any(|zone| zone.members > 0).then_some(zones)
    }

    /// Stores the zones, and returns whether they have changed.
    pub fn set(&self, zones: Option<[ZoneConfig; 2]>) -> bool {
        let packed = zones.map_or(0, |zones| bytemuck::must_cast(zones.map(pack)));
        self.0.swap(packed, Relaxed) != packed
    }
}
