//! One of each effect, in the user's order.

use super::catalogue::{EFFECT_COUNT, EFFECTS, one_of_each};
use super::control::{ControlValues, PLACE_INDEX};
use super::effect::Stereo;
use super::insert::{Inserted, Pass};
use crate::fixed::{Unit, ZERO};

/// Places in [`EFFECTS`], as the signal passes them.
pub type Order = [usize; EFFECT_COUNT];

pub struct Rack {
    inserts: [Box<dyn Inserted>; EFFECT_COUNT],
    /// Those that have nothing to do for as long as their mix stays at zero.
    is_off: [bool; EFFECT_COUNT],
    order: Order,
    /// The Place controls that it has arrived at, unless an effect is on its way.
    places: Option<[usize; EFFECT_COUNT]>,
}

/// The order that these values of the Place controls stand for.
pub fn order_of(places: [usize; EFFECT_COUNT]) -> Order {
    let mut order = std::array::from_fn(|n| n);
    order.sort_unstable_by_key(|&n| (places[n], n));
    order
}

#[inline(always)]
fn places(values: &impl ControlValues) -> [usize; EFFECT_COUNT] {
    std::array::from_fn(|n| values.choice(EFFECTS[n].first + PLACE_INDEX))
}

impl Rack {
    pub fn new(rate: f64) -> Self {
        Self {
            inserts: one_of_each(rate),
            is_off: [false; EFFECT_COUNT],
            order: std::array::from_fn(|n| n),
            places: None,
        }
    }

    pub fn is_resting(&self) -> bool {
        self.inserts.iter().zip(self.is_off).all(|(insert, is_off)| is_off || insert.is_resting())
    }

    pub fn clear(&mut self) {
        self.inserts.iter_mut().for_each(|insert| insert.clear());
    }

    /// What each effect shows of itself.
    pub fn readings(&self) -> [Unit; EFFECT_COUNT] {
        std::array::from_fn(|n| if self.is_off[n] { ZERO } else { self.inserts[n].reading() })
    }

    /// Takes the order and every mix at once, for the start of a sound.
    pub fn snap(&mut self, values: &impl ControlValues) {
        self.order = order_of(*self.places.insert(places(values)));
        self.is_off = [false; EFFECT_COUNT];
        self.inserts.iter_mut().for_each(|insert| insert.snap(values));
    }

    /// Works on the first `length` samples of a block whose others are zero. `share` scales every mix.
    #[inline(always)]
    pub fn process(&mut self, values: &impl ControlValues, share: Unit, length: usize, block: &mut Stereo) {
        if self.is_off == [true; EFFECT_COUNT] && EFFECTS.iter().all(|effect| values.position(effect.first) <= ZERO) {
            return;
        }
        let places = places(values);
        let leaving = if self.places == Some(places) { None } else { self.reorder(places) };
        for n in self.order {
            let mix = values.position(EFFECTS[n].first);
            if mix > ZERO || !self.is_off[n] {
                let pass = Pass { mix, share, length, is_leaving: leaving == Some(n) };
                self.is_off[n] = !self.inserts[n].process(values, pass, block);
            }
        }
    }

    /// An effect changes its place only while it is out of the path, and keeps what it holds. Returns the one that must leave next.
    fn reorder(&mut self, places: [usize; EFFECT_COUNT]) -> Option<usize> {
        let wanted = order_of(places);
        let rank = |effect: usize| wanted.iter().position(|&other| other == effect).unwrap_or(0);
        self.places = None;
        // The one that is farthest from its place goes first, which is often the only one that has to.
        let distance = |order: &Order, place: usize| rank(order[place]).abs_diff(place);
        while let Some(from) =
            (0..EFFECT_COUNT).max_by_key(|&place| distance(&self.order, place)).filter(|_| self.order != wanted)
        {
            let (effect, to) = (self.order[from], rank(self.order[from]));
            let is_heard = |&effect: &usize| !self.is_off[effect] && !self.inserts[effect].is_out();
            if is_heard(&effect)
                && self.order[from.min(to)..=from.max(to)].iter().filter(|other| is_heard(other)).count() > 1
            {
                return Some(effect);
            }
            if from < to { self.order[from..=to].rotate_left(1) } else { self.order[to..=from].rotate_right(1) }
        }
        self.places = Some(places);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Moving the farthest effect to its place could go round in circles, and the audio thread would hang.
    #[test]
    fn every_order_is_reached() {
        let mut rack = Rack::new(8000.0);
        for number in 0..(1..=EFFECT_COUNT).product::<usize>().min(362_880) {
            let mut left = Vec::from_iter(0..EFFECT_COUNT);
            let mut digits = number;
            let places = [(); EFFECT_COUNT].map(|()| {
                let digit = digits % left.len();
                digits /= left.len();
                left.remove(digit)
            });
            rack.order = std::array::from_fn(|n| n);
            assert_eq!((rack.reorder(places), rack.order), (None, order_of(places)));
        }
    }
}
