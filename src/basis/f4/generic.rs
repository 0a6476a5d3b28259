//! A bound on the rank of each matrix, from the Hilbert series of generic polynomials.
//!
//! Until a degree falls, a run is that of the homogenised system. Its Hilbert series is at least
//! ∏(1 − t^dᵢ)/(1 − t)^(n+1) in the first degree where the two differ (Fröberg). So a round that brings the
//! staircase down to that size has found everything, and needs no confirmation.

use crate::basis::leads::Leads;
use crate::monomial::packing::Lanes;

/// Exponents below this fit the narrowest packing.
const DEGREES: usize = 127;

pub(super) struct GenericSeries {
    /// The generic number of monomials of each degree in the staircase.
    sizes: Vec<i128>,
    degree: usize,
    lanes: Lanes,
    /// The monomials of that degree that no lead divided when last seen, one after another.
    layer: Vec<u64>,
}

impl GenericSeries {
    /// For inputs of these total degrees.
    pub fn new(leads: &Leads, degrees: impl Iterator<Item = u64>) -> Option<Self> {
        let (layout, mut sizes) = (leads.layout(), vec![0i128; DEGREES]);
        sizes[0] = 1;
        for degree in degrees {
            let degree = usize::try_from(degree).ok().filter(|&degree| degree > 0)?;
            (degree..DEGREES).rev().for_each(|power| sizes[power] = sizes[power].wrapping_sub(sizes[power - degree]));
        }
        // Wrapping is exact for every size that fits, and a size is only used after all earlier ones were small.
        for _ in 0..layout.variables {
            (1..DEGREES).for_each(|power| sizes[power] = sizes[power].wrapping_add(sizes[power - 1]));
        }
        Some(Self { sizes, degree: 0, lanes: layout.lanes, layer: vec![0; layout.length] })
    }

    /// The most new polynomials of the next round, whose degree is higher than those before it.
    ///
    /// `None` if the run has left the generic path, or the answer would take more than `effort` steps.
    pub fn rank_bound(&mut self, leads: &Leads, degree: u64, mut effort: usize) -> Option<usize> {
        let layout = leads.layout();
        if layout.lanes != self.lanes || !(self.degree as u64 + 1..DEGREES as u64).contains(&degree) {
            return None;
        }
        while self.degree < degree as usize {
            let (mut next, mut size) = (Vec::new(), 0);
            for monomial in self.layer.chunks_exact(layout.length).filter(|monomial| leads.divisor(monomial).is_none())
            {
                // Each monomial of the next degree arises once: from its quotient by its last variable.
                let last = self.lanes.factors(monomial).last().map_or(0, |factor| factor.0);
                effort = effort.checked_sub((layout.variables - last) * layout.length)?;
                for variable in last..layout.variables {
                    let start = next.len();
                    next.extend_from_slice(monomial);
                    self.lanes.raise(&mut next[start..], variable);
                    if leads.divisor(&next[start..]).is_some() {
                        next.truncate(start);
                    }
                }
                size += 1;
            }
            if size != self.sizes[self.degree] {
                return None;
            }
            (self.layer, self.degree) = (next, self.degree + 1);
        }
        usize::try_from(((self.layer.len() / layout.length) as i128).checked_sub(self.sizes[self.degree])?).ok()
    }
}
