//! One instance of a VST3 plugin whose component is also its controller. It is a tool for tests: a
//! plugin that breaks the protocol, or a name that the plugin does not know, is a panic.

// The interface's enumerations are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod context;
mod editor;
mod frame;
mod handler;
mod input;
mod library;
mod lists;
mod parameters;
mod playing;
mod stream;

pub use handler::{Gesture, Vst3Edit};

use crate::song::Song;
use anyhow::{Context, Result};
use handler::Handler;
use std::collections::HashMap;
use std::path::Path;
use stream::Stream;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IPluginBaseTrait, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper, Interface};

const LARGEST_BLOCK: usize = 8192;
const PROCESS_MODE: i32 = ProcessModes_::kRealtime as i32;
const SAMPLE_SIZE: i32 = SymbolicSampleSizes_::kSample32 as i32;

/// A plugin instance, which is activated when it first has to play. The thread that opens it is
/// both its UI thread and its audio thread.
pub struct Vst3Instance {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    mapping: ComPtr<IMidiMapping>,
    handler: ComWrapper<Handler>,
    editor: Option<editor::Editor>,
    /// The parameters' ids by their names.
    ids: HashMap<String, ParamID>,
    rate: f64,
    is_active: bool,
    /// `None` is a host without a transport.
    pub song: Option<Song>,
}

#[track_caller]
fn expect_ok(result: tresult) {
    assert_eq!(result, kResultOk, "the plugin has refused a call");
}

/// One of the host's objects as the plugin takes it. The pointer lasts as long as the object.
fn pointer_to<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().expect("the object has the interface").as_ptr()
}

impl Vst3Instance {
    /// Loads the first plugin of a library, and with that runs its code. The path of a CLAP bundle
    /// stands for the VST3 bundle beside it.
    pub fn open(path: &Path, rate: f64) -> Result<Self> {
        let component = library::create_component(path)?;
        // SAFETY: the component is new, and may be given no context.
        expect_ok(unsafe { component.initialize(std::ptr::null_mut()) });
        let controller: ComPtr<IEditController> = component.cast().context("the component is no controller")?;
        let handler = ComWrapper::new(Handler::default());
        // SAFETY: the handler is alive, and the plugin takes a reference of its own.
        expect_ok(unsafe { controller.setComponentHandler(pointer_to(&handler)) });
        Ok(Self {
            processor: component.cast().context("the component is no processor")?,
            mapping: controller.cast().context("the plugin takes no MIDI controllers")?,
            ids: parameters::ids_by_name(&controller),
            component,
            controller,
            handler,
            editor: None,
            rate,
            is_active: false,
            song: None,
        })
    }

    /// Deactivates the plugin if it is active, and activates it at this rate.
    pub fn activate(&mut self, rate: f64) {
        self.deactivate();
        let mut setup = ProcessSetup {
            processMode: PROCESS_MODE,
            symbolicSampleSize: SAMPLE_SIZE,
            maxSamplesPerBlock: LARGEST_BLOCK as i32,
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

    fn deactivate(&mut self) {
        if std::mem::take(&mut self.is_active) {
            // SAFETY: the plugin is active, and no block is being played.
            unsafe {
                expect_ok(self.processor.setProcessing(0));
                expect_ok(self.component.setActive(0));
            }
        }
    }

    /// The seconds for which the plugin may sound on after its last event.
    pub fn tail(&self) -> f64 {
        // SAFETY: the plugin is initialised.
        let samples = unsafe { self.processor.getTailSamples() };
        if samples == kInfiniteTail { f64::INFINITY } else { f64::from(samples) / self.rate }
    }

    /// The edits that the plugin has reported since the last time.
    pub fn edits(&mut self) -> Vec<Vst3Edit> {
        self.handler.take_edits()
    }

    /// The plugin's state.
    pub fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::new(&[]));
        // SAFETY: the stream outlives the call.
        expect_ok(unsafe { self.component.getState(pointer_to(&stream)) });
        stream.bytes()
    }

    /// Returns whether the plugin has accepted the state.
    pub fn load(&mut self, bytes: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream::new(bytes));
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(pointer_to(&stream)) == kResultOk }
    }
}

impl Drop for Vst3Instance {
    fn drop(&mut self) {
        self.close_editor();
        self.deactivate();
        // SAFETY: the plugin is inactive and has no view, and nothing but its release follows.
        unsafe { self.component.terminate() };
    }
}
