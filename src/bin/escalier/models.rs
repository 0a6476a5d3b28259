//! Reduced permutations as system files, each with a planted solution.
//!
//! The shapes follow the published designs; constants and matrices are random. Some inputs are unknown, and as many
//! outputs are given. Each S-box has a variable and an equation.

use crate::arguments::{Family, Request};
use crate::failure::Failure;
use escalier::field::{AnyElement, AnyField, Finite};
use escalier::{Domain, Rational, Rng, UnivariateRing};
use std::collections::BTreeMap;

/// Poseidon's full rounds: half of them before the partial ones, and half after.
const FULL_ROUNDS: u32 = 2;
const DEFAULT_WIDTH: u32 = 3;

/// An affine form in the variables, and its value at the planted solution.
#[derive(Clone)]
struct Wire {
    coefficients: BTreeMap<usize, AnyElement>,
    constant: AnyElement,
    value: AnyElement,
}

pub struct Model {
    field: AnyField,
    finite: Finite<AnyElement>,
    alpha: u32,
    rng: Rng,
    pub names: Vec<String>,
    pub equations: Vec<String>,
}

impl Model {
    pub fn new(request: &Request, field: AnyField, seed: u64) -> Result<Self, Failure> {
        let usage = |cause: &str| Failure::Usage(cause.into());
        let finite = field.as_finite().ok_or_else(|| usage("a permutation needs a finite field"))?;
        let permutes = |&alpha: &u32| is_coprime(alpha, finite.order() - Rational::from(1));
        let alpha = request.alpha.or_else(|| (3..).find(permutes)).filter(permutes);
        let alpha =
            alpha.ok_or_else(|| usage("this power is no permutation of the field: --alpha must be prime to q - 1"))?;
        let width = match (request.family, request.width) {
            (Family::Poseidon | Family::Rescue, width) => width.unwrap_or(DEFAULT_WIDTH),
            (_, Some(_)) => return Err(usage("only poseidon and rescue take --width")),
            (Family::Griffin, None) => 3,
            (_, None) => 2,
        };
        let free = request.free.unwrap_or(1);
        if free >= width {
            return Err(usage("--free must be less than the width"));
        }
        let mut model = Self { field, finite, alpha, rng: Rng::new(seed), names: Vec::new(), equations: Vec::new() };
        let mut state: Vec<Wire> = Vec::new();
        for cell in 0..width {
            let value = model.draw();
            state.push(if cell < free { model.variable('x', value) } else { model.constant(value) });
        }
        for output in &model.run(request.family, request.size, state)?[..free as usize] {
            model.equations.push(format!("{} = {}", model.text(output), model.field.show(&output.value)));
        }
        Ok(model)
    }

    fn run(&mut self, family: Family, rounds: u32, mut state: Vec<Wire>) -> Result<Vec<Wire>, Failure> {
        let rounds = if family == Family::Poseidon { rounds + FULL_ROUNDS } else { rounds };
        if family != Family::Mimc {
            state = self.mix(&state);
        }
        for round in 0..rounds {
            state = match family {
                Family::Mimc => self.feistel_round(&state),
                Family::Poseidon => {
                    let is_partial = (FULL_ROUNDS / 2..rounds - FULL_ROUNDS / 2).contains(&round);
                    let boxes = if is_partial { 1 } else { state.len() };
                    self.power_layer(state, boxes)
                }
                Family::Rescue => self.rescue_round(state)?,
                Family::Griffin => self.griffin_round(&state)?,
                _ => self.flystel_round(&state)?,
            };
        }
        Ok(state)
    }

    fn feistel_round(&mut self, state: &[Wire]) -> Vec<Wire> {
        let keyed = self.shifted(&state[0]);
        let boxed = self.power(&keyed, self.alpha);
        vec![self.plus(&state[1], &boxed, &self.field.one_element()), state[0].clone()]
    }

    fn power_layer(&mut self, mut state: Vec<Wire>, boxes: usize) -> Vec<Wire> {
        for cell in &mut state[..boxes] {
            *cell = self.power(cell, self.alpha);
        }
        self.mix(&state)
    }

    fn rescue_round(&mut self, state: Vec<Wire>) -> Result<Vec<Wire>, Failure> {
        let boxes = state.len();
        let roots: Vec<Wire> =
            self.power_layer(state, boxes).iter().map(|cell| self.root(cell)).collect::<Result<_, _>>()?;
        Ok(self.mix(&roots))
    }

    /// A root, a power, and the third cell times a quadratic in those two.
    fn griffin_round(&mut self, state: &[Wire]) -> Result<Vec<Wire>, Failure> {
        let a = self.root(&state[0])?;
        let b = self.power(&state[1], self.alpha);
        let sum = self.plus(&a, &b, &self.field.one_element());
        let sum = self.shifted(&sum);
        let constant = self.draw();
        let text = format!("({})*(({})^2+{})", self.text(&state[2]), self.text(&sum), self.field.show(&constant));
        let quadratic = self.field.sum(&self.field.power(&sum.value, 2), &constant);
        let c = self.define(&text, self.field.product(&state[2].value, &quadratic));
        Ok(self.mix(&[a, b, c]))
    }

    /// Anemoi's open Flystel.
    fn flystel_round(&mut self, state: &[Wire]) -> Result<Vec<Wire>, Failure> {
        let scale = self.draw();
        let square = self.power(&state[1], 2);
        let x = self.plus(&state[0], &square, &self.field.negative(&scale));
        let root = self.root(&x)?;
        let y = self.plus(&state[1], &root, &self.field.integer(-1));
        let square = self.power(&y, 2);
        Ok(self.mix(&[self.plus(&x, &square, &scale), y]))
    }

    /// A random affine layer.
    fn mix(&mut self, state: &[Wire]) -> Vec<Wire> {
        let mut mixed = Vec::new();
        for _ in state {
            let constant = self.draw();
            let mut sum = self.constant(constant);
            for cell in state {
                let factor = self.draw();
                sum = self.plus(&sum, cell, &factor);
            }
            mixed.push(sum);
        }
        mixed
    }

    fn power(&mut self, base: &Wire, exponent: u32) -> Wire {
        self.define(&format!("({})^{exponent}", self.text(base)), self.field.power(&base.value, exponent.into()))
    }

    fn root(&mut self, power: &Wire) -> Result<Wire, Failure> {
        let mut binomial = vec![self.field.zero_element(); self.alpha as usize + 1];
        binomial[0] = self.field.negative(&power.value);
        binomial[self.alpha as usize] = self.field.one_element();
        let root = self.variable('z', UnivariateRing::new(self.field.clone()).roots(&binomial)?.remove(0));
        self.equations.push(format!("{}^{} = {}", self.text(&root), self.alpha, self.text(power)));
        Ok(root)
    }

    fn define(&mut self, text: &str, value: AnyElement) -> Wire {
        let wire = self.variable('s', value);
        self.equations.push(format!("{} = {text}", self.text(&wire)));
        wire
    }

    fn variable(&mut self, letter: char, value: AnyElement) -> Wire {
        let coefficients = BTreeMap::from([(self.names.len(), self.field.one_element())]);
        self.names.push(format!("{letter}{}", self.names.len() + 1));
        Wire { coefficients, constant: self.field.zero_element(), value }
    }

    fn constant(&self, value: AnyElement) -> Wire {
        Wire { coefficients: BTreeMap::new(), constant: value.clone(), value }
    }

    /// A random element that is not zero.
    fn draw(&mut self) -> AnyElement {
        loop {
            let value = self.finite.random(&mut self.rng);
            if !self.field.vanishes(&value) {
                return value;
            }
        }
    }

    fn shifted(&mut self, wire: &Wire) -> Wire {
        let constant = self.draw();
        self.plus(wire, &self.constant(constant), &self.field.one_element())
    }

    /// a + `factor` · b.
    fn plus(&self, a: &Wire, b: &Wire, factor: &AnyElement) -> Wire {
        let add = |sum: &AnyElement, term: &AnyElement| self.field.sum(sum, &self.field.product(term, factor));
        let mut coefficients = a.coefficients.clone();
        for (&variable, coefficient) in &b.coefficients {
            let sum = coefficients.entry(variable).or_insert_with(|| self.field.zero_element());
            *sum = add(sum, coefficient);
        }
        Wire { coefficients, constant: add(&a.constant, &b.constant), value: add(&a.value, &b.value) }
    }

    fn text(&self, wire: &Wire) -> String {
        let term = |(&variable, coefficient): (&usize, &AnyElement)| match self.field.show(coefficient) {
            shown if shown == "1" => self.names[variable].clone(),
            shown if shown.contains('+') => format!("({shown})*{}", self.names[variable]),
            shown => format!("{shown}*{}", self.names[variable]),
        };
        let mut terms: Vec<String> = wire.coefficients.iter().map(term).collect();
        if terms.is_empty() || !self.field.vanishes(&wire.constant) {
            terms.push(self.field.show(&wire.constant));
        }
        terms.join("+")
    }
}

fn is_coprime(small: u32, large: Rational) -> bool {
    let divides = |divisor: u32| (&large / Rational::from(divisor)).is_integer();
    !(2..=small).any(|divisor| small.is_multiple_of(divisor) && divides(divisor))
}
