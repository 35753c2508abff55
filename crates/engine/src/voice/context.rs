//! What all voices share for one block.

use crate::controls::Controls;
use crate::patch::Waves;
use crate::patch::table::LFOS;
use crate::tables::Tables;
use octavolt_dsp::fixed::{Cycles, ONE, Phase, Unit};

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

/// Where a crossfade stands, for the voices on one side of it.
#[derive(Clone, Copy)]
pub struct Fade {
    /// The gain at the end of the block, for the voices that take part.
    pub share: Unit,
    /// Whether this is the first block with new switches. Nothing is heard of those voices yet, so
    /// controls may jump, and what has left the signal path is emptied.
    pub has_switched: bool,
    /// Until they are heard: a gain that rises to 1, at the start and at the end of the block.
    pub warmth: Option<[Unit; 2]>,
}

impl Fade {
    pub const NONE: Self = Self { share: ONE, has_switched: false, warmth: None };
}
