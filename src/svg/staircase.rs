//! The staircase of an ideal in two or three variables.

use super::{BLUE, Canvas, GREY, ORANGE, Point, RED};
use crate::basis::GroebnerBasis;
use crate::control::{Error, Result};
use crate::polynomial::PolynomialRing;

/// The highest exponent of a leading monomial in a picture of two and of three variables.
const MAX_EXPONENTS: [u32; 2] = [100, 24];
const SIDE: f64 = 420.0;
const MARGIN: f64 = 60.0;

/// The monomials outside the leading ideal, their border, and its corners: the leading monomials.
///
/// A staircase without end is drawn a little beyond its last corner.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless there are two or three variables, and [`Error::Limit`] if a leading monomial
/// has an exponent above 100, or above 24 in three variables.
pub fn staircase<R: PolynomialRing>(basis: &GroebnerBasis<R>) -> Result<String> {
    let names = basis.ring().names();
    let limit = MAX_EXPONENTS.get(names.len().wrapping_sub(2)).ok_or_else(|| {
        Error::InvalidArgument(format!("a staircase is drawn in two or three variables, not in {}", names.len()))
    })?;
    let leads: Vec<[u32; 3]> =
        basis.supports().leads().map(|lead| [lead[0], lead[1], lead.get(2).copied().unwrap_or(0)]).collect();
    if leads.as_flattened().iter().any(|exponent| exponent > limit) {
        return Err(Error::Limit(format!("a picture of {} variables has exponents up to {limit}", names.len())));
    }
    let extent =
        |axis: usize| if axis < names.len() { leads.iter().map(|lead| lead[axis]).fold(2, u32::max) + 2 } else { 1 };
    let region = Region { extents: [0, 1, 2].map(extent), leads };
    let count = region.cells().filter(|&cell| region.is_stair(cell)).count();
    let title = if basis.is_zero_dimensional() {
        format!("Staircase of degree {count}")
    } else {
        "Staircase without end".into()
    };
    let mut canvas = Canvas::new(SIDE + 2.0 * MARGIN, SIDE + 2.5 * MARGIN, &title);
    if names.len() == 2 {
        region.draw_plane(&mut canvas, names)
    } else {
        region.draw_space(&mut canvas, names)
    }
    canvas.legend(
        (MARGIN, SIDE + 2.2 * MARGIN),
        &[(BLUE, "staircase"), (ORANGE, "border"), (RED, "corners: leading monomials")],
    );
    Ok(canvas.finish())
}

struct Region {
    leads: Vec<[u32; 3]>,
    extents: [u32; 3],
}

impl Region {
    /// From the back to the front.
    fn cells(&self) -> impl Iterator<Item = [u32; 3]> {
        let [a, b, c] = self.extents;
        (0..a).flat_map(move |x| (0..b).flat_map(move |y| (0..c).map(move |z| [x, y, z])))
    }

    fn is_stair(&self, cell: [u32; 3]) -> bool {
        !self.leads.iter().any(|lead| lead.iter().zip(cell).all(|(&lead, exponent)| lead <= exponent))
    }

    /// The colour of a monomial of the staircase, the border or the corners.
    fn colour(&self, cell: [u32; 3]) -> Option<&'static str> {
        let below = |axis: usize| std::array::from_fn(|other| cell[other] - u32::from(other == axis));
        match () {
            () if self.is_stair(cell) => Some(BLUE),
            () if self.leads.contains(&cell) => Some(RED),
            () => (0..3).any(|axis| cell[axis] > 0 && self.is_stair(below(axis))).then_some(ORANGE),
        }
    }

    fn draw_plane(&self, canvas: &mut Canvas, names: &[String]) {
        let most = self.extents[0].max(self.extents[1]);
        let step = SIDE / f64::from(most);
        let at = |x: f64, y: f64| (MARGIN + (x + 0.5) * step, MARGIN + SIDE - (y + 0.5) * step);
        for cell in (Self { leads: Vec::new(), extents: [most, most, 1] }).cells() {
            let x = f64::from(cell[0]);
            let y = f64::from(cell[1]);
            if self.is_stair(cell) {
                canvas.rectangle(at(x - 0.5, y + 0.5), (step, step), BLUE, 0.15);
            }
            match self.colour(cell) {
                Some(colour) => canvas.dot(at(x, y), (0.25 * step).clamp(2.0, 9.0), colour),
                None if most <= 30 => canvas.dot(at(x, y), 2.5, GREY),
                None => {}
            }
        }
        canvas.line((MARGIN, MARGIN + SIDE), (MARGIN + SIDE, MARGIN + SIDE), "black");
        canvas.line((MARGIN, MARGIN + SIDE), (MARGIN, MARGIN), "black");
        for exponent in (0..most).step_by(most.div_ceil(14) as usize) {
            let (x, y) = at(exponent.into(), exponent.into());
            canvas.text((x, MARGIN + SIDE + 18.0), "middle", &exponent.to_string());
            canvas.text((MARGIN - 8.0, y + 4.5), "end", &exponent.to_string());
        }
        canvas.text((MARGIN + SIDE, MARGIN + SIDE + 38.0), "end", &names[0]);
        canvas.text((MARGIN - 20.0, MARGIN - 10.0), "start", &names[1]);
    }

    /// A cube for each monomial of the staircase, and a dot on its faces for each one of the border.
    fn draw_space(&self, canvas: &mut Canvas, names: &[String]) {
        const SHADES: [&str; 3] = ["#5b8fc9", BLUE, "#a9c6e8"];
        let [a, b, c] = self.extents.map(f64::from);
        let step = (SIDE / (0.866 * (a + b))).min(SIDE / (c + 0.5 * (a + b)));
        let origin = (MARGIN + SIDE / 2.0 + 0.433 * step * (a - b), MARGIN + c * step);
        let at = |[x, y, z]: [f64; 3]| -> Point {
            (origin.0 + 0.866 * step * (y - x), origin.1 + step * (0.5 * (x + y) - z))
        };
        for (axis, name) in names.iter().enumerate() {
            let end = |beyond: f64| {
                at(std::array::from_fn(|other| if other == axis { [a, b, c][axis] + beyond / step } else { 0.0 }))
            };
            canvas.line(origin, end(5.0), "black");
            canvas.text((end(16.0).0, end(16.0).1 + 6.0), "middle", name);
        }
        for cell in self.cells().filter(|&cell| self.is_stair(cell)) {
            for (axis, shade) in SHADES.into_iter().enumerate() {
                let next: [u32; 3] = std::array::from_fn(|other| cell[other] + u32::from(other == axis));
                if self.is_stair(next) && next[axis] < self.extents[axis] {
                    continue;
                }
                let on_face = |(u, v): Point| {
                    let mut point = next.map(f64::from);
                    point[(axis + 1) % 3] += u;
                    point[(axis + 2) % 3] += v;
                    at(point)
                };
                canvas.polygon(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(on_face), shade);
                if self.colour(next) == Some(ORANGE) {
                    canvas.dot(on_face((0.5, 0.5)), (0.12 * step).clamp(1.5, 6.0), ORANGE);
                }
            }
        }
        for lead in &self.leads {
            canvas.dot(at(lead.map(f64::from)), (0.18 * step).clamp(2.5, 8.0), RED);
        }
    }
}
