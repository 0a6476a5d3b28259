//! Elimination one row at a time, touching only the columns that the row reaches.
//!
//! It wins on tiny matrices and on very sparse ones. Every matrix tries it first, and it gives up as soon as its
//! own pace shows that panels would be faster.

use super::eliminate::{Goal, Outcome};
use super::{Block, Chunk, Matrix, NO_LEAD, Places};
use crate::control::{Budget, Result};
use crate::kernel::Kernel;

/// What visiting a column costs, in products.
const VISIT: usize = 12;
const NONE: u32 = u32::MAX;

/// The row being reduced: dense values, and the columns that it has touched.
struct Accumulator<'a, K: Kernel + ?Sized> {
    kernel: &'a K,
    values: Vec<K::Word>,
    touched: Places,
    work: usize,
}

impl<K: Kernel + ?Sized> Accumulator<'_, K> {
    fn add(&mut self, columns: &[u32], row: &[K::Word], factor: &[K::Word]) {
        self.kernel.scatter(&mut self.values, columns, row, factor);
        self.touched.extend(columns.iter().copied());
        self.work += columns.len();
    }

    /// Empties the row, replacing every column that `rule` has a tail for. `None` once the work passes `limit`.
    fn reduce<'r>(
        &mut self,
        rule: impl Fn(u32) -> Option<(&'r [u32], &'r [K::Word])>,
        limit: usize,
        budget: &Budget,
    ) -> Result<Option<Chunk<K::Word>>>
    where
        K::Word: 'r,
    {
        let (zero, width) = (self.kernel.zero(), self.kernel.one().len());
        let (mut columns, mut words, mut value) = (Vec::new(), Vec::new(), vec![zero.clone(); width]);
        let mut polled = self.work;
        while let Some(column) = self.touched.pop() {
            self.work += VISIT;
            value.fill(zero.clone());
            value.swap_with_slice(&mut self.values[column as usize * width..][..width]);
            if value.iter().all(|word| *word == zero) {
                continue;
            }
            if let Some((tail_columns, tail)) = rule(column) {
                self.add(tail_columns, tail, &value);
            } else {
                columns.push(column);
                words.extend_from_slice(&value);
            }
            if self.work > limit {
                return Ok(None);
            }
            if self.work > polled + 1024 {
                polled = self.work;
                budget.check()?;
            }
        }
        Ok(Some(Chunk { leads: Vec::new(), columns, block: Block::of_row(words) }))
    }
}

/// The outcome, or `None` if panels are expected to be faster. They reduce combinations if `mixing` is set.
pub(super) fn eliminate<K: Kernel + ?Sized>(
    kernel: &K,
    matrix: &Matrix,
    blocks: &[Block<K::Word>],
    goal: Goal,
    mixing: bool,
    budget: &Budget,
) -> Result<Option<Outcome<K::Word>>> {
    let (shape, count) = (kernel.shape(), matrix.target_count());
    let lanes = shape.lanes_for(count);
    let size = Matrix::size(&matrix.reducers) + if mixing { Matrix::size(&matrix.targets) } else { 0 };
    let panel_work = (size + 8 * matrix.columns + lanes * (matrix.columns - matrix.pivots)) * lanes / shape.lane_gain
        + 32 * lanes * shape.min_lanes;
    budget.reserve(matrix.columns * (shape.width * size_of::<K::Word>() + 9))?;

    // For a pivot column, its reducer's band and row; for a free one, its new rule.
    let mut rules = vec![(NONE, 0); matrix.columns];
    for (index, band) in matrix.reducers.iter().enumerate() {
        matrix.entries(band).iter().for_each(|entry| rules[entry.lead as usize] = (index as u32, entry.row));
    }
    let tail = |band: &super::Band, row: u32| {
        (matrix.columns(band), &blocks[band.block as usize].row(row as usize)[band.start as usize * shape.width..])
    };
    let values = vec![kernel.zero(); matrix.columns * shape.width];
    let mut row = Accumulator { kernel, values, touched: Places::new(matrix.columns), work: 0 };
    let mut minus_one = kernel.one().to_vec();
    kernel.negate(&mut minus_one);

    let (mut chunks, mut useful) = (Vec::<Chunk<K::Word>>::new(), Vec::new());
    let mut zero_reductions = 0;
    let mut targets = matrix.ascending_targets();
    if mixing || goal == (Goal::Echelon { max_rank: usize::MAX }) {
        // All rows are due. With the costliest first, giving up comes early.
        targets.reverse();
    }
    for (done, (band, index)) in targets.into_iter().enumerate() {
        if goal == (Goal::Echelon { max_rank: chunks.len() }) {
            break;
        }
        // The share of the panels' work that these rows stand for, and a little more for a fair start.
        let vectors = if mixing { chunks.len() } else { done } + 1;
        let limit = panel_work / 32
            + (panel_work as f64 * (vectors as f64 / lanes as f64 + done as f64 / count as f64)) as usize;
        let entry = matrix.entries[index as usize];
        let (columns, words) = tail(band, entry.row);
        row.add(columns, words, kernel.one());
        if entry.lead != NO_LEAD {
            row.add(&[entry.lead], &minus_one, kernel.one());
        }
        let rule = |column: u32| match rules[column as usize] {
            (NONE, _) => None,
            (band, row) if (column as usize) < matrix.pivots => Some(tail(&matrix.reducers[band as usize], row)),
            (chunk, _) => Some((&chunks[chunk as usize].columns[..], chunks[chunk as usize].block.row(0))),
        };
        let Some(mut chunk) = row.reduce(rule, limit, budget)? else { return Ok(None) };
        if done.is_multiple_of(64) {
            budget.check()?;
        }
        if goal == Goal::Remainders {
            chunk.leads.push(index);
        } else if chunk.columns.is_empty() {
            zero_reductions += 1;
            continue;
        } else {
            chunk = Chunk::rule(kernel, &chunk.columns, chunk.block.words);
            rules[chunk.leads[0] as usize].0 = chunks.len() as u32;
        }
        chunks.push(chunk);
        useful.push(index);
    }

    for lead in (matrix.pivots..matrix.columns).rev().filter(|&lead| rules[lead].0 != NONE) {
        let index = rules[lead].0 as usize;
        if chunks[index].columns.iter().any(|&column| rules[column as usize].0 != NONE) {
            row.add(&chunks[index].columns, chunks[index].block.row(0), kernel.one());
            let rule =
                |column: u32| chunks.get(rules[column as usize].0 as usize).map(|c| (&c.columns[..], c.block.row(0)));
            let reduced = row.reduce(rule, usize::MAX, budget)?.expect("there is no limit");
            (chunks[index].columns, chunks[index].block) = (reduced.columns, reduced.block);
        }
    }
    Ok(Some(Outcome { chunks, useful: Some(useful), zero_reductions }))
}
