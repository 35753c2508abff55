//! Each kernel alone, on each instruction set: `cargo bench -p octavolt-dsp`. One item is one sample of one voice.

use bytemuck::Zeroable;
use divan::{Bencher, black_box};
use octavolt_dsp::filter::{Drive, Ladder, Parametric, Response, Setting};
use octavolt_dsp::fixed::{ONE, step};
use octavolt_dsp::osc::{self, MODELS, Oscillator};
use octavolt_dsp::simd::{InstructionSet, Isa, Job, LANES, V};
use octavolt_dsp::tables::Tables;
use octavolt_dsp::{BLOCK, Block};

#[derive(Clone, Copy)]
enum Kernel {
    Oscillator { model: usize },
    Parametric { moves: bool },
    Ladder,
    Drive,
}

struct Run<'a, 'b>(Bencher<'a, 'b>, Kernel);

impl Job for Run<'_, '_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let (Self(bencher, kernel), tables) = (self, Tables::new(48_000.0));
        // Minor thirds from about 60 Hz, and a ramp for the filters to work on.
        let volts = V::<I>::new(std::array::from_fn(|lane| 2 * ONE + lane as i32 * ONE / 4));
        let input: Block<I> = std::array::from_fn(|sample| V::new([sample as i32 * ONE / 128; LANES]));
        let (mut oscillator, mut scratch) = (bytemuck::zeroed_box::<Oscillator<I>>(), bytemuck::zeroed_box());
        let (mut parametric, mut ladder, mut drive) = (Parametric::zeroed(), Ladder::zeroed(), Drive::zeroed());
        let (mut signal, mut count) = ([input; 2], 0);
        bencher.counter(BLOCK * LANES).bench_local(|| {
            (signal[0], count) = (input, (count + 1) % 100);
            I::enter(
                #[inline(always)]
                || {
                    let filter = |moves: bool| Setting {
                        response: Response::Lowpass,
                        steep: true,
                        cutoff: (step(0.04) + count * i32::from(moves) * 100_000).into(),
                        resonance: (ONE / 2).into(),
                        bandwidth: None,
                    };
                    match kernel {
                        Kernel::Oscillator { model } => {
                            let setting =
                                osc::Setting { model, ..osc::Setting::plain((-1).into(), V::ZERO, V::ZERO, volts) };
                            oscillator.render(
                                &tables,
                                &setting,
                                None,
                                osc::Sync::Free,
                                &mut scratch,
                                Some(&mut signal),
                            );
                        }
                        Kernel::Parametric { moves } => parametric.process(&filter(moves), V::ZERO, &mut signal[..1]),
                        Kernel::Ladder => {
                            ladder.process(&tables.shared.ladder, &filter(false), V::ZERO, &mut signal[..1])
                        }
                        Kernel::Drive => drive.process(Some((ONE / 2).into()), V::ZERO, &mut signal[..1]),
                    }
                },
            );
            black_box(&signal);
        });
    }
}

/// On the widest instruction set that `OCTAVOLT_SIMD` allows.
#[divan::bench(args = MODELS.iter().map(|model| model.name))]
fn oscillator(bencher: Bencher, name: &str) {
    let model = MODELS.iter().position(|model| model.name == name).unwrap();
    InstructionSet::best().dispatch(Run(bencher, Kernel::Oscillator { model }));
}

#[divan::bench(args = InstructionSet::available())]
fn parametric_at_rest(bencher: Bencher, set: InstructionSet) {
    set.dispatch(Run(bencher, Kernel::Parametric { moves: false }));
}

#[divan::bench(args = InstructionSet::available())]
fn parametric_moving(bencher: Bencher, set: InstructionSet) {
    set.dispatch(Run(bencher, Kernel::Parametric { moves: true }));
}

#[divan::bench(args = InstructionSet::available())]
fn ladder(bencher: Bencher, set: InstructionSet) {
    set.dispatch(Run(bencher, Kernel::Ladder));
}

#[divan::bench(args = InstructionSet::available())]
fn drive(bencher: Bencher, set: InstructionSet) {
    set.dispatch(Run(bencher, Kernel::Drive));
}

fn main() {
    divan::main();
}
