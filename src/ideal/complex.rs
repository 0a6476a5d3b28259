//! The complex solutions of a system over the rationals, in certified boxes.

use super::Ideal;
use super::real::{Coordinates, Interval, decimal};
use crate::control::sorting::sort_by;
use crate::control::{Result, parallel};
use crate::polynomial::PolynomialRing;
use crate::run::Session;
use crate::run::observe::Phase;
use crate::univariate::complex::{Complex, Disc, Root, Roots, shifted, sum_of_sizes};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use num_integer::Integer;
use std::fmt;

/// A root that is too coarse is refined by this many bits more than it seems to lack.
const SPARE_BITS: f64 = 4.0;

/// A box that holds exactly one complex solution.
///
/// It prints each part to within 10^−`digits`, such as `0.500+0.866*i, -1.000`. A real solution has no `i`, and any
/// other has one.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, DegRevLex, 1>::new(["x"]);
/// let solutions = ring.ideal([ring.parse("x^3 + 1")?]).complex_solutions(3)?;
/// assert!(solutions[0].is_real() && solutions[0].real_parts()[0].contains(&Rational::from(-1)));
/// assert_eq!(solutions[2].to_string(), "0.500+0.866*i");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct ComplexBox {
    real: Vec<Interval>,
    imaginary: Vec<Interval>,
    is_real: bool,
    /// The places that are printed.
    digits: usize,
}

impl ComplexBox {
    /// For each variable, an interval that holds its real part.
    pub fn real_parts(&self) -> &[Interval] {
        &self.real
    }

    /// For each variable, an interval that holds its imaginary part. For a real solution they are exactly zero.
    pub fn imaginary_parts(&self) -> &[Interval] {
        &self.imaginary
    }

    /// Whether all coordinates are real. That is proved either way, however small an imaginary part is.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    fn sides(&self) -> impl Iterator<Item = &Interval> {
        self.real.iter().zip(&self.imaginary).flat_map(|(real, imaginary)| [real, imaginary])
    }

    /// The parts as they are printed, in units of the last digit.
    fn rounded(&self) -> Vec<IBig> {
        self.sides().map(|side| side.rounded(self.digits)).collect()
    }
}

impl fmt::Display for ComplexBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.rounded();
        let looks_real = parts.chunks(2).all(|coordinate| coordinate[1].is_zero());
        let show = |coordinate: &[IBig]| {
            let [real, imaginary] = [0, 1].map(|part| decimal(&coordinate[part], self.digits));
            match coordinate[1] < IBig::ZERO {
                _ if self.is_real || (coordinate[1].is_zero() && !looks_real) => real,
                true => format!("{real}{imaginary}*i"),
                false => format!("{real}+{imaginary}*i"),
            }
        };
        f.write_str(&Vec::from_iter(parts.chunks(2).map(show)).join(", "))
    }
}

impl fmt::Debug for ComplexBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({self})")
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// One box for each distinct complex solution, with sides of at most 10^−`digits`. The real ones come first.
    ///
    /// The boxes are disjoint, and print differently: they have more digits if that needs them. They are certified as
    /// [`real_solutions`](Self::real_solutions) are, and this fails as that does.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 2>::new(["x", "y"]);
    /// let solutions = ring.ideal(ring.parse_system("(x^2 + 2)^3, y - x^2")?).complex_solutions(2)?;
    /// assert_eq!(format!("{solutions:?}"), "[(0.00-1.41*i, -2.00), (0.00+1.41*i, -2.00)]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn complex_solutions(&self, digits: usize) -> Result<Vec<ComplexBox>> {
        let _call = self.session.enter();
        match self.integer_coordinates(digits)? {
            Some(coordinates) => coordinates.complex_boxes(digits, &self.session),
            None => Ok(Vec::new()),
        }
    }
}

impl Coordinates {
    fn complex_boxes(&self, mut digits: usize, session: &Session) -> Result<Vec<ComplexBox>> {
        let mut roots = Roots::new(&self.minimal, session.budget());
        let mut radii = vec![f64::INFINITY; self.minimal.len() - 1];
        loop {
            session.step(Phase::Solving, 0, 0)?;
            let roots = roots.isolate(&radii)?;
            let enclose = |root: &Root| session.budget().check().map(|()| self.enclose_disc(root, digits));
            let mut boxes = Vec::with_capacity(roots.len());
            for (outcome, radius) in parallel::map(session.threads(), &roots, enclose).into_iter().zip(&mut radii) {
                match outcome? {
                    Ok(found) => boxes.push(found),
                    Err(smaller) => *radius = smaller,
                }
            }
            if boxes.len() < roots.len() {
                continue;
            }
            let are_alike = |a: &ComplexBox, b: &ComplexBox| {
                a.sides().zip(b.sides()).all(|(a, b)| a.meets(b))
                    || (a.is_real == b.is_real && a.rounded() == b.rounded())
            };
            if !boxes.iter().enumerate().any(|(index, a)| boxes[..index].iter().any(|b| are_alike(a, b))) {
                sort_by(&mut boxes, |a, b| b.is_real.cmp(&a.is_real).then_with(|| a.rounded().cmp(&b.rounded())));
                return Ok(boxes);
            }
            digits = 2 * digits + 1;
        }
    }

    /// The box, or else a radius for the root that may be small enough.
    fn enclose_disc(&self, root: &Root, digits: usize) -> Result<ComplexBox, f64> {
        let places = digits + 1;
        let unit = UBig::from(10u8).pow(places);
        let bits = 2 * root.bits + unit.bit_len();
        let (denominator, denominator_scale) = &self.denominator;
        let below = root.disc.image(denominator, bits);
        if !below.is_far_from_zero() {
            return Err(root.disc.radius - (below.radius - below.centre.size()).min(bits as f64) - SPARE_BITS);
        }
        let mut found = ComplexBox { real: Vec::new(), imaginary: Vec::new(), is_real: root.is_real, digits };
        for (numerator, scale) in &self.numerators {
            let above = root.disc.image(numerator, bits);
            let factor = denominator_scale * &unit;
            // In halves of the last place.
            let error = quotient_error(&above, &below) + factor.bit_len() as f64 - scale.bit_len() as f64 + 2.0;
            if error > 0.0 {
                return Err(root.disc.radius - error - SPARE_BITS);
            }
            let [real, imaginary] = nearest_quotient(&above.centre, &factor, &below.centre, scale);
            let side = |middle: IBig| Interval::new([&middle - 1u8, middle + 1u8], places);
            found.real.push(side(real));
            found.imaginary.push(if root.is_real { Interval::new([IBig::ZERO; 2], places) } else { side(imaginary) });
        }
        Ok(found)
    }
}

/// The logarithm of how far a quotient can be from that of the centres, for a divisor that is far from zero.
fn quotient_error(above: &Disc, below: &Disc) -> f64 {
    let quotient = above.centre.size() - below.centre.size();
    sum_of_sizes(above.radius, quotient + below.radius) - (below.centre.size() - 1.0)
}

/// The integers nearest to the parts of (`above`·`factor`)/(`below`·`divisor`).
fn nearest_quotient(above: &Complex, factor: &UBig, below: &Complex, divisor: &UBig) -> [IBig; 2] {
    let above = above.times(&below.conjugate());
    let below = below.times(&below.conjugate());
    let places = above.exponent - below.exponent;
    let divisor = shifted(&(&below.parts[0] * divisor), (-places).max(0));
    above.parts.map(|part| (shifted(&(part * factor), places.max(0) + 1) + &divisor).div_floor(&(&divisor << 1)))
}
