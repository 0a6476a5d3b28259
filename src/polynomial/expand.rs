//! Expands expressions into polynomials, within a stated limit of work.

use super::constants::{BITS_PER_PRODUCT_UNIT, Constants};
use super::fractions::{denominator_bits, gcd_work, sum_work};
use super::{Element, Polynomial, PolynomialRing, Term};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::monomial::{Exponents, MAX_EXPONENT, MonomialRepr};
use crate::syntax::{Base, Factor, List, Parser, Product, Source, Sum, Symbols};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

// What a unit of work buys. They were fitted to the time that each takes.
const EXPONENTS_PER_PRODUCT_UNIT: f64 = 16.0;
const EXPONENTS_PER_TERM_UNIT: f64 = 32.0;
const LIMBS_PER_UNIT: f64 = 8.0;
const BITS_PER_POWER_STEP_UNIT: f64 = 1024.0;
/// A power of one term takes at most this many products, by squaring.
const SQUARINGS: f64 = 64.0;

/// Turns the expressions of one text into polynomials of a ring.
pub(crate) struct Expansion<'a, R: PolynomialRing> {
    ring: &'a R,
    source: &'a Source<'a>,
    budget: &'a Budget,
    constants: Constants<'a, R::Field>,
    generator_names: Vec<String>,
    generators: Vec<Element<R>>,
    /// The work of one product of terms, by the sizes of monomials and field elements.
    term_work: f64,
}

impl<'a, R: PolynomialRing> Expansion<'a, R> {
    pub fn new(ring: &'a R, source: &'a Source, budget: &'a Budget) -> Self {
        let (generator_names, generators) = ring.field().named_elements().into_iter().unzip();
        let limbs = ring.field().as_finite().map_or(0.0, |finite| finite.length() as f64);
        let term_work = 1.0 + ring.variable_count() as f64 / EXPONENTS_PER_PRODUCT_UNIT + limbs / LIMBS_PER_UNIT;
        let constants = Constants::new(ring.field(), source);
        Self { ring, source, budget, constants, generator_names, generators, term_work }
    }

    /// Gives a name to one more element.
    #[cfg(feature = "serde")]
    pub fn name(&mut self, name: &str, element: Element<R>) {
        self.generator_names.push(name.into());
        self.generators.push(element);
    }

    /// Reads the text in `range` as one polynomial.
    pub fn one(mut self, range: Range<usize>) -> Result<Polynomial<R>> {
        let generator_names = std::mem::take(&mut self.generator_names);
        let symbols = Symbols::new(self.ring.names(), &generator_names);
        self.sum(&Parser::new(self.source, range, &symbols, self.budget)?.one()?)
    }

    /// Reads the text in `range` as a list. The ring's variables may be `assumed` ones, which no header declared.
    pub fn list(mut self, range: Range<usize>, assumed: bool) -> Result<Vec<Polynomial<R>>> {
        let generator_names = std::mem::take(&mut self.generator_names);
        let mut symbols = Symbols::new(self.ring.names(), &generator_names);
        symbols.are_assumed = assumed;
        let list = List::scan(self.source, range.clone())?;
        let mut system = Vec::new();
        Parser::new(self.source, range, &symbols, self.budget)?.list(&list, &mut |sum| {
            system.push(self.sum(&sum)?);
            Ok(())
        })?;
        Ok(system)
    }

    fn sum(&mut self, sum: &Sum) -> Result<Polynomial<R>> {
        let mut terms = Vec::with_capacity(sum.products.len());
        for product in &sum.products {
            self.budget.check()?;
            self.add_product(product, &mut terms)?;
        }
        self.constants.spend(sum.start, sum_work(self.constants.rationals.as_ref(), &terms))?;
        Ok(Polynomial::from_terms(self.ring, terms))
    }

    /// Most products have no brackets, and need no polynomial arithmetic.
    fn add_product(&mut self, product: &Product, terms: &mut Vec<Term<R>>) -> Result<()> {
        let field = self.ring.field();
        let mut coefficient = field.integer(if product.is_negated { -1 } else { 1 });
        let mut exponents: SmallVec<[u32; 32]> = smallvec![0; self.ring.variable_count()];
        let mut brackets: Option<Polynomial<R>> = None;
        for factor in &product.factors {
            let constant = match &factor.base {
                Base::Number(number) => self.constants.number(factor.start, number)?,
                Base::Generator(index) => self.generators[*index].clone(),
                Base::Variable(_) if factor.is_divisor => return Err(self.constants.not_constant(factor)),
                Base::Variable(variable) => {
                    exponents[*variable] += factor.exponent;
                    if exponents[*variable] > MAX_EXPONENT {
                        return Err(self.constants.located(factor.start, &Error::ExponentOverflow));
                    }
                    continue;
                }
                Base::Bracket(inside) => {
                    let inside = self.sum(inside)?;
                    if !inside.is_constant() {
                        let power = self.power(inside, factor)?;
                        brackets = Some(match brackets {
                            Some(earlier) => self.multiply(factor.start, &earlier, &power)?,
                            None => power,
                        });
                        continue;
                    }
                    inside.leading_coefficient().cloned().unwrap_or_else(|| field.zero_element())
                }
            };
            self.constants.apply(&mut coefficient, factor, &constant)?;
        }
        // Every term stores all exponents, so in many variables even plain terms count.
        self.constants.spend(product.start, exponents.len() as f64 / EXPONENTS_PER_TERM_UNIT)?;
        let term = (R::Monomial::from_exponents(&exponents[..]), coefficient);
        match brackets {
            None => terms.push(term),
            Some(brackets) => {
                let term = Polynomial::from_terms(self.ring, vec![term]);
                terms.extend(self.multiply(product.start, &brackets, &term)?.into_terms());
            }
        }
        Ok(())
    }

    /// The value of a `factor` whose base is no constant.
    fn power(&mut self, base: Polynomial<R>, factor: &Factor) -> Result<Polynomial<R>> {
        if factor.is_divisor {
            return Err(self.constants.not_constant(factor));
        }
        if factor.exponent == 1 {
            return Ok(base);
        }
        self.constants.spend(factor.start, self.power_work(&base, factor.exponent.into()))?;
        base.checked_pow(factor.exponent).map_err(|error| self.constants.located(factor.start, &error))
    }

    fn power_work(&self, base: &Polynomial<R>, exponent: f64) -> f64 {
        let terms = base.terms().len() as f64;
        let growth = if self.constants.rationals.is_some() { terms.log2() } else { 0.0 };
        let bits = exponent * (self.greatest_height(base) + growth);
        let below = exponent * self.denominator_bits(base);
        let product_work = self.term_work + bits / BITS_PER_POWER_STEP_UNIT;
        if base.terms().len() == 1 {
            return SQUARINGS * product_work + gcd_work(bits + below, below) / 2.0;
        }
        // The power has no more terms than there are choices of factors, or monomials within its degrees.
        let choices: f64 = (1..base.terms().len()).map(|k| (exponent + k as f64) / k as f64).product();
        let highest = |variable: usize| base.support().map(|monomial| monomial.exponent(variable)).max().unwrap_or(0);
        let within: f64 = (0..self.ring.variable_count()).map(|v| f64::from(highest(v)) * exponent + 1.0).product();
        // On average the numbers have half their final length, and a gcd then takes a quarter of the time.
        let products = choices.min(within) * terms * exponent / 2.0;
        products * (product_work + gcd_work(bits + below, below) / 4.0)
    }

    fn multiply(&mut self, start: usize, a: &Polynomial<R>, b: &Polynomial<R>) -> Result<Polynomial<R>> {
        let heights = [self.greatest_height(a), self.greatest_height(b)];
        let bits = heights[0] + heights[1];
        let below = self.denominator_bits(a) + self.denominator_bits(b);
        // Only a product of two sums adds coefficients, and so meets the denominators all at once.
        let is_scaling = a.terms().len().min(b.terms().len()) <= 1;
        let gcds = if is_scaling && below > 0.0 { gcd_work(heights[0], heights[1]) } else { gcd_work(bits, below) };
        let products = a.terms().len() as f64 * b.terms().len() as f64;
        self.constants.spend(start, products * (self.term_work + bits / BITS_PER_PRODUCT_UNIT + gcds))?;
        a.checked_mul(b).map_err(|error| self.constants.located(start, &error))
    }

    fn greatest_height(&self, polynomial: &Polynomial<R>) -> f64 {
        polynomial.terms().iter().map(|term| self.constants.height(&term.1)).fold(0.0, f64::max)
    }

    fn denominator_bits(&self, polynomial: &Polynomial<R>) -> f64 {
        denominator_bits(self.constants.rationals.as_ref(), polynomial.terms().iter().map(|term| &term.1))
    }
}
