//! The list of oscillator models. To add one, implement [`Model`] or `SmoothModel` under `models`, and append it here.

use super::model::{Model, ModelInfo, OscContext};
use super::models::*;
use crate::blep::BlepBuffer;
use crate::index::within;
use crate::per_voice::{max_rows, state_in};
use crate::simd::{Isa, Portable, V};

/// Storage for one unison copy's state, large enough for any model.
pub type ModelState<I> = [V<I>; STATE_ROWS];

/// The index of the Analog model in [`MODELS`].
pub const ANALOG: usize = Index::analog as usize;

type Kernel<I> = fn(&OscContext<I>, &ModelTables, &mut ModelState<I>, &mut BlepBuffer<I>);

macro_rules! catalogue {
    ($($field:ident: $model:ty,)+) => {
        /// The models in the order of the Model parameter. Hosts store the index, so append only.
        pub const MODELS: &[ModelInfo] = &[$(<$model as Model>::INFO),+];

        #[expect(non_camel_case_types, dead_code, reason = "it only numbers the fields")]
        enum Index {
            $($field,)+
        }

        const STATE_ROWS: usize = max_rows(&[$(size_of::<<$model as Model>::State<Portable>>()),+]);

        #[derive(Default)]
        pub struct ModelTables {
            $(pub $field: <$model as Model>::Tables,)+
        }

        /// Adds one block of `MODELS[model]` to the buffer.
        pub fn render<I: Isa>(model: usize, osc: &OscContext<I>, tables: &ModelTables, state: &mut ModelState<I>, buffer: &mut BlepBuffer<I>) {
            let kernels: &[Kernel<I>] =
                &[$(|osc, tables, state, buffer| enter::<I, $model>(osc, &tables.$field, state, buffer)),+];
            kernels[within(model, MODELS.len())](osc, tables, state, buffer);
        }
    };
}

catalogue! {
    analog: analog::Analog,
    classic: classic::Classic,
    lane: lane::Lane,
    segment: segment::Rounded<segment::Segment>,
    dpw: dpw::Dpw,
    sips: segment::Rounded<segment::Sips>,
    second_order_sips: segment::Rounded<segment::SecondOrderSips>,
    fm_pair: fm::Pair,
    fm_feedback: fm::Feedback,
    fm_saw: fm::Saw,
    fm_triangle: fm::Triangle,
    wavetable: wavetable::Wavetable,
    sample: sample::Sample,
    blit: dsf::Blit,
    blit_windowed: pulses::Train<pulses::Windowed>,
    blit_saw: dsf::BlitSaw,
    blit_gaussian: pulses::Train<pulses::Gaussian>,
    blit_pd: pulses::Train<pulses::PdBlit>,
    blit_wso: pulses::Train<pulses::WsoBlit>,
    chebyshev: chebyshev::Chebyshev,
    shaper: shaper::RoundedTriangle,
    shaper_square: shaper::ErfSquare,
    phase_distortion: distortion::PhaseDistortion,
    vosim: vosim::Vosim<false>,
    vosim_train: vosim::Vosim<true>,
    formant: formant::Wideband,
    formant_variable: formant::Variable,
    formant_vowel: formant::Vowel,
    fof: fof::Fof,
}

#[inline(always)]
fn enter<I: Isa, M: Model>(
    osc: &OscContext<I>,
    tables: &M::Tables,
    state: &mut ModelState<I>,
    buffer: &mut BlepBuffer<I>,
) {
    let state = state_in::<I, M::State<I>, STATE_ROWS>(state);
    I::enter(
        #[inline(always)]
        || {
            if osc.is_first {
                buffer.advance();
            }
            M::render(osc, tables, state, buffer);
        },
    );
}
