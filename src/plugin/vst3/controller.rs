//! The edit controller: the host reads and writes the parameters here, and opens the view.

use super::component::Component;
use super::expressions::{EXPRESSIONS, Expression, PHYSICAL_MAPPING};
use super::ffi::{constant, read_string, string128, write_out};
use super::parameters::Parameter;
use super::view::View;
use octavolt_runtime::lock;
use std::ptr::null_mut;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

impl IEditControllerTrait for Component {
    // The component has loaded the state already, and the controller has none of its own.
    constant! {
        setComponentState(*mut IBStream) -> tresult = kResultOk;
        setState(*mut IBStream) -> tresult = kResultOk;
        getState(*mut IBStream) -> tresult = kResultOk;
    }

    unsafe fn getParameterCount(&self) -> i32 {
        Parameter::count() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let listing = *lock(&self.listing);
        let parameter = usize::try_from(index).ok().and_then(|index| Parameter::at(index, listing));
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, parameter.map(|parameter| parameter.info(listing))) }
    }

    unsafe fn getParamStringByValue(&self, id: ParamID, value: ParamValue, text: *mut String128) -> tresult {
        let shown = Parameter::with_id(id).map(|parameter| string128(&parameter.display(value, self.shared())));
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(text, shown) }
    }

    unsafe fn getParamValueByString(&self, id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult {
        // SAFETY: `text` is null or zero-terminated UTF-16, and the host's out pointer is null or writable.
        unsafe { write_out(value, Parameter::with_id(id).and_then(|parameter| parameter.parse(&read_string(text)))) }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, normalized: ParamValue) -> ParamValue {
        match Parameter::with_id(id) {
            Some(Parameter::Synth(param)) if param.steps().is_some() => param.denormalize(normalized as f32).into(),
            parameter => normalized * parameter.map_or(1.0, Parameter::max_plain),
        }
    }

    /// Rounds down between two steps. Ardour plays ramps of stepped parameters through this, so recorded automation
    /// depends on the rounding.
    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: ParamValue) -> ParamValue {
        let parameter = Parameter::with_id(id);
        let is_stepped = matches!(parameter, Some(Parameter::Synth(param)) if param.steps().is_some());
        (if is_stepped { plain.floor() } else { plain } / parameter.map_or(1.0, Parameter::max_plain)).clamp(0.0, 1.0)
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        match Parameter::with_id(id) {
            Some(Parameter::Synth(param)) => param.normalize(self.shared().value(param)).into(),
            parameter => parameter.map_or(0.0, |parameter| self.connection.midi_values.get(parameter)),
        }
    }

    /// Sets a value. A program change or a MIDI controller takes effect only when the processor receives it.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        match Parameter::with_id(id).filter(|_| value.is_finite()) {
            None => return kInvalidArgument,
            Some(Parameter::Synth(param)) if self.automated.contains(param) => {}
            Some(Parameter::Synth(param)) => self.shared().receive_controller_value(param, value as f32),
            Some(parameter) => self.connection.midi_values.set(parameter, value),
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: `handler` is null, or a COM object that the host keeps alive for this call.
        self.connection.set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        View::create(self.instance.window.clone(), self.connection.clone()).map_or(null_mut(), ComPtr::into_raw)
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        match Parameter::controller(channel as usize, number as usize).filter(|_| bus == 0) {
            // SAFETY: the host's out pointer is null or writable.
            Some(parameter) => unsafe { write_out(id, Some(parameter.id())) },
            None => kResultFalse,
        }
    }
}

impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _: i16) -> i32 {
        if bus == 0 { EXPRESSIONS.len() as i32 } else { 0 }
    }

    unsafe fn getNoteExpressionInfo(&self, bus: i32, _: i16, index: i32, info: *mut NoteExpressionTypeInfo) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, EXPRESSIONS.get(index as usize).filter(|_| bus == 0).map(Expression::info)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: i32,
        _: i16,
        id: u32,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(text, Expression::with_id(id).map(|expression| string128(&expression.display(value)))) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: i32,
        _: i16,
        id: u32,
        text: *const TChar,
        value: *mut f64,
    ) -> tresult {
        // SAFETY: `text` is null or zero-terminated UTF-16, and the host's out pointer is null or writable.
        unsafe { write_out(value, Expression::with_id(id).and_then(|expression| expression.parse(&read_string(text)))) }
    }
}

impl INoteExpressionPhysicalUIMappingTrait for Component {
    unsafe fn getPhysicalUIMapping(&self, bus: i32, _: i16, list: *mut PhysicalUIMapList) -> tresult {
        // SAFETY: `list` is null, or valid for this call.
        let Some(list) = unsafe { list.as_ref() }.filter(|list| bus == 0 && !list.map.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: `list.map` is not null, and VST3 requires it to have `list.count` writable entries.
        for entry in unsafe { std::slice::from_raw_parts_mut(list.map, list.count as usize) } {
            let pair = PHYSICAL_MAPPING.iter().find(|pair| pair.0 as u32 == entry.physicalUITypeID);
            entry.noteExpressionTypeID = pair.map_or(NoteExpressionTypeIDs_::kInvalidTypeID, |pair| pair.1) as u32;
        }
        kResultOk
    }
}
