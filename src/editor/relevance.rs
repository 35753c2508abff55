//! Which controls make a difference in the current mode. The others are dimmed.

use super::session::Session;
use octavolt_dsp::fx::EFFECTS;
use octavolt_dsp::osc::{SyncStyle, Wave};
use octavolt_engine::patch::table::*;
use octavolt_engine::patch::{ParamId, ParamSet, Section};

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
    idle.effects();
    idle.controls
}

impl Idle<'_> {
    fn unless<T: Into<ParamId>>(&mut self, matters: bool, controls: impl IntoIterator<Item = T>) {
        controls.into_iter().filter(|_| !matters).for_each(|control| self.controls.insert(control.into()));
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
        values.oscillator_model(n).has_waves && values.pick(Osc::Wave.of(n), WAVES) == Wave::Pulse
    }

    fn sources(&mut self) {
        let values = &self.session.values;
        let modulates = |idle: &Self, source| {
            (0..OSCILLATORS)
                .any(|n| idle.is_up(Osc::Fm.of(n)) && values.pick(Osc::FmSource.of(n), FM_SOURCES[n]) == source)
        };
        for n in 0..OSCILLATORS {
            let (model, of) = (values.oscillator_model(n), |control: Osc| control.of(n));
            let is_heard = self.is_up(of(Osc::Level))
                || modulates(self, Some(n))
                || (RING_INPUTS.contains(&n) && self.is_up(Mixer::Ring));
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
        let uses = self.session.values.filter_controls();
        self.unless(uses.has_types, [Filter::Type, Filter::Slope]);
        self.unless(uses.cutoff.is_some(), [Filter::Cutoff, Filter::Env, Filter::Keytrack]);
        self.unless(uses.cutoff.is_some(), [Depth::Cutoff]);
        self.unless(uses.resonance.is_some(), [Filter::Resonance]);
        self.unless(uses.can_fix_width, [Filter::FixedWidth]);
        self.unless(uses.bandwidth.is_some(), [Filter::Bandwidth]);
        let stages = |n| [Env::Attack, Env::Decay, Env::Sustain, Env::Release, Env::Trigger].map(|stage| stage.of(n));
        self.unless(
            self.is_routed(Source::FilterEnv) || (uses.cutoff.is_some() && self.is_up(Filter::Env)),
            stages(FILTER_ENVELOPE),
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
    }

    fn effects(&mut self) {
        for (n, effect) in EFFECTS.iter().enumerate() {
            let ids: Vec<ParamId> = ParamId::on_panel(Section::Effect, n).collect();
            let [mix, others @ ..] = &ids[..] else { continue };
            self.unless(self.is_up(*mix), others.iter().copied());
            for (control, &id) in effect.controls.iter().zip(&ids) {
                self.unless(control.replaced_by.is_none_or(|switch| !self.session.values.is_on(ids[switch])), [id]);
            }
        }
    }
}
