//! Benchmarks each kernel alone: `cargo bench -p octavolt-dsp`. One item is one sample of one voice, on the widest
//! instruction set that `OCTAVOLT_SIMD` allows.

use bytemuck::Zeroable;
use divan::{Bencher, black_box};
use octavolt_dsp::block::{BLOCK, Block, fraction_done};
use octavolt_dsp::filter::{self, Drive, Filter, FilterType, Mode};
use octavolt_dsp::fixed::*;
use octavolt_dsp::osc::{self, Notes, Oscillator, Sync};
use octavolt_dsp::simd::{InstructionSet, Isa, LANES, Mask, SimdTask, V};

#[derive(Clone, Copy)]
enum Kernel {
    Oscillator {
        model: usize,
    },
    /// `sweep` is added to the cutoff in each block, for a hundred blocks at a time.
    Filter {
        model: usize,
        sweep: Step,
    },
    Drive,
}

struct Run<'a, 'b>(Bencher<'a, 'b>, Kernel);

impl SimdTask for Run<'_, '_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self(bencher, kernel) = self;
        let oscillator_tables = osc::Tables::new(48_000.0);
        let filter_tables = filter::Tables::default();
        // The voices are minor thirds apart from 60 Hz. The filters' input is a ramp.
        let volts = Volts::<V<I>>::load(&Vec::from_iter((0..LANES).map(|lane| ONE * 2 + ONE * lane as i32 / 4)));
        let input: Block<I> = std::array::from_fn(|sample| (fraction_done(sample) / 4).into());
        let notes = Notes { active: Mask::ALL, ..bytemuck::Zeroable::zeroed() };
        let mode = Mode { kind: FilterType::Lowpass, is_steep: true, is_width_fixed: false, is_inverted: false };
        let mut oscillator = bytemuck::zeroed_box::<Oscillator<I>>();
        let mut scratch = bytemuck::zeroed_box();
        let mut filter = Filter::zeroed();
        let length = filter::line_length(48_000.0, 20.0);
        let mut delayed = vec![ZERO; LANES * length];
        let starts = V::load(&Vec::from_iter((0..LANES).map(|lane| (lane * length) as i32)));
        let mut drive = Drive::zeroed();
        let mut signal = [input; 2];
        let mut count = 0;
        bencher.counter(BLOCK * LANES).bench_local(|| {
            signal[0] = input;
            count = (count + 1) % 100;
            I::enter(
                #[inline(always)]
                || match kernel {
                    Kernel::Oscillator { model } => {
                        let setting = osc::Setting { model, ..osc::Setting::neutral(&notes, volts) };
                        oscillator.render(
                            &oscillator_tables,
                            &setting,
                            None,
                            Sync::Free,
                            &mut scratch,
                            Some(&mut signal),
                        );
                    }
                    Kernel::Filter { model, sweep } => {
                        let cutoff = (step(0.04) + sweep * count).into();
                        let setting = filter::Setting {
                            mode,
                            cutoff,
                            resonance: HALF.into(),
                            shape: ZERO.into(),
                            bandwidth: Step::ZERO,
                            top_octave: None,
                            kilohertz: step(1.0 / 48.0),
                            fm: None,
                            snap: Mask::NONE,
                        };
                        let lines = &mut filter::Lines {
                            samples: &mut delayed,
                            length,
                            head: count as usize * BLOCK % length,
                            starts,
                            active: Mask::ALL,
                        };
                        filter.process(&filter_tables, model, &setting, Mask::ALL, lines, &mut signal[..1]);
                    }
                    Kernel::Drive => drive.process(HALF.into(), Mask::ALL, &mut signal[..1]),
                },
            );
            black_box(&signal);
        });
    }
}

#[divan::bench(args = osc::MODELS.iter().map(|model| model.name))]
fn oscillator(bencher: Bencher, name: &str) {
    let model = osc::MODELS.iter().position(|model| model.name == name).unwrap();
    InstructionSet::best().dispatch(Run(bencher, Kernel::Oscillator { model }));
}

fn run_filter(bencher: Bencher, name: &str, sweep: Step) {
    let model = filter::MODELS.iter().position(|model| model.name == name).unwrap();
    InstructionSet::best().dispatch(Run(bencher, Kernel::Filter { model, sweep }));
}

#[divan::bench(args = filter::MODELS.iter().map(|model| model.name))]
fn filter_static(bencher: Bencher, name: &str) {
    run_filter(bencher, name, ZERO_STEP);
}

#[divan::bench(args = filter::MODELS.iter().map(|model| model.name))]
fn filter_moving(bencher: Bencher, name: &str) {
    run_filter(bencher, name, step(2e-5));
}

#[divan::bench]
fn drive(bencher: Bencher) {
    InstructionSet::best().dispatch(Run(bencher, Kernel::Drive));
}

fn main() {
    divan::main();
}
