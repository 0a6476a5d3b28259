//! Systems as they were written: sparse, unexpanded, and with no exponent vectors.
//!
//! A *form* is an affine combination of variables and gates. A *gate* is a product of two forms, or a power of one.
//! An equation says that a form is zero. So (2x + y)^7 = s is one gate, and the form "that gate less s".

mod cone;
mod expand;
mod form;
mod read;
mod values;

pub(crate) use cone::{Cone, Interpretation};
pub(crate) use expand::too_long_to_expand;
pub(crate) use form::{Atom, Form, Gate, Simplest, are_proportional, collect_like_terms};
pub(crate) use read::Reader;
pub(crate) use values::{Values, check_height};

use crate::field::Domain;
use crate::polynomial::Indexed;
use std::collections::HashMap;

/// The most variables of a system.
pub(crate) const MAX_SYSTEM_VARIABLES: usize = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct Circuit<E> {
    pub variables: usize,
    /// Each uses only earlier ones.
    pub gates: Vec<Gate<E>>,
    /// They are tidy.
    pub equations: Vec<Form<E>>,
}

impl<E: Clone + PartialEq> Circuit<E> {
    pub fn new(variables: usize) -> Self {
        Self { variables, gates: Vec::new(), equations: Vec::new() }
    }

    pub fn add_variable<D: Domain<Element = E>>(&mut self, field: &D) -> Form<E> {
        self.variables += 1;
        Form::variable(field, self.variables as u32 - 1)
    }

    /// The value of a gate, which is added unless its value is a form already.
    pub fn add_gate<D: Domain<Element = E>>(&mut self, field: &D, mut gate: Gate<E>) -> Form<E> {
        for operand in gate.operands_mut() {
            operand.tidy(field);
            operand.terms.shrink_to_fit();
        }
        match gate.simplest(field) {
            Simplest::Form(form) => form,
            Simplest::Multiple(scale, gate) => {
                self.gates.push(gate);
                Form::term(field, Atom::Gate(self.gates.len() as u32 - 1), scale)
            }
        }
    }

    pub fn add_equation<D: Domain<Element = E>>(&mut self, field: &D, mut form: Form<E>) {
        form.tidy(field);
        form.terms.shrink_to_fit();
        self.equations.push(form);
    }

    /// Says that a form is not zero, by a new variable for its inverse.
    pub fn add_inequality<D: Domain<Element = E>>(&mut self, field: &D, form: Form<E>) {
        let inverse = self.add_variable(field);
        let product = self.add_gate(field, Gate::Product([inverse, form]));
        self.add_equation(field, Form { constant: field.integer(-1), ..product });
    }

    /// The operands of all gates, and then the equations.
    pub fn forms(&self) -> impl Iterator<Item = &Form<E>> {
        self.gates.iter().flat_map(Gate::operands).chain(&self.equations)
    }

    /// The terms and constants of all forms.
    pub fn size(&self) -> usize {
        self.forms().map(|form| form.terms.len() + 1).sum()
    }

    /// The same circuit over an equal field.
    pub fn map<F>(&self, map: &mut dyn FnMut(&E) -> F) -> Circuit<F> {
        Circuit {
            variables: self.variables,
            gates: self.gates.iter().map(|gate| gate.map(&mut |form| form.map(map))).collect(),
            equations: self.equations.iter().map(|form| form.map(map)).collect(),
        }
    }

    /// Expanded polynomials as a circuit. A monomial is its last power times the rest, and each has one gate.
    pub fn of_polynomials<D: Domain<Element = E>>(field: &D, system: &Indexed<E>) -> Self {
        let mut circuit = Self::new(system.variables());
        let mut known: HashMap<(Option<Atom>, u32, u32), Atom> = HashMap::new();
        let mut atoms: Vec<Option<Atom>> = Vec::new();
        for monomial in system.supports.monomials() {
            let mut product: Option<Atom> = None;
            for (variable, &exponent) in (0..).zip(monomial).filter(|factor| *factor.1 > 0) {
                let mut add = |gate: Gate<E>| circuit.add_gate(field, gate).terms[0].0;
                let form = |atom: Atom| Form::term(field, atom, field.one_element());
                let power = known.entry((None, variable, exponent));
                let power = *power.or_insert_with(|| add(Gate::Power(Form::variable(field, variable), exponent)));
                product = Some(match product {
                    Some(rest) => {
                        let entry = known.entry((product, variable, exponent));
                        *entry.or_insert_with(|| add(Gate::Product([form(rest), form(power)])))
                    }
                    None => power,
                });
            }
            atoms.push(product);
        }
        for polynomial in 0..system.len() {
            let mut form = Form::constant(field.zero_element());
            for (index, coefficient) in system.terms(polynomial) {
                match atoms[index as usize] {
                    Some(atom) => form.terms.push((atom, coefficient.clone())),
                    None => form.constant = coefficient.clone(),
                }
            }
            circuit.add_equation(field, form);
        }
        circuit
    }
}

/// A table with an entry for each atom.
#[derive(Clone)]
pub(crate) struct ByAtom<T> {
    pub variables: Vec<T>,
    pub gates: Vec<T>,
}

impl<T: Clone> ByAtom<T> {
    pub fn new<E>(circuit: &Circuit<E>, entry: T) -> Self {
        Self { variables: vec![entry.clone(); circuit.variables], gates: vec![entry; circuit.gates.len()] }
    }
}

impl<T> std::ops::Index<Atom> for ByAtom<T> {
    type Output = T;

    fn index(&self, atom: Atom) -> &T {
        match atom {
            Atom::Variable(variable) => &self.variables[variable as usize],
            Atom::Gate(gate) => &self.gates[gate as usize],
        }
    }
}

impl<T> std::ops::IndexMut<Atom> for ByAtom<T> {
    fn index_mut(&mut self, atom: Atom) -> &mut T {
        match atom {
            Atom::Variable(variable) => &mut self.variables[variable as usize],
            Atom::Gate(gate) => &mut self.gates[gate as usize],
        }
    }
}
