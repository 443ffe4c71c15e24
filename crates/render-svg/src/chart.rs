//! Step curves against time.

use svg::Node;
use svg::node::element::{Circle, Group};

use crate::canvas::{MARGIN, Point, centred, document, legend, line, text, tidy, xy};
use crate::plot::stroke;
use crate::text::{grouped, width};

const PLOT: Point = [560.0, 270.0];
const TOP: f64 = 76.0;
/// Time is on a log scale, which has to start somewhere.
const EARLIEST: f64 = 1e-6;

/// Step curves on a logarithmic time axis: each keeps its value until its next point.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    value_name: String,
    curves: Vec<(String, Vec<(f64, u64)>)>,
}

impl Chart {
    /// An empty chart, with a heading and the name of what its curves count.
    pub fn new(title: impl Into<String>, value_name: impl Into<String>) -> Self {
        Self { title: title.into(), value_name: value_name.into(), curves: Vec::new() }
    }

    /// Adds a curve of seconds and values. Points with a time that is not finite are left out.
    pub fn curve(mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, u64)>) -> Self {
        let mut points: Vec<_> = points
            .into_iter()
            .filter(|point| point.0.is_finite())
            .map(|(time, value)| (time.clamp(EARLIEST, 1e9), value))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.curves.push((name.into(), points));
        self
    }

    /// The chart as an SVG document.
    pub fn svg(&self) -> String {
        let points = || self.curves.iter().flat_map(|curve| &curve.1);
        let latest = points().map(|point| point.0).fold(EARLIEST, f64::max);
        let first = points().map(|point| point.0).fold(latest, f64::min).log10().floor() as i32;
        let last = (latest.log10().ceil() as i32).max(first + 1);
        let highest = points().map(|point| point.1).max().unwrap_or(0).max(1);
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let step = steps.into_iter().find(|&step| highest / step < 7).unwrap_or(u64::MAX / 4);
        let (rows, left) = (highest / step + 1, MARGIN + 28.0 + width(&grouped(highest)));
        let x = |time: f64| left + PLOT[0] * (time.log10() - f64::from(first)) / f64::from(last - first);
        let y = |value: u64| TOP + PLOT[1] * (1.0 - value as f64 / (rows as f64 * step as f64));

        let mut chart = Group::new().add(text(&self.title, [MARGIN, 32.0], "heading"));
        for value in (0..=rows).map(|row| row.saturating_mul(step)) {
            chart.append(line([left, y(value)], [left + PLOT[0], y(value)], "rule"));
            chart.append(
                text(&grouped(value), [left - 7.0, y(value) + 4.0], "faint").set("text-anchor", "end"),
            );
        }
        for power in first..=last {
            let at = x(10f64.powi(power));
            let (unit, shift) = [("s", 0), ("ms", 3), ("µs", 6)]
                .into_iter()
                .find(|unit| power + unit.1 >= 0)
                .unwrap_or(("ns", 9));
            chart.append(line([at, TOP], [at, TOP + PLOT[1]], "rule"));
            chart.append(centred(
                &format!("{} {unit}", grouped(10u64.pow((power + shift) as u32))),
                [at, TOP + PLOT[1] + 18.0],
                "faint",
            ));
        }
        chart.append(centred("time", [left + PLOT[0] / 2.0, TOP + PLOT[1] + 38.0], ""));
        let turned = format!("translate({}) rotate(-90)", xy([MARGIN + 6.0, TOP + PLOT[1] / 2.0]));
        chart.append(centred(&self.value_name, [0.0; 2], "").set("transform", turned));

        for (index, (_, points)) in self.curves.iter().enumerate() {
            let (Some(start), Some(end)) = (points.first(), points.last()) else { continue };
            let turns: String = points
                .iter()
                .map(|&(time, value)| format!("H{}V{}", tidy(x(time)), tidy(y(value))))
                .collect();
            let dot = Circle::new()
                .set("cx", tidy(x(latest)))
                .set("cy", tidy(y(end.1)))
                .set("r", 3.5)
                .set("class", "pin");
            chart.append(
                stroke(index, format!("M{}{turns}H{}", xy([x(start.0), y(start.1)]), tidy(x(latest))))
                    .add(dot),
            );
        }
        let names: Vec<String> = self
            .curves
            .iter()
            .map(|(name, points)| {
                format!("{name}: {}", points.last().map_or("none".into(), |end| grouped(end.1)))
            })
            .collect();
        let (key, key_end) = legend(
            [MARGIN, 56.0],
            names
                .iter()
                .enumerate()
                .map(|(index, name)| (stroke(index, "M-11 0H11".into()), name.as_str()))
                .collect(),
        );
        document(
            &self.title,
            [(left + PLOT[0] + 16.0).max(key_end) + MARGIN, TOP + PLOT[1] + 54.0],
            chart.add(key),
        )
    }
}
