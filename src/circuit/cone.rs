//! One form with all that it depends on, and its value in any ring.

use super::{Atom, Circuit, Form, Gate, check_height};
use crate::control::Result;
use crate::field::Domain;
use std::borrow::Cow;
use std::collections::HashSet;

/// A ring over the elements `E`, with a value for each variable.
pub(crate) trait Interpretation<E> {
    type Value: Clone;

    fn constant(&self, value: &E) -> Self::Value;

    fn variable(&self, variable: u32) -> Cow<'_, Self::Value>;

    fn add_multiple(&self, sum: &mut Self::Value, term: &Self::Value, factor: &E);

    /// Called once a sum has all its terms.
    fn tidy(&self, _sum: &mut Self::Value) {}

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;

    /// For an exponent of at least 2.
    fn power(&self, base: &Self::Value, exponent: u32) -> Result<Self::Value> {
        let mut power = Cow::Borrowed(base);
        for bit in (0..exponent.ilog2()).rev() {
            power = Cow::Owned(self.multiply(&power, &power)?);
            if exponent >> bit & 1 == 1 {
                power = Cow::Owned(self.multiply(&power, base)?);
            }
        }
        Ok(power.into_owned())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cone<E> {
    pub form: Form<E>,
    /// Both ascend, and include those that the form uses only through other gates.
    pub variables: Vec<u32>,
    pub gates: Vec<u32>,
    /// The variables that some gate uses.
    pub inner_variables: Vec<u32>,
    /// The terms and constants of the form and of the gates.
    pub size: usize,
    /// For each of the gates, the last one that uses it.
    last_users: Vec<Option<u32>>,
}

impl<E: Clone + PartialEq> Cone<E> {
    pub fn new(circuit: &Circuit<E>, form: Form<E>) -> Self {
        let mut gates: Vec<u32> = form.gates().collect();
        let mut seen: HashSet<u32> = gates.iter().copied().collect();
        let mut inner_variables = Vec::new();
        let mut size = form.terms.len() + 1;
        let mut next = 0;
        while let Some(&gate) = gates.get(next) {
            for operand in circuit.gates[gate as usize].operands() {
                size += operand.terms.len() + 1;
                inner_variables.extend(operand.variables());
                gates.extend(operand.gates().filter(|&used| seen.insert(used)));
            }
            next += 1;
        }
        let gates = distinct(gates);
        let inner_variables = distinct(inner_variables);
        let variables = distinct(form.variables().chain(inner_variables.iter().copied()).collect());
        let mut last_users = vec![None; gates.len()];
        for &user in &gates {
            for used in circuit.gates[user as usize].operands().iter().flat_map(Form::gates) {
                last_users[position(&gates, used)] = Some(user);
            }
        }
        Self { form, variables, gates, inner_variables, size, last_users }
    }

    /// A gate joins the sum as soon as it is known, and is dropped after its last use.
    pub fn interpret<I: Interpretation<E>>(&self, circuit: &Circuit<E>, ring: &I) -> Result<I::Value> {
        let mut values: Vec<Option<I::Value>> = vec![None; self.gates.len()];
        let mut sum = ring.constant(&self.form.constant);
        for (variable, (_, coefficient)) in self.form.variables().zip(&self.form.terms) {
            ring.add_multiple(&mut sum, &ring.variable(variable), coefficient);
        }
        for (own, &index) in self.gates.iter().enumerate() {
            let gate = &circuit.gates[index as usize];
            let value = match gate {
                Gate::Product([a, b]) => {
                    ring.multiply(&self.operand(a, &values, ring), &self.operand(b, &values, ring))?
                }
                Gate::Power(base, exponent) => ring.power(&self.operand(base, &values, ring), *exponent)?,
            };
            for used in gate.operands().iter().flat_map(Form::gates).map(|used| position(&self.gates, used)) {
                if self.last_users[used] == Some(index) {
                    values[used] = None;
                }
            }
            if let Some(coefficient) = self.form.coefficient(Atom::Gate(index)) {
                ring.add_multiple(&mut sum, &value, coefficient);
            }
            if self.last_users[own].is_some() {
                values[own] = Some(value);
            }
        }
        ring.tidy(&mut sum);
        Ok(sum)
    }

    fn operand<I: Interpretation<E>>(&self, form: &Form<E>, values: &[Option<I::Value>], ring: &I) -> I::Value {
        let mut sum = ring.constant(&form.constant);
        for (atom, coefficient) in &form.terms {
            let value = match *atom {
                Atom::Variable(variable) => ring.variable(variable),
                Atom::Gate(gate) => {
                    Cow::Borrowed(values[position(&self.gates, gate)].as_ref().expect("it has a user left"))
                }
            };
            ring.add_multiple(&mut sum, &value, coefficient);
        }
        ring.tidy(&mut sum);
        sum
    }

    pub fn value_at<D: Domain<Element = E>>(&self, circuit: &Circuit<E>, field: &D, point: &[E]) -> Result<E> {
        self.interpret(circuit, &AtPoint { field, point })
    }
}

fn distinct(mut numbers: Vec<u32>) -> Vec<u32> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

fn position(gates: &[u32], gate: u32) -> usize {
    gates.binary_search(&gate).expect("the gate is in the cone")
}

struct AtPoint<'a, D: Domain> {
    field: &'a D,
    point: &'a [D::Element],
}

impl<D: Domain> Interpretation<D::Element> for AtPoint<'_, D> {
    type Value = D::Element;

    fn constant(&self, value: &D::Element) -> D::Element {
        value.clone()
    }

    fn variable(&self, variable: u32) -> Cow<'_, D::Element> {
        Cow::Borrowed(&self.point[variable as usize])
    }

    fn add_multiple(&self, sum: &mut D::Element, term: &D::Element, factor: &D::Element) {
        *sum = self.field.sum(sum, &self.field.product(term, factor));
    }

    fn multiply(&self, a: &D::Element, b: &D::Element) -> Result<D::Element> {
        check_height(self.field, a, 1)?;
        Ok(self.field.product(a, b))
    }

    fn power(&self, base: &D::Element, exponent: u32) -> Result<D::Element> {
        check_height(self.field, base, exponent.into())?;
        Ok(self.field.power(base, exponent.into()))
    }
}
