//! How `solve` takes a system as it was written.
//!
//! ```text
//! simplify, and split into independent parts; for each:
//!     split a sum of bits into its few solutions
//!     or follow a chain, if that is expected to be cheaper than a basis
//!     or, in a large circuit, substitute the linear equations and split into cases
//!     or compute a basis
//! ```
//!
//! Each route gives every point or says nothing, and then the next one runs.

use super::basis::Graded;
use super::forecast::Estimate;
use super::thresholds::*;
use super::{Planner, Solved, Variety};
use crate::circuit::{Circuit, Cone, too_long_to_expand};
use crate::control::{Error, Result};
use crate::convert::ReducedBasis;
use crate::engine::f4::Limits;
use crate::field::Domain;
use crate::monomial::MAX_VARIABLES;
use crate::order::{DegRevLex, ErasedOrder};
use crate::polynomial::{DynamicRing, Indexed, expansion_limit};
use crate::run::observe::Route;
use crate::structure::{Case, Reduction, Simplifier, check_point_count, formal_degree};
use std::cell::Cell;

/// What was solved, unless the work that was allowed ran out.
pub(super) type Attempted<E> = Result<Option<Solved<E>>>;

/// One attempt at a system.
#[derive(Clone, Copy)]
pub(super) struct Solving<'a, D: Domain> {
    pub planner: &'a Planner<'a, D>,
    /// In products. It is infinite, except for cases that are on trial.
    work_left: &'a Cell<f64>,
    depth: usize,
    /// The caller's own way to the basis, for as long as the system is the caller's.
    whole: Option<Graded<'a, D>>,
}

impl<D: Domain> Planner<'_, D> {
    /// If there is no point and the caller `wants_reason`, a short run may tell whether the system is consistent.
    pub fn solve_circuit(
        &self,
        circuit: Circuit<D::Element>,
        whole: Option<Graded<D>>,
        wants_reason: bool,
    ) -> Result<Solved<D::Element>> {
        let variables = circuit.variables;
        let unlimited = Cell::new(f64::INFINITY);
        let solving = Solving { whole, ..Solving::new(self, &unlimited) };
        if self.field.as_finite().is_none() && self.field.as_rationals().is_none() {
            return Ok(solving.by_basis(&circuit)?.expect("the work has no limit"));
        }
        let simplifier = Simplifier::new(self.field, circuit, self.session.budget())?;
        Ok(solving.simplified(simplifier, variables, wants_reason)?.expect("the work has no limit"))
    }

    /// `None` unless that is quickly seen.
    pub fn is_consistent(&self, circuit: Circuit<D::Element>) -> Result<Option<bool>> {
        let Some(reduction) = Reduction::new(Simplifier::new(self.field, circuit, self.session.budget())?) else {
            return Ok(Some(false));
        };
        for part in &reduction.parts {
            match self.is_part_consistent(&part.circuit)? {
                Some(true) => {}
                other => return Ok(other),
            }
        }
        Ok(Some(true))
    }

    /// The distinct solutions over the algebraic closure, if a short run on one image tells.
    pub fn count_if_cheap(&self, circuit: &Circuit<D::Element>) -> Result<Option<usize>> {
        let Some(system) = self.expanded_on_trial(circuit, QUICK_TRIAL_ENTRIES)? else { return Ok(None) };
        self.way.count_if_cheap(self, &system)
    }

    /// Variables that would leave finitely many solutions as parameters, if a short run on one image tells.
    pub fn independent_variables(&self, circuit: &Circuit<D::Element>) -> Result<Option<Vec<usize>>> {
        if circuit.variables > OFFERED_VARIABLES {
            return Ok(None);
        }
        let Some(system) = self.expanded_on_trial(circuit, QUICK_TRIAL_ENTRIES)? else { return Ok(None) };
        let leads = self.leads_if_cheap(&system, &ErasedOrder::DEGREVLEX)?;
        leads.map(|leads| leads.independent_variables(self.session.budget())).transpose()
    }

    /// `None` if that takes longer than this many `entries` of a matrix do.
    fn expanded_on_trial(&self, circuit: &Circuit<D::Element>, entries: f64) -> Result<Option<Indexed<D::Element>>> {
        if circuit.variables > MAX_VARIABLES { Ok(None) } else { self.expanded(circuit, entries / ENTRIES_PER_PRODUCT) }
    }

    fn is_part_consistent(&self, part: &Circuit<D::Element>) -> Result<Option<bool>> {
        Ok(self.variety_on_trial(part, QUICK_TRIAL_ENTRIES)?.map(|variety| !variety.basis.supports().is_unit()))
    }

    /// For the hardest part. Its free variables are numbered as in `circuit`.
    pub fn forecast(&self, circuit: Circuit<D::Element>) -> Result<Estimate> {
        let variables = circuit.variables as u32;
        let size = circuit.size() as f64;
        let mut hardest = Estimate {
            route: Route::Propagation,
            free: Vec::new(),
            degree: 0.0,
            cost: SIMPLIFYING_COST * size,
            cost_of_roots: 0.0,
            bytes: size * size_of::<(u64, D::Element)>() as f64,
        };
        let Some(reduction) = Reduction::new(Simplifier::new(self.field, circuit, self.session.budget())?) else {
            return Ok(hardest);
        };
        let mut degree = 1.0;
        for part in &reduction.parts {
            let mut estimate = self.forecast_part(&part.circuit)?;
            degree *= estimate.degree;
            if hardest.route == Route::Propagation
                || estimate.cost + estimate.cost_of_roots > hardest.cost + hardest.cost_of_roots
            {
                estimate.free = estimate.free.iter().map(|&own| part.variables[own as usize]).collect();
                hardest = estimate;
            }
        }
        hardest.free.extend(&reduction.unconstrained);
        hardest.free.retain(|&variable| variable < variables);
        Ok(Estimate { degree, ..hardest })
    }

    /// `None` if that takes more than `limit` products of terms.
    pub(super) fn expanded(&self, circuit: &Circuit<D::Element>, limit: f64) -> Result<Option<Indexed<D::Element>>> {
        let ring = DynamicRing::unchecked(self.field.clone(), DegRevLex, vec![String::new(); circuit.variables]);
        Ok(circuit.expand(&ring, limit, self.session.budget())?.map(|system| Indexed::new(&ring, &system)))
    }

    pub(super) fn variety_of(&self, circuit: &Circuit<D::Element>) -> Result<Variety<D>> {
        self.variety(self.system_of(circuit)?, &ErasedOrder::DEGREVLEX)
    }

    fn system_of(&self, circuit: &Circuit<D::Element>) -> Result<Indexed<D::Element>> {
        if circuit.variables > MAX_VARIABLES {
            return Err(Error::Limit(format!(
                "{} variables are tied together with no structure that is known, and a ring has at most {MAX_VARIABLES}",
                circuit.variables
            )));
        }
        self.expanded(circuit, expansion_limit(circuit.size()))?.ok_or_else(too_long_to_expand)
    }

    /// The ideal with its basis, if F4's matrices stay within this many `entries`.
    pub(super) fn variety_on_trial(&self, circuit: &Circuit<D::Element>, entries: f64) -> Result<Option<Variety<D>>> {
        let Some(system) = self.expanded_on_trial(circuit, entries)? else { return Ok(None) };
        let order = &ErasedOrder::DEGREVLEX;
        let limits = Limits { entries: entries as usize, degree: self.session.budget().degree_limit() };
        let silent = self.session.silent();
        let Some(basis) = self.way.complete_within(&self.in_session(&silent), &system, order, limits)? else {
            return Ok(None);
        };
        Ok(Some(Variety { generators: system.into(), basis: ReducedBasis::new(self.field, basis.into(), order) }))
    }

    pub(super) fn solve_variety(&self, variety: &Variety<D>) -> Result<Solved<D::Element>> {
        Ok(match variety.basis.outline.hilbert_series(self.session.budget())?.dimension() {
            None => Solved::INCONSISTENT,
            Some(0) => Solved::finite(self.points(variety)?, Some(true)),
            Some(dimension) => Solved::Infinite(dimension),
        })
    }
}

impl<'a, D: Domain> Solving<'a, D> {
    pub fn new(planner: &'a Planner<'a, D>, work_left: &'a Cell<f64>) -> Self {
        Self { planner, work_left, depth: 0, whole: None }
    }

    pub fn can_spend(&self, cost: f64) -> bool {
        if self.work_left.get().is_finite() {
            self.work_left.set(self.work_left.get() - cost);
        }
        self.work_left.get() >= 0.0
    }

    pub fn is_on_trial(&self) -> bool {
        self.work_left.get().is_finite()
    }

    /// For a system that is no longer the caller's.
    fn changed(&self) -> Self {
        Self { whole: None, ..*self }
    }

    /// The points have only the first `variables` coordinates.
    fn simplified(&self, simplifier: Simplifier<D>, variables: usize, wants_reason: bool) -> Attempted<D::Element> {
        let session = self.planner.session;
        let Some(reduction) = Reduction::new(simplifier) else {
            if self.depth == 0 {
                session.decide(Route::Propagation, "substitution leads to a contradiction");
            }
            return Ok(Some(Solved::INCONSISTENT));
        };
        if reduction.has_removed_variables() {
            session.decide(Route::Propagation, "some equations give a variable at once");
        }
        if reduction.parts.len() > 1 {
            session.decide(Route::Parts, "the equations fall into sets that share no variable");
        }
        let is_unchanged = matches!(&reduction.parts[..], [part] if part.variables.len() == variables && reduction.variables() == variables);
        let solving = if is_unchanged { self } else { &self.changed() };
        let mut outcomes = Vec::with_capacity(reduction.parts.len());
        for part in &reduction.parts {
            let Some(outcome) = solving.part(&part.circuit)? else { return Ok(None) };
            if outcome.is_consistent() == Some(false) {
                return Ok(Some(outcome));
            }
            outcomes.push(outcome);
        }
        let is_infinite = !reduction.unconstrained.is_empty()
            || outcomes.iter().any(|outcome| matches!(outcome, Solved::Infinite(_)));
        for (part, outcome) in reduction.parts.iter().zip(&mut outcomes) {
            if outcome.is_consistent().is_some() {
                continue;
            }
            // One part without solutions leaves none, even if another has infinitely many.
            if is_infinite {
                let Some(settled) = solving.by_basis(&part.circuit)? else { return Ok(None) };
                *outcome = settled;
            } else if wants_reason {
                *outcome = Solved::finite(Vec::new(), self.planner.is_part_consistent(&part.circuit)?);
            }
        }
        self.combine(&reduction, &outcomes, variables).map(Some)
    }

    /// Every choice of one solution from each part.
    fn combine(
        &self,
        reduction: &Reduction<D::Element>,
        outcomes: &[Solved<D::Element>],
        variables: usize,
    ) -> Result<Solved<D::Element>> {
        if outcomes.iter().any(|outcome| outcome.is_consistent() == Some(false)) {
            return Ok(Solved::INCONSISTENT);
        }
        let mut dimension = reduction.unconstrained.len();
        let mut lists: Vec<&[Vec<D::Element>]> = Vec::new();
        for outcome in outcomes {
            match outcome {
                Solved::Finite { points, .. } => lists.push(points),
                Solved::Infinite(own) => dimension += own,
            }
        }
        if dimension > 0 {
            return Ok(Solved::Infinite(dimension));
        }
        let is_consistent = outcomes.iter().all(|outcome| outcome.is_consistent().is_some()).then_some(true);
        let distinct = outcomes.iter().try_fold(1usize, |product, outcome| product.checked_mul(outcome.distinct()?));
        let solved = |points| match distinct {
            Some(distinct) => Solved::among(points, distinct),
            None => Solved::finite(points, is_consistent),
        };
        if lists.iter().any(|list| list.is_empty()) {
            return Ok(solved(Vec::new()));
        }
        let count: f64 = lists.iter().map(|list| list.len() as f64).product();
        check_point_count(count, variables)?;
        let mut points = Vec::with_capacity(count as usize);
        for mut number in 0..count as usize {
            self.planner.session.budget().check()?;
            let mut chosen: Vec<&[D::Element]> = Vec::with_capacity(lists.len());
            for list in &lists {
                chosen.push(&list[number % list.len()]);
                number /= list.len();
            }
            let mut point = reduction.point(self.planner.field, &chosen, &[])?;
            point.truncate(variables);
            points.push(point);
        }
        Ok(solved(points))
    }

    fn part(&self, part: &Circuit<D::Element>) -> Attempted<D::Element> {
        if !self.can_spend(SIMPLIFYING_COST * part.size() as f64) {
            return Ok(None);
        }
        let session = self.planner.session;
        if let Some(solved) = self.with_filters(part)? {
            return Ok(Some(solved));
        }
        let mut simplifier = Simplifier::new(self.planner.field, part.clone(), session.budget())?;
        let can_split = self.depth < MAX_CASE_DEPTH;
        if can_split && let Some(cases) = simplifier.cases_of_sum() {
            session.decide(Route::Cases, "a sum of bits has only a few solutions");
            return self.cases(&simplifier, cases, part.variables);
        }
        if let Some(solved) = self.along_chain(part)? {
            return Ok(Some(solved));
        }
        let is_circuit = part.variables > CIRCUIT_VARIABLES;
        if (is_circuit || simplifier.has_bits()) && simplifier.eliminate_linear_equations()? {
            return self.changed().simplified(simplifier, part.variables, false);
        }
        if is_circuit
            && can_split
            && let Some(cases) = simplifier.cases_of_product()
        {
            if self.is_on_trial() || part.variables > MAX_VARIABLES {
                return self.cases(&simplifier, cases, part.variables);
            }
            if let Some(variety) = self.planner.variety_on_trial(part, QUICK_TRIAL_ENTRIES)? {
                session.decide(Route::F4, "a short run was enough");
                return self.planner.solve_variety(&variety).map(Some);
            }
            session.decide(Route::Cases, "the system is large, and some product is zero");
            let work_left = &Cell::new(CASES_COST + FREE_CASES * SIMPLIFYING_COST * part.size() as f64);
            if let Some(solved) = (Solving { work_left, ..*self }).cases(&simplifier, cases, part.variables)? {
                return Ok(Some(solved));
            }
        }
        self.by_basis(part)
    }

    fn cases(
        &self,
        simplifier: &Simplifier<D>,
        cases: Vec<Case<D::Element>>,
        variables: usize,
    ) -> Attempted<D::Element> {
        let deeper = Self { depth: self.depth + 1, ..self.changed() };
        let mut all = Solved::INCONSISTENT;
        for case in cases {
            let mut simplifier = simplifier.clone();
            simplifier.assume(case)?;
            let Some(solved) = deeper.simplified(simplifier, variables, false)? else { return Ok(None) };
            all = all.or(solved);
            if let Solved::Finite { points, .. } = &all {
                check_point_count(points.len() as f64, variables)?;
            }
        }
        Ok(Some(all))
    }

    /// Solves without the equations in one variable of a high degree, if the others have finitely many solutions.
    fn with_filters(&self, part: &Circuit<D::Element>) -> Attempted<D::Element> {
        let Planner { field, session, .. } = *self.planner;
        if part.equations.len() <= part.variables || part.variables == 1 {
            return Ok(None);
        }
        let mut others = Vec::new();
        for equation in &part.equations {
            let mut is_filter = false;
            if equation.variables().nth(1).is_none() && equation.gate_terms().len() == 1 {
                let cone = Cone::new(part, equation.clone());
                is_filter = cone.variables.len() == 1
                    && formal_degree(field, part, &cone, cone.variables[0])?.0 >= FILTER_DEGREE;
            }
            if !is_filter {
                others.push(equation.clone());
            }
        }
        if !(part.variables..part.equations.len()).contains(&others.len()) {
            return Ok(None);
        }
        let rest = Circuit { variables: part.variables, gates: part.gates.clone(), equations: others };
        let simplifier = Simplifier::new(field, rest, session.budget())?;
        let Some(Solved::Finite { points, is_consistent, .. }) =
            self.changed().simplified(simplifier, part.variables, false)?
        else {
            return Ok(None);
        };
        let mut kept = Vec::new();
        for point in points {
            if part.holds_at(field, &point, session.budget())? {
                kept.push(point);
            }
        }
        Ok(Some(Solved::finite(kept, (is_consistent == Some(false)).then_some(false))))
    }

    pub fn by_basis(&self, part: &Circuit<D::Element>) -> Attempted<D::Element> {
        let planner = self.planner;
        if self.is_on_trial() {
            let entries = QUICK_TRIAL_ENTRIES.min(self.work_left.get() / ENTRY_COST).max(0.0);
            self.can_spend(BASIS_OVERHEAD + SIMPLIFYING_COST * part.size() as f64);
            return planner.variety_on_trial(part, entries)?.map(|variety| planner.solve_variety(&variety)).transpose();
        }
        if planner.is_parametrized() {
            let system = planner.system_of(part)?;
            let graded = || planner.variety(system.clone(), &ErasedOrder::DEGREVLEX).map(Into::into);
            return planner.solve_by_parametrization(&system, &graded).map(Some);
        }
        match self.whole {
            Some(whole) => planner.solve_variety(&*whole()?).map(Some),
            None => planner.solve_variety(&planner.variety_of(part)?).map(Some),
        }
    }
}
