//! The real solutions of a system over the rationals, in certified boxes.

use super::Ideal;
use crate::basis::observe::Phase;
use crate::control::sorting::sort_by;
use crate::control::{Budget, Error, Result, parallel};
use crate::field::{Domain, Rational};
use crate::polynomial::{Element, PolynomialRing};
use crate::univariate::real::{Dyadic, clear_denominators, isolate, refine};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use num_integer::Integer;
use std::fmt;

/// The most decimal places that may be asked for.
const MAX_DIGITS: usize = 100_000;

/// A closed interval whose ends are decimal fractions. It prints them exactly: `[1.414, 1.415]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

    /// Whether `value` lies between the ends, or on one.
    pub fn contains(&self, value: &Rational) -> bool {
        (self.lower()..=self.upper()).contains(value)
    }

    /// Both ends as decimals, with no rounding.
    pub fn decimals(&self) -> [String; 2] {
        self.ends.each_ref().map(|end| {
            let digits = end.unsigned_abs().to_string();
            let digits = "0".repeat((self.places + 1).saturating_sub(digits.len())) + &digits;
            let (whole, part) = digits.split_at(digits.len() - self.places);
            format!("{}{whole}.{part}", if *end < IBig::ZERO { "-" } else { "" })
        })
    }

    /// For intervals with equally many places.
    fn meets(&self, other: &Self) -> bool {
        self.ends[0] <= other.ends[1] && other.ends[0] <= self.ends[1]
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
        let view = self
            .ring
            .field()
            .as_rationals()
            .ok_or_else(|| Error::UnsupportedField("real solutions need the rationals as the field".into()))?;
        if digits > MAX_DIGITS {
            return Err(Error::Limit(format!("at most {MAX_DIGITS} digits")));
        }
        let Some(form) = self.variety()?.representations()?.pop() else { return Ok(Vec::new()) };
        let integral = |polynomial: &Vec<Element<R>>| {
            clear_denominators(&polynomial.iter().map(view.to).collect::<Vec<Rational>>())
        };
        let map = Coordinates {
            minimal: integral(&form.minimal).0,
            denominator: integral(&form.denominator),
            numerators: form.numerators.iter().map(integral).collect(),
        };
        self.session.step(Phase::Solving, 0, 0)?;
        let (budget, mut places) = (self.session.budget(), digits + 1);
        let mut roots = isolate(&map.minimal, budget)?;
        let threads = if map.minimal.len() < 32 { 1 } else { self.session.threads() };
        loop {
            let boxes = parallel::map(threads, &mut roots, |root| map.enclose(root, places, budget));
            let mut boxes: Vec<Vec<Interval>> = boxes.into_iter().collect::<Result<_>>()?;
            let meet = |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(|(a, b)| a.meets(b));
            if !boxes.iter().enumerate().any(|(index, a)| boxes[..index].iter().any(|b| meet(a, b))) {
                sort_by(&mut boxes, |a, b| {
                    a.iter().map(|interval| &interval.ends).cmp(b.iter().map(|interval| &interval.ends))
                });
                return Ok(boxes);
            }
            places *= 2;
        }
    }
}

/// A parametrisation with integer coefficients. Each polynomial stands over an integer of its own.
struct Coordinates {
    minimal: Vec<IBig>,
    denominator: (Vec<IBig>, UBig),
    numerators: Vec<(Vec<IBig>, UBig)>,
}

impl Coordinates {
    /// Refines `root` until each coordinate is known to within two units of the last of `places`.
    fn enclose(&self, root: &mut Dyadic, places: usize, budget: &Budget) -> Result<Vec<Interval>> {
        let (unit, mut bits) = (UBig::from(10u8).pow(places), 4 * places + 64 + 2 * self.minimal.len());
        loop {
            refine(&self.minimal, root, bits, budget)?;
            budget.check()?;
            let below = root.image(&self.denominator.0, bits);
            let interval = |(numerator, scale): &(Vec<IBig>, UBig)| {
                let above = root.image(numerator, bits);
                let corners = [&above.low, &above.high].map(|end| (end * &self.denominator.1 * &unit) << below.scale);
                let divisors = [&below.low, &below.high].map(|end| (end * scale) << above.scale);
                let quotients = corners.iter().flat_map(|above| divisors.iter().map(|below| above.div_floor(below)));
                let quotients: Vec<IBig> = quotients.collect();
                let ends = [quotients.iter().min()?.clone(), quotients.iter().max()? + 1u8];
                (&ends[1] - &ends[0] <= IBig::from(2)).then_some(Interval { ends, places })
            };
            if let Some(found) = (!below.holds_zero()).then(|| self.numerators.iter().map(interval).collect()).flatten()
            {
                return Ok(found);
            }
            bits *= 2;
        }
    }
}
