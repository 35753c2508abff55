//! The catalogue. Section numbers in these files are those of Frei's "Digital Sound Generation".

mod analog;
mod classic;

use super::model::{Memory, Model, ModelInfo, Tone};
use crate::dsp::blep::Bus;
use crate::dsp::simd::Isa;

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

catalogue![analog::Analog, classic::Classic,];

fn enter<I: Isa, M: Model>(tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>) {
    I::enter(
        #[inline(always)]
        || M::render(tone, memory, bus),
    );
}

/// The tables that the models read.
pub struct WaveTables {
    sine: analog::SineTable,
}

impl WaveTables {
    pub fn new() -> Self {
        Self { sine: analog::SineTable::new() }
    }
}
