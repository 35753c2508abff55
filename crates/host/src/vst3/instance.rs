//! Creates, initialises and terminates one instance of a VST3 plugin.

use super::com::{expect_ok, plain, pointer_to, query, text_of};
use super::{editor::Editor, frame::Frame, handler::Handler, library};
use crate::log::{HostQuirks, Log};
use crate::renderer::Parameter;
use crate::transport::Transport;
use anyhow::{Context, Result};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsList, kIsProgramChange};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FUnknown, IPluginBaseTrait};
use vst3::{ComPtr, ComWrapper};

/// A VST3 plugin in the test host. The thread that opens it serves as both its main thread and its audio thread.
pub struct Vst3Instance {
    pub(super) component: ComPtr<IComponent>,
    pub(super) processor: ComPtr<IAudioProcessor>,
    pub(super) controller: ComPtr<IEditController>,
    pub(super) mapping: ComPtr<IMidiMapping>,
    pub(super) handler: ComWrapper<Handler>,
    /// The run loop that the plugin can use while its editor is closed.
    pub(super) run_loop: ComWrapper<Frame>,
    pub(super) editor: Option<Editor>,
    pub(super) parameters: Vec<Parameter>,
    /// The index of each parameter, by name.
    indices: HashMap<String, usize>,
    /// The id of the program change parameter.
    pub(super) program: Option<ParamID>,
    pub(super) rate: f64,
    pub(super) is_active: bool,
    pub(super) transport: Option<Transport>,
}

/// Returns all the parameters, and the id of the program change parameter.
fn read_parameters(controller: &ComPtr<IEditController>) -> (Vec<Parameter>, Option<ParamID>) {
    let unit_info: ComPtr<IUnitInfo> = controller.cast().expect("the plugin has units");
    // SAFETY: the controller is initialised, and the info structures hold only numbers.
    let (units, infos) = unsafe {
        let units =
            (0..unit_info.getUnitCount()).map(|index| query(|info: &mut UnitInfo| unit_info.getUnitInfo(index, info)));
        let describe = |index| query(|info: &mut ParameterInfo| controller.getParameterInfo(index, info));
        (Vec::from_iter(units), Vec::from_iter((0..controller.getParameterCount()).map(describe)))
    };
    let parameter = |info: &ParameterInfo| {
        let max = f64::from(info.stepCount.max(1));
        Parameter {
            id: info.id,
            name: text_of(&info.title),
            group: text_of(&units.iter().find(|unit| unit.id == info.unitId).expect("its unit exists").name),
            max,
            default: plain(info.defaultNormalizedValue, max),
            is_automatable: info.flags & kCanAutomate as i32 != 0,
            is_stepped: info.stepCount > 0,
            is_list: info.flags & kIsList as i32 != 0,
        }
    };
    let program = infos.iter().find(|info| info.flags & kIsProgramChange as i32 != 0).map(|info| info.id);
    (infos.iter().map(parameter).collect(), program)
}

impl Vst3Instance {
    /// Opens the plugin. `context` is given the host's run loop, and returns the host context that the plugin gets.
    pub(super) fn open_in(
        context: impl FnOnce(*mut FUnknown) -> *mut FUnknown,
        path: &Path,
        rate: f64,
    ) -> Result<Self> {
        let (component, log) = (library::create_component(path)?, Arc::new(Log::new(HostQuirks::ECHOING)));
        let run_loop = ComWrapper::new(Frame::new(log.clone()));
        // SAFETY: the component is not yet initialised, and VST3 allows a null context.
        expect_ok(unsafe { component.initialize(context(pointer_to(&run_loop))) });
        let controller: ComPtr<IEditController> = component.cast().context("the component is no controller")?;
        let (parameters, program) = read_parameters(&controller);
        let max_values = parameters.iter().map(|each| (each.id, each.max)).collect();
        let handler = ComWrapper::new(Handler { log, max_values });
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
            run_loop,
            editor: None,
            rate,
            is_active: false,
            transport: None,
        })
    }

    pub(super) fn find(&self, name: &str) -> &Parameter {
        &self.parameters[*self.indices.get(name).unwrap_or_else(|| panic!("there is no parameter {name:?}"))]
    }

    pub(super) fn deactivate(&mut self) {
        if std::mem::take(&mut self.is_active) {
            // SAFETY: the plugin is active, and no block is being processed.
            unsafe {
                expect_ok(self.processor.setProcessing(0));
                expect_ok(self.component.setActive(0));
            }
        }
    }
}

impl Drop for Vst3Instance {
    fn drop(&mut self) {
        self.editor.take().into_iter().for_each(Editor::close);
        self.deactivate();
        // SAFETY: the plugin is inactive and has no view, and it is only released after this.
        unsafe { self.component.terminate() };
        self.run_loop.assert_no_handlers();
    }
}
