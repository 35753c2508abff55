//! Defines the scenarios whose hashes are in `tests/golden/scenarios.txt`. Each plays [`performance`] on one patch.

use crate::circuits::CIRCUITS;
use crate::determinism::{BUSY, performance};
use crate::rack::ALL_ON;
use crate::support::*;

const SECONDS: f64 = 1.2;

/// One line of the golden file.
pub struct Scenario {
    rate: f64,
    /// Settings that are applied first, and are left out of the scenario's name.
    base: &'static str,
    settings: String,
    /// Events that are added to [`performance`], with a name for them.
    extra: Option<(&'static str, Vec<TimedEvent>)>,
}

impl Scenario {
    fn new(base: &'static str, settings: impl Into<String>) -> Self {
        Self { rate: RATE, base, settings: settings.into(), extra: None }
    }

    fn at(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    fn with(self, name: &'static str, events: Vec<TimedEvent>) -> Self {
        Self { extra: Some((name, events)), ..self }
    }

    pub fn name(&self) -> String {
        let extra = self.extra.as_ref().map_or(String::new(), |(name, _)| format!(" ({name})"));
        format!("{} Hz {}{extra}", self.rate, self.settings).trim().to_owned()
    }

    pub fn render(&self) -> Audio {
        let mut events = performance();
        events.extend(self.extra.iter().flat_map(|(_, events)| events.clone()));
        synth_at(self.rate, self.base).set(&self.settings).render(&events, SECONDS)
    }
}

pub fn all() -> Vec<Scenario> {
    let models = synth("").choices("Osc 1 Model");
    let plain_models = models.iter().map(|model| Scenario::new("", format!("Osc 1 Model={model}")));
    let mut scenarios = busy();
    scenarios.extend(plain_models);
    scenarios.extend(models.iter().flat_map(|model| model_settings(model)));
    scenarios.extend([filters(), stealing(), modulation(), effects(), changes(&models)].into_iter().flatten());
    scenarios
}

fn busy() -> Vec<Scenario> {
    let rates = [8000.0, 44_100.0, 48_000.0, 192_000.0].map(|rate| Scenario::new(BUSY, "").at(rate));
    let variants = [
        "Filter Model=Ladder; Filter Drive=50",
        "Filter Type=Highpass",
        "Filter Type=Bandpass",
        "Filter Type=Notch",
        "Voice Mode=Mono",
        "Voice Mode=Legato",
        "MPE=On",
        "Arp=On; Arp Mode=Random",
    ];
    rates.into_iter().chain(variants.map(|settings| Scenario::new(BUSY, settings))).collect()
}

/// Covers each waveform, both ends of Shape and Color, the top of the keyboard, unison, sync and each FM mode.
fn model_settings(model: &str) -> [Scenario; 6] {
    const SECOND_ALONE: &str = "Osc 1 Level=0; Osc 1 Wave=Sine; Osc 2 Level=100; Filter Model=Off; Polyphony=8";
    let swept = route(1, "LFO 1", 60.0, "Osc 2 Shape") + &route(2, "Filter Env", -70.0, "Osc 2 Color");
    let scenario = |settings: &str| {
        let settings = settings.replace('#', "Osc 2 ");
        Scenario::new(SECOND_ALONE, format!("Osc 2 Model={model}; {settings}"))
    };
    [
        scenario("#Wave=Pulse; #PW=20; #PWM=50; #Shape=0; #Color=100; #Coarse=-30"),
        scenario("#Wave=Triangle; #Shape=100; #Color=0; #Coarse=36; #Table=Fold; #Loop=Off; Glide=80"),
        scenario("#Wave=Sine; #Shape=80; #Color=30; #Sync=On; #Coarse=14; #Unison=2; #Table=Bell").at(44_100.0),
        scenario("#Shape=25; #Color=70; #FM=70; #FM Mode=Linear; #Root=48").at(96_000.0),
        scenario("#Wave=Triangle; #FM=50; #FM Mode=Phase; #Sync=On; #Coarse=5; #Table=Vowel"),
        scenario(&format!("#FM=40; #Unison=3; #Phase=Free; {swept}")),
    ]
}

fn filters() -> Vec<Scenario> {
    const SWEPT: &str = "Filter Cutoff=400; Filter Env=48; Filter Keytrack=60; LFO Cutoff=7; Polyphony=8";
    let mut scenarios = Vec::new();
    for response in ["Lowpass", "Highpass", "Bandpass", "Notch"] {
        for slope in [12, 24] {
            let variants = [
                "Model=Parametric; Filter Resonance=85",
                "Model=Parametric; Filter Constant Bandwidth=On; Filter Drive=30; Osc 1 Unison=2",
                "Model=Ladder; Filter Resonance=40; Osc 1 Unison=2",
                "Model=Ladder; Filter Resonance=100; Filter Drive=100",
            ];
            let settings = variants.map(|rest| format!("Filter Type={response}; Filter Slope={slope}; Filter {rest}"));
            scenarios.extend(settings.map(|settings| Scenario::new(SWEPT, settings)));
        }
    }
    for model in CIRCUITS {
        let variants = ["Resonance=60; Osc 1 Unison=2", "Resonance=100; Filter Shape=70; Filter Type=Highpass"];
        scenarios.extend(variants.map(|rest| Scenario::new(SWEPT, format!("Filter Model={model}; Filter {rest}"))));
    }
    let pairs = [
        "Filter Model=Comb; Filter Resonance=80; Filter Shape=40; Filter 2 Model=Vowel; Filter 2 Shape=60; Vintage=70",
        "Filter Model=Comb; Filter Invert=On; Filter FM=5; Filter Stereo=3; Filter 2 Drive=40; Filter Routing=Parallel",
        "Filter FM=20; Filter 2 Model=Diode; Filter 2 FM=9; Filter Link=On; Filter Routing=Split; Osc 2 Level=60",
        "Filter Model=Ladder; Filter FM=30; Filter FM Source=Noise; Filter 2 Model=Vowel; Filter 2 FM=12",
    ];
    scenarios.extend(pairs.map(|settings| Scenario::new(SWEPT, settings)));
    scenarios
}

fn stealing() -> Vec<Scenario> {
    const DECAYING: &str = "Amp Sustain=40; Amp Decay=80; Amp Release=2 s; Filter Cutoff=800; Filter Env=30";
    let flood = || (0..90).map(|i| on(0.3 + 0.004 * f64::from(i), 30 + i)).collect();
    let variants = [
        "Polyphony=1",
        "Polyphony=3; Filter Sustain=50",
        "Polyphony=3; Amp Sustain=0",
        "Polyphony=4; Amp Trigger=Pulse; Filter Trigger=Pulse",
        "Voice Mode=Mono; Note Priority=Low; Glide=60",
        "Voice Mode=Legato; Note Priority=High; Glide=60; Glide Mode=Legato",
    ];
    let mut scenarios = Vec::from(variants.map(|settings| Scenario::new(DECAYING, settings)));
    scenarios.push(Scenario::new(DECAYING, "Polyphony=40; Amp Release=50").with("a flood", flood()));
    scenarios.push(Scenario::new(DECAYING, "Polyphony=20; Filter Model=Ladder").with("a flood", flood()));
    scenarios
}

fn modulation() -> Vec<Scenario> {
    const DEPTHS: &str = "LFO Pitch=40; LFO Amp=70; LFO 1 Rate=17; LFO 1 Fade=100; Polyphony=8";
    let mut synth = synth("");
    let waves = synth.choices("LFO 1 Wave").into_iter().map(|wave| format!("LFO 1 Wave={wave}"));
    let patterns = ["Up", "Down", "Up-Down", "As Played"]
        .map(|pattern| format!("Arp=On; Arp Mode={pattern}; Arp Rate=1/32; Arp Octaves=2; Arp Swing=40"));
    let others = [
        "Amp Mode=Balanced; LFO 1 Sync=1/16; Pan=-40; Transpose=7; Master Tune=-30".to_owned(),
        "Osc 1 FM=60; Osc 2 FM=60; Osc 3 Level=50; Osc 3 FM=40; Osc 3 FM Source=Noise; Sub Level=50".to_owned(),
        route(1, "Key", 40.0, "Amp Attack") + &route(2, "Random", 30.0, "Pan") + "Matrix 2 Scaler=Velocity",
        "Amp Delay=20; Amp Hold=30; Amp Decay=60; Amp Sustain=20; Amp Loop=On; Amp Attack Curve=60; Amp Release Curve=-70".to_owned(),
        route(1, "Shape 1", 40.0, "Pan") + &route(20, "Aux Env", 5.0, "Transpose") + "Shape 1 Point 2 Curve=60; Matrix 20 Curve=50; Aux Decay Curve=80",
        "Arp=On; Arp Mode=Chord; Arp Rate=1/32; Arp Steps=4; Step 2 Kind=Tie; Step 2 Transpose=3; Step 3 Kind=Rest".to_owned(),
    ];
    let mut scenarios: Vec<_> =
        waves.chain(patterns).chain(others).map(|settings| Scenario::new(DEPTHS, settings)).collect();

    let mut events = Vec::new();
    for id in 0..20 {
        let (note, start) = (Note::new(40 + id as i16, id), 0.02 * f64::from(id));
        events.extend([
            (start, HostEvent::NoteOn(note, 0.6)),
            (start, HostEvent::ParamMod(note, "Filter Cutoff".into(), -0.03 * f64::from(id))),
            (start + 0.05, HostEvent::ParamMod(note, "Amp Release".into(), 0.1)),
            (start + 0.06, HostEvent::NoteExpression(note, Expression::Tuning, 0.4)),
            (start + 0.07, HostEvent::NoteExpression(note, Expression::Pan, 0.2)),
            (start + 0.08, HostEvent::NoteExpression(note, Expression::Volume, 1.5)),
            (start + 0.09, HostEvent::NoteExpression(note, Expression::Vibrato, 0.8)),
            (start + 0.3, HostEvent::NoteOff(note, 0.5)),
        ]);
    }
    for settings in ["Polyphony=32", "Voice Mode=Legato"] {
        scenarios.push(Scenario::new("", settings).with("note expressions", events.clone()));
    }
    scenarios
}

fn effects() -> Vec<Scenario> {
    let moved = |destination| route(1, "LFO 1", 30.0, destination);
    let variants = [
        "Chorus Mix=100; Chorus Rate=10; Chorus Depth=100".to_owned(),
        "Delay Mix=60; Delay Sync=1/32; Delay Ping-Pong=On; Delay Feedback=95".to_owned(),
        format!("Delay Mix=60; Delay Sync=Off; Delay Time=40; Delay Low Cut=900; {}", moved("Delay Time")),
        format!("Reverb Mix=80; Reverb Damping=100; Reverb Predelay=60; {}", moved("Reverb Size")),
        format!("Volume=12; {}", moved("Volume")),
        format!("{ALL_ON} Distortion Type=Fold; Reverb Place=1; Flanger Invert=On; {}", moved("EQ Mid Freq")),
        format!("Distortion Mix=80; Distortion Type=Rate; Compressor=On; Compressor Makeup=9; {}", moved("Distortion Drive")),
        "Delay Mix=60; Delay Sync=1/16; Delay Tape=80; Delay Wow=70; Delay Ducking=50; Distortion Mix=50; Distortion Type=Bits".to_owned(),
        "Reverb Mix=60; Reverb Modulation=80; Reverb Low Cut=300; Reverb Width=150; Distortion Mix=50; Distortion Type=Tube".to_owned(),
    ];
    let mut scenarios = Vec::from(variants.map(|settings| Scenario::new("Polyphony=8", settings)));
    scenarios.push(Scenario::new(BUSY, "").with("all sound off", vec![cc(0.6, 120, 0)]));
    scenarios
}

/// Covers parameter changes during notes.
fn changes(models: &[String]) -> Vec<Scenario> {
    let in_turn = |changes: &[(&str, &str)]| -> Vec<TimedEvent> {
        let time = |index: usize| 0.8 * (index + 1) as f64 / changes.len() as f64;
        changes.iter().enumerate().map(|(index, (name, text))| set(time(index), name, text)).collect()
    };
    let models: Vec<_> = models.iter().rev().map(|model| ("Osc 1 Model", model.as_str())).collect();
    let filter = [
        ("Filter Cutoff", "9k"),
        ("Filter Model", "Ladder"),
        ("Osc 1 Unison", "4"),
        ("Filter Drive", "40"),
        ("Filter Model", "Off"),
        ("Osc 1 Unison", "1"),
        ("Filter Model", "Parametric"),
        ("Filter Slope", "24"),
        ("Osc 1 Unison", "5"),
        ("Filter Type", "Bandpass"),
        ("Filter Drive", "0"),
        ("Amp Sustain", "30"),
    ];
    let scenario = || Scenario::new("Filter Cutoff=300; Filter Resonance=70", "Amp Release=400");
    vec![scenario().with("each model in turn", in_turn(&models)), scenario().with("filter changes", in_turn(&filter))]
}
