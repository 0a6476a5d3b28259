//! Reduces a matrix's targets a panel at a time: threads sweep panels side by side, and each adds a chunk of rules.

use super::ledger::{Job, PanelLedger};
use super::schedule::{Randomness, Schedule};
use super::sweep::{Load, Sweep};
use super::{Goal, OnKernel, Reduced, Resources};
use crate::control::{Budget, Result, parallel, pipeline};
use crate::kernel::{Kernel, Sizes};
use crate::linear::panel::{BlockRows, Panel};
use crate::linear::{Chunk, Matrix};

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
        let panels = &mut self.panels[..threads];
        let mut ledger = PanelLedger::new(matrix, &targets, goal, schedule, panels, randomness);
        let sweep = Sweep { matrix, blocks: &self.blocks, budget: resources.budget };
        let work = |job: &mut Job<K>| {
            let load = Load { lanes: job.turn.lanes, targets: &targets[job.turn.targets.clone()], rng: job.rng.take() };
            sweep.run(job.panel, load, &job.earlier)
        };
        let report = |ledger: &PanelLedger<K>| (resources.progress)(ledger.schedule.done(), targets.len());
        pipeline::run(threads, &mut ledger, &work, &report)?;
        let mut reduced = ledger.close();
        if goal != Goal::Remainders {
            back_substitute(&mut self.panels[..threads], matrix, &mut reduced.chunks, resources.budget)?;
        }
        Ok(reduced)
    }
}

/// Clears the leads of later chunks from earlier ones.
fn back_substitute<K: Kernel + ?Sized>(
    panels: &mut [Panel<K>],
    matrix: &Matrix,
    chunks: &mut [Chunk<K::Word>],
    budget: &Budget,
) -> Result<()> {
    let threads = panels.len();
    let mut end = chunks.len().saturating_sub(1);
    while end > 0 {
        let start = end.saturating_sub(threads);
        let reduced = parallel::map(threads, panels.iter_mut().zip(start..end), |(panel, index)| {
            reduce_chunk(panel, matrix, &chunks[index], &chunks[index + 1..], budget)
        });
        for (chunk, reduced) in chunks[start..end].iter_mut().zip(reduced) {
            *chunk = reduced?;
        }
        end = start;
    }
    Ok(())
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
