//! Two coordinates of the real solutions, and in the plane also the curves that meet in them.

use super::{BLUE, Canvas, GREEN, GREY, ORANGE, Point, RED};
use crate::control::{Error, Result};
use crate::field::{Domain, Rational};
use crate::ideal::Ideal;
use crate::monomial::Exponents;
use crate::polynomial::{Polynomial, PolynomialRing, check_variable};
use num_traits::{Signed, ToPrimitive};
use std::fmt::Write;

const SIDE: f64 = 440.0;
const MARGIN: f64 = 70.0;
/// More than a double shows.
const DIGITS: usize = 40;
/// A curve is traced through this many cells in each direction.
const CELLS: usize = 220;
/// The window is this many times as wide as the solutions are, and has about this many ticks.
const ZOOM: f64 = 2.0;
const TICKS: f64 = 6.0;
/// Without solutions, it reaches this far from the origin.
const DEFAULT_REACH: f64 = 3.0;
/// Solutions that are closer than this share of their size look like one.
const RESOLUTION: f64 = 1e-9;
const CURVE_COLOURS: [&str; 4] = [BLUE, ORANGE, GREEN, GREY];
const LEGEND_CHARACTERS: usize = 60;
const LEGEND_LINE: f64 = 20.0;

/// The real solutions in the plane of the variables with these two indices. In a ring of two variables, the curves of
/// the first four generators are drawn too, where their signs change.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless these are two different variables, [`Error::Limit`] for a coordinate beyond
/// 10^300, and those of [`Ideal::real_solutions`].
///
/// ```
/// use escalier::{prelude::*, svg};
///
/// let ring = Ring::<Rational, DegRevLex, 2>::new(["x", "y"]);
/// let picture = svg::solutions(&ring.ideal(ring.parse_system("x^2 + y^2 - 4, x*y - 1")?), [0, 1])?;
/// assert!(picture.contains("4 real solutions"));
/// # Ok::<(), escalier::Error>(())
/// ```
pub fn solutions<R: PolynomialRing>(ideal: &Ideal<R>, axes: [usize; 2]) -> Result<String> {
    const FARTHEST: f64 = 1e300;
    let ring = ideal.ring();
    if ring.variable_count() < 2 || axes[0] == axes[1] {
        return Err(Error::InvalidArgument("solutions are drawn in two different variables".into()));
    }
    axes.iter().try_for_each(|&axis| check_variable(ring, axis))?;
    let boxes = ideal.real_solutions(DIGITS)?;
    let points: Vec<[f64; 2]> = boxes.iter().map(|sides| axes.map(|axis| double(&sides[axis].lower()))).collect();
    if !points.as_flattened().iter().all(|coordinate| coordinate.abs() < FARTHEST) {
        return Err(Error::Limit("a coordinate in a picture is at most 10^300".into()));
    }
    let window = Window::around(&points);
    let curves = ideal.generators().iter().filter(|curve| ring.variable_count() == 2 && !curve.is_constant());
    let curves: Vec<(&Polynomial<R>, &str)> = curves.zip(CURVE_COLOURS).collect();
    let title = format!("{} real solution{}", points.len(), if points.len() == 1 { "" } else { "s" });
    let mut canvas = Canvas::new(SIDE + 2.0 * MARGIN, SIDE + 2.0 * MARGIN + LEGEND_LINE * curves.len() as f64, &title);
    window.draw_frame(&mut canvas, axes.map(|axis| &ring.names()[axis][..]));
    for (line, (curve, colour)) in curves.into_iter().enumerate() {
        let path = window.trace(&terms_of(curve, axes));
        canvas.add(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.8" stroke-linecap="round"/>"#
        ));
        let mut label = format!("{curve} = 0");
        if let Some((cut, _)) = label.char_indices().nth(LEGEND_CHARACTERS) {
            label.replace_range(cut.., "…");
        }
        canvas.legend((MARGIN, SIDE + 1.9 * MARGIN + LEGEND_LINE * line as f64), &[(colour, &label)]);
    }
    for point in points {
        canvas.dot(window.place(point), 5.0, RED);
    }
    Ok(canvas.finish())
}

fn double(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

/// The exponents on both axes, and the coefficients over the largest, which keeps them within doubles.
fn terms_of<R: PolynomialRing>(curve: &Polynomial<R>, axes: [usize; 2]) -> Vec<([i32; 2], f64)> {
    let view = curve.ring().field().as_rationals().expect("there are real solutions only over the rationals");
    let largest = curve.terms().iter().map(|term| (view.to)(&term.1).abs()).max().expect("the curve is not zero");
    let terms = curve.terms().iter();
    terms.map(|(m, c)| (axes.map(|axis| m.exponent(axis) as i32), double(&((view.to)(c) / &largest)))).collect()
}

/// A square of the plane. Both axes have one scale, so that circles are round.
struct Window {
    corner: [f64; 2],
    width: f64,
}

impl Window {
    fn around(points: &[[f64; 2]]) -> Self {
        let ends = [0, 1].map(|axis| {
            let values = points.iter().map(|point| point[axis]);
            [values.clone().reduce(f64::min), values.reduce(f64::max)].map(Option::unwrap_or_default)
        });
        let spread = ends.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        let size = ends.as_flattened().iter().map(|end| end.abs()).fold(0.0, f64::max);
        let width = if spread > RESOLUTION * size { ZOOM * spread } else { 2.0 * size.max(DEFAULT_REACH) };
        Self { corner: ends.map(|[low, high]| (low + high - width) / 2.0), width }
    }

    fn place(&self, point: [f64; 2]) -> Point {
        let [x, y] = [0, 1].map(|axis| (point[axis] - self.corner[axis]) / self.width * SIDE);
        (MARGIN + x, MARGIN + SIDE - y)
    }

    fn draw_frame(&self, canvas: &mut Canvas, names: [&str; 2]) {
        let power = (self.width / TICKS).log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powf(power));
        let step = steps.into_iter().find(|step| step * TICKS >= self.width).unwrap_or(self.width);
        let label = |value: f64| match power {
            _ if value == 0.0 => "0".into(),
            -5.0..5.0 => format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize),
            _ => format!("{value:.*e}", (value.abs().log10().floor() - power).max(0.0) as usize),
        };
        for axis in 0..2 {
            let first = (self.corner[axis] / step).ceil();
            let values = (0..=TICKS as u32).map(|tick| (first + f64::from(tick)) * step);
            for value in values.filter(|&value| value <= self.corner[axis] + self.width) {
                let (x, y) = self.place([value; 2]);
                let colour = if value == 0.0 { GREY } else { "#e6e9ec" };
                if axis == 0 {
                    canvas.line((x, MARGIN), (x, MARGIN + SIDE), colour);
                    canvas.text((x, MARGIN + SIDE + 18.0), "middle", &label(value));
                } else {
                    canvas.line((MARGIN, y), (MARGIN + SIDE, y), colour);
                    canvas.text((MARGIN - 8.0, y + 4.5), "end", &label(value));
                }
            }
        }
        canvas.line((MARGIN, MARGIN + SIDE), (MARGIN + SIDE, MARGIN + SIDE), "black");
        canvas.line((MARGIN, MARGIN + SIDE), (MARGIN, MARGIN), "black");
        canvas.text((MARGIN + SIDE, MARGIN + SIDE + 38.0), "end", names[0]);
        canvas.text((MARGIN - 20.0, MARGIN - 10.0), "start", names[1]);
    }

    /// In each cell, joins the places on its edges where the sign changes (marching squares).
    fn trace(&self, terms: &[([i32; 2], f64)]) -> String {
        let node = |cell: [usize; 2]| {
            let point = [0, 1].map(|axis| self.corner[axis] + self.width * cell[axis] as f64 / CELLS as f64);
            (point, terms.iter().map(|([a, b], c)| c * point[0].powi(*a) * point[1].powi(*b)).sum::<f64>())
        };
        let nodes: Vec<Vec<([f64; 2], f64)>> =
            (0..=CELLS).map(|x| (0..=CELLS).map(|y| node([x, y])).collect()).collect();
        let mut path = String::new();
        for (x, y) in (0..CELLS).flat_map(|x| (0..CELLS).map(move |y| (x, y))) {
            let corners = [nodes[x][y], nodes[x + 1][y], nodes[x + 1][y + 1], nodes[x][y + 1], nodes[x][y]];
            if !corners.iter().all(|corner| corner.1.is_finite()) {
                continue;
            }
            let edges = corners.windows(2).filter(|edge| (edge[0].1 < 0.0) != (edge[1].1 < 0.0));
            for (edge, command) in edges.zip(['M', 'L'].into_iter().cycle()) {
                let share = edge[0].1 / (edge[0].1 - edge[1].1);
                let (x, y) =
                    self.place([0, 1].map(|axis| edge[0].0[axis] + share * (edge[1].0[axis] - edge[0].0[axis])));
                let _ = write!(path, "{command}{x:.1} {y:.1}");
            }
        }
        path
    }
}
