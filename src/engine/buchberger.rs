//! Buchberger's algorithm, with the pair criteria, sugar and a heap.

use super::pairs::{Pairs, halves};
use super::rewriter::{Remainder, Rewriter};
use super::table::{BasisIndex, Layout, Leads};
use super::{Encoded, Halt, Input};
use crate::control::Result;
use crate::control::sorting::{sort_by, sort_by_key};
use crate::linear::Scalars;
use crate::run::Session;
use crate::run::observe::{Phase, Progress, Round};
use crate::run::strategy::{Pair, Sugar};

/// How a polynomial was reduced: it is an input or zero, less some multiples of elements.
pub(crate) struct Derivation {
    pub input: Option<usize>,
    /// Each element, with the exponents of its multiplier.
    pub multiples: Vec<(BasisIndex, Vec<u32>)>,
    /// The factor of each multiple. If the remainder became an element, its leading coefficient follows.
    pub factors: Scalars,
}

/// The derivation of each element of a basis, and of each target that reduces to zero.
pub(crate) struct Derivations {
    pub elements: Vec<Derivation>,
    pub targets: Vec<Option<Derivation>>,
}

/// A Gröbner basis, which is not yet reduced.
pub(crate) fn basis(input: &Input, uses_criteria: bool, session: &Session) -> Result<Encoded> {
    let mut run = Run::new(input, uses_criteria, session);
    let outcome = run.complete();
    if outcome.is_err() {
        session.offer_partial(&|| input.field.decode(&run.rewriter.export(run.leads.active())));
    }
    outcome.map_err(Halt::into_error)?;
    Ok(run.rewriter.export(run.leads.active()))
}

/// Computes a basis and reduces `targets` by it, and tells every step.
pub(crate) fn derivations(input: &Input, targets: &Encoded, session: &Session) -> Result<Derivations> {
    let mut run = Run::new(input, true, session);
    run.rewriter.keep_log();
    let targets = run.complete().and_then(|()| run.derive(targets)).map_err(Halt::into_error)?;
    Ok(Derivations { elements: run.derivations, targets })
}

struct Run<'a> {
    input: &'a Input<'a>,
    session: &'a Session,
    rewriter: Rewriter,
    leads: Leads,
    pairs: Pairs,
    /// One for each element, if the rewriter keeps a log.
    derivations: Vec<Derivation>,
}

impl<'a> Run<'a> {
    fn new(input: &'a Input, uses_criteria: bool, session: &'a Session) -> Self {
        let layout = Layout::new(input.system.supports.variables, input.order.clone());
        let rewriter = Rewriter::new(input.field, layout.clone());
        Self {
            input,
            session,
            rewriter,
            leads: Leads::new(layout),
            pairs: Pairs::new(uses_criteria),
            derivations: Vec::new(),
        }
    }

    fn complete(&mut self) -> Result<(), Halt> {
        self.take_inputs()?;
        let strategy = self.session.options.strategy.as_deref().unwrap_or(&Sugar);
        while !self.pairs.waiting.is_empty() {
            let mut round = Round { waiting: self.pairs.waiting.len(), ..Round::default() };
            let mut selected = self.pairs.select(&self.leads, strategy, 1)?;
            let lcm = |pair: &Pair| self.leads.lcm(halves(pair));
            sort_by(&mut selected, |a, b| self.leads.layout().compare(&lcm(a), &lcm(b)));
            for (done, pair) in selected.iter().enumerate() {
                // The elements that this round has found may make a pair useless after all.
                if self.leads.has_unit() || self.pairs.is_chained(&self.leads, pair) {
                    continue;
                }
                self.session.budget().check_degree(pair.degree)?;
                let progress = Progress::of(Phase::Elimination, done, selected.len());
                self.session.progress(Progress { degree: Some(pair.degree), ..progress });
                round.degree = round.degree.max(pair.degree);
                round.selected += 1;
                self.rewriter.add_s_polynomial(halves(pair), &self.leads.lcm(halves(pair)))?;
                self.absorb(None, pair.sugar, &mut round)?;
            }
            if round.selected > 0 {
                self.report(round)?;
            }
        }
        Ok(())
    }

    /// Reduces the inputs by each other, the smallest first.
    fn take_inputs(&mut self) -> Result<(), Halt> {
        let system = &self.input.system;
        let supports = self.rewriter.intern(system)?;
        let mut ascending: Vec<usize> = (0..supports.len()).collect();
        sort_by_key(&mut ascending, |&input| std::cmp::Reverse(system.supports.indices[input].first()));
        let mut round = Round::default();
        for input in ascending {
            let sugar = supports[input].iter().map(|&id| self.rewriter.monomials.table.degree(id)).max().unwrap_or(0);
            self.session.budget().check_degree(sugar)?;
            round.degree = round.degree.max(sugar);
            self.rewriter.add(&supports[input], &system.coefficients[input]);
            self.absorb(Some(input), sugar, &mut round)?;
        }
        Ok(self.report(round)?)
    }

    /// The remainder of the polynomial in the rewriter.
    fn remainder(&mut self) -> Result<Remainder, Halt> {
        let leads = &mut self.leads;
        let remainder = self.rewriter.reduce(
            &mut |table, monomial| {
                leads.widen_to(&table.layout)?;
                Ok(leads.divisor(table.get(monomial)))
            },
            self.session.budget(),
        )?;
        self.leads.widen_to(&self.rewriter.monomials.table.layout)?;
        Ok(remainder)
    }

    /// Reduces the polynomial in the rewriter, and adds what is left to the basis.
    fn absorb(&mut self, input: Option<usize>, sugar: u64, round: &mut Round) -> Result<(), Halt> {
        let remainder = self.remainder()?;
        let Some(&lead) = remainder.monomials.first() else {
            self.rewriter.take_log();
            round.zero_reductions += 1;
            return Ok(());
        };
        self.rewriter.push(remainder);
        if let Some((multiples, factors)) = self.rewriter.take_log() {
            self.derivations.push(Derivation { input, multiples, factors });
        }
        let waiting = self.pairs.waiting.len();
        self.pairs.insert(&mut self.leads, self.rewriter.monomials.table.get(lead), sugar);
        round.new_pairs += self.pairs.waiting.len().saturating_sub(waiting);
        round.new_polynomials += 1;
        Ok(())
    }

    fn derive(&mut self, targets: &Encoded) -> Result<Vec<Option<Derivation>>, Halt> {
        let mut derivations = Vec::new();
        for (support, coefficients) in self.rewriter.intern(targets)?.iter().zip(&targets.coefficients) {
            self.rewriter.add(support, coefficients);
            let is_member = self.remainder()?.monomials.is_empty();
            derivations.push(match self.rewriter.take_log() {
                Some((multiples, factors)) if is_member => Some(Derivation { input: None, multiples, factors }),
                _ => None,
            });
        }
        Ok(derivations)
    }

    fn report(&self, mut round: Round) -> Result<()> {
        if self.session.wants_text() {
            let new = self.rewriter.export(&self.leads.after(self.leads.len() - round.new_polynomials));
            round.polynomials = self.session.polynomial_texts(&self.input.field.show(&new));
        }
        self.session.report(round)
    }
}
