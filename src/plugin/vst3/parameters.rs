//! VST3's parameters: the synth's own, and those through which a host sends program changes and MIDI controllers.

use super::ffi::string128;
use atomic_float::AtomicF64;
use octavolt_engine::cc;
use octavolt_runtime::{HostParam, ParamListing, SharedState, hash_id};
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::Vst::{ParamID, ParameterInfo, UnitID, kRootUnitId};

pub const CHANNELS: usize = 16;
/// Each channel has the 128 MIDI controllers, followed by channel pressure and pitch bend.
pub const CONTROLLERS: usize = 130;
pub const PRESSURE: u8 = 128;
pub const BEND: u8 = 129;
/// Projects store these ids. The controllers take the last ids below 2^31, where the range reserved for hosts begins.
const FIRST_CONTROLLER_ID: ParamID = (1 << 31) - (CHANNELS * CONTROLLERS) as ParamID;
/// The program list has the same id as its parameter.
pub const PROGRAM_ID: ParamID = FIRST_CONTROLLER_ID - 1;
pub const PROGRAMS: i32 = 128;
const LAST_PROGRAM: f64 = (PROGRAMS - 1) as f64;
/// The program parameter's value until a program is chosen. It is between two steps, so it loads nothing when a host
/// sends it back.
const NO_PROGRAM: f64 = 0.25 / LAST_PROGRAM;
const NO_PROGRAM_TEXT: &str = "None";

#[derive(Clone, Copy)]
pub enum Parameter {
    Synth(&'static HostParam),
    Program,
    Controller { channel: u8, number: u8 },
}

/// Returns the program number, from 0, that a normalized value of the program parameter selects.
pub fn program_at(normalized: f64) -> Option<u8> {
    let is_none = !normalized.is_finite() || (normalized - NO_PROGRAM).abs() < NO_PROGRAM / 10.0;
    (!is_none).then(|| (normalized.clamp(0.0, 1.0) * LAST_PROGRAM).round() as u8)
}

/// Returns a program's number, counted from 1 as keyboards show it, followed by its preset's name.
pub fn program_name(shared: &SharedState, number: u8) -> String {
    let programs = shared.programs();
    let program = programs.iter().find(|program| program.number == number);
    format!("{} {}", u32::from(number) + 1, program.map_or("(empty)", |program| &program.patch.metadata.name))
}

pub fn unit_of(group: &str) -> UnitID {
    hash_id(group) as UnitID
}

impl Parameter {
    pub fn count() -> usize {
        HostParam::all().len() + 1 + CHANNELS * CONTROLLERS
    }

    /// Returns the parameter at an index of the host's list. The synth's come first, in the same order as in CLAP.
    pub fn at(index: usize, listing: ParamListing) -> Option<Self> {
        match index.checked_sub(HostParam::all().len()) {
            None => listing.param_at(index).map(Self::Synth),
            Some(offset) => Self::with_id(PROGRAM_ID + offset as ParamID).filter(|_| index < Self::count()),
        }
    }

    pub fn with_id(id: ParamID) -> Option<Self> {
        match id.checked_sub(FIRST_CONTROLLER_ID).map(|offset| offset as usize) {
            None if id == PROGRAM_ID => Some(Self::Program),
            None => HostParam::with_id(id).map(Self::Synth),
            Some(offset) => Self::controller(offset / CONTROLLERS, offset % CONTROLLERS),
        }
    }

    pub fn controller(channel: usize, number: usize) -> Option<Self> {
        (channel < CHANNELS && number < CONTROLLERS)
            .then_some(Self::Controller { channel: channel as u8, number: number as u8 })
    }

    pub fn id(self) -> ParamID {
        match self {
            Self::Synth(param) => param.id,
            Self::Program => PROGRAM_ID,
            Self::Controller { channel, number } => {
                FIRST_CONTROLLER_ID + (usize::from(channel) * CONTROLLERS + usize::from(number)) as ParamID
            }
        }
    }

    /// Returns the normalized default. Some hosts send it back, so a controller's default must be its neutral value.
    fn default_value(self) -> f64 {
        match self {
            Self::Synth(param) => param.normalize(param.default_value()).into(),
            Self::Program => NO_PROGRAM,
            Self::Controller { number: cc::VOLUME | cc::EXPRESSION | cc::NRPN_FINE..=cc::RPN, .. } => 1.0,
            Self::Controller { number: cc::PAN, .. } => 64.0 / self.max_plain(),
            Self::Controller { number: BEND, .. } => 8192.0 / self.max_plain(),
            Self::Controller { .. } => 0.0,
        }
    }

    /// Returns the highest plain value. The lowest is zero.
    pub fn max_plain(self) -> f64 {
        match self {
            Self::Synth(param) => param.steps().unwrap_or(1).into(),
            Self::Program => LAST_PROGRAM,
            Self::Controller { number: BEND, .. } => 16_383.0,
            Self::Controller { .. } => 127.0,
        }
    }

    pub fn info(self, listing: ParamListing) -> ParameterInfo {
        let (name, steps, unit, flags) = match self {
            Self::Synth(param) => {
                let flags = if param.is_list() { kCanAutomate | kIsList } else { kCanAutomate };
                (listing.name(param), param.steps().unwrap_or(0), unit_of(param.group), flags)
            }
            Self::Program => ("Program".into(), PROGRAMS - 1, kRootUnitId, kIsProgramChange | kIsList),
            // Ardour and pedalboard skip a parameter whose name starts with "MIDI CC ".
            Self::Controller { channel, number } => {
                let name = match number {
                    PRESSURE => "Pressure".into(),
                    BEND => "Bend".into(),
                    _ => number.to_string(),
                };
                (format!("MIDI CC {name} Ch. {}", channel + 1), 0, kRootUnitId, kIsReadOnly | kIsHidden)
            }
        };
        ParameterInfo {
            id: self.id(),
            title: string128(&name),
            shortTitle: string128(&name),
            units: string128(""),
            stepCount: steps,
            defaultNormalizedValue: self.default_value(),
            unitId: unit,
            flags: flags as i32,
        }
    }

    pub fn display(self, normalized: f64, shared: &SharedState) -> String {
        match self {
            Self::Synth(param) => param.display(param.denormalize(normalized as f32)),
            Self::Program => {
                program_at(normalized).map_or(NO_PROGRAM_TEXT.into(), |number| program_name(shared, number))
            }
            Self::Controller { .. } => (normalized * self.max_plain()).round().to_string(),
        }
    }

    pub fn parse(self, text: &str) -> Option<f64> {
        let number = || text.split_whitespace().next()?.parse::<u16>().ok().map(f64::from);
        let normalized = match self {
            Self::Synth(param) => param.normalize(param.parse(text)?).into(),
            Self::Program if text == NO_PROGRAM_TEXT => NO_PROGRAM,
            Self::Program => (number()? - 1.0) / self.max_plain(),
            Self::Controller { .. } => number()? / self.max_plain(),
        };
        Some(normalized.clamp(0.0, 1.0))
    }
}

/// The values that the host reads from the program parameter and the controllers. The audio does not depend on them.
pub struct MidiValues(Box<[AtomicF64]>);

impl MidiValues {
    pub fn new() -> Self {
        Self(Self::parameters().map(|parameter| parameter.default_value().into()).collect())
    }

    fn parameters() -> impl Iterator<Item = Parameter> {
        (PROGRAM_ID..).map_while(Parameter::with_id)
    }

    /// Restores all defaults, as loading a state does to the engine's controllers.
    pub fn reset(&self) {
        Self::parameters().for_each(|parameter| self.set(parameter, parameter.default_value()));
    }

    /// Sets the program parameter to "None". Returns whether a program was selected before.
    pub fn forget_program(&self) -> bool {
        self.cell(Parameter::Program).is_some_and(|cell| program_at(cell.swap(NO_PROGRAM, Relaxed)).is_some())
    }

    fn cell(&self, parameter: Parameter) -> Option<&AtomicF64> {
        self.0.get(parameter.id().checked_sub(PROGRAM_ID)? as usize)
    }

    pub fn get(&self, parameter: Parameter) -> f64 {
        self.cell(parameter).map_or(0.0, |cell| cell.load(Relaxed))
    }

    pub fn set(&self, parameter: Parameter, normalized: f64) {
        if let Some(cell) = self.cell(parameter).filter(|_| normalized.is_finite()) {
            cell.store(normalized.clamp(0.0, 1.0), Relaxed);
        }
    }
}
