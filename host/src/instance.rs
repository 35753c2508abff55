//! One instance of a CLAP plugin. It is a tool for tests: a plugin that breaks the protocol, or
//! a name that the plugin does not know, is a panic.

use crate::action::{Action, Cue, Note};
use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{NoteEndEvent, TransportEvent, TransportFlags};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::BeatTime;
use std::ffi::CString;
use std::path::Path;

const LARGEST_BLOCK: usize = 8192;

/// What a plugin says about a parameter.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// The number that a host project stores.
    pub id: u32,
    /// The name that a host shows.
    pub name: String,
    /// The group that a host files it under.
    pub group: String,
    /// The top of its range, which starts at zero.
    pub max: f64,
    /// Its value in a new instance.
    pub default: f64,
    /// Whether a lane can move it.
    pub is_automatable: bool,
}

/// Stereo audio, with the plugin's latency still in it.
#[derive(Clone, Default, PartialEq)]
pub struct Audio {
    /// The first channel.
    pub left: Vec<f32>,
    /// The second channel.
    pub right: Vec<f32>,
}

/// The events of one block.
pub struct Events(EventBuffer);

/// The host's transport.
#[derive(Clone, Copy)]
pub struct Song {
    /// Beats a minute.
    pub tempo: f64,
    /// The position, which moves on while playing.
    pub beat: f64,
    /// Whether it is playing.
    pub is_playing: bool,
}

/// It asks for the latency when it needs it, so it has nothing to do when that changes.
struct Host;

impl HostHandlers for Host {
    type Shared<'a> = ();
    type MainThread<'a> = Self;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, (): &()) {
        extensions.register::<HostLatency>();
    }
}

impl MainThreadHandler<'_> for Host {}

impl HostLatencyImpl for Host {
    fn changed(&self) {}
}

/// A plugin instance, which is activated when it first has to play.
pub struct Instance {
    instance: PluginInstance<Host>,
    processor: Option<StartedPluginAudioProcessor<Host>>,
    ports: AudioPorts,
    block: [Vec<f32>; 2],
    output: EventBuffer,
    rate: f64,
    /// In the plugin's order.
    pub parameters: Vec<Parameter>,
    /// `None` is a host without a transport.
    pub song: Option<Song>,
    /// The notes whose end the plugin has reported.
    pub ended: Vec<Note>,
    /// Whether the last block allowed the host to put the plugin to sleep.
    pub may_sleep: bool,
}

impl Instance {
    /// Loads the first plugin of a bundle, and with that runs its code.
    pub fn open(bundle: &Path, rate: f64) -> Result<Self> {
        // SAFETY: the caller names a CLAP bundle that it has built.
        let entry = unsafe { PluginEntry::load(bundle) }
            .with_context(|| format!("cannot load {}", bundle.display()))?;
        let descriptor =
            entry.get_plugin_factory().and_then(|factory| factory.plugin_descriptor(0));
        let id = descriptor
            .and_then(|descriptor| descriptor.id())
            .context("the bundle has no plugin")?;
        let instance = PluginInstance::new(
            |_| (),
            |_| Host,
            &entry,
            id,
            &HostInfo::new("Octavolt host", "Octavolt", "", "1")?,
        )?;
        let (ports, block) =
            (AudioPorts::with_capacity(2, 1), [(); 2].map(|()| vec![0.0; LARGEST_BLOCK]));
        let output = EventBuffer::with_capacity(1 << 14);
        let mut this = Self {
            instance,
            processor: None,
            ports,
            block,
            output,
            rate,
            parameters: Vec::new(),
            song: None,
            ended: Vec::new(),
            may_sleep: false,
        };
        let (params, handle) = this.extension::<PluginParams>();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer)?;
            let is_automatable = info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE);
            Some(Parameter {
                id: info.id.get(),
                name: text(info.name),
                group: text(info.module),
                max: info.max_value,
                default: info.default_value,
                is_automatable,
            })
        };
        this.parameters = (0..params.count(&handle))
            .map(describe)
            .collect::<Option<_>>()
            .context("a parameter has no description")?;
        Ok(this)
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().expect("the plugin has the extension"), handle)
    }

    /// The parameter with this name.
    pub fn parameter(&self, name: &str) -> &Parameter {
        let parameter = self.parameters.iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("there is no parameter {name:?}"))
    }

    fn id(&self, name: &str) -> ClapId {
        ClapId::new(self.parameter(name).id)
    }

    /// The number that a text stands for, unless the plugin refuses it.
    pub fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.text_to_value(&handle, id, &CString::new(text).ok()?)
    }

    /// The text of a number.
    pub fn display(&mut self, name: &str, value: f64) -> String {
        let (id, mut buffer) = (self.id(name), [0; 256]);
        let (params, handle) = self.extension::<PluginParams>();
        String::from_utf8_lossy(
            params.value_to_text(&handle, id, value, &mut buffer).expect("every value has a text"),
        )
        .into_owned()
    }

    /// The text of each step of a stepped parameter.
    pub fn choices(&mut self, name: &str) -> Vec<String> {
        (0..=self.parameter(name).max as u32).map(|step| self.display(name, step.into())).collect()
    }

    /// A parameter's current number.
    pub fn value(&mut self, name: &str) -> f64 {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.get_value(&handle, id).expect("every parameter has a value")
    }

    /// A parameter's current text.
    pub fn text(&mut self, name: &str) -> String {
        let value = self.value(name);
        self.display(name, value)
    }

    /// Encodes actions, each with its sample in the block, for [`Self::tick`].
    pub fn prepare(&mut self, actions: &[(u32, Action)]) -> Events {
        let mut events = EventBuffer::new();
        let mut parameter = |name: &str, text: Option<&str>| {
            (
                self.id(name),
                text.map_or(0.0, |text| {
                    self.parse(name, text).unwrap_or_else(|| panic!("{name} refuses {text:?}"))
                }),
            )
        };
        actions.iter().for_each(|(time, action)| action.push(*time, &mut events, &mut parameter));
        Events(events)
    }

    /// Sets parameters between blocks, from a list such as `"Osc 1 Wave=Pulse; Volume=-6"`.
    pub fn set(&mut self, settings: &str) -> &mut Self {
        let pairs = settings
            .split(';')
            .filter(|pair| !pair.trim().is_empty())
            .map(|pair| pair.split_once('=').expect("NAME=VALUE"));
        let actions: Vec<_> = pairs
            .map(|(name, text)| (0, Action::Set(name.trim().into(), text.trim().into())))
            .collect();
        let (Events(events), params) = (self.prepare(&actions), self.extension::<PluginParams>().0);
        match (&mut self.processor, self.instance.inactive_plugin_handle()) {
            (Some(processor), _) => params.flush_active(
                &mut processor.plugin_handle(),
                &events.as_input(),
                &mut OutputEvents::void(),
            ),
            (None, handle) => params.flush(
                &mut handle.expect("it is inactive"),
                &events.as_input(),
                &mut OutputEvents::void(),
            ),
        }
        self.serve();
        self
    }

    /// Deactivates the plugin if it is active, and activates it at this rate.
    pub fn activate(&mut self, rate: f64) {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate,
            min_frames_count: 1,
            max_frames_count: LARGEST_BLOCK as u32,
        };
        let processor =
            self.instance.activate(|_, _| (), configuration).expect("the plugin activates");
        (self.processor, self.rate) =
            (Some(processor.start_processing().expect("the plugin starts")), rate);
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Stops and restarts processing, as a host does that has put the plugin to sleep.
    pub fn sleep_and_wake(&mut self) {
        self.processor = self.processor.take().map(|processor| {
            processor.stop_processing().start_processing().expect("the plugin starts")
        });
    }

    /// The latency that the plugin reports while it is active.
    pub fn latency(&mut self) -> usize {
        let (latency, handle) = self.extension::<PluginLatency>();
        latency.get(&handle) as usize
    }

    /// Plays in blocks of 256. Times count from now; cues on one sample keep their order.
    pub fn render(&mut self, cues: &[Cue], seconds: f64) -> Audio {
        self.render_in_blocks(cues, seconds, || 256)
    }

    /// Plays in blocks of the lengths that `length` gives.
    pub fn render_in_blocks(
        &mut self,
        cues: &[Cue],
        seconds: f64,
        mut length: impl FnMut() -> usize,
    ) -> Audio {
        let mut queue: Vec<(usize, &Action)> = cues
            .iter()
            .map(|(time, action)| ((time * self.rate).round() as usize, action))
            .collect();
        queue.sort_by_key(|cue| cue.0);
        let (total, mut audio, mut rest) =
            ((seconds * self.rate).round() as usize, Audio::default(), &queue[..]);
        while audio.left.len() < total {
            let (now, frames) =
                (audio.left.len(), length().clamp(1, LARGEST_BLOCK).min(total - audio.left.len()));
            let due;
            (due, rest) = rest.split_at(rest.partition_point(|cue| cue.0 < now + frames));
            let events = self.prepare(
                &due.iter()
                    .map(|&(time, action)| ((time - now) as u32, action.clone()))
                    .collect::<Vec<_>>(),
            );
            // A host's buffers hold leftovers, not silence.
            self.block.iter_mut().for_each(|channel| channel[..frames].fill(0.123));
            self.tick(&events, frames);
            audio.left.extend(&self.block[0][..frames]);
            audio.right.extend(&self.block[1][..frames]);
            self.serve();
        }
        audio
    }

    /// Gives the plugin its turn on the main thread.
    pub fn serve(&mut self) {
        self.instance.call_on_main_thread_callback();
    }

    /// Plays one block, with as little work of the host's own as can be.
    pub fn tick(&mut self, Events(events): &Events, frames: usize) {
        if self.processor.is_none() {
            self.activate(self.rate);
        }
        let transport = self.song.as_mut().map(|song| {
            let event = song.event();
            song.beat +=
                if song.is_playing { frames as f64 / self.rate * song.tempo / 60.0 } else { 0.0 };
            event
        });
        let channels = AudioPortBufferType::f32_output_only(
            self.block.iter_mut().map(|channel| &mut channel[..frames]),
        );
        let mut outputs =
            self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        self.output.clear();
        let processor = self.processor.as_mut().expect("it is active");
        let status = processor.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &events.as_input(),
            &mut self.output.as_output(),
            None,
            transport.as_ref(),
        );
        self.may_sleep = status.expect("the plugin processes") != ProcessStatus::Continue;
        let ends = self
            .output
            .iter()
            .filter_map(|event| event.as_event::<NoteEndEvent>())
            .map(NoteEndEvent::pckn);
        self.ended.extend(ends.map(|note| Note {
            channel: note.raw_channel(),
            key: note.raw_key(),
            id: note.raw_note_id(),
        }));
    }

    /// The plugin's state.
    pub fn save(&mut self) -> Vec<u8> {
        let (mut bytes, (state, handle)) = (Vec::new(), self.extension::<PluginState>());
        state.save(&handle, &mut bytes).expect("the plugin saves");
        bytes
    }

    /// Returns whether the plugin has accepted the state.
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    /// The name of each remote-control page, and the ids of its parameters.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<u32>)> {
        let (pages, handle) = self.extension::<PluginRemoteControls>();
        let read = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&handle, index, &mut buffer)?;
            Some((
                String::from_utf8_lossy(page.page_name).into_owned(),
                page.param_ids.iter().flatten().map(|id| id.get()).collect(),
            ))
        };
        (0..pages.count(&handle)).filter_map(read).collect()
    }

    /// Opens the editor inside an X11 window, which must outlive it. Returns the size that the
    /// plugin asks for before it is shown.
    pub fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]> {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        gui.set_scale(&handle, scale)?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        // SAFETY: an X11 window is a number; if it is gone the server reports an error.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(parent.into())) }?;
        gui.show(&handle)?;
        Ok([size.width, size.height])
    }

    /// Closes the editor that [`Self::open_editor`] has opened.
    pub fn close_editor(&mut self) {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.destroy(&handle);
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.deactivate();
    }
}

impl Song {
    fn event(&self) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        TransportEvent {
            header: EventHeader::new_core(0, clack_host::events::EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beat),
            song_pos_seconds: Default::default(),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: Default::default(),
            loop_end_beats: Default::default(),
            loop_start_seconds: Default::default(),
            loop_end_seconds: Default::default(),
            bar_start: Default::default(),
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
