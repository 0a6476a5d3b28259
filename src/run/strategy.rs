//! Selection strategies: which critical pairs a round takes.

use crate::control::{Error, Result};

/// A critical pair that waits for its turn.
///
/// ```
/// use escalier::strategy::{Pair, Strategy};
///
/// struct Sweetest;
/// impl Strategy for Sweetest {
///     fn select(&self, waiting: &[Pair]) -> Vec<usize> {
///         Vec::from_iter((0..waiting.len()).min_by_key(|&index| waiting[index].sugar))
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The older polynomial's place in the basis.
    pub first: usize,
    /// The newer polynomial's place in the basis.
    pub second: usize,
    /// The degree of the least common multiple of the leading monomials.
    pub degree: u64,
    /// The degree that the S-polynomial would have if the inputs were homogenised.
    pub sugar: u64,
}

/// Chooses the pairs of a round. The basis does not depend on it; the time does.
///
/// ```
/// use escalier::strategy::{Pair, Strategy};
///
/// struct Newest;
///
/// impl Strategy for Newest {
///     fn select(&self, waiting: &[Pair]) -> Vec<usize> {
///         vec![waiting.len() - 1]
///     }
/// }
/// let options = escalier::Options::new().strategy(Newest);
/// ```
pub trait Strategy: Send + Sync {
    /// The indices of at least one of `waiting`, which is not empty and lists the oldest pair first.
    fn select(&self, waiting: &[Pair]) -> Vec<usize>;
}

/// Every waiting pair.
///
/// ```
/// use escalier::{Options, strategy::AllPairs, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// assert_eq!(F4::new().options(Options::new().strategy(AllPairs)).run(&system)?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct AllPairs;

/// The oldest pair, which makes F4 into Buchberger's algorithm.
///
/// ```
/// use escalier::{Options, strategy::FirstPair, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// assert_eq!(F4::new().options(Options::new().strategy(FirstPair)).run(&system)?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstPair;

/// The pairs of the lowest degree. It is F4's default in graded orders.
///
/// ```
/// use escalier::{Options, strategy::Normal, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// assert_eq!(F4::new().options(Options::new().strategy(Normal)).run(&system)?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Normal;

/// The pairs of the lowest sugar. It is the default of Buchberger's algorithm.
///
/// ```
/// use escalier::{Options, strategy::Sugar, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// assert_eq!(F4::new().options(Options::new().strategy(Sugar)).run(&system)?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Sugar;

impl Strategy for AllPairs {
    fn select(&self, waiting: &[Pair]) -> Vec<usize> {
        (0..waiting.len()).collect()
    }
}

impl Strategy for FirstPair {
    fn select(&self, _waiting: &[Pair]) -> Vec<usize> {
        vec![0]
    }
}

impl Strategy for Normal {
    fn select(&self, waiting: &[Pair]) -> Vec<usize> {
        lowest(waiting, |pair| pair.degree)
    }
}

impl Strategy for Sugar {
    fn select(&self, waiting: &[Pair]) -> Vec<usize> {
        lowest(waiting, |pair| pair.sugar)
    }
}

fn lowest(waiting: &[Pair], key: impl Fn(&Pair) -> u64) -> Vec<usize> {
    let least = waiting.iter().map(&key).min();
    (0..waiting.len()).filter(|&index| Some(key(&waiting[index])) == least).collect()
}

/// Removes the pairs that `strategy` selects from `waiting`, which is not empty, and returns them.
pub(crate) fn take_selected(strategy: &dyn Strategy, waiting: &mut Vec<Pair>) -> Result<Vec<Pair>> {
    let indices = strategy.select(waiting);
    let mut chosen = vec![false; waiting.len()];
    if indices.is_empty() || indices.iter().any(|&index| index >= waiting.len()) {
        return Err(Error::InvalidArgument("a strategy must select at least one pair, and only waiting ones".into()));
    }
    for index in indices {
        chosen[index] = true;
    }
    let mut chosen = chosen.into_iter();
    Ok(waiting.extract_if(.., |_| chosen.next() == Some(true)).collect())
}
