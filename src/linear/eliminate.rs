//! Reduces a matrix's targets, a panel at a time.

use super::echelon::echelon;
use super::grouping::{Group, fill};
use super::panel::{Panel, Rows};
use super::schedule::{Batch, Randomness, Schedule};
use super::{Band, Block, Chunk, Matrix, NO_LEAD, sparse};
use crate::control::{Budget, Result, Rng, parallel};
use crate::kernel::Kernel;
use crate::kernel::isa::prefetch;

/// A larger panel is made narrower to stay in the last cache, though not below a cache line to a column.
const PANEL_BYTES: usize = 12 << 20;

/// Below this many products a panel is not worth another thread.
const PARALLEL_SIZE: usize = 1 << 15;

/// What an elimination is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The reduced echelon form of the targets' remainders, whose rank is at most the given one.
    Echelon { max_rank: usize },
    /// Each target's remainder.
    Remainders,
}

pub(crate) struct Outcome<W> {
    pub chunks: Vec<Chunk<W>>,
    /// The entries of targets that span the rest, unless combinations were reduced.
    pub useful: Option<Vec<u32>>,
    pub zero_reductions: usize,
}

/// Holds the coefficients of a run's polynomials, and reduces matrices made of them.
pub(crate) struct Eliminator<'a, K: Kernel + ?Sized> {
    pub kernel: &'a K,
    pub blocks: Vec<Block<K::Word>>,
    pub randomness: Option<Randomness>,
    pub budget: &'a Budget,
    panels: Vec<Panel<'a, K>>,
    /// The rank of the last matrix, over the number of its targets.
    last_yield: f64,
}

impl<'a, K: Kernel + ?Sized> Eliminator<'a, K> {
    pub fn new(kernel: &'a K, threads: usize, budget: &'a Budget) -> Self {
        let panels = (0..threads).map(|_| Panel::new(kernel)).collect();
        Self { kernel, blocks: Vec::new(), randomness: None, budget, panels, last_yield: 1.0 }
    }

    /// `progress` is told how many vectors were reduced, of at most how many.
    pub fn run(&mut self, matrix: &Matrix, goal: Goal, progress: &dyn Fn(usize, usize)) -> Result<Outcome<K::Word>> {
        progress(0, matrix.target_count());
        let mixing = self.randomness.is_some() && goal != Goal::Remainders;
        let outcome = match sparse::eliminate(self.kernel, matrix, &self.blocks, goal, mixing, self.budget)? {
            Some(outcome) => outcome,
            None => self.dense(matrix, goal, progress)?,
        };
        let rank: usize = outcome.chunks.iter().map(|chunk| chunk.leads.len()).sum();
        if matrix.columns > 1 << 16 {
            // Such a matrix is as large as its panels, and the next one is built before they are needed.
            self.shrink();
        }
        self.last_yield = rank as f64 / matrix.target_count().max(1) as f64;
        Ok(outcome)
    }

    /// The entries of `rank` targets that span the rest, which random combinations do not reveal.
    pub fn spanning_targets(&mut self, matrix: &Matrix, rank: usize) -> Result<Vec<u32>> {
        let randomness = self.randomness.take();
        let outcome = self.run(matrix, Goal::Echelon { max_rank: rank }, &|_, _| ());
        self.randomness = randomness;
        Ok(outcome?.useful.unwrap_or_default())
    }

    /// Keeps the rows of `chunks` as one new block for each group. It fails if they do not fit the groups.
    pub fn store(&mut self, chunks: &[Chunk<K::Word>], groups: &[Group]) -> Result<()> {
        self.budget.reserve(chunks.iter().map(|chunk| size_of_val(&chunk.block.words[..])).sum())?;
        self.blocks.extend(fill(self.kernel, chunks, groups)?);
        Ok(())
    }

    /// Frees the panels.
    pub fn shrink(&mut self) {
        self.panels.fill_with(|| Panel::new(self.kernel));
    }

    fn schedule(&self, matrix: &Matrix, goal: Goal, threads: usize) -> Schedule {
        let (mut shape, count) = (self.kernel.shape(), matrix.target_count());
        // Thin bands spend their time on moving sums, and narrow panels stay in the cache.
        if Matrix::size(&matrix.reducers) < 6 * matrix.reducers.iter().map(|band| band.columns.len()).sum::<usize>() {
            shape.max_lanes = shape.lanes_for((shape.max_lanes / 2).max(8));
        }
        while shape.max_lanes > shape.min_lanes.max(4)
            && shape.stride(shape.max_lanes) * size_of::<K::Sum>() > (PANEL_BYTES / matrix.columns.max(1)).max(64)
        {
            shape.max_lanes /= 2;
        }
        let confirmations =
            self.randomness.as_ref().filter(|_| goal != Goal::Remainders).map(Randomness::confirmations);
        // A known rank is usually reached by the first windows.
        let expected = match goal {
            Goal::Echelon { max_rank } if max_rank < count => count,
            _ => (0.7 * self.last_yield * count as f64) as usize,
        };
        Schedule::new(shape, threads, count, confirmations, expected)
    }

    fn dense(&mut self, matrix: &Matrix, goal: Goal, progress: &dyn Fn(usize, usize)) -> Result<Outcome<K::Word>> {
        let targets = matrix.ascending_targets();
        let is_small =
            (Matrix::size(&matrix.reducers) + Matrix::size(&matrix.targets)) * self.kernel.one().len() < PARALLEL_SIZE;
        let threads = if is_small { 1 } else { self.panels.len() };
        let mut missing = match goal {
            Goal::Echelon { max_rank } => max_rank.min(targets.len()).min(matrix.columns - matrix.pivots),
            Goal::Remainders => usize::MAX,
        };
        let mut schedule = self.schedule(matrix, goal, threads);
        let mixing = schedule.is_mixing();
        let mut outcome = Outcome { chunks: Vec::new(), useful: (!mixing).then(Vec::new), zero_reductions: 0 };
        while let Some(Batch { lanes, targets: ranges }) = schedule.next(missing) {
            self.budget
                .reserve(self.panels[..ranges.len()].iter().map(|panel| panel.growth(lanes, matrix.columns)).sum())?;
            let mut random = self.randomness.as_mut().filter(|_| mixing);
            let loads =
                ranges.iter().map(|range| (&targets[range.clone()], random.as_mut().map(|random| random.rng.fork())));
            let known = if goal == Goal::Remainders { 0 } else { outcome.chunks.len() };
            let sweep = Sweep { matrix, blocks: &self.blocks, earlier: &outcome.chunks[..known], budget: self.budget };
            let swept = parallel::map(threads, self.panels.iter_mut().zip(loads), |(panel, (targets, rng))| {
                sweep.run(panel, lanes, targets, rng)
            });

            let (mut gained, mut zeros) = (0, 0);
            for ((panel, range), swept) in self.panels.iter_mut().zip(ranges).zip(swept) {
                let entries: Vec<u32> =
                    swept.map(|()| targets[range].iter().take(lanes).map(|target| target.1).collect())?;
                let used: Vec<usize> = (0..if mixing { lanes } else { entries.len() }).collect();
                if goal != Goal::Remainders {
                    outcome.chunks[known..].iter().for_each(|chunk| panel.reduce_by(chunk));
                }
                let (columns, block) = panel.collect(matrix.pivots..matrix.columns, &used);
                if goal == Goal::Remainders {
                    outcome.chunks.push(Chunk { leads: entries, columns, block });
                    continue;
                }
                let (chunk, pivot_rows) = echelon(panel, &columns, &block);
                outcome.useful.iter_mut().for_each(|useful| useful.extend(pivot_rows.iter().map(|&row| entries[row])));
                (gained, zeros) = (gained + pivot_rows.len(), zeros + used.len() - pivot_rows.len());
                outcome.chunks.extend((!pivot_rows.is_empty()).then_some(chunk));
            }
            (missing, outcome.zero_reductions) = (missing.saturating_sub(gained), outcome.zero_reductions + zeros);
            schedule.observe(gained, zeros);
            progress(schedule.done(), targets.len());
        }
        if let Some(random) = self.randomness.as_mut().filter(|_| mixing) {
            random.uses += 1;
            random.has_decided |= missing > 0;
        }
        if goal != Goal::Remainders {
            self.back_substitute(matrix, &mut outcome.chunks, threads)?;
        }
        Ok(outcome)
    }

    /// Clears the leads of later chunks from earlier ones.
    fn back_substitute(&mut self, matrix: &Matrix, chunks: &mut [Chunk<K::Word>], threads: usize) -> Result<()> {
        let mut end = chunks.len().saturating_sub(1);
        while end > 0 {
            let (start, all, budget) = (end.saturating_sub(threads), &*chunks, self.budget);
            let reduced = parallel::map(threads, self.panels.iter_mut().zip(start..end), |(panel, index)| {
                let (chunk, rows) = (&all[index], (0..all[index].leads.len()).collect::<Vec<usize>>());
                panel.prepare(panel.kernel.shape().lanes_for(rows.len()), matrix.columns);
                let tails: Rows<K::Word> = rows.iter().map(|&row| chunk.block.row(row)).collect();
                panel.add(&chunk.columns, &tails, &panel.selection(0, rows.len()));
                for later in &all[index + 1..] {
                    budget.check()?;
                    panel.reduce_by(later);
                }
                Ok::<_, crate::Error>(panel.collect(matrix.pivots..matrix.columns, &rows))
            });
            for (chunk, reduced) in chunks[start..end].iter_mut().zip(reduced) {
                (chunk.columns, chunk.block) = reduced?;
            }
            end = start;
        }
        Ok(())
    }
}

/// The part of the work on a panel that threads do side by side.
struct Sweep<'a, W> {
    matrix: &'a Matrix,
    blocks: &'a [Block<W>],
    /// The rules that this matrix has given so far.
    earlier: &'a [Chunk<W>],
    budget: &'a Budget,
}

impl<W: Clone> Sweep<'_, W> {
    /// Loads the panel with `targets`, mixed if there is a generator, and reduces it.
    fn run<K: Kernel<Word = W> + ?Sized>(
        &self,
        panel: &mut Panel<K>,
        lanes: usize,
        targets: &[(&Band, u32)],
        mut rng: Option<Rng>,
    ) -> Result<()> {
        let (matrix, width) = (self.matrix, panel.width);
        panel.prepare(lanes, matrix.columns);
        let mut minus_one = panel.kernel.one().to_vec();
        panel.kernel.negate(&mut minus_one);
        // In the order of the entries, the targets of one band come together again.
        let mut order: Vec<(u32, usize)> = targets.iter().enumerate().map(|(lane, target)| (target.1, lane)).collect();
        crate::control::sorting::sort_by_key(&mut order, |target| target.0);
        let mut factors = Vec::new();
        for (index, run) in
            order.chunk_by(|a, b| a.0 + 1 == b.0 && std::ptr::eq(targets[a.1].0, targets[b.1].0)).enumerate()
        {
            let band = Band { rows: run[0].0..run[0].0 + run.len() as u32, ..targets[run[0].1].0.clone() };
            factors.clear();
            factors.resize(run.len() * lanes * width, panel.kernel.zero());
            match &mut rng {
                Some(rng) => panel.kernel.randomize(rng, &mut factors),
                None => (0..).zip(run).for_each(|(row, target)| {
                    factors[(row * lanes + target.1) * width..][..width].clone_from_slice(panel.kernel.one())
                }),
            }
            self.load(panel, &band, &factors, &minus_one);
            self.poll(index, &band)?;
        }
        // No reducer above the highest lead is reached.
        let leads = targets.iter().map(|target| matrix.entries[target.1 as usize].lead);
        let highest = leads.map(|lead| if lead == NO_LEAD { 0 } else { lead }).min().unwrap_or(0);
        let first = matrix.reducers.partition_point(|band| matrix.entries[band.rows.end as usize - 1].lead < highest);
        for (index, band) in matrix.reducers[first..].iter().enumerate() {
            // The maps lie in the order in which they were found, which the processor cannot foresee.
            if let Some(later) = matrix.reducers.get(first + index + 6) {
                prefetch(matrix.maps.as_ptr().wrapping_add(later.columns.start));
                prefetch(matrix.maps.as_ptr().wrapping_add(later.columns.start + 16));
            }
            panel.substitute(
                matrix.columns(band),
                matrix.entries(band).iter().map(|entry| (entry.lead, self.tail(band, entry.row, width))),
            );
            self.poll(index, band)?;
        }
        for chunk in self.earlier {
            panel.reduce_by(chunk);
            self.budget.check()?;
        }
        Ok(())
    }

    fn load<K: Kernel<Word = W> + ?Sized>(&self, panel: &mut Panel<K>, band: &Band, factors: &[W], minus_one: &[W]) {
        let entries = self.matrix.entries(band);
        let tails: Rows<W> = entries.iter().map(|entry| self.tail(band, entry.row, panel.width)).collect();
        panel.add(self.matrix.columns(band), &tails, factors);
        for (entry, factors) in entries.iter().zip(factors.chunks_exact(panel.lanes * panel.width)) {
            if entry.lead != NO_LEAD {
                panel.add(&[entry.lead], &[minus_one], factors);
            }
        }
    }

    #[inline]
    fn tail(&self, band: &Band, row: u32, width: usize) -> &[W] {
        &self.blocks[band.block as usize].row(row as usize)[band.start as usize * width..]
    }

    #[inline]
    fn poll(&self, index: usize, band: &Band) -> Result<()> {
        if index.is_multiple_of(64) || band.columns.len() > 1024 { self.budget.check() } else { Ok(()) }
    }
}
