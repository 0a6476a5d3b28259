//! From text to a circuit. Nothing is expanded.

use super::{Circuit, Form, Gate};
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::polynomial::Constants;
use crate::syntax::{Base, List, Parser, Product, Source, Sum, Symbols};
use std::ops::Range;

pub(crate) struct Reader<'a, D: Domain> {
    field: &'a D,
    source: &'a Source<'a>,
    circuit: &'a mut Circuit<D::Element>,
    constants: Constants<'a, D>,
    generators: Vec<D::Element>,
}

impl<'a, D: Domain> Reader<'a, D> {
    pub fn new(field: &'a D, source: &'a Source, circuit: &'a mut Circuit<D::Element>) -> Self {
        let generators = field.named_elements().into_iter().map(|named| named.1).collect();
        Self { field, source, circuit, constants: Constants::new(field, source), generators }
    }

    /// Adds the list in `range` as equations. The variables' `names` may be `assumed` ones, which no header declared.
    pub fn list(mut self, range: Range<usize>, names: &[String], assumed: bool, budget: &Budget) -> Result<()> {
        let generator_names: Vec<String> = self.field.named_elements().into_iter().map(|named| named.0).collect();
        let mut symbols = Symbols::new(names, &generator_names);
        symbols.are_assumed = assumed;
        let list = List::scan(self.source, range.clone())?;
        Parser::new(self.source, range, &symbols, budget)?.list(&list, &mut |sum| {
            let form = self.sum(&sum, budget)?;
            self.circuit.add_equation(self.field, form);
            Ok(())
        })
    }

    fn sum(&mut self, sum: &Sum, budget: &Budget) -> Result<Form<D::Element>> {
        let mut form = Form::constant(self.field.zero_element());
        for product in &sum.products {
            let term = self.product(product, budget)?;
            form.terms.extend(term.terms);
            if !self.field.vanishes(&term.constant) {
                self.constants.add(product.start, &mut form.constant, &term.constant)?;
            }
        }
        self.constants.spend_on_sum(sum.start, &mut form.terms)?;
        form.tidy(self.field);
        Ok(form)
    }

    fn product(&mut self, product: &Product, budget: &Budget) -> Result<Form<D::Element>> {
        let field = self.field;
        let mut coefficient = field.integer(if product.is_negated { -1 } else { 1 });
        let mut others: Option<Form<D::Element>> = None;
        for factor in &product.factors {
            let base = match &factor.base {
                Base::Number(number) => Form::constant(self.constants.number(factor.start, number)?),
                Base::Generator(index) => Form::constant(self.generators[*index].clone()),
                Base::Variable(variable) => Form::variable(field, *variable as u32),
                Base::Bracket(inside) => self.sum(inside, budget)?,
            };
            if base.terms.is_empty() {
                if self.constants.rationals.is_some() {
                    budget.check()?;
                }
                self.constants.apply(&mut coefficient, factor, &base.constant)?;
                continue;
            }
            if factor.is_divisor {
                return Err(self.constants.not_constant(factor));
            }
            let power = self.circuit.add_gate(field, Gate::Power(base, factor.exponent));
            others = Some(match others {
                Some(earlier) => self.circuit.add_gate(field, Gate::Product([earlier, power])),
                None => power,
            });
        }
        Ok(match others {
            Some(others) => others.scaled(field, &coefficient),
            None => Form::constant(coefficient),
        })
    }
}
