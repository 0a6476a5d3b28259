//! Ways to split a circuit into cases that together have all its solutions, also those outside the field.

use super::Simplifier;
use crate::circuit::{Atom, Form, Gate};
use crate::field::Domain;

/// A sum of bits with more solutions is not split into them.
const MAX_SUM_CASES: usize = 64;

/// Equations that hold in one case.
pub(crate) type Case<E> = Vec<Form<E>>;

impl<D: Domain> Simplifier<'_, D> {
    fn equations(&self) -> impl Iterator<Item = &Form<D::Element>> {
        self.equations.iter().filter_map(|item| item.content.as_ref())
    }

    /// The solutions of a sum of bits that has few.
    pub fn cases_of_sum(&self) -> Option<Vec<Case<D::Element>>> {
        let mut sums = self.equations().filter(|equation| equation.gate_terms().is_empty());
        sums.find_map(|equation| self.solutions_of_sum(equation, MAX_SUM_CASES))
    }

    /// The two values of a bit, or the two factors of a product that is zero. The shortest and most used come first.
    pub fn cases_of_product(&self) -> Option<Vec<Case<D::Element>>> {
        let usage = |form: &Form<D::Element>| form.atoms().map(|atom| self.users[atom].len()).min().unwrap_or(0);
        let rank = |factors: &[Form<D::Element>; 2]| {
            let length = factors[0].terms.len().max(factors[1].terms.len());
            (length, std::cmp::Reverse(usage(&factors[0]).max(usage(&factors[1]))))
        };
        let factors = self.equations().filter_map(|equation| self.factors(equation)).min_by_key(rank)?;
        Some(factors.into_iter().map(|factor| vec![factor]).collect())
    }

    fn factors(&self, equation: &Form<D::Element>) -> Option<[Form<D::Element>; 2]> {
        let field = self.field;
        let &[(Atom::Gate(gate), _)] = equation.gate_terms() else { return None };
        let gate = self.gate(gate)?;
        if let Gate::Product(factors) = gate
            && equation.terms.len() == 1
            && field.vanishes(&equation.constant)
        {
            return Some(factors.clone());
        }
        let Some(Atom::Variable(variable)) = gate.atoms().next() else { return None };
        let values = self.bits[variable as usize].as_deref()?;
        Some(values.each_ref().map(|value| Form::fixing(field, variable, value)))
    }
}
