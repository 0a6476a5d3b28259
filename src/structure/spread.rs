//! Spreads "determined" from the inputs, by rules that need no search.
//!
//! Take two solutions that agree on the inputs. An atom is *known* once it must have one value in both. An equation
//! then says that its unknown terms add up to the same in both, so only those terms matter here.

use super::simplify::Bit;
use super::simplify::sums::BitSums;
use crate::circuit::{Atom, ByAtom, Circuit, Form, Gate};
use crate::control::{Budget, Result};
use crate::field::{Domain, divide};
use std::fmt;
use std::rc::Rc;

/// The most terms that one row operation may write.
const MAX_FILL: usize = 1 << 16;

/// What has shown that the inputs determine a variable.
///
/// ```
/// use escalier::{Rule, System, Verdict, prelude::*};
///
/// let mut system = System::<Fp<101>>::new();
/// system.parse("y = x^2 + 1")?;
/// let Verdict::Determined { rules, .. } = system.determined(&[0], &[1])? else { panic!("x gives y") };
/// assert_eq!(rules[0], Rule::Linear);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// It is an input, or linear in one.
    Input,
    /// It has the same value in all solutions.
    Constant,
    /// The equations have no solution.
    NoSolution,
    /// One equation, or a combination of several, is linear in it with a constant coefficient.
    Linear,
    /// It is a digit of a sum that no two choices of digits share.
    Bits,
    /// In two copies of a neighbourhood it cannot differ, by cases and Gröbner bases.
    Neighbourhood,
    /// The same, in two copies of the whole system.
    WholeSystem,
    /// Every point was tried.
    EveryPoint,
}

/// The name that the command prints.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Input => "input",
            Self::Constant => "constant",
            Self::NoSolution => "no-solution",
            Self::Linear => "linear",
            Self::Bits => "bits",
            Self::Neighbourhood => "neighbourhood",
            Self::WholeSystem => "whole-system",
            Self::EveryPoint => "every-point",
        })
    }
}

/// An equation or an operand, up to known terms and multiples of equations.
#[derive(Clone)]
struct Row<E> {
    form: Form<E>,
    /// The gate whose operand it is.
    gate: Option<u32>,
    /// Its unknown atoms, and those of them that are no bits.
    unknown: usize,
    unbounded: usize,
    /// Whether it has been subtracted from the other rows.
    is_eliminated: bool,
    is_waiting_as_sum: bool,
}

#[derive(Clone)]
pub(crate) struct Spread<'a, D: Domain> {
    field: &'a D,
    circuit: &'a Circuit<D::Element>,
    bits: &'a [Option<Bit<D::Element>>],
    sums: Option<Rc<BitSums<D>>>,
    /// The equations come first.
    rows: Vec<Row<D::Element>>,
    /// They may repeat, or have lost the atom.
    rows_of: ByAtom<Vec<u32>>,
    is_known: ByAtom<bool>,
    /// For each gate, its operands that are not known.
    open_operands: Vec<u8>,
    /// For each known variable, the rule and perhaps the equation that gave it.
    pub reasons: Vec<Option<(Rule, Option<usize>)>>,
    /// The variables, as they became known.
    pub learned: Vec<u32>,
    /// Atoms whose rows have not heard yet, rows with at most one unknown, and rows with only bits.
    news: Vec<Atom>,
    ready: Vec<usize>,
    waiting_sums: Vec<usize>,
}

impl<'a, D: Domain> Spread<'a, D> {
    pub fn new(field: &'a D, circuit: &'a Circuit<D::Element>, bits: &'a [Option<Bit<D::Element>>]) -> Self {
        let mut spread = Self {
            field,
            circuit,
            bits,
            sums: BitSums::new(field).map(Rc::new),
            rows: Vec::new(),
            rows_of: ByAtom::new(circuit, Vec::new()),
            is_known: ByAtom::new(circuit, false),
            open_operands: circuit.gates.iter().map(|gate| gate.operands().len() as u8).collect(),
            reasons: vec![None; circuit.variables],
            learned: Vec::new(),
            news: Vec::new(),
            ready: Vec::new(),
            waiting_sums: Vec::new(),
        };
        let operands = (0..)
            .zip(&circuit.gates)
            .flat_map(|(index, gate)| gate.operands().iter().map(move |form| (form, Some(index))));
        for (index, (form, gate)) in circuit.equations.iter().map(|form| (form, None)).chain(operands).enumerate() {
            for atom in form.atoms() {
                spread.rows_of[atom].push(index as u32);
            }
            spread.rows.push(Row {
                form: form.clone(),
                gate,
                unknown: 0,
                unbounded: 0,
                is_eliminated: false,
                is_waiting_as_sum: false,
            });
            spread.recount(index);
        }
        spread
    }

    pub fn is_known(&self, atom: Atom) -> bool {
        self.is_known[atom]
    }

    pub fn knows(&self, form: &Form<D::Element>) -> bool {
        form.atoms().all(|atom| self.is_known[atom])
    }

    fn is_bit(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Variable(variable) if self.bits[variable as usize].is_some())
    }

    /// Call [`spread`](Self::spread) afterwards.
    pub fn learn(&mut self, atom: Atom, rule: Rule, equation: Option<usize>) {
        if std::mem::replace(&mut self.is_known[atom], true) {
            return;
        }
        self.news.push(atom);
        if let Atom::Variable(variable) = atom {
            self.reasons[variable as usize] = Some((rule, equation));
            self.learned.push(variable);
        }
    }

    /// Applies the rules for as long as any fits.
    pub fn spread(&mut self, budget: &Budget) -> Result<()> {
        loop {
            if let Some(atom) = self.news.pop() {
                self.tell_rows(atom);
            } else if let Some(index) = self.ready.pop() {
                self.use_row(index);
            } else if let Some(index) = self.waiting_sums.pop() {
                budget.check()?;
                self.use_sum(index);
            } else {
                return budget.check();
            }
        }
    }

    fn rows_with(&mut self, atom: Atom) -> Vec<usize> {
        let mut indices = std::mem::take(&mut self.rows_of[atom]);
        indices.sort_unstable();
        indices.dedup();
        indices
            .into_iter()
            .map(|index| index as usize)
            .filter(|&index| self.rows[index].form.coefficient(atom).is_some())
            .collect()
    }

    fn tell_rows(&mut self, atom: Atom) {
        let is_unbounded = !self.is_bit(atom);
        for index in self.rows_with(atom) {
            self.rows[index].unknown -= 1;
            self.rows[index].unbounded -= usize::from(is_unbounded);
            self.schedule(index);
        }
    }

    /// There must be no news.
    fn recount(&mut self, index: usize) {
        let row = &mut self.rows[index];
        row.form.terms.retain(|term| !self.is_known[term.0]);
        row.unknown = row.form.terms.len();
        self.rows[index].unbounded = self.rows[index].form.atoms().filter(|&atom| !self.is_bit(atom)).count();
        self.schedule(index);
    }

    fn schedule(&mut self, index: usize) {
        let row = &mut self.rows[index];
        match (row.gate, row.unknown) {
            (Some(_), 0) | (None, 1) => self.ready.push(index),
            (None, 2..) if row.unbounded == 0 && !std::mem::replace(&mut row.is_waiting_as_sum, true) => {
                self.waiting_sums.push(index)
            }
            _ => {}
        }
    }

    fn unknown_terms(&self, index: usize) -> impl Iterator<Item = &(Atom, D::Element)> {
        self.rows[index].form.terms.iter().filter(|term| !self.is_known[term.0])
    }

    fn use_row(&mut self, index: usize) {
        if let Some(gate) = self.rows[index].gate {
            self.open_operands[gate as usize] -= 1;
            if self.open_operands[gate as usize] == 0 {
                self.learn(Atom::Gate(gate), Rule::Linear, None);
            }
            return;
        }
        let unknown = self.unknown_terms(index).next().map(|term| term.0);
        if let Some(atom) = unknown {
            self.learn(atom, Rule::Linear, Some(index));
        }
    }

    fn use_sum(&mut self, index: usize) {
        self.rows[index].is_waiting_as_sum = false;
        let mut atoms = Vec::new();
        let mut weights = Vec::new();
        for (atom, coefficient) in self.unknown_terms(index) {
            // A row operation may have brought other atoms since.
            let Atom::Variable(variable) = *atom else { return };
            let Some([low, high]) = &self.bits[variable as usize] else { return };
            atoms.push(*atom);
            weights.push(self.field.product(coefficient, &self.field.difference(high, low)));
        }
        if !weights.is_empty() && self.sums.as_ref().is_some_and(|sums| sums.is_injective(&weights)) {
            for atom in atoms {
                self.learn(atom, Rule::Bits, Some(index));
            }
        }
    }

    /// Subtracts each equation without unknown gates from all other rows. Returns whether there was one.
    pub fn eliminate(&mut self, budget: &Budget) -> Result<bool> {
        let mut has_eliminated = false;
        for index in 0..self.circuit.equations.len() {
            let row = &self.rows[index];
            if row.is_eliminated
                || row.unknown < 2
                || self.unknown_terms(index).any(|term| matches!(term.0, Atom::Gate(_)))
            {
                continue;
            }
            let candidates = self.unknown_terms(index).filter(|term| !self.is_bit(term.0));
            let Some((pivot, slope)) = candidates.min_by_key(|term| self.rows_of[term.0].len()).cloned() else {
                continue;
            };
            if row.unknown * self.rows_of[pivot].len() > MAX_FILL {
                continue;
            }
            let own = Form { terms: self.unknown_terms(index).cloned().collect(), constant: self.field.zero_element() };
            let own = own.scaled(self.field, &divide(self.field, &self.field.integer(-1), &slope));
            for other in self.rows_with(pivot).into_iter().filter(|&other| other != index) {
                let form = &mut self.rows[other].form;
                let factor = form.coefficient(pivot).expect("the row has it").clone();
                form.add_multiple(self.field, &own, &factor);
                form.tidy(self.field);
                for atom in own.atoms() {
                    self.rows_of[atom].push(other as u32);
                }
                self.recount(other);
            }
            self.rows_of[pivot] = vec![index as u32];
            self.rows[index].is_eliminated = true;
            has_eliminated = true;
            self.spread(budget)?;
        }
        Ok(has_eliminated)
    }

    /// If all that is unknown in an equation is one factor of one product: that product, its known factor, and the other.
    pub fn as_division(&self, equation: usize) -> Option<(Atom, [&'a Form<D::Element>; 2])> {
        let form = &self.circuit.equations[equation];
        let &[(product @ Atom::Gate(gate), _)] = form.gate_terms() else { return None };
        let is_rest_known = form.variables().all(|variable| self.is_known[Atom::Variable(variable)]);
        if is_rest_known { Some((product, self.known_and_unknown(gate)?)) } else { None }
    }

    /// The factors of a product of which exactly one is known, that one first.
    fn known_and_unknown(&self, gate: u32) -> Option<[&'a Form<D::Element>; 2]> {
        let Gate::Product([a, b]) = &self.circuit.gates[gate as usize] else { return None };
        match (self.knows(a), self.knows(b)) {
            (true, false) => Some([a, b]),
            (false, true) => Some([b, a]),
            _ => None,
        }
    }
}
