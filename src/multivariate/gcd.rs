//! The gcd, interpolated from gcds in one variable (Zippel, 1979). It is checked by division, so chance only affects
//! the time.
//!
//! ```text
//! bound the gcd's degree in each variable, by its image at a random point
//! if it lacks a variable that occurs: take the gcd of the coefficients in that one
//! else choose a main variable; scale each image in it to lead with the gcd of the leading coefficients
//!     interpolate, and divide by the content
//! ```

use super::interpolation::Grid;
use super::{Sparse, SparseRing, integers};
use crate::control::{Budget, Error, Result, Rng};
use crate::extension::ExtensionField;
use crate::field::{Domain, PrimeField, may_be_finite, require_finite};
use crate::univariate::UnivariateRing;

/// A finite field of fewer bits gets few attempts, and then an extension of this many.
const LARGE_FIELD_BITS: f64 = 40.0;
const SMALL_FIELD_ATTEMPTS: usize = 3;
/// In a large field, so many fail only if it breaks its laws.
const ATTEMPTS: usize = 64;

/// The monic gcd of two polynomials, and what is left of each.
pub(crate) struct Common<E> {
    pub divisor: Sparse<E>,
    pub cofactors: [Sparse<E>; 2],
}

impl<E: Clone> Common<E> {
    pub(super) fn map<F>(&self, map: impl Fn(&Sparse<E>) -> Sparse<F>) -> Common<F> {
        Common { divisor: map(&self.divisor), cofactors: self.cofactors.each_ref().map(map) }
    }
}

type Pair<'a, E> = [&'a Sparse<E>; 2];

/// `None` if a random point was unlucky.
type Attempted<T> = Result<Option<T>>;

/// It is not generic, so it is compiled once for all prime fields of one word.
pub(super) fn word_gcd(field: &PrimeField, pair: Pair<u64>, budget: &Budget) -> Result<Common<u64>> {
    SparseRing::new(field, budget).gcd_in_field(pair)
}

impl<D: Domain> SparseRing<'_, D> {
    /// For nonzero polynomials.
    pub fn gcd(&self, a: &Sparse<D::Element>, b: &Sparse<D::Element>) -> Result<Common<D::Element>> {
        if a.len() == 1 || b.len() == 1 {
            return Ok(self.common_monomial([a, b]));
        }
        if a == b {
            let lead = self.constant(a.variables, a.coefficients[0].clone());
            return Ok(Common { divisor: self.monic(a), cofactors: [lead.clone(), lead] });
        }
        a.check_degrees().and(b.check_degrees())?;
        if let Some(view) = self.field.as_rationals() {
            return Ok(integers::gcd([&a.map(view.to), &b.map(view.to)], self.budget)?
                .map(|part| part.map(|value| (view.from)(value.clone()))));
        }
        if const { !may_be_finite::<D>() } {
            unreachable!("the type promised to be the rationals");
        }
        if let Some(finite) = self.field.as_finite().filter(|finite| finite.has_plain_residues(self.field))
            && let Ok(prime) = u64::try_from(&finite.prime)
        {
            let [a, b] = [a, b].map(|own| own.map(|value| finite.coordinates(value)[0]));
            let common = word_gcd(&PrimeField::unchecked(prime), [&a, &b], self.budget)?;
            return Ok(common.map(|part| part.map(|&residue| finite.element(&[residue]))));
        }
        self.gcd_in_field([a, b])
    }

    fn gcd_in_field(&self, pair: Pair<D::Element>) -> Result<Common<D::Element>> {
        let small = self.field.as_finite().filter(|finite| finite.order_bits() < LARGE_FIELD_BITS);
        if let Some(common) = self.attempt_gcd(pair, if small.is_some() { SMALL_FIELD_ATTEMPTS } else { ATTEMPTS })? {
            return Ok(common);
        }
        if let Some(finite) = small {
            // A monic gcd is the same over any extension.
            let extension = ExtensionField::of_bits(self.field, &finite, LARGE_FIELD_BITS)?;
            let [a, b] = pair.map(|own| own.map(|value| vec![value.clone()]));
            if let Some(common) = SparseRing::new(&extension, self.budget).attempt_gcd([&a, &b], ATTEMPTS)? {
                return Ok(common.map(|part| part.map(|value| value[0].clone())));
            }
        }
        Err(Error::CheckFailed("no random point gives a gcd".into()))
    }

    fn attempt_gcd(&self, pair: Pair<D::Element>, attempts: usize) -> Attempted<Common<D::Element>> {
        let univariate = UnivariateRing::new(self.field.clone()).budget(self.budget.clone());
        let mut zippel = Zippel { ring: self, univariate, rng: Rng::new(0) };
        (0..attempts).find_map(|_| zippel.gcd(pair).transpose()).transpose()
    }

    /// Takes out the highest monomial that divides both.
    fn common_monomial(&self, pair: Pair<D::Element>) -> Common<D::Element> {
        let mut lowest = pair[0].monomial(0).to_vec();
        for (monomial, _) in pair.iter().flat_map(|own| own.terms()) {
            for (least, &exponent) in lowest.iter_mut().zip(monomial) {
                *least = exponent.min(*least);
            }
        }
        let lowered = |own: &Sparse<D::Element>| {
            let mut own = own.clone();
            for (exponent, least) in own.exponents.iter_mut().zip(lowest.iter().cycle()) {
                *exponent -= least;
            }
            own
        };
        Common { cofactors: pair.map(lowered), divisor: Sparse::term(&lowest, self.field.one_element()) }
    }

    /// The monic product of the distinct irreducible factors of a nonzero polynomial.
    pub fn square_free_part(&self, a: &Sparse<D::Element>) -> Result<Sparse<D::Element>> {
        let mut repeated = self.monic(a);
        for variable in 0..a.variables {
            let derivative = self.derivative(a, variable);
            if !derivative.is_zero() {
                repeated = self.gcd(&repeated, &derivative)?.divisor;
            }
        }
        let simple = self.monic(&self.quotient(a, &repeated)?);
        // What is left once the factors of `simple` are gone has multiplicities that the characteristic divides.
        let mut common = simple.clone();
        while !common.is_constant() {
            let Common { divisor, cofactors: [rest, _] } = self.gcd(&repeated, &common)?;
            common = divisor;
            repeated = rest;
        }
        if repeated.is_constant() {
            return Ok(simple);
        }
        let finite = require_finite(self.field, "the square-free part of an inseparable polynomial")?;
        self.multiply(&simple, &self.square_free_part(&self.frobenius_root(&repeated, &finite))?)
    }
}

struct Zippel<'a, D: Domain> {
    ring: &'a SparseRing<'a, D>,
    univariate: UnivariateRing<D>,
    rng: Rng,
}

impl<D: Domain> Zippel<'_, D> {
    fn gcd(&mut self, pair: Pair<D::Element>) -> Attempted<Common<D::Element>> {
        let ring = self.ring;
        if pair.iter().any(|own| own.len() == 1) {
            return Ok(Some(ring.common_monomial(pair)));
        }
        let degrees = pair.map(Sparse::degrees);
        let used: Vec<usize> = (0..pair[0].variables).filter(|&v| degrees[0][v] + degrees[1][v] > 0).collect();
        if let [variable] = used[..] {
            let [a, b] = pair.map(|own| self.collect(own, &own.coefficients, variable));
            let coefficients =
                self.univariate.gcd(&a, &b)?.into_iter().map(|value| ring.constant(pair[0].variables, value));
            return self.checked(pair, Sparse::of_coefficients(variable, &Vec::from_iter(coefficients)));
        }
        let Some(bounds) = self.degree_bounds(pair, &degrees)? else { return Ok(None) };
        if bounds.iter().all(|&bound| bound == 0) {
            return self.checked(pair, ring.one(bounds.len()));
        }
        if let Some(side) = degrees.iter().position(|own| *own == bounds)
            && let Some(common) = self.checked(pair, pair[side].clone())?
        {
            return Ok(Some(common));
        }
        if let Some(&absent) = used.iter().find(|&&variable| bounds[variable] == 0) {
            let Some(divisor) = self.content(&pair.map(|own| own.coefficients_in(absent)).concat())? else {
                return Ok(None);
            };
            return self.checked(pair, divisor);
        }
        // The shorter the leading coefficients are, the less their gcd adds to the images.
        let leading_terms =
            |side: usize, v: usize| pair[side].terms().filter(|term| term.0[v] == degrees[side][v]).count();
        let cost = |&v: &usize| (leading_terms(0, v).min(leading_terms(1, v)), std::cmp::Reverse(bounds[v]));
        let main = used.iter().copied().min_by_key(cost).expect("some variable occurs");
        let Some(primitive) = self.primitive_gcd(pair, main, &bounds)? else { return Ok(None) };
        let Some(common) = self.checked(pair, primitive)? else { return Ok(None) };
        if common.divisor.degrees() == bounds {
            return Ok(Some(common));
        }
        // The contents in the main variable may have a gcd too.
        let Some(rest) = self.gcd(common.cofactors.each_ref())? else { return Ok(None) };
        Ok(Some(Common { divisor: ring.multiply(&common.divisor, &rest.divisor)?, ..rest }))
    }

    /// The polynomial in one variable whose terms have these `values`.
    fn collect(&self, polynomial: &Sparse<D::Element>, values: &[D::Element], variable: usize) -> Vec<D::Element> {
        let field = self.ring.field;
        let mut dense = Vec::new();
        for ((monomial, _), value) in polynomial.terms().zip(values) {
            let power = monomial[variable] as usize;
            if dense.len() <= power {
                dense.resize(power + 1, field.zero_element());
            }
            dense[power] = field.sum(&dense[power], value);
        }
        dense
    }

    /// An image's gcd has at least the true degree, provided that one polynomial keeps its own.
    fn degree_bounds(&mut self, pair: Pair<D::Element>, degrees: &[Vec<u32>; 2]) -> Attempted<Vec<u32>> {
        let point = self.ring.random_point(pair[0].variables, &mut self.rng);
        let values = pair.map(|own| self.ring.term_values(own, &point));
        let mut bounds = vec![0; point.len()];
        for variable in (0..point.len()).filter(|&variable| degrees[0][variable].min(degrees[1][variable]) > 0) {
            let [a, b] = [0, 1].map(|side| self.collect(pair[side], &values[side], variable));
            if [&a, &b].iter().all(|image| self.ring.field.vanishes(&image[image.len() - 1])) {
                return Ok(None);
            }
            bounds[variable] = self.univariate.gcd(&a, &b)?.len() as u32 - 1;
        }
        Ok(Some(bounds))
    }

    /// The gcd of the nonzero ones, of which there is at least one.
    fn content(&mut self, polynomials: &[Sparse<D::Element>]) -> Attempted<Sparse<D::Element>> {
        let mut nonzero: Vec<&Sparse<D::Element>> = polynomials.iter().filter(|own| !own.is_zero()).collect();
        nonzero.sort_by_key(|own| own.len());
        let mut content = nonzero[0].clone();
        for next in &nonzero[1..] {
            if content.is_constant() {
                break;
            }
            let Some(common) = self.gcd([&content, next])? else { return Ok(None) };
            content = common.divisor;
        }
        Ok(Some(content))
    }

    /// A candidate for the gcd without its content in the `main` variable. It has the degree of the bound there.
    fn primitive_gcd(&mut self, pair: Pair<D::Element>, main: usize, bounds: &[u32]) -> Attempted<Sparse<D::Element>> {
        let ring = self.ring;
        let sides = pair.map(|own| own.coefficients_in(main));
        let Some(leads) = self.gcd(sides.each_ref().map(|side| &side[side.len() - 1]))? else { return Ok(None) };
        let mut degrees: Vec<u32> =
            bounds.iter().zip(leads.divisor.degrees()).map(|(own, added)| own + added).collect();
        degrees[main] = 0;
        let length = bounds[main] as usize + 1;
        let mut images = |grid: &Grid<D::Element>| {
            let values = sides.each_ref().map(|side| ring.on_grid(side, grid));
            let mut rows = Vec::new();
            for (point, lead) in ring.on_grid(std::slice::from_ref(&leads.divisor), grid)[0].iter().enumerate() {
                let [a, b] = values.each_ref().map(|side| Vec::from_iter(side.iter().map(|own| own[point].clone())));
                rows.push(self.univariate.scale(&self.univariate.gcd(&a, &b)?, lead));
                if rows[point].len() != length {
                    return Ok(None);
                }
            }
            Ok(Some(rows))
        };
        let Some(scaled) = ring.interpolate(length, &degrees, &mut images, &mut self.rng)? else { return Ok(None) };
        if scaled[length - 1].is_zero() {
            return Ok(None);
        }
        let Some(content) = self.content(&scaled)? else { return Ok(None) };
        ring.divide(&Sparse::of_coefficients(main, &scaled), &content)
    }

    /// The cofactors, if the candidate divides both.
    fn checked(&self, pair: Pair<D::Element>, candidate: Sparse<D::Element>) -> Attempted<Common<D::Element>> {
        let divisor = self.ring.monic(&candidate);
        let Some(a) = self.ring.divide(pair[0], &divisor)? else { return Ok(None) };
        Ok(self.ring.divide(pair[1], &divisor)?.map(|b| Common { divisor, cofactors: [a, b] }))
    }
}
