//! The panels of a patch, as groups of parameters that can be copied, pasted, reset and locked.

use octavolt_dsp::fx::{EFFECT_COUNT, EFFECTS, SLOT_INDEX};
use octavolt_dsp::shape::MAX_POINTS;
use octavolt_patch::table::*;
use octavolt_patch::{Assets, ParamId, Patch, Section, preset};
use std::ops::Range;

/// The start of the first line of a copied panel. The rest of the text is a preset with only that panel's values.
const HEADER: &str = "# Octavolt panel: ";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PanelId {
    Osc(usize),
    Mixer,
    Filter(usize),
    Routing,
    Amp,
    Envelope(usize),
    Lfo(usize),
    Shape(usize),
    /// Includes the macros, which have no effect without their routes.
    Matrix,
    Arp,
    Voices,
    Rack,
    Effect(usize),
}

fn params_on(section: Section, numbers: Range<usize>) -> impl Iterator<Item = ParamId> {
    numbers.flat_map(move |n| ParamId::on_panel(section, n))
}

impl PanelId {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..OSCILLATORS)
            .map(Self::Osc)
            .chain([Self::Mixer, Self::Filter(0), Self::Filter(1), Self::Routing, Self::Amp])
            .chain((0..ENVELOPES).map(Self::Envelope))
            .chain((0..LFOS).map(Self::Lfo))
            .chain((0..SHAPES).map(Self::Shape))
            .chain([Self::Matrix, Self::Arp, Self::Voices, Self::Rack])
            .chain((0..EFFECT_COUNT).map(Self::Effect))
    }

    pub fn name(self) -> String {
        match self {
            Self::Osc(n) => format!("Osc {}", n + 1),
            Self::Filter(n) => format!("Filter {}", n + 1),
            Self::Envelope(n) => Source::ENVELOPES[n].name().into(),
            Self::Lfo(n) => Source::LFOS[n].name().into(),
            Self::Shape(n) => Source::SHAPES[n].name().into(),
            Self::Effect(n) => EFFECTS[n].name.into(),
            Self::Arp => "Arpeggiator".into(),
            Self::Mixer | Self::Routing | Self::Amp | Self::Matrix | Self::Voices | Self::Rack => format!("{self:?}"),
        }
    }

    /// Returns the panel's parameters. Optional ones come last, so that compatible panels match up by index.
    pub fn param_ids(self) -> Vec<ParamId> {
        let one = |section, n: usize| params_on(section, n..n + 1);
        match self {
            Self::Osc(n) => one(Section::Osc, n).chain(params_on(Section::OscSync, n.saturating_sub(1)..n)).collect(),
            Self::Mixer => one(Section::Mixer, 0).collect(),
            Self::Filter(n) => one(Section::Filter, n).collect(),
            Self::Routing => {
                one(Section::FilterPair, 0).chain(params_on(Section::FilterInput, 0..OSCILLATORS + 3)).collect()
            }
            Self::Amp => one(Section::Amp, 0).collect(),
            Self::Envelope(n) => one(Section::Env, n).collect(),
            Self::Lfo(n) => one(Section::Lfo, n).chain(one(Section::LfoDepth, n)).collect(),
            Self::Shape(n) => one(Section::Shape, n)
                .chain(params_on(Section::ShapePoint, n * MAX_POINTS..(n + 1) * MAX_POINTS))
                .collect(),
            Self::Matrix => params_on(Section::Slot, 0..SLOTS).chain(params_on(Section::Macro, 0..MACROS)).collect(),
            Self::Arp => one(Section::Arp, 0).chain(params_on(Section::ArpStep, 0..MAX_STEPS)).collect(),
            Self::Voices => one(Section::Voice, 0).filter(|id| !id.is_setup()).collect(),
            Self::Rack => params_on(Section::Effect, 0..EFFECT_COUNT).collect(),
            Self::Effect(n) => one(Section::Effect, n).filter(|id| id.spec().control != SLOT_INDEX).collect(),
        }
    }

    pub fn is_compatible(self, other: Self) -> bool {
        let is_same_kind = std::mem::discriminant(&self) == std::mem::discriminant(&other);
        self == other || (is_same_kind && !matches!(self, Self::Effect(_)))
    }

    /// Overwrites this panel of `patch` with the compatible panel `source_panel` of `source`.
    pub fn copy_from(self, patch: &mut Patch, source_panel: Self, source: &Patch) {
        for (own, other) in self.param_ids().into_iter().zip(source_panel.param_ids()) {
            let value = source.values.get(other);
            // Each oscillator has its own list of FM sources, so that choice is matched by name.
            let by_name =
                || own.spec().range.parse(&other.spec().range.display_exact(value)).unwrap_or(own.spec().default);
            patch.values.set(own, if own.is(Osc::FmSource) { by_name() } else { value });
        }
        match (self, source_panel) {
            (Self::Osc(own), Self::Osc(other)) => {
                for (_, wave_source) in Assets::WAVE_SOURCES {
                    patch.assets.waves_mut(wave_source)[own].clone_from(&source.assets.waves(wave_source)[other]);
                }
            }
            (Self::Matrix, _) => patch.metadata.macros.clone_from(&source.metadata.macros),
            _ => {}
        }
    }

    pub fn to_text(self, patch: &Patch) -> String {
        let mut isolated = Patch::default();
        self.copy_from(&mut isolated, self, patch);
        format!("{HEADER}{}\n{}", self.name(), preset::to_text(&isolated))
    }

    /// Returns the panel that copied text holds, or `None` if the text is a whole preset.
    pub fn from_text(text: &str) -> Option<Self> {
        let name = text.trim_start().lines().next()?.strip_prefix(HEADER)?;
        Self::all().find(|panel| panel.name() == name.trim())
    }
}
