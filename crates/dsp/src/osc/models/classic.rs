//! The Classic model: SubSyn's oscillator as published, with s1.14 waves, a 3+3 Hann BLEP, a naive triangle and a sine
//! with six bits of interpolation. Wave and PW act as in Analog. `Setting::step` rounds its pitch to s4.11.

use super::analog::{self, SINE_SIZE_BITS, sine_cycle};
use super::prelude::*;
use crate::blep::{BlepBuffer, Edge, Residuals};
use crate::design::step_response;
use crate::osc::edges::{EdgeKind, Waveform, draw, draw_pulse};
use crate::osc::model::Model;
use crate::volts;

/// SubSyn's signals, s1.14.
type Short<T = i32> = Fixed<14, T>;
/// An entry of SubSyn's sine table, which has 16 bits and a peak of 32,767.
type SineEntry<T = i32> = Fixed<15, T>;
/// The interpolation fraction between two of those entries.
type Fraction = Fixed<6>;

/// SubSyn's BLEP covers 3 samples on each side of an edge, with 2,048 entries per sample.
const HALF_TAPS: usize = 3;
const ENTRIES: usize = 2048;
const CENTRE: usize = HALF_TAPS * ENTRIES;

pub struct Classic;

pub struct Tables {
    sine: Vec<SineEntry>,
    /// The half of the residual that precedes a jump of 2.
    correction: Box<[Short; CENTRE + 1]>,
}

impl Default for Tables {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let impulse = (0..=CENTRE).map(|i| {
            let x = i as f64 / CENTRE as f64 - 1.0;
            sinc(HALF_TAPS as f64 * x) * (0.5 + 0.5 * libm::cos(std::f64::consts::PI * x))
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
        ..ModelInfo::new("Classic", "Analog", "A 16-bit oscillator, with a little grit on high notes.")
    };
    type Tables = Tables;
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn render<I: Isa>(osc: &OscContext<I>, tables: &Tables, _: &mut Stateless<I>, buffer: &mut BlepBuffer<I>) {
        match osc.wave {
            Wave::Saw => draw(osc, &Quantised { wave: analog::Saw, tables }, buffer),
            Wave::Pulse => draw_pulse(osc, &Quantised { wave: analog::Saw, tables }, buffer),
            Wave::Triangle => draw(osc, &Quantised { wave: analog::Triangle, tables }, buffer),
            Wave::Sine => draw(osc, &Quantised { wave: Sine(&tables.sine), tables }, buffer),
        }
    }
}

/// A wave in s1.14, with the short BLEP at its jumps and no correction at its corners.
struct Quantised<'a, W> {
    wave: W,
    tables: &'a Tables,
}

impl<W: Waveform> Waveform for Quantised<'_, W> {
    const EDGES: &'static [(Phase, EdgeKind)] = W::EDGES;

    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        self.wave.value(phase).floor_to_multiple(Short::LSB.to::<Audio>())
    }

    #[inline(always)]
    fn correct<I: Isa>(&self, _: &Residuals, buffer: &mut BlepBuffer<I>, edge: Edge, kind: EdgeKind, _: Step) {
        if let EdgeKind::Jump(size) = kind {
            buffer.add_around(edge, self.tables.correction_for(size, edge.ago));
        }
    }
}

impl Tables {
    /// Returns the six samples of the residual, without interpolation.
    fn correction_for(&self, size: Audio, ago: Unit) -> [Audio; 2 * HALF_TAPS] {
        let offset = within(ago.exact_mul::<ENTRIES>().floor() as usize, ENTRIES);
        std::array::from_fn(|tap| {
            let index = tap * ENTRIES + offset;
            let entry = if index < CENTRE { self.correction[index] } else { -self.correction[2 * CENTRE - index] };
            entry.scale(size.exact_div::<2>()).to::<Audio>()
        })
    }
}

struct Sine<'a>(&'a [SineEntry]);

impl Waveform for Sine<'_> {
    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        let (index, fraction) = phase.locate(SINE_SIZE_BITS);
        let [before, after] = SineEntry::gather_pairs(self.0, index);
        (before + (after - before).short_times::<SineEntry>(fraction.to::<Fraction>())).to::<Audio>()
    }
}
