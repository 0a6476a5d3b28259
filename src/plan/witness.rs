//! One point of a circuit in the field, or a proof that it has none.
//!
//! ```text
//! simplify, and split into parts; for each:
//!     dive: guess one variable after another, and propagate, with no way back
//!     solve the core alone, and dive from its point
//!     split into cases: of a sum of bits, of the roots of an equation, of a product that is zero
//!     give a small part to F4
//!     try values for one variable
//! ```
//!
//! Only cases that cover everything make a proof. A case with no point in the field is closed.

use super::thresholds::*;
use super::{Planner, Search, Variety};
use crate::circuit::{Circuit, Form};
use crate::control::{Result, Rng};
use crate::field::{Domain, Finite};
use crate::polynomial::{Indexed, Terms, slices};
use crate::run::observe::{Phase, Route};
use crate::structure::{Case, Core, Reduction, Simplifier};
use crate::univariate::UnivariateRing;

/// The values that a dive gives to free variables. Zeros make short points and meet range checks; random ones avoid
/// divisions by zero.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guess {
    Zero,
    Random,
    One,
    Small,
}

pub(super) const GUESSES: [Guess; 4] = [Guess::Zero, Guess::Random, Guess::One, Guess::Small];
/// Small guesses are below this, and random ones outside finite fields below its square.
const SMALL: u64 = 8;

pub(super) struct Searcher<'a, D: Domain> {
    planner: &'a Planner<'a, D>,
    ring: UnivariateRing<D>,
    finite: Option<Finite<D::Element>>,
    pub rng: Rng,
    /// What dives try first.
    pub guess: Guess,
    pub work_left: f64,
}

impl<D: Domain> Planner<'_, D> {
    pub fn find_point_of_circuit(&self, circuit: Circuit<D::Element>) -> Result<Search<D::Element>> {
        self.session.decide(Route::Cases, "one point is enough, so free variables are given values");
        let small = (circuit.variables <= SPOT_VARIABLES).then(|| circuit.clone());
        let can_take_roots = self.field.as_finite().is_some() || self.field.as_rationals().is_some();
        let mut found = Search::GaveUp;
        if can_take_roots {
            let silent = self.session.silent();
            let planner = self.in_session(&silent);
            let work = SEARCH_WORK + SEARCH_READINGS * circuit.size() as f64;
            let mut searcher = Searcher::new(&planner);
            // People read the points of small systems, so random values come last.
            if small.is_some() {
                searcher.guess = Guess::One;
            }
            found = searcher.search(circuit, work)?;
        }
        match (found, small) {
            (Search::GaveUp, Some(small)) => self.find_point(&self.variety_of(&small)?),
            (found, _) => Ok(found),
        }
    }
}

impl<'a, D: Domain> Searcher<'a, D> {
    pub fn new(planner: &'a Planner<'a, D>) -> Self {
        let session = planner.session;
        let finite = planner.field.as_finite();
        Self {
            planner,
            ring: session.univariate(planner.field),
            finite,
            rng: session.rng(0),
            guess: Guess::Zero,
            work_left: 0.0,
        }
    }

    pub fn search(&mut self, circuit: Circuit<D::Element>, work: f64) -> Result<Search<D::Element>> {
        self.work_left = work - circuit.size() as f64;
        let variables = circuit.variables;
        self.node(self.simplifier(circuit)?, variables, 0)
    }

    fn simplifier(&self, circuit: Circuit<D::Element>) -> Result<Simplifier<'a, D>> {
        Simplifier::new(self.planner.field, circuit, self.planner.session.budget())
    }

    fn can_spend(&mut self, work: f64) -> bool {
        self.work_left -= work;
        self.work_left >= 0.0
    }

    fn value(&mut self, guess: Guess) -> D::Element {
        let field = self.planner.field;
        match (guess, &self.finite) {
            (Guess::Zero, _) => field.zero_element(),
            (Guess::One, _) => field.one_element(),
            (Guess::Small, _) => field.integer(self.rng.below(SMALL) as i64),
            (Guess::Random, Some(finite)) => finite.random(&mut self.rng),
            (Guess::Random, None) => field.integer(self.rng.below(SMALL * SMALL) as i64),
        }
    }

    /// The point has only the first `variables` coordinates.
    fn node(&mut self, simplifier: Simplifier<D>, variables: usize, depth: usize) -> Result<Search<D::Element>> {
        let Some(reduction) = Reduction::new(simplifier) else { return Ok(Search::NoPoint) };
        let mut points = Vec::new();
        for part in &reduction.parts {
            match self.part(&part.circuit, depth)? {
                Search::Found(point) => points.push(point),
                Search::NoPoint => return Ok(Search::NoPoint),
                // A later part may still have no point.
                Search::GaveUp => {}
            }
        }
        if points.len() < reduction.parts.len() {
            return Ok(Search::GaveUp);
        }
        let free: Vec<D::Element> = reduction.unconstrained.iter().map(|_| self.value(self.guess)).collect();
        let mut point =
            reduction.point(self.planner.field, &Vec::from_iter(points.iter().map(Vec::as_slice)), &free)?;
        point.truncate(variables);
        Ok(Search::Found(point))
    }

    fn part(&mut self, part: &Circuit<D::Element>, depth: usize) -> Result<Search<D::Element>> {
        self.planner.session.step(Phase::Solving, depth, 0)?;
        let size = part.size() as f64;
        // A part of the system itself always gets its dives.
        if (!self.can_spend(CASE_WORK + 2.0 * size) && depth > 0) || depth > MAX_CASE_DEPTH {
            return Ok(Search::GaveUp);
        }
        let mut simplifier = self.simplifier(part.clone())?;
        let core = Core::new(part, &|variable| simplifier.bit(variable).is_some());
        let sequence = [&core.variables[..], &core.others].concat();
        let first = GUESSES.iter().position(|&guess| guess == self.guess).unwrap_or(0);
        let guesses = GUESSES.iter().cycle().skip(first).take(if depth == 0 { GUESSES.len() } else { 1 });
        for &guess in guesses {
            if let Some(point) = self.dive(simplifier.clone(), &sequence, guess, part)? {
                return Ok(Search::Found(point));
            }
        }
        if depth == 0 && !core.others.is_empty() && !core.variables.is_empty() {
            match self.through_core(&simplifier, core, part)? {
                Search::GaveUp => {}
                outcome => return Ok(outcome),
            }
        }
        if let Some(cases) = simplifier.cases_of_sum() {
            return self.split(&simplifier, cases, part, depth);
        }
        if let Some(cases) = simplifier.take_cases_of_roots(&self.ring)? {
            self.work_left -= ROOT_WORK;
            return self.split(&simplifier, cases, part, depth);
        }
        if simplifier.eliminate_linear_equations()? {
            return self.node(simplifier, part.variables, depth + 1);
        }
        if let Some(cases) = simplifier.cases_of_product() {
            return self.split_learning(simplifier, cases, part, depth);
        }
        match self.by_basis(part)? {
            Search::GaveUp => self.by_values(&simplifier, sequence.first().copied().unwrap_or(0), part, depth),
            outcome => Ok(outcome),
        }
    }

    fn dive(
        &mut self,
        mut simplifier: Simplifier<D>,
        sequence: &[u32],
        guess: Guess,
        part: &Circuit<D::Element>,
    ) -> Result<Option<Vec<D::Element>>> {
        let field = self.planner.field;
        self.work_left -= part.size() as f64;
        let mut open = sequence.iter().copied().chain(0..part.variables as u32).peekable();
        while !simplifier.is_inconsistent() {
            let mut cases = match simplifier.take_cases_of_roots(&self.ring)? {
                Some(cases) => {
                    self.work_left -= ROOT_WORK;
                    cases
                }
                None => {
                    let Some(&next) = open.peek() else {
                        let values = (0..part.variables as u32)
                            .map(|own| simplifier.resolved(Form::variable(field, own)).constant);
                        let point: Vec<D::Element> = values.collect();
                        return Ok(part.holds_at(field, &point, self.planner.session.budget())?.then_some(point));
                    };
                    let Some(variable) = simplifier.resolved(Form::variable(field, next)).variables().next() else {
                        open.next();
                        continue;
                    };
                    let values = simplifier.bit(variable).map_or_else(|| vec![self.value(guess)], |bit| bit.to_vec());
                    let by_value = || values.iter().map(|value| vec![Form::fixing(field, variable, value)]).collect();
                    simplifier.cases_of_sum_with(variable).unwrap_or_else(by_value)
                }
            };
            let choice = match guess {
                _ if cases.is_empty() => break,
                Guess::Zero => 0,
                Guess::One => cases.len() - 1,
                Guess::Random | Guess::Small => self.rng.below(cases.len() as u64) as usize,
            };
            simplifier.assume(cases.swap_remove(choice))?;
        }
        Ok(None)
    }

    /// The core has fewer equations, so if it has no point, nor has the part.
    fn through_core(
        &mut self,
        simplifier: &Simplifier<D>,
        core: Core<D::Element>,
        part: &Circuit<D::Element>,
    ) -> Result<Search<D::Element>> {
        let field = self.planner.field;
        let point = match self.node(self.simplifier(core.circuit)?, part.variables, 1)? {
            Search::Found(point) => point,
            outcome => return Ok(outcome),
        };
        let mut fixed = simplifier.clone();
        fixed.assume(
            core.variables.iter().map(|&variable| Form::fixing(field, variable, &point[variable as usize])).collect(),
        )?;
        for guess in [Guess::Random, Guess::Zero] {
            if let Some(point) = self.dive(fixed.clone(), &core.others, guess, part)? {
                return Ok(Search::Found(point));
            }
        }
        Ok(Search::GaveUp)
    }

    fn case(
        &mut self,
        simplifier: &Simplifier<D>,
        case: Case<D::Element>,
        part: &Circuit<D::Element>,
        depth: usize,
    ) -> Result<Search<D::Element>> {
        if !self.can_spend(CASE_WORK + part.size() as f64) {
            return Ok(Search::GaveUp);
        }
        let mut simplifier = simplifier.clone();
        simplifier.assume(case)?;
        self.node(simplifier, part.variables, depth + 1)
    }

    fn split(
        &mut self,
        simplifier: &Simplifier<D>,
        cases: Vec<Case<D::Element>>,
        part: &Circuit<D::Element>,
        depth: usize,
    ) -> Result<Search<D::Element>> {
        let mut outcome = Search::NoPoint;
        for case in cases {
            match self.case(simplifier, case, part, depth)? {
                Search::NoPoint => {}
                Search::GaveUp => outcome = Search::GaveUp,
                found => return Ok(found),
            }
        }
        Ok(outcome)
    }

    /// If the first factor cannot be zero, the second case knows that.
    fn split_learning(
        &mut self,
        mut simplifier: Simplifier<D>,
        mut cases: Vec<Case<D::Element>>,
        part: &Circuit<D::Element>,
        depth: usize,
    ) -> Result<Search<D::Element>> {
        let first = cases.remove(0);
        let first_outcome = self.case(&simplifier, first.clone(), part, depth)?;
        if let Search::Found(_) = first_outcome {
            return Ok(first_outcome);
        }
        // Where the second case gives the factor a value, there is nothing to learn.
        if first_outcome == Search::NoPoint && !first[0].atoms().eq(cases[0][0].atoms()) {
            simplifier.assume_nonzero(first[0].clone())?;
        }
        Ok(match self.split(&simplifier, cases, part, depth)? {
            Search::NoPoint => first_outcome,
            outcome => outcome,
        })
    }

    fn by_basis(&mut self, part: &Circuit<D::Element>) -> Result<Search<D::Element>> {
        if part.variables > SPOT_VARIABLES || !self.can_spend(BASIS_WORK) {
            return Ok(Search::GaveUp);
        }
        let Some(variety) = self.planner.variety_on_trial(part, SPOT_ENTRIES)? else {
            self.work_left -= BASIS_WORK;
            return Ok(Search::GaveUp);
        };
        if variety.basis.supports().is_unit() || self.has_impossible_square(&variety)? {
            return Ok(Search::NoPoint);
        }
        self.work_left -= BASIS_WORK;
        self.planner.find_point_within(&variety, SPOT_ATTEMPTS)
    }

    /// Whether (x·y)² is a constant with no root. That is why the addition on a twisted Edwards curve is complete.
    fn has_impossible_square(&self, variety: &Variety<D>) -> Result<bool> {
        let variables = variety.generators.variables();
        if variables > PAIRED_VARIABLES {
            return Ok(false);
        }
        let pairs = (0..variables).flat_map(|x| (0..=x).map(move |y| [x, y]));
        let square = |pair: [usize; 2]| {
            (0..variables).map(|own| 2 * pair.iter().filter(|&&factor| factor == own).count() as u32).collect()
        };
        let squares: Vec<Vec<u32>> = pairs.map(square).collect();
        let alone = |index: u32| Terms { indices: vec![index], coefficients: vec![self.planner.field.one_element()] };
        let targets = Indexed::sorted(
            variables,
            variety.basis.order(),
            &slices(&squares),
            (0..squares.len() as u32).map(alone).collect(),
        );
        let forms = variety.basis.normal_forms(&targets, self.planner.session)?;
        for (indices, coefficients) in forms.supports.indices.iter().zip(&forms.coefficients) {
            if let [only] = indices[..]
                && forms.supports.monomial(only).iter().all(|&exponent| exponent == 0)
                && self.ring.nth_roots(&coefficients[0], 2)?.is_empty()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Only in a small field are those all values.
    fn by_values(
        &mut self,
        simplifier: &Simplifier<D>,
        variable: u32,
        part: &Circuit<D::Element>,
        depth: usize,
    ) -> Result<Search<D::Element>> {
        let size = self.ring.field_size();
        let values: Vec<D::Element> = match &self.finite {
            Some(finite) if size <= ENUMERATED_FIELD => (0..size).map(|index| finite.nth(index)).collect(),
            _ => [Guess::Random, Guess::Zero, Guess::One].map(|guess| self.value(guess)).into(),
        };
        let cases = values.iter().map(|value| vec![Form::fixing(self.planner.field, variable, value)]).collect();
        Ok(match self.split(simplifier, cases, part, depth)? {
            Search::NoPoint if size > ENUMERATED_FIELD => Search::GaveUp,
            outcome => outcome,
        })
    }
}
