//! All the voices, kept in as few groups as will hold them.

use super::group::{Group, Scratch};
use super::{Frame, Gestures, Reading, Start, Voices};
use crate::allocator::SLOTS;
use crate::patch::ParamId;
use octavolt_dsp::BLOCK;
use octavolt_dsp::blep::REACH;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::math::hash;
use octavolt_dsp::simd::{Isa, LANES, set_bits};

const GROUPS: usize = SLOTS / LANES;
/// Successive notes alternate sides, and every four cover the width.
const PLACES: [f64; 8] = [-1.0, 1.0, -0.35, 0.35, -0.75, 0.75, -0.15, 0.55];

pub struct Bank<I> {
    groups: Box<[Group<I>; GROUPS]>,
    scratch: Box<Scratch<I>>,
    /// One bit for each lane in use, counted through all groups.
    used: u128,
    lane_of: [Option<u8>; SLOTS],
    slot_of: [u8; SLOTS],
    /// Notes started since the last reset.
    count: u32,
}

impl<I: Isa> Bank<I> {
    pub fn new() -> Self {
        Self {
            groups: bytemuck::zeroed_box(),
            scratch: bytemuck::zeroed_box(),
            used: 0,
            lane_of: [None; SLOTS],
            slot_of: [0; SLOTS],
            count: 0,
        }
    }

    fn lane(&self, slot: usize) -> Option<usize> {
        self.lane_of.get(slot).copied().flatten().map(usize::from)
    }

    /// Changes one voice, given its group and its lane.
    fn with(&mut self, slot: usize, change: impl FnOnce(&mut Group<I>, usize)) {
        if let Some(lane) = self.lane(slot) {
            change(&mut self.groups[lane / LANES % GROUPS], lane);
        }
    }

    fn occupy(&mut self, slot: usize, lane: usize) {
        self.used |= 1 << (lane % SLOTS);
        (self.lane_of[slot % SLOTS], self.slot_of[lane % SLOTS]) = (Some(lane as u8), slot as u8);
    }

    fn vacate(&mut self, slot: usize) {
        self.with(slot, |group, lane| group.active[lane] = 0);
        if let Some(lane) = self.lane_of[slot % SLOTS].take() {
            self.used &= !(1 << lane);
        }
    }

    /// Moves the last voice into the first gap, if all of its group could be saved that way.
    fn compact(&mut self) {
        let Some(from) = self.used.checked_ilog2().map(|lane| lane as usize) else { return };
        if self.used.count_ones() as usize > from / LANES * LANES {
            return;
        }
        let (to, slot) = (self.used.trailing_ones() as usize, usize::from(self.slot_of[from]));
        if let Ok([target, source]) = self.groups.get_disjoint_mut([to / LANES, from / LANES]) {
            for (target, source) in target.rows().iter_mut().zip(source.rows()) {
                target[to] = source[from];
            }
            self.vacate(slot);
            self.occupy(slot, to);
        }
    }
}

/// The gate's time for an event at this sample of the block. The envelopes wait for the delay of
/// the oscillators' buses.
fn gate_time(sample: usize) -> i32 {
    (sample + REACH + 1) as i32
}

impl<I: Isa> Voices for Bank<I> {
    fn start(&mut self, slot: usize, sample: usize, start: Start) {
        self.vacate(slot);
        self.occupy(slot, self.used.trailing_ones() as usize);
        self.count = self.count.wrapping_add(1);
        let count = self.count;
        self.with(slot, |group, lane| {
            group.clear(lane);
            (group.active[lane], group.wait[lane]) = (-1, gate_time(sample) - 1);
            group.place[lane] = unit(PLACES[count as usize % PLACES.len()]);
            group.modulators.seed[lane] = I::enter(
                #[inline(always)]
                || hash::<I>((count as i32).into())[0],
            );
        });
        self.change(slot, sample, start, true);
    }

    fn change(&mut self, slot: usize, sample: usize, start: Start, retrigger: bool) {
        self.with(slot, |group, lane| {
            let modulators = &mut group.modulators;
            let from = start.glide_from.unwrap_or(start.pitch);
            (modulators.key_pitch[lane], modulators.pitch[lane]) = (start.pitch, from);
            (modulators.glide_span[lane], modulators.glide_left[lane]) = (from - start.pitch, FINE_ONE);
            modulators.offset_targets.iter_mut().for_each(|offset| offset[lane] = 0);
            if retrigger {
                // An opening that is still to come is early enough.
                let gate = &mut modulators.gate;
                if gate.open[lane] == 0 {
                    gate.open[lane] = gate_time(sample);
                }
                if gate.close[lane] >= gate.open[lane] {
                    gate.close[lane] = 0;
                }
            }
        });
    }

    fn retune(&mut self, slot: usize, pitch: Volts) {
        self.with(slot, |group, lane| group.modulators.key_pitch[lane] = pitch);
    }

    fn release(&mut self, slot: usize, sample: usize) {
        // A note of no length lasts one sample.
        self.with(slot, |group, lane| {
            let gate = &mut group.modulators.gate;
            gate.close[lane] = gate_time(sample).max(gate.open[lane] + 1);
        });
    }

    fn fade(&mut self, slot: usize, sample: usize) {
        self.with(slot, |group, lane| group.modulators.gate.fade[lane] = gate_time(sample));
    }

    fn set_gestures(&mut self, slot: usize, gestures: &Gestures) {
        self.with(slot, |group, lane| {
            for (target, &value) in group.modulators.gesture_targets.iter_mut().zip(&gestures.0) {
                target[lane] = value;
            }
        });
    }

    fn modulate(&mut self, slot: usize, id: ParamId, offset: Unit) {
        self.with(slot, |group, lane| group.modulators.offset_targets[id.index()][lane] = offset);
    }

    fn render(&mut self, frame: &Frame, sums: &mut [[Wide; BLOCK]; 2], ended: &mut dyn FnMut(usize)) {
        for index in 0..GROUPS {
            if (self.used >> (index * LANES)) as u16 != 0 {
                let (group, scratch) = (&mut self.groups[index], &mut *self.scratch);
                for lane in set_bits(I::enter(
                    #[inline(always)]
                    || group.render(frame, scratch, sums),
                )) {
                    let slot = usize::from(self.slot_of[index * LANES + lane]);
                    self.vacate(slot);
                    ended(slot);
                }
            }
        }
        self.compact();
    }

    fn clear(&mut self) {
        (0..SLOTS).for_each(|slot| self.vacate(slot));
        self.count = 0;
    }

    fn lfo_value(&self, position: u64, wave: LfoWave) -> Unit {
        I::enter(
            #[inline(always)]
            || Lfo::<I>::at(position).value(wave)[0],
        )
    }

    fn read(&self, slot: usize) -> Option<Reading> {
        let lane = self.lane(slot)?;
        let group = &self.groups[lane / LANES % GROUPS];
        let modulators = &group.modulators;
        let stage = |n: usize| {
            let envelope = &modulators.envelopes[n];
            let stage = if envelope.attacking[lane] != 0 { 0 } else { 2 + envelope.decaying[lane] };
            [stage, envelope.progress[lane] >> UNIT_TO_FINE]
        };
        Some(Reading {
            pitch: modulators.pitch[lane],

            cutoff: group.cutoff[lane],
            sources: std::array::from_fn(|n| modulators.sources[n][lane]),
            envelopes: std::array::from_fn(stage),
            lfos: modulators.lfos.each_ref().map(|lfo| [lfo.phase[lane], lfo.cycle[lane]]),
        })
    }
}
