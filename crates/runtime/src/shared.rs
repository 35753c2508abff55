//! What all the threads of one instance share, and each way in which the sound can change.

use crate::echo::Echoes;
use crate::host::{Gesture, HostQueue};
use crate::host_params::HostParam;
use crate::learn::MidiMap;
use crate::menu::MenuBuilder;
use crate::message::{Message, Reply};
use crate::monitor::Monitor;
use crate::mts_master::MtsMaster;
use crate::snapshot::PatchSnapshot;
use crate::store::{Prepared, Store};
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

/// The editor's size in per cent.
pub const SCALES: std::ops::RangeInclusive<u32> = 70..=200;
/// The events from the editor's keyboard that can wait for the audio thread.
const EVENT_QUEUE: usize = 1024;

pub struct SharedState {
    pub monitor: Monitor,
    pub midi: MidiMap,
    pub host: HostQueue,
    pub zones: SharedZones,
    pub mts_master: Option<MtsMaster>,
    /// The editor's size in per cent.
    pub scale: AtomicU32,
    /// A message that the editor shows until it is dismissed.
    notice: Mutex<Option<String>>,
    pub(crate) store: Store,
    pub(crate) echoes: Echoes,
    /// By index: where the host has each old lane. Only the host moves one, so the host's own copy is never stale.
    pub(crate) old_lanes: Box<[AtomicI32]>,
    editor_events: ArrayQueue<Event>,
    /// In beats a minute.
    pub(crate) tempo: AtomicF64,
    /// The presets and states that the host has loaded.
    host_loads: AtomicU64,
    pub(crate) program_reader: Mutex<Option<ProgramReader>>,
    /// Set by a program change, after which the programs' files are looked at again.
    pub(crate) wants_programs: AtomicBool,
    /// Asks the editor for a new frame. Any thread may call it.
    pub(crate) repaint: Box<dyn Fn() + Send + Sync>,
}

/// Why the sound changes as a whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LoadKind {
    /// The editor changes a part of the sound, or undoes an edit. The notes and their tails go on.
    Edit,
    /// The editor replaces the sound. The old one fades out, and the held keys sound in the new one.
    Preset,
    /// The host's browser does the same.
    HostPreset,
    /// The host restores a project. An instance that is silent then plays exactly like a new one.
    State,
}

impl SharedState {
    pub(crate) fn new(repaint: Box<dyn Fn() + Send + Sync>) -> (Arc<Self>, triple_buffer::Output<Prepared>) {
        let (store, prepared) = Store::new();
        let shared = Self {
            monitor: Monitor::default(),
            midi: MidiMap::new(),
            host: HostQueue::new(),
            zones: SharedZones::default(),
            mts_master: MtsMaster::register(),
            scale: 100.into(),
            notice: Mutex::default(),
            store,
            echoes: Echoes::new(),
            old_lanes: HostParam::all().iter().map(|param| param.default_value().into()).collect(),
            editor_events: ArrayQueue::new(EVENT_QUEUE),
            tempo: DEFAULT_TEMPO.into(),
            host_loads: 0.into(),
            program_reader: Mutex::default(),
            wants_programs: false.into(),
            repaint,
        };
        (Arc::new(shared), prepared)
    }

    /// One snapshot of the whole sound. Not for the audio thread.
    pub fn snapshot(&self) -> PatchSnapshot {
        self.store.snapshot()
    }

    /// Counts the sounds that have come from the host or a program change. Undo does not reach past one.
    pub fn generation(&self) -> u64 {
        self.host_loads.load(Relaxed) + self.store.program_changes()
    }

    /// The one way to change the sound as a whole. It sends no gesture, so it never records automation. Not for the
    /// audio thread.
    pub fn load(&self, load: LoadKind, change: impl FnOnce(&mut PatchSnapshot)) {
        let has_new_values = self.store.write(|sound, prepared| {
            change(sound);
            prepared.replacements += u64::from(load != LoadKind::Edit);
            prepared.states += u64::from(load == LoadKind::State);
            match load {
                LoadKind::Edit | LoadKind::Preset => self.expect_echoes(|id| sound.values.get(id)),
                // A host keeps its own loads and values in order.
                LoadKind::HostPreset | LoadKind::State => {
                    self.echoes.forget_all();
                    self.host_loads.fetch_add(1, Relaxed);
                }
            }
        });
        if load == LoadKind::State {
            self.host.take_dirty();
        } else {
            self.host.has_left_program.store(true, Relaxed);
            self.host.mark_dirty();
        }
        // A state also moves the old lanes.
        if has_new_values || load == LoadKind::State {
            self.host.request_rescan();
        }
        (self.repaint)();
    }

    pub(crate) fn expect_echoes(&self, value: impl Fn(ParamId) -> i32) {
        let current_lanes = HostParam::all().iter().filter(|param| !param.is_old);
        current_lanes.for_each(|param| self.echoes.expect(param, value(param.param)));
    }

    /// For a hand on one of the editor's controls. A value counts at once, whatever the host does with it.
    pub fn edit(&self, id: ParamId, gesture: Gesture) {
        let param = HostParam::of(id);
        if let Gesture::Value(value) = gesture {
            param.into_iter().for_each(|param| self.echoes.expect(param, value));
            self.set(id, value);
            self.host.has_left_program.store(true, Relaxed);
        }
        match param {
            Some(param) => self.host.send(param, gesture),
            None if matches!(gesture, Gesture::Value(_)) => self.host.mark_dirty(),
            None => {}
        }
    }

    /// Sets a value without telling the host. The editor uses it for a preview, which it later undoes or makes an edit.
    pub fn set(&self, id: ParamId, value: i32) {
        self.store.set(id, value);
        // The engine drops its zones only in its next block, and a state may be loaded before that.
        if id == Voice::Mpe.into() && value == 0 {
            self.zones.set(None);
        }
        (self.repaint)();
    }

    /// The next part of a gesture that the host has yet to hear of. The audio thread may call it.
    pub fn take_gesture(&self) -> Option<(&'static HostParam, Gesture)> {
        self.host.take_gesture(|param| self.value(param))
    }

    /// The value that the host reads.
    pub fn value(&self, param: &HostParam) -> i32 {
        if param.is_old { self.old_lanes[param.index].load(Relaxed) } else { self.store.get(param.param) }
    }

    /// Takes a host's value or modulation, inside a block or outside one. Other messages need a block.
    pub fn receive(&self, message: Message) {
        match message {
            Message::Value(param, normalized) if normalized.is_finite() => {
                self.receive_value(param, param.denormalize(normalized));
            }
            Message::Modulation(param, amount) if amount.is_finite() => {
                // A list's lane is longer or shorter than the list.
                let range_ratio = param.max_value as f32 / param.param.spec().range.max_value() as f32;
                self.store.modulate(param.param, amount * range_ratio);
            }
            _ => {}
        }
    }

    /// Takes a value that a VST3 host shows to the controller. An echo here is still to come through the processor.
    pub fn receive_controller_value(&self, param: &HostParam, normalized: f32) {
        if !self.echoes.is_expected(param, param.denormalize(normalized)) {
            self.receive_value(param, param.denormalize(normalized));
        }
    }

    fn receive_value(&self, param: &HostParam, value: i32) {
        if !param.is_old {
            if !self.echoes.is_echo(param, value) {
                self.set(param.param, value);
            }
        // An old lane acts only when it moves. A host that sends every value again would otherwise undo the new lane.
        } else if self.old_lanes[param.index].swap(value, Relaxed) != value {
            self.set(param.param, value);
            self.report_later(param.param);
        }
    }

    /// Has the next block or flush give the host this parameter's value.
    pub(crate) fn report_later(&self, id: ParamId) {
        HostParam::of(id).into_iter().for_each(|param| self.host.unreported.set(param.index));
    }

    pub fn take_unreported(&self, mut reply: impl FnMut(Reply)) {
        self.host.unreported.take(|index| {
            let param = &HostParam::all()[index];
            reply(Reply::Value(param, self.value(param)));
        });
    }

    /// Plays an event from the editor. If the host is not processing, the event may be dropped.
    pub fn play(&self, event: Event) {
        // The second half of the queue is kept for what ends a note, so that a full queue leaves no note stuck.
        let ends_note = matches!(event, Event::NoteOff { .. } | Event::Bend { value: 8192, .. } | Event::Panic);
        if ends_note || self.editor_events.len() < EVENT_QUEUE / 2 {
            let _ = self.editor_events.push(event);
        }
        self.host.request_process();
    }

    /// The next event from the editor, for whoever runs the engine.
    pub fn take_editor_event(&self) -> Option<Event> {
        self.editor_events.pop()
    }

    /// Says whether an editor is showing. Its displays need the plugin awake.
    pub fn watch(&self, is_watched: bool) {
        self.monitor.watch(is_watched);
        if is_watched {
            self.host.request_process();
        }
    }

    /// Takes the host's answer to a request for a parameter's menu.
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

    /// The same, if a program change has come since the last call. It is for the main thread's turn.
    pub fn read_programs_if_used(&self) {
        if self.wants_programs.swap(false, Relaxed) {
            self.read_programs();
        }
    }

    pub fn programs(&self) -> Arc<[Program]> {
        self.store.programs()
    }

    fn modulated(&self, id: ParamId) -> i32 {
        self.store.modulated(id, self.store.get(id))
    }

    /// How many voices the sound can use.
    pub fn voice_count(&self) -> u32 {
        let is_poly = VOICE_MODES[self.modulated(Voice::Mode.into()) as usize].1 == VoiceMode::Poly;
        if is_poly { self.modulated(Voice::Polyphony.into()) as u32 + 1 } else { 1 }
    }

    /// The most samples for which the sound can go on after its last event. CLAP and VST3 both take `u32::MAX` for a
    /// tail without end.
    pub fn tail_samples(&self) -> u32 {
        let seconds = tail_seconds(&Values::from_fn(|id| self.modulated(id)), self.tempo.load(Relaxed));
        let samples = (seconds * f64::from(self.monitor.rate())).ceil();
        if samples < f64::from(i32::MAX) { samples as u32 } else { u32::MAX }
    }
}
