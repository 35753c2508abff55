//! The voices, behind an interface that hides the instruction set.

mod bank;
mod group;
mod knobs;
mod modulators;
mod sources;

use super::controls::Controls;
use super::curves::Curves;
use super::shared::SharedLfo;
use crate::patch::table::{ENVELOPES, LFOS, Source};
use crate::patch::{Assets, ParamId};
use octavolt_dsp::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::LfoWave;
use octavolt_dsp::simd::{InstructionSet, Isa, Job};
use octavolt_dsp::tables::Tables;

/// What all voices share for one block.
pub struct Frame<'a> {
    pub tables: &'a Tables,
    pub curves: &'a Curves,
    pub controls: &'a Controls,
    pub assets: &'a Assets,
    pub lfos: &'a [SharedLfo; LFOS],
    /// Whether an editor shows sources that the sound may not need.
    pub is_watched: bool,
}

#[derive(Clone, Copy)]
pub struct Start {
    pub pitch: Volts,
    pub glide_from: Option<Volts>,
}

/// What the player does to one note. The voice smooths each of them.
pub struct Gestures(pub [Unit; Gestures::COUNT]);

impl Gestures {
    /// The first entries are these sources of the matrix.
    pub const SOURCES: [Source; 9] = [
        Source::Wheel,
        Source::Breath,
        Source::Expression,
        Source::Slide,
        Source::ChannelPressure,
        Source::Bend,
        Source::PolyPressure,
        Source::Velocity,
        Source::ReleaseVelocity,
    ];
    /// Bend and the host's tuning, in volts.
    pub const PITCH: usize = Self::SOURCES.len();
    pub const VIBRATO: usize = Self::PITCH + 1;
    pub const VOLUME: usize = Self::PITCH + 2;
    pub const PAN: usize = Self::PITCH + 3;
    pub const COUNT: usize = Self::PITCH + 4;
}

/// Where one voice stands.
#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Reading {
    /// The key's pitch, with its glide.
    pub pitch: Volts,
    pub cutoff: Volts,
    pub sources: [Unit; Source::COUNT],
    /// The stage (0 attack, 1 decay, 2 release) and the progress, which rises from 0 to 1 in the
    /// attack and falls to 0 in the others.
    pub envelopes: [[Unit; 2]; ENVELOPES],
    /// The phase and the cycle.
    pub lfos: [[i32; 2]; LFOS],
}

/// Each voice has a slot from the allocator. `sample` is an event's place in the coming block.
pub trait Voices: Send {
    fn start(&mut self, slot: usize, sample: usize, start: Start);
    fn change(&mut self, slot: usize, sample: usize, start: Start, retrigger: bool);
    fn retune(&mut self, slot: usize, pitch: Volts);
    fn release(&mut self, slot: usize, sample: usize);
    fn fade(&mut self, slot: usize, sample: usize);
    fn set_gestures(&mut self, slot: usize, gestures: &Gestures);
    fn modulate(&mut self, slot: usize, id: ParamId, offset: Unit);
    /// Adds one block to `sums`, and reports the slot of each voice that has ended.
    fn render(&mut self, frame: &Frame, sums: &mut [[Wide; BLOCK]; 2], ended: &mut dyn FnMut(usize));
    fn clear(&mut self);
    /// The value of a shared LFO.
    fn lfo_value(&self, position: u64, wave: LfoWave) -> Unit;
    fn read(&self, slot: usize) -> Option<Reading>;
}

pub fn voices(set: InstructionSet) -> Box<dyn Voices> {
    struct Build;
    impl Job for Build {
        type Output = Box<dyn Voices>;
        fn run<I: Isa>(self) -> Self::Output {
            Box::new(bank::Bank::<I>::new())
        }
    }
    set.dispatch(Build)
}
