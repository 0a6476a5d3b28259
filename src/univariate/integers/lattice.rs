//! Lattice reduction (Lenstra, Lenstra and Lovász, 1982), in exact integers (de Weger, 1987).

use crate::control::{Budget, Result};
use dashu_int::IBig;
use num_integer::Integer;

/// Lovász's constant, as a numerator and a denominator.
const SWAP_RATIO: [u8; 2] = [3, 4];

/// Gram–Schmidt without fractions.
struct Orthogonal {
    /// For each count of first vectors, their Gram determinant. Two in a row have a squared length as their ratio.
    volumes: Vec<IBig>,
    /// For each vector, its coordinate along each earlier orthogonal one, times the volume up to that.
    coordinates: Vec<Vec<IBig>>,
}

/// Reduces a basis of independent vectors. Then it drops the last ones, if no vector within the bound can need them.
pub(super) fn keep_short(basis: &mut Vec<Vec<IBig>>, squared_bound: &IBig, budget: &Budget) -> Result<()> {
    let mut orthogonal = Orthogonal { volumes: vec![IBig::ONE], coordinates: Vec::new() };
    orthogonal.extend(basis);
    let mut current = 1;
    while current < basis.len() {
        budget.check()?;
        if current == orthogonal.coordinates.len() {
            orthogonal.extend(basis);
        }
        orthogonal.shorten(basis, current, current - 1);
        if orthogonal.swap_if_shorter(basis, current) {
            current = (current - 1).max(1);
            continue;
        }
        for earlier in (0..current - 1).rev() {
            orthogonal.shorten(basis, current, earlier);
        }
        current += 1;
    }
    while basis.len() > 1 && orthogonal.volumes[basis.len()] > squared_bound * &orthogonal.volumes[basis.len() - 1] {
        basis.pop();
    }
    Ok(())
}

impl Orthogonal {
    /// Takes in the next vector.
    fn extend(&mut self, basis: &[Vec<IBig>]) {
        let new = self.coordinates.len();
        let mut own: Vec<IBig> = Vec::with_capacity(new + 1);
        for other in 0..=new {
            let mut value: IBig = basis[new].iter().zip(&basis[other]).map(|(a, b)| a * b).sum();
            let theirs = if other == new { &own } else { &self.coordinates[other] };
            for index in 0..other {
                value = (value * &self.volumes[index + 1] - &own[index] * &theirs[index]) / &self.volumes[index];
            }
            own.push(value);
        }
        self.volumes.extend(own.pop());
        self.coordinates.push(own);
    }

    /// Subtracts the nearest multiple of an earlier vector.
    fn shorten(&mut self, basis: &mut [Vec<IBig>], current: usize, earlier: usize) {
        let volume = &self.volumes[earlier + 1];
        let times = (&self.coordinates[current][earlier] + (volume >> 1)).div_floor(volume);
        if times.is_zero() {
            return;
        }
        self.coordinates[current][earlier] -= &times * volume;
        for rows in [basis, &mut self.coordinates[..]] {
            let (before, from_current) = rows.split_at_mut(current);
            for (entry, other) in from_current[0].iter_mut().zip(&before[earlier]) {
                *entry -= &times * other;
            }
        }
    }

    /// Swaps a vector with the one before it, if that lowers the volume between them enough.
    fn swap_if_shorter(&mut self, basis: &mut [Vec<IBig>], current: usize) -> bool {
        let coordinate = self.coordinates[current][current - 1].clone();
        let [before, between, after] = &self.volumes[current - 1..=current + 1] else {
            unreachable!("these are three")
        };
        let lowered = (before * after + &coordinate * &coordinate) / between;
        if &lowered * SWAP_RATIO[1] >= between * SWAP_RATIO[0] {
            return false;
        }
        basis.swap(current - 1, current);
        self.coordinates[current].pop();
        self.coordinates.swap(current - 1, current);
        self.coordinates[current].push(coordinate.clone());
        for later in &mut self.coordinates[current + 1..] {
            let old = later[current].clone();
            later[current] = (after * &later[current - 1] - &coordinate * &old) / between;
            later[current - 1] = (&lowered * old + &coordinate * &later[current]) / after;
        }
        self.volumes[current] = lowered;
        true
    }
}
