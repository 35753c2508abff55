//! A bank keeps all voices in as few SIMD groups as will hold them, along with their copies during a crossfade.

use super::context::BlockContext;
use super::filtering::DelayMemory;
use super::group::{Scratch, VoiceGroup};
use super::interface::*;
use super::jump_distance;
use super::lane_map::{GROUPS, LaneIndex, LaneMap};
use super::note_modulation::{AllNoteOffsets, NoteModParams};
use super::plan::RenderPlan;
use crate::controls::Controls;
use crate::jumps::Distances;
use crate::voice_sum::VoiceSum;
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoConfig};
use octavolt_dsp::math::hash;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, LANES, Mask, set_bits};
use octavolt_patch::ParamId;

/// The pan positions of successive notes. They alternate left and right, and every four cover the stereo width.
const PAN_SPREAD: [Unit; 8] =
    [unit(-1.0), unit(1.0), unit(-0.35), unit(0.35), unit(-0.75), unit(0.75), unit(-0.15), unit(0.55)];

/// The voices on one side of a crossfade.
struct BankSide<I> {
    groups: Box<[VoiceGroup<I>]>,
    note_offsets: AllNoteOffsets,
    delays: DelayMemory,
}

/// The kind of voices on the outgoing side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outgoing {
    None,
    /// Each is a copy of a current voice, has the same lane as that voice, and follows the same keys.
    Copies,
    /// The voices of the previous patch, which have no counterpart on the current side.
    PreviousPatch,
}

/// A bank of voices. The eight-lane variant holds one SIMD group.
pub struct Bank<I> {
    current: BankSide<I>,
    lanes: LaneMap,
    outgoing: BankSide<I>,
    outgoing_kind: Outgoing,
    outgoing_groups: ArrayVec<usize, GROUPS>,
    note_mods: NoteModParams,
    scratch: Box<Scratch<I>>,
    /// Notes started since the last reset.
    note_count: u32,
}

impl<I: Isa> BankSide<I> {
    fn new(groups: usize, delays: DelayMemory) -> Self {
        Self { groups: bytemuck::zeroed_slice_box(groups), note_offsets: AllNoteOffsets::new::<I>(groups), delays }
    }

    /// Takes over the first group and the delay lines of a side that has another vector width.
    fn take_from<J: Isa>(&mut self, other: &mut BankSide<J>, note_mods: &NoteModParams, has_voices: bool) {
        std::mem::swap(&mut self.delays, &mut other.delays);
        if has_voices {
            I::enter(
                #[inline(always)]
                || self.groups[0].copy_lanes(&other.groups[0]),
            );
            note_mods.copy_lanes(&mut self.note_offsets.groups_mut::<I>()[0], &other.note_offsets.groups::<J>()[0]);
        }
        other.groups.iter_mut().for_each(|group| group.notes.active = Mask::NONE);
    }

    /// Returns one bit for each lane whose voice has ended.
    #[inline(never)]
    fn render(&mut self, group: usize, context: &BlockContext, scratch: &mut Scratch<I>, sum: &mut VoiceSum) -> u16 {
        I::enter(
            #[inline(always)]
            || {
                self.groups[group].render(
                    context,
                    &mut self.note_offsets.groups_mut::<I>()[group],
                    &mut self.delays,
                    scratch,
                    sum,
                );
                self.groups[group].ended().bits()
            },
        )
    }
}

impl<I: Isa> Bank<I> {
    /// Creates a bank. Without a sample rate it has no delay lines, and must get them through [`Self::take_from`].
    pub fn new(rate: Option<f64>) -> Self {
        let groups = if I::LANES == LANES { GROUPS } else { 1 };
        let side = || BankSide::new(groups, rate.map(DelayMemory::new).unwrap_or_default());
        Self {
            current: side(),
            lanes: LaneMap::default(),
            outgoing: side(),
            outgoing_kind: Outgoing::None,
            outgoing_groups: ArrayVec::new(),
            note_mods: NoteModParams::default(),
            scratch: bytemuck::zeroed_box(),
            note_count: 0,
        }
    }

    pub fn voice_count(&self) -> usize {
        self.lanes.count()
    }

    /// Takes over the state of a bank with another vector width. The voices must be in the lanes that both banks have.
    pub fn take_from<J: Isa>(&mut self, other: &mut Bank<J>) {
        self.current.take_from(&mut other.current, &other.note_mods, other.lanes.count() > 0);
        self.outgoing.take_from(&mut other.outgoing, &other.note_mods, !other.outgoing_groups.is_empty());
        std::mem::swap(&mut self.lanes, &mut other.lanes);
        std::mem::swap(&mut self.note_mods, &mut other.note_mods);
        self.outgoing_groups = other.outgoing_groups.take();
        self.outgoing_kind = other.outgoing_kind;
        self.note_count = other.note_count;
    }

    fn has_copy(&self, index: LaneIndex) -> bool {
        self.outgoing_kind == Outgoing::Copies
            && self.current.groups[index.group()].amplifier.is_fading.is_set(index.lane())
    }

    /// Calls `change` with the group and lane of a voice, and again for its outgoing copy if it has one.
    fn update(&mut self, voice: VoiceId, change: impl Fn(&mut VoiceGroup<I>, usize)) {
        let Some(index) = self.lanes.get(voice) else { return };
        change(&mut self.current.groups[index.group()], index.lane());
        if self.has_copy(index) {
            change(&mut self.outgoing.groups[index.group()], index.lane());
        }
    }

    fn remove(&mut self, voice: VoiceId) -> Option<LaneIndex> {
        let index = self.lanes.remove(voice)?;
        self.current.groups[index.group()].notes.active.set(index.lane(), false);
        Some(index)
    }

    /// Moves the last voice into the first gap if that helps to free a row of `lanes` lanes. Returns whether it did.
    pub fn compact(&mut self, lanes: usize) -> bool {
        let Some(voice) = self.lanes.voice_to_compact(lanes) else { return false };
        let Some(from) = self.remove(voice) else { return false };
        let to = self.lanes.insert(voice);
        let BankSide { groups, note_offsets, .. } = &mut self.current;
        match groups.get_disjoint_mut([to.group(), from.group()]) {
            Ok([group, source]) => group.copy_lane(to.lane(), source, from.lane()),
            Err(_) => groups[to.group()].rows().iter_mut().for_each(|row| row[to.lane()] = row[from.lane()]),
        }
        groups[to.group()].notes.active.set(to.lane(), true);
        self.note_mods.move_lane(note_offsets.groups_mut::<I>(), from, to);
        true
    }
}

impl<I: Isa> Voices for Bank<I> {
    fn start(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.remove(voice);
        let index = self.lanes.insert(voice);
        self.note_count = self.note_count.wrapping_add(1);
        let seed = I::enter(
            #[inline(always)]
            || hash::<I>((self.note_count as i32).into())[0],
        );
        let pan = PAN_SPREAD[self.note_count as usize % PAN_SPREAD.len()];
        let group = &mut self.current.groups[index.group()];
        group.start(index.lane(), voice, sample, start, seed, pan);
        let fades_in = start.is_carried_over && self.outgoing_kind == Outgoing::PreviousPatch;
        group.amplifier.is_fading.set(index.lane(), fades_in);
        self.note_mods.clear_lane(&mut self.current.note_offsets.groups_mut::<I>()[index.group()], index.lane());
    }

    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.update(voice, |group, lane| group.change_note(lane, sample, start));
        if let Some(index) = self.lanes.get(voice) {
            self.note_mods.clear_targets(&mut self.current.note_offsets.groups_mut::<I>()[index.group()], index.lane());
        }
    }

    fn glide_from(&mut self, voice: VoiceId, origin: Volts) {
        self.update(voice, |group, lane| group.modulators.glide_from(lane, origin));
    }

    fn retrigger(&mut self, voice: VoiceId, sample: usize) {
        self.update(voice, |group, lane| group.retrigger(lane, sample));
    }

    fn retune(&mut self, voice: VoiceId, pitch: Volts) {
        self.update(voice, |group, lane| group.modulators.key_pitch[lane] = pitch);
    }

    fn release(&mut self, voice: VoiceId, sample: usize) {
        self.update(voice, |group, lane| group.release(lane, sample));
    }

    fn fade(&mut self, voice: VoiceId, sample: usize) {
        self.update(voice, |group, lane| group.fade(lane, sample));
    }

    fn set_controls(&mut self, voice: VoiceId, controls: &[Unit; NoteControl::COUNT]) {
        let Some(index) = self.lanes.get(voice) else { return };
        let has_copy = self.has_copy(index);
        for (control, &value) in NoteControl::ALL.into_iter().zip(controls) {
            self.current.groups[index.group()].modulators.set_control(index.lane(), control, value);
            if has_copy && !control.can_jump() {
                self.outgoing.groups[index.group()].modulators.set_control(index.lane(), control, value);
            }
        }
    }

    fn modulate(&mut self, voice: VoiceId, id: ParamId, offset: Unit) {
        if let Some(index) = self.lanes.get(voice) {
            let offsets = &mut self.current.note_offsets.groups_mut::<I>()[index.group()];
            self.note_mods.set_target(offsets, index.lane(), id, offset);
        }
    }

    fn jump_distances(&self, controls: &Controls) -> Distances {
        let mut max = Distances::default();
        for index in self.lanes.groups() {
            let VoiceGroup { notes, modulators, .. } = &self.current.groups[index];
            let offsets = &self.current.note_offsets.groups::<I>()[index];
            let distances = I::enter(
                #[inline(always)]
                || jump_distance::remaining(controls, modulators, offsets, notes.active & !notes.fresh),
            );
            max = std::array::from_fn(|kind| max[kind].max(distances[kind]));
        }
        max
    }

    fn copy_to_outgoing(&mut self, plan: &RenderPlan) {
        self.outgoing_kind = Outgoing::Copies;
        self.outgoing_groups = self.lanes.groups().collect();
        for index in self.lanes.groups() {
            let group = &mut self.current.groups[index];
            let copy = &mut self.outgoing.groups[index];
            let lanes = I::enter(
                #[inline(always)]
                || group.copy_to_outgoing(copy),
            );
            for slot in plan.filters.comb_slots() {
                for lane in set_bits(lanes) {
                    self.outgoing.delays.copy_from(&self.current.delays, slot, self.lanes.voice_in(index, lane));
                }
            }
            self.note_mods.freeze_into(
                &mut self.outgoing.note_offsets.groups_mut::<I>()[index],
                &self.current.note_offsets.groups::<I>()[index],
            );
        }
    }

    fn move_to_outgoing(&mut self) {
        self.outgoing_kind = Outgoing::PreviousPatch;
        self.outgoing_groups = self.lanes.groups().collect();
        std::mem::swap(&mut self.current, &mut self.outgoing);
        self.clear();
    }

    fn has_outgoing(&self) -> bool {
        !self.outgoing_groups.is_empty()
    }

    fn render_outgoing(&mut self, context: &BlockContext, sum: &mut VoiceSum) {
        self.outgoing.delays.next_block();
        for &group in &self.outgoing_groups {
            if self.outgoing.groups[group].notes.active.bits() == 0 {
                continue;
            }
            let ended = self.outgoing.render(group, context, &mut self.scratch, sum);
            let VoiceGroup { notes, amplifier, .. } = &self.current.groups[group];
            let is_copy = self.outgoing_kind == Outgoing::Copies;
            let paired = if is_copy { notes.active.bits() & amplifier.is_fading.bits() } else { 0 };
            // A copy that has ended stays active, because it may be retriggered together with its voice.
            set_bits(ended & !paired).for_each(|lane| self.outgoing.groups[group].notes.active.set(lane, false));
            for slot in context.plan.filters.comb_slots() {
                for voice in set_bits(paired).map(|lane| self.lanes.voice_in(group, lane)) {
                    self.current.delays.blend_with(&self.outgoing.delays, slot, voice, context.fade.gains);
                }
            }
        }
    }

    fn drop_outgoing(&mut self) {
        self.outgoing_kind = Outgoing::None;
        self.outgoing_groups.clear();
    }

    fn render(&mut self, context: &BlockContext, sum: &mut VoiceSum, ended: &mut dyn FnMut(VoiceId)) {
        self.current.delays.next_block();
        for group in self.lanes.groups() {
            for lane in set_bits(self.current.render(group, context, &mut self.scratch, sum)) {
                let voice = self.lanes.voice_in(group, lane);
                self.remove(voice);
                ended(voice);
            }
        }
        if self.outgoing_kind != Outgoing::Copies {
            self.compact(LANES);
        }
    }

    fn clear(&mut self) {
        self.lanes = LaneMap::default();
        self.current.groups.iter_mut().for_each(|group| group.notes.active = Mask::NONE);
    }

    fn reset_random(&mut self) {
        self.note_count = 0;
    }

    fn lfo_value(&self, position: Cycles, config: LfoConfig, phase_offset: Unit) -> Unit {
        I::enter(
            #[inline(always)]
            || Lfo::<I>::at(position).read(config, phase_offset.into())[0],
        )
    }

    fn status(&self, voice: VoiceId) -> Option<VoiceStatus> {
        let index = self.lanes.get(voice)?;
        Some(self.current.groups[index.group()].status(index.lane()))
    }

    fn pitch(&self, voice: VoiceId) -> Option<Volts> {
        self.lanes.get(voice).map(|index| self.current.groups[index.group()].modulators.pitch[index.lane()])
    }
}
