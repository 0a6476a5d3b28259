//! What expanding costs, known before it is done. A unit is one product of two small terms in a few variables.

use super::constants::{BITS_PER_PRODUCT_UNIT, height, tower_product_work};
use super::fractions::{denominator_bits, gcd_work};
use super::{Element, Polynomial, PolynomialRing};
use crate::field::{Domain, RationalView};
use crate::monomial::Exponents;

// What a unit of work buys. They were fitted to the time that each takes.
const EXPONENTS_PER_PRODUCT_UNIT: f64 = 16.0;
const EXPONENTS_PER_TERM_UNIT: f64 = 32.0;
const LIMBS_PER_UNIT: f64 = 8.0;
const BITS_PER_POWER_STEP_UNIT: f64 = 1024.0;
/// A power of one term takes at most this many products, by squaring.
const SQUARINGS: f64 = 64.0;

pub(crate) struct Work<R: PolynomialRing> {
    variables: usize,
    rationals: Option<RationalView<Element<R>>>,
    /// The work of one product of terms, by the sizes of monomials and field elements.
    term_product: f64,
}

impl<R: PolynomialRing> Work<R> {
    pub fn new(ring: &R) -> Self {
        let variables = ring.variable_count();
        let limbs = ring.field().as_finite().map_or(0.0, |finite| finite.length() as f64);
        let term_product = 1.0 + variables as f64 / EXPONENTS_PER_PRODUCT_UNIT + limbs / LIMBS_PER_UNIT;
        Self { variables, rationals: ring.field().as_rationals(), term_product }
    }

    /// Of writing some terms down.
    pub fn of_terms(&self, count: usize) -> f64 {
        (count * self.variables) as f64 / EXPONENTS_PER_TERM_UNIT
    }

    pub fn of_power(&self, base: &Polynomial<R>, exponent: u32) -> f64 {
        let exponent = f64::from(exponent);
        let terms = base.terms().len() as f64;
        let growth = if self.rationals.is_some() { terms.log2() } else { 0.0 };
        let bits = exponent * (self.greatest_height(base) + growth);
        let below = exponent * self.denominator_bits(base);
        let power_bits = tower_bits(base, exponent);
        let other_bits = if base.terms().len() == 1 { power_bits } else { tower_bits(base, 1.0) };
        let product_work =
            self.term_product + bits / BITS_PER_POWER_STEP_UNIT + tower_product_work(power_bits, other_bits);
        if base.terms().len() == 1 {
            return SQUARINGS * product_work + gcd_work(bits + below, below) / 2.0;
        }
        // The power has no more terms than there are choices of factors, or monomials within its degrees.
        let choices: f64 = (1..base.terms().len()).map(|k| (exponent + k as f64) / k as f64).product();
        let highest = |variable: usize| base.support().map(|monomial| monomial.exponent(variable)).max().unwrap_or(0);
        let within: f64 = (0..self.variables).map(|v| f64::from(highest(v)) * exponent + 1.0).product();
        // On average the numbers have half their final length, and a gcd then takes a quarter of the time.
        let products = choices.min(within) * terms * exponent / 2.0;
        products * (product_work + gcd_work(bits + below, below) / 4.0)
    }

    pub fn of_product(&self, a: &Polynomial<R>, b: &Polynomial<R>) -> f64 {
        let heights = [self.greatest_height(a), self.greatest_height(b)];
        let bits = heights[0] + heights[1];
        let below = self.denominator_bits(a) + self.denominator_bits(b);
        // Only a product of two sums adds coefficients, and so meets the denominators all at once.
        let is_scaling = a.terms().len().min(b.terms().len()) <= 1;
        let gcds = if is_scaling && below > 0.0 { gcd_work(heights[0], heights[1]) } else { gcd_work(bits, below) };
        let products = a.terms().len() as f64 * b.terms().len() as f64;
        products
            * (self.term_product
                + bits / BITS_PER_PRODUCT_UNIT
                + gcds
                + tower_product_work(tower_bits(a, 1.0), tower_bits(b, 1.0)))
    }

    fn greatest_height(&self, polynomial: &Polynomial<R>) -> f64 {
        polynomial.terms().iter().map(|term| height(self.rationals.as_ref(), &term.1)).fold(0.0, f64::max)
    }

    fn denominator_bits(&self, polynomial: &Polynomial<R>) -> f64 {
        denominator_bits(self.rationals.as_ref(), polynomial.terms().iter().map(|term| &term.1))
    }
}

/// The most bits of a power of a coefficient, in a number field or of rational functions.
fn tower_bits<R: PolynomialRing>(polynomial: &Polynomial<R>, exponent: f64) -> f64 {
    let Some(tower) = polynomial.ring().field().as_tower() else { return 0.0 };
    polynomial.terms().iter().map(|term| tower.bits_of_power(&term.1, exponent).iter().sum()).fold(0.0, f64::max)
}
