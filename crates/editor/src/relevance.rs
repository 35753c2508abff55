//! Which controls make a difference in the current mode. The others are dimmed.

use super::session::Session;
use octavolt_dsp::fx::EFFECTS;
use octavolt_dsp::osc::{SyncStyle, Wave};
use octavolt_patch::table::*;
use octavolt_patch::{LFO_SOURCES, ParamId, ParamSet, Section};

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
        self.session.values.plain(id) != 0.0 || !self.session.routes_to(id).is_empty()
    }

    fn is_pulse(&self, n: usize) -> bool {
        let values = &self.session.values;
        values.oscillator_model(n).has_waves && values.choice(Osc::Wave.of(n), WAVES) == Wave::Pulse
    }

    fn sources(&mut self) {
        let values = &self.session.values;
        let modulates = |idle: &Self, source| {
            let moves_filter = |n: usize| {
                idle.is_up(Filter::Fm.of(n)) && values.choice(Filter::FmSource.of(n), FILTER_FM_SOURCES) == source
            };
            (0..FILTERS).any(moves_filter)
                || (0..OSCILLATORS)
                    .any(|n| idle.is_up(Osc::Fm.of(n)) && values.choice(Osc::FmSource.of(n), FM_SOURCES[n]) == source)
        };
        for n in 0..OSCILLATORS {
            let (model, of) = (values.oscillator_model(n), |control: Osc| control.of(n));
            let is_heard = self.is_up(of(Osc::Level))
                || modulates(self, Some(n))
                || (RING_INPUTS.contains(&n) && self.is_up(Mixer::Ring));
            let leads = n == 0 && (values.is_on(OscSync::Sync.of(0)) || values.is_on(OscSync::Sync.of(1)));
            self.unless(is_heard || leads || (n == 0 && self.is_up(Mixer::Sub)), [Osc::Coarse, Osc::Fine].map(of));
            self.unless((is_heard && model.takes_fm) || leads, [of(Osc::Fm)]);
            self.unless(
                !self.controls.contains(of(Osc::Fm)) && self.is_up(of(Osc::Fm)),
                [Osc::FmSource, Osc::FmMode].map(of),
            );
            self.unless(is_heard, [of(Osc::Unison)]);
            self.unless(
                is_heard && model.sync != SyncStyle::None,
                [of(Osc::Phase)].into_iter().chain(n.checked_sub(1).map(|n| OscSync::Sync.of(n))),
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
        let has_cutoff = |n: usize| values.filter_controls(n).cutoff.is_some();
        for n in 0..FILTERS {
            let (uses, of) = (values.filter_controls(n), |control: Filter| control.of(n));
            self.unless(!uses.types.is_empty(), [of(Filter::Type)]);
            self.unless(uses.has_slope, [of(Filter::Slope)]);
            self.unless(uses.shape.is_some(), [of(Filter::Shape)]);
            self.unless(has_cutoff(n), [Filter::Env, Filter::Keytrack, Filter::Stereo, Filter::Fm].map(of));
            self.unless(has_cutoff(n) && (n == 0 || !values.is_on(FilterPair::Link)), [of(Filter::Cutoff)]);
            self.unless(has_cutoff(n) && self.is_up(of(Filter::Fm)), [of(Filter::FmSource)]);
            self.unless(uses.resonance.is_some(), [of(Filter::Resonance)]);
            self.unless(uses.can_fix_width, [of(Filter::FixedWidth)]);
            self.unless(uses.can_invert, [of(Filter::Invert)]);
            self.unless(uses.bandwidth.is_some(), [of(Filter::Bandwidth)]);
        }
        let routing = values.choice(FilterPair::Routing, ROUTINGS);
        self.unless((0..FILTERS).any(has_cutoff), [LfoDepth::Cutoff]);
        self.unless(routing != Routing::Serial, [FilterPair::Balance]);
        self.unless(has_cutoff(1), [FilterPair::Link]);
        self.unless(has_cutoff(1) && values.is_on(FilterPair::Link), [FilterPair::Offset]);
        self.unless(routing == Routing::Split, (0..).map_while(|n| ParamId::on_panel(Section::FilterInput, n).next()));
        let has_filter_env = (0..FILTERS).any(|n| has_cutoff(n) && self.is_up(Filter::Env.of(n)));
        for (n, source) in Source::ENVELOPES.into_iter().enumerate() {
            let is_heard =
                n == AMP_ENVELOPE || (n == FILTER_ENVELOPE && has_filter_env) || self.session.is_routed(source);
            self.unless(is_heard, ParamId::on_panel(Section::Env, n));
        }
    }

    fn modulation(&mut self) {
        let values = &self.session.values;
        for (n, cycle) in LFO_SOURCES.iter().enumerate() {
            let panel = ParamId::on_panel(cycle.rate.spec().section, cycle.rate.spec().panel);
            self.unless(n == 0 || self.session.is_routed(cycle.source), panel);
            self.unless(!values.is_on(cycle.sync), [cycle.rate]);
        }
        self.unless((0..OSCILLATORS).any(|n| self.is_pulse(n)), [LfoDepth::Width]);
        for n in 0..MACROS {
            self.unless(self.session.is_routed(Source::MACROS[n]), [Macro::Value.of(n)]);
        }
        for slot in 0..SLOTS {
            let applies = self.session.routes.iter().any(|route| route.slot == slot && route.applies());
            self.unless(
                applies,
                [Slot::Source, Slot::Scaler, Slot::Amount, Slot::Destination, Slot::Curve, Slot::Polarity]
                    .map(|control| control.of(slot)),
            );
        }
    }

    fn playing(&mut self) {
        let values = &self.session.values;
        let is_poly = values.choice(Voice::Mode, VOICE_MODES) == VoiceMode::Poly;
        self.unless(is_poly, [Voice::Polyphony]);
        self.unless(!is_poly, [Voice::Priority]);
        self.unless(self.is_up(Voice::Glide), [Voice::GlideMode]);
        self.unless(values.is_on(Voice::Mpe), [Voice::MpeRange]);
        self.unless(
            values.is_on(Arp::On),
            [Arp::Mode, Arp::Rate, Arp::Octaves, Arp::Gate, Arp::Swing, Arp::Latch, Arp::Steps],
        );
        for step in 0..MAX_STEPS {
            let is_played = values.is_on(Arp::On) && step <= values.get(Arp::Steps) as usize;
            let has_note = values.choice(ArpStep::Kind.of(step), STEP_KINDS) != StepKind::Rest;
            let next = (step + 1) % (values.get(Arp::Steps) as usize + 1);
            self.unless(values.choice(ArpStep::Kind.of(next), STEP_KINDS) != StepKind::Tie, [ArpStep::Length.of(step)]);
            self.unless(is_played, [ArpStep::Kind.of(step)]);
            self.unless(
                is_played && has_note,
                [ArpStep::Velocity, ArpStep::Length, ArpStep::Transpose].map(|control| control.of(step)),
            );
        }
        self.unless(self.session.is_routed(Source::CcA), [Midi::CcA]);
        self.unless(self.session.is_routed(Source::CcB), [Midi::CcB]);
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
