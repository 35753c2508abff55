//! What the audio thread, the editor and the host's state calls share. The audio thread's side of
//! it is atomics and wait-free queues; only the other threads ever take a lock.

pub mod bindings;
mod defaults;
mod document;
mod flags;
mod host;
mod inbox;
mod learn;
mod master;
mod monitor;
mod outbox;
mod programs;
mod setup;
#[cfg(test)]
mod tests;
mod zones;

pub use defaults::{Defaults, KeyLayout};
pub use document::{Document, UnknownParameters};
pub use flags::Flags;
pub use host::{HostCalls, HostLine, MenuItem, MenuRequest};
pub use inbox::{HostValues, Inbox};
pub use learn::MidiMap;
pub use monitor::{Monitor, Picture};
pub use outbox::Origin;
pub use setup::SetAside;

use master::Master;
use octavolt_engine::Event;
use octavolt_engine::patch::{PARAM_COUNT, ParamId};
use outbox::Outbox;
use programs::Programs;
use setup::Setup;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use zones::SharedZones;

/// The editor's size in per cent.
pub const SCALES: std::ops::RangeInclusive<u32> = 70..=200;
/// Events from the editor's keyboard that can wait for the audio thread.
const EVENT_QUEUE: usize = 1024;

pub struct Link {
    pub monitor: Monitor,
    pub midi: MidiMap,
    pub host: HostCalls,
    pub zones: SharedZones,
    pub setup: Setup,
    pub programs: Programs,
    pub master: Option<Master>,
    pub scale: AtomicU32,
    /// The parameters that the engine has yet to read again.
    changed: Flags,
    document: Mutex<Document>,
    outbox: Mutex<Outbox>,
    events: Mutex<rtrb::Producer<Event>>,
}

/// A panic elsewhere leaves these values whole, so a poisoned lock is still good.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    pub fn new() -> (Arc<Self>, Inbox) {
        let (events_in, events) = rtrb::RingBuffer::new(EVENT_QUEUE);
        let (outbox, inbox) = inbox::new(events);
        let link = Self {
            monitor: Monitor::new(),
            midi: MidiMap::new(),
            host: HostCalls::default(),
            zones: SharedZones::default(),
            setup: Setup::new(),
            programs: Programs::default(),
            master: Master::register(),
            scale: AtomicU32::new(100),
            changed: Flags::new(PARAM_COUNT),
            document: Mutex::new(Document::init()),
            outbox: Mutex::new(outbox),
            events: Mutex::new(events_in),
        };
        (Arc::new(link), inbox)
    }

    /// A change to its assets or its tuning belongs in [`Self::change`].
    pub fn document(&self) -> MutexGuard<'_, Document> {
        let (mut document, mut outbox) = (lock(&self.document), lock(&self.outbox));
        if let Some(program) = outbox.take_choice(self.programs.choice()) {
            document.take_hosts_preset(&program.patch, &self.setup.values_of(&program.patch));
            outbox.send(&document, None);
        }
        document
    }

    /// Gives the audio thread the numbered presets, if their files have changed.
    pub fn read_programs(&self) {
        if let Some(programs) = self.programs.read_if_changed() {
            self.change(None, |_| lock(&self.outbox).set_programs(programs));
        }
    }

    /// Changes the document, and the engine with it. With an origin, it is a whole new sound.
    pub fn change(&self, origin: Option<Origin>, change: impl FnOnce(&mut Document)) {
        let mut document = self.document();
        change(&mut document);
        lock(&self.outbox).send(&document, origin);
    }

    /// Says that the knobs stand where the last whole sound has them, so the engine need not wait for that.
    pub fn end_echo(&self) {
        self.change(None, |_| lock(&self.outbox).end_echo());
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
        drop(events);
        self.host.wake();
    }

    /// Says whether an editor is showing. Its displays need the plugin awake.
    pub fn watch(&self, is_watched: bool) {
        self.monitor.watch(is_watched);
        if is_watched {
            self.host.wake();
        }
    }

    /// Makes the engine read a parameter again.
    pub fn mark_changed(&self, id: ParamId) {
        self.changed.set(id.index());
    }

    fn take_changed(&self, mut read: impl FnMut(ParamId)) {
        self.changed.take(|index| ParamId::from_index(index).into_iter().for_each(&mut read));
    }
}
