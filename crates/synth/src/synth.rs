//! The engines that play a song: one for all of it, or one for each channel.

use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, Event, Transport};
use octavolt_patch::Patch;

/// The most samples that are made at once.
pub const CHUNK: usize = 1024;

pub struct Synth {
    engines: Vec<Box<Engine>>,
    /// The left and the right of the sum, and then of one part.
    buffers: [[[f32; CHUNK]; 2]; 2],
}

fn channel_of(event: &Event) -> Option<u8> {
    match *event {
        Event::NoteOn { note, .. } => Some(note.channel),
        Event::NoteOff { target, .. }
        | Event::Choke(target)
        | Event::Expression { target, .. }
        | Event::Modulation { target, .. } => target.channel,
        Event::Control { channel, .. } | Event::Bend { channel, .. } | Event::Pressure { channel, .. } => Some(channel),
        Event::Retune { .. } | Event::Panic => None,
    }
}

impl Synth {
    pub fn new(sounds: &[Patch], rate: f64) -> Self {
        let mut engines = Vec::from_iter(sounds.iter().map(|_| Engine::boxed(rate, InstructionSet::best())));
        engines.iter_mut().zip(sounds).for_each(|(engine, sound)| engine.part.load(&sound.params(), &sound.assets));
        Self { engines, buffers: [[[0.0; CHUNK]; 2]; 2] }
    }

    pub fn handle(&mut self, event: Event) {
        let channel = channel_of(&event).filter(|_| self.engines.len() > 1);
        let players = (0..).zip(&mut self.engines).filter(|(own, _)| channel.is_none_or(|channel| channel == *own));
        players.for_each(|(_, engine)| engine.handle(event));
    }

    pub fn set_transport(&mut self, transport: Transport) {
        self.engines.iter_mut().for_each(|engine| engine.set_transport(transport));
    }

    pub fn is_silent(&self) -> bool {
        self.engines.iter().all(|engine| engine.is_silent())
    }

    pub fn play(&mut self, count: usize) -> [&[f32]; 2] {
        let [sum, part] = &mut self.buffers;
        for (index, engine) in self.engines.iter_mut().enumerate() {
            let [left, right] = if index == 0 { &mut *sum } else { &mut *part };
            engine.process(&mut left[..count], &mut right[..count]);
            // No host is waiting for them, and the engine keeps each note until it is asked.
            engine.part.take_ended_notes(|_| {});
            for (sum, part) in sum.iter_mut().zip(&*part).filter(|_| index > 0) {
                sum.iter_mut().zip(&part[..count]).for_each(|(sum, sample)| *sum += sample);
            }
        }
        sum.each_ref().map(|channel| &channel[..count])
    }
}
