//! Which controls make a difference in the current mode. The others are dimmed.

use super::session::Session;
use octavolt_dsp::filter::Response;
use octavolt_dsp::osc::{MODELS, ModelInfo, SyncStyle, Wave};
use octavolt_engine::patch::table::*;
use octavolt_engine::patch::{ParamId, ParamSet, Values};

pub fn model_of(values: &Values, oscillator: usize) -> &'static ModelInfo {
    &MODELS[values.get(Osc::Model.of(oscillator)) as usize]
}

struct Idle<'a> {
    session: &'a Session,
    controls: ParamSet,
}

pub fn idle_controls(session: &Session) -> ParamSet {
    let mut idle = Idle { session, controls: ParamSet::default() };
    idle.sources();
    idle.filter();
    idle.modulation();
    idle.playing();
    idle.controls
}

impl Idle<'_> {
    fn unless<T: Into<ParamId>>(&mut self, matters: bool, controls: impl IntoIterator<Item = T>) {
        controls.into_iter().filter(|_| !matters).for_each(|control| _ = self.controls.insert(control.into()));
    }

    /// Whether a knob is, or can be moved, away from zero.
    fn is_up(&self, id: impl Into<ParamId>) -> bool {
        let id = id.into();
        self.session.values.quantity(id) != 0.0 || !self.session.routes_to(id).is_empty()
    }

    fn is_routed(&self, source: Source) -> bool {
        self.session.routes.iter().any(|route| route.source == source || route.scaler == source)
    }

    fn is_pulse(&self, n: usize) -> bool {
        let values = &self.session.values;
        model_of(values, n).has_waves && values.pick(Osc::Wave.of(n), WAVES) == Wave::Pulse
    }

    fn sources(&mut self) {
        let values = &self.session.values;
        let modulates = |idle: &Self, source| {
            (0..OSCILLATORS)
                .any(|n| idle.is_up(Osc::Fm.of(n)) && values.pick(Osc::FmSource.of(n), FM_SOURCES[n]) == source)
        };
        for n in 0..OSCILLATORS {
            let (model, of) = (model_of(values, n), |control: Osc| control.of(n));
            let is_heard = self.is_up(of(Osc::Level)) || modulates(self, Some(n)) || (n < 2 && self.is_up(Mixer::Ring));
            let leads = n == 0 && (values.is_on(Follower::Sync.of(0)) || values.is_on(Follower::Sync.of(1)));
            self.unless(is_heard || leads || (n == 0 && self.is_up(Mixer::Sub)), [Osc::Coarse, Osc::Fine].map(of));
            self.unless((is_heard && model.takes_fm) || leads, [of(Osc::Fm)]);
            self.unless(
                !self.controls.contains(of(Osc::Fm)) && self.is_up(of(Osc::Fm)),
                [Osc::FmSource, Osc::FmMode].map(of),
            );
            self.unless(is_heard, [of(Osc::Unison)]);
            self.unless(
                is_heard && model.sync != SyncStyle::None,
                [of(Osc::Phase)].into_iter().chain(n.checked_sub(1).map(|n| Follower::Sync.of(n))),
            );
            self.unless(model.has_waves, [of(Osc::Wave)]);
            self.unless(is_heard && model.shape.is_some(), [of(Osc::Shape)]);
            self.unless(is_heard && model.color.is_some(), [of(Osc::Color)]);
            self.unless(is_heard && self.is_pulse(n), [Osc::Width, Osc::WidthMod].map(of));
            self.unless(is_heard && values.is_on(of(Osc::Unison)), [Osc::Detune, Osc::Spread].map(of));
        }
        self.unless(self.is_up(Mixer::Sub), [Mixer::SubWave, Mixer::SubOctave]);
        self.unless(self.is_up(Mixer::Noise) || modulates(self, None), [Mixer::NoiseColor]);
    }

    fn filter(&mut self) {
        let values = &self.session.values;
        let model = values.pick(Filter::Model, FILTER_MODELS);
        let has_band = model == FilterModel::Parametric
            && matches!(values.pick(Filter::Type, RESPONSES), Response::Bandpass | Response::Notch);
        let is_fixed = has_band && values.is_on(Filter::FixedWidth);
        self.unless(
            model != FilterModel::Off,
            [Filter::Type, Filter::Slope, Filter::Cutoff, Filter::Resonance, Filter::Env, Filter::Keytrack],
        );
        self.unless(model != FilterModel::Off, [Depth::Cutoff]);
        self.unless(has_band, [Filter::FixedWidth]);
        self.unless(is_fixed, [Filter::Bandwidth]);
        self.unless(!is_fixed, [Filter::Resonance]);
        let stages = |n| [Env::Attack, Env::Decay, Env::Sustain, Env::Release, Env::Trigger].map(|stage| stage.of(n));
        self.unless(
            self.is_routed(Source::FilterEnv) || (model != FilterModel::Off && self.is_up(Filter::Env)),
            stages(1),
        );
        self.unless(self.is_routed(Source::ModEnv), stages(2));
    }

    fn modulation(&mut self) {
        let values = &self.session.values;
        for n in 0..LFOS {
            self.unless(
                n == 0 || self.is_routed(Source::LFOS[n]),
                [Lfo::Wave, Lfo::Rate, Lfo::Sync, Lfo::Mode, Lfo::Fade].map(|control| control.of(n)),
            );
            self.unless(!values.is_on(Lfo::Sync.of(n)), [Lfo::Rate.of(n)]);
        }
        self.unless((0..OSCILLATORS).any(|n| self.is_pulse(n)), [Depth::Width]);
        for n in 0..MACROS {
            self.unless(self.is_routed(Source::MACROS[n]), [Macro::Value.of(n)]);
        }
        for slot in 0..SLOTS {
            let applies = self.session.routes.iter().any(|route| route.slot == slot && route.applies());
            self.unless(
                applies,
                [Slot::Source, Slot::Scaler, Slot::Amount, Slot::Destination].map(|control| control.of(slot)),
            );
        }
    }

    fn playing(&mut self) {
        let values = &self.session.values;
        let is_poly = values.pick(Voice::Mode, VOICE_MODES) == VoiceMode::Poly;
        self.unless(is_poly, [Voice::Polyphony]);
        self.unless(!is_poly, [Voice::Priority]);
        self.unless(self.is_up(Voice::Glide), [Voice::GlideMode]);
        self.unless(values.is_on(Voice::Mpe), [Voice::MpeRange]);
        self.unless(values.is_on(Arp::On), [Arp::Mode, Arp::Rate, Arp::Octaves, Arp::Gate, Arp::Swing, Arp::Latch]);
        self.unless(self.is_up(Chorus::Mix), [Chorus::Rate, Chorus::Depth]);
        self.unless(
            self.is_up(Delay::Mix),
            [Delay::Sync, Delay::Time, Delay::Feedback, Delay::LowCut, Delay::HighCut, Delay::PingPong],
        );
        self.unless(!values.is_on(Delay::Sync), [Delay::Time]);
        self.unless(self.is_up(Reverb::Mix), [Reverb::Decay, Reverb::Size, Reverb::Damping, Reverb::Predelay]);
    }
}
