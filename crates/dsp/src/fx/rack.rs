//! The effects rack: one instance of each effect, in series, in the user's order.

use super::catalogue::{EFFECT_COUNT, EFFECTS, create_inserts};
use super::control::{ControlValues, SLOT_INDEX};
use super::effect::Stereo;
use super::insert::{AnyInsert, InsertRequest};
use crate::fixed::{Unit, ZERO};

/// Indices into [`EFFECTS`], in the order of the signal path.
pub type Order = [usize; EFFECT_COUNT];

pub struct Rack {
    inserts: [Box<dyn AnyInsert>; EFFECT_COUNT],
    /// The effects that can be skipped for as long as their mix stays at zero.
    is_off: [bool; EFFECT_COUNT],
    order: Order,
    /// The slot values that `order` reflects. `None` while an effect is still moving.
    slots: Option<[usize; EFFECT_COUNT]>,
}

/// Returns the order for these slot values. Effects with the same slot keep the catalogue's order.
pub fn order_of(slots: [usize; EFFECT_COUNT]) -> Order {
    let mut order = std::array::from_fn(|n| n);
    order.sort_unstable_by_key(|&n| (slots[n], n));
    order
}

#[inline(always)]
fn slots(values: &impl ControlValues) -> [usize; EFFECT_COUNT] {
    std::array::from_fn(|n| values.choice(EFFECTS[n].first + SLOT_INDEX))
}

impl Rack {
    pub fn new(rate: f64) -> Self {
        Self {
            inserts: create_inserts(rate),
            is_off: [false; EFFECT_COUNT],
            order: std::array::from_fn(|n| n),
            slots: None,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.inserts.iter().zip(self.is_off).all(|(insert, is_off)| is_off || insert.is_idle())
    }

    pub fn clear(&mut self) {
        self.inserts.iter_mut().for_each(|insert| insert.clear());
    }

    pub fn meters(&self) -> [Unit; EFFECT_COUNT] {
        std::array::from_fn(|n| if self.is_off[n] { ZERO } else { self.inserts[n].meter() })
    }

    /// Applies the order and every mix without a fade, for the start of a patch.
    pub fn snap(&mut self, values: &impl ControlValues) {
        self.order = order_of(*self.slots.insert(slots(values)));
        self.is_off = [false; EFFECT_COUNT];
        self.inserts.iter_mut().for_each(|insert| insert.snap(values));
    }

    /// Processes the first `length` samples of a block, whose other samples are zero. `mix_scale` scales every mix.
    #[inline(always)]
    pub fn process(&mut self, values: &impl ControlValues, mix_scale: Unit, length: usize, block: &mut Stereo) {
        if self.is_off == [true; EFFECT_COUNT] && EFFECTS.iter().all(|effect| values.normalized(effect.first) <= ZERO) {
            return;
        }
        let slots = slots(values);
        let leaving = if self.slots == Some(slots) { None } else { self.reorder(slots) };
        for n in self.order {
            let mix = values.normalized(EFFECTS[n].first);
            if mix > ZERO || !self.is_off[n] {
                let request = InsertRequest { mix, mix_scale, length, is_leaving: leaving == Some(n) };
                self.is_off[n] = !self.inserts[n].process(values, request, block);
            }
        }
    }

    /// Moves effects to their slots where that is inaudible; they keep their state. Returns the next to fade out.
    fn reorder(&mut self, slots: [usize; EFFECT_COUNT]) -> Option<usize> {
        let target = order_of(slots);
        let rank = |effect: usize| target.iter().position(|&other| other == effect).unwrap_or(0);
        self.slots = None;
        // The effect farthest from its slot moves first, and is often the only one that has to.
        let distance = |order: &Order, slot: usize| rank(order[slot]).abs_diff(slot);
        while let Some(from) =
            (0..EFFECT_COUNT).max_by_key(|&slot| distance(&self.order, slot)).filter(|_| self.order != target)
        {
            let (effect, to) = (self.order[from], rank(self.order[from]));
            let is_audible = |&effect: &usize| !self.is_off[effect] && !self.inserts[effect].is_bypassed();
            if is_audible(&effect)
                && self.order[from.min(to)..=from.max(to)].iter().filter(|other| is_audible(other)).count() > 1
            {
                return Some(effect);
            }
            if from < to { self.order[from..=to].rotate_left(1) } else { self.order[to..=from].rotate_right(1) }
        }
        self.slots = Some(slots);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// If moving the farthest effect to its slot could cycle, the audio thread would hang.
    #[test]
    fn every_order_is_reached() {
        let mut rack = Rack::new(8000.0);
        for number in 0..(1..=EFFECT_COUNT).product::<usize>().min(362_880) {
            let mut left = Vec::from_iter(0..EFFECT_COUNT);
            let mut digits = number;
            let slots = [(); EFFECT_COUNT].map(|()| {
                let digit = digits % left.len();
                digits /= left.len();
                left.remove(digit)
            });
            rack.order = std::array::from_fn(|n| n);
            assert_eq!((rack.reorder(slots), rack.order), (None, order_of(slots)));
        }
    }
}
