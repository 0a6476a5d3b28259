//! A set of small numbers that gives out its least: a priority queue with no comparisons.

#[derive(Default)]
pub(crate) struct Places {
    words: Vec<u64>,
    /// For each 64 words, whether one of them may be nonzero. Long gaps are then cheap to pass.
    occupied: Vec<bool>,
    /// The words before this one are zero.
    cursor: usize,
}

impl Places {
    /// An empty set of numbers below `bound`.
    pub fn new(bound: usize) -> Self {
        let groups = bound.div_ceil(64 * 64);
        Self { words: vec![0; 64 * groups], occupied: vec![false; groups], cursor: 64 * groups }
    }

    #[inline]
    pub fn extend(&mut self, places: impl Iterator<Item = u32>) {
        let (words, occupied) = (&mut self.words[..], &mut self.occupied[..]);
        self.cursor = places.fold(self.cursor, |cursor, place| {
            let word = place as usize / 64;
            words[word] |= 1 << (place % 64);
            occupied[word / 64] = true;
            cursor.min(word)
        });
    }

    #[inline]
    pub fn least(&mut self) -> Option<u32> {
        while *self.words.get(self.cursor)? == 0 {
            self.cursor += 1;
            if self.cursor.is_multiple_of(64) {
                let later = &mut self.occupied[self.cursor / 64 - 1..];
                later[0] = false;
                self.cursor += 64 * later[1..].iter().take_while(|&&occupied| !occupied).count();
            }
        }
        Some(64 * self.cursor as u32 + self.words[self.cursor].trailing_zeros())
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
    fn places_come_out_as_from_an_ordered_set() {
        let mut rng = Rng::new(3);
        for bound in [1, 64, 4096, 4097, 100_000] {
            let (mut places, mut expected) = (super::Places::new(bound), BTreeSet::new());
            for _ in 0..500 {
                let added: Vec<_> = (0..rng.below(8)).map(|_| rng.below(bound as u64) as u32).collect();
                places.extend(added.iter().copied());
                expected.extend(added);
                (0..rng.below(9)).for_each(|_| assert_eq!(places.pop(), expected.pop_first()));
            }
        }
    }
}
