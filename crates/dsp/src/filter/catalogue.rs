//! The list of filter models, and the filter that can be any of them.

use super::circuit::Modelled;
use super::lines::Lines;
use super::model::{Model, ModelInfo, Setting};
use super::models::*;
use crate::block::Block;
use crate::index::within;
use crate::per_voice;
use crate::per_voice::{PerVoice, most_rows, state_in};
use crate::simd::{Isa, Mask, Portable, V};

macro_rules! catalogue {
    ($($field:ident: $model:ty,)+) => {
        /// In the order of the Model parameter, which hosts store: add at the end only.
        pub const MODELS: &[ModelInfo] = &[$(<$model>::INFO),+];

        const STATE_ROWS: usize = most_rows(&[$(size_of::<<$model as Model>::State<Portable>>()),+]);

        /// The tables of all the models.
        #[derive(Default)]
        pub struct Tables {
            $($field: <$model as Model>::Tables,)+
        }

        fn process<I: Isa>(model: usize, tables: &Tables, work: Work<I>) {
            let kernels: &[fn(&Tables, Work<I>)] = &[$(|tables, work| enter::<I, $model>(&tables.$field, work)),+];
            kernels[within(model, MODELS.len())](tables, work);
        }
    };
}

catalogue! {
    parametric: parametric::Parametric,
    ladder: ladder::Ladder,
    off: off::Off,
    transistor: Modelled<transistor::Transistor>,
    diode: Modelled<diode::Diode>,
    ota: Modelled<ota::Ota>,
    state_variable: Modelled<state_variable::StateVariable>,
    sallen_key: Modelled<sallen_key::SallenKey>,
    comb: comb::Comb,
    vowel: vowel::Vowel,
}

/// The model that leaves the signal as it is.
pub const OFF: usize = 2;
/// The model that uses [`Lines`].
pub const COMB: usize = 8;

per_voice! {
    pub struct Filter<I> {
        /// One more than the model of the last block.
        model: V<I>,
        /// The channels of the last block.
        channels: V<I>,
        state: [V<I>; STATE_ROWS],
    }
}

struct Work<'a, 'lines, I> {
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
    /// The lanes whose last block was not this model's.
    #[inline(always)]
    pub fn lacks(&self, model: usize) -> Mask<I> {
        !self.model.eq(tag::<I>(model))
    }

    /// These lanes are silent until they get an input.
    #[inline(always)]
    pub fn empty(&mut self, lanes: Mask<I>) {
        self.state.clear_lanes(lanes);
    }

    /// Filters one or two channels in place with `MODELS[model]`. `sounding` are the lanes whose
    /// voice had a block before this one.
    #[inline(always)]
    pub fn process(
        &mut self,
        tables: &Tables,
        model: usize,
        setting: &Setting<I>,
        sounding: Mask<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let is_of_another_model = !(self.model.eq(tag::<I>(model)) | self.model.eq(0));
        if is_of_another_model.any() {
            self.state.clear_lanes(is_of_another_model);
        }
        self.model = tag(model);
        let has_become_stereo = (self.channels.lt(channels.len() as i32) & sounding).any();
        self.channels = (channels.len() as i32).into();
        process(model, tables, Work { setting, lines, state: &mut self.state, channels, has_become_stereo });
    }
}

fn enter<I: Isa, M: Model>(tables: &M::Tables, work: Work<I>) {
    let state = state_in::<I, M::State<I>, STATE_ROWS>(work.state);
    if work.has_become_stereo {
        M::copy_left_to_right(state);
    }
    I::enter(
        #[inline(always)]
        || M::process(tables, work.setting, state, work.lines, work.channels),
    );
}
