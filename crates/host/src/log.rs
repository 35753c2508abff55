//! Records the plugin's calls to its host, in the same form for CLAP and VST3, and queues the values to echo back.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard};
use std::thread::ThreadId;

/// A request or a notification from the plugin to the host.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    /// The plugin asks to be deactivated and activated again.
    Restart,
    /// The plugin asks to be woken from sleep.
    Process,
    /// The plugin's state has changed, so the project needs saving.
    MarkDirty,
    /// The host should read the parameter values again.
    RescanValues,
    /// The host should read the program names again.
    RescanPrograms,
    /// The latency has changed.
    Latency,
    /// The tail length has changed.
    Tail,
    /// The voice count has changed.
    VoiceInfo,
    /// The plugin has loaded the preset with this load key or path.
    PresetLoaded(String),
    /// The plugin could not load a preset, for this reason.
    PresetError(String),
    /// The editor asks for this width and height, in pixels.
    Resize([u32; 2]),
    /// The editor has closed without being asked to.
    EditorClosed,
    /// The user has chosen one of the host's items in a context menu: the parameter's id, then the item's.
    MenuAction(u32, u32),
}

/// One step of a user's edit, which a host may record as automation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The user has grabbed the control.
    Begin,
    /// The control has moved to this value.
    Value(f64),
    /// The user has released the control.
    End,
}

/// A parameter change that the plugin outputs without a gesture, so that the host does not record it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutputChange {
    /// The parameter's id.
    pub id: u32,
    /// The new value: a step index, or a normalized value for a continuous parameter.
    pub value: f64,
    /// The sample offset within the block.
    pub time: u32,
}

/// How a host responds to edits and loads. Each quirk is found in a real host.
#[derive(Clone, Copy, Debug, Default)]
pub struct HostQuirks {
    /// The host refuses every gesture.
    pub ignores_edits: bool,
    /// The host sends each edit back to the audio processor.
    pub echoes_edits: bool,
    /// After each load, the host reads every parameter and sends its value back to the plugin.
    pub replays_after_load: bool,
    /// The number of blocks by which the host delays whatever it sends back.
    pub delay_blocks: usize,
}

impl HostQuirks {
    /// The behaviour that VST3 requires of a host. CLAP requires [`Self::default`].
    pub const ECHOING: Self =
        Self { ignores_edits: false, echoes_edits: true, replays_after_load: false, delay_blocks: 0 };

    /// The sets that tests try, from the best behaved to the worst. 40 blocks of 256 samples are 0.2 s at 48 kHz.
    pub const ALL: [Self; 6] = [
        Self::ECHOING,
        Self { echoes_edits: false, ..Self::ECHOING },
        Self { ignores_edits: true, ..Self::ECHOING },
        Self { delay_blocks: 40, ..Self::ECHOING },
        Self { replays_after_load: true, ..Self::ECHOING },
        Self { replays_after_load: true, delay_blocks: 40, ..Self::ECHOING },
    ];
}

thread_local! {
    /// Whether this thread is currently acting as the audio thread.
    pub(crate) static IS_PROCESSING: Cell<bool> = const { Cell::new(false) };
}

/// The record of one instance's calls to its host. Any thread may add to it.
pub struct Log {
    main_thread: ThreadId,
    entries: Mutex<Entries>,
}

#[derive(Default)]
pub(crate) struct Entries {
    pub calls: Vec<Call>,
    pub gestures: Vec<(u32, Gesture)>,
    pub output_changes: Vec<OutputChange>,
    pub quirks: HostQuirks,
    /// The values to echo, as (blocks left to wait, parameter id, value).
    echoes: Vec<(usize, u32, f64)>,
    has_loaded: bool,
    /// Set by a call on the wrong thread. A panic cannot unwind through the plugin, so the host asserts on this later.
    has_wrong_thread: bool,
}

impl Log {
    pub(crate) fn new(quirks: HostQuirks) -> Self {
        Self { main_thread: std::thread::current().id(), entries: Mutex::new(Entries { quirks, ..Entries::default() }) }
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

    /// Records a gesture and queues its echo, if the host sends one. Returns whether the host accepts the gesture.
    pub(crate) fn record_gesture(&self, id: u32, gesture: Gesture) -> bool {
        let HostQuirks { ignores_edits, echoes_edits, .. } = self.lock().quirks;
        self.lock().gestures.push((id, gesture));
        if let (Gesture::Value(value), true) = (gesture, echoes_edits && !ignores_edits) {
            self.queue_echoes([(id, value)]);
        }
        !ignores_edits
    }

    pub(crate) fn take_replay_request(&self) -> bool {
        let mut entries = self.lock();
        std::mem::take(&mut entries.has_loaded) && entries.quirks.replays_after_load
    }

    pub(crate) fn queue_echoes(&self, values: impl IntoIterator<Item = (u32, f64)>) {
        let entries = &mut *self.lock();
        entries.echoes.extend(values.into_iter().map(|(id, value)| (entries.quirks.delay_blocks, id, value)));
    }

    /// Returns the echoes that are due in the next block, and counts the others down by one block.
    pub(crate) fn take_due_echoes(&self) -> Vec<(u32, f64)> {
        let echoes = &mut self.lock().echoes;
        let due = echoes.extract_if(.., |echo| echo.0 == 0).map(|echo| (echo.1, echo.2)).collect();
        echoes.iter_mut().for_each(|echo| echo.0 -= 1);
        due
    }
}
