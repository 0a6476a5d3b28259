//! The resultant in one variable, which is a polynomial in all the others.
//!
//! The plain way is Euclid's algorithm without fractions (Collins, 1967). The fast way makes the other variables powers
//! of one, far enough apart that no two monomials meet (Kronecker), and interpolates.

use super::arithmetic::Digits;
use super::{Sparse, SparseRing, integers};
use crate::control::{Error, Result};
use crate::field::{Domain, may_be_finite};
use crate::univariate::{Progression, UnivariateRing, resultants};

/// The points whose resultants share their inversions.
const BATCH: usize = 128;
/// A resultant with room for more coefficients is likely sparse, and is not interpolated.
const MAX_POINTS: usize = 1 << 20;

/// The sizes of the resultant of two polynomials that both have the variable.
pub(crate) struct Kronecker {
    variable: usize,
    /// Of both inputs, in that variable.
    pub degrees: [usize; 2],
    /// For each variable, how many exponents it can have in the resultant. The last is the lowest digit of a power.
    radices: Vec<usize>,
}

impl Kronecker {
    /// From the inputs' degrees in each variable. `None` if there are more than `most_points` coefficients.
    pub fn new(degrees: [&[u32]; 2], variable: usize, most_points: usize) -> Option<Self> {
        let own = degrees.map(|degrees| degrees[variable] as usize);
        let mut radices = vec![1; degrees[0].len()];
        let mut points: usize = 1;
        for other in (0..radices.len()).filter(|&other| other != variable) {
            let from_first = own[1].checked_mul(degrees[0][other] as usize)?;
            radices[other] = own[0].checked_mul(degrees[1][other] as usize)?.checked_add(from_first)?.checked_add(1)?;
            points = points.checked_mul(radices[other])?;
        }
        let fits = points <= most_points && own[0] + own[1] <= most_points;
        (fits && !own.contains(&0)).then_some(Self { variable, degrees: own, radices })
    }

    /// A finite field must have more than one element more.
    pub fn points(&self) -> usize {
        self.radices.iter().product()
    }

    /// The resultant as a polynomial in one variable. `step` is told how many points are done.
    pub fn dense<D: Domain>(
        &self,
        ring: &UnivariateRing<D>,
        pair: [&Sparse<D::Element>; 2],
        step: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Vec<D::Element>> {
        let field = ring.field();
        let progression = Progression::new(ring, self.points());
        let power_of = |monomial: &[u32]| {
            let digits = monomial.iter().zip(&self.radices).enumerate().filter(|digit| digit.0 != self.variable);
            digits.fold(0, |high, (_, (&exponent, &radix))| high * radix as u64 + u64::from(exponent))
        };
        // From one point to the next, each term is multiplied by a constant.
        let ratios =
            pair.map(|own| Vec::from_iter(own.terms().map(|term| field.power(&progression.ratio, power_of(term.0)))));
        let mut terms = pair.map(|own| own.coefficients.clone());
        let mut values = Vec::with_capacity(self.points());
        while values.len() < self.points() {
            step(values.len())?;
            let mut next = |side: usize| {
                let mut dense = vec![field.zero_element(); self.degrees[side] + 1];
                for (((monomial, _), term), ratio) in pair[side].terms().zip(&mut terms[side]).zip(&ratios[side]) {
                    let sum = &mut dense[monomial[self.variable] as usize];
                    *sum = field.sum(sum, term);
                    *term = field.product(term, ratio);
                }
                dense
            };
            let pairs = (0..BATCH.min(self.points() - values.len())).map(|_| [next(0), next(1)]).collect();
            values.extend(resultants(field, pairs, ring.bounds())?);
        }
        Ok(progression.interpolator().polynomial(values))
    }

    /// Gives the other variables back to a [`dense`](Self::dense) resultant.
    pub fn sparse<D: Domain>(&self, field: &D, dense: &[D::Element]) -> Sparse<D::Element> {
        Digits(self.radices.iter().map(|&radix| radix as u32 - 1).collect()).polynomial(field, dense)
    }
}

impl<D: Domain> SparseRing<'_, D> {
    /// The determinant of Sylvester's matrix; zero if a polynomial is.
    pub fn resultant(&self, pair: [&Sparse<D::Element>; 2], variable: usize) -> Result<Sparse<D::Element>> {
        if pair.iter().any(|own| own.is_zero()) {
            return Ok(Sparse::zero(pair[0].variables));
        }
        pair[0].check_degrees().and(pair[1].check_degrees())?;
        if let Some(plan) = Kronecker::new([&pair[0].degrees(), &pair[1].degrees()], variable, MAX_POINTS) {
            if let Some(view) = self.field.as_rationals() {
                let found = integers::resultant(&plan, pair.map(|own| own.map(view.to)).each_ref(), self.budget)?;
                return Ok(found.map(|value| (view.from)(value.clone())));
            }
            if const { may_be_finite::<D>() }
                && self.field.as_finite().is_some_and(|finite| finite.capped_size() > plan.points() as u64 + 1)
            {
                let ring = UnivariateRing::new(self.field.clone()).budget(self.budget.clone());
                return Ok(plan.sparse(self.field, &plan.dense(&ring, pair, &|_| self.budget.check())?));
            }
        }
        self.by_subresultants(pair.map(|own| own.coefficients_in(variable)))
    }

    /// Each pseudo-remainder is divided by a factor that is known in advance, which keeps it a minor of the matrix.
    fn by_subresultants(&self, [mut a, mut b]: [Vec<Sparse<D::Element>>; 2]) -> Result<Sparse<D::Element>> {
        let variables = a[0].variables;
        let are_both_odd = |a: &[Sparse<D::Element>], b: &[Sparse<D::Element>]| (a.len() | b.len()).is_multiple_of(2);
        let mut is_negated = false;
        if a.len() < b.len() {
            is_negated = are_both_odd(&a, &b);
            std::mem::swap(&mut a, &mut b);
        }
        let mut lead = self.one(variables);
        let mut minor = self.one(variables);
        while b.len() > 1 {
            let drop = a.len() - b.len();
            is_negated ^= are_both_odd(&a, &b);
            let divisor = self.multiply(&lead, &self.power(&minor, drop)?)?;
            let remainder = self.pseudo_remainder(a, &b)?;
            a = b;
            b = remainder.iter().map(|coefficient| self.quotient(coefficient, &divisor)).collect::<Result<_>>()?;
            lead = a[a.len() - 1].clone();
            minor = self.next_minor(&minor, &lead, drop)?;
        }
        let Some(last) = b.first() else { return Ok(Sparse::zero(variables)) };
        let size = self.next_minor(&minor, last, a.len() - 1)?;
        Ok(self.scale(&size, &self.field.integer(if is_negated { -1 } else { 1 })))
    }

    /// minor·(lead/minor)^drop.
    fn next_minor(
        &self,
        minor: &Sparse<D::Element>,
        lead: &Sparse<D::Element>,
        drop: usize,
    ) -> Result<Sparse<D::Element>> {
        (0..drop).try_fold(minor.clone(), |power, _| self.quotient(&self.multiply(&power, lead)?, minor))
    }

    /// The remainder of a by b, times b's leading coefficient once for each step.
    fn pseudo_remainder(
        &self,
        mut a: Vec<Sparse<D::Element>>,
        b: &[Sparse<D::Element>],
    ) -> Result<Vec<Sparse<D::Element>>> {
        let (lead, tail) = b.split_last().expect("the divisor is not zero");
        while a.len() > tail.len() {
            let top = a.pop().expect("it is longer than the tail");
            let offset = a.len() - tail.len();
            for (power, entry) in a.iter_mut().enumerate() {
                *entry = self.multiply(entry, lead)?;
                if let Some(index) = power.checked_sub(offset) {
                    *entry = self.subtract(entry, &self.multiply(&top, &tail[index])?);
                }
            }
        }
        while a.pop_if(|top| top.is_zero()).is_some() {}
        Ok(a)
    }

    /// For degree n, the resultant with the derivative, over (−1)^(n(n−1)/2) times the leading coefficient.
    pub fn discriminant(&self, a: &Sparse<D::Element>, variable: usize) -> Result<Sparse<D::Element>> {
        a.check_degrees()?;
        let [_, .., lead] = &a.coefficients_in(variable)[..] else {
            return Err(Error::InvalidArgument("a discriminant needs a variable that occurs".into()));
        };
        let derivative = self.derivative(a, variable);
        let degree = a.degrees()[variable] as usize;
        // In a positive characteristic the derivative may lose more than one degree.
        let lost = degree - 1 - derivative.degrees()[variable] as usize;
        let resultant = self.multiply(&self.resultant([a, &derivative], variable)?, &self.power(lead, lost)?)?;
        Ok(self.scale(&self.quotient(&resultant, lead)?, &self.field.integer(if degree % 4 < 2 { 1 } else { -1 })))
    }
}
