//! All the voices, kept in as few groups as will hold them.

use super::context::BlockContext;
use super::group::{Scratch, VoiceGroup};
use super::interface::*;
use super::note_modulation::{NoteOffsets, UsedParams};
use crate::patch::ParamId;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::math::hash;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{InstructionSet, Isa, Job, LANES, set_bits};

const GROUPS: usize = VOICE_IDS / LANES;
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

/// A lane, counted through all groups.
#[derive(Clone, Copy)]
struct Place(u8);

impl Place {
    fn new(index: usize) -> Self {
        Self(index as u8)
    }

    fn index(self) -> usize {
        within(self.0.into(), VOICE_IDS)
    }

    fn group(self) -> usize {
        self.index() / LANES
    }

    fn lane(self) -> usize {
        self.index() % LANES
    }
}

struct Bank<I> {
    groups: Box<[VoiceGroup<I>; GROUPS]>,
    note_offsets: Box<[NoteOffsets<I>; GROUPS]>,
    modulated: UsedParams,
    scratch: Box<Scratch<I>>,
    /// One bit for each place in use.
    used: u128,
    place_of: [Option<Place>; VOICE_IDS],
    voice_at: [VoiceId; VOICE_IDS],
    /// Notes started since the last reset.
    count: u32,
}

impl<I: Isa> Bank<I> {
    fn new() -> Self {
        Self {
            groups: bytemuck::zeroed_box(),
            note_offsets: bytemuck::zeroed_box(),
            modulated: UsedParams::default(),
            scratch: bytemuck::zeroed_box(),
            used: 0,
            place_of: [None; VOICE_IDS],
            voice_at: [VoiceId::default(); VOICE_IDS],
            count: 0,
        }
    }

    /// Changes one voice, given its group and its lane.
    fn with(&mut self, voice: VoiceId, change: impl FnOnce(&mut VoiceGroup<I>, usize)) {
        if let Some(place) = self.place_of[voice.index()] {
            change(&mut self.groups[place.group()], place.lane());
        }
    }

    fn first_gap(&self) -> Place {
        Place::new(self.used.trailing_ones() as usize)
    }

    fn occupy(&mut self, voice: VoiceId, place: Place) {
        self.used |= 1 << place.index();
        self.place_of[voice.index()] = Some(place);
        self.voice_at[place.index()] = voice;
    }

    fn vacate(&mut self, voice: VoiceId) {
        if let Some(place) = self.place_of[voice.index()].take() {
            self.groups[place.group()].notes.active.set(place.lane(), false);
            self.used &= !(1 << place.index());
        }
    }

    /// Moves the last voice into the first gap, if all of its group could be saved that way.
    fn compact(&mut self) {
        let Some(from) = self.used.checked_ilog2().map(|index| Place::new(index as usize)) else { return };
        if self.used.count_ones() as usize > from.group() * LANES {
            return;
        }
        let to = self.first_gap();
        let pair = [to.group(), from.group()];
        if let Ok([group, source]) = self.groups.get_disjoint_mut(pair)
            && let Ok([offsets, source_offsets]) = self.note_offsets.get_disjoint_mut(pair)
        {
            group.copy_lane(to.lane(), source, from.lane());
            self.modulated.copy_lane(offsets, to.lane(), source_offsets, from.lane());
            let voice = self.voice_at[from.index()];
            self.vacate(voice);
            self.occupy(voice, to);
        }
    }
}

impl<I: Isa> Voices for Bank<I> {
    fn start(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        self.vacate(voice);
        let place = self.first_gap();
        self.occupy(voice, place);
        self.count = self.count.wrapping_add(1);
        let seed = I::enter(
            #[inline(always)]
            || hash::<I>((self.count as i32).into())[0],
        );
        let pan = PAN_SPREAD[self.count as usize % PAN_SPREAD.len()];
        self.groups[place.group()].start(place.lane(), sample, start, seed, pan);
        self.modulated.clear_lane(&mut self.note_offsets[place.group()], place.lane());
    }

    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart) {
        if let Some(place) = self.place_of[voice.index()] {
            self.groups[place.group()].change_note(place.lane(), sample, start);
            self.modulated.clear_targets(&mut self.note_offsets[place.group()], place.lane());
        }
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
        self.with(voice, |group, lane| {
            for (target, &value) in group.modulators.control_targets.iter_mut().zip(controls) {
                target[lane] = value;
            }
        });
    }

    fn modulate(&mut self, voice: VoiceId, id: ParamId, offset: Unit) {
        if let Some(place) = self.place_of[voice.index()] {
            self.modulated.set_target(&mut self.note_offsets[place.group()], place.lane(), id, offset);
        }
    }

    fn render(&mut self, context: &BlockContext, sums: &mut [[Wide; BLOCK]; 2], ended: &mut dyn FnMut(VoiceId)) {
        for index in 0..GROUPS {
            let lanes_in_use = (self.used >> (index * LANES)) as u16;
            if lanes_in_use == 0 {
                continue;
            }
            let ended_lanes = I::enter(
                #[inline(always)]
                || {
                    self.groups[index].render(context, &mut self.note_offsets[index], &mut self.scratch, sums);
                    self.groups[index].ended().bits()
                },
            );
            for lane in set_bits(ended_lanes) {
                let voice = self.voice_at[index * LANES + lane];
                self.vacate(voice);
                ended(voice);
            }
        }
        self.compact();
    }

    fn clear(&mut self) {
        (0..VOICE_IDS).for_each(|index| self.vacate(VoiceId::new(index)));
        self.count = 0;
    }

    fn lfo_value(&self, position: Cycles, wave: LfoWave) -> Unit {
        I::enter(
            #[inline(always)]
            || Lfo::<I>::at(position).value(wave)[0],
        )
    }

    fn status(&self, voice: VoiceId) -> Option<VoiceStatus> {
        let place = self.place_of[voice.index()]?;
        Some(self.groups[place.group()].status(place.lane()))
    }
}
