//! Route previews. A route plays while its source hovers over a control, and is removed unless it is dropped there.

use super::state::{RoutePreview, Session};
use octavolt_patch::table::Source;
use octavolt_patch::{ParamId, Section};

/// The seconds of hovering before the route plays, so that controls that the pointer only crosses stay unaffected.
const HOVER_DELAY: f64 = 0.15;

impl Session {
    /// Starts or continues the preview of a route. Call it in every frame in which the source is over the control.
    pub fn preview_route(&mut self, source: Source, id: ParamId) {
        if self.route_preview.as_ref().is_some_and(|preview| preview.route != (source, id)) {
            self.cancel_preview();
        }
        let new = RoutePreview { route: (source, id), start_time: self.now, is_hovered: true, replaced: None };
        let mut preview = RoutePreview { is_hovered: true, ..self.route_preview.take().unwrap_or(new) };
        if preview.replaced.is_none() && self.now - preview.start_time >= HOVER_DELAY {
            let slot = self.free_slot().filter(|_| !self.is_connected(source, id));
            let controls = slot.into_iter().flat_map(|slot| ParamId::on_panel(Section::Slot, slot));
            preview.replaced = Some(controls.map(|control| (control, self.values.get(control))).collect());
            let values = slot.map(|slot| self.new_route(slot, source, id));
            values.into_iter().flatten().for_each(|(control, value)| self.set_silently(control, value));
        }
        self.route_preview = Some(preview);
    }

    pub fn cancel_preview(&mut self) {
        let replaced = self.route_preview.take().and_then(|preview| preview.replaced);
        replaced.into_iter().flatten().for_each(|(id, value)| self.set_silently(id, value));
    }

    /// Sets a parameter without telling the host or recording an undo step.
    fn set_silently(&mut self, id: ParamId, value: i32) {
        self.shared.set(id, value);
        self.values.set(id, value);
    }

    /// Ends the preview before a route is created. A previewed route that matches keeps playing, but the session sees
    /// its slot as free again, so that creating the route is an ordinary edit.
    pub fn commit_preview(&mut self, source: Source, id: ParamId) {
        let replaced =
            self.route_preview.take_if(|preview| preview.route == (source, id)).and_then(|preview| preview.replaced);
        replaced.into_iter().flatten().for_each(|(id, value)| self.values.set(id, value));
        self.cancel_preview();
    }

    /// Cancels the preview if the source has not hovered over its control in this frame.
    pub(super) fn expire_preview(&mut self) {
        if self.route_preview.as_mut().is_some_and(|preview| !std::mem::take(&mut preview.is_hovered)) {
            self.cancel_preview();
        }
    }

    pub(super) fn is_preview_pending(&self) -> bool {
        self.route_preview.as_ref().is_some_and(|preview| preview.replaced.is_none())
    }
}
