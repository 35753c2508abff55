//! The list of filter models, and the [`Filter`] that runs whichever is selected.
//!
//! To add a model, implement [`Model`] in a new file under `models`, declare the file in `models/mod.rs`, and append a
//! line to `catalogue!` below. The Model parameter's choices and the editor's controls derive from that list.

use super::circuit::Oversampled;
use super::lines::Lines;
use super::model::{Model, ModelInfo, Setting};
use super::models::*;
use crate::block::Block;
use crate::index::within;
use crate::per_voice;
use crate::per_voice::{PerVoice, max_rows, state_in};
use crate::simd::{Isa, Mask, Portable, V};

macro_rules! catalogue {
    ($($field:ident: $model:ty,)+) => {
        /// The models in the order of the Model parameter. Hosts store the index, so append only.
        pub const MODELS: &[ModelInfo] = &[$(<$model>::INFO),+];

        const STATE_ROWS: usize = max_rows(&[$(size_of::<<$model as Model>::State<Portable>>()),+]);

        #[derive(Default)]
        pub struct Tables {
            $($field: <$model as Model>::Tables,)+
        }

        fn process<I: Isa>(model: usize, tables: &Tables, args: Arguments<I>) {
            let kernels: &[fn(&Tables, Arguments<I>)] = &[$(|tables, args| enter::<I, $model>(&tables.$field, args)),+];
            kernels[within(model, MODELS.len())](tables, args);
        }
    };
}

catalogue! {
    parametric: parametric::Parametric,
    ladder: ladder::Ladder,
    off: off::Off,
    transistor: Oversampled<transistor::Transistor>,
    diode: Oversampled<diode::Diode>,
    ota: Oversampled<ota::Ota>,
    state_variable: Oversampled<state_variable::StateVariable>,
    sallen_key: Oversampled<sallen_key::SallenKey>,
    comb: comb::Comb,
    vowel: vowel::Vowel,
}

/// The index of the model that passes the signal unchanged.
pub const OFF: usize = 2;
/// The index of the only model for which the engine provides [`Lines`].
pub const COMB: usize = 8;

per_voice! {
    pub struct Filter<I> {
        /// The previous block's model index plus one. Zero in a cleared lane.
        model: V<I>,
        /// The previous block's channel count.
        channels: V<I>,
        state: [V<I>; STATE_ROWS],
    }
}

struct Arguments<'a, 'lines, I> {
    setting: &'a Setting<'a, I>,
    lines: &'a mut Lines<'lines, I>,
    state: &'a mut [V<I>; STATE_ROWS],
    channels: &'a mut [Block<I>],
    has_become_stereo: bool,
}

#[inline(always)]
fn tag<I: Isa>(model: usize) -> V<I> {
    V::from(model as i32 + 1)
}

impl<I: Isa> Filter<I> {
    /// Returns the lanes that did not run this model in the previous block.
    #[inline(always)]
    pub fn model_differs(&self, model: usize) -> Mask<I> {
        !self.model.eq(tag::<I>(model))
    }

    /// Zeroes the model's state in these lanes.
    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<I>) {
        self.state.clear_lanes(lanes);
    }

    /// Filters one or two channels in place with `MODELS[model]`. `continuing` has the voices that are not new.
    #[inline(always)]
    pub fn process(
        &mut self,
        tables: &Tables,
        model: usize,
        setting: &Setting<I>,
        continuing: Mask<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let has_other_model = !(self.model.eq(tag::<I>(model)) | self.model.eq(0));
        if has_other_model.any() {
            self.state.clear_lanes(has_other_model);
        }
        self.model = tag(model);
        let has_become_stereo = (self.channels.lt(channels.len() as i32) & continuing).any();
        self.channels = (channels.len() as i32).into();
        process(model, tables, Arguments { setting, lines, state: &mut self.state, channels, has_become_stereo });
    }
}

fn enter<I: Isa, M: Model>(tables: &M::Tables, args: Arguments<I>) {
    let state = state_in::<I, M::State<I>, STATE_ROWS>(args.state);
    if args.has_become_stereo {
        M::copy_left_to_right(state);
    }
    I::enter(
        #[inline(always)]
        || M::process(tables, args.setting, state, args.lines, args.channels),
    );
}
