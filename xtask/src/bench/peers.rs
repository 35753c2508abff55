//! Hosts the synths that Octavolt is compared with: Debian's amsynth through DSSI, and its synthv1 through LV2. Each
//! host implements only what its one plugin needs.

use super::cost::{BLOCK, RATE};
use anyhow::{Context, Result, ensure};
use libloading::Library;
use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char, c_ulong, c_void};
use std::ptr::null;

type Handle = *mut c_void;
pub type Patch<'a> = &'a [(&'a str, f32)];

pub trait Peer {
    /// Sends note-ons for `keys`, and renders one block of the left channel.
    fn process(&mut self, keys: &[u8]) -> &[f32];
}

/// Loads a library for the rest of the process's life, because the plugins leave threads running.
fn load(path: &str) -> Result<&'static Library> {
    // SAFETY: these are the system's own plugin libraries.
    Ok(Box::leak(Box::new(unsafe { Library::new(path) }.with_context(|| format!("cannot load {path}"))?)))
}

#[repr(C)]
struct Ladspa {
    _names: [usize; 6],
    port_count: c_ulong,
    _port_kinds: usize,
    port_names: *const *const c_char,
    _hints: [usize; 2],
    instantiate: unsafe extern "C" fn(*const Ladspa, c_ulong) -> Handle,
    connect_port: unsafe extern "C" fn(Handle, c_ulong, *mut f32),
}

#[repr(C)]
struct Dssi {
    _version: i32,
    ladspa: &'static Ladspa,
    _programs: [usize; 4],
    run_synth: unsafe extern "C" fn(Handle, c_ulong, *const [u32; 7], c_ulong),
}

pub struct Amsynth {
    dssi: &'static Dssi,
    handle: Handle,
    /// One buffer for each port. The first two are the outputs.
    ports: Vec<[f32; BLOCK]>,
}

impl Amsynth {
    /// Loads amsynth. Controls that `patch` omits are zero, and a later entry overrides an earlier one.
    pub fn new(patch: Patch) -> Result<Self> {
        // SAFETY: the structures above are the first fields of LADSPA's and DSSI's descriptors, and
        // every port is given a buffer that lives, unmoved, as long as the plugin is used.
        unsafe {
            let dssi = load("/usr/lib/dssi/amsynth_dssi.so")?
                .get::<unsafe extern "C" fn(c_ulong) -> &'static Dssi>(b"dssi_descriptor")?(0);
            let handle = (dssi.ladspa.instantiate)(dssi.ladspa, RATE as c_ulong);
            let mut ports = vec![[0.0; BLOCK]; dssi.ladspa.port_count as usize];
            let mut names = Vec::new();
            for (index, port) in ports.iter_mut().enumerate() {
                let name = CStr::from_ptr(*dssi.ladspa.port_names.add(index)).to_str()?;
                names.push(name);
                port[0] = patch.iter().rfind(|entry| entry.0 == name).map_or(0.0, |entry| entry.1);
                (dssi.ladspa.connect_port)(handle, index as c_ulong, port.as_mut_ptr());
            }
            for (name, _) in patch {
                ensure!(names.contains(name), "amsynth has no control {name}");
            }
            Ok(Self { dssi, handle, ports })
        }
    }
}

impl Peer for Amsynth {
    fn process(&mut self, keys: &[u8]) -> &[f32] {
        // An ALSA sequencer event: type 6 is a note-on, whose data are channel, key and velocity.
        let events: Vec<[u32; 7]> =
            keys.iter().map(|&key| [6, 0, 0, 0, u32::from_ne_bytes([0, key, 100, 0]), 0, 0]).collect();
        // SAFETY: the ports are connected, and hold a block each.
        unsafe { (self.dssi.run_synth)(self.handle, BLOCK as c_ulong, events.as_ptr(), events.len() as c_ulong) };
        &self.ports[0]
    }
}

#[repr(C)]
struct Lv2 {
    _uri: usize,
    instantiate: unsafe extern "C" fn(*const Lv2, f64, *const c_char, *const *const [*const c_void; 2]) -> Handle,
    connect_port: unsafe extern "C" fn(Handle, u32, *mut c_void),
    activate: unsafe extern "C" fn(Handle),
    run: unsafe extern "C" fn(Handle, u32),
}

/// Maps a URI to the integer id that LV2 requires. It uses a hash, which avoids keeping a table.
fn urid(uri: &CStr) -> u32 {
    uri.to_bytes().iter().fold(1, |hash: u32, &byte| hash.wrapping_mul(16_777_619) ^ u32::from(byte))
}

unsafe extern "C" fn map_uri(_: Handle, uri: *const c_char) -> u32 {
    // SAFETY: the plugin passes a C string.
    urid(unsafe { CStr::from_ptr(uri) })
}

pub struct Synthv1 {
    lv2: &'static Lv2,
    handle: Handle,
    /// One buffer for each port: MIDI in, notifications, two audio inputs, two audio outputs, then the controls.
    ports: Vec<[u64; 512]>,
}

impl Synthv1 {
    pub fn new(patch: Patch) -> Result<Self> {
        const BUNDLE: &str = "/usr/lib/lv2/synthv1.lv2/";
        let description =
            std::fs::read_to_string(format!("{BUNDLE}synthv1.ttl")).context("synthv1 is not installed")?;
        let mut ports = vec![[0; 512]; description.matches("lv2:index ").count()];
        let mut indices = HashMap::new();
        for port in description.split("lv2:index ").skip(1) {
            let after = |key: &str| port.split(key).nth(1)?.split([' ', '"']).next();
            let index: usize = port.split(' ').next().unwrap_or("").parse()?;
            let default: f32 = after("lv2:default ").and_then(|text| text.parse().ok()).unwrap_or(0.0);
            bytemuck::cast_slice_mut(&mut ports[index])[0] = default;
            indices.insert(after("lv2:symbol \""), index);
        }
        let mapper: &[*const c_void; 2] = Box::leak(Box::new([null(), map_uri as *const c_void]));
        let feature = [c"http://lv2plug.in/ns/ext/urid#map".as_ptr().cast(), mapper.as_ptr().cast()];
        // SAFETY: `Lv2` has the first fields of LV2's descriptor, and the port buffers live, unmoved, with the plugin.
        let mut synth = unsafe {
            let lv2 = load(&format!("{BUNDLE}synthv1.so"))?
                .get::<unsafe extern "C" fn(u32) -> &'static Lv2>(b"lv2_descriptor")?(0);
            let handle =
                (lv2.instantiate)(lv2, RATE, CString::new(BUNDLE)?.as_ptr(), [&raw const feature, null()].as_ptr());
            (0..).zip(&mut ports).for_each(|(index, port)| (lv2.connect_port)(handle, index, port.as_mut_ptr().cast()));
            (lv2.activate)(handle);
            Self { lv2, handle, ports }
        };
        // synthv1 reads some controls only when they change, so the patch is set after a first block.
        synth.process(&[]);
        for &(name, value) in patch {
            let index = indices.get(&Some(name)).with_context(|| format!("synthv1 has no control {name}"))?;
            bytemuck::cast_slice_mut(&mut synth.ports[*index])[0] = value;
        }
        // Wait for the worker thread that builds synthv1's wavetables.
        for _ in 0..20 {
            synth.process(&[]);
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        Ok(synth)
    }
}

impl Peer for Synthv1 {
    fn process(&mut self, keys: &[u8]) -> &[f32] {
        const TYPES: [&CStr; 2] =
            [c"http://lv2plug.in/ns/ext/atom#Sequence", c"http://lv2plug.in/ns/ext/midi#MidiEvent"];
        let [sequence, midi] = TYPES.map(urid);
        let events = keys.iter().flat_map(|&key| [0, 0, 3, midi, u32::from_ne_bytes([0x90, key, 100, 0]), 0]);
        let atoms = [8 + 24 * keys.len() as u32, sequence, 0, 0].into_iter().chain(events);
        let input: &mut [u32] = bytemuck::cast_slice_mut(&mut self.ports[0]);
        input.iter_mut().zip(atoms).for_each(|(slot, value)| *slot = value);
        bytemuck::cast_slice_mut::<_, u32>(&mut self.ports[1])[0] = 4000;
        // SAFETY: the ports are connected, and hold a block each.
        unsafe { (self.lv2.run)(self.handle, BLOCK as u32) };
        &bytemuck::cast_slice(&self.ports[4])[..BLOCK]
    }
}
