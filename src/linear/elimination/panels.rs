//! Reduces a matrix's targets a panel at a time: threads sweep panels side by side, and each adds a chunk of rules.

use super::echelon::echelon;
use super::schedule::{Batch, Randomness, Schedule};
use super::sweep::{Load, Sweep};
use super::{Goal, OnKernel, Reduced, Resources};
use crate::control::{Budget, Result, parallel};
use crate::kernel::{Kernel, Sizes};
use crate::linear::matrix::Target;
use crate::linear::panel::{BlockRows, Panel};
use crate::linear::{Block, Chunk, Matrix, NO_LEAD};

/// A larger panel is made narrower to stay in the last cache.
const PANEL_BYTES: usize = 12 << 20;
/// But narrowing stops at a cache line to a column, and at a register of lanes.
const LEAST_COLUMN_BYTES: usize = 64;
const LEAST_NARROWED_LANES: usize = 4;
/// Bands of fewer rows on average spend their time on moving sums. Panels of half the width then stay in the cache.
const THIN_BAND_ROWS: usize = 6;
const LEAST_THIN_LANES: usize = 8;
/// Below this many words a matrix is not worth another thread.
const PARALLEL_WORDS: usize = 1 << 15;
/// The share of useful targets mostly falls from one matrix to the next, by about this factor.
const YIELD_DECAY: f64 = 0.7;

/// The kernel's sizes, with the widest panel that suits `matrix`.
fn sizes_for(matrix: &Matrix, mut sizes: Sizes, sum_bytes: usize) -> Sizes {
    let mapped: usize = matrix.reducers.iter().map(|band| band.columns.len()).sum();
    if Matrix::size(&matrix.reducers) < THIN_BAND_ROWS * mapped {
        sizes.max_lanes = sizes.lanes_for((sizes.max_lanes / 2).max(LEAST_THIN_LANES));
    }
    let column_bytes = (PANEL_BYTES / matrix.columns.max(1)).max(LEAST_COLUMN_BYTES);
    let least_lanes = sizes.min_lanes.max(LEAST_NARROWED_LANES);
    while sizes.max_lanes > least_lanes && sizes.stride(sizes.max_lanes) * sum_bytes > column_bytes {
        sizes.max_lanes /= 2;
    }
    sizes
}

/// One elimination.
struct PanelElimination<'a, K: Kernel + ?Sized> {
    matrix: &'a Matrix,
    targets: &'a [Target<'a>],
    blocks: &'a [Block<K::Word>],
    panels: &'a mut [Panel<K>],
    /// Only if panels take random combinations.
    randomness: Option<&'a mut Randomness>,
    resources: Resources<'a>,
}

impl<K: Kernel + ?Sized> OnKernel<K> {
    pub(super) fn by_panels(
        &mut self,
        matrix: &Matrix,
        goal: Goal,
        randomness: Option<&mut Randomness>,
        resources: Resources,
    ) -> Result<Reduced<K::Word>> {
        let targets = matrix.ascending_targets();
        let sizes = sizes_for(matrix, self.kernel.sizes(), size_of::<K::Sum>());
        let words = (Matrix::size(&matrix.reducers) + Matrix::size(&matrix.targets)) * sizes.width;
        let threads = parallel::threads_for(words, PARALLEL_WORDS, resources.threads);
        while self.panels.len() < threads {
            self.panels.push(Panel::new(&self.kernel));
        }
        let expected_rank = match goal {
            // A known rank is usually reached by the first windows, so those are not to be skipped.
            Goal::Echelon { max_rank } if max_rank < targets.len() => targets.len(),
            _ => (YIELD_DECAY * self.last_yield * targets.len() as f64) as usize,
        };
        let confirmations = randomness.as_deref().map(Randomness::confirmations);
        let schedule = Schedule::new(sizes, threads, targets.len(), confirmations, expected_rank);
        let randomness = if schedule.is_mixing() { randomness } else { None };
        let panels = &mut self.panels[..threads];
        let job = PanelElimination { matrix, targets: &targets, blocks: &self.blocks, panels, randomness, resources };
        match goal {
            Goal::Echelon { max_rank } => job.echelon_form(schedule, max_rank),
            Goal::Remainders => job.remainders(schedule),
        }
    }
}

impl<K: Kernel + ?Sized> PanelElimination<'_, K> {
    fn remainders(mut self, mut schedule: Schedule) -> Result<Reduced<K::Word>> {
        let mut chunks = Vec::new();
        while let Some(batch) = schedule.next(usize::MAX) {
            self.sweep(&batch, &[])?;
            for (panel, taken) in self.panels.iter_mut().zip(batch.targets) {
                let lanes: Vec<usize> = (0..taken.len()).collect();
                let (columns, block) = panel.collect(self.matrix.pivots..self.matrix.columns, &lanes);
                chunks.push(Chunk { leads: vec![NO_LEAD; lanes.len()], columns, block });
            }
            (self.resources.progress)(schedule.done(), self.targets.len());
        }
        let sources = self.targets.iter().map(|target| target.index).collect();
        Ok(Reduced { chunks, sources: Some(sources), zero_reductions: 0 })
    }

    fn echelon_form(mut self, mut schedule: Schedule, max_rank: usize) -> Result<Reduced<K::Word>> {
        let free_columns = self.matrix.pivots..self.matrix.columns;
        let is_mixing = self.randomness.is_some();
        let mut missing = max_rank.min(self.targets.len()).min(free_columns.len());
        let mut outcome = Reduced { chunks: Vec::new(), sources: (!is_mixing).then(Vec::new), zero_reductions: 0 };
        while let Some(batch) = schedule.next(missing) {
            self.sweep(&batch, &outcome.chunks)?;
            let swept_chunks = outcome.chunks.len();
            let mut gained = 0;
            let mut zeros = 0;
            for (panel, taken) in self.panels.iter_mut().zip(batch.targets) {
                for neighbour in &outcome.chunks[swept_chunks..] {
                    panel.reduce_by(neighbour);
                }
                let lanes: Vec<usize> = (0..if is_mixing { batch.lanes } else { taken.len() }).collect();
                let (columns, block) = panel.collect(free_columns.clone(), &lanes);
                let (chunk, pivot_lanes) = echelon(panel, &columns, &block);
                if let Some(sources) = &mut outcome.sources {
                    sources.extend(pivot_lanes.iter().map(|&lane| self.targets[taken.start + lane].index));
                }
                gained += pivot_lanes.len();
                zeros += lanes.len() - pivot_lanes.len();
                if !pivot_lanes.is_empty() {
                    outcome.chunks.push(chunk);
                }
            }
            missing = missing.saturating_sub(gained);
            outcome.zero_reductions += zeros;
            schedule.observe(gained, zeros);
            (self.resources.progress)(schedule.done(), self.targets.len());
        }
        if let Some(randomness) = &mut self.randomness {
            randomness.uses += 1;
            randomness.has_decided |= missing > 0;
        }
        self.back_substitute(&mut outcome.chunks)?;
        Ok(outcome)
    }

    /// Loads the panels, and reduces them by the matrix's reducers and by the rules found `earlier`.
    fn sweep(&mut self, batch: &Batch, earlier: &[Chunk<K::Word>]) -> Result<()> {
        let budget = self.resources.budget;
        let panels = &mut self.panels[..batch.targets.len()];
        budget.reserve(panels.iter().map(|panel| panel.growth(batch.lanes, self.matrix.columns)).sum())?;
        let mut loads: Vec<Load> = Vec::with_capacity(panels.len());
        for taken in &batch.targets {
            let rng = self.randomness.as_mut().map(|randomness| randomness.rng.fork());
            loads.push(Load { lanes: batch.lanes, targets: &self.targets[taken.clone()], rng });
        }
        let sweep = Sweep { matrix: self.matrix, blocks: self.blocks, earlier, budget };
        let swept = parallel::map(panels.len(), panels.iter_mut().zip(loads), |(panel, load)| sweep.run(panel, load));
        swept.into_iter().collect()
    }

    /// Clears the leads of later chunks from earlier ones.
    fn back_substitute(&mut self, chunks: &mut [Chunk<K::Word>]) -> Result<()> {
        let matrix = self.matrix;
        let budget = self.resources.budget;
        let threads = self.panels.len();
        let mut end = chunks.len().saturating_sub(1);
        while end > 0 {
            let start = end.saturating_sub(threads);
            let reduced = parallel::map(threads, self.panels.iter_mut().zip(start..end), |(panel, index)| {
                reduce_chunk(panel, matrix, &chunks[index], &chunks[index + 1..], budget)
            });
            for (chunk, reduced) in chunks[start..end].iter_mut().zip(reduced) {
                *chunk = reduced?;
            }
            end = start;
        }
        Ok(())
    }
}

fn reduce_chunk<K: Kernel + ?Sized>(
    panel: &mut Panel<K>,
    matrix: &Matrix,
    chunk: &Chunk<K::Word>,
    later: &[Chunk<K::Word>],
    budget: &Budget,
) -> Result<Chunk<K::Word>> {
    let lanes: Vec<usize> = (0..chunk.leads.len()).collect();
    panel.prepare(panel.kernel.sizes().lanes_for(lanes.len()), matrix.columns);
    let rows: BlockRows = (0..lanes.len() as u32).collect();
    panel.add_rows(&chunk.columns, &chunk.block, 0, &rows, &panel.selection(0, lanes.len()));
    for rules in later {
        budget.check()?;
        panel.reduce_by(rules);
    }
    let (columns, block) = panel.collect(matrix.pivots..matrix.columns, &lanes);
    Ok(Chunk { leads: chunk.leads.clone(), columns, block })
}
