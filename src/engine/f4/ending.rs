//! The last matrix of a run, which reduces tails, and the way from its rows back to polynomials.

use super::Recording;
use super::preprocess::{Request, build_matrix};
use super::store::Store;
use crate::control::{Error, Result, parallel};
use crate::engine::boundary::Sink;
use crate::engine::table::{BasisIndex, Layout};
use crate::engine::{Coefficients, Encoded};
use crate::linear::elimination::{Eliminator, Remainders, Resources};
use crate::linear::{Band, Matrix, RowIndex, Tail};
use crate::order::ErasedOrder;
use crate::polynomial::Supports;
use crate::run::Session;
use crate::run::observe::{Phase, Progress};
use std::sync::Arc;

/// A result of fewer terms is not worth another thread.
const PARALLEL_TERMS: usize = 1 << 16;
/// The polynomials that a thread takes at a time. Neighbours among them share their supports where they can.
const PIECE: usize = 32;
/// A loaded basis is given up once the targets have brought it this many monomials more than twice its own.
const SPARE_MONOMIALS: usize = 1 << 16;

/// A run whose store holds a Gröbner basis. Only its last matrix is still to be reduced.
pub(crate) struct Finished {
    store: Store,
    pub(super) ending: Arc<Ending>,
    pub recording: Option<Recording>,
}

impl Finished {
    /// `None` if the matrix would be past the `size_limit`.
    pub(super) fn new(
        mut store: Store,
        size_limit: Option<usize>,
        field: &dyn Coefficients,
        session: &Session,
    ) -> Result<Option<Self>> {
        session.progress(Progress::of(Phase::Interreduction, 0, 0));
        store.eliminator.free_panels();
        let elements = store.leads.ascending();
        let tails: Vec<Tail> = elements.iter().map(|element| store.tails[element.get()]).collect();
        let ending = Ending::new(&mut store, &tails, &elements, size_limit, session)
            .inspect_err(|_| store.offer_partial(field, session))?;
        Ok(ending.map(|ending| Self { store, ending: ending.into(), recording: None }))
    }

    /// Starts from any Gröbner basis.
    pub fn of_basis(field: &dyn Coefficients, basis: Encoded, order: &ErasedOrder, session: &Session) -> Result<Self> {
        Self::new(loaded(field, basis, order, session)?, None, field, session)?.ok_or(Error::ExponentOverflow)
    }

    /// The number of polynomials.
    pub fn len(&self) -> usize {
        self.ending.len()
    }

    /// The leading monomials alone, which need no more work.
    pub fn leads(&self) -> Supports {
        let leads = self.ending.polynomials.iter().map(|polynomial| polynomial.lead.into_iter().collect());
        self.ending.monomials.with_indices(leads.collect())
    }

    pub(in crate::engine) fn polynomials(
        &mut self,
        field: &dyn Coefficients,
        session: &Session,
        sink: Sink,
    ) -> Result<Supports> {
        self.ending
            .polynomials(&mut *self.store.eliminator, session, sink)
            .inspect_err(|_| self.store.offer_partial(field, session))
    }
}

fn loaded(field: &dyn Coefficients, basis: Encoded, order: &ErasedOrder, session: &Session) -> Result<Store> {
    let mut store = Store::new(Layout::new(basis.supports.variables, order.clone()), field.eliminator());
    store.load(basis, session.budget())?;
    Ok(store)
}

/// A Gröbner basis that stays loaded, for any number of normal forms. It must be dropped after a failure.
pub(crate) struct NormalForms {
    store: Store,
    own_monomials: usize,
}

impl NormalForms {
    pub fn new(field: &dyn Coefficients, basis: Encoded, order: &ErasedOrder, session: &Session) -> Result<Self> {
        let store = loaded(field, basis, order, session)?;
        Ok(Self { own_monomials: store.monomials.len(), store })
    }

    /// Whether the monomials of past targets, which are never removed, still take little memory.
    pub fn is_worth_keeping(&self) -> bool {
        self.store.monomials.len() <= 2 * self.own_monomials + SPARE_MONOMIALS
    }

    pub(in crate::engine) fn reduce(&mut self, targets: &Encoded, session: &Session, sink: Sink) -> Result<Supports> {
        let own_blocks = self.store.block_count();
        let tails = self.store.add_whole(targets)?;
        let ending = Ending::new(&mut self.store, &tails, &[], None, session)?.ok_or(Error::ExponentOverflow)?;
        let supports = ending.polynomials(&mut *self.store.eliminator, session, sink)?;
        self.store.truncate(own_blocks);
        Ok(supports)
    }
}

/// One polynomial of the result.
struct Wanted {
    tail: RowIndex,
    /// Its index among the result's monomials, unless the tail is the whole polynomial.
    lead: Option<u32>,
}

/// It holds no coefficient and no table, so it serves a replay too.
pub(crate) struct Ending {
    matrix: Matrix,
    /// The targets that have no reducible column, and are read straight from their blocks.
    ready: Vec<Band>,
    /// All monomials of the result.
    monomials: Supports,
    /// The index among those of each free column.
    free_indices: Vec<u32>,
    polynomials: Vec<Wanted>,
}

impl Ending {
    /// Reduces `tails`. If there are `elements`, each gives the lead of one.
    fn new(
        store: &mut Store,
        tails: &[Tail],
        elements: &[BasisIndex],
        size_limit: Option<usize>,
        session: &Session,
    ) -> Result<Option<Self>> {
        session.budget().check()?;
        let request = Request { pairs: &[], tails, size_limit, threads: session.threads() };
        let Some(labelled) = build_matrix(store, None, request, session.budget())? else { return Ok(None) };
        let mut matrix = labelled.matrix;
        let mut table = labelled.monomials;
        let leads: Vec<u32> = elements.iter().map(|&element| table.insert(store.leads.get(element))).collect();
        let free = matrix.pivots as u32..matrix.columns as u32;

        let mut used: Vec<u32> = free.clone().chain(leads.iter().copied()).collect();
        // The exponents are held twice for a moment.
        session.budget().reserve(2 * size_of::<u32>() * table.layout.variables * used.len())?;
        table.sort_descending(&mut used);
        let mut indices = vec![0; table.len()];
        for (index, &id) in (0..).zip(&used) {
            indices[id as usize] = index;
        }

        let is_ready = |band: &Band| matrix.maps[band.columns.clone()].iter().all(|column| free.contains(column));
        let (ready, targets) = std::mem::take(&mut matrix.targets).into_iter().partition(is_ready);
        matrix.targets = targets;
        let wanted = |(position, &tail): (usize, &RowIndex)| Wanted {
            tail,
            lead: leads.get(position).map(|&id| indices[id as usize]),
        };
        Ok(Some(Self {
            matrix,
            ready,
            monomials: Supports {
                variables: table.layout.variables,
                exponents: table.exponents(&used).into(),
                indices: Vec::new(),
            },
            free_indices: free.map(|id| indices[id as usize]).collect(),
            polynomials: labelled.tail_rows.iter().enumerate().map(wanted).collect(),
        }))
    }

    /// The number of polynomials.
    pub fn len(&self) -> usize {
        self.polynomials.len()
    }

    /// Reduces the matrix, gives each polynomial's coefficients to `sink`, and returns their supports.
    pub(in crate::engine) fn polynomials(
        &self,
        eliminator: &mut dyn Eliminator,
        session: &Session,
        sink: Sink,
    ) -> Result<Supports> {
        let budget = session.budget();
        let progress = |done: usize, total: usize| session.progress(Progress::of(Phase::Interreduction, done, total));
        let resources = Resources { threads: session.threads(), budget, progress: &progress };
        let remainders = eliminator.remainders(&self.matrix, resources)?;
        let (labels, sources) = self.sources(&remainders);
        let terms: usize = sources.iter().flatten().map(|source| labels[source.labels].len()).sum();

        let eliminator = &*eliminator;
        let read_piece = |first: usize| -> Result<Vec<Arc<[u32]>>> {
            budget.check()?;
            let mut piece: Vec<Arc<[u32]>> = Vec::with_capacity(PIECE);
            for (position, wanted) in self.polynomials.iter().enumerate().skip(first).take(PIECE) {
                let source = sources[wanted.tail.get()].expect("every target is ready or was reduced");
                let (indices, scalars) = eliminator.read(wanted.lead, source.tail, &labels[source.labels]);
                sink(position, scalars);
                piece.push(match piece.last() {
                    Some(previous) if previous[..] == indices => previous.clone(),
                    _ => indices.into(),
                });
            }
            Ok(piece)
        };
        let threads = parallel::threads_for(terms, PARALLEL_TERMS, session.threads());
        let mut indices = Vec::with_capacity(self.len());
        for piece in parallel::map(threads, (0..self.len()).step_by(PIECE), read_piece) {
            indices.extend(piece?);
        }
        Ok(self.monomials.with_indices(indices))
    }

    /// The monomials of each block that is read, as indices of the result; and for each target, where it is.
    fn sources(&self, remainders: &[Remainders]) -> (Vec<Vec<u32>>, Vec<Option<StoredTail>>) {
        let indices_of = |columns: &[u32]| -> Vec<u32> {
            columns.iter().map(|&column| self.free_indices[column as usize - self.matrix.pivots]).collect()
        };
        let mut labels = Vec::new();
        let mut sources = vec![None; self.matrix.rows.len()];
        for reduced in remainders {
            for (in_block, target) in (0..).zip(&reduced.targets) {
                let tail = Tail { block: reduced.block, in_block, start: 0 };
                sources[target.get()] = Some(StoredTail { tail, labels: labels.len() });
            }
            labels.push(indices_of(&reduced.columns));
        }
        for band in &self.ready {
            for target in band.row_indices() {
                sources[target.get()] =
                    Some(StoredTail { tail: band.tail(self.matrix.row(target)), labels: labels.len() });
            }
            labels.push(indices_of(self.matrix.columns(band)));
        }
        (labels, sources)
    }
}

/// Where a reduced tail is stored, and which list has its monomials.
#[derive(Clone, Copy)]
struct StoredTail {
    tail: Tail,
    labels: usize,
}
