//! The editor's hold on the sound: edits as host gestures, and their undoing.

use crate::link::{Link, Origin, UnknownParameters};
use octavolt_engine::Snapshot;
use octavolt_engine::patch::{About, Assets, ParamId, Patch, Route, Values};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

/// Seconds for which a turn of the wheel or a press of a key waits for the next one to join it.
const LINGER: f64 = 0.4;
/// Seconds for which an edit is shown although the host has not yet passed it back.
const ECHO_TIME: f64 = 1.0;
const UNDO_STEPS: usize = 200;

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
    /// The gestures that are open, as the step that will undo them.
    open: Step,
    open_until: f64,
    /// Edits on their way through the host, and when each was made.
    unechoed: BTreeMap<ParamId, (i32, f64)>,
    /// The steps to undo, and the steps to redo.
    history: [Vec<Step>; 2],
    now: f64,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

impl Session {
    pub fn new(link: Arc<Link>, host: Box<dyn Host>) -> Self {
        let (values, about) = (host.values(), link.document().about.clone());
        let (routes, live, open, unechoed, history) = Default::default();
        Self { link, host, values, routes, live, about, open, open_until: 0.0, unechoed, history, now: 0.0 }
    }

    pub fn begin_frame(&mut self, now: f64, is_new_press: bool) {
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
        if !is_pointer_down && self.now >= self.open_until {
            self.close_gestures();
        }
        self.now < self.open_until || !self.unechoed.is_empty()
    }

    pub fn close_gestures(&mut self) {
        let step = self.take_open();
        if step.extras.is_some() || step.values.iter().any(|(&id, &before)| self.values.get(id) != before) {
            let [undo, redo] = &mut self.history;
            undo.push(step);
            undo.drain(..undo.len().saturating_sub(UNDO_STEPS));
            redo.clear();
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
        // The host's value may be this one already, under a learned controller's.
        self.link.mark_changed(id);
        self.values.set(id, value);
        self.unechoed.insert(id, (value, self.now));
    }

    /// As [`Self::set`], for one of a run of small moves that make one gesture.
    pub fn nudge(&mut self, id: ParamId, value: i32) {
        if !self.open.values.contains_key(&id) {
            self.close_gestures();
        }
        self.set(id, value);
        self.open_until = self.now + LINGER;
    }

    pub fn assets(&self) -> Assets {
        self.link.document().assets.clone()
    }

    pub fn patch(&self) -> Patch {
        Patch { about: self.about.clone(), values: self.values.clone(), assets: self.assets() }
    }

    pub fn is_edited(&self) -> bool {
        let document = self.link.document();
        document.assets.fingerprint(&self.values) != document.fingerprint
    }

    fn extras(&self) -> Extras {
        let document = self.link.document();
        Extras {
            about: document.about.clone(),
            assets: document.assets.clone(),
            fingerprint: document.fingerprint,
            unknown: document.unknown.clone(),
        }
    }

    /// Changes the sound. If more than its assets change, the engine gets all of it at once.
    fn change(&mut self, values: &Values, extras: Extras) {
        if self.open.extras.is_none() {
            self.open.extras = Some(self.extras());
        }
        self.about.clone_from(&extras.about);
        let origin = Origin::Editor { values: Box::new(values.clone()), sent: Instant::now() };
        self.link.set_assets(extras.assets, (*values != self.values).then_some(origin));
        ParamId::all().for_each(|id| self.set(id, values.get(id)));
        let mut document = self.link.document();
        document.about = extras.about;
        document.fingerprint = extras.fingerprint;
        document.unknown = extras.unknown;
    }

    pub fn set_assets(&mut self, assets: Assets) {
        self.edit(Patch { assets, ..self.patch() });
    }

    /// Changes the current sound into `patch`.
    pub fn edit(&mut self, patch: Patch) {
        self.change(&patch.values, Extras { about: self.about.clone(), assets: patch.assets, ..self.extras() });
    }

    /// Makes `patch` the sound, as one step of the history.
    pub fn load(&mut self, patch: Patch) {
        self.close_gestures();
        let extras = Extras {
            about: patch.about,
            fingerprint: patch.assets.fingerprint(&patch.values),
            assets: patch.assets,
            // What a patch leaves out is at its default, also in a release that knows more parameters.
            unknown: UnknownParameters { bindings: self.extras().unknown.bindings, ..Default::default() },
        };
        self.change(&patch.values, extras);
        self.close_gestures();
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

    /// Shows a failure in the window.
    pub fn report<T>(&self, result: anyhow::Result<T>) -> Option<T> {
        result.map_err(|error| self.link.document().notice = Some(format!("{error:#}"))).ok()
    }
}
