//! A drawn shape. Its points and curves can be dragged, and its steps painted; a double click adds or removes a point.

use super::{claim, handle, playhead, trace, well};
use crate::drawing::{Drawing, Knot};
use crate::theme;
use crate::widgets::{View, keep_arrows};
use egui::{CursorIcon, Key, Pos2, Rect, Response, Sense, Vec2};
use octavolt_dsp::shape::MOST_POINTS;
use octavolt_patch::table::{LFOS, Shape, Source};

/// The grid: sixteenths of the cycle, and twelfths of the level, which are semitones when the route spans an octave.
const GRID: [f64; 2] = [16.0, 12.0];
const PIECES: usize = 16;
const TIP: &str = "Drag a point, a curve's dot or across the steps. A double click adds or removes a point.";

/// The share of a curve's range for a press of an arrow key.
const CURVE_STEP: f64 = 0.1;

fn describe(response: &Response, value: String) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_role(egui::Role::Slider);
        node.set_description(format!("{value}. The arrows move it. On a point, Enter adds one and Delete removes it."));
        node.set_value(value);
    });
}

pub fn show(view: &mut View, n: usize, snaps: bool, rect: Rect) {
    let (painter, area) = (well(view.ui, rect), rect.shrink(7.0));
    let at = |[time, level]: [f64; 2]| area.lerp_inside([time as f32, (0.5 - 0.5 * level) as f32]);
    let under = |pointer: Pos2| {
        let shares = (pointer - area.min) / area.size();
        let [time, level] = [f64::from(shares.x).clamp(0.0, 1.0), (1.0 - 2.0 * f64::from(shares.y)).clamp(-1.0, 1.0)];
        if snaps { [(time * GRID[0]).round() / GRID[0], (level * GRID[1]).round() / GRID[1]] } else { [time, level] }
    };
    let dragged_to = |response: &Response| response.interact_pointer_pos().filter(|_| response.dragged());
    let (name, color) = (Source::SHAPES[n].name(), view.colors(Shape::Steps.of(n)).0);
    let mut drawing = Drawing::of(&view.session.values, n);
    let count = drawing.knots.len();
    for line in 0..=GRID[0] as i32 {
        let ink = if line % 4 == 0 { theme::CONTROL } else { theme::GRID };
        painter.vline(at([f64::from(line) / GRID[0], 0.0]).x, rect.y_range(), (1.0, ink));
    }
    painter.hline(rect.x_range(), area.center().y, (1.0, theme::CONTROL));
    let ways = (0..count).flat_map(|index| (0..=PIECES).map(move |piece| (index, piece as f64 / PIECES as f64)));
    trace(&painter, ways.map(|(index, done)| at(drawing.along(index, done))).collect(), area.center().y, color);

    let mut is_edited = false;
    let ground = claim(view.ui, rect, &format!("{name} drawing"), Sense::CLICK | Sense::DRAG).on_hover_text(TIP);
    if let Some(pointer) = dragged_to(&ground).filter(|_| drawing.is_stepped) {
        let index = drawing.index_at(f64::from((pointer.x - area.min.x) / area.width()));
        drawing.knots[index].level = under(pointer)[1];
        is_edited = true;
    }
    let (mut removed, mut inserted, mut is_by_keys) = (None, None, false);
    for index in 0..count {
        let grip = |place: Pos2, what: &str| {
            let name = format!("{name} {what} {}", index + 1);
            claim(view.ui, Rect::from_center_size(place, Vec2::splat(12.0)), &name, Sense::click_and_drag())
                .on_hover_cursor(CursorIcon::Grab)
        };
        let (knot, next) = (drawing.knots[index], drawing.next(index));
        let middle = at(drawing.along(index, 0.5));
        if !drawing.is_stepped && knot.level != next.level && (next.time - knot.time) as f32 * area.width() > 16.0 {
            let response = grip(middle, "curve");
            describe(&response, format!("{:.0} %", 100.0 * knot.curve));
            let presses = f64::from(keep_arrows(view.ui, &response)[1]);
            let upwards = f64::from(-3.0 * response.drag_delta().y / area.height()) + CURVE_STEP * presses;
            let turn = upwards * (next.level - knot.level).signum();
            is_by_keys |= presses != 0.0;
            drawing.knots[index].curve =
                if response.double_clicked() { 0.0 } else { (knot.curve + turn).clamp(-1.0, 1.0) };
            is_edited |= response.dragged() || response.double_clicked();
            painter.circle_filled(middle, if response.hovered() || response.dragged() { 3.5 } else { 2.2 }, color);
        }
        let response = grip(at([knot.time, knot.level]), "point");
        describe(&response, format!("{:.0} % at {:.0} % of the cycle", 100.0 * knot.level, 100.0 * knot.time));
        let [right, up] = keep_arrows(view.ui, &response).map(f64::from);
        let stepped = [knot.time + right / GRID[0], (knot.level + up / GRID[1]).clamp(-1.0, 1.0)];
        let stepped = (right != 0.0 || up != 0.0).then_some(stepped);
        is_by_keys |= stepped.is_some();
        if let Some([time, level]) = dragged_to(&response).map(under).or(stepped) {
            let time = index.checked_sub(1).map_or(0.0, |before| time.clamp(drawing.knots[before].time, next.time));
            drawing.knots[index] = Knot { time, level, ..knot };
            is_edited = true;
        }
        let is_pressed = |key| response.has_focus() && view.ui.input(|input| input.key_pressed(key));
        let is_unwanted = response.double_clicked() || is_pressed(Key::Delete) || is_pressed(Key::Backspace);
        inserted = inserted.or(is_pressed(Key::Enter).then(|| drawing.along(index, 0.5)));
        removed = removed.or((is_unwanted && index > 0 && count > 2).then_some(index));
        handle(&painter, at([knot.time, knot.level]), color, response.hovered() || response.dragged());
    }

    let live = view.session.live;
    if live.voices > 0 && view.session.is_routed(Source::SHAPES[n]) {
        let time = (live.voice.lfos[LFOS + n].phase.real() + view.session.values.normalized(Shape::Phase.of(n)).real())
            .rem_euclid(1.0);
        let index = drawing.index_at(time);
        let start = drawing.knots[index].time;
        playhead(&painter, at(drawing.along(index, (time - start) / (drawing.next(index).time - start).max(1e-9))));
    }

    let added = ground.interact_pointer_pos().filter(|_| ground.double_clicked()).map(under).or(inserted);
    if let Some([time, level]) = added.filter(|_| count < MOST_POINTS) {
        drawing.knots.insert(drawing.index_at(time) + 1, Knot { time, level, curve: 0.0 });
    } else if let Some(index) = removed {
        drawing.knots.remove(index);
    }
    if is_edited || is_by_keys || drawing.knots.len() != count {
        drawing.store(view.session, n);
        is_by_keys.then(|| view.session.linger());
    }
}
