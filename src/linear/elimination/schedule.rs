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
use crate::kernel::Sizes;
use std::ops::Range;

/// A matrix errs with probability 4·q^−k, and the sum of all 1/(ij)² is below 4. So 2^−64 takes four bits more.
const CERTAINTY_BITS: f64 = 68.0;
/// At first a window grows by this many targets for each lane, and this much faster each time that it runs dry.
const FIRST_SLOPE: usize = 2;
const SLOPE_GROWTH: usize = 4;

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
        let rank_among_all = (self.uses + 1) as f64 * self.run as f64;
        ((CERTAINTY_BITS + 2.0 * rank_among_all.log2()) / self.field_bits).ceil() as usize
    }
}

/// What one panel is to take.
pub(super) struct Turn {
    pub lanes: usize,
    /// One to a lane, or else mixed.
    pub targets: Range<usize>,
    /// Whether it mixes all targets, to confirm that nothing is left.
    confirms: bool,
}

pub(super) struct Schedule {
    /// Its `max_lanes` is the width that suits this matrix.
    sizes: Sizes,
    count: usize,
    /// How many lanes that mix all targets must still give nothing; `None` if targets are taken one by one.
    unconfirmed: Option<usize>,
    window: Range<usize>,
    /// By how many targets the window grows for each lane.
    slope: usize,
    /// If the next turns are to mix all targets, the lanes that it is likely to need.
    whole: Option<usize>,
    /// The lanes of the turns that were given out and not yet observed, and of those among them that confirm.
    open_lanes: usize,
    open_confirming_lanes: usize,
}

impl Schedule {
    /// `expected` is a guess of the rank.
    pub fn new(sizes: Sizes, threads: usize, count: usize, confirmations: Option<usize>, expected: usize) -> Self {
        let mut schedule = Self {
            sizes,
            count,
            unconfirmed: None,
            window: 0..0,
            slope: FIRST_SLOPE,
            whole: None,
            open_lanes: 0,
            open_confirming_lanes: 0,
        };
        // Mixing pays only if the targets outnumber a panel's lanes, and by far the confirmations.
        if let Some(needed) = confirmations
            && count > sizes.max_lanes.max(2 * needed)
        {
            schedule.unconfirmed = Some(needed);
            if needed + expected <= sizes.max_lanes * threads {
                schedule.whole = Some(needed + expected);
            }
        }
        schedule
    }

    pub fn is_mixing(&self) -> bool {
        self.unconfirmed.is_some()
    }

    /// The targets that have had their turn.
    pub fn done(&self) -> usize {
        self.window.start
    }

    /// Turns for at most `panels` panels, if at most `missing` dimensions are left to find.
    pub fn next(&mut self, missing: usize, panels: usize) -> Vec<Turn> {
        let unclaimed = missing.saturating_sub(self.open_lanes);
        let wanted = match (self.unconfirmed, self.whole) {
            _ if missing == 0 => 0,
            (None, _) => self.count - self.window.start,
            (Some(0), _) => 0,
            (Some(_), Some(lanes)) => unclaimed.min(lanes.saturating_sub(self.open_confirming_lanes)),
            // A turn that is still open may end the elimination.
            (Some(_), None) if self.open_confirming_lanes > 0 => 0,
            (Some(_), None) => unclaimed,
        };
        let lanes = self.sizes.lanes_for(wanted.div_ceil(panels));
        (0..panels.min(wanted.div_ceil(lanes))).map(|_| self.turn(lanes)).collect()
    }

    fn turn(&mut self, lanes: usize) -> Turn {
        let confirms = self.is_mixing() && self.whole.is_some();
        let targets = if confirms {
            self.open_confirming_lanes += lanes;
            0..self.count
        } else if self.is_mixing() {
            self.window.end = self.count.min(self.window.end.max(self.window.start + lanes) + self.slope * lanes);
            self.window.clone()
        } else {
            let first = self.window.start;
            self.window.start = self.count.min(first + lanes);
            first..self.window.start
        };
        self.open_lanes += lanes;
        Turn { lanes, targets, confirms }
    }

    /// Takes note that of a turn's lanes, `gained` gave something new and `zeros` did not.
    pub fn observe(&mut self, turn: &Turn, gained: usize, zeros: usize) {
        self.open_lanes -= turn.lanes;
        let Some(unconfirmed) = &mut self.unconfirmed else { return };
        if turn.confirms {
            self.open_confirming_lanes -= turn.lanes;
            *unconfirmed = unconfirmed.saturating_sub(zeros);
            self.whole = if zeros > 0 {
                Some(*unconfirmed)
            } else if self.window.start == self.count {
                Some(usize::MAX)
            } else {
                None
            };
        } else if zeros > 0 {
            // The window has run dry. See whether anything is left at all, and if so go on faster.
            self.window.start = self.window.start.max(turn.targets.end);
            if self.whole.is_none() {
                self.slope = self.slope.saturating_mul(SLOPE_GROWTH).min(self.count);
            }
            self.whole = Some(*unconfirmed);
        } else {
            // Each combination that was found stands in for one of the targets that it mixed.
            self.window.start = self.window.end.min(self.window.start + gained);
        }
        if self.window.start == self.count {
            self.whole.get_or_insert(*unconfirmed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: Sizes = Sizes { width: 1, min_lanes: 4, max_lanes: 16, sum_length: 4, lane_gain: 1 };

    #[test]
    fn without_mixing_each_target_has_one_turn() {
        let mut schedule = Schedule::new(SIZES, 2, 70, None, 0);
        let turns = (0..9).flat_map(|_| schedule.next(usize::MAX, 2)).flat_map(|turn| turn.targets);
        assert!(turns.eq(0..70));
        assert!(Schedule::new(SIZES, 2, 70, None, 0).next(0, 2).is_empty());
    }

    #[test]
    fn only_lanes_that_mix_all_targets_confirm() {
        // The first 100 of 1,000 targets are independent, and so is the very last.
        for panels in [1, 2, 16] {
            let mut schedule = Schedule::new(SIZES, panels, 1000, Some(20), 500);
            let mut open = std::collections::VecDeque::from(schedule.next(usize::MAX, panels));
            let mut rank = 0;
            let mut confirmed = 0;
            while let Some(turn) = open.pop_front() {
                let spanned = turn.targets.end.min(100) + usize::from(turn.targets.end == 1000);
                let gained = spanned.saturating_sub(rank).min(turn.lanes);
                rank += gained;
                confirmed += if turn.targets == (0..1000) { turn.lanes - gained } else { 0 };
                schedule.observe(&turn, gained, turn.lanes - gained);
                open.extend(schedule.next(usize::MAX, panels - open.len()));
            }
            assert!(rank == 101 && confirmed >= 20);
        }
    }

    #[test]
    fn the_errors_of_all_matrices_sum_to_less_than_the_bound() {
        let error = |run, uses| {
            let randomness = Randomness { rng: Rng::new(0), field_bits: 1.0, run, uses, has_decided: false };
            4.0 * 0.5f64.powi(randomness.confirmations() as i32)
        };
        let total: f64 = (1..100).flat_map(|run| (0..100).map(move |uses| error(run, uses))).sum();
        assert!(0.5f64.powi(66) < total && total < 0.5f64.powi(64));
    }
}
