//! The half of F4 that sees only coefficients: it stores the blocks, and reduces matrices that are made of them.
//!
//! | File | Job |
//! |---|---|
//! | `sparse.rs` | one row at a time, while that is faster |
//! | `panels.rs`, `sweep.rs` | many rows at a time, one to a lane |
//! | `schedule.rs` | which rows, or random combinations, each panel takes |
//! | `ledger.rs` | what the panels have found, in the order of their turns |
//! | `echelon.rs` | the echelon form of one panel |
//! | `grouping.rs` | from new rows to new blocks |

mod echelon;
mod grouping;
mod ledger;
mod panels;
mod schedule;
mod sparse;
mod sweep;

pub(crate) use grouping::Group;
pub(crate) use schedule::Randomness;

use super::{Block, BlockIndex, Chunk, Codec, Matrix, Panel, RowIndex, Scalars, Tail};
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::kernel::{Kernel, TunedKernel};
use std::sync::Arc;

/// A matrix with more columns is as large as its panels, and the next one is built before they are needed again.
const KEPT_PANEL_COLUMNS: usize = 1 << 16;

/// What an elimination may use, and whom it tells.
#[derive(Clone, Copy)]
pub(crate) struct Resources<'a> {
    pub threads: usize,
    pub budget: &'a Budget,
    /// Is told how many vectors were reduced, of at most how many.
    pub progress: &'a dyn Fn(usize, usize),
}

/// What a matrix has given.
pub(crate) struct NewRules {
    /// One for each new block.
    pub groups: Vec<Group>,
    /// Targets that span the rest, unless combinations were reduced.
    pub spanning: Option<Vec<RowIndex>>,
    pub zero_reductions: usize,
}

/// A new block, whose rows are the remainders of `targets`.
pub(crate) struct Remainders {
    pub block: BlockIndex,
    pub targets: Vec<RowIndex>,
    pub columns: Vec<u32>,
}

/// Holds the coefficients of a run's polynomials. It is called about once a matrix, so its callers are not generic.
pub(crate) trait Eliminator: Send + Sync {
    /// Stores a block of one row.
    fn push_row(&mut self, row: &Scalars);

    /// Stores nonzero rows as rules. Each has ascending columns below `columns`, and a lead of its own.
    fn push_rules(&mut self, rows: Vec<(&[u32], Scalars)>, columns: usize, budget: &Budget) -> Result<Vec<Group>>;

    /// Stores the reduced echelon form of the targets' remainders, whose rank is at most `max_rank`.
    fn eliminate(
        &mut self,
        matrix: &Matrix,
        max_rank: usize,
        randomness: Option<&mut Randomness>,
        resources: Resources,
    ) -> Result<NewRules>;

    /// `rank` targets that span the rest, which random combinations do not reveal.
    fn spanning_targets(&mut self, matrix: &Matrix, rank: usize, resources: Resources) -> Result<Vec<RowIndex>>;

    /// Like [`eliminate`](Self::eliminate), with the groups of an earlier run. Returns whether the rows fit them.
    fn replay(&mut self, matrix: &Matrix, groups: &[Group], resources: Resources) -> Result<bool>;

    /// Stores the remainder of each target.
    fn remainders(&mut self, matrix: &Matrix, resources: Resources) -> Result<Vec<Remainders>>;

    /// The nonzero scalars of a tail, each with its one of `labels`. With a `lead`, the tail is a rule's, and the
    /// result is the monic row.
    fn read(&self, lead: Option<u32>, tail: Tail, labels: &[u32]) -> (Vec<u32>, Scalars);

    /// Keeps only the first `count` blocks.
    fn truncate(&mut self, count: usize);

    fn free_panels(&mut self);

    /// How many products of a panel cost as much as one of a single row.
    fn lane_gain(&self) -> usize;

    /// [`Kernel::is_boolean`].
    fn is_boolean(&self) -> bool;
}

/// An eliminator with no blocks. A random scalar is nonzero with probability `fullness`.
pub(crate) fn eliminator<D: Domain>(codec: &Codec<D>, fullness: f64) -> Box<dyn Eliminator> {
    match codec {
        Codec::Tuned(kernel, _) => tuned_eliminator(kernel.clone(), fullness),
        Codec::Generic(kernel) => Box::new(OnKernel::new(kernel.clone(), fullness)),
    }
}

fn tuned_eliminator(kernel: Arc<dyn TunedKernel>, fullness: f64) -> Box<dyn Eliminator> {
    Box::new(OnKernel::new(kernel, fullness))
}

/// What an elimination is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    /// The reduced echelon form of the targets' remainders, whose rank is at most the given one.
    Echelon { max_rank: usize },
    /// Each target's remainder.
    Remainders,
}

struct Reduced<W> {
    chunks: Vec<Chunk<W>>,
    /// For each row of the chunks, the target that gave it; unless combinations were reduced.
    sources: Option<Vec<RowIndex>>,
    zero_reductions: usize,
}

struct OnKernel<K: Kernel + ?Sized> {
    kernel: Arc<K>,
    fullness: f64,
    blocks: Vec<Block<K::Word>>,
    /// One for each thread.
    panels: Vec<Panel<K>>,
    /// The rank of the last matrix, over the number of its targets.
    last_yield: f64,
    /// Whether the last matrix went to panels.
    rows_have_lost: bool,
}

impl<K: Kernel + ?Sized> OnKernel<K> {
    fn new(kernel: Arc<K>, fullness: f64) -> Self {
        Self { kernel, fullness, blocks: Vec::new(), panels: Vec::new(), last_yield: 1.0, rows_have_lost: false }
    }

    fn reduce(
        &mut self,
        matrix: &Matrix,
        goal: Goal,
        randomness: Option<&mut Randomness>,
        resources: Resources,
    ) -> Result<Reduced<K::Word>> {
        (resources.progress)(0, matrix.target_count());
        let by_rows = if self.rows_have_lost && sparse::is_hopeless(matrix) {
            None
        } else {
            let expected_rank = (self.last_yield * matrix.target_count() as f64) as usize;
            let may_mix = randomness.is_some();
            sparse::eliminate(&*self.kernel, matrix, &self.blocks, goal, may_mix, expected_rank, resources.budget)?
        };
        self.rows_have_lost = by_rows.is_none();
        let outcome = match by_rows {
            Some(outcome) => outcome,
            None => self.by_panels(matrix, goal, randomness, resources)?,
        };
        if matrix.columns > KEPT_PANEL_COLUMNS {
            self.free_panels();
        }
        let rank: usize = outcome.chunks.iter().map(|chunk| chunk.leads.len()).sum();
        self.last_yield = rank as f64 / matrix.target_count().max(1) as f64;
        Ok(outcome)
    }

    /// Keeps the rows of `chunks` as one new block for each group. Returns whether they fit the groups.
    fn store(&mut self, chunks: &[Chunk<K::Word>], groups: &[Group], budget: &Budget) -> Result<bool> {
        budget.reserve(chunks.iter().map(|chunk| size_of_val(&chunk.block.words[..])).sum())?;
        let Some(blocks) = grouping::fill(&*self.kernel, chunks, groups) else { return Ok(false) };
        self.blocks.extend(blocks);
        Ok(true)
    }

    fn group_and_store(&mut self, chunks: &[Chunk<K::Word>], columns: usize, budget: &Budget) -> Result<Vec<Group>> {
        let groups = grouping::group(&*self.kernel, chunks, columns, self.fullness);
        let fits = self.store(chunks, &groups, budget)?;
        assert!(fits, "rows fit the groups that were made for them");
        Ok(groups)
    }
}

impl<K: Kernel + ?Sized> Eliminator for OnKernel<K> {
    fn push_row(&mut self, row: &Scalars) {
        self.blocks.push(Block::of_row(row.words().to_vec()));
    }

    fn push_rules(&mut self, rows: Vec<(&[u32], Scalars)>, columns: usize, budget: &Budget) -> Result<Vec<Group>> {
        let mut chunks: Vec<Chunk<K::Word>> = Vec::with_capacity(rows.len());
        for (columns, scalars) in rows {
            chunks.push(Chunk::rule(&*self.kernel, columns, scalars.into_words()));
        }
        self.group_and_store(&chunks, columns, budget)
    }

    fn eliminate(
        &mut self,
        matrix: &Matrix,
        max_rank: usize,
        randomness: Option<&mut Randomness>,
        resources: Resources,
    ) -> Result<NewRules> {
        let outcome = self.reduce(matrix, Goal::Echelon { max_rank }, randomness, resources)?;
        let groups = self.group_and_store(&outcome.chunks, matrix.columns, resources.budget)?;
        Ok(NewRules { groups, spanning: outcome.sources, zero_reductions: outcome.zero_reductions })
    }

    fn spanning_targets(&mut self, matrix: &Matrix, rank: usize, resources: Resources) -> Result<Vec<RowIndex>> {
        Ok(self.reduce(matrix, Goal::Echelon { max_rank: rank }, None, resources)?.sources.unwrap_or_default())
    }

    fn replay(&mut self, matrix: &Matrix, groups: &[Group], resources: Resources) -> Result<bool> {
        let outcome = self.reduce(matrix, Goal::Echelon { max_rank: usize::MAX }, None, resources)?;
        self.store(&outcome.chunks, groups, resources.budget)
    }

    fn remainders(&mut self, matrix: &Matrix, resources: Resources) -> Result<Vec<Remainders>> {
        let outcome = self.reduce(matrix, Goal::Remainders, None, resources)?;
        self.free_panels();
        let mut sources: &[RowIndex] = outcome.sources.as_deref().unwrap_or_default();
        let mut all = Vec::with_capacity(outcome.chunks.len());
        for chunk in outcome.chunks {
            let targets = sources.split_off(..chunk.leads.len()).expect("each remainder has a source").to_vec();
            all.push(Remainders { block: BlockIndex::new(self.blocks.len()), targets, columns: chunk.columns });
            self.blocks.push(chunk.block);
        }
        Ok(all)
    }

    fn read(&self, lead: Option<u32>, tail: Tail, labels: &[u32]) -> (Vec<u32>, Scalars) {
        let zero = self.kernel.zero();
        let width = self.kernel.one().len();
        let mut kept: Vec<u32> = Vec::with_capacity(labels.len() + 1);
        let mut words: Vec<K::Word> = Vec::with_capacity((labels.len() + 1) * width);
        if let Some(lead) = lead {
            kept.push(lead);
            words.extend_from_slice(self.kernel.one());
        }
        for (&label, scalar) in labels.iter().zip(tail.words(&self.blocks, width).chunks_exact(width)) {
            if scalar.iter().any(|word| *word != zero) {
                kept.push(label);
                match scalar {
                    [word] => words.push(word.clone()),
                    _ => words.extend_from_slice(scalar),
                }
            }
        }
        if lead.is_some() {
            self.kernel.negate(&mut words[width..]);
        }
        (kept, Scalars::new(words))
    }

    fn truncate(&mut self, count: usize) {
        self.blocks.truncate(count);
    }

    fn free_panels(&mut self) {
        self.panels.clear();
    }

    fn lane_gain(&self) -> usize {
        self.kernel.sizes().lane_gain
    }

    fn is_boolean(&self) -> bool {
        self.kernel.is_boolean()
    }
}
