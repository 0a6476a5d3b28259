//! One panel's way through a matrix: it takes some targets, and then meets every reducer in turn.

use crate::control::{Budget, Result, Rng};
use crate::kernel::{Kernel, prefetch};
use crate::linear::matrix::Target;
use crate::linear::panel::{BlockRows, Panel};
use crate::linear::{Band, Block, Chunk, Matrix, NO_LEAD, RowIndex};
use std::sync::Arc;

/// The maps lie in the order in which they were found, which the processor cannot foresee. So the first two cache
/// lines of a map are asked for this many bands ahead.
const PREFETCHED_BANDS: usize = 6;
const COLUMNS_PER_LINE: usize = 16;
/// The budget is asked after this many bands, and after each that has this many columns.
const POLLED_BANDS: usize = 64;
const POLLED_COLUMNS: usize = 1024;

/// What a panel starts with.
pub(super) struct Load<'a> {
    pub lanes: usize,
    pub targets: &'a [Target<'a>],
    /// With a generator, each lane takes a random combination of the targets. Without, it takes one of them.
    pub rng: Option<Rng>,
}

pub(super) struct Sweep<'a, W> {
    pub matrix: &'a Matrix,
    pub blocks: &'a [Block<W>],
    pub budget: &'a Budget,
}

impl<W: Clone> Sweep<'_, W> {
    /// After the reducers come the rules that this matrix has given `earlier`.
    pub fn run<K: Kernel<Word = W> + ?Sized>(
        &self,
        panel: &mut Panel<K>,
        load: Load,
        earlier: &[Arc<Chunk<W>>],
    ) -> Result<()> {
        let matrix = self.matrix;
        let reducers = reachable_reducers(matrix, load.targets);
        self.load(panel, load)?;
        for (index, band) in reducers.iter().enumerate() {
            if let Some(later) = reducers.get(index + PREFETCHED_BANDS) {
                prefetch(matrix.maps.as_ptr().wrapping_add(later.columns.start));
                prefetch(matrix.maps.as_ptr().wrapping_add(later.columns.start + COLUMNS_PER_LINE));
            }
            let rules = matrix.rows(band).iter().copied();
            panel.substitute(matrix.columns(band), &self.blocks[band.block.get()], band.start as usize, rules);
            poll(self.budget, index, band)?;
        }
        for chunk in earlier {
            panel.reduce_by(chunk);
            self.budget.check()?;
        }
        Ok(())
    }

    fn load<K: Kernel<Word = W> + ?Sized>(&self, panel: &mut Panel<K>, mut load: Load) -> Result<()> {
        let width = panel.width;
        self.budget.reserve(panel.growth(load.lanes, self.matrix.columns))?;
        panel.prepare(load.lanes, self.matrix.columns);
        let mut minus_one = panel.kernel.one().to_vec();
        panel.kernel.negate(&mut minus_one);
        let mut factors: Vec<W> = Vec::new();
        let positions = in_matrix_order(load.targets);
        let are_neighbours = |&a: &usize, &b: &usize| are_neighbours(load.targets[a], load.targets[b]);
        for (index, lanes) in positions.chunk_by(are_neighbours).enumerate() {
            factors.clear();
            factors.resize(lanes.len() * load.lanes * width, panel.kernel.zero());
            if let Some(rng) = &mut load.rng {
                panel.kernel.randomize(rng, &mut factors);
            } else {
                for (row, lane) in lanes.iter().enumerate() {
                    factors[(row * load.lanes + lane) * width..][..width].clone_from_slice(panel.kernel.one());
                }
            }
            let first = load.targets[lanes[0]];
            let band = Band { rows: first.index..RowIndex::new(first.index.get() + lanes.len()), ..first.band.clone() };
            let rows = self.matrix.rows(&band);
            let in_block: BlockRows = rows.iter().map(|row| row.in_block).collect();
            let block = &self.blocks[band.block.get()];
            panel.add_rows(self.matrix.columns(&band), block, band.start as usize, &in_block, &factors);
            for (row, factors) in rows.iter().zip(factors.chunks_exact(load.lanes * width)) {
                if row.lead != NO_LEAD {
                    panel.add(&[row.lead], &[&minus_one], factors);
                }
            }
            poll(self.budget, index, &band)?;
        }
        Ok(())
    }
}

/// The positions of `targets`, sorted so that those of one band come together again.
fn in_matrix_order(targets: &[Target]) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..targets.len()).collect();
    positions.sort_unstable_by_key(|&position| targets[position].index);
    positions
}

#[inline]
fn are_neighbours(a: Target, b: Target) -> bool {
    a.index.get() + 1 == b.index.get() && std::ptr::eq(a.band, b.band)
}

/// No reducer above the highest lead of the targets is reached.
fn reachable_reducers<'a>(matrix: &'a Matrix, targets: &[Target]) -> &'a [Band] {
    let leads = targets.iter().map(|target| matrix.row(target.index).lead);
    let highest = leads.map(|lead| if lead == NO_LEAD { 0 } else { lead }).min().unwrap_or(0);
    &matrix.reducers[matrix.reducers.partition_point(|band| matrix.last_lead(band) < highest)..]
}

#[inline]
fn poll(budget: &Budget, index: usize, band: &Band) -> Result<()> {
    if index.is_multiple_of(POLLED_BANDS) || band.columns.len() > POLLED_COLUMNS { budget.check() } else { Ok(()) }
}
