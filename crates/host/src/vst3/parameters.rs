//! Reading and setting parameters, by name and by text.

use super::lists::Point;
use super::{Vst3Instance, expect_ok};
use std::collections::HashMap;
use vst3::ComPtr;
use vst3::Steinberg::Vst::{IEditController, IEditControllerTrait, ParamID, ParameterInfo, String128};
use vst3::Steinberg::kResultOk;

fn text_of(units: &String128) -> String {
    let length = units.iter().position(|&unit| unit == 0).unwrap_or(units.len());
    String::from_utf16_lossy(&units[..length])
}

pub fn ids_by_name(controller: &ComPtr<IEditController>) -> HashMap<String, ParamID> {
    let describe = |index| {
        // SAFETY: the description holds only numbers, and outlives the call.
        let info = unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            expect_ok(controller.getParameterInfo(index, &mut info));
            info
        };
        (text_of(&info.title), info.id)
    };
    // SAFETY: the controller is initialised.
    let count = unsafe { controller.getParameterCount() };
    (0..count).map(describe).collect()
}

impl Vst3Instance {
    /// The id of the parameter with this name.
    pub fn id(&self, name: &str) -> u32 {
        *self.ids.get(name).unwrap_or_else(|| panic!("there is no parameter {name:?}"))
    }

    /// The number from 0 to 1 that a text stands for.
    pub(super) fn parse(&self, name: &str, text: &str) -> f64 {
        let mut units: Vec<u16> = text.encode_utf16().chain([0]).collect();
        let mut value = 0.0;
        // SAFETY: the text ends with a zero, and it and `value` outlive the call.
        let result = unsafe { self.controller.getParamValueByString(self.id(name), units.as_mut_ptr(), &mut value) };
        assert_eq!(result, kResultOk, "{name} refuses {text:?}");
        value
    }

    /// The current number, from 0 to 1, of the parameter with this id.
    pub fn value(&self, id: u32) -> f64 {
        // SAFETY: the controller is initialised.
        unsafe { self.controller.getParamNormalized(id) }
    }

    /// Sets parameters between blocks, from a list such as `"Osc 1 Wave=Pulse; Volume=-6"`.
    pub fn set(&mut self, settings: &str) -> &mut Self {
        let mut points = Vec::new();
        for pair in settings.split(';').filter(|pair| !pair.trim().is_empty()) {
            let (name, text) = pair.split_once('=').expect("NAME=VALUE");
            let (id, value) = (self.id(name.trim()), self.parse(name.trim(), text.trim()));
            // SAFETY: the controller is initialised.
            expect_ok(unsafe { self.controller.setParamNormalized(id, value) });
            points.push(Point { id, sample: 0, value });
        }
        // An active processor hears of them in a block without samples.
        if self.is_active {
            self.process(points, Vec::new(), 0);
        }
        self
    }
}
