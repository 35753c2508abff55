//! The runtime's processor as a nice-plug plugin.

use super::instance::{Instance, Task};
use super::standalone::{self, SysEx};
use super::window::Window;
use nice_plug::prelude::*;
use nice_plug_egui::RepaintNotifier;
use octavolt_files::library;
use octavolt_runtime::{Processor, Status};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct Octavolt {
    instance: Arc<Instance>,
    processor: Processor,
}

struct NoParams;

// SAFETY: the trait's contract concerns the pointers in `param_map`, which is empty.
unsafe impl Params for NoParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        Vec::new()
    }
}

impl Default for Octavolt {
    fn default() -> Self {
        let repaint = RepaintNotifier::new();
        let notifier = repaint.clone();
        let processor = Processor::new(move || notifier.request_repaint());
        let shared = processor.shared();
        library::user_folder().into_iter().for_each(|folder| shared.use_preset_folder(&folder));
        Self { instance: Instance::new(shared.clone(), Window::new(shared.clone(), repaint)), processor }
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

    type Editor = Window;
    type SysExMessage = SysEx;
    type BackgroundTask = Task;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|task| task.upgrade().into_iter().for_each(|task| task.run()))
    }

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(NoParams)
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.instance.post.get_or_init(|| Box::new(move |task| executor.execute_gui(task)));
        Some(self.instance.window.clone())
    }

    fn activate(&mut self, _: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        let is_valid = config.sample_rate.is_finite() && config.sample_rate > 0.0;
        if is_valid {
            self.processor.activate(config.sample_rate);
        }
        is_valid
    }

    fn deactivate(&mut self) {
        self.processor.deactivate();
    }

    fn reset(&mut self) {
        if self.instance.is_waking.load(Relaxed) { self.processor.wake() } else { self.processor.reset() }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let [left, right] = buffer.as_slice() else {
            return ProcessStatus::Error("the output is not stereo");
        };
        // SAFETY: this is the processor's `process`, and the closure is not kept beyond this call.
        let status = match unsafe { self.instance.take_renderer() } {
            Some(render) => render(&mut self.processor, [left, right]),
            None => self.processor.process([left, right], |block| standalone::read(context, block), &mut |_, _| {}),
        };
        match status {
            Some(Status { may_sleep: true, .. }) => ProcessStatus::Normal,
            Some(_) => ProcessStatus::KeepAlive,
            None => ProcessStatus::Error("the plugin is not active"),
        }
    }
}
