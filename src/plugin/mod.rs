//! The CLAP and VST3 plugin.

mod clap;
mod density;
mod events;
mod params;
mod remote;
mod resizing;
mod state;
mod threads;
mod window;

use crate::link::{HostValues, Inbox, Link, Picture};
use nice_plug::prelude::*;
use nice_plug_egui::RepaintNotifier;
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::MOST_VOICES;
use octavolt_engine::patch::{HostLayout, Values};
use octavolt_engine::{self as engine, Engine, Event};
use params::HostParams;
use std::sync::Arc;
use threads::{LOADING, WAKING};

pub struct Octavolt {
    params: Arc<HostParams>,
    inbox: Inbox,
    /// There is one from activation to deactivation.
    engine: Option<Box<Engine>>,
    repaint: RepaintNotifier,
}

impl Default for Octavolt {
    fn default() -> Self {
        let (link, inbox) = Link::new();
        Self {
            params: Arc::new(HostParams::new(link, HostLayout::get())),
            inbox,
            engine: None,
            repaint: RepaintNotifier::new(),
        }
    }
}

impl Plugin for Octavolt {
    const NAME: &'static str = "Octavolt";
    const VENDOR: &'static str = "Octavolt";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Past this many events in a block the framework allocates.
    const INPUT_EVENT_CAPACITY: usize = 16_384;

    type Editor = window::Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(window::Window::new(self.params.clone(), self.repaint.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state, HostLayout::get());
        LOADING.enter();
    }

    fn activate(&mut self, _: &AudioIOLayout, config: &BufferConfig, context: &mut impl ActivateContext<Self>) -> bool {
        if !(config.sample_rate.is_finite() && config.sample_rate > 0.0) {
            return false;
        }
        let mut engine = Box::new(Engine::new(config.sample_rate.into(), InstructionSet::best()));
        engine.load(&Values::from_fn(|id| self.params.sounding(id)), self.inbox.assets());
        self.engine = Some(engine);
        self.params.link.monitor.set_rate(config.sample_rate);
        if context.plugin_api() != PluginApi::Standalone {
            context.set_latency_samples(engine::LATENCY as u32);
        }
        true
    }

    fn deactivate(&mut self) {
        self.engine = None;
    }

    fn reset(&mut self) {
        match &mut self.engine {
            Some(engine) if WAKING.has_this_one() => engine.wake(),
            Some(engine) => engine.reset(),
            None => {}
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Self { params, inbox, engine: Some(engine), repaint } = self else {
            return ProcessStatus::Error("not activated");
        };
        let [left, right] = buffer.as_slice() else {
            return ProcessStatus::Error("the output is not stereo");
        };
        let link = &params.link;
        let transport = context.transport();
        let position = transport.pos_beats().filter(|_| transport.playing);
        engine.set_transport(engine::Transport { tempo: transport.tempo, position });
        catch_up(engine, params, inbox);

        // An event may be timed at the very end of the buffer, so events drive the loop.
        let api = context.plugin_api();
        let length = left.len().min(right.len());
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let due = (event.timing() as usize).clamp(done, length);
            engine.process(&mut left[done..due], &mut right[done..due]);
            done = due;
            let Some(event) = events::translate(event, api, params) else { continue };
            if let Event::Control { number, value, .. } = event
                && let Some((id, value)) = link.midi.receive(number, value)
            {
                engine.set(id, value);
                repaint.request_repaint();
            } else {
                engine.handle(event);
            }
        }
        engine.process(&mut left[done..length], &mut right[done..length]);

        engine.take_ended_notes(|note| {
            if api == PluginApi::Clap {
                // A host without room for it only keeps the note's modulation a little longer.
                let _ = context.try_send_event(events::note_end(note, length.saturating_sub(1) as u32));
            }
        });
        if engine.is_watched {
            repaint.request_repaint_with(link.monitor.report(left, right, &engine.snapshot()) == Picture::Changed);
        }
        // An open editor has a keyboard, which a sleeping plugin would not hear.
        if engine.is_silent() && !engine.is_watched { ProcessStatus::Normal } else { ProcessStatus::KeepAlive }
    }
}

/// Gives the engine all that other threads and the host have changed since the last call.
fn catch_up(engine: &mut Engine, params: &HostParams, inbox: &mut Inbox) {
    let link = &params.link;
    inbox.update(link, params, engine);
    engine.is_watched = link.monitor.is_watched();
    while let Ok(event) = inbox.events.pop() {
        engine.handle(event);
    }
}

impl ClapPlugin for Octavolt {
    const CLAP_ID: &'static str = "org.octavolt.octavolt";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A virtual analog polysynth with an all-integer signal path");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> =
        Some(PolyModulationConfig { max_voice_capacity: MOST_VOICES as u32, supports_overlapping_voices: true });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote::describe(&self.params, context);
    }
}

impl Vst3Plugin for Octavolt {
    const VST3_CLASS_ID: [u8; 16] = *b"OctavoltPolySynt";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_vst3!(Octavolt);
