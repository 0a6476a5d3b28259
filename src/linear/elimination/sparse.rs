//! Elimination one row at a time, touching only the columns that the row reaches.
//!
//! It wins on tiny matrices and on very sparse ones. A matrix tries it first, and it gives up as soon as its
//! own pace shows that panels would be faster.

use super::{Goal, Reduced};
use crate::control::{Budget, Result};
use crate::kernel::{Kernel, Sizes};
use crate::linear::{BitQueue, Block, Chunk, Matrix, NO_LEAD, Row};

// Costs, in products. They were fitted to the time that each takes.
const ROW_VISIT_COST: usize = 12;
const PANEL_VISIT_COST: usize = 8;
const PANEL_BAND_COST: usize = 24;
const PANEL_SETUP_COST: usize = 32;
/// Rows get this fraction of the panels' work in advance, so that one dear row does not decide.
const HEAD_START: usize = 32;
/// Rows that are longer on average reach too many reducers.
const LONG_ROW: usize = 128;
/// The budget is asked after this many products, and after this many rows.
const POLLED_WORK: usize = 1024;
const POLLED_ROWS: usize = 64;

/// What replaces a column.
#[derive(Clone, Copy, PartialEq)]
struct Rule {
    /// For a pivot column, its reducer's band. For a free one, its new chunk, or [`NONE`].
    owner: u32,
    in_block: u32,
}

const NONE: u32 = u32::MAX;

/// When the rows have become slower than panels would be.
struct Pace {
    panel_work: usize,
    lanes: usize,
    targets: usize,
    /// The work that rows get in advance.
    head_start: f64,
}

impl Pace {
    fn new(matrix: &Matrix, sizes: Sizes, may_mix: bool, expected_rank: usize) -> Self {
        let targets = matrix.target_count();
        let lanes = sizes.lanes_for(targets);
        let loaded = if may_mix { Matrix::size(&matrix.targets) } else { 0 };
        let echelon = lanes * (matrix.columns - matrix.pivots);
        let lane_work = Matrix::size(&matrix.reducers)
            + loaded
            + PANEL_VISIT_COST * matrix.columns
            + PANEL_BAND_COST * matrix.reducers.len()
            + echelon;
        let panel_work = lane_work * lanes / sizes.lane_gain + PANEL_SETUP_COST * lanes * sizes.min_lanes;
        // A dear row is one that reaches many reducers, so only those count for the later panels.
        let vectors = if may_mix { expected_rank.min(matrix.columns - matrix.pivots) } else { targets };
        let later_work = (lane_work - loaded) as f64 * vectors as f64 / sizes.lane_gain as f64;
        Self { panel_work, lanes, targets, head_start: (panel_work as f64 + later_work) / HEAD_START as f64 }
    }

    /// The share of the panels' work that `done` targets stand for, when panels would have reduced `vectors`.
    fn limit(&self, vectors: usize, done: usize) -> usize {
        let panels = (vectors + 1) as f64 / self.lanes as f64 + done as f64 / self.targets as f64;
        (self.panel_work as f64 * panels + self.head_start) as usize
    }
}

struct Elimination<'a, K: Kernel + ?Sized> {
    matrix: &'a Matrix,
    blocks: &'a [Block<K::Word>],
    budget: &'a Budget,
    rules: Vec<Rule>,
    /// One row each.
    chunks: Vec<Chunk<K::Word>>,
    row: WorkingRow<'a, K>,
}

/// The row being reduced: dense values, and the columns that it has touched.
struct WorkingRow<'a, K: Kernel + ?Sized> {
    kernel: &'a K,
    values: Vec<K::Word>,
    touched: BitQueue,
    work: usize,
}

impl<K: Kernel + ?Sized> WorkingRow<'_, K> {
    fn add(&mut self, columns: &[u32], words: &[K::Word], factor: &[K::Word]) {
        self.kernel.scatter(&mut self.values, columns, words, factor);
        self.touched.extend(columns.iter().copied());
        self.work += columns.len();
    }
}

/// Whether rows are not worth a try, once they have lost on the matrix before.
pub(super) fn is_hopeless(matrix: &Matrix) -> bool {
    Matrix::size(&matrix.reducers) > LONG_ROW * matrix.pivots
}

/// The outcome, or `None` if panels are expected to be faster. Those reduce combinations if they `may_mix`.
pub(super) fn eliminate<K: Kernel + ?Sized>(
    kernel: &K,
    matrix: &Matrix,
    blocks: &[Block<K::Word>],
    goal: Goal,
    may_mix: bool,
    expected_rank: usize,
    budget: &Budget,
) -> Result<Option<Reduced<K::Word>>> {
    let width = kernel.sizes().width;
    budget.reserve(matrix.columns * (width * size_of::<K::Word>() + size_of::<Rule>() + 1))?;
    let values = vec![kernel.zero(); matrix.columns * width];
    let row = WorkingRow { kernel, values, touched: BitQueue::new(matrix.columns), work: 0 };
    Elimination { matrix, blocks, budget, rules: reducers_by_column(matrix), chunks: Vec::new(), row }.run(
        goal,
        may_mix,
        expected_rank,
    )
}

fn reducers_by_column(matrix: &Matrix) -> Vec<Rule> {
    let mut rules = vec![Rule { owner: NONE, in_block: 0 }; matrix.columns];
    for (owner, band) in (0..).zip(&matrix.reducers) {
        for row in matrix.rows(band) {
            rules[row.lead as usize] = Rule { owner, in_block: row.in_block };
        }
    }
    rules
}

impl<K: Kernel + ?Sized> Elimination<'_, K> {
    fn run(mut self, goal: Goal, may_mix: bool, expected_rank: usize) -> Result<Option<Reduced<K::Word>>> {
        let kernel = self.row.kernel;
        let pace = Pace::new(self.matrix, kernel.sizes(), may_mix, expected_rank);
        let mut minus_one = kernel.one().to_vec();
        kernel.negate(&mut minus_one);
        let mut targets = self.matrix.ascending_targets();
        if may_mix || goal == (Goal::Echelon { max_rank: usize::MAX }) {
            // All rows are due. With the costliest first, giving up comes early.
            targets.reverse();
        }
        let mut sources = Vec::new();
        let mut zero_reductions = 0;
        for (done, target) in targets.into_iter().enumerate() {
            if goal == (Goal::Echelon { max_rank: self.chunks.len() }) {
                break;
            }
            if done.is_multiple_of(POLLED_ROWS) {
                self.budget.check()?;
            }
            let row = self.matrix.row(target.index);
            let tail = target.band.tail(row).words(self.blocks, minus_one.len());
            self.row.add(self.matrix.columns(target.band), tail, kernel.one());
            if row.lead != NO_LEAD {
                self.row.add(&[row.lead], &minus_one, kernel.one());
            }
            let vectors = if may_mix { self.chunks.len() } else { done };
            let Some(mut chunk) = self.reduce_row(pace.limit(vectors, done))? else { return Ok(None) };
            if goal != Goal::Remainders {
                if chunk.columns.is_empty() {
                    zero_reductions += 1;
                    continue;
                }
                chunk = Chunk::rule(kernel, &chunk.columns, chunk.block.words);
                self.rules[chunk.leads[0] as usize].owner = self.chunks.len() as u32;
            }
            self.chunks.push(chunk);
            sources.push(target.index);
        }
        self.back_substitute()?;
        Ok(Some(Reduced { chunks: self.chunks, sources: Some(sources), zero_reductions }))
    }

    /// Empties the working row, replacing every column that has a rule. `None` once the work passes `limit`.
    fn reduce_row(&mut self, limit: usize) -> Result<Option<Chunk<K::Word>>> {
        let zero = self.row.kernel.zero();
        let width = self.row.kernel.one().len();
        let mut columns = Vec::new();
        let mut words = Vec::new();
        let mut value = vec![zero.clone(); width];
        let mut polled = self.row.work;
        while let Some(column) = self.row.touched.pop() {
            self.row.work += ROW_VISIT_COST;
            value.fill(zero.clone());
            value.swap_with_slice(&mut self.row.values[column as usize * width..][..width]);
            if value.iter().all(|word| *word == zero) {
                continue;
            }
            let Rule { owner, in_block } = self.rules[column as usize];
            if owner == NONE {
                columns.push(column);
                words.extend_from_slice(&value);
            } else if (column as usize) < self.matrix.pivots {
                let band = &self.matrix.reducers[owner as usize];
                let tail = band.tail(&Row { in_block, lead: column }).words(self.blocks, width);
                self.row.add(self.matrix.columns(band), tail, &value);
            } else {
                let chunk = &self.chunks[owner as usize];
                self.row.add(&chunk.columns, &chunk.block.words, &value);
            }
            if self.row.work > limit {
                return Ok(None);
            }
            if self.row.work > polled + POLLED_WORK {
                polled = self.row.work;
                self.budget.check()?;
            }
        }
        Ok(Some(Chunk { leads: vec![NO_LEAD], columns, block: Block::of_row(words) }))
    }

    /// Clears the leads of the new rules from each other's tails, the smallest lead first.
    fn back_substitute(&mut self) -> Result<()> {
        for lead in (self.matrix.pivots..self.matrix.columns).rev() {
            let owner = self.rules[lead].owner as usize;
            let Some(chunk) = self.chunks.get(owner) else { continue };
            if chunk.columns.iter().any(|&column| self.rules[column as usize].owner != NONE) {
                self.row.add(&chunk.columns, &chunk.block.words, self.row.kernel.one());
                let reduced = self.reduce_row(usize::MAX)?.expect("there is no limit");
                self.chunks[owner].columns = reduced.columns;
                self.chunks[owner].block = reduced.block;
            }
        }
        Ok(())
    }
}
