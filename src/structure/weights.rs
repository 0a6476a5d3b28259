//! Foresees degrees without computing anything large.
//!
//! Give each free variable the weight 1, and each root the least weight at which its leading power is the heaviest
//! term of its equation. The norm of an element of weight w, over A conjugates, then has a degree of at most A·w.
//!
//! A value is kept as a form in *unknowns* of which only the weights are known, so linear cancellations are seen.
//! So is the one nonlinear kind that ciphers have: if G − F is lighter than F, then Gⁿ is Fⁿ plus something lighter.

use super::Chain;
use crate::circuit::{Atom, Circuit, Cone, Form, Interpretation};
use crate::control::{Budget, Result};
use crate::field::{Domain, divide};
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;

/// Weights are fractions in doubles. Two that differ by less than this share are equal.
const TOLERANCE: f64 = 1e-12;
/// The earlier powers that a new one is compared with: more than a round of a cipher has.
const RECENT_POWERS: usize = 32;
/// A longer form becomes one unknown, so that the work stays linear.
const LONGEST_FORM: usize = 256;

/// The weights along a chain.
pub(crate) struct Weights {
    /// Of the equation of the step that gives each variable.
    pub of_steps: Vec<f64>,
    pub of_checks: Vec<f64>,
}

impl Weights {
    pub fn new<D: Domain>(
        field: &D,
        circuit: &Circuit<D::Element>,
        chain: &Chain<D::Element>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut scale = Scale::new(field, circuit.variables);
        for &variable in &chain.free {
            scale.values[variable as usize] = scale.unknown(Weight::fixed(1.0));
        }
        let mut of_steps = vec![0.0; circuit.variables];
        for step in &chain.steps {
            budget.check()?;
            let variable = step.variable as usize;
            scale.values[variable] = match step.degree {
                1 => scale.defined(circuit, &step.equation, step.variable)?,
                degree => scale.root(circuit, &step.equation, variable, degree as f64)?,
            };
            of_steps[variable] = step.degree as f64 * scale.weight(&scale.values[variable]).fixed;
        }
        let mut of_checks = Vec::with_capacity(chain.checks.len());
        for check in &chain.checks {
            budget.check()?;
            of_checks.push(scale.weight(&check.interpret(circuit, &scale)?).fixed);
        }
        Ok(Self { of_steps, of_checks })
    }
}

/// A bound on the total degree of each equation.
pub(crate) fn total_degree<D: Domain>(field: &D, circuit: &Circuit<D::Element>) -> Result<Vec<f64>> {
    let mut scale = Scale::new(field, circuit.variables);
    for variable in 0..circuit.variables {
        scale.values[variable] = scale.unknown(Weight::fixed(1.0));
    }
    let degree =
        |form: &Form<D::Element>| Ok(scale.weight(&Cone::new(circuit, form.clone()).interpret(circuit, &scale)?).fixed);
    circuit.equations.iter().map(degree).collect()
}

/// A fixed weight, plus some times that of the root in hand.
#[derive(Clone, Copy)]
struct Weight {
    fixed: f64,
    roots: f64,
}

impl Weight {
    fn fixed(fixed: f64) -> Self {
        Self { fixed, roots: 0.0 }
    }

    fn plus(self, other: Self, times: f64) -> Self {
        Self { fixed: self.fixed + times * other.fixed, roots: self.roots + times * other.roots }
    }
}

fn is_below(a: f64, b: f64) -> bool {
    a < b * (1.0 - TOLERANCE)
}

struct Power<E> {
    base: Form<E>,
    base_weight: f64,
    exponent: u32,
    value: Form<E>,
}

struct Scale<'a, D: Domain> {
    field: &'a D,
    values: Vec<Form<D::Element>>,
    /// Of each unknown.
    weights: RefCell<Vec<Weight>>,
    recent: RefCell<VecDeque<Power<D::Element>>>,
    /// What the root in hand is supposed to weigh.
    root_weight: f64,
}

impl<'a, D: Domain> Scale<'a, D> {
    fn new(field: &'a D, variables: usize) -> Self {
        let values = vec![Form::constant(field.zero_element()); variables];
        Self { field, values, weights: RefCell::default(), recent: RefCell::default(), root_weight: 0.0 }
    }

    fn unknown(&self, weight: Weight) -> Form<D::Element> {
        let mut weights = self.weights.borrow_mut();
        weights.push(weight);
        Form::variable(self.field, weights.len() as u32 - 1)
    }

    fn total(&self, weight: Weight) -> f64 {
        if weight.roots == 0.0 { weight.fixed } else { weight.fixed + weight.roots * self.root_weight }
    }

    /// That of the heaviest term.
    fn weight(&self, value: &Form<D::Element>) -> Weight {
        let weights = self.weights.borrow();
        let all = value.variables().map(|unknown| weights[unknown as usize]);
        all.max_by(|&a, &b| self.total(a).total_cmp(&self.total(b))).unwrap_or(Weight::fixed(0.0))
    }

    /// The variable's value is still zero.
    fn defined(
        &self,
        circuit: &Circuit<D::Element>,
        equation: &Cone<D::Element>,
        variable: u32,
    ) -> Result<Form<D::Element>> {
        let field = self.field;
        let slope = equation.form.coefficient(Atom::Variable(variable)).expect("the step defines it");
        let value = equation.interpret(circuit, self)?.scaled(field, &divide(field, &field.integer(-1), slope));
        Ok(if value.terms.len() > LONGEST_FORM { self.unknown(self.weight(&value)) } else { value })
    }

    /// Raises the root's weight until its leading power has caught up with the heaviest other term. Each time that
    /// term has more roots in it than the last.
    fn root(
        &mut self,
        circuit: &Circuit<D::Element>,
        equation: &Cone<D::Element>,
        variable: usize,
        degree: f64,
    ) -> Result<Form<D::Element>> {
        self.values[variable] = self.unknown(Weight { fixed: 0.0, roots: 1.0 });
        self.root_weight = 0.0;
        loop {
            let heaviest = self.weight(&equation.interpret(circuit, self)?);
            if heaviest.roots >= degree || !is_below(degree * self.root_weight, self.total(heaviest)) {
                return Ok(self.unknown(Weight::fixed(self.root_weight)));
            }
            self.root_weight = heaviest.fixed / (degree - heaviest.roots);
        }
    }

    fn has_root(&self, value: &Form<D::Element>) -> bool {
        value.variables().any(|unknown| self.weights.borrow()[unknown as usize].roots > 0.0)
    }

    /// The power as a recent one plus something lighter.
    fn near_power(&self, base: &Form<D::Element>, weight: f64, exponent: u32) -> Option<Form<D::Element>> {
        let field = self.field;
        let recent = self.recent.borrow();
        let is_alike = |power: &&Power<D::Element>| {
            power.exponent == exponent && !is_below(power.base_weight, weight) && !is_below(weight, power.base_weight)
        };
        for power in recent.iter().filter(is_alike) {
            let difference = base.clone().plus(field, &power.base, &field.integer(-1));
            let gap = self.weight(&difference).fixed;
            if *base == power.base {
                return Some(power.value.clone());
            }
            if is_below(gap, weight) {
                let rest = self.unknown(Weight::fixed(f64::from(exponent - 1) * weight + gap));
                return Some(rest.plus(field, &power.value, &field.one_element()));
            }
        }
        None
    }
}

impl<D: Domain> Interpretation<D::Element> for Scale<'_, D> {
    type Value = Form<D::Element>;

    fn constant(&self, value: &D::Element) -> Self::Value {
        Form::constant(value.clone())
    }

    fn variable(&self, variable: u32) -> Cow<'_, Self::Value> {
        Cow::Borrowed(&self.values[variable as usize])
    }

    fn add_multiple(&self, sum: &mut Self::Value, term: &Self::Value, factor: &D::Element) {
        sum.add_multiple(self.field, term, factor);
    }

    fn tidy(&self, sum: &mut Self::Value) {
        sum.tidy(self.field);
    }

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        Ok(self.unknown(self.weight(a).plus(self.weight(b), 1.0)))
    }

    fn power(&self, base: &Self::Value, exponent: u32) -> Result<Self::Value> {
        let weight = self.weight(base);
        let plain = || self.unknown(Weight::fixed(0.0).plus(weight, exponent.into()));
        if self.has_root(base) {
            return Ok(plain());
        }
        let value = self.near_power(base, weight.fixed, exponent).unwrap_or_else(plain);
        let mut recent = self.recent.borrow_mut();
        recent.truncate(RECENT_POWERS);
        recent.push_front(Power { base: base.clone(), base_weight: weight.fixed, exponent, value: value.clone() });
        Ok(value)
    }
}
