//! What can be asked of the voices.

use super::context::BlockContext;
use super::plan::RenderPlan;
use crate::controls::Controls;
use crate::jumps::Distances;
use crate::voice_sum::VoiceSum;
use bytemuck::{Pod, Zeroable};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::lfo::Form;
use octavolt_patch::table::{ENVELOPES, FILTERS, MAX_VOICES, Source};
use octavolt_patch::{LFO_SOURCE_COUNT, ParamId};

/// Twice the polyphony, so that every stolen voice can fade while its successor starts.
pub const VOICE_IDS: usize = 2 * MAX_VOICES;

/// A voice's name for as long as it sounds, whichever lane it is moved to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VoiceId(u8);

impl VoiceId {
    pub fn new(index: usize) -> Self {
        Self(within(index, VOICE_IDS) as u8)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        within(self.0.into(), VOICE_IDS)
    }
}

#[derive(Clone, Copy)]
pub struct NoteStart {
    pub pitch: Volts,
    pub glide_from: Option<Volts>,
    /// Its key was struck in the sound before this one, so it fades in while that one fades out.
    pub is_carried_over: bool,
    /// Which of the instrument's voice cards plays it. A voice that goes on keeps its own.
    pub voice_card: u8,
}

/// What the player does to one note. The voice smooths each of them.
#[derive(Clone, Copy)]
pub enum NoteControl {
    Wheel,
    Breath,
    Expression,
    Slide,
    ChannelPressure,
    Bend,
    PolyPressure,
    Velocity,
    ReleaseVelocity,
    Pedal,
    CcA,
    CcB,
    Random,
    Alternate,
    /// Bend and the host's tuning, in volts.
    Pitch,
    Vibrato,
    Volume,
    Pan,
}

impl NoteControl {
    pub const COUNT: usize = Self::Pan as usize + 1;
    pub const ALL: [Self; Self::COUNT] = {
        use NoteControl::*;
        [
            Wheel,
            Breath,
            Expression,
            Slide,
            ChannelPressure,
            Bend,
            PolyPressure,
            Velocity,
            ReleaseVelocity,
            Pedal,
            CcA,
            CcB,
            Random,
            Alternate,
            Pitch,
            Vibrato,
            Volume,
            Pan,
        ]
    };

    /// Whether it is a controller that reaches the sound through the matrix. Such a one may leap as a
    /// knob does, so it stands still on the old side of a crossfade.
    #[inline(always)]
    pub fn can_jump(self) -> bool {
        self.source().is_some()
            && !matches!(self, Self::Velocity | Self::ReleaseVelocity | Self::Random | Self::Alternate)
    }

    /// What the matrix knows it as.
    #[inline(always)]
    pub fn source(self) -> Option<Source> {
        Some(match self {
            Self::Wheel => Source::Wheel,
            Self::Breath => Source::Breath,
            Self::Expression => Source::Expression,
            Self::Slide => Source::Slide,
            Self::ChannelPressure => Source::ChannelPressure,
            Self::Bend => Source::Bend,
            Self::PolyPressure => Source::PolyPressure,
            Self::Velocity => Source::Velocity,
            Self::ReleaseVelocity => Source::ReleaseVelocity,
            Self::Pedal => Source::Pedal,
            Self::CcA => Source::CcA,
            Self::CcB => Source::CcB,
            Self::Random => Source::Random2,
            Self::Alternate => Source::Alternate,
            Self::Pitch | Self::Vibrato | Self::Volume | Self::Pan => return None,
        })
    }
}

/// An envelope's stage. It is a plain number, so that it can cross threads as one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Stage(u32);

impl Stage {
    pub const ATTACK: Self = Self(0);
    pub const DECAY: Self = Self(1);
    pub const RELEASE: Self = Self(2);
}

#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct EnvelopeStatus {
    pub stage: Stage,
    /// It rises from 0 to 1 in the attack, and falls to 0 in the other stages.
    pub progress: Fine,
}

#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct LfoStatus {
    pub cycle: i32,
    pub phase: Phase,
}

/// Where one voice stands.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct VoiceStatus {
    pub cutoffs: [Volts; FILTERS],
    pub sources: [Unit; Source::COUNT],
    pub envelopes: [EnvelopeStatus; ENVELOPES],
    pub lfos: [LfoStatus; LFO_SOURCE_COUNT],
}

/// `sample` is an event's place in the coming block.
pub trait Voices: Send {
    fn start(&mut self, voice: VoiceId, sample: usize, start: NoteStart);
    /// A sounding voice takes another note, and its envelopes go on.
    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart);
    /// For a voice that has yet to sound.
    fn glide_from(&mut self, voice: VoiceId, origin: Volts);
    fn retrigger(&mut self, voice: VoiceId, sample: usize);
    fn retune(&mut self, voice: VoiceId, pitch: Volts);
    fn release(&mut self, voice: VoiceId, sample: usize);
    fn fade(&mut self, voice: VoiceId, sample: usize);
    /// In the order of [`NoteControl::ALL`].
    fn set_controls(&mut self, voice: VoiceId, controls: &[Unit; NoteControl::COUNT]);
    fn modulate(&mut self, voice: VoiceId, id: ParamId, offset: Unit);
    /// Adds one block to `sums`, and reports each voice that has ended.
    fn render(&mut self, context: &BlockContext, sum: &mut VoiceSum, ended: &mut dyn FnMut(VoiceId));
    fn clear(&mut self);
    /// The next note gets the random values of the first one.
    fn reset_random(&mut self);
    /// The farthest that any voice has yet to follow the player, in the controls whose leap is a crossfade.
    fn jump_distances(&self, controls: &Controls) -> Distances;
    /// Gives each voice that has sounded an outgoing copy, and lets the voice itself fade in. `controls` are the copies'.
    fn copy_to_outgoing(&mut self, plan: &RenderPlan);
    /// Makes every voice an outgoing one, which takes no more commands.
    fn move_to_outgoing(&mut self);
    fn has_outgoing(&self) -> bool;
    fn render_outgoing(&mut self, context: &BlockContext, sum: &mut VoiceSum);
    fn drop_outgoing(&mut self);
    /// The value of a shared LFO or shape, ahead of its position by a share of a cycle.
    fn lfo_value(&self, position: Cycles, form: Form, phase_offset: Unit) -> Unit;
    fn status(&self, voice: VoiceId) -> Option<VoiceStatus>;
    /// That of its status alone.
    fn pitch(&self, voice: VoiceId) -> Option<Volts>;
}
