//! Cuts away the equations that only define a variable, and splits the rest into parts that share none.

use super::simplify::{Simplified, Simplifier};
use crate::circuit::{Atom, ByAtom, Circuit, Form, Gate, Values};
use crate::control::Result;
use crate::field::{Domain, divide};

pub(crate) struct Part<E> {
    /// The variable of the whole that each of its own stands for.
    pub variables: Vec<u32>,
    pub circuit: Circuit<E>,
}

/// The solutions of a circuit are those of all parts, with any values of the unconstrained variables.
pub(crate) struct Reduction<E> {
    simplified: Simplified<E>,
    /// Each equation that was cut, with the variable that it defines. It uses only later ones, and those that are left.
    cut: Vec<(usize, u32)>,
    /// The smallest comes first.
    pub parts: Vec<Part<E>>,
    pub unconstrained: Vec<u32>,
}

impl<E: Clone + PartialEq> Reduction<E> {
    /// `None` if the equations contradict each other.
    pub fn new<D: Domain<Element = E>>(simplifier: Simplifier<D>) -> Option<Self> {
        let simplified = simplifier.finish()?;
        let circuit = &simplified.circuit;
        let mut uses = Uses::new(circuit);
        let cut = uses.cut_definitions();
        let mut is_settled: Vec<bool> = uses.counts.variables.iter().map(|&count| count > 0).collect();
        for variable in cut.iter().map(|cut| cut.1).chain(simplified.substitutions.iter().map(|pair| pair.0)) {
            is_settled[variable as usize] = true;
        }
        let unconstrained = (0..circuit.variables as u32).filter(|&variable| !is_settled[variable as usize]).collect();
        let parts = uses.parts();
        Some(Self { simplified, cut, parts, unconstrained })
    }

    /// There may be more than the circuit had at first.
    pub fn variables(&self) -> usize {
        self.simplified.circuit.variables
    }

    pub fn has_removed_variables(&self) -> bool {
        !self.cut.is_empty() || !self.simplified.substitutions.is_empty()
    }

    /// The point of the whole, from one of each part and a value for each unconstrained variable.
    pub fn point<D: Domain<Element = E>>(&self, field: &D, of_parts: &[&[E]], unconstrained: &[E]) -> Result<Vec<E>> {
        let mut point = vec![field.zero_element(); self.variables()];
        let given = self.parts.iter().map(|part| &part.variables).chain([&self.unconstrained]);
        for (variables, values) in given.zip(of_parts.iter().chain([&unconstrained])) {
            for (&variable, value) in variables.iter().zip(*values) {
                point[variable as usize] = value.clone();
            }
        }
        let circuit = &self.simplified.circuit;
        let mut values = Values::new(field, circuit);
        for &(equation, variable) in self.cut.iter().rev() {
            // The variable is still zero, and in no gate.
            let equation = &circuit.equations[equation];
            let slope = equation.coefficient(Atom::Variable(variable)).expect("the equation defines it");
            point[variable as usize] = field.negative(&divide(field, &values.of(equation, &point)?, slope));
        }
        self.simplified.complete(&mut values, &mut point)?;
        Ok(point)
    }
}

/// How often each atom stands in the equations that are left, and in their gates.
struct Uses<'a, E> {
    circuit: &'a Circuit<E>,
    counts: ByAtom<u32>,
    /// For each variable, the equations in which it stands directly.
    equations_of: Vec<Vec<u32>>,
    is_left: Vec<bool>,
    /// The variables that have lost their last use.
    released: Vec<u32>,
}

impl<'a, E: Clone + PartialEq> Uses<'a, E> {
    /// Every gate of the circuit must be in use.
    fn new(circuit: &'a Circuit<E>) -> Self {
        let mut counts = ByAtom::new(circuit, 0);
        for atom in circuit.forms().flat_map(Form::atoms) {
            counts[atom] += 1;
        }
        let mut equations_of = vec![Vec::new(); circuit.variables];
        for (index, equation) in (0..).zip(&circuit.equations) {
            for variable in equation.variables() {
                equations_of[variable as usize].push(index);
            }
        }
        Self { circuit, counts, equations_of, is_left: vec![true; circuit.equations.len()], released: Vec::new() }
    }

    /// Takes out an equation, and the gates that only it needs. Notes the variables that then have one use.
    fn remove(&mut self, equation: usize, lonely: &mut Vec<u32>) {
        self.is_left[equation] = false;
        let mut released: Vec<Atom> = self.circuit.equations[equation].atoms().collect();
        while let Some(atom) = released.pop() {
            self.counts[atom] -= 1;
            match (atom, self.counts[atom]) {
                (Atom::Variable(variable), 1) => lonely.push(variable),
                (Atom::Variable(variable), 0) => self.released.push(variable),
                (Atom::Gate(gate), 0) => released.extend(self.circuit.gates[gate as usize].atoms()),
                _ => {}
            }
        }
    }

    fn only_equation(&self, variable: u32) -> Option<usize> {
        if self.counts.variables[variable as usize] != 1 {
            return None;
        }
        self.equations_of[variable as usize].iter().map(|&index| index as usize).find(|&index| self.is_left[index])
    }

    /// A variable that stands only once, and outside gates, can satisfy its equation whatever the others are.
    fn cut_definitions(&mut self) -> Vec<(usize, u32)> {
        let mut cut = Vec::new();
        let mut lonely: Vec<u32> = (0..self.circuit.variables as u32).collect();
        while let Some(variable) = lonely.pop() {
            if let Some(equation) = self.only_equation(variable) {
                self.remove(equation, &mut lonely);
                cut.push((equation, variable));
            }
        }
        cut
    }

    fn parts(&self) -> Vec<Part<E>> {
        let circuit = self.circuit;
        let equations = || circuit.equations.iter().zip(&self.is_left).filter(|pair| *pair.1).map(|pair| pair.0);
        let gates = || (0..).zip(&circuit.gates).filter(|(index, _)| self.counts.gates[*index as usize] > 0);
        let mut sets = DisjointSets::new(circuit.variables, circuit.gates.len());
        for (index, gate) in gates() {
            sets.join(Atom::Gate(index), &mut gate.atoms());
        }
        for equation in equations() {
            sets.join(equation.terms[0].0, &mut equation.atoms());
        }

        let mut parts: Vec<Part<E>> = Vec::new();
        let mut part_of_root: Vec<Option<usize>> = vec![None; circuit.variables + circuit.gates.len()];
        let mut numbers = ByAtom::new(circuit, Atom::Variable(0));
        for variable in (0..circuit.variables as u32).filter(|&variable| self.counts.variables[variable as usize] > 0) {
            let part = *part_of_root[sets.root(Atom::Variable(variable))].get_or_insert_with(|| {
                parts.push(Part { variables: Vec::new(), circuit: Circuit::new(0) });
                parts.len() - 1
            });
            numbers.variables[variable as usize] = Atom::Variable(parts[part].variables.len() as u32);
            parts[part].variables.push(variable);
            parts[part].circuit.variables += 1;
        }
        let mut part_of = |atom: Atom| part_of_root[sets.root(atom)].expect("every gate has a variable");
        for (index, gate) in gates() {
            let own = &mut parts[part_of(Atom::Gate(index))].circuit.gates;
            own.push(gate.map(&mut |operand| operand.renamed(&|atom| numbers[atom])));
            numbers.gates[index as usize] = Atom::Gate(own.len() as u32 - 1);
        }
        for equation in equations() {
            parts[part_of(equation.terms[0].0)].circuit.equations.push(equation.renamed(&|atom| numbers[atom]));
        }
        crate::control::sorting::sort_by_key(&mut parts, |part| part.variables.len());
        parts
    }
}

/// What is left of a circuit without the equations that can *usually* be satisfied last: divisions, and sums of bits.
pub(crate) struct Core<E> {
    /// In the same variables.
    pub circuit: Circuit<E>,
    pub variables: Vec<u32>,
    /// The other variables. Each tends to be free, or to follow from those before it.
    pub others: Vec<u32>,
}

impl<E: Clone + PartialEq> Core<E> {
    /// Every gate of the circuit must be in use.
    pub fn new(circuit: &Circuit<E>, is_bit: &dyn Fn(u32) -> bool) -> Self {
        let mut uses = Uses::new(circuit);
        let mut lonely: Vec<u32> = (0..circuit.variables as u32).collect();
        let mut bit_equations = Vec::new();
        let mut divisions_of = vec![Vec::new(); circuit.variables];
        for (index, equation) in circuit.equations.iter().enumerate() {
            let inner = || equation.gates().flat_map(|gate| circuit.gates[gate as usize].atoms());
            if let Some(first @ Atom::Variable(variable)) = inner().next()
                && is_bit(variable)
                && inner().all(|atom| atom == first)
                && equation.variables().all(|own| own == variable)
            {
                uses.remove(index, &mut Vec::new());
                bit_equations.push((index, variable));
                continue;
            }
            for gate in equation.gates().filter(|&gate| uses.counts.gates[gate as usize] == 1) {
                if let Gate::Product(factors) = &circuit.gates[gate as usize] {
                    for variable in factors.iter().flat_map(Form::variables) {
                        divisions_of[variable as usize].push(index as u32);
                    }
                }
            }
        }
        for (equations, divisions) in uses.equations_of.iter_mut().zip(divisions_of) {
            equations.extend(divisions);
        }
        let mut others = Vec::new();
        let mut lonely_bits = Vec::new();
        uses.released.clear();
        while let Some(variable) = lonely.pop().or_else(|| lonely_bits.pop()) {
            if is_bit(variable) && !lonely.is_empty() {
                lonely_bits.push(variable);
            } else if let Some(equation) = uses.only_equation(variable) {
                uses.remove(equation, &mut lonely);
                others.push(variable);
                others.extend(uses.released.drain(..).filter(|&other| other != variable));
            }
        }
        others.reverse();
        for (index, variable) in bit_equations {
            uses.is_left[index] = uses.counts.variables[variable as usize] > 0;
        }
        let equations = circuit.equations.iter().zip(&uses.is_left).filter(|pair| *pair.1).map(|pair| pair.0.clone());
        let core =
            Circuit { variables: circuit.variables, gates: circuit.gates.clone(), equations: equations.collect() };
        // What no equation with gates defines is most likely an input.
        let mut is_defined = vec![false; circuit.variables];
        for variable in core.equations.iter().filter(|form| !form.gate_terms().is_empty()).flat_map(Form::variables) {
            is_defined[variable as usize] = true;
        }
        let mut variables: Vec<u32> =
            (0..circuit.variables as u32).filter(|&own| uses.counts.variables[own as usize] > 0).collect();
        variables.sort_by_key(|&variable| is_defined[variable as usize]);
        Self { circuit: core, variables, others }
    }
}

/// Atoms in sets that can be joined.
struct DisjointSets {
    variables: usize,
    parents: Vec<usize>,
}

impl DisjointSets {
    fn new(variables: usize, gates: usize) -> Self {
        Self { variables, parents: (0..variables + gates).collect() }
    }

    fn root(&mut self, atom: Atom) -> usize {
        let mut node = match atom {
            Atom::Variable(variable) => variable as usize,
            Atom::Gate(gate) => self.variables + gate as usize,
        };
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, first: Atom, others: &mut dyn Iterator<Item = Atom>) {
        for other in others {
            let roots = [self.root(first), self.root(other)];
            self.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
        }
    }
}
