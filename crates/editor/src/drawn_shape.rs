//! A drawn shape as a list of breakpoints, and its conversion to and from the shape's parameters.

use super::session::Session;
use octavolt_dsp::shape::{CURVE_OCTAVES, MAX_POINTS};
use octavolt_patch::Values;
use octavolt_patch::table::{SHAPE_MODES, Shape, ShapeMode, ShapePoint};

#[derive(Clone, Copy)]
pub struct Breakpoint {
    /// The position in the cycle, from 0 to 1. The first point is at 0.
    pub time: f64,
    /// The level, from −1 to 1.
    pub level: f64,
    /// The curvature of the segment to the next point, from −1 to 1.
    pub curve: f64,
}

/// A ready-made shape: its name, whether it is stepped, and each point's time, level and curve.
pub type ShapeTemplate = (&'static str, bool, &'static [[f64; 3]]);

pub const SHAPE_TEMPLATES: [ShapeTemplate; 9] = [
    ("Triangle", false, &[[0.0, 0.0, 0.0], [0.25, 1.0, 0.0], [0.5, 0.0, 0.0], [0.75, -1.0, 0.0]]),
    ("Round", false, &[[0.0, 0.0, 0.3], [0.25, 1.0, -0.3], [0.5, 0.0, 0.3], [0.75, -1.0, -0.3]]),
    ("Ramp up", false, &[[0.0, -1.0, 0.0], [1.0, 1.0, 0.0]]),
    ("Ramp down", false, &[[0.0, 1.0, 0.0], [1.0, -1.0, 0.0]]),
    ("Pluck", false, &[[0.0, -1.0, 0.0], [0.02, 1.0, 0.7]]),
    ("Pump", false, &[[0.0, -1.0, -0.2], [0.5, 1.0, 0.0], [0.97, 1.0, 0.0]]),
    ("Square", true, &[[0.0, 1.0, 0.0], [0.5, -1.0, 0.0]]),
    ("Stairs", true, &[[0.0, -1.0, 0.0], [0.25, -1.0 / 3.0, 0.0], [0.5, 1.0 / 3.0, 0.0], [0.75, 1.0, 0.0]]),
    (
        "Gate",
        true,
        &[
            [0.0, 1.0, 0.0],
            [0.25, -1.0, 0.0],
            [0.375, 1.0, 0.0],
            [0.625, -1.0, 0.0],
            [0.75, 1.0, 0.0],
            [0.875, -1.0, 0.0],
        ],
    ),
];

pub struct DrawnShape {
    pub points: Vec<Breakpoint>,
    pub is_stepped: bool,
}

/// Returns whether the points are evenly spaced, which they are in Sequence mode.
fn is_evenly_spaced(values: &Values, shape: usize) -> bool {
    values.choice(Shape::Run.of(shape), SHAPE_MODES) == ShapeMode::Sequence
}

impl DrawnShape {
    pub fn from_values(values: &Values, shape: usize) -> Self {
        let fraction = |control: ShapePoint, index: usize| values.plain(control.of(shape * MAX_POINTS + index)) / 100.0;
        let length =
            |index: usize| if is_evenly_spaced(values, shape) { 1.0 } else { fraction(ShapePoint::Length, index) };
        let start_of = |index: usize| (0..index).map(length).sum::<f64>();
        let (count, total) = (values.point_count(shape), start_of(values.point_count(shape)).max(1e-9));
        let point = |index| Breakpoint {
            time: start_of(index) / total,
            level: fraction(ShapePoint::Level, index),
            curve: fraction(ShapePoint::Curve, index),
        };
        Self { points: (0..count).map(point).collect(), is_stepped: values.is_on(Shape::Steps.of(shape)) }
    }

    pub fn from_template((_, is_stepped, points): ShapeTemplate) -> Self {
        Self {
            points: points.iter().map(|&[time, level, curve]| Breakpoint { time, level, curve }).collect(),
            is_stepped,
        }
    }

    /// Returns the point after `index`. The last point is followed by the first, at the end of the cycle.
    pub fn next(&self, index: usize) -> Breakpoint {
        self.points.get(index + 1).copied().unwrap_or(Breakpoint { time: 1.0, ..self.points[0] })
    }

    /// Returns the index of the point whose segment contains `time`.
    pub fn index_at(&self, time: f64) -> usize {
        self.points.iter().rposition(|point| point.time <= time).unwrap_or(0)
    }

    /// Returns the time and the level at `progress`, from 0 to 1, along the segment that starts at point `index`.
    pub fn interpolate(&self, index: usize, progress: f64) -> [f64; 2] {
        let (from, to) = (self.points[index], self.next(index));
        let weighted = if self.is_stepped { 0.0 } else { progress * (from.curve * f64::from(CURVE_OCTAVES)).exp2() };
        [
            from.time + progress * (to.time - from.time),
            from.level + (to.level - from.level) * weighted / (weighted + 1.0 - progress).max(1e-9),
        ]
    }

    /// Writes the shape to its parameters. Lengths are written only if a point has moved in time.
    pub fn store(&self, session: &mut Session, shape: usize) {
        let has_moved = |old: &Self| {
            old.points.len() != self.points.len() || old.points.iter().zip(&self.points).any(|(a, b)| a.time != b.time)
        };
        let has_new_times =
            !is_evenly_spaced(&session.values, shape) && has_moved(&Self::from_values(&session.values, shape));
        session.set(Shape::Points.of(shape), self.points.len() as i32 - 2);
        session.set(Shape::Steps.of(shape), self.is_stepped.into());
        for (index, point) in self.points.iter().enumerate() {
            let length = has_new_times.then(|| (ShapePoint::Length, self.next(index).time - point.time));
            for (control, fraction) in
                [(ShapePoint::Level, point.level), (ShapePoint::Curve, point.curve)].into_iter().chain(length)
            {
                let id = control.of(shape * MAX_POINTS + index);
                session.set(id, id.spec().range.value_from_plain(100.0 * fraction));
            }
        }
    }
}
