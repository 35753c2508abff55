//! The tail is the longest time for which a patch can sound after its last event. Hosts ask for it.

use arrayvec::ArrayVec;
use octavolt_dsp::adsr::MIN_TAIL_RATE;
use octavolt_dsp::fx::{EFFECTS, Range};
use octavolt_patch::table::{AMP_ENVELOPE, ARP_RATES, Arp, DIVISIONS, Env, SLOTS, TICKS_PER_BEAT, Voice};
use octavolt_patch::{ParamId, Route, Section, Values};

/// An envelope's decay or release ends after this multiple of its nominal time.
const STAGE_TIME_FACTOR: f64 = 2.2;
/// The largest fraction by which Vintage lengthens an envelope stage.
const MAX_VINTAGE_STRETCH: f64 = 0.25;
/// A released chord may still wait for a swung step, and then play one note.
const MAX_ARP_STEPS: f64 = 3.0;
/// An allowance for the latency, the fades, and the settling of the DC blocker and the effects' filters.
const SETTLING_SECONDS: f64 = 0.25;

/// Returns whether this parameter can change the tail.
pub fn depends_on(id: ParamId) -> bool {
    match id.spec().section {
        Section::Env => id.spec().panel == AMP_ENVELOPE && !id.is(Env::Sustain),
        Section::Slot | Section::Arp | Section::Effect => true,
        _ => id == Voice::Vintage.into(),
    }
}

/// Returns the tail in seconds, rounded up to a tenth. It is infinite for a latched arpeggio.
pub fn tail_seconds(values: &Values, tempo: f64) -> f64 {
    let routes: ArrayVec<Route, SLOTS> = values.routes().collect();
    let max = |id: ParamId| max_modulated(values, &routes, id);
    let note_length = |ticks: u32| f64::from(ticks) / f64::from(TICKS_PER_BEAT) * 60.0 / tempo;
    let stage = |control: Env| max(control.of(AMP_ENVELOPE)) / 1000.0;
    let fall = |time: Env, curve: Env| {
        let id = curve.of(AMP_ENVELOPE);
        let may_be_slower = values.plain(id) < 0.0 || routes.iter().any(|route| route.destination == id);
        stage(time) * if may_be_slower { 1.0 + (STAGE_TIME_FACTOR - 1.0) / MIN_TAIL_RATE } else { STAGE_TIME_FACTOR }
    };
    let mut seconds = fall(Env::Release, Env::ReleaseCurve);
    if values.is_on(Env::Trigger.of(AMP_ENVELOPE)) {
        seconds += stage(Env::Delay) + stage(Env::Attack) + stage(Env::Hold) + fall(Env::Decay, Env::DecayCurve);
    }
    seconds = SETTLING_SECONDS + seconds * (1.0 + MAX_VINTAGE_STRETCH * max(Voice::Vintage.into()) / 100.0);
    if values.is_on(Arp::On) {
        if values.is_on(Arp::Latch) {
            return f64::INFINITY;
        }
        seconds += MAX_ARP_STEPS * note_length(values.choice(Arp::Rate, ARP_RATES));
    }
    for effect in EFFECTS {
        let setting = |control: usize| {
            let id = ParamId::of_effect_control(effect.first + control);
            match effect.controls[control].range {
                Range::NoteLength => note_length(values.choice(id, DIVISIONS)),
                _ => max(id),
            }
        };
        let mix = setting(0);
        if mix > 0.0 {
            seconds += (effect.tail)(&setting);
        }
    }
    (10.0 * seconds).ceil() / 10.0
}

/// Returns the highest value to which the matrix can modulate a parameter, in the parameter's display unit.
fn max_modulated(values: &Values, routes: &[Route], id: ParamId) -> f64 {
    let routes = routes.iter().filter(|route| route.destination == id && route.is_active());
    let depth: f64 = routes.map(|route| values.amount(route.slot).real().abs()).sum();
    let range = &id.spec().range;
    range.to_plain(range.denormalize((values.normalized(id).real() + depth) as f32))
}
