//! Finds the controls that have no effect with the current settings, so that the editor can dim them.

use super::session::Session;
use octavolt_dsp::fx::EFFECTS;
use octavolt_dsp::osc::{SyncStyle, Wave};
use octavolt_patch::table::*;
use octavolt_patch::{LFO_SOURCES, ParamId, ParamSet, Section};

struct Finder<'a> {
    session: &'a Session,
    controls: ParamSet,
}

pub fn inactive_controls(session: &Session) -> ParamSet {
    let mut finder = Finder { session, controls: ParamSet::default() };
    finder.sources();
    finder.filter();
    finder.modulation();
    finder.playing();
    finder.effects();
    finder.controls
}

impl Finder<'_> {
    fn dim_unless<T: Into<ParamId>>(&mut self, has_effect: bool, controls: impl IntoIterator<Item = T>) {
        controls.into_iter().filter(|_| !has_effect).for_each(|control| self.controls.insert(control.into()));
    }

    /// Returns whether a parameter is nonzero, or has a route that can make it so.
    fn is_nonzero(&self, id: impl Into<ParamId>) -> bool {
        let id = id.into();
        self.session.values.plain(id) != 0.0 || !self.session.routes_to(id).is_empty()
    }

    fn is_pulse(&self, n: usize) -> bool {
        let values = &self.session.values;
        values.oscillator_model(n).has_waves && values.choice(Osc::Wave.of(n), WAVES) == Wave::Pulse
    }

    fn sources(&mut self) {
        let values = &self.session.values;
        let modulates = |finder: &Self, source| {
            let modulates_filter = |n: usize| {
                finder.is_nonzero(Filter::Fm.of(n))
                    && values.choice(Filter::FmSource.of(n), FILTER_FM_SOURCES) == source
            };
            (0..FILTERS).any(modulates_filter)
                || (0..OSCILLATORS).any(|n| {
                    finder.is_nonzero(Osc::Fm.of(n)) && values.choice(Osc::FmSource.of(n), FM_SOURCES[n]) == source
                })
        };
        for n in 0..OSCILLATORS {
            let (model, of) = (values.oscillator_model(n), |control: Osc| control.of(n));
            let is_audible = self.is_nonzero(of(Osc::Level))
                || modulates(self, Some(n))
                || (RING_INPUTS.contains(&n) && self.is_nonzero(Mixer::Ring));
            let is_sync_master = n == 0 && (values.is_on(OscSync::Sync.of(0)) || values.is_on(OscSync::Sync.of(1)));
            let uses_pitch = is_audible || is_sync_master || (n == 0 && self.is_nonzero(Mixer::Sub));
            self.dim_unless(uses_pitch, [Osc::Coarse, Osc::Fine].map(of));
            self.dim_unless((is_audible && model.takes_fm) || is_sync_master, [of(Osc::Fm)]);
            let has_fm = !self.controls.contains(of(Osc::Fm)) && self.is_nonzero(of(Osc::Fm));
            self.dim_unless(has_fm, [Osc::FmSource, Osc::FmMode].map(of));
            self.dim_unless(is_audible, [of(Osc::Unison)]);
            let sync = n.checked_sub(1).map(|n| OscSync::Sync.of(n));
            self.dim_unless(is_audible && model.sync != SyncStyle::None, [of(Osc::Phase)].into_iter().chain(sync));
            self.dim_unless(model.has_waves, [of(Osc::Wave)]);
            self.dim_unless(is_audible && model.shape.is_some(), [of(Osc::Shape)]);
            self.dim_unless(is_audible && model.color.is_some(), [of(Osc::Color)]);
            self.dim_unless(is_audible && self.is_pulse(n), [Osc::Width, Osc::WidthMod].map(of));
            self.dim_unless(is_audible && values.is_on(of(Osc::Unison)), [Osc::Detune, Osc::Spread].map(of));
        }
        self.dim_unless(self.is_nonzero(Mixer::Sub), [Mixer::SubWave, Mixer::SubOctave]);
        self.dim_unless(self.is_nonzero(Mixer::Noise) || modulates(self, None), [Mixer::NoiseColor]);
    }

    fn filter(&mut self) {
        let values = &self.session.values;
        let has_cutoff = |n: usize| values.filter_controls(n).cutoff.is_some();
        for n in 0..FILTERS {
            let (used, of) = (values.filter_controls(n), |control: Filter| control.of(n));
            self.dim_unless(!used.types.is_empty(), [of(Filter::Type)]);
            self.dim_unless(used.has_slope, [of(Filter::Slope)]);
            self.dim_unless(used.shape.is_some(), [of(Filter::Shape)]);
            self.dim_unless(has_cutoff(n), [Filter::Env, Filter::Keytrack, Filter::Stereo, Filter::Fm].map(of));
            self.dim_unless(has_cutoff(n) && (n == 0 || !values.is_on(FilterPair::Link)), [of(Filter::Cutoff)]);
            self.dim_unless(has_cutoff(n) && self.is_nonzero(of(Filter::Fm)), [of(Filter::FmSource)]);
            self.dim_unless(used.resonance.is_some(), [of(Filter::Resonance)]);
            self.dim_unless(used.can_fix_width, [of(Filter::FixedWidth)]);
            self.dim_unless(used.can_invert, [of(Filter::Invert)]);
            self.dim_unless(used.bandwidth.is_some(), [of(Filter::Bandwidth)]);
        }
        let routing = values.choice(FilterPair::Routing, ROUTINGS);
        self.dim_unless((0..FILTERS).any(has_cutoff), [LfoDepth::Cutoff]);
        self.dim_unless(routing != Routing::Serial, [FilterPair::Balance]);
        self.dim_unless(has_cutoff(1), [FilterPair::Link]);
        self.dim_unless(has_cutoff(1) && values.is_on(FilterPair::Link), [FilterPair::Offset]);
        let inputs = (0..).map_while(|n| ParamId::on_panel(Section::FilterInput, n).next());
        self.dim_unless(routing == Routing::Split, inputs);
        let has_filter_env = (0..FILTERS).any(|n| has_cutoff(n) && self.is_nonzero(Filter::Env.of(n)));
        for (n, source) in Source::ENVELOPES.into_iter().enumerate() {
            let is_audible =
                n == AMP_ENVELOPE || (n == FILTER_ENVELOPE && has_filter_env) || self.session.is_routed(source);
            self.dim_unless(is_audible, ParamId::on_panel(Section::Env, n));
        }
    }

    fn modulation(&mut self) {
        let values = &self.session.values;
        for (n, lfo) in LFO_SOURCES.iter().enumerate() {
            let panel = ParamId::on_panel(lfo.rate.spec().section, lfo.rate.spec().panel);
            self.dim_unless(n == 0 || self.session.is_routed(lfo.source), panel);
            self.dim_unless(!values.is_on(lfo.sync), [lfo.rate]);
        }
        self.dim_unless((0..OSCILLATORS).any(|n| self.is_pulse(n)), [LfoDepth::Width]);
        for n in 0..MACROS {
            self.dim_unless(self.session.is_routed(Source::MACROS[n]), [Macro::Value.of(n)]);
        }
        for slot in 0..SLOTS {
            let applies = self.session.routes.iter().any(|route| route.slot == slot && route.is_active());
            let controls = [Slot::Source, Slot::Scaler, Slot::Amount, Slot::Destination, Slot::Curve, Slot::Polarity];
            self.dim_unless(applies, controls.map(|control| control.of(slot)));
        }
    }

    fn playing(&mut self) {
        let values = &self.session.values;
        let is_poly = values.choice(Voice::Mode, VOICE_MODES) == VoiceMode::Poly;
        self.dim_unless(is_poly, [Voice::Polyphony]);
        self.dim_unless(!is_poly, [Voice::Priority]);
        self.dim_unless(self.is_nonzero(Voice::Glide), [Voice::GlideMode]);
        self.dim_unless(values.is_on(Voice::Mpe), [Voice::MpeRange]);
        let arp_controls = [Arp::Mode, Arp::Rate, Arp::Octaves, Arp::Gate, Arp::Swing, Arp::Latch, Arp::Steps];
        self.dim_unless(values.is_on(Arp::On), arp_controls);
        for step in 0..MAX_STEPS {
            let is_played = values.is_on(Arp::On) && step <= values.get(Arp::Steps) as usize;
            let has_note = values.choice(ArpStep::Kind.of(step), STEP_KINDS) != StepKind::Rest;
            let next = (step + 1) % (values.get(Arp::Steps) as usize + 1);
            let is_tied = values.choice(ArpStep::Kind.of(next), STEP_KINDS) == StepKind::Tie;
            self.dim_unless(!is_tied, [ArpStep::Length.of(step)]);
            self.dim_unless(is_played, [ArpStep::Kind.of(step)]);
            let note_controls = [ArpStep::Velocity, ArpStep::Length, ArpStep::Transpose];
            self.dim_unless(is_played && has_note, note_controls.map(|control| control.of(step)));
        }
        self.dim_unless(self.session.is_routed(Source::CcA), [Midi::CcA]);
        self.dim_unless(self.session.is_routed(Source::CcB), [Midi::CcB]);
    }

    fn effects(&mut self) {
        for (n, effect) in EFFECTS.iter().enumerate() {
            let ids: Vec<ParamId> = ParamId::on_panel(Section::Effect, n).collect();
            let [mix, others @ ..] = &ids[..] else { continue };
            self.dim_unless(self.is_nonzero(*mix), others.iter().copied());
            for (control, &id) in effect.controls.iter().zip(&ids) {
                self.dim_unless(control.replaced_by.is_none_or(|switch| !self.session.values.is_on(ids[switch])), [id]);
            }
        }
    }
}
