//! The editor's hold on the sound: edits, loads, and their undoing.

mod sounds;
mod trial;

pub use sounds::ClipboardJob;

use super::parts::Part;
use octavolt_engine::Snapshot;
use octavolt_patch::table::Source;
use octavolt_patch::{Assets, Metadata, ParamId, Params, Patch, Route};
use octavolt_runtime::{Gesture, LoadKind, PatchSnapshot, PatchState, SetupState, SharedState};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Seconds for which a turn of the wheel or a press of a key waits for the next one to join it.
const LINGER: f64 = 0.4;
/// Seconds for which a piece of news is shown.
const NEWS_TIME: f64 = 3.0;
const UNDO_STEPS: usize = 200;
/// Of waves that only the history holds.
pub const UNDO_BYTES: usize = 128 << 20;

/// The part of a sound besides its values.
#[derive(Clone)]
struct Extras {
    setup: SetupState,
    patch: Arc<PatchState>,
}

/// What one step of the history puts back.
#[derive(Default)]
struct Step {
    values: BTreeMap<ParamId, i32>,
    extras: Option<Extras>,
}

pub struct Session {
    pub shared: Arc<SharedState>,
    /// These five are read afresh for each frame.
    pub values: Params,
    pub routes: Vec<Route>,
    pub live: Snapshot,
    pub about: Metadata,
    extras: Extras,
    /// The panels that browsing and mutating leave as they are.
    pub locks: BTreeSet<Part>,
    /// The source that has been clicked, and waits for a knob.
    pub armed: Option<Source>,
    /// What a panel or a button has asked for in this frame.
    pub clipboard_job: Option<ClipboardJob>,
    /// Counts the sounds that have been loaded, by anyone.
    pub sounds: u64,
    trial: Option<trial::Trial>,
    comparison: sounds::Comparison,
    /// What has just gone well, and when.
    news: Option<(String, f64)>,
    /// The controls that a hand is on.
    touched: BTreeSet<ParamId>,
    /// The step that will undo what is being changed at present.
    open: Step,
    open_until: f64,
    /// The steps to undo, and the steps to redo.
    history: [Vec<Step>; 2],
    /// That of the sound which the history belongs to.
    generation: u64,
    now: f64,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

/// How many of the newest steps can be kept. The very newest always can.
fn steps_within_memory(steps: &[Step], present: &Assets) -> usize {
    let mut counted = Vec::from_iter(present.all_waves().map(Arc::as_ptr));
    let mut bytes = 0;
    let fits = |step: &&Step| {
        for wave in step.extras.iter().flat_map(|extras| extras.patch.assets.all_waves()) {
            if !counted.contains(&Arc::as_ptr(wave)) {
                counted.push(Arc::as_ptr(wave));
                bytes += wave.bytes();
            }
        }
        bytes <= UNDO_BYTES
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
            live: Snapshot::default(),
            about: patch.metadata.clone(),
            extras: Extras { setup, patch },
            locks: BTreeSet::new(),
            armed: None,
            clipboard_job: None,
            sounds: 0,
            trial: None,
            comparison: Default::default(),
            news: None,
            touched: BTreeSet::new(),
            open: Step::default(),
            open_until: 0.0,
            history: Default::default(),
            generation,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, now: f64, is_new_press: bool) {
        let generation = self.shared.generation();
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.take_open();
            self.sounds += 1;
            self.trial = None;
            self.history = Default::default();
        }
        if is_new_press {
            self.close_gestures();
        }
        self.show(self.shared.snapshot());
        self.routes = self.values.routes().collect();
        (self.now, self.live) = (now, self.shared.monitor.snapshot());
    }

    fn show(&mut self, PatchSnapshot { values, setup, patch }: PatchSnapshot) {
        self.about.clone_from(&patch.metadata);
        (self.values, self.extras) = (values, Extras { setup, patch });
    }

    /// Gestures end when the mouse is let go, so no control can leave one open. Returns whether
    /// another frame is needed to end one.
    pub fn end_frame(&mut self, is_pointer_down: bool) -> bool {
        self.judge_trial();
        if !is_pointer_down && self.now >= self.open_until && self.trial.is_none() {
            self.close_gestures();
        }
        self.now < self.open_until || self.is_trial_pending()
    }

    pub fn close_gestures(&mut self) {
        self.withdraw_trial();
        let step = self.take_open();
        if step.extras.is_some() || self.has_moved_since(&step) {
            let [undo, redo] = &mut self.history;
            undo.push(step);
            undo.drain(..undo.len().saturating_sub(UNDO_STEPS));
            redo.clear();
            let affordable = steps_within_memory(undo, &self.extras.patch.assets);
            undo.drain(..undo.len() - affordable);
        }
    }

    fn has_moved_since(&self, step: &Step) -> bool {
        step.values.iter().any(|(&id, &before)| self.values.get(id) != before)
    }

    fn take_open(&mut self) -> Step {
        std::mem::take(&mut self.touched).into_iter().for_each(|id| self.shared.edit(id, Gesture::End));
        self.open_until = 0.0;
        std::mem::take(&mut self.open)
    }

    /// For a hand on a control. The host gets it as a gesture, which it may record.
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
        self.open.values.entry(id).or_insert(before);
        self.values.set(id, value);
    }

    /// Keeps what is open in this gesture for one more of a run of key presses.
    pub fn linger(&mut self) {
        self.open_until = self.now + LINGER;
    }

    /// As [`Self::set`], for one of a run of small moves that make one gesture.
    pub fn nudge(&mut self, id: ParamId, value: i32) {
        if !self.open.values.contains_key(&id) {
            self.close_gestures();
        }
        self.set(id, value);
        self.linger();
    }

    pub fn assets(&self) -> Assets {
        self.extras.patch.assets.clone()
    }

    pub fn patch(&self) -> Patch {
        Patch {
            metadata: self.about.clone(),
            values: self.values.patch.clone(),
            assets: self.assets(),
            ..Patch::default()
        }
    }

    pub fn is_edited(&self) -> bool {
        self.extras.patch.assets.fingerprint(&self.values) != self.extras.patch.fingerprint
    }

    /// Changes the sound in one step and without a gesture, and notes how to undo that.
    fn change(&mut self, load: LoadKind, change: impl FnOnce(&mut PatchSnapshot)) {
        self.shared.clone().load(load, |sound| {
            let PatchSnapshot { values, setup, patch } = sound.clone();
            change(sound);
            if setup != sound.setup || !Arc::ptr_eq(&patch, &sound.patch) {
                self.open.extras.get_or_insert(Extras { setup, patch });
            }
            for id in ParamId::all().filter(|&id| sound.values.get(id) != values.get(id)) {
                self.open.values.entry(id).or_insert(values.get(id));
            }
            self.show(sound.clone());
        });
    }

    pub fn set_assets(&mut self, assets: Assets) {
        self.edit(Patch { assets, ..self.patch() });
    }

    pub fn change_about(&mut self, change: impl FnOnce(&mut Metadata)) {
        let mut patch = self.patch();
        change(&mut patch.metadata);
        patch.metadata.sanitize();
        if patch.metadata != self.about {
            self.edit(patch);
        }
    }

    /// Changes the current sound into `patch`.
    pub fn edit(&mut self, patch: Patch) {
        let moved = Vec::from_iter(ParamId::of_patch().filter(|&id| patch.values.get(id) != self.values.get(id)));
        self.change(if moved.is_empty() { LoadKind::Edit } else { LoadKind::Preset }, |sound| {
            moved.into_iter().for_each(|id| sound.values.set(id, patch.values.get(id)));
            let state = sound.patch_mut();
            // A tuning that the player loads or clears is the player's from then on.
            state.overridden_tuning.take_if(|_| state.assets.tuning != patch.assets.tuning);
            (state.metadata, state.assets) = (patch.metadata, patch.assets);
        });
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        !self.history[direction as usize].is_empty()
    }

    pub fn go(&mut self, direction: Direction) {
        self.close_gestures();
        let Some(step) = self.history[direction as usize].pop() else { return };
        let is_other_sound = step.extras.is_some() && self.has_moved_since(&step);
        self.change(if is_other_sound { LoadKind::Preset } else { LoadKind::Edit }, |sound| {
            step.values.into_iter().for_each(|(id, value)| sound.values.set(id, value));
            if let Some(Extras { setup, patch }) = step.extras {
                (sound.setup, sound.patch) = (setup, patch);
            }
        });
        let reverse = self.take_open();
        self.history[1 - direction as usize].push(reverse);
    }

    /// Says for a moment what has been done.
    pub fn tell(&mut self, news: String) {
        self.news = Some((news, self.now));
    }

    /// With the seconds that it has left.
    pub fn news(&self) -> Option<(&str, f64)> {
        let (news, age) = self.news.as_ref().map(|(news, time)| (news, self.now - time))?;
        (0.0..NEWS_TIME).contains(&age).then_some((news, NEWS_TIME - age))
    }

    /// Shows a failure in the window.
    pub fn report<T>(&self, result: anyhow::Result<T>) -> Option<T> {
        result.map_err(|error| self.shared.set_notice(Some(format!("{error:#}")))).ok()
    }
}
