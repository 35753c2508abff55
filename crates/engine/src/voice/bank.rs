//! All the voices, kept in as few groups as will hold them, and their copies during a crossfade.

use super::context::BlockContext;
use super::distance;
use super::group::{Scratch, VoiceGroup};
use super::interface::*;
use super::note_modulation::{NoteOffsets, UsedParams};
use super::place::{GROUPS, Place, Places};
use crate::controls::Controls;
use crate::leaps::Distances;
use crate::patch::ParamId;
use arrayvec::ArrayVec;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::math::hash;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{InstructionSet, Isa, Job, Mask, set_bits};

/// Successive notes alternate sides, and every four cover the width.
const PAN_SPREAD: [Unit; 8] =
    [unit(-1.0), unit(1.0), unit(-0.35), unit(0.35), unit(-0.75), unit(0.75), unit(-0.15), unit(0.55)];

pub fn voices(set: InstructionSet) -> Box<dyn Voices> {
    struct Build;
    impl Job for Build {
        type Output = Box<dyn Voices>;
        fn run<I: Isa>(self) -> Self::Output {
            Box::new(Bank::<I>::new())
        }
    }
    set.dispatch(Build)
}

/// The voices on one side of a crossfade.
struct Side<I> {
    groups: Box<[VoiceGroup<I>; GROUPS]>,
    note_offsets: Box<[NoteOffsets<I>; GROUPS]>,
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

struct Bank<I> {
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
    fn new() -> Self {
        Self { groups: bytemuck::zeroed_box(), note_offsets: bytemuck::zeroed_box() }
    }

    /// Returns one bit for each lane whose voice has ended.
    #[inline(never)]
    fn render(
        &mut self,
        group: usize,
        context: &BlockContext,
        scratch: &mut Scratch<I>,
        sums: &mut [[Wide; BLOCK]; 2],
    ) -> u16 {
        I::enter(
            #[inline(always)]
            || {
                self.groups[group].render(context, &mut self.note_offsets[group], scratch, sums);
                self.groups[group].ended().bits()
            },
        )
    }
}

impl<I: Isa> Bank<I> {
    fn new() -> Self {
        Self {
            current: Side::new(),
            places: Places::default(),
            outgoing: Side::new(),
            outgoing_kind: Outgoing::None,
            outgoing_groups: ArrayVec::new(),
            modulated: UsedParams::default(),
            scratch: bytemuck::zeroed_box(),
            count: 0,
        }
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

    /// Moves the last voice into the first gap, if all of its group could be saved that way.
    fn compact(&mut self) {
        let Some(voice) = self.places.straggler() else { return };
        let Some(from) = self.vacate(voice) else { return };
        let to = self.places.occupy(voice);
        let pair = [to.group(), from.group()];
        if let Ok([group, source]) = self.current.groups.get_disjoint_mut(pair)
            && let Ok([offsets, source_offsets]) = self.current.note_offsets.get_disjoint_mut(pair)
        {
            group.copy_lane(to.lane(), source, from.lane());
            group.notes.active.set(to.lane(), true);
            self.modulated.copy_lane(offsets, to.lane(), source_offsets, from.lane());
        }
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
        group.start(place.lane(), sample, start, seed, pan);
        group.amplifier.is_fading.set(place.lane(), start.is_carried_over && self.outgoing_kind == Outgoing::Strangers);
        self.modulated.clear_lane(&mut self.current.note_offsets[place.group()], place.lane());
    }

    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.with(voice, |group, lane| group.change_note(lane, sample, start));
        if let Some(place) = self.places.of(voice) {
            self.modulated.clear_targets(&mut self.current.note_offsets[place.group()], place.lane());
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
            self.modulated.set_target(&mut self.current.note_offsets[place.group()], place.lane(), id, offset);
        }
    }

    fn leap_distances(&self, controls: &Controls) -> Distances {
        let mut farthest = Distances::default();
        for index in self.places.groups() {
            let VoiceGroup { notes, modulators, .. } = &self.current.groups[index];
            let offsets = &self.current.note_offsets[index];
            let distances = I::enter(
                #[inline(always)]
                || distance::to_go(controls, modulators, offsets, notes.active & !notes.fresh),
            );
            farthest = std::array::from_fn(|target| farthest[target].max(distances[target]));
        }
        farthest
    }

    fn split(&mut self) {
        self.outgoing_kind = Outgoing::Copies;
        self.outgoing_groups = self.places.groups().collect();
        for index in self.places.groups() {
            let group = &mut self.current.groups[index];
            let copy = &mut self.outgoing.groups[index];
            I::enter(
                #[inline(always)]
                || group.split_off(copy),
            );
            self.modulated.freeze_into(&mut self.outgoing.note_offsets[index], &self.current.note_offsets[index]);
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

    fn render_outgoing(&mut self, context: &BlockContext, sums: &mut [[Wide; BLOCK]; 2]) {
        for &group in &self.outgoing_groups {
            self.outgoing.render(group, context, &mut self.scratch, sums);
        }
    }

    fn drop_outgoing(&mut self) {
        self.outgoing_kind = Outgoing::None;
        self.outgoing_groups.clear();
    }

    fn render(&mut self, context: &BlockContext, sums: &mut [[Wide; BLOCK]; 2], ended: &mut dyn FnMut(VoiceId)) {
        for group in self.places.groups() {
            for lane in set_bits(self.current.render(group, context, &mut self.scratch, sums)) {
                let voice = self.places.voice_in(group, lane);
                self.vacate(voice);
                ended(voice);
            }
        }
        if self.outgoing_kind != Outgoing::Copies {
            self.compact();
        }
    }

    fn clear(&mut self) {
        self.places = Places::default();
        self.current.groups.iter_mut().for_each(|group| group.notes.active = Mask::NONE);
    }

    fn restart_sequences(&mut self) {
        self.count = 0;
    }

    fn lfo_value(&self, position: Cycles, wave: LfoWave) -> Unit {
        I::enter(
            #[inline(always)]
            || Lfo::<I>::at(position).value(wave)[0],
        )
    }

    fn status(&self, voice: VoiceId) -> Option<VoiceStatus> {
        let place = self.places.of(voice)?;
        Some(self.current.groups[place.group()].status(place.lane()))
    }
}
