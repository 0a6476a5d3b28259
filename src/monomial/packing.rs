//! Exponents side by side in 64-bit words. The top bit of each cell is kept clear, as a guard: it catches an
//! overflow, and lets one subtraction compare all cells.

/// A width of cells: 8, 16 or 32 bits. The first variable is in the lowest cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packing {
    pub bits: u32,
    /// log₂ of the cells in a word.
    shift: u32,
    pub guards: u64,
}

impl Packing {
    pub const fn new(bits: u32) -> Self {
        Self { bits, shift: (64 / bits).ilog2(), guards: (u64::MAX / ((1 << bits) - 1)) << (bits - 1) }
    }

    pub fn words(self, variables: usize) -> usize {
        variables.div_ceil(1 << self.shift).max(1)
    }

    #[inline(always)]
    fn locate(self, variable: usize) -> (usize, u32) {
        (variable >> self.shift, (variable as u32 & ((1 << self.shift) - 1)) * self.bits)
    }

    #[inline(always)]
    pub fn get(self, words: &[u64], variable: usize) -> u32 {
        let (word, offset) = self.locate(variable);
        (words[word] >> offset & ((1 << self.bits) - 1)) as u32
    }

    /// Multiplies by a variable whose exponent has room.
    pub fn raise(self, words: &mut [u64], variable: usize) {
        let (word, offset) = self.locate(variable);
        words[word] += 1 << offset;
    }

    /// Returns whether the exponents fit.
    pub fn pack(self, exponents: &[u32], words: &mut [u64]) -> bool {
        words.fill(0);
        for (variable, &exponent) in exponents.iter().enumerate() {
            let (word, offset) = self.locate(variable);
            words[word] |= u64::from(exponent) << offset;
        }
        exponents.iter().all(|exponent| exponent >> (self.bits - 1) == 0)
    }

    /// The guard bits of the cells where a ≥ b.
    #[inline(always)]
    pub fn at_least(self, a: u64, b: u64) -> u64 {
        ((a | self.guards) - b) & self.guards
    }

    /// max(a − b, 0) in each cell.
    #[inline(always)]
    pub fn excess(self, a: u64, b: u64) -> u64 {
        let kept = self.at_least(a, b);
        ((a | self.guards) - b) & (kept - (kept >> (self.bits - 1)))
    }

    /// The guard bits of the cells that are not zero.
    #[inline(always)]
    pub fn occupied(self, a: u64) -> u64 {
        self.at_least(0, a) ^ self.guards
    }

    /// The sum of the cells.
    #[inline(always)]
    pub fn sum(self, word: u64) -> u64 {
        const EVEN_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
        match self.bits {
            8 => ((word + (word >> 8)) & EVEN_BYTES).wrapping_mul(0x0001_0001_0001_0001) >> 48,
            16 => (0..4).map(|cell| word >> (16 * cell) & 0xffff).sum(),
            _ => (word >> 32) + (word & 0xffff_ffff),
        }
    }

    /// The cells that are not zero, as variables and their exponents.
    #[inline(always)]
    pub fn factors(self, words: &[u64]) -> impl Iterator<Item = (usize, u32)> {
        words.iter().enumerate().flat_map(move |(index, &word)| {
            let mut left = self.occupied(word);
            std::iter::from_fn(move || {
                let offset = (left != 0).then(|| left.trailing_zeros() + 1 - self.bits)?;
                left &= left - 1;
                let variable = (index << self.shift) + (offset >> (6 - self.shift)) as usize;
                Some((variable, (word >> offset & ((1 << self.bits) - 1)) as u32))
            })
        })
    }
}
