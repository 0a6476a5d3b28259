//! Sparse elimination of the longer linear equations, cheapest pivots first (Markowitz, 1957).
//!
//! A pass takes equations that do not touch each other's pivots, and only then are their users visited.

use super::Simplifier;
use crate::circuit::{Atom, Form};
use crate::control::Result;
use crate::field::Domain;

/// The terms that one substitution may add to the circuit: at first, and at most. What is denser is left to F4.
const FIRST_FILL: usize = 4;
const MAX_FILL: usize = 1 << 12;
/// The limit doubles when a pass takes less than one in this many of the equations.
const LEAST_SHARE: usize = 8;

/// What a pass has done to a variable.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Untouched,
    Pivot,
    InReplacement,
}

impl<D: Domain> Simplifier<'_, D> {
    /// Returns whether any variable went. Bits stay, as their sums say more than their substitution would.
    pub fn eliminate_linear_equations(&mut self) -> Result<bool> {
        let replaced_before = self.replaced_variables.len();
        let mut fill_limit = FIRST_FILL;
        while !self.is_inconsistent {
            let (taken, left) = self.pass(fill_limit);
            self.propagate()?;
            self.budget.check()?;
            if taken == 0 && (left == 0 || fill_limit == MAX_FILL) {
                break;
            }
            if LEAST_SHARE * taken < left {
                fill_limit = MAX_FILL.min(2 * fill_limit);
            }
        }
        Ok(self.replaced_variables.len() > replaced_before)
    }

    /// Returns how many equations it took, and how many it left.
    fn pass(&mut self, fill_limit: usize) -> (usize, usize) {
        self.forget_stale_users();
        let mut roles = vec![Role::Untouched; self.bits.len()];
        let mut taken = 0;
        let mut left = 0;
        for index in 0..self.equations.len() {
            let Some(equation) = &self.equations[index].content else { continue };
            if !equation.gate_terms().is_empty()
                || equation.variables().all(|variable| self.bits[variable as usize].is_some())
            {
                continue;
            }
            let Some(pivot) = self.pivot(equation, &roles, fill_limit) else {
                left += 1;
                continue;
            };
            for variable in equation.variables() {
                roles[variable as usize] = if variable == pivot { Role::Pivot } else { Role::InReplacement };
            }
            let equation = self.equations[index].content.take().expect("it was just read");
            self.solve_for(Atom::Variable(pivot), equation);
            taken += 1;
        }
        (taken, left)
    }

    fn pivot(&self, equation: &Form<D::Element>, roles: &[Role], fill_limit: usize) -> Option<u32> {
        if equation.variables().any(|variable| roles[variable as usize] == Role::Pivot) {
            return None;
        }
        let can_go =
            |&variable: &u32| roles[variable as usize] == Role::Untouched && self.bits[variable as usize].is_none();
        let other_users = |variable: u32| self.users.variables[variable as usize].len() - 1;
        let pivot = equation.variables().filter(can_go).min_by_key(|&variable| other_users(variable))?;
        // With one other user the equation only moves there.
        let fill = (equation.terms.len() - 1) * other_users(pivot).saturating_sub(1);
        (fill <= fill_limit).then_some(pivot)
    }

    fn forget_stale_users(&mut self) {
        for variable in 0..self.users.variables.len() {
            let mut users = std::mem::take(&mut self.users.variables[variable]);
            users.retain(|&user| self.length(user).is_some());
            users.sort_unstable();
            users.dedup();
            self.users.variables[variable] = users;
        }
    }
}
