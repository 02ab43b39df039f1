//! Size against time, with a panel for each corpus.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::results::{Results, distinct};
use super::subjects::{FM_WITH_TEXT, RELEASE};
use crate::shell;

/// Our kinds, by how their subjects' names start after `tersa-`.
const KINDS: [(&str, RGBColor); 5] = [
    ("fm-small", RGBColor(0xd6, 0x33, 0x84)),
    ("fm", RGBColor(0xc0, 0x39, 0x2b)),
    ("sadakane", RGBColor(0xc7, 0x7c, 0x02)),
    ("gv", RGBColor(0x1e, 0x84, 0x49)),
    ("plain", RGBColor(0x7d, 0x3c, 0x98)),
];
/// These would cover the point of the default index.
const LEFT_OUT: [&str; 2] = [RELEASE, FM_WITH_TEXT.name];
const PEERS: RGBColor = RGBColor(0x2c, 0x5f, 0x8a);
const PANEL: (u32, u32) = (480, 340);
/// A corpus beyond the standard four is left out if it has fewer.
const MIN_POINTS: usize = 6;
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
        panels.retain(|(_, points)| {
            points.len() >= MIN_POINTS || corpora.len() <= 4 && !points.is_empty()
        });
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
        for size in sizes.filter(|one| !LEFT_OUT.contains(&one.subject.as_str())) {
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
        let sizes = span(points.iter().map(|point| point.size), [1.15, 3.0]);
        let times = span(points.iter().map(|point| point.time), [1.8, 1.8]);
        let mut chart = ChartBuilder::on(area)
            .caption(corpus, (FONT, 18))
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(62)
            .build_cartesian_2d(
                sizes.clone().log_scale().with_key_points(ticks(sizes, &[1.0, 2.0, 3.0, 5.0])),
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

        // The settings of one kind are joined by a line, whose name is in the legend.
        let mut labelled: Vec<(&Point<'_>, RGBColor)> = Vec::new();
        let mut has_legend = false;
        for (kind, colour) in KINDS {
            let name = format!("tersa-{kind}");
            let own: Vec<&Point<'_>> =
                points.iter().filter(|one| kind_of(one.subject) == Some(kind)).collect();
            let places = own.iter().map(|point| (point.size, point.time));
            if let [first, .., last] = own[..] {
                let [from, to] =
                    [first, last].map(|end| end.subject.rsplit('-').next().unwrap_or_default());
                chart
                    .draw_series(LineSeries::new(places, colour.stroke_width(2)).point_size(3))?
                    .label(format!("{name}, {from} to {to}"))
                    .legend(move |(x, y)| {
                        PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2))
                    });
                has_legend = true;
            } else {
                labelled.extend(own.into_iter().map(|point| (point, colour)));
            }
        }
        if has_legend {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::LowerLeft)
                .label_font((FONT, 13))
                .draw()?;
        }
        labelled.extend(
            points
                .iter()
                .filter(|one| !one.subject.starts_with("tersa-"))
                .map(|point| (point, PEERS)),
        );

        let mut taken: Vec<(i32, i32)> =
            points.iter().map(|one| chart.backend_coord(&(one.size, one.time))).collect();
        for (point, colour) in labelled {
            let (x, y) = chart.backend_coord(&(point.size, point.time));
            let width = 7 * point.subject.len() as i32;
            let is_free = |shift: &i32| {
                let is_under = |other: &(i32, i32)| {
                    (x + 1..x + width).contains(&other.0) && (other.1 - y - shift).abs() < 9
                };
                !taken.iter().any(is_under)
            };
            let shift = [0, -5, 5, -10, 10, -15, 15].into_iter().find(is_free).unwrap_or(0);
            taken.extend((7..width).step_by(7).map(|right| (x + right, y + shift)));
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

fn kind_of(subject: &str) -> Option<&'static str> {
    let name = subject.strip_prefix("tersa-")?;
    KINDS.iter().map(|kind| kind.0).find(|kind| name.starts_with(kind))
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
