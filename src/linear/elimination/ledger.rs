//! The serial half of an elimination by panels: it gives out turns, and keeps the chunk that each has found.

use super::echelon::echelon;
use super::schedule::{Randomness, Schedule, Turn};
use super::{Goal, Reduced};
use crate::control::Rng;
use crate::control::pipeline::Ledger;
use crate::kernel::Kernel;
use crate::linear::matrix::Target;
use crate::linear::panel::Panel;
use crate::linear::{Chunk, Matrix, NO_LEAD, RowIndex};
use std::ops::Range;
use std::sync::Arc;

/// A panel on its way through the matrix.
pub(super) struct Job<'a, K: Kernel + ?Sized> {
    pub panel: &'a mut Panel<K>,
    pub turn: Turn,
    /// Only if the lanes take random combinations.
    pub rng: Option<Rng>,
    /// The rules that were known when it set out.
    pub earlier: Vec<Arc<Chunk<K::Word>>>,
}

pub(super) struct PanelLedger<'a, K: Kernel + ?Sized> {
    pub schedule: Schedule,
    goal: Goal,
    targets: &'a [Target<'a>],
    free_columns: Range<usize>,
    idle: Vec<&'a mut Panel<K>>,
    /// Only if panels take random combinations.
    randomness: Option<&'a mut Randomness>,
    /// The most rows that can still be found.
    missing: usize,
    chunks: Vec<Arc<Chunk<K::Word>>>,
    sources: Vec<RowIndex>,
    zero_reductions: usize,
}

impl<'a, K: Kernel + ?Sized> PanelLedger<'a, K> {
    pub fn new(
        matrix: &Matrix,
        targets: &'a [Target<'a>],
        goal: Goal,
        schedule: Schedule,
        panels: &'a mut [Panel<K>],
        randomness: Option<&'a mut Randomness>,
    ) -> Self {
        let free_columns = matrix.pivots..matrix.columns;
        let missing = match goal {
            Goal::Echelon { max_rank } => max_rank.min(targets.len()).min(free_columns.len()),
            Goal::Remainders => targets.len(),
        };
        Self {
            randomness: randomness.filter(|_| schedule.is_mixing()),
            schedule,
            goal,
            targets,
            free_columns,
            idle: panels.iter_mut().rev().collect(),
            missing,
            chunks: Vec::new(),
            sources: Vec::new(),
            zero_reductions: 0,
        }
    }

    /// What was found, once no job is open. A chunk's tails may still hold the leads of later ones.
    pub fn close(self) -> Reduced<K::Word> {
        let sources = self.randomness.is_none().then_some(self.sources);
        if let Some(randomness) = self.randomness {
            randomness.uses += 1;
            randomness.has_decided |= self.missing > 0;
        }
        let chunks = self.chunks.into_iter().map(|chunk| Arc::into_inner(chunk).expect("no job is open")).collect();
        Reduced { chunks, sources, zero_reductions: self.zero_reductions }
    }
}

impl<'a, K: Kernel + ?Sized> Ledger for PanelLedger<'a, K> {
    type Job = Job<'a, K>;

    fn issue(&mut self) -> Vec<Job<'a, K>> {
        let mut jobs = Vec::new();
        for turn in self.schedule.next(self.missing, self.idle.len()) {
            jobs.push(Job {
                panel: self.idle.pop().expect("each turn has a panel"),
                turn,
                rng: self.randomness.as_mut().map(|randomness| randomness.rng.fork()),
                earlier: if self.goal == Goal::Remainders { Vec::new() } else { self.chunks.clone() },
            });
        }
        jobs
    }

    fn finish(&mut self, Job { panel, turn, earlier, .. }: Job<'a, K>) {
        let is_mixing = self.schedule.is_mixing();
        let lanes: Vec<usize> = (0..if is_mixing { turn.lanes } else { turn.targets.len() }).collect();
        let (chunk, useful_lanes) = if self.goal == Goal::Remainders {
            let (columns, block) = panel.collect(self.free_columns.clone(), &lanes);
            (Chunk { leads: vec![NO_LEAD; lanes.len()], columns, block }, lanes.clone())
        } else {
            for neighbour in &self.chunks[earlier.len()..] {
                panel.reduce_by(neighbour);
            }
            let (columns, block) = panel.collect(self.free_columns.clone(), &lanes);
            echelon(panel, &columns, &block)
        };
        if !is_mixing {
            self.sources.extend(useful_lanes.iter().map(|&lane| self.targets[turn.targets.start + lane].index));
        }
        let gained = useful_lanes.len();
        if gained > 0 {
            self.chunks.push(Arc::new(chunk));
        }
        self.missing = self.missing.saturating_sub(gained);
        self.zero_reductions += lanes.len() - gained;
        self.schedule.observe(&turn, gained, lanes.len() - gained);
        self.idle.push(panel);
    }
}
