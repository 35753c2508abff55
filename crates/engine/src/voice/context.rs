//! What all voices share for one block.

use crate::controls::Controls;
use crate::crossfade::Fade;
use crate::patch::Waves;
use crate::patch::table::LFOS;
use crate::tables::Tables;
use octavolt_dsp::fixed::{Cycles, Phase};

pub struct BlockContext<'a> {
    pub tables: &'a Tables,
    pub controls: &'a Controls,
    pub waves: &'a Waves,
    pub lfos: &'a [SharedLfo; LFOS],
    pub fade: Fade,
    /// Whether an editor shows sources that the sound may not need.
    pub is_watched: bool,
}

/// An LFO as it runs apart from any note.
#[derive(Clone, Copy, Default)]
pub struct SharedLfo {
    pub position: Cycles,
    /// The advance in one block, if it follows the tempo.
    pub synced_advance: Option<Phase>,
}
