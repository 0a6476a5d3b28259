//! Any order behind one type, so that the engines are compiled once.

use super::{AnyOrder, TermOrder};
use crate::monomial::Exponents;
use std::cmp::Ordering;
use std::fmt::Debug;

/// An order on monomials as plain exponents, which needs no type parameter. The engines work with it.
#[derive(Clone)]
pub(crate) enum ErasedOrder {
    Builtin(AnyOrder),
    Custom(std::sync::Arc<Comparison>),
}

type Comparison = dyn Fn(&[u32], &[u32]) -> Ordering + Send + Sync;

impl ErasedOrder {
    pub const DEGREVLEX: Self = Self::Builtin(AnyOrder::DegRevLex);

    pub const LEX: Self = Self::Builtin(AnyOrder::Lex);

    pub fn new<O: TermOrder>(order: &O) -> Self {
        if let Some(builtin) = order.as_builtin() {
            return Self::Builtin(builtin);
        }
        let custom = order.clone();
        Self::custom(move |a, b| custom.compare(a, b))
    }

    /// Whether a weighted degree is known to be compared first.
    pub fn is_graded(&self, variables: usize) -> bool {
        matches!(self, Self::Builtin(order) if order.grading(variables).is_some())
    }

    /// By the degree in the first `gone` variables, and then by degrevlex on all. It eliminates them with a far smaller
    /// basis than a block order has.
    pub fn eliminating(gone: usize) -> Self {
        Self::custom(move |a, b| {
            a[..gone].degree().cmp(&b[..gone].degree()).then_with(|| super::DegRevLex.compare(a, b))
        })
    }

    pub fn custom(compare: impl Fn(&[u32], &[u32]) -> Ordering + Send + Sync + 'static) -> Self {
        Self::Custom(std::sync::Arc::new(compare))
    }
}

impl PartialEq for ErasedOrder {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Builtin(a), Self::Builtin(b)) => a == b,
            (Self::Custom(a), Self::Custom(b)) => std::sync::Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Debug for ErasedOrder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.as_builtin().fmt(f)
    }
}

impl TermOrder for ErasedOrder {
    #[inline]
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        match self {
            Self::Builtin(order) => order.compare(a, b),
            Self::Custom(compare) => compare(&a.to_exponents(), &b.to_exponents()),
        }
    }

    fn as_builtin(&self) -> Option<AnyOrder> {
        if let Self::Builtin(order) = self { Some(order.clone()) } else { None }
    }
}
