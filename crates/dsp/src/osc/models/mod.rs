//! The catalogue. Section numbers in these files are those of Frei's "Digital Sound Generation".

mod analog;
mod chebyshev;
mod classic;
mod distortion;
mod dpw;
mod dsf;
mod fm;
mod fof;
mod formant;
mod kit;
mod lane;
mod pulses;
mod sample;
mod segment;
mod shaper;
mod vosim;
mod wavetable;

use super::Wavetable;
use super::model::{Memory, Model, ModelInfo, Tone};
use crate::blep::Bus;
use crate::simd::Isa;
use crate::tables::Curve;

macro_rules! catalogue {
    ($($model:ty),+ $(,)?) => {
        /// In the order of the Model parameter, which hosts store: it must not change.
        pub const MODELS: &[ModelInfo] = &[$(<$model>::INFO),+];

        pub fn render<I: Isa>(model: usize, tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>) {
            let renderers = &[$(enter::<I, $model> as fn(&Tone<I>, &mut Memory<I>, &mut Bus<I>)),+];
            if let Some(render) = renderers.get(model) {
                render(tone, memory, bus);
            }
        }
    };
}

catalogue![
    analog::Analog,
    classic::Classic,
    lane::Lane,
    segment::Segment,
    dpw::Dpw,
    segment::Sips,
    segment::SecondOrderSips,
    fm::Pair,
    fm::Feedback,
    fm::Saw,
    fm::Triangle,
    wavetable::Wavetable,
    sample::Sample,
    dsf::Blit,
    pulses::Train<pulses::Windowed>,
    dsf::BlitSaw,
    pulses::Train<pulses::Gaussian>,
    pulses::Train<pulses::PdBlit>,
    pulses::Train<pulses::WsoBlit>,
    chebyshev::Chebyshev,
    shaper::RoundedTriangle,
    shaper::ErfSquare,
    distortion::PhaseDistortion,
    vosim::Vosim<false>,
    vosim::Vosim<true>,
    formant::Wide,
    formant::Variable,
    formant::Vowel,
    fof::Fof,
];

fn enter<I: Isa, M: Model>(tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>) {
    I::enter(
        #[inline(always)]
        || M::render(tone, memory, bus),
    );
}

/// The tables that the models read.
pub struct WaveTables {
    sine: analog::SineTable,
    segment: segment::SegmentTable,
    pulses: pulses::PulseTables,
    error_function: Curve,
    wavetables: Vec<Wavetable>,
    samples: sample::SampleTables,
}

impl WaveTables {
    pub fn new() -> Self {
        Self {
            sine: analog::SineTable::new(),
            segment: segment::SegmentTable::new(),
            pulses: pulses::PulseTables::new(),
            error_function: shaper::error_function(),
            wavetables: Wavetable::FACTORY.iter().map(|(_, recipe)| Wavetable::factory(recipe)).collect(),
            samples: sample::SampleTables::new(),
        }
    }
}
