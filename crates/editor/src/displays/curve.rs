//! Paints curves, simplified so that they need few triangles and look the same.

use egui::{Color32, Mesh, Painter, Pos2, Shape, pos2};

/// The largest vertical distance, in screen points, between a dropped point and the simplified line.
const TOLERANCE: f32 = 0.1;
/// The cosine of the sharpest corner that a mitred line can take without a visible spike.
const MIN_MITRE_COSINE: f32 = 0.6;

/// Returns `points` without those that lie within [`TOLERANCE`] of the line between the points that are kept.
fn simplify(points: &[Pos2]) -> Vec<Pos2> {
    const ANY_SLOPE: [f32; 2] = [f32::NEG_INFINITY, f32::INFINITY];
    let Some(&(mut anchor)) = points.first() else { return Vec::new() };
    let mut kept = vec![anchor];
    // A line from the anchor with a slope in this range passes every point dropped since the anchor.
    let [mut min_slope, mut max_slope] = ANY_SLOPE;
    for window in points.windows(3) {
        let (point, next) = (window[1] - anchor, window[2] - anchor);
        min_slope = min_slope.max((point.y - TOLERANCE) / point.x);
        max_slope = max_slope.min((point.y + TOLERANCE) / point.x);
        let is_monotonic = window[0].x < window[1].x && window[1].x < window[2].x;
        if !(is_monotonic && (min_slope..=max_slope).contains(&(next.y / next.x))) {
            anchor = window[1];
            kept.push(anchor);
            [min_slope, max_slope] = ANY_SLOPE;
        }
    }
    kept.extend(points[1..].last());
    kept
}

/// Strokes a polyline, split into separate runs at its sharp corners.
fn stroke_runs(painter: &Painter, points: &[Pos2], stroke: (f32, Color32)) {
    let direction = |to: usize| (points[to] - points[to - 1]).normalized();
    let is_end =
        |&index: &usize| index + 1 == points.len() || direction(index).dot(direction(index + 1)) < MIN_MITRE_COSINE;
    let mut start = 0;
    let run = |end: usize| Shape::line(points[std::mem::replace(&mut start, end)..=end].to_vec(), stroke);
    painter.extend((1..points.len()).filter(is_end).map(run));
}

pub fn line(painter: &Painter, points: &[Pos2], stroke: (f32, Color32)) {
    stroke_runs(painter, &simplify(points), stroke);
}

/// Paints a curve, with a gradient fill between it and the y coordinate `baseline`.
pub fn trace(painter: &Painter, points: Vec<Pos2>, baseline: f32, color: Color32) {
    // During a resize a display may be outside the window, where its clip rectangle has a negative height.
    let (mut glow, height) = (Mesh::default(), painter.clip_rect().height().max(1.0));
    let faintest = color.gamma_multiply(0.04);
    for (index, point) in (0u32..).zip(&points) {
        glow.colored_vertex(*point, color.gamma_multiply(0.06 + 0.22 * ((point.y - baseline).abs() / height).min(1.0)));
        glow.colored_vertex(pos2(point.x, baseline), faintest);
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
    fn simplifying_drops_most_points_and_stays_within_tolerance() {
        let height = |x: f32| if x < 150.0 { 30.0 * (x / 40.0).sin() } else { 0.3 * x };
        let points = Vec::from_iter((0..300u16).map(|x| pos2(x.into(), height(x.into()))));
        let kept = simplify(&points);
        assert!(kept.len() < points.len() / 2, "{kept:?}");
        assert_eq!((kept.first(), kept.last()), (points.first(), points.last()));
        for ends in kept.windows(2) {
            for point in points.iter().filter(|point| (ends[0].x..=ends[1].x).contains(&point.x)) {
                let drawn = egui::remap(point.x, ends[0].x..=ends[1].x, ends[0].y..=ends[1].y);
                assert!((drawn - point.y).abs() < 1.01 * TOLERANCE, "{point}");
            }
        }
    }

    #[test]
    fn vertical_edges_and_single_points_are_kept() {
        let step = [pos2(0.0, 0.0), pos2(5.0, 0.0), pos2(5.0, 9.0), pos2(9.0, 9.0)];
        (0..=step.len()).for_each(|count| assert_eq!(simplify(&step[..count]), step[..count]));
    }
}
