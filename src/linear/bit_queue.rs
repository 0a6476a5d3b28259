//! A set of small numbers that gives out its least: a priority queue with no comparisons.

const WORD_BITS: usize = u64::BITS as usize;
/// The words that one flag stands for.
const GROUP_WORDS: usize = 64;

#[derive(Default)]
pub(crate) struct BitQueue {
    words: Vec<u64>,
    /// For each group of words, whether one of them may be nonzero. Long gaps are then cheap to pass.
    occupied: Vec<bool>,
    /// The words before this one are zero.
    cursor: usize,
}

impl BitQueue {
    /// An empty set of numbers below `bound`.
    pub fn new(bound: usize) -> Self {
        let groups = bound.div_ceil(GROUP_WORDS * WORD_BITS);
        Self { words: vec![0; GROUP_WORDS * groups], occupied: vec![false; groups], cursor: GROUP_WORDS * groups }
    }

    #[inline]
    pub fn extend(&mut self, numbers: impl Iterator<Item = u32>) {
        let words = &mut self.words[..];
        let occupied = &mut self.occupied[..];
        let mut cursor = self.cursor;
        for number in numbers {
            let word = number as usize / WORD_BITS;
            words[word] |= 1 << (number as usize % WORD_BITS);
            occupied[word / GROUP_WORDS] = true;
            cursor = cursor.min(word);
        }
        self.cursor = cursor;
    }

    #[inline]
    pub fn least(&mut self) -> Option<u32> {
        while *self.words.get(self.cursor)? == 0 {
            self.cursor += 1;
            if self.cursor.is_multiple_of(GROUP_WORDS) {
                let later = &mut self.occupied[self.cursor / GROUP_WORDS - 1..];
                later[0] = false;
                self.cursor += GROUP_WORDS * later[1..].iter().take_while(|&&occupied| !occupied).count();
            }
        }
        Some((WORD_BITS * self.cursor) as u32 + self.words[self.cursor].trailing_zeros())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let least = self.least()?;
        self.words[self.cursor] &= self.words[self.cursor] - 1;
        Some(least)
    }
}

#[cfg(test)]
mod tests {
    use crate::control::Rng;
    use std::collections::BTreeSet;

    #[test]
    fn numbers_come_out_as_from_an_ordered_set() {
        let mut rng = Rng::new(3);
        for bound in [1, 64, 4096, 4097, 100_000] {
            let mut numbers = super::BitQueue::new(bound);
            let mut expected = BTreeSet::new();
            for _ in 0..500 {
                let added: Vec<_> = (0..rng.below(8)).map(|_| rng.below(bound as u64) as u32).collect();
                numbers.extend(added.iter().copied());
                expected.extend(added);
                for _ in 0..rng.below(9) {
                    assert_eq!(numbers.pop(), expected.pop_first());
                }
            }
        }
    }
}
