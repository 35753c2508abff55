//! What a host can ask a plugin about itself.

use super::instance::Instance;
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::voice_info::PluginVoiceInfo;

impl Instance {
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

    /// How many voices the sound can use.
    pub fn voice_count(&mut self) -> u32 {
        let (voices, handle) = self.extension::<PluginVoiceInfo>();
        voices.get(&handle).expect("the plugin knows its voices").voice_count
    }

    /// Whether the note input takes CLAP's notes, MIDI and MPE.
    pub fn dialects(&mut self) -> [bool; 3] {
        let mut buffer = NotePortInfoBuffer::new();
        let (ports, handle) = self.extension::<PluginNotePorts>();
        let dialects = ports.get(&handle, 0, true, &mut buffer).expect("there is a note input").supported_dialects;
        [NoteDialects::CLAP, NoteDialects::MIDI, NoteDialects::MIDI_MPE].map(|dialect| dialects.contains(dialect))
    }
}
