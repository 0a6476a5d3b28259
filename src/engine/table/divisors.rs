//! Finds the divisors of a monomial among many, 256 candidates at a time.

use super::Layout;
use smallvec::SmallVec;

/// Exponents from this one on share a class, so candidates that have one are checked in full.
const LEVELS: usize = 16;
/// The candidates of one step: the bits of a vector register.
const GROUP: usize = 256;

type Bits = [u64; GROUP / 64];

/// For each variable and each small exponent, the set of entries whose exponent is no higher. The divisors of a
/// monomial are the intersection of one set per variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct DivisorIndex {
    /// The variables that occur in some entry, and the highest class of each.
    used: Vec<(usize, usize)>,
    /// Indexed by position in `used` and class, then by group of entries.
    sets: Vec<Vec<Bits>>,
    all: Vec<Bits>,
    active: Vec<Bits>,
    count: usize,
    has_high_exponents: bool,
}

impl DivisorIndex {
    /// Adds an active entry, numbered after the earlier ones.
    pub fn push(&mut self, layout: &Layout, monomial: &[u64]) {
        for (variable, exponent) in layout.packing.factors(monomial) {
            let position = self.used.iter().position(|used| used.0 == variable).unwrap_or_else(|| {
                self.used.push((variable, 0));
                self.sets.resize(self.used.len() * LEVELS, Vec::new());
                self.used.len() - 1
            });
            let known = self.used[position].1;
            let class = (exponent as usize).min(LEVELS);
            for level in known..class {
                self.sets[position * LEVELS + level] = self.all.clone();
            }
            self.used[position].1 = known.max(class);
            self.has_high_exponents |= class == LEVELS;
        }
        let group = self.count / GROUP;
        let word = self.count % GROUP / 64;
        let bit = 1 << (self.count % 64);
        let record = |set: &mut Vec<Bits>, member: bool| {
            set.resize(group + 1, Bits::default());
            set[group][word] |= if member { bit } else { 0 };
        };
        for (sets, &(variable, classes)) in self.sets.chunks_exact_mut(LEVELS).zip(&self.used) {
            let exponent = layout.packing.get(monomial, variable) as usize;
            for (level, set) in sets[..classes].iter_mut().enumerate() {
                record(set, exponent <= level);
            }
        }
        record(&mut self.all, true);
        record(&mut self.active, true);
        self.count += 1;
    }

    pub fn deactivate(&mut self, entry: usize) {
        self.active.as_flattened_mut()[entry / 64] &= !(1 << (entry % 64));
    }

    /// The first active entry that divides `monomial`; `entry` gives each one's monomial.
    #[inline]
    pub fn first_active<'a>(
        &self,
        layout: &Layout,
        monomial: &[u64],
        entry: impl Fn(usize) -> &'a [u64],
    ) -> Option<usize> {
        self.search(layout, monomial, &self.active, 0, |index| {
            !self.has_high_exponents || layout.divides(entry(index), monomial)
        })
    }

    /// The first entry from `start` on, active or not, that may divide `monomial` and that `accept` takes.
    #[inline]
    pub fn find(
        &self,
        layout: &Layout,
        monomial: &[u64],
        start: usize,
        accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.search(layout, monomial, &self.all, start, accept)
    }

    /// Visits the active entries that exceed `monomial` in at most one variable, and maybe some with high exponents.
    pub fn visit_near_divisors(&self, layout: &Layout, monomial: &[u64], mut visit: impl FnMut(usize)) {
        let sets = self.sets_of(layout, monomial, |_| true);
        for (group, &active) in self.active.iter().enumerate() {
            let mut never_exceed = active;
            let mut exceed_once_at_most = active;
            for set in &sets {
                for (word, &fits) in set[group].iter().enumerate() {
                    exceed_once_at_most[word] = never_exceed[word] | (exceed_once_at_most[word] & fits);
                    never_exceed[word] &= fits;
                }
            }
            members(group, exceed_once_at_most).for_each(&mut visit);
        }
    }

    /// Visits the active entries that exceed `monomial` in none of the `marked` variables, and maybe some with high
    /// exponents.
    pub fn visit_bounded(&self, layout: &Layout, monomial: &[u64], marked: &[u64], mut visit: impl FnMut(usize)) {
        let sets = self.sets_of(layout, monomial, |variable| layout.packing.get(marked, variable) != 0);
        for (group, &active) in self.active.iter().enumerate() {
            members(group, intersection(active, &sets, group)).for_each(&mut visit);
        }
    }

    /// For each variable that `counts`, the entries that do not exceed `monomial` in it, unless those may be all.
    #[inline(always)]
    fn sets_of(&self, layout: &Layout, monomial: &[u64], counts: impl Fn(usize) -> bool) -> SmallVec<[&[Bits]; 64]> {
        let mut sets = SmallVec::new();
        for (position, &(variable, classes)) in self.used.iter().enumerate() {
            let level = layout.packing.get(monomial, variable) as usize;
            if level < classes && counts(variable) {
                sets.push(&self.sets[position * LEVELS + level][..]);
            }
        }
        sets
    }

    #[inline(always)]
    fn search(
        &self,
        layout: &Layout,
        monomial: &[u64],
        among: &[Bits],
        start: usize,
        mut accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let sets = self.sets_of(layout, monomial, |_| true);
        for (group, &among) in among.iter().enumerate().skip(start / GROUP) {
            for entry in members(group, intersection(among, &sets, group)) {
                if entry >= start && accept(entry) {
                    return Some(entry);
                }
            }
        }
        None
    }
}

/// The entries of a group that are `among` these, and in all `sets`.
#[inline(always)]
fn intersection(among: Bits, sets: &[&[Bits]], group: usize) -> Bits {
    sets.iter().fold(among, |found, set| std::array::from_fn(|word| found[word] & set[group][word]))
}

/// The numbers of a group's entries whose `bits` are set, ascending.
#[inline(always)]
fn members(group: usize, mut bits: Bits) -> impl Iterator<Item = usize> {
    let mut word = 0;
    std::iter::from_fn(move || {
        while *bits.get(word)? == 0 {
            word += 1;
        }
        let bit = bits[word].trailing_zeros() as usize;
        bits[word] &= bits[word] - 1;
        Some(group * GROUP + word * 64 + bit)
    })
}
