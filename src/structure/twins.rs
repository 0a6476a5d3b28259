//! Two copies of a neighbourhood that share the known variables, and differ in one other. If they have no point, that
//! variable is determined: leaving equations out can only add points.

use super::Spread;
use crate::circuit::{Atom, Circuit, Cone, Form, Gate};
use crate::field::{Domain, Finite};
use std::collections::{HashMap, HashSet};

/// How far a neighbourhood goes.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// Through unknown variables, and then back through the equations that gave known ones.
    pub rings: usize,
    pub upstream: usize,
    /// The most equations of either kind, and the most variables in one.
    pub equations: usize,
    pub width: usize,
}

pub(crate) struct Neighbourhoods<'a, D: Domain> {
    field: &'a D,
    circuit: &'a Circuit<D::Element>,
    pub cones: Vec<Cone<D::Element>>,
    /// For each variable.
    pub occurrences: Vec<Vec<usize>>,
    own_equations: Vec<Vec<usize>>,
}

impl<'a, D: Domain> Neighbourhoods<'a, D> {
    pub fn new(field: &'a D, circuit: &'a Circuit<D::Element>) -> Self {
        let cones: Vec<Cone<D::Element>> =
            circuit.equations.iter().map(|form| Cone::new(circuit, form.clone())).collect();
        let mut occurrences = vec![Vec::new(); circuit.variables];
        let mut own_equations = vec![Vec::new(); circuit.variables];
        for (index, cone) in cones.iter().enumerate() {
            for &variable in &cone.variables {
                occurrences[variable as usize].push(index);
            }
            if let [variable] = cone.variables[..] {
                own_equations[variable as usize].push(index);
            }
        }
        Self { field, circuit, cones, occurrences, own_equations }
    }

    /// The equations around an unknown variable. Those with the fewest unknowns come first.
    pub fn around(&self, variable: u32, reach: Reach, spread: &Spread<D>) -> Vec<usize> {
        let is_known = |variable: u32| spread.is_known(Atom::Variable(variable));
        let variables_of = |equations: &[usize]| -> Vec<u32> {
            equations.iter().flat_map(|&index| &self.cones[index].variables).copied().collect()
        };
        let mut chosen: Vec<usize> = Vec::new();
        let mut seen: HashSet<usize> = HashSet::new();
        let mut admits = |&index: &usize| self.cones[index].variables.len() <= reach.width && seen.insert(index);
        let mut frontier = vec![variable];
        for _ in 0..reach.rings {
            let adjacent =
                frontier.iter().flat_map(|&variable| self.occurrences[variable as usize].iter().take(reach.equations));
            let mut ring: Vec<usize> = adjacent.copied().filter(&mut admits).collect();
            ring.sort_by_cached_key(|&index| self.cones[index].variables.iter().filter(|&&own| !is_known(own)).count());
            ring.truncate(reach.equations - chosen.len());
            frontier = variables_of(&ring).into_iter().filter(|&own| !is_known(own)).collect();
            chosen.extend(ring);
        }
        let mut frontier = variables_of(&chosen);
        let limit = chosen.len() + reach.equations;
        for _ in 0..reach.upstream {
            let sources = frontier.iter().filter_map(|&variable| spread.reasons[variable as usize]?.1);
            let ring: Vec<usize> = sources.filter(&mut admits).take(limit - chosen.len()).collect();
            frontier = variables_of(&ring);
            chosen.extend(ring);
        }
        let ranges = variables_of(&chosen).into_iter().flat_map(|variable| &self.own_equations[variable as usize]);
        chosen.extend(ranges.copied().filter(&mut admits).collect::<Vec<usize>>());
        chosen
    }

    /// The two copies of some equations, and for each copy the number of each variable in it.
    pub fn twins(
        &self,
        equations: &[usize],
        differing: u32,
        spread: &Spread<D>,
    ) -> (Circuit<D::Element>, [HashMap<u32, u32>; 2]) {
        let field = self.field;
        let minus_one = field.integer(-1);
        let mut twins = Circuit::new(0);
        let mut numbers: [HashMap<u32, u32>; 2] = Default::default();
        for variable in
            std::iter::once(&differing).chain(equations.iter().flat_map(|&index| &self.cones[index].variables))
        {
            if !numbers[0].contains_key(variable) {
                numbers[0].insert(*variable, twins.variables as u32);
                twins.variables += usize::from(!spread.is_known(Atom::Variable(*variable)));
                numbers[1].insert(*variable, twins.variables as u32);
                twins.variables += 1;
            }
        }
        let mut gates: [HashMap<u32, u32>; 2] = Default::default();
        for &index in equations {
            let cone = &self.cones[index];
            for copy in 0..2 {
                for &gate in &cone.gates {
                    if !gates[copy].contains_key(&gate) {
                        let own = &self.circuit.gates[gate as usize];
                        twins.gates.push(own.map(&mut |operand| copied(operand, &numbers[copy], &gates[copy])));
                        gates[copy].insert(gate, twins.gates.len() as u32 - 1);
                    }
                }
                twins.equations.push(copied(&cone.form, &numbers[copy], &gates[copy]));
            }
            // From a·u = b and a·u′ = b follows a product that is zero, on which a search can split.
            if let Some((_, [known, unknown])) = spread.as_division(index) {
                let [first, second] = [0, 1].map(|copy| copied(unknown, &numbers[copy], &gates[copy]));
                let factors = [copied(known, &numbers[0], &gates[0]), first.plus(field, &second, &minus_one)];
                let product = twins.add_gate(field, Gate::Product(factors));
                twins.add_equation(field, product);
            }
        }
        let [first, second] = [0, 1].map(|copy| Form::variable(field, numbers[copy][&differing]));
        twins.add_inequality(field, first.plus(field, &second, &minus_one));
        (twins, numbers)
    }
}

fn copied<E: Clone + PartialEq>(form: &Form<E>, variables: &HashMap<u32, u32>, gates: &HashMap<u32, u32>) -> Form<E> {
    form.renamed(&|atom| match atom {
        Atom::Variable(variable) => Atom::Variable(variables[&variable]),
        Atom::Gate(gate) => Atom::Gate(gates[&gate]),
    })
}

/// Equal for equal circuits only, so the answer for a gadget serves all its instances.
pub(crate) fn key_of<E: Clone + PartialEq>(circuit: &Circuit<E>, finite: &Finite<E>) -> Vec<u64> {
    let exponents =
        circuit.gates.iter().map(|gate| if let Gate::Power(_, exponent) = gate { u64::from(*exponent) } else { 0 });
    let mut key: Vec<u64> = std::iter::once(circuit.gates.len() as u64).chain(exponents).collect();
    for form in circuit.forms() {
        key.push(form.terms.len() as u64);
        key.extend(finite.coordinates(&form.constant));
        for (atom, coefficient) in &form.terms {
            key.push(match *atom {
                Atom::Variable(variable) => 2 * u64::from(variable),
                Atom::Gate(gate) => 2 * u64::from(gate) + 1,
            });
            key.extend(finite.coordinates(coefficient));
        }
    }
    key
}
