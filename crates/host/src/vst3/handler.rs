//! The host's side of an edit: each call is noted with its thread, and each value is sent back.

use std::sync::{Mutex, MutexGuard};
use std::thread::ThreadId;
use vst3::Class;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait, ParamID, ParamValue};
use vst3::Steinberg::{kResultOk, tresult};

/// The part of an edit that a call stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// `beginEdit`.
    Begin,
    /// `performEdit`, with a value from 0 to 1.
    Perform(f64),
    /// `endEdit`.
    End,
}

/// One call with which the plugin has reported an edit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vst3Edit {
    /// The parameter's id.
    pub id: u32,
    /// Which call it was.
    pub gesture: Gesture,
    /// The thread that has made it.
    pub thread: ThreadId,
}

#[derive(Default)]
struct Log {
    edits: Vec<Vst3Edit>,
    /// The values that the processor has yet to hear of.
    echoes: Vec<(ParamID, ParamValue)>,
}

#[derive(Default)]
pub struct Handler(Mutex<Log>);

impl Handler {
    fn log(&self) -> MutexGuard<'_, Log> {
        self.0.lock().expect("no call panics")
    }

    fn note(&self, id: ParamID, gesture: Gesture) -> tresult {
        let mut log = self.log();
        log.edits.push(Vst3Edit { id, gesture, thread: std::thread::current().id() });
        if let Gesture::Perform(value) = gesture {
            log.echoes.push((id, value));
        }
        kResultOk
    }

    pub fn take_edits(&self) -> Vec<Vst3Edit> {
        std::mem::take(&mut self.log().edits)
    }

    pub fn take_echoes(&self) -> Vec<(ParamID, ParamValue)> {
        std::mem::take(&mut self.log().echoes)
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(id, Gesture::Begin)
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.note(id, Gesture::Perform(value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(id, Gesture::End)
    }

    /// This host keeps neither values nor a latency that could be out of date.
    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kResultOk
    }
}
