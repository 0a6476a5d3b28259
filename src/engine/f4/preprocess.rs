//! Symbolic preprocessing: from pairs to a matrix that has a reducer for every reducible column.
//!
//! ```text
//! rows = both halves of each selected pair
//! for each column of the rows, which grow meanwhile:
//!     if a lead of the basis divides it: add that element's multiple as the column's reducer
//! ```
//!
//! The columns take their turns a *frontier* at a time: threads share the searches, and one numbers the new columns.
//!
//! A row is never written out. It is a stored tail, and a *map* from that tail's monomials to their multiples' columns.

use super::Run;
use super::assemble::{Collected, FoundRow, Multiple, assemble};
use super::inherited::Inherited;
use super::select::Selection;
use super::store::Store;
use crate::control::{Budget, Error, Result, parallel};
use crate::engine::pairs::halves;
use crate::engine::table::{BasisIndex, Overflow, Table, Words};
use crate::linear::{Matrix, NO_LEAD, Row, RowIndex, Tail};
use crate::run::observe::{Phase, Progress};
use crate::run::strategy::Pair;

/// Threads share products in waves of at least this many. At first most products are new, and only one thread can
/// add them; so a matrix's first wave is not shared.
const LEAST_WAVE: usize = 1 << 16;
/// A wave grows with the matrix, as this fraction of it, up to a size that stays in the cache.
const WAVES_PER_MATRIX: usize = 16;
const LARGEST_WAVE: usize = 1 << 20;
/// The last wave before a pause may be small. Below this it stays on one thread.
const PARALLEL_PRODUCTS: usize = 1 << 13;
/// Each thread gets several shares of a wave, as they differ in cost.
const SHARES_PER_THREAD: usize = 8;
/// Threads search for the divisors of a frontier in pieces of this many columns. The whole of it stays in the cache.
const SEARCHED_PIECE: usize = 1 << 8;
const LARGEST_FRONTIER: usize = 1 << 13;
/// Towards a limit on the size, a row and a whole matrix count as this many entries more.
const ROW_OVERHEAD: usize = 16;
const MATRIX_OVERHEAD: usize = 256;
/// The budget is asked after this many entries.
const POLLED_ENTRIES: usize = 1 << 16;

/// A matrix, and what its columns and lead-less rows stand for.
pub(super) struct LabelledMatrix {
    pub matrix: Matrix,
    /// Numbered as the columns are.
    pub monomials: Table,
    /// The row of each tail that was asked for.
    pub tail_rows: Vec<RowIndex>,
}

/// What the matrix is to reduce: both halves of each pair, and some stored tails.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub pairs: &'a [Pair],
    pub tails: &'a [Tail],
    /// The most entries that the matrix may have.
    pub size_limit: Option<usize>,
    pub threads: usize,
}

impl Run<'_> {
    /// The matrix of a selection, or `None` if it is past the task's limits.
    pub(super) fn preprocess(&mut self, selection: &Selection) -> Result<Option<LabelledMatrix>> {
        let session = self.session;
        if self.task.limits.is_some_and(|limits| selection.degree > limits.degree) {
            return Ok(None);
        }
        session.budget().check_degree(selection.degree)?;
        session.progress(Progress { degree: Some(selection.degree), ..Progress::of(Phase::Preprocessing, 0, 0) });
        let size_limit = self.task.limits.map(|limits| limits.entries);
        let request =
            Request { pairs: &selection.pairs, tails: &selection.inputs, size_limit, threads: session.threads() };
        let Some(labelled) = build_matrix(&mut self.store, self.last_matrix.take(), request, session.budget())? else {
            return Ok(None);
        };
        let entries = labelled.matrix.stored_entries();
        self.work += entries;
        if let Some(limits) = &mut self.task.limits {
            limits.entries = limits.entries.saturating_sub(entries + MATRIX_OVERHEAD);
        }
        Ok(Some(labelled))
    }
}

/// The matrix for a request, which takes over what it can of the `last` one. `None` if it has too many entries, or
/// an exponent past the widest packing.
pub(super) fn build_matrix(
    store: &mut Store,
    mut last: Option<LabelledMatrix>,
    request: Request,
    budget: &Budget,
) -> Result<Option<LabelledMatrix>> {
    loop {
        let mut builder = Builder::new(store, last.take(), request, budget);
        match builder.collect() {
            Ok(()) => return assemble(builder.into_collected(), store, request, budget).map(Some),
            Err(Setback::TooLarge) => return Ok(None),
            Err(Setback::Failed(error)) => return Err(error),
            Err(Setback::Overflow) => drop(builder),
        }
        if store.widen().is_err() {
            return Ok(None);
        }
    }
}

enum Setback {
    Overflow,
    TooLarge,
    Failed(Error),
}

impl From<Overflow> for Setback {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

/// A column of the frontier, and the element whose lead divides it.
struct Visit {
    column: u32,
    divisor: Option<BasisIndex>,
}

/// A stretch of the maps that is still to be filled: a multiplier times some of a support.
struct Unfilled<'a> {
    start: usize,
    multiplier: Words,
    factors: &'a [u32],
}

struct Builder<'a> {
    store: &'a Store,
    request: Request<'a>,
    budget: &'a Budget,
    columns: Table,
    has_reducer: Vec<bool>,
    rows: Vec<FoundRow>,
    multiples: Vec<Multiple>,
    /// Finds the multiples of blocks with several rows: a key is a multiplier and then the block.
    keys: Table,
    multiple_of_key: Vec<u32>,
    maps: Vec<u32>,
    /// How much of `maps` belongs to the multiples. The rest is left over from the last matrix.
    used: usize,
    inherited: Inherited,
    /// With several threads, the stretches wait until they are worth sharing.
    pending: Vec<Unfilled<'a>>,
    pending_products: usize,
    /// The size at which the budget was last asked.
    polled: usize,
}

impl<'a> Builder<'a> {
    fn new(store: &'a Store, last: Option<LabelledMatrix>, request: Request<'a>, budget: &'a Budget) -> Self {
        let (inherited, mut columns, maps) = Inherited::new(store.layout(), last);
        columns.is_boolean = store.is_boolean;
        let mut key_layout = store.layout().clone();
        key_layout.length += 1;
        Self {
            store,
            request,
            budget,
            columns,
            has_reducer: Vec::new(),
            rows: Vec::new(),
            multiples: Vec::new(),
            keys: Table::new(key_layout),
            multiple_of_key: Vec::new(),
            maps,
            used: 0,
            inherited,
            pending: Vec::new(),
            pending_products: 0,
            polled: 0,
        }
    }

    fn collect(&mut self) -> Result<(), Setback> {
        for &tail in self.request.tails {
            self.add_row(tail, Words::from_elem(0, self.columns.layout.length), NO_LEAD, false)?;
        }
        self.add_pairs()?;
        let mut frontier: Vec<Visit> = Vec::new();
        loop {
            self.take_frontier(&mut frontier)?;
            if frontier.is_empty() {
                return Ok(());
            }
            parallel::for_each_piece(self.request.threads, &mut frontier, SEARCHED_PIECE, |visits| {
                for visit in visits {
                    visit.divisor = self.store.leads.divisor(self.columns.get(visit.column));
                }
            });
            for visit in frontier.drain(..) {
                if let Some(element) = visit.divisor {
                    self.add_multiple(element, visit.column)?;
                }
            }
        }
    }

    /// The oldest half at each lcm becomes that column's reducer, and so is subtracted from the other halves.
    fn add_pairs(&mut self) -> Result<(), Setback> {
        let mut all_halves: Vec<(u32, BasisIndex)> = Vec::with_capacity(2 * self.request.pairs.len());
        for pair in self.request.pairs {
            let lcm = self.columns.insert(&self.store.leads.lcm(halves(pair)));
            all_halves.extend(halves(pair).map(|element| (lcm, element)));
        }
        all_halves.sort_unstable();
        all_halves.dedup();
        self.has_reducer.resize(self.columns.len(), false);
        for (lcm, element) in all_halves {
            self.inherited.reach(&[lcm]);
            self.add_multiple(element, lcm)?;
        }
        Ok(())
    }

    /// Fills an empty `frontier` with columns that some row has reached, and that have no reducer yet.
    fn take_frontier(&mut self, frontier: &mut Vec<Visit>) -> Result<(), Overflow> {
        loop {
            self.has_reducer.resize(self.columns.len(), false);
            while frontier.len() < LARGEST_FRONTIER
                && let Some(column) = self.inherited.next_column(self.columns.len())
            {
                if !self.has_reducer[column as usize] {
                    frontier.push(Visit { column, divisor: None });
                }
            }
            if !frontier.is_empty() || self.pending.is_empty() {
                return Ok(());
            }
            self.fill_pending()?;
        }
    }

    /// Adds the multiple of a basis element whose lead is the column `lead`. The first one there is a reducer.
    fn add_multiple(&mut self, element: BasisIndex, lead: u32) -> Result<(), Setback> {
        let is_reducer = !self.has_reducer[lead as usize];
        self.has_reducer[lead as usize] = true;
        let multiplier = self.columns.layout.without(self.columns.get(lead), self.store.leads.get(element));
        self.add_row(self.store.tails[element.get()], multiplier, lead, is_reducer)?;

        let size = self.used + ROW_OVERHEAD * self.rows.len();
        if self.request.size_limit.is_some_and(|limit| size > limit) {
            return Err(Setback::TooLarge);
        }
        if size > self.polled + POLLED_ENTRIES {
            self.polled = size;
            self.budget.check().map_err(Setback::Failed)?;
        }
        Ok(())
    }

    fn add_row(&mut self, tail: Tail, mut multiplier: Words, lead: u32, is_reducer: bool) -> Result<(), Overflow> {
        let support = &self.store.block(tail.block).monomials;
        let inherited_end = self.inherited.map_end(lead, tail);
        let index = self.find_multiple(tail, &mut multiplier, inherited_end);
        let origin = self.rows.len() as u32;
        let row = Row { in_block: tail.in_block, lead };
        self.rows.push(FoundRow { is_reducer, multiple: index, start: tail.start, row, origin });

        // An earlier row of the block may have mapped all that this one needs, or the end of it.
        let multiple = &mut self.multiples[index as usize];
        if tail.start >= multiple.mapped {
            return Ok(());
        }
        let start = multiple.end - support.len() + tail.start as usize;
        let factors = &support[tail.start as usize..multiple.mapped as usize];
        multiple.mapped = tail.start;
        let map = &mut self.maps[start..][..factors.len()];
        if inherited_end == Some(multiple.end) {
            self.inherited.reach(map);
        } else if self.request.threads == 1 || self.used <= LEAST_WAVE {
            self.columns.insert_products(&multiplier, Some(&self.store.monomials), factors, map)?;
            self.inherited.reach(map);
        } else {
            self.pending.push(Unfilled { start, multiplier, factors });
            self.pending_products += factors.len();
            if self.pending_products > (self.used / WAVES_PER_MATRIX).clamp(LEAST_WAVE, LARGEST_WAVE) {
                self.fill_pending()?;
            }
        }
        Ok(())
    }

    /// The multiple of a tail's block by `multiplier`. A new one gets room in the maps, unless it has inherited some.
    #[inline]
    fn find_multiple(&mut self, tail: Tail, multiplier: &mut Words, inherited_end: Option<usize>) -> u32 {
        let block = self.store.block(tail.block);
        let new = self.multiples.len() as u32;
        if block.has_several_rows {
            multiplier.push(tail.block.get() as u64);
            let key = self.keys.insert(multiplier);
            multiplier.pop();
            if let Some(&known) = self.multiple_of_key.get(key as usize) {
                return known;
            }
            self.multiple_of_key.push(new);
        }
        let length = block.monomials.len();
        let end = inherited_end.unwrap_or(self.maps.len() + length);
        self.maps.resize(end.max(self.maps.len()), 0);
        self.multiples.push(Multiple { block: tail.block, end, mapped: length as u32 });
        self.used += length;
        new
    }

    /// Looks up the products of the waiting stretches on all threads, and then adds the new ones.
    fn fill_pending(&mut self) -> Result<(), Overflow> {
        self.pending.sort_unstable_by_key(|stretch| stretch.start);
        let source = &self.store.monomials;
        let mut rest = &mut self.maps[..];
        let mut passed = 0;
        let mut jobs: Vec<(&Unfilled, &mut [u32], bool)> = Vec::with_capacity(self.pending.len());
        for stretch in &self.pending {
            let (map, later) = rest[stretch.start - passed..].split_at_mut(stretch.factors.len());
            rest = later;
            passed = stretch.start + map.len();
            jobs.push((stretch, map, false));
        }
        let threads = parallel::threads_for(self.pending_products, PARALLEL_PRODUCTS, self.request.threads);
        let share = jobs.len().div_ceil(SHARES_PER_THREAD * threads);
        parallel::map(threads, jobs.chunks_mut(share), |jobs| {
            for (stretch, map, is_done) in jobs {
                *is_done = self.columns.find_products(&stretch.multiplier, source, stretch.factors, map);
            }
        });
        for (stretch, map, is_done) in jobs {
            if !is_done {
                self.columns.insert_missing(&stretch.multiplier, Some(source), stretch.factors, map)?;
            }
            self.inherited.reach(map);
        }
        self.pending.clear();
        self.pending_products = 0;
        Ok(())
    }

    fn into_collected(self) -> Collected {
        Collected {
            reached: self.inherited.into_reached(self.columns.len()),
            columns: self.columns,
            has_reducer: self.has_reducer,
            rows: self.rows,
            multiples: self.multiples,
            maps: self.maps,
            used: self.used,
        }
    }
}
