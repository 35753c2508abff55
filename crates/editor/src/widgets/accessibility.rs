//! Exposes controls to screen readers through AccessKit.

use super::View;
use egui::accesskit::{Action, ActionData};
use egui::{Response, Role, WidgetInfo};
use octavolt_patch::{ParamId, ParamRange};

/// Gives a control its numeric range and the increment and decrement actions.
pub fn describe_range(response: &Response, [min, max]: [f64; 2]) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(min);
        node.set_max_numeric_value(max);
        [Action::Increment, Action::Decrement].into_iter().for_each(|action| node.add_action(action));
    });
}

impl View<'_> {
    /// Exposes a parameter's name, role and value, and applies a value that the screen reader sets.
    pub(super) fn describe(&mut self, id: ParamId, response: &Response, role: Role, tooltip: &str) {
        response.widget_info(|| WidgetInfo::labeled(role, true, &id.spec().name));
        if !response.ctx.has_accesskit_node(response.id) {
            return;
        }
        let range = self.session.display_range(id);
        let request =
            self.ui.input(|input| input.accesskit_action_requests(response.id, Action::SetValue).last().cloned());
        let new_value = match request.and_then(|request| request.data) {
            Some(ActionData::NumericValue(plain)) if plain.is_finite() => Some(range.value_from_plain(plain)),
            Some(ActionData::Value(text)) => self.session.parse(id, &text).ok(),
            _ => None,
        };
        new_value.into_iter().for_each(|value| self.session.nudge(id, value));

        let value = self.session.values.get(id);
        let (text, is_inactive) = (range.display(value), self.inactive.contains(id));
        if role != Role::Switch {
            describe_range(response, range.bounds());
        }
        response.ctx.accesskit_node_builder(response.id, |node| {
            // The description repeats the value, since some systems read only a bare number or a choice's index.
            node.set_description(format!("{text}{}. {tooltip}", if is_inactive { ", not in use" } else { "" }));
            node.set_value(text);
            [Action::SetValue, Action::ShowContextMenu].into_iter().for_each(|action| node.add_action(action));
            match (role, &range) {
                (Role::Switch, _) => node.set_toggled((value != 0).into()),
                (_, ParamRange::Choice(_)) => node.set_numeric_value(value.into()),
                _ => node.set_numeric_value((100.0 * range.to_plain(value)).round() / 100.0),
            }
        });
    }
}
