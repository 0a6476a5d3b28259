//! Variables that have only two values, and linear equations in them.

use super::{Case, Simplifier};
use crate::circuit::{Atom, Form, Gate, are_proportional};
use crate::field::{Domain, divide};

/// The two values of a variable.
pub(crate) type Bit<E> = [E; 2];

/// A linear form, and the two values that it can take.
type TwoValued<E> = (Form<E>, Bit<E>);

impl<D: Domain> Simplifier<'_, D> {
    pub fn bit(&self, variable: u32) -> Option<&Bit<D::Element>> {
        self.bits[variable as usize].as_deref()
    }

    pub fn all_bits(&self) -> Vec<Option<Bit<D::Element>>> {
        self.bits.iter().map(|bit| bit.as_deref().cloned()).collect()
    }

    /// Keeps an equation which says that something has two values. Any other is given back.
    pub(super) fn look_for_bit(&mut self, index: u32, equation: Form<D::Element>) -> Option<Form<D::Element>> {
        let field = self.field;
        let Some((form, [low, high])) = self.two_values(&equation) else { return Some(equation) };
        let [(Atom::Variable(variable), ref slope)] = form.terms[..] else {
            self.name_bit(index, form, low, &high);
            return None;
        };
        let values = [low, high].map(|value| divide(field, &field.difference(&value, &form.constant), slope));
        if values[0] == values[1] {
            self.set_equation(index, self.resolved(Form::fixing(field, variable, &values[0])));
            return None;
        }
        if self.bits[variable as usize].is_none() {
            self.bits[variable as usize] = Some(Box::new(values));
            self.schedule_users(Atom::Variable(variable));
        }
        self.equations[index as usize].content = Some(equation);
        None
    }

    /// A linear form and its two values, if the equation says no more than that, and no square root is needed.
    fn two_values(&self, equation: &Form<D::Element>) -> Option<TwoValued<D::Element>> {
        let field = self.field;
        let (&(Atom::Gate(gate), ref scale), linear) = equation.terms.split_last()? else { return None };
        let [first, second] = match self.gate(gate)? {
            Gate::Product([first, second]) => [first, second],
            Gate::Power(base, 2) => [base, base],
            Gate::Power(..) => return None,
        };
        if !first.gate_terms().is_empty() || !are_proportional(field, &first.terms, &second.terms) {
            return None;
        }
        if linear.is_empty() && field.vanishes(&equation.constant) {
            let ratio = divide(field, &first.terms[0].1, &second.terms[0].1);
            let where_second_vanishes = field.difference(&first.constant, &field.product(&ratio, &second.constant));
            return Some((first.clone(), [field.zero_element(), where_second_vanishes]));
        }
        let [(Atom::Variable(variable), _)] = first.terms[..] else { return None };
        if linear.iter().any(|term| term.0 != Atom::Variable(variable)) {
            return None;
        }
        // The equation is a·x² + b·x + c.
        let times = |s: &D::Element, t: &D::Element| field.product(scale, &field.product(s, t));
        let a = times(&first.terms[0].1, &second.terms[0].1);
        let mut b = field.sum(&times(&first.terms[0].1, &second.constant), &times(&second.terms[0].1, &first.constant));
        if let [(_, own)] = linear {
            b = field.sum(&b, own);
        }
        let c = field.sum(&times(&first.constant, &second.constant), &equation.constant);
        let values = if field.vanishes(&c) {
            [c, field.negative(&divide(field, &b, &a))]
        } else if field.vanishes(&field.sum(&field.sum(&a, &b), &c)) {
            [field.one_element(), divide(field, &c, &a)]
        } else {
            return None;
        };
        Some((Form::variable(field, variable), values))
    }

    /// Compilers substitute one bit of a sum by the rest of it. A new variable takes its place again.
    fn name_bit(&mut self, index: u32, mut form: Form<D::Element>, low: D::Element, high: &D::Element) {
        let field = self.field;
        form.constant = field.difference(&form.constant, &low);
        let mut form = self.resolved(form);
        if low != *high {
            let variable = self.push_variable();
            let factors =
                [field.zero_element(), field.one_element()].map(|value| Form::fixing(field, variable, &value));
            let product = self.push_gate(Gate::Product(factors));
            self.push_equation(Form::term(field, product, field.one_element()));
            form = form.plus(field, &Form::variable(field, variable), &field.difference(&low, high));
        }
        self.set_equation(index, form);
    }

    /// A linear equation in more than two variables.
    pub(super) fn visit_sum(&mut self, index: u32, equation: Form<D::Element>) {
        match self.solutions_of_sum(&equation, 1) {
            Some(mut solutions) => match solutions.pop() {
                Some(values) => {
                    for value in values {
                        self.push_equation(value);
                    }
                }
                None => self.is_inconsistent = true,
            },
            None => self.equations[index as usize].content = Some(equation),
        }
    }

    /// All solutions of a linear equation in bits, if they are at most `most` and quickly found.
    pub(super) fn solutions_of_sum(&self, equation: &Form<D::Element>, most: usize) -> Option<Vec<Case<D::Element>>> {
        let field = self.field;
        let sums = self.sums.as_ref()?;
        let bits: Vec<&Bit<D::Element>> =
            equation.variables().map(|variable| self.bits[variable as usize].as_deref()).collect::<Option<_>>()?;
        let mut target = field.negative(&equation.constant);
        let mut weights = Vec::with_capacity(bits.len());
        for ((_, coefficient), [low, high]) in equation.terms.iter().zip(&bits) {
            target = field.difference(&target, &field.product(coefficient, low));
            weights.push(field.product(coefficient, &field.difference(high, low)));
        }
        let case = |choices: Vec<bool>| {
            let values = equation.variables().zip(&bits).zip(choices);
            values.map(|((variable, bit), is_high)| Form::fixing(field, variable, &bit[usize::from(is_high)])).collect()
        };
        Some(sums.solutions(&weights, &target, most)?.into_iter().map(case).collect())
    }
}
