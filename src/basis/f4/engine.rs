//! F4's main loop, which joins the symbolic half and the linear algebra.

use super::ending::Ending;
use super::generic::GenericSeries;
use super::store::{Store, Tail};
use super::symbolic::{Plan, Request, preprocess};
use super::trace::Step;
use crate::basis::observe::{Pattern, Phase, Progress, Round};
use crate::basis::pairs::Pairs;
use crate::basis::strategy::{Normal, Pair, Strategy, Sugar};
use crate::basis::{Certainty, Session};
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::field::codec::{Codec, Word, with_codec};
use crate::kernel::Kernel;
use crate::linear::grouping::{self, Group};
use crate::linear::{Block, Chunk, Eliminator, Goal, Matrix, Outcome};
use crate::monomial::HilbertSeries;
use crate::monomial::table::Layout;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Row};
use num_traits::ToPrimitive;

/// What one run is to do.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub order: &'a ErasedOrder,
    /// The series of a homogeneous ideal, if it is known: it tells the rank of each matrix.
    pub series: Option<&'a HilbertSeries>,
    /// Pairs and inputs above this degree are left out.
    pub truncation: u64,
    /// The run fails with [`Error::Limit`] once its matrices have more entries in all.
    pub size_limit: usize,
    /// The run fails with [`Error::Limit`] if its first matrices show that signatures are likely to be faster.
    pub hands_over: bool,
}

impl<'a> Task<'a> {
    pub fn new(order: &'a ErasedOrder) -> Self {
        Self { order, series: None, truncation: u64::MAX, size_limit: usize::MAX, hands_over: false }
    }
}

/// The reduced basis, computed in the given field and order.
pub(crate) fn run<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    task: Task,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    with_codec!(field, session.options.kernel, |codec| {
        let mut engine = Engine::new(field, &codec, system.variables, task, session);
        let outcome = engine.complete(system).and_then(|()| engine.ending()).and_then(|ending| engine.finish(&ending));
        let active = engine.store.leads.active().iter().map(|&element| element as usize);
        if task.series.is_none() {
            session.offer_partial_if_stopped(&outcome, || engine.elements(active));
        }
        outcome
    })
}

/// The reduced basis, from any Gröbner basis.
pub(crate) fn interreduce<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    with_codec!(field, session.options.kernel, |codec| {
        let mut engine = Engine::new(field, &codec, basis.variables, Task::new(order), session);
        engine.load(basis)?;
        engine.ending().and_then(|ending| engine.finish(&ending))
    })
}

/// The remainders of `targets` modulo a Gröbner basis.
pub(crate) fn normal_forms<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    targets: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    with_codec!(field, session.options.kernel, |codec| {
        let mut engine = Engine::new(field, &codec, basis.variables, Task::new(order), session);
        engine.load(basis)?;
        let tails = engine.add_rows(targets)?;
        Ending::new(&mut engine.store, &tails, &[], usize::MAX, session).and_then(|ending| engine.finish(&ending))
    })
}

/// A generator that has not joined a matrix yet.
struct Input {
    tail: Tail,
    degree: u64,
}

pub(super) struct Engine<'a, D: Domain, C: Codec<Element = D::Element>> {
    pub field: &'a D,
    pub codec: &'a C,
    pub session: &'a Session,
    task: Task<'a>,
    pub store: Store,
    pairs: Pairs,
    pub eliminator: Eliminator<'a, C::Kernel>,
    /// The chance that a random scalar is not zero.
    fullness: f64,
    generic: Option<GenericSeries>,
    last_plan: Option<Plan>,
    /// The entries of the matrices so far.
    work: usize,
    /// The matrices so far, if they are recorded.
    pub steps: Option<Vec<Step>>,
}

impl<'a, D: Domain, C: Codec<Element = D::Element>> Engine<'a, D, C> {
    pub fn new(field: &'a D, codec: &'a C, variables: usize, task: Task<'a>, session: &'a Session) -> Self {
        let eliminator = Eliminator::new(codec.kernel(), session.threads(), session.budget());
        let store = Store::new(Layout::new(variables, task.order.clone()));
        let fullness = field.as_finite().map_or(1.0, |finite| 1.0 - (-finite.order_bits()).exp2());
        Self {
            field,
            codec,
            session,
            task,
            store,
            pairs: Pairs::new(true),
            eliminator,
            fullness,
            generic: None,
            last_plan: None,
            work: 0,
            steps: None,
        }
    }

    /// Runs rounds until the store holds a Gröbner basis of `system`.
    pub fn complete(&mut self, system: &Indexed<D::Element>) -> Result<()> {
        self.eliminator.randomness = self.session.randomness(self.field, system);
        let mut inputs: Vec<Input> = Vec::new();
        for tail in self.add_rows(system)? {
            let degree = self.store.support(tail).iter().map(|&id| self.store.monomials.degree(id)).max();
            inputs.extend(degree.filter(|&degree| degree <= self.task.truncation).map(|degree| Input { tail, degree }));
        }
        sort_by_key(&mut inputs, |input| std::cmp::Reverse(input.degree));
        let graded = self.task.series.is_some() || self.task.order.is_graded(system.variables);
        let default: &dyn Strategy = if graded { &Normal } else { &Sugar };
        let strategy =
            self.session.options.strategy.as_deref().filter(|_| self.task.series.is_none()).unwrap_or(default);
        if graded && self.session.options.strategy.is_none() && self.store.layout().has_plain_degree() {
            self.generic = GenericSeries::new(&self.store.leads, inputs.iter().map(|input| input.degree));
        }

        while !(self.store.leads.has_unit() || inputs.is_empty() && self.pairs.waiting.is_empty()) {
            // An input waits until the pairs have reached its degree, and so arrives reduced by all below it.
            let waiting = self.pairs.waiting.len();
            let pair_degree = self.pairs.waiting.iter().map(|pair| if graded { pair.degree } else { pair.sugar }).min();
            let input_degree = inputs
                .last()
                .map(|input| input.degree)
                .filter(|&degree| pair_degree.is_none_or(|pairs| degree <= pairs));
            let due = inputs.split_off(inputs.partition_point(|input| Some(input.degree) != input_degree));
            let pairs = if due.is_empty() || input_degree == pair_degree {
                self.pairs.select(&self.store.leads, strategy)?
            } else {
                Vec::new()
            };
            let Some(degree) = pairs.iter().map(|pair| pair.degree).chain(input_degree).max() else { continue };
            let Some(max_rank) = self.rank_bound(degree)? else { break };
            if max_rank > 0 {
                let sugar = pairs.iter().map(|pair| pair.sugar).fold(degree, u64::max);
                let tails: Vec<Tail> = due.iter().map(|input| input.tail).collect();
                self.round(
                    &pairs,
                    &tails,
                    max_rank,
                    sugar,
                    Round { degree, waiting, selected: pairs.len(), ..Round::default() },
                )?;
            }
        }
        if self.eliminator.randomness.take().is_some_and(|randomness| randomness.has_decided) {
            self.session.doubt(Certainty::Randomized, 0);
        }
        Ok(())
    }

    /// The most new polynomials of this degree, or `None` if the basis is known to be complete.
    fn rank_bound(&mut self, degree: u64) -> Result<Option<usize>> {
        let leads = &self.store.leads;
        let Some(series) = self.task.series else {
            let bound =
                self.generic.as_mut().and_then(|generic| generic.rank_bound(leads, degree, 4096 + self.work / 8));
            self.generic.take_if(|_| bound.is_none());
            return Ok(Some(bound.unwrap_or(usize::MAX)));
        };
        let unpacked: Vec<Vec<u32>> =
            leads.active().iter().map(|&element| leads.layout().exponents(leads.get(element as usize))).collect();
        let reached =
            HilbertSeries::new(leads.layout().variables, unpacked.iter().map(Vec::as_slice), self.session.budget())?;
        Ok((reached != *series)
            .then(|| (reached.coefficient(degree) - series.coefficient(degree)).to_usize().unwrap_or(usize::MAX)))
    }

    fn round(&mut self, pairs: &[Pair], tails: &[Tail], max_rank: usize, sugar: u64, mut round: Round) -> Result<()> {
        let (session, degree) = (self.session, Some(round.degree));
        session.budget().check_degree(round.degree)?;
        session.progress(Progress { degree, ..Progress::of(Phase::Preprocessing, 0, 0) });
        let plan = preprocess(
            &mut self.store,
            self.last_plan.take(),
            Request { pairs, tails, size_limit: self.task.size_limit, threads: session.threads() },
            session.budget(),
        )?;
        let matrix = &plan.matrix;
        (round.rows, round.columns) = (matrix.pivots + matrix.target_count(), matrix.columns);
        round.entries = matrix.stored_entries();
        self.work += round.entries;
        self.task.size_limit = self.task.size_limit.saturating_sub(round.entries + 256);

        let status =
            Progress { degree, matrix: Some((round.rows, round.columns)), ..Progress::of(Phase::Elimination, 0, 0) };
        let progress = |done: usize, total: usize| session.progress(Progress { done, total, ..status });
        // A trace needs the useful rows themselves. Combinations would only tell their number, which may be known.
        let randomness = self.eliminator.randomness.take_if(|_| self.steps.is_some() && max_rank < usize::MAX);
        let outcome = self.eliminator.run(matrix, Goal::Echelon { max_rank }, &progress)?;
        self.eliminator.randomness = self.eliminator.randomness.take().or(randomness);
        let groups = grouping::group(self.codec.kernel(), &outcome.chunks, matrix.columns, self.fullness);
        self.record(matrix, &outcome, &groups)?;
        self.eliminator.store(&outcome.chunks, &groups)?;

        let (known, waiting) = (self.store.leads.len(), self.pairs.waiting.len());
        self.adopt(&plan, &groups, sugar)?;
        round.new_pairs = self.pairs.waiting.len().saturating_sub(waiting);
        round.new_polynomials = self.store.leads.len() - known;
        (round.rank, round.zero_reductions) = (matrix.pivots + round.new_polynomials, outcome.zero_reductions);
        round.pattern = session.observer().filter(|observer| observer.wants_pattern()).map(|_| Pattern::new(matrix));
        if session.wants_text() {
            session.describe(
                self.field,
                self.small_matrix(&plan).as_ref(),
                &self.elements(known..self.store.leads.len()),
                &mut round,
            );
        }
        let is_sparse_and_fruitful =
            (4 * round.rows..32 * round.rows).contains(&round.entries) && round.new_polynomials >= 64;
        let (leads, is_large) = (&self.store.leads, round.entries > 1 << 15);
        let has_fallen = (known..leads.len()).any(|element| leads.layout().degree(leads.get(element)) < round.degree);
        self.last_plan = Some(plan);
        session.report(round)?;
        // Many new rows from short reducers: each panel would sweep a matrix of which a row needs very little.
        // After a fall in degree, signatures lag far behind the true degrees.
        if self.task.hands_over && is_large && is_sparse_and_fruitful && !has_fallen {
            return Err(Error::Limit("the sparsity of a matrix".into()));
        }
        self.generic.take_if(|_| has_fallen);
        self.task.hands_over &= !has_fallen && self.store.leads.len() < 1 << 10;
        Ok(())
    }

    /// Adds the rows of a matrix's outcome to the basis.
    fn adopt(&mut self, plan: &Plan, groups: &[Group], sugar: u64) -> Result<()> {
        let mut ids: Vec<Option<u32>> = vec![None; plan.matrix.columns - plan.matrix.pivots];
        let rows = self.store.add_groups(groups, |table, column| {
            let id = &mut ids[column as usize - plan.matrix.pivots];
            *id.get_or_insert_with(|| table.insert(plan.monomials.get(column)))
        });
        for (lead, tail) in rows {
            self.store.tails.push(tail);
            self.pairs.insert(&mut self.store.leads, self.store.monomials.get(lead), sugar);
            self.session.budget().check()?;
        }
        if self.task.truncation < u64::MAX {
            self.pairs.waiting.retain(|pair| pair.degree <= self.task.truncation);
        }
        Ok(())
    }

    fn record(&mut self, matrix: &Matrix, outcome: &Outcome<Word<C>>, groups: &[Group]) -> Result<()> {
        let Some(steps) = self.steps.as_mut().filter(|_| !groups.is_empty()) else { return Ok(()) };
        let useful = match &outcome.useful {
            Some(useful) => useful.clone(),
            None => self.eliminator.spanning_targets(matrix, groups.iter().map(|group| group.leads.len()).sum())?,
        };
        steps.push(Step { matrix: matrix.pruned(&useful), groups: groups.to_vec() });
        Ok(())
    }

    fn add_rows(&mut self, system: &Indexed<D::Element>) -> Result<Vec<Tail>> {
        self.eliminator
            .blocks
            .extend(system.rows.iter().map(|row| Block::of_row(self.codec.encode_all(&row.coefficients))));
        self.store.add_rows(system)
    }

    /// Takes a Gröbner basis as it is, without the polynomials whose leads are redundant.
    fn load(&mut self, basis: &Indexed<D::Element>) -> Result<()> {
        let (ids, kernel) = (self.store.intern(basis)?, self.codec.kernel());
        let mut rows: Vec<&Row<D::Element>> = basis.rows.iter().filter(|row| !row.monomials.is_empty()).collect();
        sort_by_key(&mut rows, |row| (row.monomials[0], row.monomials.len()));
        rows.dedup_by_key(|row| row.monomials[0]);
        let rule =
            |row: &&Row<D::Element>| Chunk::rule(kernel, &row.monomials, self.codec.encode_all(&row.coefficients));
        let chunks: Vec<Chunk<Word<C>>> = rows.iter().map(rule).collect();
        let groups = grouping::group(kernel, &chunks, ids.len(), self.fullness);
        self.eliminator.store(&chunks, &groups)?;
        // Smallest first, so that a multiple of a lead comes after it.
        for (lead, tail) in self.store.add_groups(&groups, |_, column| ids[column as usize]).into_iter().rev() {
            if self.store.leads.divisor(self.store.monomials.get(lead)).is_none() {
                self.store.leads.push(self.store.monomials.get(lead));
                self.store.tails.push(tail);
            }
        }
        Ok(())
    }

    pub fn ending(&mut self) -> Result<Ending> {
        self.session.step(Phase::Interreduction, 0, 0)?;
        self.last_plan = None;
        self.eliminator.shrink();
        Ending::of_basis(&mut self.store, self.task.size_limit, self.session)
    }

    pub fn finish(&mut self, ending: &Ending) -> Result<Indexed<D::Element>> {
        let session = self.session;
        let progress = |done: usize, total: usize| session.progress(Progress::of(Phase::Interreduction, done, total));
        let remainders = self.eliminator.run(&ending.matrix, Goal::Remainders, &progress)?.chunks;
        self.eliminator.shrink();
        ending.polynomials(self.codec, &remainders, &self.eliminator.blocks, session.threads(), session.budget())
    }

    /// The coefficients of a tail as they are stored: negated, if it belongs to a rule.
    pub fn coefficients(&self, tail: Tail) -> Vec<D::Element> {
        let words = self.eliminator.blocks[tail.block as usize].row(tail.row as usize);
        self.codec.decode_all(&words[tail.start as usize * self.codec.kernel().one().len()..])
    }
}
