//! Plots a filter model's measurements as dots over its simulated circuit's lines and bars, in SVG.

use crate::oscillators::polyline;
use octavolt_host::circuit::Simulation;
use octavolt_host::measure::hertz;

/// One colour for each resonance in the response plot, and for each level in the distortion plot.
const COLORS: [&str; 3] = ["#4fd6c0", "#ffb454", "#ff8a7a"];
/// The top and bottom of both plots and the left edge of each, in pixels.
const TOP: f64 = 26.0;
const BOTTOM: f64 = 206.0;
const RESPONSE_LEFT: f64 = 36.0;
const DISTORTION_LEFT: f64 = 500.0;

pub type Outcome = (Simulation, Vec<f64>);

fn text(x: f64, y: f64, anchor: &str, label: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\">{label}</text>\n")
}

fn dot(x: f64, y: f64) -> String {
    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"1.8\" fill=\"#fff\"/>\n")
}

/// Returns the mapping from dB to y for the 80 dB below `top`, and the SVG of its grid lines and labels.
fn axis(left: f64, width: f64, top: f64) -> (impl Fn(f64) -> f64, String) {
    let y_of = move |level: f64| TOP + (BOTTOM - TOP) * (top - level).min(80.0) / 80.0;
    let line = |n: i32| {
        let level = top - 20.0 * f64::from(n);
        format!("<path stroke=\"#272b36\" d=\"M{left} {}h{width}\"/>\n", y_of(level))
            + &text(left - 5.0, y_of(level) + 4.0, "end", &format!("{level}"))
    };
    (y_of, (0..=4).map(line).collect())
}

fn responses(outcomes: &[&Outcome]) -> String {
    let (y_of, mut svg) = axis(RESPONSE_LEFT, 420.0, 30.0);
    let x_of = |frequency: f64| RESPONSE_LEFT + 140.0 * (frequency / 20.0).log10();
    svg += &text(RESPONSE_LEFT, 16.0, "start", "Gain, dB");
    for (frequency, label) in [(100.0, "100 Hz"), (1e3, "1 kHz"), (1e4, "10 kHz")] {
        svg += &text(x_of(frequency), BOTTOM + 15.0, "middle", label);
    }
    for ((simulation, measured), color) in outcomes.iter().zip(COLORS.iter().cycle()) {
        let shown =
            Vec::from_iter(simulation.simulated.iter().zip(measured).filter(|(simulated, _)| simulated.1 > -50.0));
        let x = |harmonic: u32| x_of(f64::from(harmonic) * hertz(simulation.key));
        svg += &polyline(color, shown.iter().map(|&(&(harmonic, gain), _)| (x(harmonic), y_of(gain))));
        svg.extend(shown.iter().map(|&(simulated, &gain)| dot(x(simulated.0), y_of(gain))));
    }
    svg
}

fn distortions(outcomes: &[&Outcome]) -> String {
    let (y_of, mut svg) = axis(DISTORTION_LEFT, 240.0, 0.0);
    svg += &text(DISTORTION_LEFT, 16.0, "start", "Harmonics at three levels, dB");
    for (level, ((simulation, measured), color)) in (0..).zip(outcomes.iter().zip(COLORS)) {
        for (&(harmonic, simulated), &measured) in simulation.simulated.iter().zip(measured) {
            let (x, y) =
                (DISTORTION_LEFT + 60.0 * f64::from(harmonic - 2) + 16.0 + 14.0 * f64::from(level), y_of(simulated));
            svg += &format!("<path stroke=\"{color}\" stroke-width=\"10\" d=\"M{x} {BOTTOM}V{y:.1}\"/>\n");
            svg += &dot(x, y_of(measured));
            if level == 1 {
                svg += &text(x, BOTTOM + 15.0, "middle", &harmonic.to_string());
            }
        }
    }
    svg
}

pub fn picture(outcomes: &[Outcome]) -> String {
    let (response, distortion): (Vec<_>, Vec<_>) = outcomes.iter().partition(|outcome| outcome.0.is_response);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"750\" height=\"230\" font-family=\"sans-serif\" \
         font-size=\"11\" fill=\"#a9b2c4\">\n<rect width=\"750\" height=\"230\" rx=\"4\" fill=\"#0b0d11\"/>\n{}{}</svg>\n",
        responses(&response),
        distortions(&distortion)
    )
}
