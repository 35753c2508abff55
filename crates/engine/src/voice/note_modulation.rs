//! This module stores the host's per-note (polyphonic) modulation.
//!
//! A host may modulate any parameter, but in practice uses few. The offsets are therefore stored apart from the rest of
//! a voice, and starting or moving a voice touches only the parameters that have been used.

use super::lane_map::LaneIndex;
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::{PARAM_COUNT, ParamId, ParamSet};

per_voice! {
    /// One parameter's offset as a fraction of its range: the host's target, and the smoothed value.
    pub struct NoteOffset<I> {
        pub target: Unit<V<I>>,
        pub value: Unit<V<I>>,
        /// One for a note that has an offset of its own, and otherwise zero.
        cancel_target: Unit<V<I>>,
        /// `cancel_target` after smoothing: the fraction of the host's global offset that is subtracted again.
        cancel: Unit<V<I>>,
    }
}

impl<I: Isa> NoteOffset<I> {
    /// Advances by a block, using `step` to move a value towards its target. Returns the offset to add to a base value
    /// that already includes `global`, the host's global offset.
    #[inline(always)]
    pub fn advance(&mut self, global: Unit, step: impl Fn(Unit<V<I>>, Unit<V<I>>) -> Unit<V<I>>) -> Unit<V<I>> {
        self.value = step(self.value, self.target);
        self.cancel = step(self.cancel, self.cancel_target);
        self.value - self.cancel.scale(global)
    }
}

/// One group's offsets, by parameter.
pub type NoteOffsets<I> = [NoteOffset<I>; PARAM_COUNT];

/// The offsets of all groups. They are large and seldom used, so only the pages that are touched should take memory.
pub struct AllNoteOffsets(Box<[u8]>);

impl AllNoteOffsets {
    pub fn new<I: Isa>(groups: usize) -> Self {
        // The padding is for aligning later: an allocator zeroes over-aligned memory itself, which touches every page.
        Self(bytemuck::zeroed_slice_box(groups * size_of::<NoteOffsets<I>>() + align_of::<NoteOffsets<I>>()))
    }

    #[inline(always)]
    pub fn groups<I: Isa>(&self) -> &[NoteOffsets<I>] {
        bytemuck::pod_align_to(&self.0).1
    }

    #[inline(always)]
    pub fn groups_mut<I: Isa>(&mut self) -> &mut [NoteOffsets<I>] {
        bytemuck::pod_align_to_mut(&mut self.0).1
    }
}

/// The parameters whose per-note offsets may be non-zero.
#[derive(Default)]
pub struct NoteModParams {
    list: ArrayVec<ParamId, PARAM_COUNT>,
    set: ParamSet,
}

impl NoteModParams {
    pub fn set_target<I: Isa>(&mut self, offsets: &mut NoteOffsets<I>, lane: usize, id: ParamId, target: Unit) {
        if !self.set.contains(id) {
            self.set.insert(id);
            self.list.push(id);
        }
        offsets[id.index()].target[lane] = target;
        offsets[id.index()].cancel_target[lane] = ONE;
    }

    /// Clears a lane's offsets for a new voice.
    pub fn clear_lane<I: Isa>(&self, offsets: &mut NoteOffsets<I>, lane: usize) {
        self.list.iter().for_each(|id| offsets[id.index()].clear_lane(lane));
    }

    /// Lets a lane's offsets return smoothly to zero, for a sounding voice that changes its note.
    pub fn clear_targets<I: Isa>(&self, offsets: &mut NoteOffsets<I>, lane: usize) {
        for id in &self.list {
            offsets[id.index()].target[lane] = ZERO;
            offsets[id.index()].cancel_target[lane] = ZERO;
        }
    }

    /// Copies a group's offsets to its outgoing copy, frozen at their current values.
    pub fn freeze_into<I: Isa>(&self, copy: &mut NoteOffsets<I>, offsets: &NoteOffsets<I>) {
        for id in &self.list {
            let NoteOffset { value, cancel, .. } = offsets[id.index()];
            copy[id.index()] = NoteOffset { target: value, value, cancel_target: cancel, cancel };
        }
    }

    pub fn move_lane<I: Isa>(&self, groups: &mut [NoteOffsets<I>], from: LaneIndex, to: LaneIndex) {
        for id in &self.list {
            let source = groups[from.group()][id.index()];
            groups[to.group()][id.index()].copy_lane(to.lane(), &source, from.lane());
        }
    }

    /// Copies the offsets from a group that has another vector width.
    pub fn copy_lanes<I: Isa, J: Isa>(&self, offsets: &mut NoteOffsets<I>, source: &NoteOffsets<J>) {
        self.list.iter().for_each(|id| offsets[id.index()].copy_lanes(&source[id.index()]));
    }
}
