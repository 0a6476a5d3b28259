//! From values of a chain's free variables to all points with them, one root after another.

use super::Chain;
use super::one_variable::roots_in;
use crate::circuit::{Atom, Circuit, Cone};
use crate::control::{Error, Result};
use crate::convert::max_degree;
use crate::field::{Domain, divide, require_finite};
use crate::run::Session;
use crate::run::observe::Phase;
use crate::univariate::{Roots, UnivariateRing};

/// Progress is told after this many steps.
const REPORTED_STEPS: usize = 64;

/// Refuses a list of solutions that would fill the memory.
pub(crate) fn check_point_count(count: f64, variables: usize) -> Result<()> {
    let limit = max_degree(variables);
    if count > limit as f64 {
        return Err(Error::Limit(format!("there are more than {limit} solutions; `--any` or `find_point` gives one")));
    }
    Ok(())
}

pub(crate) struct BackSubstitution<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    circuit: &'a Circuit<D::Element>,
    chain: &'a Chain<D::Element>,
    session: &'a Session,
    /// For each number of steps, the checks that can then be made.
    checks_after: Vec<Vec<&'a Cone<D::Element>>>,
    /// The terms that may still be evaluated. Each point that is found earns the cost of several.
    work_left: f64,
    steps_taken: usize,
    pub points: Vec<Vec<D::Element>>,
}

impl<'a, D: Domain> BackSubstitution<'a, D> {
    /// A point pays for this many dead ends of its own cost.
    const DEAD_ENDS_PER_POINT: f64 = 8.0;

    pub fn new(
        ring: &'a UnivariateRing<D>,
        circuit: &'a Circuit<D::Element>,
        chain: &'a Chain<D::Element>,
        work: f64,
        session: &'a Session,
    ) -> Self {
        let mut known_after = vec![0; circuit.variables];
        for (count, step) in (1..).zip(&chain.steps) {
            known_after[step.variable as usize] = count;
        }
        let mut checks_after = vec![Vec::new(); chain.steps.len() + 1];
        for check in &chain.checks {
            let count = check.variables.iter().map(|&variable| known_after[variable as usize]).max();
            checks_after[count.unwrap_or(0)].push(&**check);
        }
        Self { ring, circuit, chain, session, checks_after, work_left: work, steps_taken: 0, points: Vec::new() }
    }

    /// Adds the points with these values of the free variables. Returns false if the work runs out.
    pub fn extend(&mut self, free_values: &[D::Element]) -> Result<bool> {
        let mut point = vec![self.ring.field().zero_element(); self.circuit.variables];
        for (&variable, value) in self.chain.free.iter().zip(free_values) {
            point[variable as usize] = value.clone();
        }
        // For each step that was taken, the roots that are still to be tried.
        let mut untried: Vec<Vec<D::Element>> = Vec::new();
        loop {
            if self.steps_taken.is_multiple_of(REPORTED_STEPS) {
                self.session.step(Phase::Solving, self.points.len(), 0)?;
            }
            self.steps_taken += 1;
            if self.passes_checks(untried.len(), &point)? {
                if untried.len() == self.chain.steps.len() {
                    self.keep(&point)?;
                } else {
                    let Some(roots) = self.roots(untried.len(), &mut point)? else { return Ok(false) };
                    untried.push(roots);
                }
            }
            while untried.pop_if(|roots| roots.is_empty()).is_some() {}
            let Some(root) = untried.last_mut().and_then(Vec::pop) else { return Ok(true) };
            if self.work_left < 0.0 {
                return Ok(false);
            }
            point[self.chain.steps[untried.len() - 1].variable as usize] = root;
        }
    }

    fn keep(&mut self, point: &[D::Element]) -> Result<()> {
        self.points.push(point.to_vec());
        if self.work_left.is_finite() {
            self.work_left += Self::DEAD_ENDS_PER_POINT * self.circuit.size() as f64;
        }
        check_point_count(self.points.len() as f64, point.len())
    }

    fn passes_checks(&mut self, steps: usize, point: &[D::Element]) -> Result<bool> {
        let field = self.ring.field();
        for check in &self.checks_after[steps] {
            self.work_left -= check.size as f64;
            if !field.vanishes(&check.value_at(self.circuit, field, point)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `None` if they are more than the work allows.
    fn roots(&mut self, step: usize, point: &mut [D::Element]) -> Result<Option<Vec<D::Element>>> {
        let field = self.ring.field();
        let step = &self.chain.steps[step];
        let equation = &step.equation;
        self.work_left -= equation.size as f64;
        if step.degree == 1 {
            point[step.variable as usize] = field.zero_element();
            let slope = equation.form.coefficient(Atom::Variable(step.variable)).expect("the step defines it");
            return Ok(Some(vec![field.negative(&divide(
                field,
                &equation.value_at(self.circuit, field, point)?,
                slope,
            ))]));
        }
        // A root is a power to an exponent as long as the field's order.
        self.work_left -= (self.ring.field_size() as f64).log2();
        match roots_in(self.ring, self.circuit, equation, step.variable, point)? {
            Roots::These(roots) => Ok(Some(roots)),
            Roots::All if self.ring.field_size() as f64 > self.work_left => Ok(None),
            Roots::All => {
                if self.chain.checks.is_empty() || self.ring.field_size() > u32::MAX.into() {
                    check_point_count(self.ring.field_size() as f64, 1)?;
                }
                let finite = require_finite(field, "listing all values")?;
                Ok(Some((0..self.ring.field_size()).map(|index| finite.nth(index)).collect()))
            }
        }
    }
}
