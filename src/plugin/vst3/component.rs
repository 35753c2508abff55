//! One instance as a VST3 host sees it. It is the component, the processor and the controller in one object.

use super::connection::Connection;
use super::ffi::read_string;
use super::input::Reader;
use super::timer::Timer;
use crate::plugin::instance::Instance;
use crate::plugin::processor::Octavolt;
use nice_plug::wrapper::vst3::Wrapper;
use octavolt_runtime::{HostParam, ParamListing, SharedState, lock, state};
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

pub struct Component {
    /// There is one on Linux, if the host's context has a run loop.
    timer: Mutex<Option<Timer>>,
    pub wrapper: Wrapper<Octavolt>,
    pub instance: Arc<Instance>,
    pub connection: Arc<Connection>,
    pub listing: Mutex<ParamListing>,
    pub is_active: AtomicBool,
    /// Only the audio thread uses it, and never waits for it.
    pub reader: Mutex<Reader>,
    pub busy_lanes: BusyLanes,
}

/// The parameters that playing automation or a learned controller has just moved in the processor.
///
/// A host also shows such values to the controller, late and from another thread. They must not reach the sound a
/// second time, or a bounce would depend on the timing of the host's window.
pub struct BusyLanes {
    /// The samples processed so far.
    now: AtomicU64,
    /// By the parameter's index: the sample until which it is busy.
    until: Box<[AtomicU64]>,
}

impl BusyLanes {
    pub fn mark(&self, param: &HostParam, samples: u64) {
        self.until[param.index].store(self.now.load(Relaxed) + samples, Relaxed);
    }

    pub fn contains(&self, param: &HostParam) -> bool {
        self.now.load(Relaxed) < self.until[param.index].load(Relaxed)
    }

    pub fn advance(&self, samples: u32) {
        self.now.fetch_add(samples.into(), Relaxed);
    }

    pub fn clear(&self) {
        self.advance(u32::MAX);
    }
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        IUnitInfo,
        INoteExpressionController,
        INoteExpressionPhysicalUIMapping,
    );
}

/// Implements trait methods by passing each call to the wrapper as it came.
macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: this is the host's call, passed on as it came.
            unsafe { self.wrapper.$name($($argument),*) }
        }
    )+};
}
pub(super) use forward;

impl Component {
    pub fn new() -> Option<Self> {
        let (wrapper, instance) = (Wrapper::new(), Instance::newest()?);
        // On macOS a mutex allocates when it is first locked, which must not happen on the audio thread.
        let reader = Mutex::new(Reader::new());
        drop(lock(&reader));
        Some(Self {
            timer: Mutex::default(),
            wrapper,
            connection: Connection::new(instance.clone()),
            instance,
            listing: Mutex::default(),
            is_active: false.into(),
            reader,
            busy_lanes: BusyLanes { now: 0.into(), until: HostParam::all().iter().map(|_| 0.into()).collect() },
        })
    }

    pub fn shared(&self) -> &SharedState {
        &self.instance.shared
    }
}

/// Some hosts call both of these twice: for the component, and for the controller.
impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the context is null or the host's.
        let context = unsafe { ComRef::from_raw(context) };
        *lock(&self.timer) = context.and_then(|context| Timer::start(context.cast()?, &self.connection));
        if let Some(host) = context.and_then(|context| context.cast::<IHostApplication>()) {
            let mut name = [0; _];
            // SAFETY: the name has the 128 units that the host may write.
            *lock(&self.listing) = ParamListing::for_host(&unsafe {
                host.getName(&mut name);
                read_string(name.as_ptr())
            });
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        *lock(&self.timer) = None;
        self.connection.set_view(None);
        self.connection.set_handler(None);
        kResultOk
    }
}

impl IComponentTrait for Component {
    forward! {
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> i32;
        getBusInfo(media: MediaType, direction: BusDirection, index: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: i32, is_on: TBool) -> tresult;
    }

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        // SAFETY: this is the host's call, passed on as it came.
        let result = unsafe { self.wrapper.setActive(is_on) };
        self.is_active.store(is_on != 0 && result == kResultOk, Relaxed);
        self.busy_lanes.clear();
        result
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream is null, or the host's for this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let mut bytes = Vec::new();
        let is_read = Stream(stream).take(state::MAX_BYTES).read_to_end(&mut bytes).is_ok();
        if !is_read || state::load(self.shared(), &bytes).is_err() {
            return kResultFalse;
        }
        self.connection.midi_values.reset();
        kResultOk
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream is null, or the host's for this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        Stream(stream).write_all(&state::save(self.shared())).map_or(kResultFalse, |()| kResultOk)
    }
}

/// Hosts disagree on what a call returns at the end of a stream, so only the count of bytes is believed.
struct Stream<'a>(ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (room, mut count) = (i32::try_from(buffer.len()).unwrap_or(i32::MAX), 0);
        // SAFETY: the buffer has this much room.
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), room, &mut count) };
        Ok(count.clamp(0, room) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (length, mut count) = (i32::try_from(bytes.len()).unwrap_or(i32::MAX), 0);
        // SAFETY: there are this many bytes, and the host only reads them.
        unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), length, &mut count) };
        Ok(count.clamp(0, length) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
