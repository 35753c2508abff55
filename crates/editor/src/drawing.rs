//! A shape as its editor sees it: points at their times.

use super::session::Session;
use octavolt_dsp::shape::{CURVE_OCTAVES, MOST_POINTS};
use octavolt_patch::Values;
use octavolt_patch::table::{SHAPE_MODES, Shape, ShapeMode, ShapePoint};

#[derive(Clone, Copy)]
pub struct Knot {
    /// From 0 to 1. The first is at zero.
    pub time: f64,
    /// These two are from −1 to 1.
    pub level: f64,
    pub curve: f64,
}

/// A ready-made drawing: its name, whether it is of steps, and each point's time, level and curve.
pub type Form = (&'static str, bool, &'static [[f64; 3]]);

pub const FORMS: [Form; 9] = [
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

pub struct Drawing {
    pub knots: Vec<Knot>,
    pub is_stepped: bool,
}

/// A sequence gives each point the same time.
fn is_even(values: &Values, shape: usize) -> bool {
    values.choice(Shape::Run.of(shape), SHAPE_MODES) == ShapeMode::Sequence
}

impl Drawing {
    pub fn of(values: &Values, shape: usize) -> Self {
        let share = |control: ShapePoint, index: usize| values.plain(control.of(shape * MOST_POINTS + index)) / 100.0;
        let length = |index: usize| if is_even(values, shape) { 1.0 } else { share(ShapePoint::Length, index) };
        let before = |index: usize| (0..index).map(length).sum::<f64>();
        let (count, total) = (values.point_count(shape), before(values.point_count(shape)).max(1e-9));
        let knot = |index| Knot {
            time: before(index) / total,
            level: share(ShapePoint::Level, index),
            curve: share(ShapePoint::Curve, index),
        };
        Self { knots: (0..count).map(knot).collect(), is_stepped: values.is_on(Shape::Steps.of(shape)) }
    }

    pub fn of_form((_, is_stepped, points): Form) -> Self {
        Self { knots: points.iter().map(|&[time, level, curve]| Knot { time, level, curve }).collect(), is_stepped }
    }

    /// The point after this one. After the last comes the first again.
    pub fn next(&self, index: usize) -> Knot {
        self.knots.get(index + 1).copied().unwrap_or(Knot { time: 1.0, ..self.knots[0] })
    }

    /// The point whose way a time lies on.
    pub fn index_at(&self, time: f64) -> usize {
        self.knots.iter().rposition(|knot| knot.time <= time).unwrap_or(0)
    }

    /// The time and the level at a share of the way from a point to the next.
    pub fn along(&self, index: usize, done: f64) -> [f64; 2] {
        let (from, to) = (self.knots[index], self.next(index));
        let weighted = if self.is_stepped { 0.0 } else { done * (from.curve * f64::from(CURVE_OCTAVES)).exp2() };
        [
            from.time + done * (to.time - from.time),
            from.level + (to.level - from.level) * weighted / (weighted + 1.0 - done).max(1e-9),
        ]
    }

    pub fn store(&self, session: &mut Session, shape: usize) {
        let has_moved = |old: &Self| {
            old.knots.len() != self.knots.len() || old.knots.iter().zip(&self.knots).any(|(a, b)| a.time != b.time)
        };
        let has_new_times = !is_even(&session.values, shape) && has_moved(&Self::of(&session.values, shape));
        session.set(Shape::Points.of(shape), self.knots.len() as i32 - 2);
        session.set(Shape::Steps.of(shape), self.is_stepped.into());
        for (index, knot) in self.knots.iter().enumerate() {
            let length = has_new_times.then(|| (ShapePoint::Length, self.next(index).time - knot.time));
            for (control, share) in
                [(ShapePoint::Level, knot.level), (ShapePoint::Curve, knot.curve)].into_iter().chain(length)
            {
                let id = control.of(shape * MOST_POINTS + index);
                session.set(id, id.spec().range.value_from_plain(100.0 * share));
            }
        }
    }
}
