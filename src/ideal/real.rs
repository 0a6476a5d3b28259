//! The real solutions of a system over the rationals, in certified boxes.

use super::Ideal;
use crate::control::sorting::sort_by;
use crate::control::{Budget, Error, Result, parallel};
use crate::field::{Domain, Rational};
use crate::polynomial::{Element, PolynomialRing};
use crate::run::Session;
use crate::run::observe::Phase;
use crate::univariate::clear_denominators;
use crate::univariate::real::{Dyadic, isolate, refine};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use num_integer::Integer;
use std::fmt;

/// The most decimal places that may be asked for.
const MAX_DIGITS: usize = 100_000;
/// A polynomial with fewer coefficients is not worth another thread.
const PARALLEL_COEFFICIENTS: usize = 32;
/// A first guess of the bits that a root needs: for each decimal place, for each coefficient, and to spare.
const BITS_PER_PLACE: usize = 4;
const BITS_PER_COEFFICIENT: usize = 2;
const SPARE_BITS: usize = 64;

/// A closed interval whose ends are decimal fractions. It prints them exactly: `[1.414, 1.415]`.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x^2 - 2, y")?);
/// let side = &ideal.real_solutions(2)?[1][0];
/// assert!(side.lower().pow(2) < Rational::from(2) && Rational::from(2) < side.upper().pow(2));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    /// In units of the last place.
    ends: [IBig; 2],
    places: usize,
}

impl Interval {
    /// The lower end.
    pub fn lower(&self) -> Rational {
        Rational::reduced(self.ends[0].clone(), UBig::from(10u8).pow(self.places))
    }

    /// The upper end.
    pub fn upper(&self) -> Rational {
        Rational::reduced(self.ends[1].clone(), UBig::from(10u8).pow(self.places))
    }

    /// The number halfway between the ends.
    pub fn midpoint(&self) -> Rational {
        Rational::reduced(&self.ends[0] + &self.ends[1], UBig::from(10u8).pow(self.places) << 1)
    }

    /// Whether `value` lies between the ends, or on one.
    pub fn contains(&self, value: &Rational) -> bool {
        (self.lower()..=self.upper()).contains(value)
    }

    /// Both ends as decimals, with no rounding.
    pub fn decimals(&self) -> [String; 2] {
        self.ends.each_ref().map(|end| decimal(end, self.places))
    }

    pub(super) fn new(ends: [IBig; 2], places: usize) -> Self {
        Self { ends, places }
    }

    /// The middle, in units of the last of fewer `places`.
    pub(super) fn rounded(&self, places: usize) -> IBig {
        let unit = IBig::from(10).pow(self.places - places);
        (&self.ends[0] + &self.ends[1] + &unit).div_floor(&(unit << 1))
    }

    /// For intervals with equally many places.
    pub(super) fn meets(&self, other: &Self) -> bool {
        self.ends[0] <= other.ends[1] && other.ends[0] <= self.ends[1]
    }
}

/// The number with this many `units` of the last of its `places`.
pub(super) fn decimal(units: &IBig, places: usize) -> String {
    let digits = units.unsigned_abs().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, part) = digits.split_at(digits.len() - places);
    format!("{}{whole}{}{part}", if *units < IBig::ZERO { "-" } else { "" }, if places > 0 { "." } else { "" })
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.decimals().join(", "))
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// One box for each real solution, ascending: an interval for each variable, at most 10^−`digits` wide.
    ///
    /// The boxes are disjoint, and each holds exactly one solution. They are certified from the
    /// [parametrisation](Self::parametrize), which is as sure as the [statistics](Self::statistics) say.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedField`] unless the field is the rationals, [`Error::Limit`] for more than 100,000
    /// digits, and those of [`solve`](Self::solve).
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 1>::new(["x"]);
    /// let boxes = ring.ideal([ring.parse("x^2 - 2")?]).real_solutions(3)?;
    /// assert_eq!(boxes[1][0].to_string(), "[1.4142, 1.4143]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn real_solutions(&self, digits: usize) -> Result<Vec<Vec<Interval>>> {
        let _call = self.session.enter();
        match self.integer_coordinates(digits)? {
            Some(coordinates) => coordinates.boxes(digits, &self.session),
            None => Ok(Vec::new()),
        }
    }

    /// `None` if there is no solution.
    pub(super) fn integer_coordinates(&self, digits: usize) -> Result<Option<Coordinates>> {
        let Some(view) = self.ring.field().as_rationals() else {
            return Err(Error::UnsupportedField("real and complex solutions need the rationals as the field".into()));
        };
        if digits > MAX_DIGITS {
            return Err(Error::Limit(format!("at most {MAX_DIGITS} digits")));
        }
        let integral = |polynomial: &[Element<R>]| clear_denominators(&Vec::from_iter(polynomial.iter().map(view.to)));
        Ok(self.parametrize()?.pop().map(|component| Coordinates {
            minimal: integral(component.minimal_polynomial()).0,
            denominator: integral(component.denominator()),
            numerators: component.numerators().iter().map(|numerator| integral(numerator)).collect(),
        }))
    }
}

/// A parametrisation with integer coefficients. Each polynomial stands over an integer of its own.
pub(super) struct Coordinates {
    pub minimal: Vec<IBig>,
    pub denominator: (Vec<IBig>, UBig),
    pub numerators: Vec<(Vec<IBig>, UBig)>,
}

impl Coordinates {
    /// Encloses each real solution, with ever more places until no two boxes meet.
    fn boxes(&self, digits: usize, session: &Session) -> Result<Vec<Vec<Interval>>> {
        session.step(Phase::Solving, 0, 0)?;
        let budget = session.budget();
        let threads = parallel::threads_for(self.minimal.len(), PARALLEL_COEFFICIENTS, session.threads());
        let mut roots = isolate(&self.minimal, budget)?;
        let mut places = digits + 1;
        loop {
            let boxes = parallel::map(threads, &mut roots, |root| self.enclose(root, places, budget));
            let mut boxes: Vec<Vec<Interval>> = boxes.into_iter().collect::<Result<_>>()?;
            let meet = |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(|(a, b)| a.meets(b));
            if !boxes.iter().enumerate().any(|(index, a)| boxes[..index].iter().any(|b| meet(a, b))) {
                sort_by(&mut boxes, |a, b| a.iter().map(|side| &side.ends).cmp(b.iter().map(|side| &side.ends)));
                return Ok(boxes);
            }
            places *= 2;
        }
    }

    /// Refines `root` until each coordinate is known to within two units of the last of `places`.
    fn enclose(&self, root: &mut Dyadic, places: usize, budget: &Budget) -> Result<Vec<Interval>> {
        let mut bits = BITS_PER_PLACE * places + BITS_PER_COEFFICIENT * self.minimal.len() + SPARE_BITS;
        loop {
            refine(&self.minimal, root, bits, budget)?;
            budget.check()?;
            if let Some(found) = self.enclose_at(root, places, bits) {
                return Ok(found);
            }
            bits *= 2;
        }
    }

    /// The box by interval arithmetic on this many `bits`, if they are enough.
    fn enclose_at(&self, root: &Dyadic, places: usize, bits: usize) -> Option<Vec<Interval>> {
        let unit = UBig::from(10u8).pow(places);
        let (denominator, denominator_scale) = &self.denominator;
        let below = root.image(denominator, bits);
        if below.holds_zero() {
            return None;
        }
        let mut sides = Vec::with_capacity(self.numerators.len());
        for (numerator, scale) in &self.numerators {
            let above = root.image(numerator, bits);
            let dividends = [&above.low, &above.high].map(|end| (end * denominator_scale * &unit) << below.scale);
            let divisors = [&below.low, &below.high].map(|end| (end * scale) << above.scale);
            let quotients = dividends.iter().flat_map(|above| divisors.iter().map(|below| above.div_floor(below)));
            let quotients: Vec<IBig> = quotients.collect();
            let ends = [quotients.iter().min()?.clone(), quotients.iter().max()? + 1u8];
            if &ends[1] - &ends[0] > IBig::from(2) {
                return None;
            }
            sides.push(Interval { ends, places });
        }
        Some(sides)
    }
}
