//! Expands expressions into polynomials, within a stated limit of work.

use super::{Constants, Element, Polynomial, PolynomialRing, Term, Work};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::monomial::{MAX_EXPONENT, MonomialRepr};
use crate::syntax::{Base, Factor, List, Parser, Product, Source, Sum, Symbols};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// Turns the expressions of one text into polynomials of a ring.
pub(crate) struct Expansion<'a, R: PolynomialRing> {
    ring: &'a R,
    source: &'a Source<'a>,
    budget: &'a Budget,
    constants: Constants<'a, R::Field>,
    generator_names: Vec<String>,
    generators: Vec<Element<R>>,
    work: Work<R>,
}

impl<'a, R: PolynomialRing> Expansion<'a, R> {
    pub fn new(ring: &'a R, source: &'a Source, budget: &'a Budget) -> Self {
        let (generator_names, generators) = ring.field().named_elements().into_iter().unzip();
        let constants = Constants::new(ring.field(), source);
        Self { ring, source, budget, constants, generator_names, generators, work: Work::new(ring) }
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
        self.constants.spend_on_sum(sum.start, &mut terms)?;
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
        self.constants.spend(product.start, self.work.of_terms(1))?;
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
        self.constants.spend(factor.start, self.work.of_power(&base, factor.exponent))?;
        base.checked_pow(factor.exponent).map_err(|error| self.constants.located(factor.start, &error))
    }

    fn multiply(&mut self, start: usize, a: &Polynomial<R>, b: &Polynomial<R>) -> Result<Polynomial<R>> {
        self.constants.spend(start, self.work.of_product(a, b))?;
        a.checked_mul(b).map_err(|error| self.constants.located(start, &error))
    }
}
