//! All the voices, kept in as few groups as will hold them, and their copies during a crossfade.

use super::context::BlockContext;
use super::distance;
use super::filtering::LineMemory;
use super::group::{Scratch, VoiceGroup};
use super::interface::*;
use super::note_modulation::{AllNoteOffsets, UsedParams};
use super::place::{GROUPS, Place, Places};
use super::plan::Plan;
use crate::controls::Controls;
use crate::leaps::Distances;
use crate::sums::Sums;
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Form, Lfo};
use octavolt_dsp::math::hash;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, LANES, Mask, set_bits};
use octavolt_patch::ParamId;

/// Successive notes alternate sides, and every four cover the width.
const PAN_SPREAD: [Unit; 8] =
    [unit(-1.0), unit(1.0), unit(-0.35), unit(0.35), unit(-0.75), unit(0.75), unit(-0.15), unit(0.55)];

/// The voices on one side of a crossfade.
struct Side<I> {
    groups: Box<[VoiceGroup<I>]>,
    note_offsets: AllNoteOffsets,
    lines: LineMemory,
}

/// What the outgoing voices are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outgoing {
    None,
    /// Each stands in the same place as the voice that fades in for it, and follows the same keys.
    Copies,
    /// The voices of another sound.
    Strangers,
}

/// One of narrow vectors has a single group.
pub struct Bank<I> {
    current: Side<I>,
    places: Places,
    outgoing: Side<I>,
    outgoing_kind: Outgoing,
    outgoing_groups: ArrayVec<usize, GROUPS>,
    modulated: UsedParams,
    scratch: Box<Scratch<I>>,
    /// Notes started since the last reset.
    count: u32,
}

impl<I: Isa> Side<I> {
    fn new(groups: usize, lines: LineMemory) -> Self {
        Self { groups: bytemuck::zeroed_slice_box(groups), note_offsets: AllNoteOffsets::new::<I>(groups), lines }
    }

    /// Takes over the first group of a side of another width, and its lines.
    fn take_from<J: Isa>(&mut self, other: &mut Side<J>, modulated: &UsedParams, has_voices: bool) {
        std::mem::swap(&mut self.lines, &mut other.lines);
        if has_voices {
            I::enter(
                #[inline(always)]
                || self.groups[0].copy_lanes(&other.groups[0]),
            );
            modulated.copy_lanes(&mut self.note_offsets.groups_mut::<I>()[0], &other.note_offsets.groups::<J>()[0]);
        }
        other.groups.iter_mut().for_each(|group| group.notes.active = Mask::NONE);
    }

    /// Returns one bit for each lane whose voice has ended.
    #[inline(never)]
    fn render(&mut self, group: usize, context: &BlockContext, scratch: &mut Scratch<I>, sums: &mut Sums) -> u16 {
        I::enter(
            #[inline(always)]
            || {
                self.groups[group].render(
                    context,
                    &mut self.note_offsets.groups_mut::<I>()[group],
                    &mut self.lines,
                    scratch,
                    sums,
                );
                self.groups[group].ended().bits()
            },
        )
    }
}

impl<I: Isa> Bank<I> {
    /// Without a rate it has no delay lines, and can play only once it has taken over from a bank that has.
    pub fn new(rate: Option<f64>) -> Self {
        let groups = if I::LANES == LANES { GROUPS } else { 1 };
        let side = || Side::new(groups, rate.map(LineMemory::new).unwrap_or_default());
        Self {
            current: side(),
            places: Places::default(),
            outgoing: side(),
            outgoing_kind: Outgoing::None,
            outgoing_groups: ArrayVec::new(),
            modulated: UsedParams::default(),
            scratch: bytemuck::zeroed_box(),
            count: 0,
        }
    }

    pub fn voice_count(&self) -> usize {
        self.places.count()
    }

    /// Takes over all of a bank of another width. Its voices must be in the lanes that both have.
    pub fn take_from<J: Isa>(&mut self, other: &mut Bank<J>) {
        self.current.take_from(&mut other.current, &other.modulated, other.places.count() > 0);
        self.outgoing.take_from(&mut other.outgoing, &other.modulated, !other.outgoing_groups.is_empty());
        std::mem::swap(&mut self.places, &mut other.places);
        std::mem::swap(&mut self.modulated, &mut other.modulated);
        self.outgoing_groups = other.outgoing_groups.take();
        self.outgoing_kind = other.outgoing_kind;
        self.count = other.count;
    }

    fn has_copy(&self, place: Place) -> bool {
        self.outgoing_kind == Outgoing::Copies
            && self.current.groups[place.group()].amplifier.is_fading.holds_in(place.lane())
    }

    /// Changes one voice, and its copy if it has one, given the group and the lane.
    fn with(&mut self, voice: VoiceId, change: impl Fn(&mut VoiceGroup<I>, usize)) {
        let Some(place) = self.places.of(voice) else { return };
        change(&mut self.current.groups[place.group()], place.lane());
        if self.has_copy(place) {
            change(&mut self.outgoing.groups[place.group()], place.lane());
        }
    }

    fn vacate(&mut self, voice: VoiceId) -> Option<Place> {
        let place = self.places.vacate(voice)?;
        self.current.groups[place.group()].notes.active.set(place.lane(), false);
        Some(place)
    }

    /// Moves the last voice into the first gap, if that helps to leave fewer rows of `lanes` in use. Returns whether it has.
    pub fn compact(&mut self, lanes: usize) -> bool {
        let Some(voice) = self.places.straggler(lanes) else { return false };
        let Some(from) = self.vacate(voice) else { return false };
        let to = self.places.occupy(voice);
        let Side { groups, note_offsets, .. } = &mut self.current;
        match groups.get_disjoint_mut([to.group(), from.group()]) {
            Ok([group, source]) => group.copy_lane(to.lane(), source, from.lane()),
            Err(_) => groups[to.group()].rows().iter_mut().for_each(|row| row[to.lane()] = row[from.lane()]),
        }
        groups[to.group()].notes.active.set(to.lane(), true);
        self.modulated.move_lane(note_offsets.groups_mut::<I>(), from, to);
        true
    }
}

impl<I: Isa> Voices for Bank<I> {
    fn start(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.vacate(voice);
        let place = self.places.occupy(voice);
        self.count = self.count.wrapping_add(1);
        let seed = I::enter(
            #[inline(always)]
            || hash::<I>((self.count as i32).into())[0],
        );
        let pan = PAN_SPREAD[self.count as usize % PAN_SPREAD.len()];
        let group = &mut self.current.groups[place.group()];
        group.start(place.lane(), voice, sample, start, seed, pan);
        group.amplifier.is_fading.set(place.lane(), start.is_carried_over && self.outgoing_kind == Outgoing::Strangers);
        self.modulated.clear_lane(&mut self.current.note_offsets.groups_mut::<I>()[place.group()], place.lane());
    }

    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.with(voice, |group, lane| group.change_note(lane, sample, start));
        if let Some(place) = self.places.of(voice) {
            self.modulated.clear_targets(&mut self.current.note_offsets.groups_mut::<I>()[place.group()], place.lane());
        }
    }

    fn glide_from(&mut self, voice: VoiceId, origin: Volts) {
        self.with(voice, |group, lane| group.modulators.glide_from(lane, origin));
    }

    fn retrigger(&mut self, voice: VoiceId, sample: usize) {
        self.with(voice, |group, lane| group.retrigger(lane, sample));
    }

    fn retune(&mut self, voice: VoiceId, pitch: Volts) {
        self.with(voice, |group, lane| group.modulators.key_pitch[lane] = pitch);
    }

    fn release(&mut self, voice: VoiceId, sample: usize) {
        self.with(voice, |group, lane| group.release(lane, sample));
    }

    fn fade(&mut self, voice: VoiceId, sample: usize) {
        self.with(voice, |group, lane| group.fade(lane, sample));
    }

    fn set_controls(&mut self, voice: VoiceId, controls: &[Unit; NoteControl::COUNT]) {
        let Some(place) = self.places.of(voice) else { return };
        let has_copy = self.has_copy(place);
        for (control, &value) in NoteControl::ALL.into_iter().zip(controls) {
            self.current.groups[place.group()].modulators.set_control(place.lane(), control, value);
            if has_copy && !control.can_leap() {
                self.outgoing.groups[place.group()].modulators.set_control(place.lane(), control, value);
            }
        }
    }

    fn modulate(&mut self, voice: VoiceId, id: ParamId, offset: Unit) {
        if let Some(place) = self.places.of(voice) {
            self.modulated.set_target(
                &mut self.current.note_offsets.groups_mut::<I>()[place.group()],
                place.lane(),
                id,
                offset,
            );
        }
    }

    fn leap_distances(&self, controls: &Controls) -> Distances {
        let mut farthest = Distances::default();
        for index in self.places.groups() {
            let VoiceGroup { notes, modulators, .. } = &self.current.groups[index];
            let offsets = &self.current.note_offsets.groups::<I>()[index];
            let distances = I::enter(
                #[inline(always)]
                || distance::to_go(controls, modulators, offsets, notes.active & !notes.fresh),
            );
            farthest = std::array::from_fn(|target| farthest[target].max(distances[target]));
        }
        farthest
    }

    fn split(&mut self, plan: &Plan) {
        self.outgoing_kind = Outgoing::Copies;
        self.outgoing_groups = self.places.groups().collect();
        for index in self.places.groups() {
            let group = &mut self.current.groups[index];
            let copy = &mut self.outgoing.groups[index];
            let lanes = I::enter(
                #[inline(always)]
                || group.split_off(copy),
            );
            for slot in plan.filters.slots_with_lines() {
                for lane in set_bits(lanes) {
                    self.outgoing.lines.copy_from(&self.current.lines, slot, self.places.voice_in(index, lane));
                }
            }
            self.modulated.freeze_into(
                &mut self.outgoing.note_offsets.groups_mut::<I>()[index],
                &self.current.note_offsets.groups::<I>()[index],
            );
        }
    }

    fn hand_over(&mut self) {
        self.outgoing_kind = Outgoing::Strangers;
        self.outgoing_groups = self.places.groups().collect();
        std::mem::swap(&mut self.current, &mut self.outgoing);
        self.clear();
    }

    fn has_outgoing(&self) -> bool {
        !self.outgoing_groups.is_empty()
    }

    fn render_outgoing(&mut self, context: &BlockContext, sums: &mut Sums) {
        self.outgoing.lines.next_block();
        for &group in &self.outgoing_groups {
            if self.outgoing.groups[group].notes.active.bits() == 0 {
                continue;
            }
            let ended = self.outgoing.render(group, context, &mut self.scratch, sums);
            let VoiceGroup { notes, amplifier, .. } = &self.current.groups[group];
            let is_copy = self.outgoing_kind == Outgoing::Copies;
            let followed = if is_copy { notes.active.bits() & amplifier.is_fading.bits() } else { 0 };
            // A copy that has ended may yet be struck again with its voice.
            set_bits(ended & !followed).for_each(|lane| self.outgoing.groups[group].notes.active.set(lane, false));
            for slot in context.plan.filters.slots_with_lines() {
                for voice in set_bits(followed).map(|lane| self.places.voice_in(group, lane)) {
                    self.current.lines.blend_with(&self.outgoing.lines, slot, voice, context.fade.shares);
                }
            }
        }
    }

    fn drop_outgoing(&mut self) {
        self.outgoing_kind = Outgoing::None;
        self.outgoing_groups.clear();
    }

    fn render(&mut self, context: &BlockContext, sums: &mut Sums, ended: &mut dyn FnMut(VoiceId)) {
        self.current.lines.next_block();
        for group in self.places.groups() {
            for lane in set_bits(self.current.render(group, context, &mut self.scratch, sums)) {
                let voice = self.places.voice_in(group, lane);
                self.vacate(voice);
                ended(voice);
            }
        }
        if self.outgoing_kind != Outgoing::Copies {
            self.compact(LANES);
        }
    }

    fn clear(&mut self) {
        self.places = Places::default();
        self.current.groups.iter_mut().for_each(|group| group.notes.active = Mask::NONE);
    }

    fn restart_sequences(&mut self) {
        self.count = 0;
    }

    fn lfo_value(&self, position: Cycles, form: Form, ahead: Unit) -> Unit {
        I::enter(
            #[inline(always)]
            || Lfo::<I>::at(position).read(form, ahead.into())[0],
        )
    }

    fn status(&self, voice: VoiceId) -> Option<VoiceStatus> {
        let place = self.places.of(voice)?;
        Some(self.current.groups[place.group()].status(place.lane()))
    }

    fn pitch(&self, voice: VoiceId) -> Option<Volts> {
        self.places.of(voice).map(|place| self.current.groups[place.group()].modulators.pitch[place.lane()])
    }
}
