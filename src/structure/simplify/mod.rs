//! Rules that make a circuit smaller, and keep all its solutions, also those outside the field.
//!
//! ```text
//! while some gate or equation waits for a visit:
//!     substitute into it all that is known
//!     a gate with a constant operand is a form; a gate that equals another is that one
//!     a linear equation in one or two variables gives one of them
//!     an equation whose gates stand in another one too has that subtracted
//!     whenever an atom is replaced, its users wait for a visit
//! ```

mod bits;
mod cases;
mod linear;
pub(super) mod sums;

pub(crate) use cases::Case;

use crate::circuit::{Atom, ByAtom, Circuit, Form, Gate, Simplest, Values, are_proportional, check_height};
use crate::control::{Budget, Result};
use crate::field::{Domain, Finite, divide};
pub(crate) use bits::Bit;
use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use sums::BitSums;

/// A gate or an equation with more terms is visited only when no shorter one waits. Otherwise a sum of n variables
/// would be read n times.
const LONG: usize = 32;
/// The budget is asked after this many visits.
const POLLED_VISITS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum User {
    Gate(u32),
    Equation(u32),
}

/// A gate or an equation.
#[derive(Clone)]
struct Item<T> {
    /// `None` once it was replaced or used up.
    content: Option<T>,
    is_waiting: bool,
}

/// What is left of a circuit, in the same variables and perhaps some more.
pub(crate) struct Simplified<E> {
    pub circuit: Circuit<E>,
    /// The variables that no longer occur. Each is a form in later ones, and in those that are left.
    pub substitutions: Vec<(u32, Form<E>)>,
}

#[derive(Clone)]
pub(crate) struct Simplifier<'a, D: Domain> {
    field: &'a D,
    finite: Option<Finite<D::Element>>,
    budget: &'a Budget,
    gates: Vec<Item<Gate<D::Element>>>,
    equations: Vec<Item<Form<D::Element>>>,
    replacements: ByAtom<Option<Box<Form<D::Element>>>>,
    replaced_variables: Vec<u32>,
    /// They may repeat, or be gone.
    users: ByAtom<Vec<User>>,
    /// The short and the long users that wait.
    waiting: [VecDeque<User>; 2],
    /// By a hash: of a gate, and of the gates in an equation.
    known_gates: HashMap<u64, u32>,
    known_equations: HashMap<u64, u32>,
    bits: Vec<Option<Box<Bit<D::Element>>>>,
    sums: Option<Rc<BitSums<D>>>,
    /// Equations that were seen to have only one variable, which is no bit.
    in_one_variable: Vec<u32>,
    is_inconsistent: bool,
}

impl<E: Clone + PartialEq> Simplified<E> {
    /// Gives the variables that no longer occur their values.
    pub fn complete<D: Domain<Element = E>>(&self, values: &mut Values<D>, point: &mut [E]) -> Result<()> {
        for (variable, form) in self.substitutions.iter().rev() {
            point[*variable as usize] = values.of(form, point)?;
        }
        Ok(())
    }
}

impl<'a, D: Domain> Simplifier<'a, D> {
    /// Applies the rules for as long as any fits.
    pub fn new(field: &'a D, circuit: Circuit<D::Element>, budget: &'a Budget) -> Result<Self> {
        let mut simplifier = Self {
            field,
            finite: field.as_finite(),
            budget,
            gates: Vec::with_capacity(circuit.gates.len()),
            equations: Vec::with_capacity(circuit.equations.len()),
            replacements: ByAtom { variables: vec![None; circuit.variables], gates: Vec::new() },
            replaced_variables: Vec::new(),
            users: ByAtom { variables: vec![Vec::new(); circuit.variables], gates: Vec::new() },
            waiting: Default::default(),
            known_gates: HashMap::new(),
            known_equations: HashMap::new(),
            bits: vec![None; circuit.variables],
            sums: BitSums::new(field).map(Rc::new),
            in_one_variable: Vec::new(),
            is_inconsistent: false,
        };
        for gate in circuit.gates {
            simplifier.push_gate(gate);
        }
        for equation in circuit.equations {
            simplifier.push_equation(equation);
        }
        simplifier.propagate()?;
        Ok(simplifier)
    }

    /// Adds the equations of a case, which may use our gates.
    pub fn assume(&mut self, case: Case<D::Element>) -> Result<()> {
        for equation in case {
            let equation = self.resolved(equation);
            self.push_equation(equation);
        }
        self.propagate()
    }

    pub fn is_inconsistent(&self) -> bool {
        self.is_inconsistent
    }

    /// Adds an equation which says that a form is not zero.
    pub fn assume_nonzero(&mut self, form: Form<D::Element>) -> Result<()> {
        let inverse = Form::variable(self.field, self.push_variable());
        let product = self.push_gate(Gate::Product([inverse, self.resolved(form)]));
        self.assume(vec![Form {
            constant: self.field.integer(-1),
            ..Form::term(self.field, product, self.field.one_element())
        }])
    }

    pub fn has_bits(&self) -> bool {
        self.bits.iter().any(Option::is_some)
    }

    fn push_variable(&mut self) -> u32 {
        self.replacements.variables.push(None);
        self.users.variables.push(Vec::new());
        self.bits.push(None);
        self.bits.len() as u32 - 1
    }

    fn push_gate(&mut self, gate: Gate<D::Element>) -> Atom {
        let index = self.gates.len() as u32;
        for atom in gate.atoms() {
            self.users[atom].push(User::Gate(index));
        }
        self.gates.push(Item { content: Some(gate), is_waiting: false });
        self.replacements.gates.push(None);
        self.users.gates.push(Vec::new());
        self.schedule(User::Gate(index));
        Atom::Gate(index)
    }

    fn push_equation(&mut self, equation: Form<D::Element>) {
        self.equations.push(Item { content: None, is_waiting: false });
        self.set_equation(self.equations.len() as u32 - 1, equation);
    }

    /// For an equation that may have new atoms.
    fn set_equation(&mut self, index: u32, equation: Form<D::Element>) {
        for atom in equation.atoms() {
            self.users[atom].push(User::Equation(index));
        }
        self.equations[index as usize].content = Some(equation);
        self.schedule(User::Equation(index));
    }

    /// The number of terms, unless the user is gone.
    fn length(&self, user: User) -> Option<usize> {
        match user {
            User::Gate(index) => Some(self.gate(index)?.operands().iter().map(|operand| operand.terms.len()).sum()),
            User::Equation(index) => Some(self.equations[index as usize].content.as_ref()?.terms.len()),
        }
    }

    fn gate(&self, index: u32) -> Option<&Gate<D::Element>> {
        self.gates[index as usize].content.as_ref()
    }

    fn is_waiting(&mut self, user: User) -> &mut bool {
        match user {
            User::Gate(index) => &mut self.gates[index as usize].is_waiting,
            User::Equation(index) => &mut self.equations[index as usize].is_waiting,
        }
    }

    fn schedule(&mut self, user: User) {
        if let Some(length) = self.length(user)
            && !std::mem::replace(self.is_waiting(user), true)
        {
            self.waiting[usize::from(length > LONG)].push_back(user);
        }
    }

    fn schedule_users(&mut self, atom: Atom) {
        for position in 0..self.users[atom].len() {
            self.schedule(self.users[atom][position]);
        }
    }

    fn propagate(&mut self) -> Result<()> {
        let mut visits: usize = 0;
        while !self.is_inconsistent
            && let Some(user) = self.waiting.iter_mut().find_map(VecDeque::pop_front)
        {
            if visits.is_multiple_of(POLLED_VISITS) || self.finite.is_none() {
                self.budget.check()?;
            }
            visits += 1;
            *self.is_waiting(user) = false;
            match user {
                User::Gate(index) => self.visit_gate(index)?,
                User::Equation(index) => self.visit_equation(index),
            }
        }
        Ok(())
    }

    /// The form without any atom that was replaced.
    pub fn resolved(&self, mut form: Form<D::Element>) -> Form<D::Element> {
        while form.atoms().any(|atom| self.replacements[atom].is_some()) {
            for (atom, coefficient) in std::mem::take(&mut form.terms) {
                match &self.replacements[atom] {
                    Some(replacement) => form.add_multiple(self.field, replacement, &coefficient),
                    None => form.terms.push((atom, coefficient)),
                }
            }
            form.tidy(self.field);
        }
        form
    }

    fn replace(&mut self, atom: Atom, replacement: Form<D::Element>) {
        self.schedule_users(atom);
        let mut users = std::mem::take(&mut self.users[atom]);
        users.retain(|&user| self.length(user).is_some());
        for heir in replacement.atoms() {
            self.users[heir].extend_from_slice(&users);
        }
        self.replacements[atom] = Some(Box::new(replacement));
        if let Atom::Variable(variable) = atom {
            self.replaced_variables.push(variable);
        }
    }

    fn visit_gate(&mut self, index: u32) -> Result<()> {
        let Some(mut gate) = self.gates[index as usize].content.take() else { return Ok(()) };
        let exponent = if let Gate::Power(_, exponent) = gate { exponent } else { 1 };
        for operand in gate.operands_mut() {
            *operand = self.resolved(std::mem::replace(operand, Form::constant(self.field.zero_element())));
            if operand.terms.is_empty() {
                check_height(self.field, &operand.constant, exponent.into())?;
            }
        }
        let (scale, gate) = match gate.simplest(self.field) {
            Simplest::Form(form) => {
                self.replace(Atom::Gate(index), form);
                return Ok(());
            }
            Simplest::Multiple(scale, gate) => (scale, gate),
        };
        let hash = self.hash_of(&gate);
        let heir = match self.known_gates.get(&hash) {
            Some(&twin) if self.gate(twin) == Some(&gate) => Atom::Gate(twin),
            _ if scale != self.field.one_element() => self.push_gate(gate),
            _ => {
                // With such operands, an equation of this gate may say that something is a bit.
                let operands = gate.operands();
                if operands[0].atoms().eq(operands[operands.len() - 1].atoms()) {
                    self.schedule_equations_of(index);
                }
                self.known_gates.insert(hash, index);
                self.gates[index as usize].content = Some(gate);
                return Ok(());
            }
        };
        self.replace(Atom::Gate(index), Form::term(self.field, heir, scale));
        Ok(())
    }

    fn schedule_equations_of(&mut self, gate: u32) {
        for position in 0..self.users.gates[gate as usize].len() {
            if let user @ User::Equation(_) = self.users.gates[gate as usize][position] {
                self.schedule(user);
            }
        }
    }

    fn hash_of(&self, gate: &Gate<D::Element>) -> u64 {
        let mut hasher = DefaultHasher::new();
        if let Gate::Power(_, exponent) = gate {
            exponent.hash(&mut hasher);
        }
        for operand in gate.operands() {
            for (atom, coefficient) in &operand.terms {
                atom.hash(&mut hasher);
                self.hash_element(coefficient, &mut hasher);
            }
            self.hash_element(&operand.constant, &mut hasher);
        }
        hasher.finish()
    }

    /// Elements cannot be hashed themselves.
    fn hash_element(&self, element: &D::Element, hasher: &mut DefaultHasher) {
        match (&self.finite, self.field.as_rationals()) {
            (Some(Finite { own_limbs: Some(limbs), .. }), _) => {
                (limbs.read)(std::slice::from_ref(element))[0].hash(hasher)
            }
            (Some(finite), _) => finite.coordinates(element).hash(hasher),
            (None, Some(view)) => (view.to)(element).hash(hasher),
            (None, None) => self.field.show(element).hash(hasher),
        }
    }

    fn visit_equation(&mut self, index: u32) {
        let Some(equation) = self.equations[index as usize].content.take() else { return };
        let equation = self.resolved(equation);
        match equation.terms[..] {
            [] => self.is_inconsistent = !self.field.vanishes(&equation.constant),
            [(only @ Atom::Variable(_), _)] => self.solve_for(only, equation),
            // The one with fewer users goes, so that no user moves often.
            [(first, _), (second @ Atom::Variable(_), _)] => {
                self.solve_for(
                    if self.users[first].len() < self.users[second].len() { first } else { second },
                    equation,
                );
            }
            [.., (Atom::Variable(_), _)] => self.visit_sum(index, equation),
            _ => self.visit_nonlinear(index, equation),
        }
    }

    /// Uses up a linear equation.
    fn solve_for(&mut self, variable: Atom, mut equation: Form<D::Element>) {
        let position = equation.terms.iter().position(|term| term.0 == variable).expect("it is in the equation");
        let (_, coefficient) = equation.terms.remove(position);
        let factor = divide(self.field, &self.field.integer(-1), &coefficient);
        self.replace(variable, equation.scaled(self.field, &factor));
    }

    fn visit_nonlinear(&mut self, index: u32, equation: Form<D::Element>) {
        let field = self.field;
        if let [(Atom::Gate(gate), _)] = equation.terms[..]
            && field.vanishes(&equation.constant)
            && let Some(Gate::Power(base, _)) = self.gate(gate)
        {
            return self.set_equation(index, self.resolved(base.clone()));
        }
        let Some(equation) = self.look_for_bit(index, equation) else { return };
        let mut hasher = DefaultHasher::new();
        for (gate, _) in equation.gate_terms() {
            gate.hash(&mut hasher);
        }
        let twin = *self.known_equations.entry(hasher.finish()).or_insert(index);
        if let Some(other) = &self.equations[twin as usize].content
            && are_proportional(field, equation.gate_terms(), other.gate_terms())
        {
            let factor = field.negative(&divide(field, &equation.gate_terms()[0].1, &other.gate_terms()[0].1));
            return self.set_equation(index, self.resolved(equation.plus(field, other, &factor)));
        }
        self.known_equations.insert(hasher.finish(), index);
        if self.only_variable(&equation).is_some() {
            self.in_one_variable.push(index);
        }
        self.equations[index as usize].content = Some(equation);
    }

    /// `None` if the equations contradict each other.
    pub fn finish(mut self) -> Option<Simplified<D::Element>> {
        if self.is_inconsistent {
            return None;
        }
        let mut circuit = Circuit::new(self.bits.len());
        let mut numbers: Vec<Option<u32>> = vec![None; self.gates.len()];
        for equation in self.equations.iter().filter_map(|item| item.content.as_ref()) {
            let mut pending: Vec<u32> = equation.gates().collect();
            pending.reverse();
            while let Some(&index) = pending.last() {
                if numbers[index as usize].is_some() {
                    pending.pop();
                    continue;
                }
                let gate = self.gate(index).expect("no form has a gate that was replaced");
                let waiting = pending.len();
                pending.extend(
                    gate.operands().iter().flat_map(Form::gates).filter(|&used| numbers[used as usize].is_none()),
                );
                if pending.len() == waiting {
                    circuit.gates.push(gate.map(&mut |operand| renumbered(operand, &numbers)));
                    numbers[index as usize] = Some(circuit.gates.len() as u32 - 1);
                }
            }
            circuit.equations.push(renumbered(equation, &numbers));
        }
        let mut substitutions = Vec::with_capacity(self.replaced_variables.len());
        for variable in self.replaced_variables {
            substitutions.extend(self.replacements.variables[variable as usize].take().map(|form| (variable, *form)));
        }
        Some(Simplified { circuit, substitutions })
    }
}

fn renumbered<E: Clone + PartialEq>(form: &Form<E>, numbers: &[Option<u32>]) -> Form<E> {
    form.renamed(&|atom| match atom {
        Atom::Gate(gate) => Atom::Gate(numbers[gate as usize].expect("operands come first")),
        variable => variable,
    })
}
