//! The distinct monomials of a polynomial that is being reduced, largest first.
//!
//! Now and then all known monomials are ranked, and from then on each is one bit of a set. Only the newer ones go
//! through a heap, which is our own because the standard one cannot compare through a table.

use super::Table;
use crate::linear::BitQueue;

/// A monomial's key and its number.
type Keyed = (u64, u32);

const UNRANKED: u32 = u32::MAX;
const IN_HEAP: u32 = u32::MAX - 1;

// Ranking waits until the heap has cost as much as it will. These give that cost, in turns through the heap.
const RANKING_COST: usize = 256;
const COST_PER_NEW: usize = 2;
const OLD_PER_COST: usize = 4;

#[derive(Default)]
pub(crate) struct Queue {
    /// For each monomial of the table, its position in `descending`, or else one of the two constants.
    ranks: Vec<u32>,
    descending: Vec<Keyed>,
    ranked: BitQueue,
    heap: Vec<Keyed>,
    /// The keys of the unranked monomials.
    keys: Vec<u64>,
    /// How many went through the heap since the last ranking.
    heaped: usize,
}

#[inline(always)]
fn is_above(table: &Table, a: Keyed, b: Keyed) -> bool {
    if a.0 == b.0 { table.compare(a.1, b.1).is_gt() } else { a.0 > b.0 }
}

impl Queue {
    /// Makes room for the monomials that are new in the table.
    pub fn grow(&mut self, table: &Table) {
        self.keys.extend((self.ranks.len()..table.len()).map(|id| table.layout.key(table.get(id as u32))));
        self.ranks.resize(table.len(), UNRANKED);
    }

    #[inline]
    pub fn extend(&mut self, table: &Table, monomials: &[u32]) {
        let ranks = &self.ranks[..];
        let mut has_unranked = false;
        let their_ranks = monomials.iter().map(|&monomial| ranks[monomial as usize]);
        self.ranked
            .extend(their_ranks.inspect(|&rank| has_unranked |= rank == UNRANKED).filter(|&rank| rank < IN_HEAP));
        if has_unranked {
            for &monomial in monomials {
                self.push_if_unranked(table, monomial);
            }
        }
    }

    #[inline]
    fn push_if_unranked(&mut self, table: &Table, monomial: u32) {
        if self.ranks[monomial as usize] == UNRANKED {
            self.ranks[monomial as usize] = IN_HEAP;
            self.heaped += 1;
            self.heap.push((0, 0));
            self.rise(table, self.heap.len() - 1, (self.keys[monomial as usize - self.descending.len()], monomial));
        }
    }

    /// Takes out the largest.
    #[inline]
    pub fn pop(&mut self, table: &Table) -> Option<u32> {
        if let Some(keyed) = self.ranked.least().map(|rank| self.descending[rank as usize])
            && self.heap.first().is_none_or(|&top| is_above(table, keyed, top))
        {
            self.ranked.pop();
            return Some(keyed.1);
        }
        let ranking_cost = RANKING_COST + COST_PER_NEW * self.keys.len() + self.descending.len() / OLD_PER_COST;
        if self.heap.is_empty() && self.heaped > ranking_cost {
            self.rank(table);
        }
        self.pop_heap(table)
    }

    /// Merges the new monomials into the ranking. The queue must be empty.
    fn rank(&mut self, table: &Table) {
        let mut old = self.descending.len();
        let mut new: Vec<u32> = (old as u32..self.ranks.len() as u32).collect();
        table.sort_descending(&mut new);
        let newcomers: Vec<Keyed> = new.iter().map(|&id| (self.keys[id as usize - old], id)).collect();
        self.descending.resize(self.ranks.len(), (0, 0));
        for (earlier, &keyed) in newcomers.iter().enumerate().rev() {
            while old > 0 && is_above(table, keyed, self.descending[old - 1]) {
                self.descending[old + earlier] = self.descending[old - 1];
                old -= 1;
            }
            self.descending[old + earlier] = keyed;
        }
        for (rank, &(_, monomial)) in (0..).zip(&self.descending).skip(old) {
            self.ranks[monomial as usize] = rank;
        }
        self.ranked = BitQueue::new(self.ranks.len());
        self.keys = Vec::new();
        self.heaped = 0;
    }

    fn pop_heap(&mut self, table: &Table) -> Option<u32> {
        let largest = self.heap.first()?.1;
        let last = self.heap.pop()?;
        self.ranks[largest as usize] = UNRANKED;
        // The last keyed belongs near the bottom: sink the hole all the way, with one comparison a level.
        let heap = &mut self.heap[..];
        let mut hole = 0;
        while let Some(&[left, right]) = heap.get(2 * hole + 1..2 * hole + 3) {
            let child = 2 * hole + 1 + usize::from(is_above(table, right, left));
            heap[hole] = heap[child];
            hole = child;
        }
        if let Some(&only) = heap.get(2 * hole + 1) {
            heap[hole] = only;
            hole = 2 * hole + 1;
        }
        if !heap.is_empty() {
            self.rise(table, hole, last);
        }
        Some(largest)
    }

    #[inline(always)]
    fn rise(&mut self, table: &Table, mut hole: usize, keyed: Keyed) {
        while hole > 0 && is_above(table, keyed, self.heap[(hole - 1) / 2]) {
            self.heap[hole] = self.heap[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.heap[hole] = keyed;
    }
}
