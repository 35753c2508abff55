//! The shape editor. Points and curves can be dragged and steps painted, and a double click adds or removes a point.

use super::{handle, interact_named, paint_background, playhead, trace};
use crate::drawn_shape::{Breakpoint, DrawnShape};
use crate::theme;
use crate::widgets::{View, capture_arrows};
use egui::{CursorIcon, Key, Pos2, Rect, Response, Sense, Vec2};
use octavolt_dsp::shape::MAX_POINTS;
use octavolt_patch::table::{LFOS, Shape, Source};

/// The grid's divisions of time and of level. Twelfths of the level are semitones when a route spans an octave.
const GRID: [f64; 2] = [16.0, 12.0];
const SEGMENTS: usize = 16;
const TOOLTIP: &str = "Drag a point or a curve's dot, or drag across the steps. Double-click to add or remove a point.";

/// The change of a curve, whose range is −1 to 1, for one press of an arrow key.
const CURVE_STEP: f64 = 0.1;

fn describe(response: &Response, value: String) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_role(egui::Role::Slider);
        node.set_description(format!("{value}. The arrows move it. On a point, Enter adds one and Delete removes it."));
        node.set_value(value);
    });
}

pub fn show(view: &mut View, n: usize, snaps: bool, rect: Rect) {
    let (painter, area) = (paint_background(view.ui, rect), rect.shrink(7.0));
    let at = |[time, level]: [f64; 2]| area.lerp_inside([time as f32, (0.5 - 0.5 * level) as f32]);
    let to_shape = |pointer: Pos2| {
        let fractions = (pointer - area.min) / area.size();
        let [time, level] =
            [f64::from(fractions.x).clamp(0.0, 1.0), (1.0 - 2.0 * f64::from(fractions.y)).clamp(-1.0, 1.0)];
        if snaps { [(time * GRID[0]).round() / GRID[0], (level * GRID[1]).round() / GRID[1]] } else { [time, level] }
    };
    let dragged_to = |response: &Response| response.interact_pointer_pos().filter(|_| response.dragged());
    let (name, color) = (Source::SHAPES[n].name(), view.colors(Shape::Steps.of(n)).0);
    let mut shape = DrawnShape::from_values(&view.session.values, n);
    let count = shape.points.len();
    for line in 0..=GRID[0] as i32 {
        let line_color = if line % 4 == 0 { theme::CONTROL } else { theme::GRID };
        painter.vline(at([f64::from(line) / GRID[0], 0.0]).x, rect.y_range(), (1.0, line_color));
    }
    painter.hline(rect.x_range(), area.center().y, (1.0, theme::CONTROL));
    let samples =
        (0..count).flat_map(|index| (0..=SEGMENTS).map(move |segment| (index, segment as f64 / SEGMENTS as f64)));
    let curve = samples.map(|(index, progress)| at(shape.interpolate(index, progress))).collect();
    trace(&painter, curve, area.center().y, color);

    let mut is_edited = false;
    let background =
        interact_named(view.ui, rect, &format!("{name} drawing"), Sense::CLICK | Sense::DRAG).on_hover_text(TOOLTIP);
    if let Some(pointer) = dragged_to(&background).filter(|_| shape.is_stepped) {
        let index = shape.index_at(f64::from((pointer.x - area.min.x) / area.width()));
        shape.points[index].level = to_shape(pointer)[1];
        is_edited = true;
    }
    let (mut removed, mut inserted, mut is_by_keys) = (None, None, false);
    for index in 0..count {
        let drag_handle = |position: Pos2, noun: &str| {
            let name = format!("{name} {noun} {}", index + 1);
            interact_named(view.ui, Rect::from_center_size(position, Vec2::splat(12.0)), &name, Sense::click_and_drag())
                .on_hover_cursor(CursorIcon::Grab)
        };
        let (point, next) = (shape.points[index], shape.next(index));
        let middle = at(shape.interpolate(index, 0.5));
        if !shape.is_stepped && point.level != next.level && (next.time - point.time) as f32 * area.width() > 16.0 {
            let response = drag_handle(middle, "curve");
            describe(&response, format!("{:.0} %", 100.0 * point.curve));
            let presses = f64::from(capture_arrows(view.ui, &response)[1]);
            let upwards = f64::from(-3.0 * response.drag_delta().y / area.height()) + CURVE_STEP * presses;
            let change = upwards * (next.level - point.level).signum();
            is_by_keys |= presses != 0.0;
            shape.points[index].curve =
                if response.double_clicked() { 0.0 } else { (point.curve + change).clamp(-1.0, 1.0) };
            is_edited |= response.dragged() || response.double_clicked();
            painter.circle_filled(middle, if response.hovered() || response.dragged() { 3.5 } else { 2.2 }, color);
        }
        let response = drag_handle(at([point.time, point.level]), "point");
        describe(&response, format!("{:.0} % at {:.0} % of the cycle", 100.0 * point.level, 100.0 * point.time));
        let [right, up] = capture_arrows(view.ui, &response).map(f64::from);
        let nudged = [point.time + right / GRID[0], (point.level + up / GRID[1]).clamp(-1.0, 1.0)];
        let nudged = (right != 0.0 || up != 0.0).then_some(nudged);
        is_by_keys |= nudged.is_some();
        if let Some([time, level]) = dragged_to(&response).map(to_shape).or(nudged) {
            let time = index.checked_sub(1).map_or(0.0, |before| time.clamp(shape.points[before].time, next.time));
            shape.points[index] = Breakpoint { time, level, ..point };
            is_edited = true;
        }
        let is_pressed = |key| response.has_focus() && view.ui.input(|input| input.key_pressed(key));
        let is_deleted = response.double_clicked() || is_pressed(Key::Delete) || is_pressed(Key::Backspace);
        inserted = inserted.or(is_pressed(Key::Enter).then(|| shape.interpolate(index, 0.5)));
        removed = removed.or((is_deleted && index > 0 && count > 2).then_some(index));
        handle(&painter, at([point.time, point.level]), color, response.hovered() || response.dragged());
    }

    let live = view.session.live;
    if live.voices > 0 && view.session.is_routed(Source::SHAPES[n]) {
        let time = (live.voice.lfos[LFOS + n].phase.real() + view.session.values.normalized(Shape::Phase.of(n)).real())
            .rem_euclid(1.0);
        let index = shape.index_at(time);
        let start = shape.points[index].time;
        playhead(&painter, at(shape.interpolate(index, (time - start) / (shape.next(index).time - start).max(1e-9))));
    }

    let added = background.interact_pointer_pos().filter(|_| background.double_clicked()).map(to_shape).or(inserted);
    if let Some([time, level]) = added.filter(|_| count < MAX_POINTS) {
        shape.points.insert(shape.index_at(time) + 1, Breakpoint { time, level, curve: 0.0 });
    } else if let Some(index) = removed {
        shape.points.remove(index);
    }
    if is_edited || is_by_keys || shape.points.len() != count {
        shape.store(view.session, n);
        is_by_keys.then(|| view.session.extend_gesture());
    }
}
