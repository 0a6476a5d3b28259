//! The values of forms at a point.

use super::{Atom, Circuit, Form, Gate};
use crate::control::{Budget, Error, Result};
use crate::field::{Domain, bits_of_power};

/// The most bits of a rational that a gate gives. A few dozen squarings would fill any memory.
const MAX_HEIGHT: f64 = (1u64 << 28) as f64;
/// The budget is asked after this many equations.
const POLLED_EQUATIONS: usize = 256;

/// Refuses to raise an element of an infinite field to a power that is too large.
pub(crate) fn check_height<D: Domain>(field: &D, value: &D::Element, exponent: u64) -> Result<()> {
    if bits_of_power(field, value, exponent as f64) > MAX_HEIGHT {
        return Err(Error::Limit("a value would have more than 2^28 bits".into()));
    }
    Ok(())
}

/// Evaluates each gate when it is first needed. A variable must not change after that.
pub(crate) struct Values<'a, D: Domain> {
    field: &'a D,
    circuit: &'a Circuit<D::Element>,
    gates: Vec<Option<D::Element>>,
}

impl<'a, D: Domain> Values<'a, D> {
    pub fn new(field: &'a D, circuit: &'a Circuit<D::Element>) -> Self {
        Self { field, circuit, gates: vec![None; circuit.gates.len()] }
    }

    pub fn of(&mut self, form: &Form<D::Element>, point: &[D::Element]) -> Result<D::Element> {
        let mut pending: Vec<u32> = form.gates().collect();
        while let Some(&index) = pending.last() {
            if self.gates[index as usize].is_some() {
                pending.pop();
                continue;
            }
            let gate = &self.circuit.gates[index as usize];
            let waiting = pending.len();
            pending.extend(
                gate.operands().iter().flat_map(Form::gates).filter(|&used| self.gates[used as usize].is_none()),
            );
            if pending.len() == waiting {
                self.gates[index as usize] = Some(self.of_gate(gate, point)?);
            }
        }
        Ok(self.of_ready_form(form, point))
    }

    fn of_gate(&self, gate: &Gate<D::Element>, point: &[D::Element]) -> Result<D::Element> {
        let first = self.of_ready_form(&gate.operands()[0], point);
        match gate {
            Gate::Product([_, second]) => {
                check_height(self.field, &first, 1)?;
                Ok(self.field.product(&first, &self.of_ready_form(second, point)))
            }
            Gate::Power(_, exponent) => {
                check_height(self.field, &first, (*exponent).into())?;
                Ok(self.field.power(&first, (*exponent).into()))
            }
        }
    }

    fn of_ready_form(&self, form: &Form<D::Element>, point: &[D::Element]) -> D::Element {
        let mut sum = form.constant.clone();
        for (atom, coefficient) in &form.terms {
            let value = match *atom {
                Atom::Variable(variable) => &point[variable as usize],
                Atom::Gate(gate) => self.gates[gate as usize].as_ref().expect("the gate was evaluated"),
            };
            sum = self.field.sum(&sum, &self.field.product(coefficient, value));
        }
        sum
    }
}

impl<E: Clone + PartialEq> Circuit<E> {
    pub fn holds_at<D: Domain<Element = E>>(&self, field: &D, point: &[E], budget: &Budget) -> Result<bool> {
        let mut values = Values::new(field, self);
        for equations in self.equations.chunks(POLLED_EQUATIONS) {
            budget.check()?;
            for equation in equations {
                if !field.vanishes(&values.of(equation, point)?) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
