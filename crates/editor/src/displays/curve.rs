//! Curves, in as few triangles as look the same.

use egui::{Color32, Mesh, Painter, Pos2, Shape, pos2};

/// How far a point that is left out may lie above or below the line, in points of the screen.
const TOLERANCE: f32 = 0.1;
/// The cosine of the sharpest turn that a joined line takes without growing a spike.
const SHARPEST_TURN: f32 = 0.6;

/// Without the points that lie on the line between their neighbours.
fn thinned(points: &[Pos2]) -> Vec<Pos2> {
    const ANY_SLOPE: [f32; 2] = [f32::NEG_INFINITY, f32::INFINITY];
    let Some(&(mut anchor)) = points.first() else { return Vec::new() };
    let mut kept = vec![anchor];
    // A line from the anchor with a slope between these passes all that has been left out since.
    let [mut least, mut most] = ANY_SLOPE;
    for three in points.windows(3) {
        let (point, next) = (three[1] - anchor, three[2] - anchor);
        least = least.max((point.y - TOLERANCE) / point.x);
        most = most.min((point.y + TOLERANCE) / point.x);
        let is_on_the_way = three[0].x < three[1].x && three[1].x < three[2].x;
        if !(is_on_the_way && (least..=most).contains(&(next.y / next.x))) {
            anchor = three[1];
            kept.push(anchor);
            [least, most] = ANY_SLOPE;
        }
    }
    kept.extend(points[1..].last());
    kept
}

/// Joined, except at its sharp turns.
fn stroke_runs(painter: &Painter, points: &[Pos2], stroke: (f32, Color32)) {
    let direction = |to: usize| (points[to] - points[to - 1]).normalized();
    let is_end =
        |&index: &usize| index + 1 == points.len() || direction(index).dot(direction(index + 1)) < SHARPEST_TURN;
    let mut start = 0;
    let run = |end: usize| Shape::line(points[std::mem::replace(&mut start, end)..=end].to_vec(), stroke);
    painter.extend((1..points.len()).filter(is_end).map(run));
}

pub fn line(painter: &Painter, points: &[Pos2], stroke: (f32, Color32)) {
    stroke_runs(painter, &thinned(points), stroke);
}

/// A curve with a glow between it and the height `base`.
pub fn trace(painter: &Painter, points: Vec<Pos2>, base: f32, color: Color32) {
    // While the window changes size, a display may lie outside it, with less than no room.
    let (mut glow, height) = (Mesh::default(), painter.clip_rect().height().max(1.0));
    let faintest = color.gamma_multiply(0.04);
    for (index, point) in (0u32..).zip(&points) {
        glow.colored_vertex(*point, color.gamma_multiply(0.06 + 0.22 * ((point.y - base).abs() / height).min(1.0)));
        glow.colored_vertex(pos2(point.x, base), faintest);
        if let Some(corner) = (2 * index).checked_sub(2) {
            glow.add_triangle(corner, corner + 1, corner + 2);
            glow.add_triangle(corner + 1, corner + 2, corner + 3);
        }
    }
    painter.add(glow);
    line(painter, &points, (1.4, color));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thinned_curve_has_far_fewer_points_and_passes_all_the_others() {
        let height = |x: f32| if x < 150.0 { 30.0 * (x / 40.0).sin() } else { 0.3 * x };
        let points = Vec::from_iter((0..300u16).map(|x| pos2(x.into(), height(x.into()))));
        let kept = thinned(&points);
        assert!(kept.len() < 40 && kept.first() == points.first() && kept.last() == points.last(), "{kept:?}");
        for ends in kept.windows(2) {
            for point in points.iter().filter(|point| (ends[0].x..=ends[1].x).contains(&point.x)) {
                let drawn = egui::remap(point.x, ends[0].x..=ends[1].x, ends[0].y..=ends[1].y);
                assert!((drawn - point.y).abs() < 1.01 * TOLERANCE, "{point}");
            }
        }
    }

    #[test]
    fn upright_edges_and_lone_points_are_kept() {
        let step = [pos2(0.0, 0.0), pos2(5.0, 0.0), pos2(5.0, 9.0), pos2(9.0, 9.0)];
        (0..=step.len()).for_each(|count| assert_eq!(thinned(&step[..count]), step[..count]));
    }
}
