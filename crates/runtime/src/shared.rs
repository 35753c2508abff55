//! The state that all threads of one instance share, and the methods through which the patch changes.

use crate::echo::EchoFilter;
use crate::host::{Gesture, HostQueue};
use crate::host_params::HostParam;
use crate::learn::MidiMap;
use crate::menu::MenuBuilder;
use crate::message::{Message, OutputEvent};
use crate::monitor::Monitor;
use crate::mts_master::MtsMaster;
use crate::snapshot::PatchSnapshot;
use crate::store::{PreparedData, Store};
use crate::sync::lock;
use crate::zones::SharedZones;
use atomic_float::AtomicF64;
use crossbeam_queue::ArrayQueue;
use octavolt_engine::{DEFAULT_TEMPO, Event, tail_seconds};
use octavolt_files::library::{Program, ProgramReader};
use octavolt_patch::table::{VOICE_MODES, Voice, VoiceMode};
use octavolt_patch::{ParamId, Values};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The range of the editor's zoom, in per cent.
pub const EDITOR_SCALE_RANGE: std::ops::RangeInclusive<u32> = 70..=200;
/// The capacity of the queue from the editor's keyboard to the audio thread.
const MAX_QUEUED_EVENTS: usize = 1024;

pub struct SharedState {
    pub monitor: Monitor,
    pub midi: MidiMap,
    pub host: HostQueue,
    pub zones: SharedZones,
    pub mts_master: Option<MtsMaster>,
    /// The editor's zoom in per cent.
    pub editor_scale: AtomicU32,
    /// A message that the editor shows until it is dismissed.
    notice: Mutex<Option<String>>,
    pub(crate) store: Store,
    pub(crate) echoes: EchoFilter,
    /// The value of each legacy parameter, by its index. Only the host changes these, so its copies are never stale.
    pub(crate) legacy_values: Box<[AtomicI32]>,
    editor_events: ArrayQueue<Event>,
    /// In beats per minute.
    pub(crate) tempo: AtomicF64,
    /// Counts the presets and states that the host has loaded.
    host_loads: AtomicU64,
    pub(crate) program_reader: Mutex<Option<ProgramReader>>,
    /// Set by a program change, after which the programs' files are checked for changes.
    pub(crate) needs_program_scan: AtomicBool,
    /// Asks the editor for a new frame. Any thread may call it.
    pub(crate) repaint: Box<dyn Fn() + Send + Sync>,
}

/// The reason for a [`SharedState::load`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LoadKind {
    /// The editor changes a part of the patch, or undoes an edit. The notes and their tails continue.
    Edit,
    /// The editor replaces the patch. The previous patch fades out, and the held keys sound in the new one.
    Preset,
    /// The host's preset browser replaces the patch, with the same crossfade.
    HostPreset,
    /// The host restores a project. An instance that is silent then plays exactly like a new one.
    State,
}

impl SharedState {
    pub(crate) fn new(repaint: Box<dyn Fn() + Send + Sync>) -> (Arc<Self>, triple_buffer::Output<PreparedData>) {
        let (store, prepared) = Store::new();
        let shared = Self {
            monitor: Monitor::default(),
            midi: MidiMap::new(),
            host: HostQueue::new(),
            zones: SharedZones::default(),
            mts_master: MtsMaster::register(),
            editor_scale: 100.into(),
            notice: Mutex::default(),
            store,
            echoes: EchoFilter::new(),
            legacy_values: HostParam::all().iter().map(|param| param.default_value().into()).collect(),
            editor_events: ArrayQueue::new(MAX_QUEUED_EVENTS),
            tempo: DEFAULT_TEMPO.into(),
            host_loads: 0.into(),
            program_reader: Mutex::default(),
            needs_program_scan: false.into(),
            repaint,
        };
        (Arc::new(shared), prepared)
    }

    /// Returns a consistent snapshot of the whole patch. Not for the audio thread.
    pub fn snapshot(&self) -> PatchSnapshot {
        self.store.snapshot()
    }

    /// Counts the patches that have come from the host or from a program change. Undo stops at such a patch.
    pub fn generation(&self) -> u64 {
        self.host_loads.load(Relaxed) + self.store.program_changes()
    }

    /// Changes the whole patch atomically. Sends no gesture, so the host never records it as automation. Not for the
    /// audio thread.
    pub fn load(&self, load: LoadKind, change: impl FnOnce(&mut PatchSnapshot)) {
        let has_new_values = self.store.write(|snapshot, prepared| {
            change(snapshot);
            prepared.replacements += u64::from(load != LoadKind::Edit);
            prepared.states += u64::from(load == LoadKind::State);
            match load {
                LoadKind::Edit | LoadKind::Preset => self.expect_echoes(|id| snapshot.values.get(id)),
                // A host keeps its own loads and values in order, so no earlier echo can follow.
                LoadKind::HostPreset | LoadKind::State => {
                    self.echoes.forget_all();
                    self.host_loads.fetch_add(1, Relaxed);
                }
            }
        });
        if load == LoadKind::State {
            self.host.take_dirty();
        } else {
            self.host.is_program_stale.store(true, Relaxed);
            self.host.mark_dirty();
        }
        // A state also sets the legacy parameters.
        if has_new_values || load == LoadKind::State {
            self.host.request_rescan();
        }
        (self.repaint)();
    }

    pub(crate) fn expect_echoes(&self, value: impl Fn(ParamId) -> i32) {
        let params = HostParam::all().iter().filter(|param| !param.is_legacy);
        params.for_each(|param| self.echoes.expect(param, value(param.param)));
    }

    /// Applies a gesture from the editor. A value takes effect at once, whatever the host does with it.
    pub fn edit(&self, id: ParamId, gesture: Gesture) {
        let param = HostParam::of(id);
        if let Gesture::Value(value) = gesture {
            param.into_iter().for_each(|param| self.echoes.expect(param, value));
            self.set(id, value);
            self.host.is_program_stale.store(true, Relaxed);
        }
        match param {
            Some(param) => self.host.send(param, gesture),
            None if matches!(gesture, Gesture::Value(_)) => self.host.mark_dirty(),
            None => {}
        }
    }

    /// Sets a value without notifying the host. The editor uses this for previews, which it later undoes or commits.
    pub fn set(&self, id: ParamId, value: i32) {
        self.store.set(id, value);
        // The engine drops its zones only in its next block, and a state may be loaded before that.
        if id == Voice::Mpe.into() && value == 0 {
            self.zones.set(None);
        }
        (self.repaint)();
    }

    /// Pops the next gesture event for the host. The audio thread may call this.
    pub fn take_gesture(&self) -> Option<(&'static HostParam, Gesture)> {
        self.host.take_gesture(|param| self.value(param))
    }

    pub fn value(&self, param: &HostParam) -> i32 {
        if param.is_legacy { self.legacy_values[param.index].load(Relaxed) } else { self.store.get(param.param) }
    }

    /// Applies a value or modulation from the host, inside a block or outside one. Ignores other messages.
    pub fn receive(&self, message: Message) {
        match message {
            Message::Value(param, normalized) if normalized.is_finite() => {
                self.receive_value(param, param.denormalize(normalized));
            }
            Message::Modulation(param, amount) if amount.is_finite() => {
                // A list's host parameter can have more or fewer entries than the list itself.
                let range_ratio = param.max_value as f32 / param.param.spec().range.max_value() as f32;
                self.store.modulate(param.param, amount * range_ratio);
            }
            _ => {}
        }
    }

    /// Applies a value from VST3's edit controller. An echo stays expected, since the processor will receive it too.
    pub fn receive_controller_value(&self, param: &HostParam, normalized: f32) {
        if !self.echoes.is_expected(param, param.denormalize(normalized)) {
            self.receive_value(param, param.denormalize(normalized));
        }
    }

    fn receive_value(&self, param: &HostParam, value: i32) {
        if !param.is_legacy {
            if !self.echoes.is_echo(param, value) {
                self.set(param.param, value);
            }
        // A legacy parameter acts only on a change, or a host that resends all values would undo its successor.
        } else if self.legacy_values[param.index].swap(value, Relaxed) != value {
            self.set(param.param, value);
            self.report_later(param.param);
        }
    }

    /// Queues this parameter's value for the host, to be sent with the next block or flush.
    pub(crate) fn report_later(&self, id: ParamId) {
        HostParam::of(id).into_iter().for_each(|param| self.host.unreported.set(param.index));
    }

    pub fn take_unreported(&self, mut output: impl FnMut(OutputEvent)) {
        self.host.unreported.take(|index| {
            let param = &HostParam::all()[index];
            output(OutputEvent::Value(param, self.value(param)));
        });
    }

    /// Plays an event from the editor. If the host is not processing, the event may be dropped.
    pub fn play(&self, event: Event) {
        // The queue's second half is reserved for events that end notes, so that a full queue leaves none stuck.
        let ends_note = matches!(event, Event::NoteOff { .. } | Event::PitchBend { value: 8192, .. } | Event::Panic);
        if ends_note || self.editor_events.len() < MAX_QUEUED_EVENTS / 2 {
            let _ = self.editor_events.push(event);
        }
        self.host.request_process();
    }

    pub fn take_editor_event(&self) -> Option<Event> {
        self.editor_events.pop()
    }

    /// Records whether an editor is visible. Its displays need the plugin awake.
    pub fn set_editor_visible(&self, is_visible: bool) {
        self.monitor.set_enabled(is_visible);
        if is_visible {
            self.host.request_process();
        }
    }

    /// Stores the items that the host has supplied for a parameter's context menu.
    pub fn set_menu(&self, param: &HostParam, menu: MenuBuilder) {
        *lock(&self.host.menu) = Some((param.param, menu.items));
        (self.repaint)();
    }

    pub fn notice(&self) -> Option<String> {
        lock(&self.notice).clone()
    }

    pub fn set_notice(&self, notice: Option<String>) {
        *lock(&self.notice) = notice;
    }

    /// Prepares the numbered presets for the audio thread, if their files have changed.
    pub fn read_programs(&self) {
        let mut reader = lock(&self.program_reader);
        let Some(programs) = reader.as_mut().and_then(ProgramReader::read_if_changed) else { return };
        let mut had_programs = false;
        self.store
            .write(|_, prepared| had_programs = !std::mem::replace(&mut prepared.programs, programs.into()).is_empty());
        drop(reader);
        if had_programs {
            self.host.report_new_programs();
        }
    }

    /// Calls [`Self::read_programs`] if there was a program change since the last call. For the main-thread callback.
    pub fn read_programs_after_change(&self) {
        if self.needs_program_scan.swap(false, Relaxed) {
            self.read_programs();
        }
    }

    pub fn programs(&self) -> Arc<[Program]> {
        self.store.programs()
    }

    fn modulated(&self, id: ParamId) -> i32 {
        self.store.modulated(id, self.store.get(id))
    }

    /// Returns the number of voices that the patch can use.
    pub fn voice_count(&self) -> u32 {
        let is_poly = VOICE_MODES[self.modulated(Voice::Mode.into()) as usize].1 == VoiceMode::Poly;
        if is_poly { self.modulated(Voice::Polyphony.into()) as u32 + 1 } else { 1 }
    }

    /// Returns the tail's maximum length in samples. In both CLAP and VST3, `u32::MAX` means an infinite tail.
    pub fn tail_samples(&self) -> u32 {
        let seconds = tail_seconds(&Values::from_fn(|id| self.modulated(id)), self.tempo.load(Relaxed));
        let samples = (seconds * f64::from(self.monitor.sample_rate())).ceil();
        if samples < f64::from(i32::MAX) { samples as u32 } else { u32::MAX }
    }
}
