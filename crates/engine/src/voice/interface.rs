//! [`Voices`] is the interface through which the rest of the engine controls and renders the voices.

use super::context::BlockContext;
use super::plan::RenderPlan;
use crate::controls::Controls;
use crate::jumps::Distances;
use crate::voice_sum::VoiceSum;
use bytemuck::{Pod, Zeroable};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::lfo::LfoConfig;
use octavolt_patch::table::{ENVELOPES, FILTERS, MAX_VOICES, Source};
use octavolt_patch::{LFO_SOURCE_COUNT, ParamId};

/// Twice the polyphony, so that every stolen voice can fade while its successor starts.
pub const VOICE_IDS: usize = 2 * MAX_VOICES;

/// Identifies a voice for as long as it sounds, whichever lane it is moved to.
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
    /// Whether the key was pressed under the previous patch. The voice then fades in while that patch fades out.
    pub is_carried_over: bool,
    /// The voice card that plays the note. A sounding voice that changes its note keeps its card.
    pub voice_card: u8,
}

/// A performance control of one note. The voice smooths each of them.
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
    /// Pitch bend plus the channel's and the note's tuning, in volts.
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

    /// Returns whether this is a continuous controller that feeds the matrix. It can then jump like a parameter, so it
    /// is frozen on the outgoing side of a crossfade.
    #[inline(always)]
    pub fn can_jump(self) -> bool {
        self.source().is_some()
            && !matches!(self, Self::Velocity | Self::ReleaseVelocity | Self::Random | Self::Alternate)
    }

    /// Returns the matrix source that this control feeds, if any.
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

/// An envelope's stage. It is an integer and not an enum, so that a snapshot can cross threads as plain data.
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
    /// Rises from 0 to 1 in the attack, and falls to 0 in the other stages.
    pub progress: Fine,
}

#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct LfoStatus {
    pub cycle: i32,
    pub phase: Phase,
}

/// The state of one voice, for display.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct VoiceStatus {
    pub cutoffs: [Volts; FILTERS],
    pub sources: [Unit; Source::COUNT],
    pub envelopes: [EnvelopeStatus; ENVELOPES],
    pub lfos: [LfoStatus; LFO_SOURCE_COUNT],
}

/// Controls and renders all voices. In every method, `sample` is the event's index in the coming block.
pub trait Voices: Send {
    fn start(&mut self, voice: VoiceId, sample: usize, start: NoteStart);
    /// Gives a sounding voice another note, without retriggering its envelopes.
    fn change_note(&mut self, voice: VoiceId, sample: usize, start: NoteStart);
    /// Sets the pitch from which a voice glides. The voice must not have sounded yet.
    fn glide_from(&mut self, voice: VoiceId, origin: Volts);
    fn retrigger(&mut self, voice: VoiceId, sample: usize);
    fn retune(&mut self, voice: VoiceId, pitch: Volts);
    fn release(&mut self, voice: VoiceId, sample: usize);
    fn fade(&mut self, voice: VoiceId, sample: usize);
    /// Sets the targets of a voice's controls, which are in the order of [`NoteControl::ALL`].
    fn set_controls(&mut self, voice: VoiceId, controls: &[Unit; NoteControl::COUNT]);
    fn modulate(&mut self, voice: VoiceId, id: ParamId, offset: Unit);
    /// Adds one block to `sum`, and reports each voice that has ended.
    fn render(&mut self, context: &BlockContext, sum: &mut VoiceSum, ended: &mut dyn FnMut(VoiceId));
    fn clear(&mut self);
    /// Restarts the random sequence, so that the next note gets the values of the first one.
    fn reset_random(&mut self);
    /// Returns the largest distance, over all voices, that the controls have yet to move each `JumpKind`.
    fn jump_distances(&self, controls: &Controls) -> Distances;
    /// Gives each voice that has sounded an outgoing copy, and fades the voice itself in. `plan` is that of the copies.
    fn copy_to_outgoing(&mut self, plan: &RenderPlan);
    /// Makes every voice an outgoing one, which takes no more commands.
    fn move_to_outgoing(&mut self);
    fn has_outgoing(&self) -> bool;
    fn render_outgoing(&mut self, context: &BlockContext, sum: &mut VoiceSum);
    fn drop_outgoing(&mut self);
    /// Returns the value of a global LFO or shape, `phase_offset` of a cycle ahead of `position`.
    fn lfo_value(&self, position: Cycles, config: LfoConfig, phase_offset: Unit) -> Unit;
    fn status(&self, voice: VoiceId) -> Option<VoiceStatus>;
    /// Returns the pitch of a voice's key, including its glide.
    fn pitch(&self, voice: VoiceId) -> Option<Volts>;
}
