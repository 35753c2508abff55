//! A control as a screen reader meets it.

use super::View;
use egui::accesskit::{Action, ActionData};
use egui::{Response, Role, WidgetInfo};
use octavolt_patch::{ParamId, ParamRange};

pub fn describe_range(response: &Response, [lowest, highest]: [f64; 2]) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(lowest);
        node.set_max_numeric_value(highest);
        [Action::Increment, Action::Decrement].into_iter().for_each(|action| node.add_action(action));
    });
}

impl View<'_> {
    /// Gives a parameter's control its name, its role and its value, and takes a value that the reader sets.
    pub(super) fn describe(&mut self, id: ParamId, response: &Response, role: Role, tip: &str) {
        response.widget_info(|| WidgetInfo::labeled(role, true, &id.spec().name));
        if !response.ctx.has_accesskit_node(response.id) {
            return;
        }
        let kind = self.session.kind_of(id);
        let asked =
            self.ui.input(|input| input.accesskit_action_requests(response.id, Action::SetValue).last().cloned());
        let wanted = match asked.and_then(|request| request.data) {
            Some(ActionData::NumericValue(quantity)) if quantity.is_finite() => Some(kind.value_from_plain(quantity)),
            Some(ActionData::Value(text)) => self.session.parse(id, &text).ok(),
            _ => None,
        };
        wanted.into_iter().for_each(|value| self.session.nudge(id, value));

        let value = self.session.values.get(id);
        let (text, is_idle) = (kind.display(value), self.idle.contains(id));
        if role != Role::Switch {
            describe_range(response, kind.bounds());
        }
        response.ctx.accesskit_node_builder(response.id, |node| {
            // A slider's number has no unit on some systems, and a choice's means nothing.
            node.set_description(format!("{text}{}. {tip}", if is_idle { ", not in use" } else { "" }));
            node.set_value(text);
            [Action::SetValue, Action::ShowContextMenu].into_iter().for_each(|action| node.add_action(action));
            match (role, &kind) {
                (Role::Switch, _) => node.set_toggled((value != 0).into()),
                (_, ParamRange::Choice(_)) => node.set_numeric_value(value.into()),
                _ => node.set_numeric_value((100.0 * kind.to_plain(value)).round() / 100.0),
            }
        });
    }
}
