//! Routes a song's events to its engines and mixes them. There is one engine in all, or one for each MIDI channel.

use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, Event, Transport};
use octavolt_patch::Patch;

/// The largest number of samples that are rendered in one call.
pub const MAX_BLOCK: usize = 1024;

pub struct Synth {
    engines: Vec<Box<Engine>>,
    /// Two stereo buffers: the mix, and the output of one engine.
    buffers: [[[f32; MAX_BLOCK]; 2]; 2],
}

fn channel_of(event: &Event) -> Option<u8> {
    match *event {
        Event::NoteOn { note, .. } => Some(note.channel),
        Event::NoteOff { target, .. }
        | Event::Choke(target)
        | Event::Expression { target, .. }
        | Event::Modulation { target, .. } => target.channel,
        Event::ControlChange { channel, .. }
        | Event::PitchBend { channel, .. }
        | Event::ChannelPressure { channel, .. } => Some(channel),
        Event::Retune { .. } | Event::Panic => None,
    }
}

impl Synth {
    pub fn new(patches: &[Patch], rate: f64) -> Self {
        let mut engines = Vec::from_iter(patches.iter().map(|_| Engine::boxed(rate, InstructionSet::best())));
        engines.iter_mut().zip(patches).for_each(|(engine, patch)| engine.part.load(&patch.params(), &patch.assets));
        Self { engines, buffers: [[[0.0; MAX_BLOCK]; 2]; 2] }
    }

    pub fn handle(&mut self, event: Event) {
        let channel = channel_of(&event).filter(|_| self.engines.len() > 1);
        let targets = (0..).zip(&mut self.engines).filter(|(index, _)| channel.is_none_or(|channel| channel == *index));
        targets.for_each(|(_, engine)| engine.handle(event));
    }

    pub fn set_transport(&mut self, transport: Transport) {
        self.engines.iter_mut().for_each(|engine| engine.set_transport(transport));
    }

    pub fn is_silent(&self) -> bool {
        self.engines.iter().all(|engine| engine.is_silent())
    }

    pub fn render(&mut self, count: usize) -> [&[f32]; 2] {
        let [sum, part] = &mut self.buffers;
        for (index, engine) in self.engines.iter_mut().enumerate() {
            let [left, right] = if index == 0 { &mut *sum } else { &mut *part };
            engine.process(&mut left[..count], &mut right[..count]);
            // The engine keeps ended notes until they are collected, and there is no host to report them to.
            engine.part.take_ended_notes(|_| {});
            for (sum, part) in sum.iter_mut().zip(&*part).filter(|_| index > 0) {
                sum.iter_mut().zip(&part[..count]).for_each(|(sum, sample)| *sum += sample);
            }
        }
        sum.each_ref().map(|channel| &channel[..count])
    }
}
