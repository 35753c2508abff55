//! The CLAP and VST3 plugin.

mod block;
mod clap;
mod common;
mod density;
mod desktop;
mod edits;
#[cfg(target_os = "linux")]
mod frame_clock;
mod framework;
mod gate;
mod message;
mod overrides;
mod params;
#[cfg(windows)]
mod pinning;
mod remote;
mod resizing;
mod screen_reader;
mod state;
mod tail;
mod threads;
mod window;
mod window_thread;

use crate::library;
use crate::link::{Defaults, Inbox, Link, Picture};
use block::Block;
use common::{Common, Task};
use nice_plug::prelude::*;
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::HostLayout;
use octavolt_engine::patch::table::MOST_VOICES;
use octavolt_engine::{self as engine, Engine, MidiMemory};
use params::HostParams;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use threads::LOADING;

pub struct Octavolt {
    common: Arc<Common>,
    inbox: Inbox,
    /// These two come with each activation.
    engine: Option<Box<Engine>>,
    reader: Option<framework::Reader>,
    /// What the last engine has left for the next.
    midi_memory: Option<MidiMemory>,
}

impl Default for Octavolt {
    fn default() -> Self {
        let (link, inbox) = Link::new();
        let params = HostParams::new(link, HostLayout::get());
        if let Some(presets) = library::user_folder() {
            Defaults::in_folder_of(&presets).apply(&params.link, |id, value| params.start_at(id, value));
        }
        Self { common: Arc::new(Common::new(params)), inbox, engine: None, reader: None, midi_memory: None }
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
    type SysExMessage = framework::TuningMessage;
    type BackgroundTask = Task;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let common = self.common.clone();
        Box::new(move |task| common.carry_out(task))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.common.params.clone()
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.common.edits.connect(move || executor.execute_gui(Task::SendEdits));
        Some(window::Window::new(self.common.edits.clone(), self.common.repaint.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state, HostLayout::get());
        LOADING.enter();
    }

    fn activate(&mut self, _: &AudioIOLayout, config: &BufferConfig, context: &mut impl ActivateContext<Self>) -> bool {
        if !(config.sample_rate.is_finite() && config.sample_rate > 0.0) {
            return false;
        }
        let mut engine = Engine::boxed(config.sample_rate.into(), InstructionSet::best());
        let params = &*self.common.params;
        if let Some(folder) = library::user_folder().filter(|_| context.plugin_api() != PluginApi::Vst3) {
            params.link.programs.folder.get_or_init(|| folder);
        }
        params.link.read_programs();
        // The last engine may have changed the program since anyone has looked at the document.
        drop(params.link.document());
        self.inbox.start(params, &mut engine);
        if let Some(master) = &params.link.master {
            engine.set_tuning_master(Box::new(master.clone()));
        }
        if let Some(memory) = self.midi_memory.take() {
            engine.recall(memory);
        }
        self.common.tail.follow(&mut engine, config.sample_rate);
        self.common.tail.take_change();
        self.engine = Some(engine);
        self.reader = Some(framework::Reader::new(context.plugin_api()));
        params.link.monitor.set_rate(config.sample_rate);
        if context.plugin_api() != PluginApi::Standalone {
            context.set_latency_samples(engine::LATENCY as u32);
        }
        true
    }

    fn deactivate(&mut self) {
        self.midi_memory = self.engine.take().map(|engine| engine.midi_memory()).or(self.midi_memory.take());
    }

    fn reset(&mut self) {
        match &mut self.engine {
            Some(engine) if self.common.is_waking.load(Relaxed) => engine.wake(),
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
        let Self { common, inbox, engine: Some(engine), reader: Some(reader), .. } = self else {
            return ProcessStatus::Error("not activated");
        };
        let [left, right] = buffer.as_slice() else {
            return ProcessStatus::Error("the output is not stereo");
        };
        let Common { params, repaint, handover, tail, .. } = &**common;
        let _in_block = params.gate.enter();
        let monitor = &params.link.monitor;
        let is_watched = monitor.is_watched();
        engine.follow_tuning_master();

        // SAFETY: the framework makes this call inside the CLAP entry point's, if there is one.
        let mut clap = unsafe { handover.take() }.map(|block| (&block.input, &mut block.output));
        let input = clap.as_ref().map(|(input, _)| *input);
        let mut send = |sample, reply| clap.iter_mut().for_each(|(_, output)| output.send(sample, reply));
        let length = left.len() as u32;
        let mut block = Block::new(engine, params, inbox, [left, right], &mut send);
        match input {
            Some(input) => input.read(|sample, message| block.take(sample, message)),
            None => reader.read(context, length, |sample, message| block.take(sample, message)),
        }
        let has_moved_knobs = block.finish();

        if is_watched {
            let picture = monitor.report(left, right, &engine.snapshot());
            repaint.request_repaint_with(has_moved_knobs || picture == Picture::Changed);
        }
        let tail = tail.follow(engine, monitor.rate());
        match context.plugin_api() {
            // Nothing can wake a sleeping VST3 for the editor's keyboard.
            PluginApi::Vst3 if is_watched || tail == tail::ENDLESS => ProcessStatus::KeepAlive,
            PluginApi::Vst3 => ProcessStatus::Tail(tail),
            _ if engine.is_silent() && !is_watched => ProcessStatus::Normal,
            _ => ProcessStatus::KeepAlive,
        }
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
        remote::describe(&self.common.params, context);
    }
}

impl Vst3Plugin for Octavolt {
    const VST3_CLASS_ID: [u8; 16] = *b"OctavoltPolySynt";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_vst3!(Octavolt);
