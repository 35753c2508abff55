//! Implements the event list and the parameter queues that the plugin reads and writes during a block.

use super::com::pointer_to;
use std::cell::RefCell;
use std::ptr::null_mut;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComWrapper};

/// A normalized value for a parameter, with its sample offset in the block.
#[derive(Clone, Copy)]
pub struct Point {
    pub id: ParamID,
    pub sample: i32,
    pub value: ParamValue,
}

pub struct EventList(pub Vec<Event>);

pub struct Queues(RefCell<Vec<ComWrapper<Queue>>>);

/// The points of one parameter.
struct Queue {
    id: ParamID,
    points: RefCell<Vec<Point>>,
}

impl Queues {
    /// Builds one queue per parameter, in order of first appearance. Points that share a sample offset are all kept.
    pub fn new(points: &[Point]) -> Self {
        let queues = Self(RefCell::default());
        points.iter().for_each(|&point| queues.queue_of(point.id).points.borrow_mut().push(point));
        queues
    }

    fn queue_of(&self, id: ParamID) -> ComWrapper<Queue> {
        let mut queues = self.0.borrow_mut();
        if queues.iter().all(|queue| queue.id != id) {
            queues.push(ComWrapper::new(Queue { id, points: RefCell::default() }));
        }
        queues.iter().find(|queue| queue.id == id).expect("it has just been added").clone()
    }

    pub fn points(&self) -> Vec<Point> {
        self.0.borrow().iter().flat_map(|queue| queue.points.borrow().clone()).collect()
    }
}

fn item<T>(items: &[T], index: i32) -> Option<&T> {
    items.get(usize::try_from(index).ok()?)
}

impl Class for EventList {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for EventList {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, destination: *mut Event) -> tresult {
        let Some(&event) = item(&self.0, index) else { return kInvalidArgument };
        // SAFETY: the plugin passes a writable `Event`.
        unsafe { destination.write(event) };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

impl Class for Queues {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Queues {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        item(&self.0.borrow(), index).map_or(null_mut(), pointer_to)
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin passes a pointer to an id.
        pointer_to(&self.queue_of(unsafe { *id }))
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, sample: *mut i32, value: *mut ParamValue) -> tresult {
        let Some(&point) = item(&self.points.borrow(), index) else { return kInvalidArgument };
        // SAFETY: the plugin passes two writable pointers.
        unsafe {
            sample.write(point.sample);
            value.write(point.value);
        }
        kResultOk
    }

    unsafe fn addPoint(&self, sample: i32, value: ParamValue, _: *mut i32) -> tresult {
        self.points.borrow_mut().push(Point { id: self.id, sample, value });
        kResultOk
    }
}
