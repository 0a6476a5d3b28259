//! Buchberger's algorithm, with the pair criteria, sugar and a heap.

use super::leads::Leads;
use super::observe::{Phase, Progress, Round};
use super::pairs::Pairs;
use super::reducer::{Reducer, Subtraction, Terms};
use super::strategy::{Pair, Sugar};
use super::{GroebnerBasis, Interrupted, Options, Session, f4};
use crate::control::Result;
use crate::control::sorting::{sort_by, sort_by_key};
use crate::field::Domain;
use crate::field::codec::{Codec, Word, with_codec};
use crate::kernel::Kernel;
use crate::linear::Chunk;
use crate::monomial::table::{Layout, Table};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, common_ring};

/// Buchberger's algorithm, which reduces one S-polynomial at a time. It suits small and very sparse systems.
///
/// It is exact, and works in the ring's own field and order.
///
/// ```
/// use escalier::{Buchberger, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let basis = Buchberger::new().run(&ring.parse_system("x^2 + y^2, x*y")?)?;
/// assert_eq!(basis.polynomials()[0], ring.parse("y^3")?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Buchberger {
    options: Options,
    criteria: bool,
}

impl Default for Buchberger {
    fn default() -> Self {
        Self { options: Options::new(), criteria: true }
    }
}

impl Buchberger {
    /// The algorithm with the criteria and the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Whether to skip the pairs that Gebauer and Möller's criteria show to be useless.
    pub fn criteria(self, criteria: bool) -> Self {
        Self { criteria, ..self }
    }

    /// The reduced Gröbner basis of the ideal of `system`. It fails as [`F4::run`](crate::F4::run) does.
    pub fn run<R: PolynomialRing>(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        let ring = common_ring(system)?;
        self.run_in(ring, system, &Session::new(ring, &self.options))
    }

    /// Like [`run`](Self::run), but a failure comes with what was found so far.
    pub fn run_or_partial<R: PolynomialRing>(
        &self,
        system: &[Polynomial<R>],
    ) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        Interrupted::catch(system, &self.options, |ring, session| self.run_in(ring, system, session))
    }

    pub(crate) fn run_in<R: PolynomialRing>(
        &self,
        ring: &R,
        system: &[Polynomial<R>],
        session: &Session,
    ) -> Result<GroebnerBasis<R>> {
        let rows =
            basis(ring.field(), &Indexed::new(ring, system), &ErasedOrder::new(ring.order()), self.criteria, session)?;
        Ok(GroebnerBasis::new(ring, rows, session))
    }
}

fn basis<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    criteria: bool,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let found = with_codec!(field, session.options.kernel, |codec| {
        let mut run = Run::new(&codec, Layout::new(system.variables, order.clone()), criteria, session);
        let outcome = run.complete(field, system);
        let found = || run.reducer.export(field, &codec, run.leads.active().iter().map(|&element| element as usize));
        session.offer_partial_if_stopped(&outcome, found);
        outcome.map(|()| found())?
    });
    session.offer_partial(|| found.clone());
    f4::interreduce(field, &found, order, session)
}

/// How an element arose: it is an input, or zero, less some subtractions, and divided by its leading coefficient.
pub(super) struct Derivation<W> {
    pub input: Option<usize>,
    pub subtractions: Vec<Subtraction<W>>,
    pub leading_coefficient: Vec<W>,
}

pub(super) struct Run<'a, C: Codec> {
    codec: &'a C,
    session: &'a Session,
    pub reducer: Reducer<'a, C::Kernel>,
    leads: Leads,
    pairs: Pairs,
    /// One for each element, if the reducer keeps a log.
    pub derivations: Vec<Derivation<Word<C>>>,
}

impl<'a, C: Codec> Run<'a, C> {
    pub fn new(codec: &'a C, layout: Layout, criteria: bool, session: &'a Session) -> Self {
        let reducer = Reducer::new(codec.kernel(), layout.clone(), session.budget());
        Self {
            codec,
            session,
            reducer,
            leads: Leads::new(layout),
            pairs: Pairs::new(criteria),
            derivations: Vec::new(),
        }
    }

    pub fn complete<D: Domain<Element = C::Element>>(&mut self, field: &D, system: &Indexed<C::Element>) -> Result<()> {
        let mut inputs: Vec<(usize, Terms<Word<C>>)> =
            self.reducer.intern(self.codec, system)?.into_iter().enumerate().collect();
        sort_by_key(&mut inputs, |input| std::cmp::Reverse(system.rows[input.0].monomials.first()));
        let mut round = Round::default();
        for (index, terms) in inputs {
            let sugar = terms.0.iter().map(|&id| self.reducer.table.degree(id)).max().unwrap_or(0);
            self.session.budget().check_degree(sugar)?;
            round.degree = round.degree.max(sugar);
            self.reducer.add(&terms);
            self.absorb(Some(index), sugar, &mut round)?;
        }
        self.report(field, round)?;
        let strategy = self.session.options.strategy.as_deref().unwrap_or(&Sugar);
        while !self.pairs.waiting.is_empty() {
            let mut round = Round { waiting: self.pairs.waiting.len(), ..Round::default() };
            let mut selected = self.pairs.select(&self.leads, strategy)?;
            let lcm = |pair: &Pair| self.leads.lcm(pair.first, pair.second);
            sort_by(&mut selected, |a, b| self.leads.layout().compare(&lcm(a), &lcm(b)));
            for (done, pair) in selected.iter().enumerate() {
                // The elements that this round has found may make a pair useless after all.
                if !self.leads.has_unit() && !self.pairs.is_chained(&self.leads, pair) {
                    self.session.budget().check_degree(pair.degree)?;
                    self.session.progress(Progress {
                        degree: Some(pair.degree),
                        ..Progress::of(Phase::Elimination, done, selected.len())
                    });
                    (round.degree, round.selected) = (round.degree.max(pair.degree), round.selected + 1);
                    let lcm = self.reducer.table.insert(&self.leads.lcm(pair.first, pair.second));
                    self.reducer.add_s_polynomial(pair.first, pair.second, lcm)?;
                    self.absorb(None, pair.sugar, &mut round)?;
                }
            }
            if round.selected > 0 {
                self.report(field, round)?;
            }
        }
        Ok(())
    }

    /// The remainder of the polynomial in the reducer.
    pub fn remainder(&mut self) -> Result<Terms<Word<C>>> {
        let leads = &mut self.leads;
        let remainder = self.reducer.reduce(|table: &Table, monomial| {
            leads.widen_to(&table.layout)?;
            Ok(leads.divisor(table.get(monomial)))
        })?;
        self.leads.widen_to(&self.reducer.table.layout).map(|()| remainder)
    }

    /// Reduces the polynomial in the reducer, and adds what is left to the basis.
    fn absorb(&mut self, input: Option<usize>, sugar: u64, round: &mut Round) -> Result<()> {
        let (monomials, words) = self.remainder()?;
        let subtractions = self.reducer.log.as_mut().map(std::mem::take);
        let Some(&lead) = monomials.first() else {
            round.zero_reductions += 1;
            return Ok(());
        };
        let (kernel, waiting) = (self.codec.kernel(), self.pairs.waiting.len());
        let derivation = |subtractions| Derivation {
            input,
            subtractions,
            leading_coefficient: words[..kernel.one().len()].to_vec(),
        };
        self.derivations.extend(subtractions.map(derivation));
        self.reducer.rules.push(Chunk::rule(kernel, &monomials, words));
        self.pairs.insert(&mut self.leads, self.reducer.table.get(lead), sugar);
        round.new_pairs += self.pairs.waiting.len().saturating_sub(waiting);
        round.new_polynomials += 1;
        Ok(())
    }

    fn report<D: Domain<Element = C::Element>>(&self, field: &D, mut round: Round) -> Result<()> {
        if self.session.wants_text() {
            let new =
                self.reducer.export(field, self.codec, self.leads.len() - round.new_polynomials..self.leads.len());
            self.session.describe(field, None, &new, &mut round);
        }
        self.session.report(round)
    }
}
