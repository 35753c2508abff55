//! Loads and drives one instance of a CLAP plugin.

use super::callbacks::{Host, TIMER};
use super::processor::{AudioProcessor, EncodedEvents, log_output};
use crate::events::{HostEvent, Note};
use crate::log::{IS_PROCESSING, Log};
use crate::plugin::{Plugin, with_audio_thread, with_echoes};
use crate::renderer::{Audio, MAX_BLOCK_SIZE, Parameter, Renderer, STALE_SAMPLE};
use crate::transport::Transport;
use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_extensions::{latency::PluginLatency, state::PluginState, timer::PluginTimer};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// A CLAP plugin in the test host. The host activates it on first use.
pub struct ClapInstance {
    instance: PluginInstance<Host>,
    host: Host,
    /// The audio processor, while the plugin is active.
    processor: Option<AudioProcessor>,
    rate: f64,
    /// The parameters, in the plugin's order.
    pub parameters: Vec<Parameter>,
    /// The transport. `None` simulates a host that has none.
    pub transport: Option<Transport>,
    /// Whether the host ignores requests for a main-thread callback, as Qtractor 0.9.31 does.
    pub ignores_callbacks: bool,
    /// The notes whose end the plugin has reported.
    pub ended_notes: Vec<Note>,
    /// Whether the last block allowed the host to put the plugin to sleep.
    pub may_sleep: bool,
}

pub fn load_entry(bundle: &Path) -> Result<PluginEntry> {
    // SAFETY: the caller names a CLAP bundle that it has built.
    unsafe { PluginEntry::load(bundle) }.with_context(|| format!("cannot load {}", bundle.display()))
}

pub const HOST_NAME: &str = "Octavolt host";

pub fn host_info(name: &str) -> Result<HostInfo> {
    Ok(HostInfo::new(name, "Octavolt", "", "1")?)
}

impl ClapInstance {
    fn open_in(host: Host, name: &str, bundle: &Path, rate: f64) -> Result<Self> {
        let entry = load_entry(bundle)?;
        let descriptor = entry.get_plugin_factory().and_then(|factory| factory.plugin_descriptor(0));
        let id = descriptor.and_then(|descriptor| descriptor.id()).context("the bundle has no plugin")?;
        let instance = PluginInstance::new(|_| host.clone(), |_| host.clone(), &entry, id, &host_info(name)?)?;
        let mut this = Self {
            instance,
            host,
            processor: None,
            rate,
            parameters: Vec::new(),
            transport: None,
            ignores_callbacks: false,
            ended_notes: Vec::new(),
            may_sleep: false,
        };
        let (params, handle) = this.extension::<PluginParams>();
        let described: Option<_> = (0..params.count(&handle)).map(|index| this.parameter_info(index)).collect();
        this.parameters = described.context("a parameter has no description")?;
        Ok(this)
    }

    pub(super) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().expect("the plugin has the extension"), handle)
    }

    fn id(&self, name: &str) -> ClapId {
        ClapId::new(self.parameter(name).id)
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.started.stop_processing());
        }
    }

    /// Stops and restarts processing, as a host does when it puts the plugin to sleep and wakes it.
    pub fn sleep_and_wake(&mut self) {
        let stopped = self.processor.take().map(|processor| processor.started.stop_processing());
        self.processor = stopped.map(AudioProcessor::start);
    }

    /// Returns the plugin's description of the parameter at `index`, or `None` if there is none.
    pub fn parameter_info(&mut self, index: u32) -> Option<Parameter> {
        let mut buffer = ParamInfoBuffer::new();
        let (params, handle) = self.extension::<PluginParams>();
        let info = params.get_info(&handle, index, &mut buffer)?;
        Some(Parameter {
            id: info.id.get(),
            name: String::from_utf8_lossy(info.name).into_owned(),
            group: String::from_utf8_lossy(info.module).into_owned(),
            max: info.max_value,
            default: info.default_value,
            is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            is_stepped: info.flags.contains(ParamInfoFlags::IS_STEPPED),
            is_list: info.flags.contains(ParamInfoFlags::IS_ENUM),
        })
    }

    /// Returns the name and the parameter ids of each remote-control page.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<u32>)> {
        let (pages, handle) = self.extension::<PluginRemoteControls>();
        let read = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&handle, index, &mut buffer)?;
            let ids = page.param_ids.iter().flatten().map(|id| id.get()).collect();
            Some((String::from_utf8_lossy(page.page_name).into_owned(), ids))
        };
        (0..pages.count(&handle)).filter_map(read).collect()
    }

    /// Returns the number of voices that the current patch can use.
    pub fn voice_count(&mut self) -> u32 {
        let (voices, handle) = self.extension::<PluginVoiceInfo>();
        voices.get(&handle).expect("the plugin knows its voices").voice_count
    }

    /// Returns whether the note input supports CLAP notes, MIDI and MPE, in that order.
    pub fn note_dialects(&mut self) -> [bool; 3] {
        let mut buffer = NotePortInfoBuffer::new();
        let (ports, handle) = self.extension::<PluginNotePorts>();
        let dialects = ports.get(&handle, 0, true, &mut buffer).expect("there is a note input").supported_dialects;
        [NoteDialects::CLAP, NoteDialects::MIDI, NoteDialects::MIDI_MPE].map(|dialect| dialects.contains(dialect))
    }

    /// Encodes events, each with its sample offset, for [`Self::process`].
    pub fn encode_events(&mut self, events: &[(u32, HostEvent)]) -> EncodedEvents {
        let mut buffer = EventBuffer::new();
        let mut parameter = |name: &str, text: Option<&str>| {
            let parse = |text| self.parse(name, text).unwrap_or_else(|| panic!("{name} refuses {text:?}"));
            let value = text.map_or(0.0, parse);
            (self.id(name), value)
        };
        events.iter().for_each(|(time, event)| event.encode(*time, &mut buffer, &mut parameter));
        EncodedEvents(buffer)
    }

    /// Processes one block with minimal host overhead, for timing. The audio stays in the host's buffers.
    pub fn process(&mut self, events: &EncodedEvents, frames: usize) {
        let transport = self.transport;
        self.transport = transport.map(|transport| transport.after(frames, self.rate));
        self.may_sleep = self.processor().process(events, frames, transport);
        self.processor
            .iter()
            .for_each(|processor| self.ended_notes.extend(log_output(&processor.output, &self.host.log)));
    }

    fn processor(&mut self) -> &mut AudioProcessor {
        if self.processor.is_none() {
            self.activate(self.rate);
        }
        self.processor.as_mut().expect("it is active")
    }

    /// Fires the plugin's timer if it has registered one. Returns whether it has.
    pub fn fire_timer(&mut self) -> bool {
        let has_timer = self.host.has_timer.load(Relaxed);
        if has_timer {
            let (timer, handle) = self.extension::<PluginTimer>();
            timer.on_timer(&handle, TIMER);
        }
        has_timer
    }

    /// Opens the editor like [`Plugin::open_editor`], but pauses before `set_parent` and again before `show`.
    pub fn open_editor_slowly(&mut self, parent: u32, scale: f64, pause: Duration) -> Result<[u32; 2]> {
        let (gui, handle) = self.extension::<PluginGui>();
        let api_type = if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 };
        gui.create(&handle, GuiConfiguration { api_type, is_floating: false })?;
        gui.set_scale(&handle, scale)?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        std::thread::sleep(pause);
        // SAFETY: both kinds of window handle are integers, and the system reports an error for a stale one.
        let result = unsafe {
            let window = match cfg!(windows) {
                true => Window::from_win32_hwnd(std::ptr::without_provenance_mut(parent as usize)),
                false => Window::from_x11_handle(parent as std::ffi::c_ulong),
            };
            gui.set_parent(&handle, window)
        };
        result.inspect_err(|_| gui.destroy(&handle))?;
        std::thread::sleep(pause);
        gui.show(&handle)?;
        Ok([size.width, size.height])
    }
}

impl Renderer for ClapInstance {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn value(&mut self, name: &str) -> f64 {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.get_value(&handle, id).expect("every parameter has a value")
    }

    fn reset(&mut self) {
        self.processor.iter_mut().for_each(|processor| processor.started.reset());
    }

    fn process_block(&mut self, events: &[(u32, HostEvent)], frames: usize, audio: &mut Audio) {
        let events = with_echoes(self, events);
        let events = self.encode_events(&events);
        self.processor().buffers.iter_mut().for_each(|channel| channel[..frames].fill(STALE_SAMPLE));
        self.process(&events, frames);
        audio.left.extend(&self.processor().buffers[0][..frames]);
        audio.right.extend(&self.processor().buffers[1][..frames]);
        self.run_main_thread();
    }
}

impl Plugin for ClapInstance {
    const IS_CLAP: bool = true;

    fn open(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(true), HOST_NAME, bundle, rate)
    }

    /// Opens the plugin in a host that offers no extensions.
    fn open_minimal(bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(false), HOST_NAME, bundle, rate)
    }

    fn open_as(host_name: &str, bundle: &Path, rate: f64) -> Result<Self> {
        Self::open_in(Host::new(true), host_name, bundle, rate)
    }

    fn log(&self) -> &Log {
        &self.host.log
    }

    fn activate(&mut self, rate: f64) {
        self.deactivate();
        let max_frames_count = MAX_BLOCK_SIZE as u32;
        let configuration = PluginAudioConfiguration { sample_rate: rate, min_frames_count: 1, max_frames_count };
        let stopped = self.instance.activate(|host, _| host.clone(), configuration).expect("the plugin activates");
        self.processor = Some(AudioProcessor::start(stopped));
        self.rate = rate;
    }

    fn set_transport(&mut self, transport: Option<Transport>) {
        self.transport = transport;
    }

    fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.text_to_value(&handle, id, &CString::new(text).ok()?)
    }

    fn display(&mut self, name: &str, value: f64) -> String {
        let (id, mut buffer) = (self.id(name), [0; 256]);
        let (params, handle) = self.extension::<PluginParams>();
        let text = params.value_to_text(&handle, id, value, &mut buffer).expect("every value has a text");
        String::from_utf8_lossy(text).into_owned()
    }

    fn flush(&mut self, events: &[(u32, HostEvent)]) -> &mut Self {
        let (EncodedEvents(events), params) = (self.encode_events(events), self.extension::<PluginParams>().0);
        let (input, mut output) = (events.as_input(), EventBuffer::new());
        match (&mut self.processor, self.instance.inactive_plugin_handle()) {
            (Some(processor), _) => {
                IS_PROCESSING.set(true);
                params.flush_active(&mut processor.started.plugin_handle(), &input, &mut output.as_output());
                IS_PROCESSING.set(false);
            }
            (None, handle) => params.flush(&mut handle.expect("it is inactive"), &input, &mut output.as_output()),
        }
        log_output(&output, &self.host.log);
        self.run_main_thread();
        self
    }

    fn run_main_thread(&mut self) {
        if self.host.wants_callback.swap(false, Relaxed) && !self.ignores_callbacks {
            self.instance.call_on_main_thread_callback();
        }
        self.host.log.assert_thread_safety();
    }

    fn save(&mut self) -> Vec<u8> {
        let (mut bytes, (state, handle)) = (Vec::new(), self.extension::<PluginState>());
        state.save(&handle, &mut bytes).expect("the plugin saves");
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    fn latency(&mut self) -> usize {
        let (latency, handle) = self.extension::<PluginLatency>();
        latency.get(&handle) as usize
    }

    fn tail(&mut self) -> f64 {
        let tail = self.extension::<PluginTail>().0;
        match tail.get(&self.processor.as_mut().expect("it is active").started.plugin_handle()) {
            TailLength::Finite(samples) => f64::from(samples) / self.rate,
            TailLength::Infinite => f64::INFINITY,
        }
    }

    fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]> {
        self.open_editor_slowly(parent, scale, Duration::ZERO)
    }

    fn close_editor(&mut self) {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.destroy(&handle);
    }

    fn process_concurrently(
        &mut self,
        blocks: &[Vec<(u32, HostEvent)>],
        frames: usize,
        mut on_audio: impl FnMut(&[f32]) + Send,
        main: impl FnOnce(&mut Self),
    ) {
        let blocks = Vec::from_iter(blocks.iter().map(|events| self.encode_events(events)));
        self.processor();
        let (mut processor, mut blocks) = (self.processor.take().expect("it is active"), blocks.iter().cycle());
        let play = || {
            processor.process(blocks.next().expect("there is a block"), frames, None);
            on_audio(&processor.buffers[0][..frames]);
        };
        with_audio_thread(play, || main(self));
        self.processor = Some(processor);
    }
}

impl Drop for ClapInstance {
    fn drop(&mut self) {
        self.deactivate();
    }
}
