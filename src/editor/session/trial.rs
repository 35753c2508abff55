//! A route on trial: it sounds while a source hovers over a knob, and leaves no trace unless it is dropped there.

use super::Session;
use octavolt_engine::patch::table::Source;
use octavolt_engine::patch::{ParamId, Section};

/// Seconds over a knob before the route sounds, so that those on the way stay quiet.
const DWELL: f64 = 0.15;

pub(super) struct Trial {
    route: (Source, ParamId),
    since: f64,
    /// Whether the source is still there in this frame.
    is_renewed: bool,
    /// Once it sounds: what its slot held before.
    displaced: Option<Vec<(ParamId, i32)>>,
}

impl Session {
    /// Call it in every frame in which the source is over the knob.
    pub fn try_route(&mut self, source: Source, id: ParamId) {
        if self.trial.as_ref().is_some_and(|trial| trial.route != (source, id)) {
            self.withdraw_trial();
        }
        let new = Trial { route: (source, id), since: self.now, is_renewed: true, displaced: None };
        let mut trial = Trial { is_renewed: true, ..self.trial.take().unwrap_or(new) };
        if trial.displaced.is_none() && self.now - trial.since >= DWELL {
            let slot = self.free_slot().filter(|_| !self.is_connected(source, id));
            let controls = slot.into_iter().flat_map(|slot| ParamId::on_panel(Section::Slot, slot));
            trial.displaced = Some(controls.map(|control| (control, self.values.get(control))).collect());
            slot.into_iter().for_each(|slot| self.route(slot, source, id));
        }
        self.trial = Some(trial);
    }

    pub fn withdraw_trial(&mut self) {
        let displaced = self.trial.take().and_then(|trial| trial.displaced);
        displaced.into_iter().flatten().for_each(|(id, value)| self.set(id, value));
    }

    /// Makes the route on trial a real one, if it is this one and sounds already.
    pub fn keep_trial(&mut self, source: Source, id: ParamId) {
        self.trial.take_if(|trial| trial.route == (source, id));
        self.withdraw_trial();
    }

    pub(super) fn judge_trial(&mut self) {
        if self.trial.as_mut().is_some_and(|trial| !std::mem::take(&mut trial.is_renewed)) {
            self.withdraw_trial();
        }
    }

    pub(super) fn is_trial_pending(&self) -> bool {
        self.trial.as_ref().is_some_and(|trial| trial.displaced.is_none())
    }
}
