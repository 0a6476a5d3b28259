//! Reduces a matrix's targets, a panel at a time.
//!
//! # Random combinations
//!
//! Most targets reduce to zero. So each lane may take a uniform random combination of all targets, and the
//! elimination ends when k lanes have given nothing new. While m dimensions are missing, a lane gives nothing
//! with probability q^−m over GF(q). Adding up these geometric waiting times, k or more such lanes come before
//! the last dimension with probability at most q^−k·∏(1 − q^−m)^−1 < 4·q^−k.

use super::echelon::echelon;
use super::grouping::{Group, fill};
use super::panel::{Panel, Rows};
use super::{Band, Block, Chunk, Matrix, NO_LEAD, sparse};
use crate::control::{Budget, Result, Rng, parallel};
use crate::kernel::Kernel;
use std::ops::Range;

/// Below this many products a panel is not worth another thread.
const PARALLEL_SIZE: usize = 1 << 15;

pub(crate) struct Randomness {
    pub rng: Rng,
    /// log₂ of the field's order.
    pub field_bits: f64,
    /// The number of this run among those of one call, from 1.
    pub run: u64,
    /// The matrices so far whose result rests on chance.
    pub uses: u64,
}

impl Randomness {
    /// The k of the next matrix. Matrix i of run j errs with probability at most 2^−66/(ij)², and all of those
    /// sum to less than 2^−64.
    fn confirmations(&self) -> usize {
        ((68.0 + 2.0 * ((self.uses as f64 + 1.0) * self.run as f64).log2()) / self.field_bits).ceil() as usize
    }
}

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

/// What a panel is loaded with.
enum Load {
    /// A range of the targets, one to a lane.
    Rows(Range<usize>),
    /// Random combinations of the targets in every `step`-th band from `first` on.
    Mix { rng: Box<Rng>, first: usize, step: usize },
}

/// Holds the coefficients of a run's polynomials, and reduces matrices made of them.
pub(crate) struct Eliminator<'a, K: Kernel + ?Sized> {
    pub kernel: &'a K,
    pub blocks: Vec<Block<K::Word>>,
    pub randomness: Option<Randomness>,
    pub budget: &'a Budget,
    panels: Vec<Panel<'a, K>>,
    previous_rank: usize,
}

impl<'a, K: Kernel + ?Sized> Eliminator<'a, K> {
    pub fn new(kernel: &'a K, threads: usize, budget: &'a Budget) -> Self {
        let panels = (0..threads).map(|_| Panel::new(kernel)).collect();
        Self { kernel, blocks: Vec::new(), randomness: None, budget, panels, previous_rank: usize::MAX }
    }

    /// `progress` is told how many vectors were reduced, of at most how many.
    pub fn run(&mut self, matrix: &Matrix, goal: Goal, progress: &dyn Fn(usize, usize)) -> Result<Outcome<K::Word>> {
        progress(0, matrix.target_count());
        let mixing = self.randomness.is_some() && goal != Goal::Remainders;
        let outcome = match sparse::eliminate(self.kernel, matrix, &self.blocks, goal, mixing, self.budget)? {
            Some(outcome) => outcome,
            None => self.dense(matrix, goal, progress)?,
        };
        self.previous_rank = outcome.chunks.iter().map(|chunk| chunk.leads.len()).sum();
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

    fn dense(&mut self, matrix: &Matrix, goal: Goal, progress: &dyn Fn(usize, usize)) -> Result<Outcome<K::Word>> {
        let (shape, targets) = (self.kernel.shape(), matrix.target_rows().collect::<Vec<(&Band, u32)>>());
        let (reducer_size, target_size) = (Matrix::size(&matrix.reducers), Matrix::size(&matrix.targets));
        let threads = if reducer_size + target_size < PARALLEL_SIZE { 1 } else { self.panels.len() };
        let max_rank = match goal {
            Goal::Echelon { max_rank } => max_rank.min(targets.len()).min(matrix.columns - matrix.pivots),
            Goal::Remainders => usize::MAX,
        };
        let needed = self.randomness.as_ref().map_or(0, Randomness::confirmations);
        let mixing = needed > 0 && goal != Goal::Remainders && targets.len() > shape.max_lanes.max(2 * needed);
        // Loading all targets can cost more than reducing them, so early panels mix only a slice.
        let mut step = if mixing && 8 * target_size > reducer_size {
            (targets.len() / (8 * shape.max_lanes)).clamp(1, 16)
        } else {
            1
        };
        // After a round that found nothing, the next one often finds nothing either.
        let mut lanes = if mixing && self.previous_rank == 0 { shape.lanes_for(needed) } else { shape.max_lanes };
        if self.previous_rank == 0 {
            step = 1;
        }
        let mut outcome = Outcome { chunks: Vec::new(), useful: (!mixing).then(Vec::new), zero_reductions: 0 };
        let (mut rank, mut done, mut confirmed, mut passes) = (0, 0, 0, 0);
        while rank < max_rank && if mixing { confirmed < needed } else { done < targets.len() } {
            let share = if mixing { (max_rank - rank).min(lanes * threads) } else { targets.len() - done };
            let width = shape.lanes_for(share.div_ceil(threads).min(if mixing && lanes < shape.max_lanes {
                lanes.div_ceil(threads)
            } else {
                lanes
            }));
            let mut loads = Vec::new();
            while loads.len() < threads.min(share.div_ceil(width)) {
                loads.push(match self.randomness.as_mut().filter(|_| mixing) {
                    Some(random) => Load::Mix { rng: Box::new(random.rng.fork()), first: passes % step, step },
                    None => Load::Rows(done..targets.len().min(done + width)),
                });
                (done, passes) = (done + width, passes + 1);
                if lanes < shape.max_lanes && loads.len() * width >= lanes {
                    break;
                }
            }
            self.budget
                .reserve(self.panels[..loads.len()].iter().map(|panel| panel.growth(width, matrix.columns)).sum())?;
            let known = if goal == Goal::Remainders { 0 } else { outcome.chunks.len() };
            let (sweep, earlier) = (
                Sweep { matrix, blocks: &self.blocks, targets: &targets, budget: self.budget },
                &outcome.chunks[..known],
            );
            let swept = parallel::map(threads, self.panels.iter_mut().zip(loads), |(panel, load)| {
                sweep.run(panel, width, load, earlier)
            });

            let (before, mut loaded) = (rank, 0);
            for (panel, rows) in self.panels.iter_mut().zip(swept) {
                let rows = rows?;
                if goal != Goal::Remainders {
                    outcome.chunks[known..].iter().for_each(|chunk| panel.reduce_by(chunk));
                }
                let (columns, block) =
                    panel.collect(matrix.pivots..matrix.columns, &(0..rows.len()).collect::<Vec<usize>>());
                if goal == Goal::Remainders {
                    outcome.chunks.push(Chunk {
                        leads: targets[rows].iter().map(|target| target.1).collect(),
                        columns,
                        block,
                    });
                    continue;
                }
                let (chunk, pivot_rows) = echelon(panel, &columns, &block);
                if let Some(useful) = &mut outcome.useful {
                    useful.extend(pivot_rows.iter().map(|row| targets[rows.start + row].1));
                }
                (rank, loaded) = (rank + pivot_rows.len(), loaded + rows.len());
                outcome.chunks.extend((!pivot_rows.is_empty()).then_some(chunk));
            }
            let zeros = loaded - (rank - before);
            outcome.zero_reductions += zeros;
            confirmed += if step == 1 { zeros } else { 0 };
            lanes = shape.max_lanes;
            if mixing && zeros > needed / 2 {
                (step, lanes) = (1, shape.lanes_for(needed.saturating_sub(confirmed)));
            }
            progress(if mixing { rank } else { done.min(targets.len()) }, targets.len());
        }
        if let Some(random) = self.randomness.as_mut().filter(|_| mixing && rank < max_rank) {
            random.uses += 1;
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
    targets: &'a [(&'a Band, u32)],
    budget: &'a Budget,
}

impl<W: Clone> Sweep<'_, W> {
    /// Loads the panel, and reduces it by the reducers and by `earlier`. Returns the targets or lanes in use.
    fn run<K: Kernel<Word = W> + ?Sized>(
        &self,
        panel: &mut Panel<K>,
        lanes: usize,
        load: Load,
        earlier: &[Chunk<W>],
    ) -> Result<Range<usize>> {
        panel.prepare(lanes, self.matrix.columns);
        let mut minus_one = panel.kernel.one().to_vec();
        panel.kernel.negate(&mut minus_one);
        let used = match load {
            Load::Rows(range) => {
                let mut lane = 0;
                for run in self.targets[range.clone()].chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
                    let band = Band { rows: run[0].1..run[0].1 + run.len() as u32, ..run[0].0.clone() };
                    self.load(panel, &band, &panel.selection(lane, run.len()), &minus_one);
                    lane += run.len();
                }
                range
            }
            Load::Mix { mut rng, first, step } => {
                let mut factors = vec![panel.kernel.zero(); crate::kernel::BAND_ROWS * lanes * panel.width];
                for (index, band) in self.matrix.targets.iter().skip(first).step_by(step).enumerate() {
                    let factors = &mut factors[..band.rows.len() * lanes * panel.width];
                    panel.kernel.randomize(&mut rng, factors);
                    self.load(panel, band, factors, &minus_one);
                    self.poll(index, band)?;
                }
                0..lanes
            }
        };
        for (index, band) in self.matrix.reducers.iter().enumerate() {
            let width = panel.width;
            let rules = self.matrix.entries(band).iter().map(|entry| (entry.lead, self.tail(band, entry.row, width)));
            panel.substitute(self.matrix.columns(band), rules);
            self.poll(index, band)?;
        }
        for chunk in earlier {
            panel.reduce_by(chunk);
            self.budget.check()?;
        }
        Ok(used)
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
