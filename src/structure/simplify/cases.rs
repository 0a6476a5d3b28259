//! Ways to split a circuit into cases that together have all its solutions. Only roots leave out those outside
//! the field.

use super::{Simplifier, User};
use crate::circuit::{Atom, Circuit, Cone, Form, Gate};
use crate::control::Result;
use crate::field::Domain;
use crate::structure::one_variable::roots_in;
use crate::univariate::{Roots, UnivariateRing};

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

    /// What a variable can be, if a sum of bits tells that.
    pub fn cases_of_sum_with(&self, variable: u32) -> Option<Vec<Case<D::Element>>> {
        self.bit(variable)?;
        self.users.variables[variable as usize].iter().find_map(|user| match *user {
            User::Equation(index) => {
                let equation = self.equations[index as usize].content.as_ref()?;
                if equation.gate_terms().is_empty() { self.solutions_of_sum(equation, MAX_SUM_CASES) } else { None }
            }
            User::Gate(_) => None,
        })
    }

    /// For an equation whose gates have no gates, its variable if there is only one.
    pub(super) fn only_variable(&self, equation: &Form<D::Element>) -> Option<u32> {
        let first = self.gate(equation.gates().next()?)?.atoms().next()?;
        let Atom::Variable(variable) = first else { return None };
        let is_alone = |atom: Atom| match atom {
            Atom::Variable(_) => atom == first,
            Atom::Gate(gate) => self.gate(gate).is_some_and(|gate| gate.atoms().all(|inner| inner == first)),
        };
        equation.atoms().all(is_alone).then_some(variable)
    }

    /// One case for each root *in the field* of some equation in one variable. Each equation is taken once.
    pub fn take_cases_of_roots(&mut self, ring: &UnivariateRing<D>) -> Result<Option<Vec<Case<D::Element>>>> {
        while let Some(index) = self.in_one_variable.pop() {
            let Some(equation) = &self.equations[index as usize].content else { continue };
            let Some(variable) = self.only_variable(equation) else { continue };
            let gates: Vec<u32> = equation.gates().collect();
            let mut alone = Circuit::new(1);
            for gate in gates.iter().filter_map(|&gate| self.gate(gate)) {
                alone.gates.push(gate.map(&mut |operand| operand.renamed(&|_| Atom::Variable(0))));
            }
            let form = equation.renamed(&|atom| match atom {
                Atom::Gate(gate) => Atom::Gate(gates.partition_point(|&earlier| earlier < gate) as u32),
                Atom::Variable(_) => Atom::Variable(0),
            });
            let point = [self.field.zero_element()];
            if let Roots::These(roots) = roots_in(ring, &alone, &Cone::new(&alone, form), 0, &point)? {
                return Ok(Some(roots.iter().map(|root| vec![Form::fixing(self.field, variable, root)]).collect()));
            }
        }
        Ok(None)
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
