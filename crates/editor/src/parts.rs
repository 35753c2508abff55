//! The panels of a sound, as things to copy, to lock and to reset.

use octavolt_dsp::fx::{EFFECT_COUNT, EFFECTS, PLACE_INDEX};
use octavolt_dsp::shape::MOST_POINTS;
use octavolt_patch::table::*;
use octavolt_patch::{Assets, ParamId, Patch, Section, preset};
use std::ops::Range;

/// The first line of a panel's text. The rest is a preset that has nothing else.
const HEADING: &str = "# Octavolt panel: ";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Osc(usize),
    Mixer,
    Filter(usize),
    Routing,
    Amp,
    Envelope(usize),
    Lfo(usize),
    Shape(usize),
    /// With the macros, which mean nothing without it.
    Matrix,
    Arp,
    Voices,
    Rack,
    Effect(usize),
}

fn panels(section: Section, numbers: Range<usize>) -> impl Iterator<Item = ParamId> {
    numbers.flat_map(move |n| ParamId::on_panel(section, n))
}

impl Part {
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

    /// What only some panels of a kind have comes last, so that two of a kind can be matched in order.
    pub fn ids(self) -> Vec<ParamId> {
        let one = |section, n: usize| panels(section, n..n + 1);
        match self {
            Self::Osc(n) => one(Section::Osc, n).chain(panels(Section::OscSync, n.saturating_sub(1)..n)).collect(),
            Self::Mixer => one(Section::Mixer, 0).collect(),
            Self::Filter(n) => one(Section::Filter, n).collect(),
            Self::Routing => {
                one(Section::FilterPair, 0).chain(panels(Section::FilterInput, 0..OSCILLATORS + 3)).collect()
            }
            Self::Amp => one(Section::Amp, 0).collect(),
            Self::Envelope(n) => one(Section::Env, n).collect(),
            Self::Lfo(n) => one(Section::Lfo, n).chain(one(Section::LfoDepth, n)).collect(),
            Self::Shape(n) => one(Section::Shape, n)
                .chain(panels(Section::ShapePoint, n * MOST_POINTS..(n + 1) * MOST_POINTS))
                .collect(),
            Self::Matrix => panels(Section::Slot, 0..SLOTS).chain(panels(Section::Macro, 0..MACROS)).collect(),
            Self::Arp => one(Section::Arp, 0).chain(panels(Section::ArpStep, 0..MAX_STEPS)).collect(),
            Self::Voices => one(Section::Voice, 0).filter(|id| !id.is_setup()).collect(),
            Self::Rack => panels(Section::Effect, 0..EFFECT_COUNT).collect(),
            Self::Effect(n) => one(Section::Effect, n).filter(|id| id.spec().control != PLACE_INDEX).collect(),
        }
    }

    pub fn is_like(self, other: Self) -> bool {
        let is_same_kind = std::mem::discriminant(&self) == std::mem::discriminant(&other);
        self == other || (is_same_kind && !matches!(self, Self::Effect(_)))
    }

    /// Makes this panel of `sound` what a panel like it is in `donor`.
    pub fn take(self, sound: &mut Patch, theirs: Self, donor: &Patch) {
        for (own, other) in self.ids().into_iter().zip(theirs.ids()) {
            let value = donor.values.get(other);
            // Each oscillator has a list of its own for the FM source.
            let by_name =
                || own.spec().range.parse(&other.spec().range.display_exact(value)).unwrap_or(own.spec().default);
            sound.values.set(own, if own.is(Osc::FmSource) { by_name() } else { value });
        }
        match (self, theirs) {
            (Self::Osc(own), Self::Osc(other)) => {
                for (_, material) in Assets::WAVE_SOURCES {
                    sound.assets.waves_mut(material)[own].clone_from(&donor.assets.waves(material)[other]);
                }
            }
            (Self::Matrix, _) => sound.metadata.macros.clone_from(&donor.metadata.macros),
            _ => {}
        }
    }

    pub fn text(self, sound: &Patch) -> String {
        let mut alone = Patch::default();
        self.take(&mut alone, self, sound);
        format!("{HEADING}{}\n{}", self.name(), preset::to_text(&alone))
    }

    /// The panel that a text holds, unless it is a whole sound.
    pub fn in_text(text: &str) -> Option<Self> {
        let name = text.trim_start().lines().next()?.strip_prefix(HEADING)?;
        Self::all().find(|part| part.name() == name.trim())
    }
}
