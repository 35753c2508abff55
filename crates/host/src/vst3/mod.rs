//! One instance of a VST3 plugin whose component is also its controller. It is a tool for tests: a
//! plugin that breaks the protocol, or a name that the plugin does not know, is a panic.

// The interface's enumerations are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod application;
mod context;
mod editor;
mod frame;
mod handler;
mod input;
mod library;
mod lists;
#[cfg(windows)]
mod messages;
mod parameters;
mod playing;
mod plugin;
mod stream;

use crate::log::{Habits, Log};
use crate::player::Parameter;
use crate::plugin::Plugin;
use crate::song::Song;
use anyhow::{Context, Result};
use frame::Frame;
use handler::Handler;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FUnknown, IPluginBaseTrait, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper, Interface};

const PROCESS_MODE: i32 = ProcessModes_::kRealtime as i32;
const SAMPLE_SIZE: i32 = SymbolicSampleSizes_::kSample32 as i32;

/// A plugin instance. The thread that opens it is both its main thread and its audio thread.
pub struct Vst3Instance {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    mapping: ComPtr<IMidiMapping>,
    handler: ComWrapper<Handler>,
    /// The run loop that the plugin has without an editor.
    context: ComWrapper<Frame>,
    editor: Option<editor::Editor>,
    parameters: Vec<Parameter>,
    /// Each parameter's index, by its name.
    indices: HashMap<String, usize>,
    /// The id of the parameter for program changes.
    program: Option<ParamID>,
    rate: f64,
    is_active: bool,
    song: Option<Song>,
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
    /// `choose` makes the context that the plugin gets, given this host's run loop.
    fn open_in(choose: impl FnOnce(*mut FUnknown) -> *mut FUnknown, path: &Path, rate: f64) -> Result<Self> {
        let (component, log) = (library::create_component(path)?, Arc::new(Log::new(Habits::PROMPT)));
        let context = ComWrapper::new(Frame::new(log.clone()));
        // SAFETY: the component is new, and may be given no context.
        expect_ok(unsafe { component.initialize(choose(pointer_to(&context))) });
        let controller: ComPtr<IEditController> = component.cast().context("the component is no controller")?;
        let (parameters, program) = parameters::describe(&controller);
        let handler =
            ComWrapper::new(Handler { log, tops: parameters.iter().map(|each| (each.id, each.max)).collect() });
        // SAFETY: the handler is alive, and the plugin takes a reference of its own.
        expect_ok(unsafe { controller.setComponentHandler(pointer_to(&handler)) });
        Ok(Self {
            processor: component.cast().context("the component is no processor")?,
            mapping: controller.cast().context("the plugin takes no MIDI controllers")?,
            indices: parameters.iter().map(|parameter| parameter.name.clone()).zip(0..).collect(),
            parameters,
            program,
            component,
            controller,
            handler,
            context,
            editor: None,
            rate,
            is_active: false,
            song: None,
        })
    }

    fn find(&self, name: &str) -> &Parameter {
        &self.parameters[*self.indices.get(name).unwrap_or_else(|| panic!("there is no parameter {name:?}"))]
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
}

impl Drop for Vst3Instance {
    fn drop(&mut self) {
        self.close_editor();
        self.deactivate();
        // SAFETY: the plugin is inactive and has no view, and nothing but its release follows.
        unsafe { self.component.terminate() };
        self.context.assert_no_handlers();
    }
}
