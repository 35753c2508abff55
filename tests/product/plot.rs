//! Draws the SVG plots in the manual. A test writes its plot only if `OCTAVOLT_BLESS` is set.

use crate::support::project_file;

const COLORS: [&str; 6] = ["#4fd6c0", "#ffb454", "#ff8a7a", "#b79cff", "#6cb6ff", "#9fdc7c"];
/// The margins and the size of the plotting area, in pixels.
const LEFT: f64 = 44.0;
const TOP: f64 = 26.0;
const SIZE: [f64; 2] = [560.0, 180.0];

pub struct Plot {
    /// The ticks of each axis. The first and the last set its range.
    axes: [&'static [f64]; 2],
    is_logarithmic: bool,
    svg: String,
    count: usize,
}

impl Plot {
    pub fn new(title: &str, x_ticks: &'static [f64], y_ticks: &'static [f64]) -> Self {
        let is_logarithmic = x_ticks[0] > 0.0 && x_ticks[x_ticks.len() - 1] > 100.0 * x_ticks[0];
        let svg = format!("<text x=\"{LEFT}\" y=\"16\">{title}</text>\n");
        let mut plot = Self { axes: [x_ticks, y_ticks], is_logarithmic, svg, count: 0 };
        for &tick in x_ticks {
            let ([x, _], y) = (plot.to_pixels(tick, 0.0), TOP + SIZE[1] + 15.0);
            plot.svg += &format!("<path stroke=\"#272b36\" d=\"M{x:.0} {TOP}v{}\"/>", SIZE[1]);
            plot.svg += &format!("<text x=\"{x:.0}\" y=\"{y}\" text-anchor=\"middle\">{tick}</text>\n");
        }
        for &tick in y_ticks {
            let [_, y] = plot.to_pixels(x_ticks[0], tick);
            plot.svg += &format!("<path stroke=\"#272b36\" d=\"M{LEFT} {y:.0}h{}\"/>", SIZE[0]);
            plot.svg += &format!("<text x=\"{}\" y=\"{:.0}\" text-anchor=\"end\">{tick}</text>\n", LEFT - 5.0, y + 4.0);
        }
        plot
    }

    fn to_pixels(&self, x: f64, y: f64) -> [f64; 2] {
        let fraction = |axis: &[f64], value: f64, scale: fn(f64) -> f64| {
            ((scale(value) - scale(axis[0])) / (scale(axis[axis.len() - 1]) - scale(axis[0]))).clamp(0.0, 1.0)
        };
        let x = fraction(self.axes[0], x, if self.is_logarithmic { f64::ln } else { |x| x });
        [LEFT + SIZE[0] * x, TOP + SIZE[1] * (1.0 - fraction(self.axes[1], y, |y| y))]
    }

    /// Draws measured values as a line in the next colour.
    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        let points = Vec::from_iter(
            points.into_iter().map(|(x, y)| self.to_pixels(x, y)).map(|[x, y]| format!("{x:.1},{y:.1}")),
        );
        let color = COLORS[self.count % COLORS.len()];
        self.svg += &format!("<polyline fill=\"none\" stroke=\"{color}\" points=\"{}\"/>\n", points.join(" "));
        self.count += 1;
    }

    /// Draws a formula's values as dots.
    pub fn dots(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        for [x, y] in Vec::from_iter(points.into_iter().map(|(x, y)| self.to_pixels(x, y))) {
            self.svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"1.6\" fill=\"#fff\"/>\n");
        }
    }

    /// Writes the plot to `docs/effects/{name}.svg`.
    pub fn save(self, name: &str) {
        if std::env::var_os("OCTAVOLT_BLESS").is_some() {
            let picture = format!(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"630\" height=\"230\" font-family=\"sans-serif\" \
                 font-size=\"11\" fill=\"#a9b2c4\">\n<rect width=\"630\" height=\"230\" rx=\"4\" fill=\"#0b0d11\"/>\n{}</svg>\n",
                self.svg
            );
            std::fs::write(project_file(&format!("docs/effects/{name}.svg")), picture).unwrap();
        }
    }
}

/// The ticks of a frequency axis, in Hz.
pub const AUDIBLE: &[f64] = &[20.0, 100.0, 1000.0, 10_000.0, 20_000.0];
