//! Line, dot and bar charts as inline SVG, drawn by plotters.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use wfclab_model::internal::{sort_by_key, sort_by_number};

use crate::lab::stats::Ratio;
use crate::lab::text::{duration, percent};
use crate::system::console::one_line;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Small enough that its text stays readable on a phone.
const SIZE: (u32, u32) = (420, 290);
const INK: RGBColor = RGBColor(90, 100, 117);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, with black for yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(30, 30, 30),
];

/// A series whose points all lie this near to those of another would be hidden by it.
const HIDING_PIXELS: i32 = 5;

pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) svg: String,
    pub(crate) size: (u32, u32),
    /// Names with their swatches in SVG. It is kept apart so that the page can wrap it.
    pub(crate) legend: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Look {
    /// A line with markers.
    Line,
    Dots,
    /// A figure that was not measured. It is drawn over the lines, which show through it.
    Dashed,
    /// The same in grey, to judge the others by.
    Guide,
    /// What the cores were worth, in grey dots.
    Control,
}

pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) look: Look,
    pub(crate) points: Vec<(f64, f64)>,
    /// Error bars: x, low and high.
    pub(crate) bars: Vec<(f64, f64, f64)>,
    /// A point that gets a large marker.
    pub(crate) mark: Option<(f64, f64)>,
}

impl Series {
    pub(crate) fn new(name: &str, look: Look, points: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut points = Vec::from_iter(points);
        sort_by_number(&mut points, |point| point.0);
        Self { name: name.into(), look, points, bars: Vec::new(), mark: None }
    }

    fn hides(&self, other: &Self, [x, y]: &[Axis; 2]) -> bool {
        let pixel = |point: &(f64, f64)| [x.map(&point.0, (0, 330)), y.map(&point.1, (0, 240))];
        let is_near =
            |[a, b]: [i32; 2], [c, d]: [i32; 2]| (a - c).abs().max((b - d).abs()) < HIDING_PIXELS;
        let is_covered = |point| self.points.iter().any(|own| is_near(pixel(own), pixel(point)));
        let is_dashed = |it: &Self| matches!(it.look, Look::Dashed | Look::Guide | Look::Control);
        (self.look == other.look || is_dashed(self) && is_dashed(other))
            && self.mark.is_some() == other.mark.is_some()
            && other.points.iter().all(is_covered)
    }
}

/// How to lay out an axis, and what to call it.
#[derive(Clone, Copy)]
pub(crate) enum Scale {
    /// From 0.
    Linear(&'static str, fn(f64) -> String),
    Log(&'static str, fn(f64) -> String),
    /// Logarithmic, with a tick at each value.
    Counts(&'static str),
}

impl Scale {
    pub(crate) const SPEEDUP: Self = Self::ratio("speedup");
    pub(crate) const CELLS: Self = Self::counted("cells");
    pub(crate) const PATTERNS: Self = Self::counted("patterns");

    pub(crate) const fn ratio(name: &'static str) -> Self {
        Self::Log(name, |it| plain(it) + "×")
    }

    pub(crate) const fn counted(name: &'static str) -> Self {
        Self::Log(name, plain)
    }

    /// For what up to so many `threads` gain.
    pub(crate) fn speedup_on(threads: usize) -> Self {
        if threads <= 4 { Self::Linear("speedup", |it| plain(it) + "×") } else { Self::SPEEDUP }
    }

    pub(crate) fn time(name: &'static str) -> Self {
        Self::Log(name, |ns| duration(ns).replace(".00 ", " ").replace(".0 ", " "))
    }
}

fn plain(value: f64) -> String {
    let (scale, unit) =
        [(1e6, "M"), (1e3, "k")].into_iter().find(|it| value >= it.0).unwrap_or((1.0, ""));
    format!("{}{unit}", (value / scale) as f32)
}

#[derive(Clone)]
struct Axis {
    name: &'static str,
    log: bool,
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    fn fit(scale: Scale, mut values: Vec<f64>) -> Self {
        values.retain(|it| it.is_finite());
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = (*values.first().unwrap_or(&1.0), *values.last().unwrap_or(&1.0));
        // 1, 2, 5, 10, 20 and so on, from a thousandth.
        let round = (-9..60)
            .map(|k: i32| [1.0, 2.0, 5.0][k.rem_euclid(3) as usize] * 10f64.powi(k.div_euclid(3)));
        let (name, label, log, range, ticks): (_, fn(f64) -> String, _, _, Vec<f64>) = match scale {
            Scale::Counts(name) => (name, |it| it.to_string(), true, low / 1.1..high * 1.1, values),
            Scale::Linear(name, label) => {
                let step = round.into_iter().find(|it| it * 6.0 >= high).unwrap_or(high);
                let steps = (high / step).ceil().max(1.0);
                let ticks = (0..=steps as usize).map(|it| it as f64 * step).collect();
                (name, label, false, 0.0..steps * step * 1.02, ticks)
            }
            Scale::Log(name, label) => {
                let range = low.max(1e-3) / 1.6..high.max(1e-3) * 1.6;
                let stride = if high / low > 120.0 { 3 } else { 1 };
                let ticks = round.step_by(stride).filter(|it| range.contains(it)).collect();
                (name, label, true, range, ticks)
            }
        };
        Self { name, log, range, ticks: ticks.into_iter().map(|it| (it, label(it))).collect() }
    }

    /// A place per name, at 0, 1, 2 and so on.
    fn of_names(name: &'static str, names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(names.map(one_line)).collect();
        Self { name, log: false, range: -0.6..ticks.len() as f64 - 0.4, ticks }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = |it: f64| if self.log { it.ln() } else { it };
        let start = place(self.range.start);
        let share = (place(*value) - start) / (place(self.range.end) - start);
        from + (share.clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let bold = !hint.weight().allow_light_points();
        self.ticks.iter().filter(|_| bold).map(|it| it.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|it| it.0 == *value).map(|it| it.1.clone()).unwrap_or_default()
    }
}

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    draw(&area).and_then(|()| area.present()).expect("a string takes any drawing");
    drop(area);
    svg
}

fn plot(
    size: (u32, u32),
    left: u32,
    [x, y]: [Axis; 2],
    draw: &dyn Fn(&mut Plot) -> Drawn,
) -> String {
    svg(size, |area| {
        let (x_name, y_name) = (x.name, y.name);
        let mut builder = ChartBuilder::on(area);
        builder.margin_top(10).margin_right(16).x_label_area_size(40).y_label_area_size(left);
        let mut plot = builder.build_cartesian_2d(x, y)?;
        plot.configure_mesh()
            .bold_line_style(RGBColor(232, 235, 240))
            .axis_style(INK)
            .label_style(("sans-serif", 15).into_font().color(&INK))
            .x_desc(x_name)
            .y_desc(y_name)
            .draw()?;
        draw(&mut plot)
    })
}

/// Draws the series of this `number`. Once the colours run out, they come again with other markers
/// and other dashes.
fn draw_series(plot: &mut Plot, series: &Series, number: usize) -> Drawn {
    let (colour, lap) = (COLOURS[number % COLOURS.len()], number / COLOURS.len());
    let points = || series.points.iter().copied();
    let dashed = |dash, style| DashedLineSeries::new(points(), dash, 5, style);
    let markers = |plot: &mut Plot, places: &[(f64, f64)], size: i32, style: ShapeStyle| {
        let places = places.iter().copied();
        let square = || Rectangle::new([(-size, -size), (size, size)], style);
        match lap % 3 {
            0 => plot.draw_series(places.map(|at| Circle::new(at, size, style))),
            1 => plot.draw_series(places.map(|at| EmptyElement::at(at) + square())),
            _ => plot.draw_series(places.map(|at| Cross::new(at, size, style))),
        }
        .map(drop)
    };
    match series.look {
        Look::Guide => return plot.draw_series(dashed(5, INK.into())).map(drop),
        Look::Control => return plot.draw_series(dashed(2, INK.stroke_width(2))).map(drop),
        Look::Dashed => {
            return plot.draw_series(dashed([5, 2, 12][lap % 3], colour.stroke_width(2))).map(drop);
        }
        Look::Line => _ = plot.draw_series(LineSeries::new(points(), colour.stroke_width(2)))?,
        // Outlines, so that what lies under them shows.
        Look::Dots => return markers(plot, &series.points, 4, colour.into()),
    }
    let bar = |&(x, low, high)| PathElement::new([(x, low), (x, high)], colour);
    plot.draw_series(series.bars.iter().map(bar))?;
    markers(plot, series.mark.as_slice(), 8, colour.stroke_width(2))?;
    markers(plot, &series.points, 3, colour.filled())
}

fn swatch(look: Look, number: usize) -> String {
    svg((24, 12), |area| {
        let axis = |count| Axis::of_names("", std::iter::repeat_n(String::new(), count));
        let mut plot = ChartBuilder::on(area).build_cartesian_2d(axis(3), axis(1))?;
        let places =
            if matches!(look, Look::Line | Look::Dots) { &[1.0][..] } else { &[-1.0, 3.0] };
        draw_series(&mut plot, &Series::new("", look, places.iter().map(|&x| (x, 0.0))), number)
    })
}

/// One row of [`Chart::ranking`].
pub(crate) struct Ranked {
    pub(crate) name: String,
    pub(crate) value: f64,
    pub(crate) interval: Option<(f64, f64)>,
}

impl Ranked {
    pub(crate) fn speedup(name: impl Into<String>, ratio: Ratio) -> Self {
        Self { name: name.into(), value: ratio.value(), interval: ratio.interval() }
    }
}

impl Chart {
    /// Lines or dots, each with a look of its own. A series of one point is left out, and one that
    /// another would hide shares its entry in the legend. `None` when only guides are left.
    pub(crate) fn xy(title: &str, x: Scale, y: Scale, mut series: Vec<Series>) -> Option<Self> {
        series.retain(|it| it.points.len() > 1);
        sort_by_key(&mut series, |it| it.look as usize);
        series.iter().find(|it| it.look != Look::Guide)?;
        let points = || series.iter().flat_map(|it| &it.points);
        let axes = [
            Axis::fit(x, points().map(|it| it.0).collect()),
            Axis::fit(y, points().map(|it| it.1).collect()),
        ];
        let mut shown: Vec<Series> = Vec::new();
        for next in series {
            match shown.iter_mut().find(|it| it.hides(&next, &axes) || next.hides(it, &axes)) {
                Some(twin) => {
                    twin.name += &format!(" ≈ {}", next.name);
                    if next.points.len() > twin.points.len() {
                        twin.points = next.points;
                    }
                }
                None => shown.push(next),
            }
        }
        let svg = plot(SIZE, 70, axes, &|plot| {
            shown.iter().zip(0..).try_for_each(|(series, number)| draw_series(plot, series, number))
        });
        let legend = shown
            .into_iter()
            .zip(0..)
            .map(|(it, number)| (it.name, swatch(it.look, number)))
            .collect();
        Some(Self { title: title.into(), svg, size: SIZE, legend })
    }

    /// A dot per row, top down, with a guide at `mark`. `None` for fewer than two rows.
    pub(crate) fn ranking(
        title: &str,
        x: Scale,
        mark: Option<f64>,
        rows: &[Ranked],
    ) -> Option<Self> {
        rows.get(1)?;
        let longest = rows.iter().map(|it| it.name.chars().count()).max()?.min(48) as u32;
        let ends = |it: &Ranked| it.interval.map_or([it.value; 2], <[f64; 2]>::from);
        let x = Axis::fit(x, rows.iter().flat_map(ends).chain(mark).collect());
        let y = Axis::of_names("", rows.iter().rev().map(|it| it.name.clone()));
        let (left, span) = (16 + 7 * longest, y.range.clone());
        let size = (left + 340, 56 + 20 * rows.len() as u32);
        let svg = plot(size, left, [x, y], &|plot| {
            let guide = mark.into_iter().flat_map(|x| [(x, span.start), (x, span.end)]);
            plot.draw_series(DashedLineSeries::new(guide, 5, 5, INK.into()))?;
            for (y, row) in (0..).map(f64::from).zip(rows.iter().rev()) {
                let bar = |(low, high)| PathElement::new([(low, y), (high, y)], COLOURS[0]);
                plot.draw_series(row.interval.map(bar))?;
                plot.draw_series([Circle::new((row.value, y), 4, COLOURS[0].filled())])?;
            }
            Ok(())
        });
        Some(Self { title: title.into(), svg, size, legend: Vec::new() })
    }

    /// A level bar per row, top down, split into the shares of its parts.
    pub(crate) fn shares(title: &str, parts: &[&str], rows: &[(String, Vec<f64>)]) -> Self {
        let x = Axis::fit(Scale::Linear("share of the time", percent), vec![1.0]);
        let y = Axis::of_names("", rows.iter().rev().map(|it| it.0.clone()));
        let size = (SIZE.0, 56 + 20 * rows.len() as u32);
        let svg = plot(size, 156, [x, y], &|plot| {
            for (y, (_, values)) in (0..).map(f64::from).zip(rows.iter().rev()) {
                let (total, mut left) = (values.iter().sum::<f64>().max(1.0), 0.0);
                plot.draw_series(values.iter().zip(COLOURS).map(|(value, colour)| {
                    let corners = [(left, y - 0.35), (left + value / total, y + 0.35)];
                    left = corners[1].0;
                    Rectangle::new(corners, colour.filled())
                }))?;
            }
            Ok(())
        });
        let key = |(part, number): (&&str, _)| (part.to_string(), swatch(Look::Line, number));
        Self { title: title.into(), svg, size, legend: parts.iter().zip(0..).map(key).collect() }
    }

    /// Upright bars of shares. An empty name leaves a bar unlabelled.
    pub(crate) fn histogram(title: &str, names: [&'static str; 2], bins: &[(String, f64)]) -> Self {
        let x = Axis::of_names(names[0], bins.iter().map(|it| it.0.clone()));
        let y = Axis::fit(Scale::Linear(names[1], percent), bins.iter().map(|it| it.1).collect());
        let svg = plot(SIZE, 70, [x, y], &|plot| {
            let bars = (0..).map(f64::from).zip(bins).map(|(x, bin)| {
                Rectangle::new([(x - 0.42, 0.0), (x + 0.42, bin.1)], COLOURS[0].filled())
            });
            plot.draw_series(bars).map(drop)
        });
        Self { title: title.into(), svg, size: SIZE, legend: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::text::distinct;

    #[test]
    fn no_series_is_a_single_point_shares_a_colour_or_lies_hidden() {
        let line = |name: &str, heights: &[f64]| {
            Series::new(name, Look::Line, (1..).map(f64::from).zip(heights.iter().copied()))
        };
        let chart = |series| Chart::xy("", Scale::Counts("x"), Scale::SPEEDUP, series);
        assert!(chart(vec![line("dot", &[1.0])]).is_none());
        let near = vec![line("a", &[1.0, 9.0]), line("b", &[1.01, 9.0]), line("c", &[1.0, 5.0])];
        let legend = chart(near).unwrap().legend;
        assert_eq!([&legend[0].0, &legend[1].0], ["a ≈ b", "c"]);
        let many = chart((1..=20).map(|it| line("", &[1.0, 1.3f64.powi(it)])).collect()).unwrap();
        assert_eq!(distinct(many.legend.iter().map(|(_, swatch)| swatch)).len(), 20);
    }
}
