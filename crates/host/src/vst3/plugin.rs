//! Implements [`Plugin`] for the VST3 host.

use super::com::{expect_ok, plain, pointer_to, string128, text_of};
use super::processing::{PROCESS_MODE, SAMPLE_SIZE, process};
use super::{editor::Editor, frame::Application, instance::Vst3Instance, stream::Stream};
use crate::events::HostEvent;
use crate::log::Log;
use crate::plugin::{Plugin, with_audio_thread};
use crate::renderer::{MAX_BLOCK_SIZE, Parameter};
use crate::transport::Transport;
use anyhow::Result;
use std::path::Path;
use vst3::ComWrapper;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

impl Plugin for Vst3Instance {
    const IS_CLAP: bool = false;

    fn open(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(|run_loop| run_loop, bundle, rate)
    }

    /// Opens the plugin in a host that, like Ardour 7, has a run loop only while the editor is open.
    fn open_minimal(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(|_| std::ptr::null_mut(), bundle, rate)
    }

    fn open_as(host_name: &str, bundle: &Path, rate: f64) -> Result<Self> {
        let application = ComWrapper::new(Application(host_name.into()));
        Self::open_in(|_| pointer_to(&application), bundle, rate)
    }

    fn log(&self) -> &Log {
        &self.handler.log
    }

    fn activate(&mut self, rate: f64) {
        self.deactivate();
        let mut setup = ProcessSetup {
            processMode: PROCESS_MODE,
            symbolicSampleSize: SAMPLE_SIZE,
            maxSamplesPerBlock: MAX_BLOCK_SIZE as i32,
            sampleRate: rate,
        };
        // SAFETY: the plugin is inactive, and the calls come in the order that VST3 prescribes.
        unsafe {
            expect_ok(self.processor.setupProcessing(&mut setup));
            expect_ok(self.component.setActive(1));
            expect_ok(self.processor.setProcessing(1));
        }
        (self.rate, self.is_active) = (rate, true);
    }

    fn set_transport(&mut self, transport: Option<Transport>) {
        self.transport = transport;
    }

    fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let (Parameter { id, max, .. }, mut value) = (self.find(name), 0.0);
        // SAFETY: the text ends with a zero, and it and `value` outlive the call.
        let result = unsafe { self.controller.getParamValueByString(*id, string128(text).as_mut_ptr(), &mut value) };
        (result == kResultOk).then(|| plain(value, *max))
    }

    fn display(&mut self, name: &str, value: f64) -> String {
        let (Parameter { id, max, .. }, mut text) = (self.find(name), [0; 128]);
        // SAFETY: `text` is a writable `String128`.
        expect_ok(unsafe { self.controller.getParamStringByValue(*id, value / max, &mut text) });
        text_of(&text)
    }

    /// Sends the values to the controller, and all the events to an active processor in a block of zero samples.
    fn flush(&mut self, events: &[(u32, HostEvent)]) -> &mut Self {
        let block = self.encode_block(events);
        for point in &block.points {
            // SAFETY: the controller is initialised.
            expect_ok(unsafe { self.controller.setParamNormalized(point.id, point.value) });
        }
        if self.is_active {
            self.process(&block, 0);
        }
        self.run_main_thread();
        self
    }

    fn run_main_thread(&mut self) {
        #[cfg(windows)]
        super::messages::dispatch();
        self.run_loop.pump();
        self.editor.iter().for_each(|editor| editor.frame.pump());
        self.log().assert_thread_safety();
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::new(&[]));
        // SAFETY: the stream outlives the call.
        expect_ok(unsafe { self.component.getState(pointer_to(&stream)) });
        stream.bytes()
    }

    fn load(&mut self, bytes: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream::new(bytes));
        self.log().record_load();
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(pointer_to(&stream)) == kResultOk }
    }

    fn latency(&mut self) -> usize {
        // SAFETY: the plugin is initialised.
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn tail(&mut self) -> f64 {
        // SAFETY: the plugin is initialised.
        let samples = unsafe { self.processor.getTailSamples() };
        if samples == kInfiniteTail { f64::INFINITY } else { f64::from(samples) / self.rate }
    }

    fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]> {
        self.close_editor();
        let (editor, size) = Editor::open(&self.controller, self.handler.log.clone(), parent, scale)?;
        self.editor = Some(editor);
        Ok(size)
    }

    fn close_editor(&mut self) {
        self.editor.take().into_iter().for_each(Editor::close);
    }

    fn process_concurrently(
        &mut self,
        blocks: &[Vec<(u32, HostEvent)>],
        frames: usize,
        mut on_audio: impl FnMut(&[f32]) + Send,
        main: impl FnOnce(&mut Self),
    ) {
        self.ensure_active();
        let blocks = Vec::from_iter(blocks.iter().map(|events| self.encode_block(events)));
        let (processor, mut blocks) = (self.processor.clone(), blocks.iter().cycle());
        let play = || on_audio(&process(&processor, blocks.next().expect("there is a block"), frames, None).0.left);
        with_audio_thread(play, || main(self));
    }
}
