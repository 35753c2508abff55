//! What a plugin has told its host, in the same terms for both formats, and what that host sends back.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard};
use std::thread::ThreadId;

/// Something that the plugin has asked of the host, or told it.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    /// It wants to be activated anew.
    Restart,
    /// It wants to be woken.
    Process,
    /// The project has changed.
    MarkDirty,
    /// The parameters have other values.
    RescanValues,
    /// The programs have other names.
    RescanPrograms,
    /// Its latency has changed.
    Latency,
    /// Its tail has changed.
    Tail,
    /// Its voice count has changed.
    VoiceInfo,
    /// It has loaded the preset with this key or path.
    PresetLoaded(String),
    /// It could not load a preset, for this reason.
    PresetError(String),
    /// Its editor wants this width and height.
    Resize([u32; 2]),
    /// Its editor has closed by itself.
    EditorClosed,
    /// The user has chosen this item of the host's in this parameter's menu.
    MenuAction(u32, u32),
}

/// One part of an edit by hand, which a host may record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The hand is on the control.
    Begin,
    /// The control has this number.
    Value(f64),
    /// The hand has let go.
    End,
}

/// A value that the plugin has given to one of its parameters without a gesture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit {
    /// The parameter's id.
    pub id: u32,
    /// Its number.
    pub value: f64,
    /// The sample in its block.
    pub time: u32,
}

/// How a host treats what the plugin tells it. Each of these is found in a real one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// It refuses every gesture.
    pub ignores_edits: bool,
    /// It sends each edit back to the processor.
    pub echoes_edits: bool,
    /// After each load it reads every parameter, and sends it that value.
    pub replays_after_load: bool,
    /// The blocks that pass before it sends anything back.
    pub delay: usize,
}

impl Habits {
    /// What VST3 asks of a host. CLAP asks for the default.
    pub const ECHOING: Self = Self { ignores_edits: false, echoes_edits: true, replays_after_load: false, delay: 0 };

    /// From the kindest host to the most awkward. The late ones take a fifth of a second, in blocks of 256 at 48 kHz.
    pub const ALL: [Self; 6] = [
        Self::ECHOING,
        Self { echoes_edits: false, ..Self::ECHOING },
        Self { ignores_edits: true, ..Self::ECHOING },
        Self { delay: 40, ..Self::ECHOING },
        Self { replays_after_load: true, ..Self::ECHOING },
        Self { replays_after_load: true, delay: 40, ..Self::ECHOING },
    ];
}

thread_local! {
    /// Whether this thread is the audio thread at present.
    pub(crate) static IS_PROCESSING: Cell<bool> = const { Cell::new(false) };
}

/// Any thread may add to it.
pub struct Log {
    main_thread: ThreadId,
    entries: Mutex<Entries>,
}

#[derive(Default)]
pub(crate) struct Entries {
    pub calls: Vec<Call>,
    pub gestures: Vec<(u32, Gesture)>,
    pub edits: Vec<Edit>,
    pub habits: Habits,
    /// The values to send back, each with the blocks that it has yet to wait.
    echoes: Vec<(usize, u32, f64)>,
    has_loaded: bool,
    /// A panic would not get through the plugin, so the host asserts this later.
    has_wrong_thread: bool,
}

impl Log {
    pub(crate) fn new(habits: Habits) -> Self {
        Self { main_thread: std::thread::current().id(), entries: Mutex::new(Entries { habits, ..Entries::default() }) }
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().expect("no call panics")
    }

    pub(crate) fn check_thread(&self, is_allowed: bool) {
        self.lock().has_wrong_thread |= !is_allowed;
    }

    pub(crate) fn check_main_thread(&self) {
        self.check_thread(std::thread::current().id() == self.main_thread && !IS_PROCESSING.get());
    }

    pub(crate) fn assert_thread_safety(&self) {
        let has_wrong_thread = self.lock().has_wrong_thread;
        assert!(!has_wrong_thread, "the plugin has called from the wrong thread");
    }

    pub(crate) fn record(&self, call: Call) {
        if call == Call::RescanValues {
            self.record_load();
        }
        self.lock().calls.push(call);
    }

    pub(crate) fn record_on_main_thread(&self, call: Call) {
        self.check_main_thread();
        self.record(call);
    }

    pub(crate) fn record_load(&self) {
        self.lock().has_loaded = true;
    }

    /// Returns whether the host has accepted it.
    pub(crate) fn record_gesture(&self, id: u32, gesture: Gesture) -> bool {
        let Habits { ignores_edits, echoes_edits, .. } = self.lock().habits;
        self.lock().gestures.push((id, gesture));
        if let (Gesture::Value(value), true) = (gesture, echoes_edits && !ignores_edits) {
            self.queue_echoes([(id, value)]);
        }
        !ignores_edits
    }

    pub(crate) fn take_replay_request(&self) -> bool {
        let mut entries = self.lock();
        std::mem::take(&mut entries.has_loaded) && entries.habits.replays_after_load
    }

    pub(crate) fn queue_echoes(&self, values: impl IntoIterator<Item = (u32, f64)>) {
        let entries = &mut *self.lock();
        entries.echoes.extend(values.into_iter().map(|(id, value)| (entries.habits.delay, id, value)));
    }

    /// The values that go back in the next block.
    pub(crate) fn take_due_echoes(&self) -> Vec<(u32, f64)> {
        let echoes = &mut self.lock().echoes;
        let due = echoes.extract_if(.., |echo| echo.0 == 0).map(|echo| (echo.1, echo.2)).collect();
        echoes.iter_mut().for_each(|echo| echo.0 -= 1);
        due
    }
}
