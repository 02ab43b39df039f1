//! Size against time, with a panel for each corpus.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::results::{Results, distinct};
use super::subjects::is_ours;
use crate::shell;

const OURS: RGBColor = RGBColor(0xc0, 0x39, 0x2b);
const PEERS: RGBColor = RGBColor(0x2c, 0x5f, 0x8a);
const PANEL: (u32, u32) = (480, 340);
const FONT: &str = "sans-serif";

struct Plot {
    file: &'static str,
    suite: &'static str,
    /// A subject's time is its best among these.
    metrics: &'static [&'static str],
    axis: &'static str,
}

const PLOTS: &[Plot] = &[
    Plot { file: "lookup.svg", suite: "lookup", metrics: &["lookup"], axis: "single lookup, ns" },
    Plot {
        file: "count.svg",
        suite: "query",
        metrics: &["count", "count-many"],
        axis: "count, ns per symbol",
    },
    Plot {
        file: "locate.svg",
        suite: "query",
        metrics: &["locate", "locate-many"],
        axis: "locate, ns per occurrence",
    },
];

struct Point<'a> {
    subject: &'a str,
    size: f64,
    time: f64,
}

pub(super) fn draw_all(results: &Results, folder: &Path) -> Result<()> {
    for plot in PLOTS {
        let path = folder.join(plot.file);
        shell::remove(&path)?;
        let corpora = distinct(results.of_suite(plot.suite).map(|one| one.corpus.as_str()));
        let mut panels: Vec<_> =
            corpora.iter().map(|&name| (name, plot.points(results, name))).collect();
        panels.retain(|(_, points)| !points.is_empty());
        if panels.is_empty() {
            continue;
        }
        let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
        let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
        let page = SVGBackend::new(&path, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (area, (corpus, points)) in page.split_evenly((rows, columns)).iter().zip(&panels) {
            plot.draw_panel(area, corpus, points)?;
        }
        page.present()?;
    }
    Ok(())
}

impl Plot {
    /// Other threads and code paths of one index are left out, since they have its size.
    fn points<'a>(&self, results: &'a Results, corpus: &str) -> Vec<Point<'a>> {
        let sizes =
            results.of_suite(self.suite).filter(|one| one.corpus == corpus && one.metric == "size");
        let mut points: Vec<Point<'a>> = Vec::new();
        for size in sizes {
            let time = |&metric: &&str| results.get([self.suite, corpus, metric, &size.subject]);
            let best = self.metrics.iter().filter_map(time).min_by(f64::total_cmp);
            if let (Some(time), true) = (best, points.iter().all(|point| point.size != size.value))
            {
                points.push(Point { subject: &size.subject, size: size.value, time });
            }
        }
        points
    }

    fn draw_panel(
        &self,
        area: &DrawingArea<SVGBackend<'_>, Shift>,
        corpus: &str,
        points: &[Point<'_>],
    ) -> Result<()> {
        let sizes = span(points.iter().map(|point| point.size), [1.15, 1.6]);
        let times = span(points.iter().map(|point| point.time), [1.8, 1.8]);
        let mut chart = ChartBuilder::on(area)
            .caption(corpus, (FONT, 18))
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(62)
            .build_cartesian_2d(
                sizes
                    .clone()
                    .log_scale()
                    .with_key_points(ticks(sizes, &[1.0, 2.0, 3.0, 4.0, 6.0, 8.0])),
                times.clone().log_scale().with_key_points(ticks(times, &[1.0, 3.0])),
            )?;
        chart
            .configure_mesh()
            .x_desc("size, bits per symbol")
            .y_desc(self.axis)
            .x_label_formatter(&f64::to_string)
            .y_label_formatter(&f64::to_string)
            .label_style((FONT, 13))
            .bold_line_style(BLACK.mix(0.08))
            .light_line_style(TRANSPARENT)
            .draw()?;

        let mut placed: Vec<(i32, i32)> = Vec::new();
        for point in points {
            let colour = if is_ours(point.subject) { OURS } else { PEERS };
            let (x, y) = chart.backend_coord(&(point.size, point.time));
            let is_free = |shift: &i32| {
                placed
                    .iter()
                    .all(|other| (other.0 - x).abs() > 70 || (other.1 - y - shift).abs() > 10)
            };
            let shift = [0, -6, 6, -12, 12, -18, 18].into_iter().find(is_free).unwrap_or(0);
            placed.push((x, y + shift));
            let label = Text::new(
                point.subject.to_owned(),
                (7, shift - 5),
                (FONT, 13).into_font().color(&colour),
            );
            let dot = EmptyElement::at((point.size, point.time))
                + Circle::new((0, 0), 4, colour.filled());
            chart.draw_series([dot + label])?;
        }
        Ok(())
    }
}

/// The range of `values`, widened by a factor at each end.
fn span(values: impl Iterator<Item = f64> + Clone, [below, above]: [f64; 2]) -> Range<f64> {
    values.clone().fold(f64::MAX, f64::min) / below..values.fold(0.0, f64::max) * above
}

/// The numbers in `range` that are one of `digits` times a power of ten.
fn ticks(range: Range<f64>, digits: &[f64]) -> Vec<f64> {
    let all = (0..9).flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power)));
    all.filter(|tick| range.contains(tick)).collect()
}
