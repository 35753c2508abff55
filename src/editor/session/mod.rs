//! The editor's hold on the sound: edits as host gestures, and their undoing.

mod sounds;
mod trial;

pub use sounds::ClipboardJob;

use super::parts::Part;
use crate::link::{Document, Link, Origin, SetAside, UnknownParameters};
use octavolt_engine::Snapshot;
use octavolt_engine::patch::table::{SLOTS, Slot, Source};
use octavolt_engine::patch::{About, Assets, ParamId, Patch, Route, Tuning, Values};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Seconds for which a turn of the wheel or a press of a key waits for the next one to join it.
const LINGER: f64 = 0.4;
/// Seconds for which an edit is shown although the host has not yet passed it back.
const ECHO_TIME: f64 = 1.0;
/// Seconds for which a piece of news is shown.
const NEWS_TIME: f64 = 3.0;
const UNDO_STEPS: usize = 200;
/// Of waves that only the history holds.
pub const UNDO_BYTES: usize = 128 << 20;

/// The host's parameters. Every `set` lies between a `begin` and an `end`.
pub trait Host: Send {
    fn values(&self) -> Values;
    fn begin(&self, id: ParamId);
    fn set(&self, id: ParamId, value: i32);
    fn end(&self, id: ParamId);
}

/// The part of a sound that is not a parameter of this release.
struct Extras {
    about: About,
    assets: Assets,
    own_tuning: Option<Tuning>,
    set_aside: SetAside,
    /// That of the sound when it was loaded.
    fingerprint: u64,
    unknown: UnknownParameters,
}

/// What one step of the history puts back.
#[derive(Default)]
struct Step {
    values: BTreeMap<ParamId, i32>,
    extras: Option<Extras>,
}

pub struct Session {
    pub link: Arc<Link>,
    host: Box<dyn Host>,
    /// These four are read afresh for each frame.
    pub values: Values,
    pub routes: Vec<Route>,
    pub live: Snapshot,
    pub about: About,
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
    /// The gestures that are open, as the step that will undo them.
    open: Step,
    open_until: f64,
    /// Edits on their way through the host, and when each was made.
    unechoed: BTreeMap<ParamId, (i32, f64)>,
    /// The steps to undo, and the steps to redo.
    history: [Vec<Step>; 2],
    /// That of the document which the history belongs to.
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
        for wave in step.extras.iter().flat_map(|extras| extras.assets.all_waves()) {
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
    pub fn new(link: Arc<Link>, host: Box<dyn Host>) -> Self {
        let values = host.values();
        let Document { about, generation, .. } = link.document().clone();
        Self {
            link,
            host,
            values,
            routes: Vec::new(),
            live: Snapshot::default(),
            about,
            locks: BTreeSet::new(),
            armed: None,
            clipboard_job: None,
            sounds: 0,
            trial: None,
            comparison: Default::default(),
            news: None,
            open: Step::default(),
            open_until: 0.0,
            unechoed: BTreeMap::new(),
            history: Default::default(),
            generation,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, now: f64, is_new_press: bool) {
        let generation = self.link.document().generation;
        if std::mem::replace(&mut self.generation, generation) != generation {
            self.take_open();
            self.sounds += 1;
            self.trial = None;
            self.history = Default::default();
            self.unechoed.clear();
        }
        if is_new_press {
            self.close_gestures();
        }
        let mut values = self.host.values();
        self.unechoed
            .retain(|&id, &mut (value, time)| values.get(id) != value && (0.0..ECHO_TIME).contains(&(now - time)));
        self.unechoed.iter().for_each(|(&id, &(value, _))| values.set(id, value));
        self.routes = values.routes().collect();
        (self.now, self.values, self.live) = (now, values, self.link.monitor.snapshot());
        self.about.clone_from(&self.link.document().about);
    }

    /// Gestures end when the mouse is let go, so no control can leave one open. Returns whether
    /// another frame is needed to end one, or to see an edit come back.
    pub fn end_frame(&mut self, is_pointer_down: bool) -> bool {
        self.judge_trial();
        if !is_pointer_down && self.now >= self.open_until && self.trial.is_none() {
            self.close_gestures();
        }
        self.report_changes_by_an_edit();
        self.now < self.open_until || !self.unechoed.is_empty() || self.is_trial_pending()
    }

    /// A VST3 host sees that the project has changed only by an edit. This one changes nothing, and
    /// its parameter has no lane to record it in.
    fn report_changes_by_an_edit(&mut self) {
        let id = Slot::Destination.of(SLOTS - 1);
        if !self.link.host.has_line() && !self.open.values.contains_key(&id) && self.link.host.take_dirty() {
            self.host.begin(id);
            self.host.set(id, self.values.get(id));
            self.host.end(id);
        }
    }

    pub fn close_gestures(&mut self) {
        self.withdraw_trial();
        let step = self.take_open();
        if step.extras.is_some() || step.values.iter().any(|(&id, &before)| self.values.get(id) != before) {
            let [undo, redo] = &mut self.history;
            undo.push(step);
            undo.drain(..undo.len().saturating_sub(UNDO_STEPS));
            redo.clear();
            let affordable = steps_within_memory(undo, &self.link.document().assets);
            undo.drain(..undo.len() - affordable);
        }
    }

    fn take_open(&mut self) -> Step {
        self.open.values.keys().for_each(|&id| self.host.end(id));
        self.open_until = 0.0;
        std::mem::take(&mut self.open)
    }

    pub fn set(&mut self, id: impl Into<ParamId>, value: i32) {
        let id = id.into();
        let (before, value) = (self.values.get(id), value.clamp(0, id.spec().kind.last()));
        if value == before {
            return;
        }
        self.open.values.entry(id).or_insert_with(|| {
            self.host.begin(id);
            before
        });
        self.host.set(id, value);
        self.values.set(id, value);
        self.unechoed.insert(id, (value, self.now));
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
        self.link.document().assets.clone()
    }

    pub fn patch(&self) -> Patch {
        Patch { about: self.about.clone(), values: self.values.clone(), assets: self.assets(), ..Patch::default() }
    }

    pub fn is_edited(&self) -> bool {
        let document = self.link.document();
        document.assets.fingerprint(&self.values) != document.fingerprint
    }

    fn extras(&self) -> Extras {
        let document = self.link.document().clone();
        self.extras_of(document)
    }

    fn extras_of(&self, document: Document) -> Extras {
        let Document { about, assets, own_tuning, fingerprint, unknown, .. } = document;
        Extras { about, assets, own_tuning, set_aside: self.link.setup.set_aside(), fingerprint, unknown }
    }

    /// Changes the sound. If more than its assets change, the engine gets all of it at once.
    fn change(&mut self, values: &Values, extras: Extras) {
        if self.open.extras.is_none() {
            self.open.extras = Some(self.extras());
        }
        let Extras { about, assets, own_tuning, set_aside, fingerprint, unknown } = extras;
        self.about.clone_from(&about);
        self.link.setup.restore(&set_aside);
        self.link.change((*values != self.values).then(|| Origin::plugin(values)), |document| {
            *document = Document { about, assets, own_tuning, fingerprint, unknown, ..std::mem::take(document) };
        });
        ParamId::all().for_each(|id| self.set(id, values.get(id)));
        self.link.host.mark_dirty();
    }

    pub fn set_assets(&mut self, assets: Assets) {
        self.edit(Patch { assets, ..self.patch() });
    }

    pub fn change_about(&mut self, change: impl FnOnce(&mut About)) {
        let mut patch = self.patch();
        change(&mut patch.about);
        patch.about.tidy();
        if patch.about != self.about {
            self.edit(patch);
        }
    }

    /// Changes the current sound into `patch`.
    pub fn edit(&mut self, patch: Patch) {
        let extras = self.extras();
        // A tuning that the player loads or clears is the player's from then on.
        let own_tuning = extras.own_tuning.filter(|_| extras.assets.tuning == patch.assets.tuning);
        self.change(&patch.values, Extras { about: patch.about, assets: patch.assets, own_tuning, ..extras });
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        !self.history[direction as usize].is_empty()
    }

    pub fn go(&mut self, direction: Direction) {
        self.close_gestures();
        let Some(step) = self.history[direction as usize].pop() else { return };
        let values = Values::from_fn(|id| step.values.get(&id).copied().unwrap_or(self.values.get(id)));
        match step.extras {
            Some(extras) => self.change(&values, extras),
            None => step.values.into_iter().for_each(|(id, value)| self.set(id, value)),
        }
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
        result.map_err(|error| self.link.document().notice = Some(format!("{error:#}"))).ok()
    }
}
