//! A route on trial: it sounds while a source hovers over a knob, and leaves no trace unless it is dropped there.

use super::Session;
use octavolt_patch::table::Source;
use octavolt_patch::{ParamId, Section};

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
            for (control, value) in
                slot.into_iter().flat_map(|slot| self.new_route(slot, source, id)).collect::<Vec<_>>()
            {
                self.preview(control, value);
            }
        }
        self.trial = Some(trial);
    }

    pub fn withdraw_trial(&mut self) {
        let displaced = self.trial.take().and_then(|trial| trial.displaced);
        displaced.into_iter().flatten().for_each(|(id, value)| self.preview(id, value));
    }

    /// Neither the host nor the history hears of it.
    fn preview(&mut self, id: ParamId, value: i32) {
        self.shared.set(id, value);
        self.values.set(id, value);
    }

    /// Ends the trial before this route is made. If it is the one on trial it goes on sounding, but the editor sees its
    /// slot as free again, so that making the route is an ordinary edit.
    pub fn keep_trial(&mut self, source: Source, id: ParamId) {
        let displaced = self.trial.take_if(|trial| trial.route == (source, id)).and_then(|trial| trial.displaced);
        displaced.into_iter().flatten().for_each(|(id, value)| self.values.set(id, value));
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
