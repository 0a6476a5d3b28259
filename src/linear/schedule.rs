//! Which targets each panel takes, and when an elimination may end.
//!
//! # Random combinations
//!
//! Most targets reduce to zero. So each lane may take a uniform random combination of all targets, and the
//! elimination ends when k such lanes have given nothing new. While m dimensions are missing, a lane gives nothing
//! with probability q^−m over GF(q). Adding up these geometric waiting times, k or more such lanes come before
//! the last dimension with probability at most q^−k·∏(1 − q^−m)^−1 < 4·q^−k.
//!
//! # Windows
//!
//! The targets with the smallest leads give most of the rank, and reach the fewest reducers. So most panels mix
//! only a window of them, which slides upwards. That decides nothing: only lanes that mix all targets count.

use crate::control::Rng;
use crate::kernel::Shape;
use std::ops::Range;

pub(crate) struct Randomness {
    pub rng: Rng,
    /// log₂ of the field's order.
    pub field_bits: f64,
    /// The number of this run among those of one call, from 1.
    pub run: u64,
    /// The matrices so far that were mixed, and so could have ended too early.
    pub uses: u64,
    /// Whether one of them ended short of a known rank, so that the result rests on chance.
    pub has_decided: bool,
}

impl Randomness {
    /// The k of the next matrix. Matrix i of run j errs with probability at most 2^−66/(ij)², and all of those
    /// sum to less than 2^−64.
    pub(super) fn confirmations(&self) -> usize {
        ((68.0 + 2.0 * ((self.uses as f64 + 1.0) * self.run as f64).log2()) / self.field_bits).ceil() as usize
    }
}

/// The panels that threads reduce side by side.
pub(super) struct Batch {
    pub lanes: usize,
    /// For each panel, the targets that it takes: one to a lane, or else mixed.
    pub targets: Vec<Range<usize>>,
}

pub(super) struct Schedule {
    /// Its `max_lanes` is the width that suits this matrix.
    shape: Shape,
    threads: usize,
    count: usize,
    /// How many lanes that mix all targets must still give nothing; `None` if targets are taken one by one.
    unconfirmed: Option<usize>,
    window: Range<usize>,
    /// By how many targets the window grows for each lane.
    slope: usize,
    /// If the next batch is to mix all targets, the lanes that it is likely to need.
    whole: Option<usize>,
}

impl Schedule {
    /// `expected` is a guess of the rank.
    pub fn new(shape: Shape, threads: usize, count: usize, confirmations: Option<usize>, expected: usize) -> Self {
        let unconfirmed = confirmations.filter(|&needed| count > shape.max_lanes.max(2 * needed));
        let whole = unconfirmed.map(|needed| needed + expected).filter(|&lanes| lanes <= shape.max_lanes * threads);
        Self { shape, threads, count, unconfirmed, window: 0..0, slope: 2, whole }
    }

    pub fn is_mixing(&self) -> bool {
        self.unconfirmed.is_some()
    }

    /// The targets that have had their turn.
    pub fn done(&self) -> usize {
        self.window.start
    }

    /// The next batch, if at most `missing` dimensions are left to find.
    pub fn next(&mut self, missing: usize) -> Option<Batch> {
        let wanted = match self.unconfirmed {
            None => (self.count - self.window.start) * usize::from(missing > 0),
            Some(0) => 0,
            Some(_) => missing.min(self.whole.unwrap_or(usize::MAX)),
        };
        let lanes = self.shape.lanes_for(wanted.div_ceil(self.threads));
        let panels = self.threads.min(wanted.div_ceil(lanes));
        let mut take = || {
            let first = self.window.start;
            self.window.start = self.count.min(first + lanes);
            first..self.window.start
        };
        let targets: Vec<Range<usize>> = if self.unconfirmed.is_none() {
            (0..panels).map(|_| take()).collect()
        } else if self.whole.is_some() {
            vec![0..self.count; panels]
        } else {
            let reach = self.window.end.max(self.window.start + lanes) + self.slope * lanes * panels;
            self.window.end = self.count.min(reach);
            vec![self.window.clone(); panels]
        };
        (panels > 0).then_some(Batch { lanes, targets })
    }

    /// Takes note that of a batch's lanes, `gained` gave something new and `zeros` did not.
    pub fn observe(&mut self, gained: usize, zeros: usize) {
        let Some(unconfirmed) = &mut self.unconfirmed else { return };
        if self.whole.is_some() {
            *unconfirmed = unconfirmed.saturating_sub(zeros);
            self.whole = (zeros > 0 || self.window.start == self.count).then_some(if zeros > 0 {
                *unconfirmed
            } else {
                usize::MAX
            });
        } else if zeros > 0 {
            // The window has run dry. See whether anything is left at all, and if so go on faster.
            (self.window.start, self.slope, self.whole) =
                (self.window.end, self.slope.saturating_mul(4).min(self.count), Some(*unconfirmed));
        } else {
            // Each generic combination that was found stands in for one of the targets that it mixed.
            self.window.start = self.window.end.min(self.window.start + gained);
        }
        if self.window.start == self.count {
            self.whole.get_or_insert(*unconfirmed);
        }
    }
}
