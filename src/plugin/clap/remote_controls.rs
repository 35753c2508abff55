//! The remote-controls extension: pages of up to eight parameters, for hardware controllers.

use super::strings::write_text;
use crate::plugin::ffi::write_out;
use clap_sys::ext::remote_controls::*;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;
use octavolt_patch::ParamId;
use octavolt_patch::table::*;
use octavolt_runtime::HostParam;

pub static TABLE: clap_plugin_remote_controls = clap_plugin_remote_controls { count: Some(count), get: Some(get) };

fn pages() -> Vec<(String, Vec<ParamId>)> {
    let macros = (0..4).map(|n| Macro::Value.of(n));
    let main = [Filter::Cutoff.into(), Filter::Resonance.into(), Reverb::Mix.into(), Master::Volume.into()];
    let mut pages = vec![("Main".to_owned(), macros.chain(main).collect())];
    let mut add = |name: &str, ids: &[ParamId]| pages.push((name.to_owned(), ids.to_vec()));
    for n in 0..OSCILLATORS {
        let controls = [Osc::Level, Osc::Wave, Osc::Coarse, Osc::Fine, Osc::Shape, Osc::Color, Osc::Width, Osc::Fm];
        add(&format!("Osc {}", n + 1), &controls.map(|control| control.of(n)));
    }
    let filter = [
        Filter::Cutoff,
        Filter::Resonance,
        Filter::Env,
        Filter::Keytrack,
        Filter::Drive,
        Filter::Model,
        Filter::Type,
        Filter::Slope,
    ];
    add("Filter", &filter.map(ParamId::from));
    let stages = |n| [Env::Attack, Env::Decay, Env::Sustain, Env::Release].map(|stage| stage.of(n));
    add("Envelopes", &[stages(0), stages(1)].concat());
    let depths = [LfoDepth::Pitch, LfoDepth::Width, LfoDepth::Cutoff, LfoDepth::Amp].map(ParamId::from);
    add("LFO 1", &[[Lfo::Rate, Lfo::Wave, Lfo::Sync, Lfo::Fade].map(ParamId::from), depths].concat());
    let chorus = [Chorus::Mix, Chorus::Depth].map(ParamId::from);
    let delay = [Delay::Mix, Delay::Sync, Delay::Feedback].map(ParamId::from);
    let reverb = [Reverb::Mix, Reverb::Decay, Reverb::Size].map(ParamId::from);
    add("Effects", &[&chorus[..], &delay, &reverb].concat());
    let arp = [Arp::On, Arp::Mode, Arp::Rate, Arp::Octaves, Arp::Gate, Arp::Swing, Arp::Latch];
    add("Arpeggiator", &arp.map(ParamId::from));
    add("Macros", &Vec::from_iter((0..MACROS).map(|n| Macro::Value.of(n))));
    add("Filter 2", &filter.map(|control| control.of(1)));
    let extras = [Filter::Shape, Filter::Stereo, Filter::Fm].map(ParamId::from);
    let pair = [FilterPair::Routing, FilterPair::Balance, FilterPair::Link, FilterPair::Offset].map(ParamId::from);
    add("Filter Routing", &[&extras[..], &pair, &[Voice::Vintage.into()]].concat());
    pages
}

extern "C" fn count(_: *const clap_plugin) -> u32 {
    pages().len() as u32
}

unsafe extern "C" fn get(_: *const clap_plugin, index: u32, page: *mut clap_remote_controls_page) -> bool {
    let describe = |(name, ids): &(String, Vec<ParamId>)| {
        let id_at =
            |knob: usize| ids.get(knob).and_then(|&id| HostParam::of(id)).map_or(CLAP_INVALID_ID, |param| param.id);
        let mut page = clap_remote_controls_page {
            section_name: [0; _],
            page_id: index,
            page_name: [0; _],
            param_ids: std::array::from_fn(id_at),
            is_for_preset: false,
        };
        write_text("Octavolt", &mut page.section_name);
        write_text(name, &mut page.page_name);
        page
    };
    // SAFETY: the host's out pointer is null or writable.
    unsafe { write_out(page, pages().get(index as usize).map(describe)) }
}
