//! The sending end of the way to the audio thread. It keeps whatever that thread may still be
//! using, so that nothing is ever freed there.

use super::Document;
use super::programs::{Choice, Program};
use octavolt_engine::patch::{Assets, KeyPitches, UserWave, Values};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long the host may take to pass the plugin's sound back. Automation waits meanwhile.
const ECHO_TIME: Duration = Duration::from_millis(250);

/// Where a whole sound comes from.
#[derive(Clone, Default)]
pub enum Origin {
    /// The host has loaded a state, and its parameters are in place.
    State,
    /// The plugin has put the parameters in place.
    #[default]
    Knobs,
    /// The plugin is about to hand these values to the host.
    Plugin { values: Box<Values>, sent: Instant },
}

/// The newest assets, and the newest whole sound.
#[derive(Clone, Default)]
pub struct Parcel {
    pub assets: Assets,
    pub origin: Origin,
    /// Whole sounds sent so far.
    pub count: u64,
    /// How many of them were states.
    pub states: u64,
    pub programs: Vec<Arc<Program>>,
    /// The player's tuning, for a program to keep. `None` is equal temperament.
    pub own_pitches: Option<KeyPitches>,
    /// How many program changes the assets come after.
    pub program_changes: u32,
}

pub struct Outbox {
    parcels: triple_buffer::Input<Parcel>,
    last: Parcel,
    /// Each wave that the engine may still hold, and each program that it may have changed to.
    waves: Vec<Arc<UserWave>>,
    programs: Vec<Arc<Program>>,
}

impl Origin {
    pub fn plugin(values: &Values) -> Self {
        Self::Plugin { values: Box::new(values.clone()), sent: Instant::now() }
    }

    /// The values that the host may still be about to take.
    pub fn awaited(&self) -> Option<&Values> {
        match self {
            Self::Plugin { values, sent } if sent.elapsed() < ECHO_TIME => Some(values),
            _ => None,
        }
    }
}

/// Lets go of what no one else holds, and takes hold of these.
fn keep<'a, T: 'a>(kept: &mut Vec<Arc<T>>, in_use: impl IntoIterator<Item = &'a Arc<T>>) {
    kept.retain(|item| Arc::strong_count(item) > 1);
    for item in in_use {
        if !kept.iter().any(|kept| Arc::ptr_eq(kept, item)) {
            kept.push(item.clone());
        }
    }
}

impl Outbox {
    pub fn new(parcels: triple_buffer::Input<Parcel>) -> Self {
        Self { parcels, last: Parcel::default(), waves: Vec::new(), programs: Vec::new() }
    }

    /// Has the next parcel say that the last sound's values have all arrived.
    pub fn end_echo(&mut self) {
        self.last.origin = Origin::Knobs;
    }

    /// They go with the next parcel.
    pub fn set_programs(&mut self, programs: Vec<Arc<Program>>) {
        self.last.programs = programs;
    }

    /// The program that has been chosen, if this is the first that the outbox hears of it.
    pub fn take_choice(&mut self, choice: Choice) -> Option<Arc<Program>> {
        if std::mem::replace(&mut self.last.program_changes, choice.count) == choice.count {
            return None;
        }
        self.programs.iter().find(|program| program.serial == choice.serial).cloned()
    }

    /// With no origin, the assets go into the sound that is playing.
    pub fn send(&mut self, document: &Document, origin: Option<Origin>) {
        keep(&mut self.programs, &self.last.programs);
        let all_assets = self.last.programs.iter().map(|program| &program.patch.assets).chain([&document.assets]);
        keep(&mut self.waves, all_assets.flat_map(Assets::all_waves));
        self.last.assets.clone_from(&document.assets);
        let tuning = document.players_tuning();
        self.last.own_pitches = (!tuning.is_plain()).then(|| *tuning.pitches());
        if let Some(origin) = origin {
            self.last.states += u64::from(matches!(origin, Origin::State));
            self.last.origin = origin;
            self.last.count += 1;
        }
        self.parcels.write(self.last.clone());
    }
}
