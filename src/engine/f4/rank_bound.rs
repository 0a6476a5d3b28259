//! A bound on the rank of each matrix. Elimination stops there, and a matrix of rank zero is never built.
//!
//! If the Hilbert series of a homogeneous ideal is known, it tells each rank (Traverso, 1996).
//!
//! Otherwise, until a degree falls, a run is that of the homogenised system. Its Hilbert series is at least
//! ∏(1 − t^dᵢ)/(1 − t)^(n+1) in the first degree where the two differ (Fröberg, 1985). So a round that brings the
//! staircase down to that size has found everything, and needs no confirmation.

use super::select::WaitingInput;
use crate::control::{Budget, Result};
use crate::engine::table::Leads;
use crate::monomial::HilbertSeries;
use crate::monomial::packing::Packing;
use crate::run::Options;
use num_traits::ToPrimitive;

/// Exponents below this fit the narrowest packing.
const DEGREES: usize = 127;
/// Counting the staircase may take this many steps, and one more for every few entries of the matrices so far.
const FREE_STEPS: usize = 4096;
const ENTRIES_PER_STEP: usize = 8;

/// What is known of the next round.
pub(super) enum Foresight {
    Unknown,
    /// The most new polynomials.
    AtMost(usize),
    /// No round will give any.
    Complete,
}

pub(super) enum RankBound<'a> {
    None,
    Series(&'a HilbertSeries),
    Froeberg(Layers),
}

impl<'a> RankBound<'a> {
    pub fn new(series: Option<&'a HilbertSeries>, leads: &Leads, inputs: &[WaitingInput], options: &Options) -> Self {
        if let Some(series) = series {
            return Self::Series(series);
        }
        let goes_by_total_degree =
            leads.layout().is_graded() && leads.layout().has_plain_degree() && options.strategy.is_none();
        if goes_by_total_degree && inputs.iter().all(|input| input.degree > 0) {
            Self::Froeberg(Layers::new(leads, inputs))
        } else {
            Self::None
        }
    }

    /// For a round of this `degree`, after matrices of `work` entries.
    pub fn next(&mut self, leads: &Leads, degree: u64, work: usize, budget: &Budget) -> Result<Foresight> {
        match self {
            Self::None => {}
            Self::Series(series) => return from_series(series, leads, degree, budget),
            Self::Froeberg(layers) => match layers.excess(leads, degree, FREE_STEPS + work / ENTRIES_PER_STEP) {
                Some(excess) => return Ok(Foresight::AtMost(excess)),
                None => *self = Self::None,
            },
        }
        Ok(Foresight::Unknown)
    }

    /// The run is no longer that of the homogenised system.
    pub fn degree_has_fallen(&mut self) {
        if let Self::Froeberg(_) = self {
            *self = Self::None;
        }
    }
}

fn from_series(series: &HilbertSeries, leads: &Leads, degree: u64, budget: &Budget) -> Result<Foresight> {
    let layout = leads.layout();
    let unpacked: Vec<Vec<u32>> = leads.active().iter().map(|&element| layout.exponents(leads.get(element))).collect();
    let reached = HilbertSeries::new(layout.variables, unpacked.iter().map(Vec::as_slice), budget)?;
    if reached == *series {
        return Ok(Foresight::Complete);
    }
    let excess = reached.coefficient(degree) - series.coefficient(degree);
    Ok(excess.to_usize().map_or(Foresight::Unknown, Foresight::AtMost))
}

/// The staircase, one degree at a time, beside the least size that it can have.
pub(super) struct Layers {
    /// For each degree.
    least_sizes: Vec<i128>,
    degree: usize,
    packing: Packing,
    /// The monomials of that degree that no lead divided when last seen, one after another.
    layer: Vec<u64>,
}

impl Layers {
    fn new(leads: &Leads, inputs: &[WaitingInput]) -> Self {
        let layout = leads.layout();
        let mut sizes = vec![0i128; DEGREES];
        sizes[0] = 1;
        // Wrapping is exact for every size that fits, and a size is only used after all earlier ones were small.
        for input in inputs {
            let degree = input.degree.min(DEGREES as u64) as usize;
            for power in (degree..DEGREES).rev() {
                sizes[power] = sizes[power].wrapping_sub(sizes[power - degree]);
            }
        }
        for _ in 0..layout.variables {
            for power in 1..DEGREES {
                sizes[power] = sizes[power].wrapping_add(sizes[power - 1]);
            }
        }
        Self { least_sizes: sizes, degree: 0, packing: layout.packing, layer: vec![0; layout.length] }
    }

    /// By how much the staircase exceeds its least size in `degree`, which is higher than those before it.
    ///
    /// `None` if it exceeds it in a lower degree too, or the answer would take more than this many `steps`.
    fn excess(&mut self, leads: &Leads, degree: u64, mut steps: usize) -> Option<usize> {
        let layout = leads.layout();
        if layout.packing != self.packing || degree <= self.degree as u64 || degree >= DEGREES as u64 {
            return None;
        }
        while self.degree < degree as usize {
            let mut next: Vec<u64> = Vec::new();
            let mut size = 0;
            for monomial in self.layer.chunks_exact(layout.length) {
                if leads.divisor(monomial).is_some() {
                    continue;
                }
                // Each monomial of the next degree arises once: from its quotient by its last variable.
                let last = self.packing.factors(monomial).last().map_or(0, |(variable, _)| variable);
                steps = steps.checked_sub((layout.variables - last) * layout.length)?;
                for variable in last..layout.variables {
                    let start = next.len();
                    next.extend_from_slice(monomial);
                    self.packing.raise(&mut next[start..], variable);
                    if leads.divisor(&next[start..]).is_some() {
                        next.truncate(start);
                    }
                }
                size += 1;
            }
            if size != self.least_sizes[self.degree] {
                return None;
            }
            self.layer = next;
            self.degree += 1;
        }
        let size = (self.layer.len() / layout.length) as i128;
        usize::try_from(size.checked_sub(self.least_sizes[self.degree])?).ok()
    }
}
