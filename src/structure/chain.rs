//! Finds the program in a system, whatever the sequence of its equations.
//!
//! A *chain* starts from some *free* variables. Each *step* is an equation with one new variable, in which it is monic:
//! its leading coefficient is a constant. Of degree 1 it defines that variable, and else it takes a root. The
//! equations that are left over are *checks*. Every value of the free variables extends through the steps in finitely
//! many ways, and in at least one over the algebraic closure.

use super::one_variable::formal_degree;
use crate::circuit::{Atom, Circuit, Cone, Form};
use crate::control::sorting::sort_by_key;
use crate::control::{Budget, Result};
use crate::field::{Domain, divide};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

/// Equations that share gates are each read in full. Together they may take this many times the circuit's size, and
/// a few milliseconds more.
const READINGS: usize = 16;
const FREE_READING: usize = 1 << 22;
/// The terms that are looked at in trying one more free variable: about a tenth of a second.
const SEARCH_WORK: usize = 1 << 26;
/// A term in a row operation counts for this many.
const ELIMINATION_WORK: usize = 32;
/// The chains that are kept with one free variable, most of which need a second; and with more.
const KEPT_STARTS: usize = 64;
const KEPT_CHAINS: usize = 16;

#[derive(Clone)]
pub(crate) struct Step<E> {
    pub equation: Arc<Cone<E>>,
    pub variable: u32,
    pub degree: u64,
}

pub(crate) struct Chain<E> {
    pub free: Vec<u32>,
    pub steps: Vec<Step<E>>,
    pub checks: Vec<Arc<Cone<E>>>,
}

/// One check, with only the steps that it needs.
pub(crate) struct Program<'a, E> {
    pub circuit: &'a Circuit<E>,
    pub free: &'a [u32],
    pub steps: Vec<&'a Step<E>>,
    pub check: &'a Cone<E>,
}

impl<E> Chain<E> {
    pub fn program<'a>(&'a self, circuit: &'a Circuit<E>, check: usize) -> Program<'a, E> {
        let check = &self.checks[check];
        let mut is_needed = vec![false; circuit.variables];
        let mut steps = Vec::new();
        let mut newly_needed = &check.variables;
        let mut earlier = self.steps.iter().rev();
        loop {
            for &variable in newly_needed {
                is_needed[variable as usize] = true;
            }
            let Some(step) = earlier.find(|step| is_needed[step.variable as usize]) else { break };
            steps.push(step);
            newly_needed = &step.equation.variables;
        }
        steps.reverse();
        Program { circuit, free: &self.free, steps, check }
    }

    /// The ways in which values of the free variables extend, with multiplicities.
    pub fn conjugates(&self) -> f64 {
        self.steps.iter().map(|step| step.degree as f64).product()
    }
}

impl<E> Program<'_, E> {
    pub fn conjugates(&self) -> f64 {
        self.steps.iter().map(|step| step.degree as f64).product()
    }
}

/// A chain that may not have reached all variables yet.
#[derive(Clone)]
struct Attempt<E> {
    free: Vec<u32>,
    steps: Vec<Step<E>>,
    is_known: Vec<bool>,
    /// For each equation, its variables that are not known.
    unknowns: Vec<usize>,
    is_step: Vec<bool>,
}

impl<E> Attempt<E> {
    fn missing(&self) -> usize {
        self.is_known.len() - self.free.len() - self.steps.len()
    }

    /// The fewest unknowns of an equation that has any.
    fn fewest_unknowns(&self) -> usize {
        self.unknowns.iter().copied().filter(|&count| count > 0).min().unwrap_or(0)
    }
}

/// A step that could be next. The least comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    is_deferred: bool,
    degree: u64,
    index: usize,
    variable: u32,
}

type Offers = BinaryHeap<Reverse<Offer>>;

pub(crate) struct ChainFinder<'a, D: Domain> {
    field: &'a D,
    circuit: &'a Circuit<D::Element>,
    budget: &'a Budget,
    equations: Vec<Arc<Cone<D::Element>>>,
    /// For each variable.
    occurrences: Vec<Vec<usize>>,
    monic_degrees: HashMap<(usize, u32), Option<u64>>,
    work: usize,
    /// Whether linear equations come last, so that those on the outputs stay checks.
    defers_linear: bool,
}

impl<'a, D: Domain> ChainFinder<'a, D> {
    /// Chains with as few free variables as were found, and at most `most_free`.
    pub fn chains(
        field: &'a D,
        circuit: &'a Circuit<D::Element>,
        most_free: usize,
        budget: &'a Budget,
    ) -> Result<Vec<Chain<D::Element>>> {
        let Some(mut finder) = Self::new(field, circuit, budget)? else { return Ok(Vec::new()) };
        let mut attempts = vec![finder.start()?];
        for free in 0..most_free {
            if attempts.first().is_none_or(|best| best.missing() == 0) {
                break;
            }
            attempts = finder.with_one_more(&attempts, if free == 0 { KEPT_STARTS } else { KEPT_CHAINS })?;
        }
        attempts.retain(|attempt| attempt.missing() == 0);
        attempts.truncate(KEPT_CHAINS);
        finder.defers_linear = true;
        finder.work = 0;
        for position in 0..attempts.len() {
            if !attempts[position].free.is_empty() {
                let mut other = finder.start()?;
                for &variable in &attempts[position].free {
                    finder.make_free(&mut other, variable)?;
                }
                attempts.extend((other.missing() == 0).then_some(other));
            }
        }
        Ok(attempts.into_iter().map(|attempt| finder.chain(attempt)).collect())
    }

    fn new(field: &'a D, circuit: &'a Circuit<D::Element>, budget: &'a Budget) -> Result<Option<Self>> {
        let mut size_left = READINGS * circuit.size() + FREE_READING;
        let mut equations = Vec::with_capacity(circuit.equations.len());
        let mut occurrences = vec![Vec::new(); circuit.variables];
        for (index, form) in circuit.equations.iter().enumerate() {
            budget.check()?;
            let cone = Cone::new(circuit, form.clone());
            let Some(rest) = size_left.checked_sub(cone.size) else { return Ok(None) };
            size_left = rest;
            for &variable in &cone.variables {
                occurrences[variable as usize].push(index);
            }
            equations.push(Arc::new(cone));
        }
        Ok(Some(Self {
            field,
            circuit,
            budget,
            equations,
            occurrences,
            monic_degrees: HashMap::new(),
            work: 0,
            defers_linear: false,
        }))
    }

    fn start(&mut self) -> Result<Attempt<D::Element>> {
        let mut attempt = Attempt {
            free: Vec::new(),
            steps: Vec::new(),
            is_known: vec![false; self.circuit.variables],
            unknowns: self.equations.iter().map(|equation| equation.variables.len()).collect(),
            is_step: vec![false; self.equations.len()],
        };
        let mut offers = Offers::new();
        for equation in 0..self.equations.len() {
            self.offer(&attempt, equation, &mut offers)?;
        }
        self.close(&mut attempt, offers)?;
        Ok(attempt)
    }

    /// The best few ways to make one more variable free.
    fn with_one_more(&mut self, attempts: &[Attempt<D::Element>], kept: usize) -> Result<Vec<Attempt<D::Element>>> {
        self.work = 0;
        let mut longer: Vec<Attempt<D::Element>> = Vec::new();
        for attempt in attempts {
            for variable in self.candidates(attempt) {
                if self.work > SEARCH_WORK {
                    break;
                }
                let mut next = attempt.clone();
                self.make_free(&mut next, variable)?;
                longer.push(next);
                if longer.len() == 2 * kept {
                    keep_best(&mut longer, kept);
                }
            }
        }
        keep_best(&mut longer, kept);
        Ok(longer)
    }

    fn make_free(&mut self, attempt: &mut Attempt<D::Element>, variable: u32) -> Result<()> {
        if attempt.is_known[variable as usize] {
            return Ok(());
        }
        attempt.free.push(variable);
        let mut offers = Offers::new();
        self.learn(attempt, variable, &mut offers)?;
        self.close(attempt, offers)
    }

    /// The unknown variables, first those of the equations that lack least. After the first choice, only those.
    fn candidates(&self, attempt: &Attempt<D::Element>) -> Vec<u32> {
        let lack =
            |&variable: &u32| self.occurrences[variable as usize].iter().map(|&index| attempt.unknowns[index]).min();
        let mut unknown: Vec<u32> = (0..).zip(&attempt.is_known).filter(|pair| !pair.1).map(|pair| pair.0).collect();
        sort_by_key(&mut unknown, lack);
        if !attempt.free.is_empty() {
            let least = lack(&unknown[0]).max(Some(2));
            unknown.retain(|variable| lack(variable) <= least);
        }
        unknown
    }

    /// Takes steps for as long as there are any.
    fn close(&mut self, attempt: &mut Attempt<D::Element>, mut offers: Offers) -> Result<()> {
        while attempt.missing() > 0 {
            let (index, step) = match offers.pop() {
                Some(Reverse(Offer { variable, .. })) if attempt.is_known[variable as usize] => continue,
                Some(Reverse(Offer { degree, index, variable, .. })) => {
                    (index, Step { equation: self.equations[index].clone(), variable, degree })
                }
                None => match self.linear_step(attempt)? {
                    Some(found) => found,
                    None => break,
                },
            };
            attempt.is_step[index] = true;
            self.learn(attempt, step.variable, &mut offers)?;
            attempt.steps.push(step);
        }
        Ok(())
    }

    fn learn(&mut self, attempt: &mut Attempt<D::Element>, variable: u32, offers: &mut Offers) -> Result<()> {
        attempt.is_known[variable as usize] = true;
        for position in 0..self.occurrences[variable as usize].len() {
            let equation = self.occurrences[variable as usize][position];
            attempt.unknowns[equation] -= 1;
            self.offer(attempt, equation, offers)?;
        }
        self.work += self.occurrences[variable as usize].len();
        Ok(())
    }

    fn offer(&mut self, attempt: &Attempt<D::Element>, index: usize, offers: &mut Offers) -> Result<()> {
        if attempt.unknowns[index] != 1 || attempt.is_step[index] {
            return Ok(());
        }
        let equation = &self.equations[index];
        let variable =
            *equation.variables.iter().find(|&&variable| !attempt.is_known[variable as usize]).expect("one is left");
        let degree = match self.monic_degrees.get(&(index, variable)) {
            Some(&known) => known,
            None => {
                self.budget.check()?;
                let (degree, is_monic) = formal_degree(self.field, self.circuit, equation, variable)?;
                *self.monic_degrees.entry((index, variable)).or_insert(is_monic.then_some(degree))
            }
        };
        let is_deferred = self.defers_linear && equation.gates.is_empty();
        offers.extend(degree.map(|degree| Reverse(Offer { is_deferred, degree, index, variable })));
        Ok(())
    }

    /// Equations that are linear in their unknowns may give one of them together, as those of an inverse matrix do.
    /// The step is one of them plus multiples of others, and takes its place.
    fn linear_step(&mut self, attempt: &Attempt<D::Element>) -> Result<Option<(usize, Step<D::Element>)>> {
        self.budget.check()?;
        let field = self.field;
        let is_unknown = |&variable: &u32| !attempt.is_known[variable as usize];
        let is_linear = |&index: &usize| {
            attempt.unknowns[index] > 1
                && !attempt.is_step[index]
                && !self.equations[index].inner_variables.iter().any(is_unknown)
        };
        let mut linear: Vec<usize> = (0..self.equations.len()).filter(is_linear).collect();
        sort_by_key(&mut linear, |&index| attempt.unknowns[index]);
        self.work += self.equations.len() + self.circuit.variables;
        let mut rows: Vec<(Atom, Form<D::Element>)> = Vec::new();
        for index in linear {
            self.work += rows.len();
            if self.work > SEARCH_WORK {
                break;
            }
            let mut form = self.equations[index].form.clone();
            for (pivot, row) in &rows {
                if let Some(own) = form.coefficient(*pivot).cloned() {
                    self.work += ELIMINATION_WORK * (form.terms.len() + row.terms.len());
                    form = form.plus(field, row, &own);
                }
            }
            let unknown: Vec<u32> = form.variables().filter(is_unknown).take(2).collect();
            match unknown[..] {
                [] => {}
                [variable] => {
                    return Ok(Some((
                        index,
                        Step { equation: Cone::new(self.circuit, form).into(), variable, degree: 1 },
                    )));
                }
                [first, ..] => {
                    let pivot = Atom::Variable(first);
                    let factor = divide(field, &field.integer(-1), form.coefficient(pivot).expect("it is in the form"));
                    rows.push((pivot, form.scaled(field, &factor)));
                }
            }
        }
        Ok(None)
    }

    fn chain(&self, attempt: Attempt<D::Element>) -> Chain<D::Element> {
        let checks = self.equations.iter().zip(attempt.is_step).filter(|pair| !pair.1).map(|pair| pair.0.clone());
        Chain { free: attempt.free, steps: attempt.steps, checks: checks.collect() }
    }
}

fn keep_best<E>(attempts: &mut Vec<Attempt<E>>, kept: usize) {
    sort_by_key(attempts, |attempt| {
        let fewest = attempt.fewest_unknowns();
        let nearly_ready = attempt.unknowns.iter().filter(|&&count| count == fewest).count();
        let root_bits: f64 = attempt.steps.iter().map(|step| (step.degree as f64).log2()).sum();
        // Doubles that are not negative ascend as their bits do.
        (attempt.missing(), fewest, Reverse(nearly_ready), root_bits.to_bits())
    });
    attempts.truncate(kept);
}
