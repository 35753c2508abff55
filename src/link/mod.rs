//! What the audio thread, the editor and the host's state calls share. The audio thread's side of
//! it is atomics and wait-free queues; only the other threads ever take a lock.

mod inbox;
mod learn;
mod monitor;
#[cfg(test)]
mod tests;

pub use inbox::{HostValues, Inbox, Origin};
pub use learn::MidiMap;
pub use monitor::{Monitor, Picture};

use crate::library;
use inbox::Outbox;
use octavolt_engine::Event;
use octavolt_engine::patch::{About, Assets, ParamId, Values};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The editor's size in per cent.
pub const SCALES: std::ops::RangeInclusive<u32> = 70..=200;
/// Events from the editor's keyboard that can wait for the audio thread.
const EVENT_QUEUE: usize = 1024;

/// The part of the sound that is not a host parameter, and what goes with it.
#[derive(Clone, Default)]
pub struct Document {
    pub about: About,
    /// Change it through [`Link::set_assets`].
    pub assets: Assets,
    /// The fingerprint of the sound when it was loaded or saved, to tell whether it is edited.
    pub fingerprint: u64,
    /// A message that the editor shows until it is dismissed.
    pub notice: Option<String>,
    /// A state from a newer release, which is saved again as it came.
    pub newer_state: Option<String>,
    pub unknown: UnknownParameters,
}

/// What a loaded state says of parameters that this release lacks. It is saved again as it came.
#[derive(Clone, Default)]
pub struct UnknownParameters {
    /// These three are by parameter id.
    pub values: BTreeMap<String, serde_json::Value>,
    pub choices: BTreeMap<String, String>,
    pub overrides: BTreeMap<String, f32>,
    /// Parameter ids by controller number.
    pub bindings: BTreeMap<u8, String>,
}

pub struct Link {
    pub monitor: Monitor,
    pub midi: MidiMap,
    pub scale: AtomicU32,
    /// One bit for each parameter that the engine has yet to read again.
    changed: [AtomicU64; octavolt_engine::patch::PARAM_COUNT.div_ceil(64)],
    document: Mutex<Document>,
    outbox: Mutex<Outbox>,
    events: Mutex<rtrb::Producer<Event>>,
}

/// A panic elsewhere leaves these values whole, so a poisoned lock is still good.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Document {
    pub fn init() -> Self {
        let about = About { name: library::INIT.into(), ..About::default() };
        let assets = Assets::default();
        Self { about, fingerprint: assets.fingerprint(&Values::default()), assets, ..Self::default() }
    }
}

impl Link {
    pub fn new() -> (Arc<Self>, Inbox) {
        let (events_in, events) = rtrb::RingBuffer::new(EVENT_QUEUE);
        let (outbox, inbox) = inbox::new(events);
        let link = Self {
            monitor: Monitor::new(),
            midi: MidiMap::new(),
            scale: AtomicU32::new(100),
            changed: Default::default(),
            document: Mutex::new(Document::init()),
            outbox: Mutex::new(outbox),
            events: Mutex::new(events_in),
        };
        (Arc::new(link), inbox)
    }

    pub fn document(&self) -> MutexGuard<'_, Document> {
        lock(&self.document)
    }

    /// With an origin, they are those of a whole new sound.
    pub fn set_assets(&self, assets: Assets, origin: Option<Origin>) {
        lock(&self.outbox).send(&assets, origin);
        self.document().assets = assets;
    }

    /// Plays an event from the editor. If the host is not processing, it may be dropped.
    pub fn play(&self, event: Event) {
        let mut events = lock(&self.events);
        // The last places are kept for what ends a note, so that a full queue leaves none stuck.
        if events.slots() > EVENT_QUEUE / 2
            || matches!(event, Event::NoteOff { .. } | Event::Bend { value: 8192, .. } | Event::Panic)
        {
            let _ = events.push(event);
        }
    }

    /// The host's value counts again, in place of any from a learned controller.
    pub fn mark_changed(&self, id: ParamId) {
        self.midi.clear_override(id);
        self.changed[id.index() / 64].fetch_or(1 << (id.index() % 64), Ordering::Release);
    }

    fn take_changed(&self, mut read: impl FnMut(ParamId)) {
        for (word, bits) in self.changed.iter().enumerate().filter(|(_, bits)| bits.load(Ordering::Relaxed) != 0) {
            let mut bits = bits.swap(0, Ordering::Acquire);
            while bits != 0 {
                ParamId::from_index(64 * word + bits.trailing_zeros() as usize).into_iter().for_each(&mut read);
                bits &= bits - 1;
            }
        }
    }
}
