//! A signature-based algorithm, in the manner of F5 and its rewrite-basis descendants.
//!
//! Each polynomial carries its *signature*: the largest term u·eᵢ of a way to write it in the inputs. Signatures
//! are taken in ascending order, each at most once, and only smaller ones may reduce. A signature that is a
//! multiple of a known syzygy's would reduce to zero, and is skipped.

mod book;

use super::observe::{Phase, Progress, Round};
use super::reducer::{Reducer, Terms};
use super::{GroebnerBasis, Interrupted, Options, Session, f4};
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::field::codec::{Codec, Word, with_codec};
use crate::linear::Chunk;
use crate::monomial::table::{Layout, Table};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, common_ring};
use book::{Book, Start};

/// A signature-based algorithm: like Buchberger's, but it foresees nearly all reductions to zero.
///
/// It is exact, and works in the ring's own field and order. It ignores a selection strategy.
///
/// ```
/// use escalier::{SignatureBased, prelude::*, systems};
///
/// let system = systems::katsura(&Ring::<Fp<101>, DegRevLex, 4>::new(["a", "b", "c", "d"]));
/// assert_eq!(SignatureBased::new().run(&system)?, F4::new().run(&system)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SignatureBased {
    options: Options,
}

impl SignatureBased {
    /// The algorithm with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    pub fn options(self, options: Options) -> Self {
        Self { options }
    }

    /// The reduced Gröbner basis of the ideal of `system`. It fails as [`F4::run`](crate::F4::run) does.
    pub fn run<R: PolynomialRing>(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        let ring = common_ring(system)?;
        Self::run_in(ring, system, &Session::new(ring, &self.options))
    }

    /// Like [`run`](Self::run), but a failure comes with what was found so far.
    pub fn run_or_partial<R: PolynomialRing>(
        &self,
        system: &[Polynomial<R>],
    ) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        Interrupted::catch(system, &self.options, |ring, session| Self::run_in(ring, system, session))
    }

    pub(crate) fn run_in<R: PolynomialRing>(
        ring: &R,
        system: &[Polynomial<R>],
        session: &Session,
    ) -> Result<GroebnerBasis<R>> {
        let rows = run(ring.field(), &Indexed::new(ring, system), &ErasedOrder::new(ring.order()), false, session)?;
        Ok(GroebnerBasis::new(ring, rows, session))
    }
}

/// The reduced basis; but it fails with [`Error::Limit`] once reductions grow so dense that F4's panels would be faster.
pub(super) fn while_sparse<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    run(field, system, order, true, session)
}

fn run<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    only_sparse: bool,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let mut empty = Table::new(Layout::new(system.variables, order.clone()));
    let found = with_codec!(field, session.options.kernel, |codec| loop {
        match complete(field, &codec, system, &empty.layout, only_sparse, session) {
            Err(Error::ExponentOverflow) => empty.widen()?,
            outcome => break outcome?,
        }
    });
    session.offer_partial(|| found.clone());
    f4::interreduce(field, &found, order, session)
}

/// A Gröbner basis, or [`Error::ExponentOverflow`] if the layout is too narrow.
fn complete<D: Domain, C: Codec<Element = D::Element>>(
    field: &D,
    codec: &C,
    system: &Indexed<D::Element>,
    layout: &Layout,
    only_sparse: bool,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let mut reducer = Reducer::new(codec.kernel(), layout.clone(), session.budget());
    let inputs = reducer.intern(codec, system)?;
    let mut book = Book::new(layout, &reducer.table, inputs.iter().map(|input| input.0.first().copied()))?;
    let outcome = reduce_signatures(field, codec, &mut reducer, (&inputs, &mut book), only_sparse, session);
    let found = || reducer.export(field, codec, 0..reducer.rules.len());
    session.offer_partial_if_stopped(&outcome, found);
    outcome.map(|()| found())
}

fn reduce_signatures<D: Domain, C: Codec<Element = D::Element>>(
    field: &D,
    codec: &C,
    reducer: &mut Reducer<C::Kernel>,
    (inputs, book): (&[Terms<Word<C>>], &mut Book),
    only_sparse: bool,
    session: &Session,
) -> Result<()> {
    let (mut reductions, mut zeros) = (0, 0);
    while let Some(degree) = book.next_degree() {
        let (mut round, known) = (Round { degree, waiting: book.waiting(), ..Round::default() }, reducer.rules.len());
        while let Some((signature, start)) = book.take(degree)? {
            match start {
                Start::Input(input) => reducer.add(&inputs[input]),
                Start::Pair { element, lower, lead } => {
                    let lead = reducer.table.insert(&lead);
                    reducer.add_s_polynomial(element, lower, lead)?;
                }
            }
            round.degree = round.degree.max(book.degree(signature));
            session.budget().check_degree(round.degree)?;
            session.progress(Progress {
                degree: Some(round.degree),
                ..Progress::of(Phase::Elimination, round.selected, 0)
            });
            round.selected += 1;
            let (monomials, words) = reducer.reduce(|table, monomial| book.reducer(table, monomial))?;
            if let Some(&lead) = monomials.first() {
                round.new_pairs += book.insert(signature, &reducer.table, lead)?;
                reducer.rules.push(Chunk::rule(codec.kernel(), &monomials, words));
            } else {
                (round.zero_reductions, zeros) = (round.zero_reductions + 1, zeros + 1);
                book.add_syzygy(signature);
            }
            reductions += 1;
            if only_sparse
                && (reducer.work > 2 * (reductions + 64) * reducer.table.len() || 2 * zeros > reductions + 64)
            {
                return Err(Error::Limit("the density of reductions".into()));
            }
        }
        round.new_polynomials = reducer.rules.len() - known;
        if session.wants_text() {
            session.describe(field, None, &reducer.export(field, codec, known..reducer.rules.len()), &mut round);
        }
        if round.selected > 0 {
            session.report(round)?;
        }
    }
    Ok(())
}
