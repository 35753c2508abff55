//! SubSyn's oscillator as written: s1.14 waves, a 3+3 Hann BLEP, a naive triangle and a sine with
//! six bits of interpolation. Its s4.11 pitch is applied where the step is looked up.

use super::analog::{self, SINE_SIZE_BITS, sine_cycle};
use crate::blep::{Bus, Edge, Residuals};
use crate::design::{sinc, step_response};
use crate::fixed::*;
use crate::index::within;
use crate::osc::edges::{Break, Outline, draw, draw_pulse};
use crate::osc::model::*;
use crate::per_voice::Stateless;
use crate::simd::{Isa, V};
use crate::volts;

/// SubSyn's signals, s1.14.
type Short<T = i32> = Fixed<14, T>;
/// An entry of its sine table, which has 16 bits and a peak of 32,767.
type SineEntry<T = i32> = Fixed<15, T>;
/// The place between two of those entries.
type Between = Fixed<6>;

/// SubSyn's correction covers 3 samples a side, with 2,048 entries a sample.
const SIDE: usize = 3;
const ENTRIES: usize = 2048;
const CENTRE: usize = SIDE * ENTRIES;

pub struct Classic;

pub struct Tables {
    sine: Vec<SineEntry>,
    /// The half of the correction that precedes a jump of 2.
    correction: Box<[Short; CENTRE + 1]>,
}

impl Default for Tables {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let impulse = (0..=CENTRE).map(|i| {
            let x = i as f64 / CENTRE as f64 - 1.0;
            sinc(SIDE as f64 * x) * (0.5 + 0.5 * libm::cos(std::f64::consts::PI * x))
        });
        let rise = step_response(&impulse.collect::<Vec<_>>());
        Self {
            sine: sine_cycle().map(|x| SineEntry::from_bits((x * f64::from(i16::MAX)).round() as i32)).collect(),
            correction: Box::new(std::array::from_fn(|i| Short::new(rise[i]))),
        }
    }
}

impl Model for Classic {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        sync: SyncStyle::Edges,
        pitch_resolution: unit(1.0 / volts::ENTRIES as f64),
        ..ModelInfo::new("Classic", "Analog", "SubSyn's 16-bit oscillator: a little grit on high notes.")
    };
    type Tables = Tables;
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, tables: &Tables, _: &mut Stateless<I>, bus: &mut Bus<I>) {
        match tone.wave {
            Wave::Saw => draw(tone, &Coarse { wave: analog::Saw, tables }, bus),
            Wave::Pulse => draw_pulse(tone, &Coarse { wave: analog::Saw, tables }, bus),
            Wave::Triangle => draw(tone, &Coarse { wave: analog::Triangle, tables }, bus),
            Wave::Sine => draw(tone, &Coarse { wave: Sine(&tables.sine), tables }, bus),
        }
    }
}

/// A wave in s1.14 whose jumps get the short correction and whose corners get none.
struct Coarse<'a, W> {
    wave: W,
    tables: &'a Tables,
}

impl<W: Outline> Outline for Coarse<'_, W> {
    const BREAKS: &'static [(Phase, Break)] = W::BREAKS;

    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        self.wave.value(phase).floor_to_multiple(Short::LEAST.to::<Audio>())
    }

    #[inline(always)]
    fn correct<I: Isa>(&self, _: &Residuals, bus: &mut Bus<I>, edge: Edge, kind: Break, _: Step) {
        if let Break::Jump(size) = kind {
            bus.add_around(edge, self.tables.correction_for(size, edge.ago));
        }
    }
}

impl Tables {
    /// Six samples from the nearest entries.
    fn correction_for(&self, size: Audio, ago: Unit) -> [Audio; 2 * SIDE] {
        let offset = within(ago.exact_mul::<ENTRIES>().floor() as usize, ENTRIES);
        std::array::from_fn(|tap| {
            let place = tap * ENTRIES + offset;
            let entry = if place < CENTRE { self.correction[place] } else { -self.correction[2 * CENTRE - place] };
            entry.scale(size.exact_div::<2>()).to::<Audio>()
        })
    }
}

struct Sine<'a>(&'a [SineEntry]);

impl Outline for Sine<'_> {
    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        let (index, fraction) = phase.locate(SINE_SIZE_BITS);
        let [before, after] = SineEntry::gather_pairs(self.0, index);
        (before + (after - before).short_times::<SineEntry>(fraction.to::<Between>())).to::<Audio>()
    }
}
