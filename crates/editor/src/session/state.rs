//! The session's state, with parameter gestures, patch edits and the undo history.

use crate::panel_id::PanelId;
use octavolt_engine::DisplayStatus;
use octavolt_patch::table::Source;
use octavolt_patch::{Assets, Metadata, ParamId, Params, Patch, Route};
use octavolt_runtime::{Gesture, LoadKind, MidiMap, PatchSnapshot, PatchState, SetupState, SharedState};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The seconds for which a gesture stays open after a wheel notch or a key press, so that the next one joins it.
const GESTURE_TIMEOUT: f64 = 0.4;
const TOAST_SECONDS: f64 = 3.0;
const MAX_UNDO_STEPS: usize = 200;
/// The memory limit for waves that only the undo history holds.
pub const MAX_UNDO_BYTES: usize = 128 << 20;

/// The state that is not a parameter value: the setup's overrides, the metadata and the assets.
#[derive(Clone)]
pub(super) struct NonParamState {
    pub setup: SetupState,
    pub patch: Arc<PatchState>,
}

/// The values and state that one undo or redo restores.
#[derive(Default)]
pub(super) struct UndoStep {
    pub values: BTreeMap<ParamId, i32>,
    pub non_params: Option<NonParamState>,
}

/// A clipboard command for one panel, or with `None` for the whole patch.
#[derive(Clone, Copy)]
pub enum ClipboardAction {
    Copy(Option<PanelId>),
    Paste(Option<PanelId>),
}

/// The side of the A/B comparison that is not playing, as it was when the user left it.
pub(super) struct StoredSide {
    pub patch: Patch,
    pub values: Params,
    pub setup: Patch,
    pub non_params: NonParamState,
    pub is_edited: bool,
    pub history: [Vec<UndoStep>; 2],
}

/// A route that plays while its source hovers over a control.
pub(super) struct RoutePreview {
    pub route: (Source, ParamId),
    pub start_time: f64,
    /// Whether the source has hovered over the control in this frame.
    pub is_hovered: bool,
    /// The slot's previous values. It is `None` until the route starts to play.
    pub replaced: Option<Vec<(ParamId, i32)>>,
}

pub struct Session {
    pub shared: Arc<SharedState>,
    /// This field and the next four are copied from the shared state at the start of each frame.
    pub values: Params,
    pub routes: Vec<Route>,
    pub live: DisplayStatus,
    pub metadata: Metadata,
    pub(super) non_params: NonParamState,
    /// The panels that browsing, Init, Random and Mutate leave unchanged.
    pub locks: BTreeSet<PanelId>,
    /// The source whose chip was clicked. The next control that is clicked becomes its destination.
    pub armed_source: Option<Source>,
    /// The clipboard command that a panel or a button issued in this frame.
    pub clipboard_action: Option<ClipboardAction>,
    /// The number of patches that the editor or the host has loaded.
    pub load_count: u64,
    pub(super) route_preview: Option<RoutePreview>,
    pub is_on_b: bool,
    /// The other side of the A/B comparison. It is `None` until the user first switches or copies sides.
    pub(super) other_side: Option<StoredSide>,
    /// The latest status message, and the time at which it appeared.
    toast: Option<(String, f64)>,
    /// The parameters whose gestures are open.
    touched: BTreeSet<ParamId>,
    /// The undo step that collects the changes in progress.
    pending_step: UndoStep,
    gesture_deadline: f64,
    /// The undo stack and the redo stack, indexed by [`Direction`].
    pub(super) history: [Vec<UndoStep>; 2],
    /// The [`SharedState::generation`] that the history belongs to. A patch that the host loads clears the history.
    generation: u64,
    pub(super) now: f64,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

/// Returns how many of the newest steps fit in [`MAX_UNDO_BYTES`], and at least one.
fn steps_within_memory(steps: &[UndoStep], current: &Assets) -> usize {
    let mut counted = Vec::from_iter(current.all_waves().map(Arc::as_ptr));
    let mut bytes = 0;
    let fits = |step: &&UndoStep| {
        for wave in step.non_params.iter().flat_map(|non_params| non_params.patch.assets.all_waves()) {
            if !counted.contains(&Arc::as_ptr(wave)) {
                counted.push(Arc::as_ptr(wave));
                bytes += wave.bytes();
            }
        }
        bytes <= MAX_UNDO_BYTES
    };
    steps.iter().rev().take_while(fits).count().max(1)
}

impl Session {
    pub fn new(shared: Arc<SharedState>) -> Self {
        let (generation, PatchSnapshot { values, setup, patch }) = (shared.generation(), shared.snapshot());
        Self {
            shared,
            values,
            routes: Vec::new(),
            live: DisplayStatus::default(),
            metadata: patch.metadata.clone(),
            non_params: NonParamState { setup, patch },
            locks: BTreeSet::new(),
            armed_source: None,
            clipboard_action: None,
            load_count: 0,
            route_preview: None,
            is_on_b: false,
            other_side: None,
            toast: None,
            touched: BTreeSet::new(),
            pending_step: UndoStep::default(),
            gesture_deadline: 0.0,
            history: Default::default(),
            generation,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, now: f64, is_new_press: bool) {
        let generation = self.shared.generation();
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.take_pending_step();
            self.load_count += 1;
            self.route_preview = None;
            self.history = Default::default();
        }
        if is_new_press {
            self.end_gestures();
        }
        self.read_snapshot(self.shared.snapshot());
        self.routes = self.values.routes().collect();
        (self.now, self.live) = (now, self.shared.monitor.display_status());
    }

    fn read_snapshot(&mut self, PatchSnapshot { values, setup, patch }: PatchSnapshot) {
        self.metadata.clone_from(&patch.metadata);
        (self.values, self.non_params) = (values, NonParamState { setup, patch });
    }

    /// Ends the gestures once the mouse is released, so that no control can leave one open. Returns whether a timer is
    /// running, which needs another frame.
    pub fn end_frame(&mut self, is_pointer_down: bool) -> bool {
        self.expire_preview();
        if !is_pointer_down && self.now >= self.gesture_deadline && self.route_preview.is_none() {
            self.end_gestures();
        }
        self.now < self.gesture_deadline || self.is_preview_pending()
    }

    /// Ends the open gestures, and pushes their changes onto the undo stack as one step.
    pub fn end_gestures(&mut self) {
        self.cancel_preview();
        let step = self.take_pending_step();
        if step.non_params.is_some() || self.has_changed_since(&step) {
            let [undo, redo] = &mut self.history;
            undo.push(step);
            undo.drain(..undo.len().saturating_sub(MAX_UNDO_STEPS));
            redo.clear();
            let kept = steps_within_memory(undo, &self.non_params.patch.assets);
            undo.drain(..undo.len() - kept);
        }
    }

    fn has_changed_since(&self, step: &UndoStep) -> bool {
        step.values.iter().any(|(&id, &before)| self.values.get(id) != before)
    }

    pub(super) fn take_pending_step(&mut self) -> UndoStep {
        std::mem::take(&mut self.touched).into_iter().for_each(|id| self.shared.edit(id, Gesture::End));
        self.gesture_deadline = 0.0;
        std::mem::take(&mut self.pending_step)
    }

    /// Sets a parameter from a control. The host receives the change in a gesture, which it may record as automation.
    pub fn set(&mut self, id: impl Into<ParamId>, value: i32) {
        let id = id.into();
        let (before, value) = (self.values.get(id), id.clamp_value(value));
        if value == before {
            return;
        }
        if self.touched.insert(id) {
            self.shared.edit(id, Gesture::Begin);
        }
        self.shared.edit(id, Gesture::Value(value));
        self.pending_step.values.entry(id).or_insert(before);
        self.values.set(id, value);
    }

    /// Keeps the open gestures open for [`GESTURE_TIMEOUT`], so that repeated key presses make one undo step.
    pub fn extend_gesture(&mut self) {
        self.gesture_deadline = self.now + GESTURE_TIMEOUT;
    }

    /// Sets a parameter by a wheel notch or a key press. A run of them on one parameter makes one gesture.
    pub fn nudge(&mut self, id: ParamId, value: i32) {
        if !self.pending_step.values.contains_key(&id) {
            self.end_gestures();
        }
        self.set(id, value);
        self.extend_gesture();
    }

    pub fn assets(&self) -> Assets {
        self.non_params.patch.assets.clone()
    }

    pub fn patch(&self) -> Patch {
        Patch {
            metadata: self.metadata.clone(),
            values: self.values.patch.clone(),
            assets: self.assets(),
            ..Patch::default()
        }
    }

    pub fn is_edited(&self) -> bool {
        self.non_params.patch.assets.fingerprint(&self.values) != self.non_params.patch.fingerprint
    }

    /// Changes the shared state atomically and without gestures, and records the old state in the pending undo step.
    pub(super) fn change(&mut self, load: LoadKind, change: impl FnOnce(&mut PatchSnapshot)) {
        self.shared.clone().load(load, |snapshot| {
            let PatchSnapshot { values, setup, patch } = snapshot.clone();
            change(snapshot);
            if setup != snapshot.setup || !Arc::ptr_eq(&patch, &snapshot.patch) {
                self.pending_step.non_params.get_or_insert(NonParamState { setup, patch });
            }
            for id in ParamId::all().filter(|&id| snapshot.values.get(id) != values.get(id)) {
                self.pending_step.values.entry(id).or_insert(values.get(id));
            }
            self.read_snapshot(snapshot.clone());
        });
    }

    pub fn set_assets(&mut self, assets: Assets) {
        self.edit(Patch { assets, ..self.patch() });
    }

    pub fn edit_metadata(&mut self, change: impl FnOnce(&mut Metadata)) {
        let mut patch = self.patch();
        change(&mut patch.metadata);
        patch.metadata.sanitize();
        if patch.metadata != self.metadata {
            self.edit(patch);
        }
    }

    /// Applies `patch` as an edit of the current patch, rather than as a newly loaded one.
    pub fn edit(&mut self, patch: Patch) {
        let changed = Vec::from_iter(ParamId::of_patch().filter(|&id| patch.values.get(id) != self.values.get(id)));
        self.change(if changed.is_empty() { LoadKind::Edit } else { LoadKind::Preset }, |snapshot| {
            changed.into_iter().for_each(|id| snapshot.values.set(id, patch.values.get(id)));
            let state = snapshot.patch_mut();
            // A tuning that the player loads or clears becomes the player's own, in place of the overridden one.
            state.overridden_tuning.take_if(|_| state.assets.tuning != patch.assets.tuning);
            (state.metadata, state.assets) = (patch.metadata, patch.assets);
        });
    }

    pub fn can_step_history(&self, direction: Direction) -> bool {
        !self.history[direction as usize].is_empty()
    }

    pub fn step_history(&mut self, direction: Direction) {
        self.end_gestures();
        let Some(step) = self.history[direction as usize].pop() else { return };
        let is_other_patch = step.non_params.is_some() && self.has_changed_since(&step);
        self.change(if is_other_patch { LoadKind::Preset } else { LoadKind::Edit }, |snapshot| {
            step.values.into_iter().for_each(|(id, value)| snapshot.values.set(id, value));
            if let Some(NonParamState { setup, patch }) = step.non_params {
                (snapshot.setup, snapshot.patch) = (setup, patch);
            }
        });
        let reverse = self.take_pending_step();
        self.history[1 - direction as usize].push(reverse);
    }

    /// Changes the MIDI bindings, and tells the host that the project needs saving.
    pub fn edit_bindings(&self, edit: impl FnOnce(&MidiMap)) {
        edit(&self.shared.midi);
        self.shared.host.mark_dirty();
    }

    /// Shows a status message for [`TOAST_SECONDS`].
    pub fn show_toast(&mut self, message: String) {
        self.toast = Some((message, self.now));
    }

    /// Returns the visible status message and the seconds that it has left.
    pub fn toast(&self) -> Option<(&str, f64)> {
        let (message, age) = self.toast.as_ref().map(|(message, time)| (message, self.now - time))?;
        (0.0..TOAST_SECONDS).contains(&age).then_some((message, TOAST_SECONDS - age))
    }

    /// Returns the value of `result`, or shows its error as a notice.
    pub fn ok_or_notify<T>(&self, result: anyhow::Result<T>) -> Option<T> {
        result.map_err(|error| self.shared.set_notice(Some(format!("{error:#}")))).ok()
    }
}
