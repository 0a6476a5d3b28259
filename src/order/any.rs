//! The built-in orders behind one type.

use super::{BlockOrder, DegLex, DegRevLex, Lex, MatrixOrder, TermOrder, Weighted, matrix};
use crate::control::{Error, Result};
use crate::monomial::Exponents;
use std::cmp::Ordering;

/// One of the built-in orders, chosen at run time.
///
/// It parses from `degrevlex`, `deglex`, `lex`, `block:2,3`, `weights:1,5,2` and `matrix:1,1;0,-1`.
///
/// ```
/// use escalier::{order::AnyOrder, prelude::*};
///
/// assert_eq!("lex".parse::<AnyOrder>()?, AnyOrder::Lex);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnyOrder {
    /// See [`DegRevLex`].
    #[default]
    DegRevLex,
    /// See [`DegLex`].
    DegLex,
    /// See [`Lex`].
    Lex,
    /// See [`BlockOrder`].
    Block(BlockOrder),
    /// See [`Weighted`].
    Weighted(Weighted),
    /// See [`MatrixOrder`].
    Matrix(MatrixOrder),
}

macro_rules! each_order {
    ($any:expr, |$order:ident| $body:expr) => {
        each_order!($any, $order, $body, [DegRevLex, DegLex, Lex], [Block, Weighted, Matrix])
    };
    ($any:expr, $order:ident, $body:expr, [$($plain:ident),*], [$($data:ident),*]) => {
        match $any {
            $(AnyOrder::$plain => {
                let $order = &$plain;
                $body
            })*
            $(AnyOrder::$data($order) => $body,)*
        }
    };
}

impl TermOrder for AnyOrder {
    #[inline]
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        each_order!(self, |order| order.compare(a, b))
    }

    fn validate(&self, variables: usize) -> Result<()> {
        each_order!(self, |order| order.validate(variables))
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        Some(self.clone())
    }
}

impl AnyOrder {
    /// Weight vectors that define the order: the first on which two monomials differ decides.
    pub(crate) fn weight_rows(&self, variables: usize) -> Vec<Vec<i64>> {
        let unit =
            |v: usize, sign: i64| (0..variables).map(|other| if other == v { sign } else { 0 }).collect::<Vec<i64>>();
        let graded = |weights: Vec<i64>, range: std::ops::Range<usize>| {
            std::iter::once(weights).chain(range.skip(1).rev().map(move |v| unit(v, -1)))
        };
        match self {
            Self::Lex => (0..variables).map(|v| unit(v, 1)).collect(),
            Self::DegLex => std::iter::once(vec![1; variables]).chain((0..variables).map(|v| unit(v, 1))).collect(),
            Self::DegRevLex => graded(vec![1; variables], 0..variables).collect(),
            Self::Weighted(order) => {
                graded(order.weights().iter().map(|&w| w.into()).collect(), 0..variables).collect()
            }
            Self::Block(order) => order
                .ranges(variables)
                .flat_map(|range| graded((0..variables).map(|v| range.contains(&v).into()).collect(), range))
                .collect(),
            Self::Matrix(order) => order.rows().to_vec(),
        }
    }

    /// Positive weights whose weighted degree the order compares first, if there are any.
    pub(crate) fn grading(&self, variables: usize) -> Option<Vec<u32>> {
        match self {
            Self::DegRevLex | Self::DegLex => Some(vec![1; variables]),
            Self::Lex => (variables <= 1).then(|| vec![1; variables]),
            Self::Block(order) => (order.ranges(variables).next() == Some(0..variables)).then(|| vec![1; variables]),
            Self::Weighted(order) => Some(order.weights().to_vec()),
            Self::Matrix(order) => {
                let small = |&weight: &i64| u32::try_from(weight).ok().filter(|w| (1..=matrix::MAX_WEIGHT).contains(w));
                order.rows().first()?.iter().map(small).collect()
            }
        }
    }
}

impl std::str::FromStr for AnyOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        fn numbers<T: std::str::FromStr>(list: &str) -> Result<Vec<T>> {
            let fault = |item: &str| Error::InvalidOrder(format!("`{item}` is not a size or weight within the limit"));
            list.split(',').map(|item| item.trim().parse().map_err(|_| fault(item))).collect()
        }
        let (name, data) = text.split_once(':').unwrap_or((text, ""));
        match (name.trim().to_lowercase().as_str(), data.is_empty()) {
            ("degrevlex" | "grevlex", true) => Ok(Self::DegRevLex),
            ("deglex" | "grlex", true) => Ok(Self::DegLex),
            ("lex", true) => Ok(Self::Lex),
            ("block", false) => BlockOrder::new(numbers(data)?).map(Self::Block),
            ("weights", false) => Weighted::new(numbers(data)?).map(Self::Weighted),
            ("matrix", false) => {
                MatrixOrder::new(data.split(';').map(numbers).collect::<Result<_>>()?).map(Self::Matrix)
            }
            _ => Err(Error::InvalidOrder(format!(
                "`{text}`; use degrevlex, deglex, lex, block:K1,K2,…, weights:W1,W2,… or matrix:ROW;ROW;…"
            ))),
        }
    }
}

impl std::fmt::Display for AnyOrder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        fn list<T: ToString>(items: &[T]) -> String {
            items.iter().map(T::to_string).collect::<Vec<String>>().join(",")
        }
        match self {
            Self::DegRevLex => f.write_str("degrevlex"),
            Self::DegLex => f.write_str("deglex"),
            Self::Lex => f.write_str("lex"),
            Self::Block(order) => write!(f, "block:{}", list(order.sizes())),
            Self::Weighted(order) => write!(f, "weights:{}", list(order.weights())),
            Self::Matrix(order) => {
                write!(f, "matrix:{}", order.rows().iter().map(|row| list(row)).collect::<Vec<_>>().join(";"))
            }
        }
    }
}
