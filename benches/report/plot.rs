//! Charts for the docs.

use plotters::prelude::*;

pub struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

pub struct Axes {
    pub x: &'static str,
    pub y: &'static str,
    /// From one tick to the next.
    pub x_step: f64,
    pub x_label: fn(f64) -> String,
}

/// Told apart with any common colour blindness.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(86, 180, 233), RGBColor(213, 94, 0), RGBColor(110, 110, 110)];

/// Writes `docs/{name}.svg`. The first series is the one that stands out.
pub fn draw(name: &str, title: &str, axes: &Axes, series: &[Series]) {
    try_draw(&format!("{}/docs/{name}.svg", crate::ROOT), title, axes, series)
        .expect("docs/ is writable");
}

/// Writes `docs/{name}.svg`: a cell for each ratio, blue above 1 and orange below.
pub fn heat_map(name: &str, title: &str, heads: &[String], rows: &[(&str, Vec<f64>)]) {
    const CELL: (i32, i32) = (50, 24);
    const CORNER: (i32, i32) = (150, 76);
    let path = format!("{}/docs/{name}.svg", crate::ROOT);
    let corner = |column: usize, row: usize| {
        (CORNER.0 + CELL.0 * column as i32, CORNER.1 + CELL.1 * row as i32)
    };
    let (width, height) = corner(heads.len(), rows.len());
    let area = SVGBackend::new(&path, (width as u32 + 10, height as u32 + 10)).into_drawing_area();
    let text = |text: &str, (x, y): (i32, i32)| {
        area.draw(&Text::new(text, (x + 6, y + 7), ("sans-serif", 14)))
    };
    let draw = || {
        area.fill(&WHITE)?;
        area.draw(&Text::new(title, (6, 10), ("sans-serif", 21)))?;
        for (column, head) in heads.iter().enumerate() {
            for (line, part) in (0..).zip(head.split_inclusive('×')) {
                text(part.trim(), (corner(column, 0).0, CORNER.1 - 40 + 15 * line))?;
            }
        }
        for (row, (label, ratios)) in rows.iter().enumerate() {
            text(label, (0, corner(0, row).1))?;
            for (column, &ratio) in ratios.iter().enumerate() {
                let colour = COLOURS[if ratio < 1.0 { 2 } else { 0 }]
                    .mix((ratio.log2().abs() / 3.0 + 0.08).min(0.7));
                area.draw(&Rectangle::new(
                    [corner(column, row), corner(column + 1, row + 1)],
                    colour.filled(),
                ))?;
                text(&format!("{ratio:.2}"), corner(column, row))?;
            }
        }
        area.present()
    };
    draw().expect("docs/ is writable");
}

fn try_draw(
    path: &str,
    title: &str,
    axes: &Axes,
    series: &[Series],
) -> Result<(), Box<dyn std::error::Error>> {
    let points = || series.iter().flat_map(|series| &series.points);
    let (left, right) = points()
        .fold((f64::MAX, 0.0f64), |(left, right), point| (left.min(point.0), right.max(point.0)));
    let top = points().map(|point| point.1).fold(0.0, f64::max) * 1.08;
    let ticks = (left / axes.x_step) as i32..(right / axes.x_step) as i32;

    let area = SVGBackend::new(path, (820, 440)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 21))
        .margin(14)
        .margin_right(34)
        .x_label_area_size(48)
        .y_label_area_size(60)
        .build_cartesian_2d(f64::from(ticks.start)..f64::from(ticks.end), 0.0..top)?;
    chart
        .configure_mesh()
        .x_desc(axes.x)
        .y_desc(axes.y)
        .x_label_formatter(&|tick| (axes.x_label)(tick * axes.x_step))
        .y_label_formatter(&|y| format!("{}", (y * 10.0).round() / 10.0))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 16))
        .draw()?;
    for (index, (series, colour)) in series.iter().zip(COLOURS).enumerate() {
        let style = colour.stroke_width(if index == 0 { 3 } else { 2 });
        let line = LineSeries::new(series.points.iter().map(|&(x, y)| (x / axes.x_step, y)), style);
        chart
            .draw_series(line)?
            .label(series.name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
    }
    // The legend goes in the corner that the lines leave free.
    let starts_high = series[0].points[0].1 > top / 2.0;
    let corner =
        if starts_high { SeriesLabelPosition::LowerRight } else { SeriesLabelPosition::UpperLeft };
    chart
        .configure_series_labels()
        .position(corner)
        .background_style(WHITE)
        .label_font(("sans-serif", 17))
        .draw()?;
    Ok(area.present()?)
}
