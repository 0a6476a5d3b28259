//! Symbolic preprocessing: from pairs to a matrix that has a reducer for every reducible column.

use super::inherited::Inherited;
use super::store::{Store, Tail};
use crate::basis::strategy::Pair;
use crate::control::{Budget, Error, Result, parallel};
use crate::kernel::BAND_ROWS;
use crate::linear::{Band, Entry, Matrix, NO_LEAD};
use crate::monomial::table::{Overflow, Table, Words};

/// The least number of products that threads share at a time.
const WAVE: usize = 1 << 16;

/// A matrix, and what its columns and lead-less rows stand for.
pub(super) struct Plan {
    pub matrix: Matrix,
    /// Numbered as the columns are.
    pub monomials: Table,
    /// For each of the tails that were asked for, its entry in the matrix.
    pub tail_entries: Vec<u32>,
}

/// What the matrix is to reduce: both halves of each pair, and some stored tails.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub pairs: &'a [Pair],
    pub tails: &'a [Tail],
    /// The most map entries that the matrix may have; else [`Error::Limit`].
    pub size_limit: usize,
    pub threads: usize,
}

/// The matrix for a request. It takes over what it can of the `last` one.
pub(super) fn preprocess(store: &mut Store, mut last: Option<Plan>, request: Request, budget: &Budget) -> Result<Plan> {
    loop {
        let mut builder = Builder::new(store, last.take(), request.threads);
        match builder.collect(request, budget) {
            Ok(()) => return builder.assemble(request, budget),
            Err(Failure::Overflow) => store.widen()?,
            Err(Failure::Other(error)) => return Err(error),
        }
    }
}

enum Failure {
    Overflow,
    Other(Error),
}

impl From<Overflow> for Failure {
    fn from(Overflow: Overflow) -> Self {
        Self::Overflow
    }
}

/// A block's support times a monomial. All of the block's rows under that monomial share it.
struct Multiple {
    block: u32,
    /// Its stretch of the maps ends here, and is filled from position `mapped` of the support on.
    end: usize,
    mapped: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    is_reducer: bool,
    multiple: u32,
    start: u32,
    entry: (u32, u32),
    /// Its place among all rows.
    origin: u32,
}

/// A stretch of the maps that is still to be filled: a multiplier times some of a support.
struct Stretch<'a> {
    start: usize,
    multiplier: Words,
    factors: &'a [u32],
}

struct Builder<'a> {
    store: &'a Store,
    columns: Table,
    /// Finds the multiples of blocks with several rows: a key is a multiplier and then the block.
    keys: Table,
    keyed: Vec<u32>,
    multiples: Vec<Multiple>,
    maps: Vec<u32>,
    /// How much of `maps` belongs to the multiples. The rest is left over from the last matrix.
    used: usize,
    inherited: Inherited,
    rows: Vec<Row>,
    has_reducer: Vec<bool>,
    threads: usize,
    /// With several threads, the stretches wait until they are worth sharing.
    pending: Vec<Stretch<'a>>,
    pending_size: usize,
}

impl<'a> Builder<'a> {
    fn new(store: &'a Store, last: Option<Plan>, threads: usize) -> Self {
        let (inherited, columns, maps) = Inherited::new(store.layout(), last);
        let mut keyed = store.layout().clone();
        keyed.length += 1;
        Self {
            store,
            columns,
            keys: Table::new(keyed),
            keyed: Vec::new(),
            multiples: Vec::new(),
            maps,
            used: 0,
            inherited,
            rows: Vec::new(),
            has_reducer: Vec::new(),
            threads,
            pending: Vec::new(),
            pending_size: 0,
        }
    }

    fn collect(&mut self, request: Request, budget: &Budget) -> Result<(), Failure> {
        let (leads, mut polled) = (&self.store.leads, 0);
        let mut poll = |builder: &Self| {
            let size = builder.used + 16 * builder.rows.len();
            if size > request.size_limit {
                return Err(Failure::Other(Error::Limit("the size of a matrix".into())));
            }
            if size > polled + (1 << 16) {
                polled = size;
                budget.check().map_err(Failure::Other)?;
            }
            Ok(())
        };
        for &tail in request.tails {
            self.add_row(tail, Words::from_elem(0, leads.layout().length), NO_LEAD, false)?;
        }
        let mut halves: Vec<(u32, usize)> = Vec::with_capacity(2 * request.pairs.len());
        for pair in request.pairs {
            let lcm = self.columns.insert(&leads.lcm(pair.first, pair.second));
            halves.extend([(lcm, pair.first), (lcm, pair.second)]);
        }
        halves.sort_unstable();
        halves.dedup();
        // The oldest half at each lcm is that column's reducer, and so is subtracted from the other halves.
        self.has_reducer.resize(self.columns.len(), false);
        for (lcm, element) in halves {
            self.inherited.reach(&[lcm]);
            let is_first = !std::mem::replace(&mut self.has_reducer[lcm as usize], true);
            self.add_multiple(element, lcm, is_first)?;
            poll(self)?;
        }
        while let Some(column) = self.next_column()? {
            self.has_reducer.resize(self.columns.len(), false);
            if !self.has_reducer[column as usize]
                && let Some(element) = leads.divisor(self.columns.get(column))
            {
                self.has_reducer[column as usize] = true;
                self.add_multiple(element, column, true)?;
                poll(self)?;
            }
        }
        Ok(())
    }

    /// A column that some row has reached, and that has not had its turn.
    fn next_column(&mut self) -> Result<Option<u32>, Failure> {
        if let Some(column) = self.inherited.next_column(self.columns.len()) {
            return Ok(Some(column));
        }
        self.fill_pending().map(|()| self.inherited.next_column(self.columns.len()))
    }

    /// Adds the multiple of a basis element whose lead is the column `lead`.
    fn add_multiple(&mut self, element: usize, lead: u32, is_reducer: bool) -> Result<(), Failure> {
        let multiplier = self.columns.layout.without(self.columns.get(lead), self.store.leads.get(element));
        self.add_row(self.store.tails[element], multiplier, lead, is_reducer)
    }

    fn add_row(&mut self, tail: Tail, mut key: Words, lead: u32, is_reducer: bool) -> Result<(), Failure> {
        let support = &self.store.supports[tail.block as usize];
        let mut index = self.multiples.len() as u32;
        if self.store.is_shared[tail.block as usize] {
            key.push(tail.block.into());
            let known = self.keys.insert(&key) as usize;
            self.keyed.extend((known == self.keyed.len()).then_some(index));
            index = self.keyed[known];
        }
        let known_end = self.inherited.map_end(lead, tail);
        if index as usize == self.multiples.len() {
            let end = known_end.unwrap_or(self.maps.len() + support.len());
            self.maps.resize(end.max(self.maps.len()), 0);
            self.multiples.push(Multiple { block: tail.block, end, mapped: support.len() as u32 });
            self.used += support.len();
        }
        let multiple = &mut self.multiples[index as usize];
        if tail.start < multiple.mapped {
            let (start, factors) = (
                multiple.end - support.len() + tail.start as usize,
                &support[tail.start as usize..multiple.mapped as usize],
            );
            multiple.mapped = tail.start;
            key.truncate(self.columns.layout.length);
            let map = &mut self.maps[start..][..factors.len()];
            if known_end == Some(multiple.end) {
                self.inherited.reach(map);
            } else if self.threads > 1 && self.used > WAVE {
                // Not before: at first most products are new, and only one thread can add them.
                self.pending.push(Stretch { start, multiplier: key, factors });
                self.pending_size += factors.len();
            } else {
                self.columns.insert_products(&key, Some(&self.store.monomials), factors, map)?;
                self.inherited.reach(map);
            }
            if self.pending_size > WAVE.max(self.used / 16).min(16 * WAVE) {
                self.fill_pending()?;
            }
        }
        let origin = self.rows.len() as u32;
        self.rows.push(Row { is_reducer, multiple: index, start: tail.start, entry: (tail.row, lead), origin });
        Ok(())
    }

    /// Looks up the products of the waiting stretches on all threads, and then adds the new ones.
    fn fill_pending(&mut self) -> Result<(), Failure> {
        self.pending.sort_unstable_by_key(|stretch| stretch.start);
        let (mut rest, mut passed, source) = (&mut self.maps[..], 0, &self.store.monomials);
        let mut jobs: Vec<(&Stretch, &mut [u32], bool)> = Vec::with_capacity(self.pending.len());
        for stretch in &self.pending {
            let (map, later) = rest[stretch.start - passed..].split_at_mut(stretch.factors.len());
            (rest, passed) = (later, stretch.start + map.len());
            jobs.push((stretch, map, false));
        }
        let (threads, share) =
            (if self.pending_size < WAVE / 8 { 1 } else { self.threads }, jobs.len() / (8 * self.threads) + 1);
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
        self.pending_size = 0;
        Ok(())
    }

    /// Closes the gaps where the last matrix had maps that this one does not use.
    fn compact(&mut self) {
        if self.used == self.maps.len() {
            return;
        }
        let (mut ascending, mut end): (Vec<&mut Multiple>, usize) = (self.multiples.iter_mut().collect(), 0);
        ascending.sort_unstable_by_key(|multiple| multiple.end);
        for multiple in ascending {
            let length = self.store.supports[multiple.block as usize].len();
            let filled = length - multiple.mapped as usize;
            end += length;
            self.maps.copy_within(multiple.end - filled..multiple.end, end - filled);
            multiple.end = end;
        }
        self.maps.truncate(end);
        self.maps.shrink_to_fit();
    }

    /// Sorts the columns, and joins the rows into bands.
    fn assemble(mut self, request: Request, budget: &Budget) -> Result<Plan> {
        budget.reserve(self.columns.len() * (40 + self.columns.sorting_bytes()))?;
        self.columns.shrink();
        self.compact();
        drop((self.keys, self.keyed));
        let mut descending = self.inherited.into_reached(self.columns.len());
        self.columns.sort_descending(&mut descending);
        let (mut columns, free): (Vec<u32>, Vec<u32>) =
            descending.into_iter().partition(|&id| self.has_reducer[id as usize]);
        let (pivots, mut places) = (columns.len(), vec![0; self.columns.len()]);
        columns.extend(free);
        columns.iter().enumerate().for_each(|(place, &id)| places[id as usize] = place as u32);
        self.columns.retain(&columns);
        drop(columns);
        budget.check()?;
        parallel::map(if self.maps.len() > 2 * WAVE { self.threads } else { 1 }, self.maps.chunks_mut(WAVE), |maps| {
            maps.iter_mut().for_each(|id| *id = places.get(*id as usize).copied().unwrap_or(0));
        });
        self.rows
            .iter_mut()
            .filter(|row| row.entry.1 != NO_LEAD)
            .for_each(|row| row.entry.1 = places[row.entry.1 as usize]);
        drop(places);
        self.rows.sort_unstable();

        let mut matrix = Matrix { columns: self.columns.len(), pivots, maps: self.maps, ..Matrix::default() };
        matrix.entries.reserve_exact(self.rows.len());
        matrix.reducers.reserve_exact(pivots);
        let (mut rest, mut tail_entries) = (&self.rows[..], vec![0; request.tails.len()]);
        while let Some(first) = rest.first() {
            let multiple = &self.multiples[first.multiple as usize];
            let map =
                multiple.end - self.store.supports[multiple.block as usize].len() + first.start as usize..multiple.end;
            let alike = |row: &&Row| (row.is_reducer, row.multiple) == (first.is_reducer, first.multiple);
            let mut count = rest.iter().take(BAND_ROWS).take_while(alike).count();
            if first.is_reducer && count > 1 {
                // Reducers are applied together only if none of them changes the lead of another.
                let barrier = matrix.maps[map.clone()].iter().find(|&&column| (column as usize) < pivots);
                count =
                    rest[..count].iter().take_while(|row| barrier.is_none_or(|&barrier| row.entry.1 < barrier)).count();
            }
            let rows = matrix.entries.len() as u32..(matrix.entries.len() + count) as u32;
            for (row, entry) in rest.split_off(..count).unwrap_or_default().iter().zip(rows.clone()) {
                matrix.entries.push(Entry { row: row.entry.0, lead: row.entry.1 });
                if let Some(place) = tail_entries.get_mut(row.origin as usize) {
                    *place = entry;
                }
            }
            let band = Band { block: multiple.block, start: first.start, columns: map, rows };
            if first.is_reducer { matrix.reducers.push(band) } else { matrix.targets.push(band) }
        }
        drop((self.rows, self.multiples));
        matrix.reducers.sort_by_cached_key(|band| matrix.entries[band.rows.end as usize - 1].lead);
        Ok(Plan { matrix, monomials: self.columns, tail_entries })
    }
}
