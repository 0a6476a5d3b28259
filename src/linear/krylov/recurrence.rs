//! The linear recurrence of a sequence of matrices: Berlekamp and Massey's algorithm, on blocks
//! (Coppersmith, 1994).

use crate::control::Result;
use crate::control::sorting::sort_by_key;
use crate::kernel::Kernel;
use crate::linear::{Block, Panel};
use std::sync::Arc;

/// The columns that are combined at a time: their sums stay in the first-level cache.
const STRIP: usize = 240;

/// A row of polynomials Q such that Q·S, for the sequence's series S, is of degree below `degree` up to the
/// current term.
struct Candidate<W> {
    /// By power and position.
    polynomial: Vec<W>,
    /// The terms of Q·S from the current one on.
    errors: Vec<W>,
    degree: usize,
}

impl<W: Clone> Candidate<W> {
    fn add_scaled<K: Kernel<Word = W> + ?Sized>(&mut self, kernel: &K, other: &Self, factor: &[W]) {
        self.polynomial.resize(self.polynomial.len().max(other.polynomial.len()), kernel.zero());
        kernel.add_scaled(&mut self.polynomial[..other.polynomial.len()], &other.polynomial, factor);
        kernel.add_scaled(&mut self.errors, &other.errors, factor);
    }
}

/// The rows C₀, C₁, … of `side` scalars each such that Σ Cₖ·hₖ is the next column of the sequence, where h lists
/// the entries of the columns before it, oldest first. `None` unless the recurrence has the total degree `order`.
///
/// Each of `terms` is a `side` × `columns` matrix, column after column.
pub(super) fn matrix_recurrence<K: Kernel + ?Sized>(
    kernel: &Arc<K>,
    terms: &[&[K::Word]],
    side: usize,
    columns: usize,
    order: usize,
    poll: &dyn Fn() -> Result<()>,
) -> Result<Option<Vec<K::Word>>> {
    let zero = kernel.zero();
    let width = kernel.one().len();
    let unit = |position: usize, scalars: usize| {
        let mut words = vec![zero.clone(); scalars * width];
        words[position * width..][..width].clone_from_slice(kernel.one());
        words
    };
    let mut candidates = Vec::new();
    for row in 0..side {
        let errors =
            terms.iter().flat_map(|term| term.chunks_exact(width).skip(row).step_by(side).flatten()).cloned().collect();
        candidates.push(Candidate { polynomial: unit(row, side), errors, degree: 0 });
    }
    candidates.extend((0..columns).map(|column| Candidate {
        polynomial: Vec::new(),
        errors: unit(column, columns * terms.len()),
        degree: 1,
    }));
    let mut panel = Panel::new(kernel);
    for _ in terms {
        poll()?;
        // Clear the current errors with candidates of no higher degree. The pivots cannot be, and are multiplied by x.
        sort_by_key(&mut candidates, |candidate| candidate.degree);
        let head = |(index, candidate): (usize, &Candidate<K::Word>)| Candidate {
            polynomial: unit(index, side + columns),
            errors: candidate.errors[..columns * width].to_vec(),
            degree: 0,
        };
        // The row operations are found on the current errors alone, and then applied as one matrix product.
        let mut heads: Vec<Candidate<K::Word>> = candidates.iter().enumerate().map(head).collect();
        let pivots = eliminate(&**kernel, &mut heads, columns, |candidate| &candidate.errors, false);
        let cleared: Vec<(usize, &[K::Word])> = (0..heads.len())
            .filter(|&index| pivots[index].is_none())
            .map(|index| (index, &heads[index].polynomial[..]))
            .collect();
        combine(&mut panel, &mut candidates, &cleared, |candidate| &mut candidate.errors);
        combine(&mut panel, &mut candidates, &cleared, |candidate| &mut candidate.polynomial);
        for (candidate, pivot) in candidates.iter_mut().zip(pivots) {
            if pivot.is_some() {
                candidate.polynomial.splice(..0, std::iter::repeat_n(zero.clone(), side * width));
                candidate.errors.truncate(candidate.errors.len() - columns * width);
                candidate.degree += 1;
            } else {
                candidate.errors.drain(..columns * width);
            }
        }
    }
    sort_by_key(&mut candidates, |candidate| candidate.degree);
    candidates.truncate(side);
    let depth = candidates[side - 1].degree;
    if candidates.iter().map(|candidate| candidate.degree).sum::<usize>() != order || depth > terms.len() {
        return Ok(None);
    }
    // Solve for the newest term: make the constant coefficients a diagonal matrix, and divide by it.
    for candidate in candidates.iter_mut() {
        candidate.polynomial.resize((depth + 1) * side * width, zero.clone());
    }
    let pivots = eliminate(&**kernel, &mut candidates, side, |candidate| &candidate.polynomial, true);
    let mut rules = vec![zero.clone(); depth * side * side * width];
    for (candidate, pivot) in candidates.iter().zip(pivots) {
        let Some((position, factor)) = pivot else { return Ok(None) };
        let mut solved = vec![zero.clone(); depth * side * width];
        kernel.add_scaled(&mut solved, &candidate.polynomial[side * width..], &factor);
        for (index, scalar) in solved.chunks_exact(width).enumerate() {
            let row = (depth - 1 - index / side) * side + index % side;
            rules[(row * side + position) * width..][..width].clone_from_slice(scalar);
        }
    }
    Ok(Some(rules))
}

/// Replaces the `part` of some candidates, at most a panel's worth, by the combination of all with given factors.
fn combine<K: Kernel + ?Sized>(
    panel: &mut Panel<K>,
    candidates: &mut [Candidate<K::Word>],
    combinations: &[(usize, &[K::Word])],
    part: fn(&mut Candidate<K::Word>) -> &mut Vec<K::Word>,
) {
    let zero = panel.kernel.zero();
    let width = panel.width;
    let lanes = panel.kernel.sizes().lanes_for(combinations.len());
    let mut parts: Vec<&mut Vec<K::Word>> = candidates.iter_mut().map(part).collect();
    let end = parts
        .iter()
        .filter_map(|part| part.iter().rposition(|word| *word != zero))
        .max()
        .map_or(0, |last| last / width + 1);
    for part in parts.iter_mut() {
        part.resize(part.len().max(end * width), zero.clone());
    }
    let mut factors = vec![zero.clone(); parts.len() * lanes * width];
    for (lane, (_, combination)) in combinations.iter().enumerate() {
        for (row, factor) in combination.chunks_exact(width).enumerate() {
            factors[(row * lanes + lane) * width..][..width].clone_from_slice(factor);
        }
    }
    panel.prepare(lanes, STRIP);
    let columns: Vec<u32> = (0..STRIP as u32).collect();
    let used: Vec<usize> = (0..combinations.len()).collect();
    let mut values = vec![zero.clone(); STRIP * lanes * width];
    let mut strip = Block::new(STRIP * width, values.clone());
    for first in (0..end).step_by(STRIP) {
        let count = STRIP.min(end - first);
        panel.add(
            &columns[..count],
            &parts.iter().map(|part| &part[first * width..]).collect::<Vec<&[K::Word]>>(),
            &factors,
        );
        panel.take_many(0, &mut values[..count * lanes * width]);
        panel.transpose(&values[..count * lanes * width], &used, &mut strip, 0);
        for (lane, &(index, _)) in combinations.iter().enumerate() {
            parts[index][first * width..][..count * width].clone_from_slice(&strip.row(lane)[..count * width]);
        }
    }
}

/// A pivot's position, and the negated inverse of its entry.
type Pivot<W> = Option<(usize, Vec<W>)>;

/// Gaussian elimination on the first `side` scalars of each candidate's `part`, downwards and on request upwards.
fn eliminate<K: Kernel + ?Sized>(
    kernel: &K,
    candidates: &mut [Candidate<K::Word>],
    side: usize,
    part: fn(&Candidate<K::Word>) -> &[K::Word],
    upwards: bool,
) -> Vec<Pivot<K::Word>> {
    let zero = kernel.zero();
    let width = kernel.one().len();
    let mut pivots = Vec::new();
    let mut factor = kernel.one().to_vec();
    for index in 0..candidates.len() {
        let (above, [own, below @ ..]) = candidates.split_at_mut(index) else { break };
        let above = if upwards { above } else { &mut [] };
        let position = part(own)[..side * width].iter().position(|word| *word != zero).map(|word| word / width);
        pivots.push(position.map(|position| {
            let mut scale = part(own)[position * width..][..width].to_vec();
            kernel.invert(&mut scale);
            kernel.negate(&mut scale);
            for other in below.iter_mut().chain(above) {
                factor.fill(zero.clone());
                kernel.add_scaled(&mut factor, &part(other)[position * width..][..width], &scale);
                other.add_scaled(kernel, own, &factor);
            }
            (position, scale)
        }));
    }
    pivots
}
