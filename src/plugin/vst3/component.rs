//! One VST3 instance: the component, the audio processor and the edit controller in a single object.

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
    /// The main-thread timer, which exists on Linux if the host's context has a run loop.
    timer: Mutex<Option<Timer>>,
    pub wrapper: Wrapper<Octavolt>,
    pub instance: Arc<Instance>,
    pub connection: Arc<Connection>,
    pub listing: Mutex<ParamListing>,
    pub is_active: AtomicBool,
    /// Only the audio thread uses the reader, through `try_lock`.
    pub reader: Mutex<Reader>,
    pub automated: AutomatedParams,
}

/// The parameters that automation or a learned controller has just changed in the processor.
///
/// A host also sends such values to the edit controller, late and from another thread. They must not reach the patch a
/// second time, or a bounce would depend on the timing of the host's UI.
pub struct AutomatedParams {
    /// The samples processed so far.
    now: AtomicU64,
    /// By the parameter's index: the sample until which the edit controller ignores its values.
    until: Box<[AtomicU64]>,
}

impl AutomatedParams {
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

/// Implements interface methods by forwarding each call unchanged to nice-plug's wrapper.
macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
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
            automated: AutomatedParams { now: 0.into(), until: HostParam::all().iter().map(|_| 0.into()).collect() },
        })
    }

    pub fn shared(&self) -> &SharedState {
        &self.instance.shared
    }
}

/// Some hosts call both methods twice: for the component, and for the edit controller.
impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: `context` is null, or a COM object that the host keeps alive for this call.
        let context = unsafe { ComRef::from_raw(context) };
        *lock(&self.timer) = context.and_then(|context| Timer::start(context.cast()?, &self.connection));
        if let Some(host) = context.and_then(|context| context.cast::<IHostApplication>()) {
            let mut name = [0; _];
            // SAFETY: `name` has the 128 UTF-16 units that the host may write and `read_string` may read.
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
        // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
        let result = unsafe { self.wrapper.setActive(is_on) };
        self.is_active.store(is_on != 0 && result == kResultOk, Relaxed);
        self.automated.clear();
        result
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: `stream` is null, or a COM object that the host keeps alive for this call.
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
        // SAFETY: `stream` is null, or a COM object that the host keeps alive for this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        Stream(stream).write_all(&state::save(self.shared())).map_or(kResultFalse, |()| kResultOk)
    }
}

/// A host's stream. Hosts disagree on the result code at the end of a stream, so only the byte count is trusted.
struct Stream<'a>(ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (capacity, mut count) = (i32::try_from(buffer.len()).unwrap_or(i32::MAX), 0);
        // SAFETY: `buffer` has at least `capacity` writable bytes.
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), capacity, &mut count) };
        Ok(count.clamp(0, capacity) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (length, mut count) = (i32::try_from(bytes.len()).unwrap_or(i32::MAX), 0);
        // SAFETY: `bytes` has at least `length` bytes, and the host only reads them.
        unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), length, &mut count) };
        Ok(count.clamp(0, length) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
