//! The host's modulation of single notes.
//!
//! It could reach any parameter, but hosts use a few. So it lies apart from the rest of a voice,
//! and starting or moving a voice touches only the parameters that have been used.

use crate::patch::{PARAM_COUNT, ParamId, ParamSet};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, V};

per_voice! {
    /// A share of a knob's travel: what the host asks for, and where its smoothing stands.
    pub struct NoteOffset<I> {
        pub target: Unit<V<I>>,
        pub value: Unit<V<I>>,
    }
}

/// One group's offsets, by parameter.
pub type NoteOffsets<I> = [NoteOffset<I>; PARAM_COUNT];

/// The parameters whose offsets may be anything but zero.
#[derive(Default)]
pub struct UsedParams {
    list: ArrayVec<ParamId, PARAM_COUNT>,
    set: ParamSet,
}

impl UsedParams {
    pub fn set_target<I: Isa>(&mut self, offsets: &mut NoteOffsets<I>, lane: usize, id: ParamId, target: Unit) {
        if !self.set.contains(id) {
            self.set.insert(id);
            self.list.push(id);
        }
        offsets[id.index()].target[lane] = target;
    }

    /// For a new voice.
    pub fn clear_lane<I: Isa>(&self, offsets: &mut NoteOffsets<I>, lane: usize) {
        self.list.iter().for_each(|id| offsets[id.index()].clear_lane(lane));
    }

    /// For a sounding voice that takes another note.
    pub fn clear_targets<I: Isa>(&self, offsets: &mut NoteOffsets<I>, lane: usize) {
        self.list.iter().for_each(|id| offsets[id.index()].target[lane] = ZERO);
    }

    /// For the outgoing copy of a group, whose offsets stay where they are.
    pub fn freeze_into<I: Isa>(&self, copy: &mut NoteOffsets<I>, offsets: &NoteOffsets<I>) {
        for id in &self.list {
            let value = offsets[id.index()].value;
            copy[id.index()] = NoteOffset { target: value, value };
        }
    }

    pub fn copy_lane<I: Isa>(
        &self,
        offsets: &mut NoteOffsets<I>,
        lane: usize,
        source: &NoteOffsets<I>,
        source_lane: usize,
    ) {
        self.list.iter().for_each(|id| offsets[id.index()].copy_lane(lane, &source[id.index()], source_lane));
    }
}
