//! What solving a system or a part of it gives, and how such outcomes combine.

/// A value for each variable.
type Point<E> = Vec<E>;

pub(crate) enum Solved<E> {
    /// There are finitely many solutions over the algebraic closure.
    Finite {
        /// Those in the field.
        points: Vec<Point<E>>,
        /// Whether there are any, unless that was not seen.
        is_consistent: Option<bool>,
        /// How many distinct ones there are, if that was seen.
        distinct: Option<usize>,
    },
    /// The solutions over the algebraic closure have this dimension.
    Infinite(usize),
}

impl<E: PartialEq> Solved<E> {
    pub const INCONSISTENT: Self = Self::Finite { points: Vec::new(), is_consistent: Some(false), distinct: Some(0) };

    /// A point shows that the system is consistent, whatever else was seen.
    pub fn finite(points: Vec<Point<E>>, is_consistent: Option<bool>) -> Self {
        Self::Finite {
            is_consistent: if points.is_empty() { is_consistent } else { Some(true) },
            points,
            distinct: None,
        }
    }

    /// The points among so many `distinct` solutions, of which there is at least one.
    pub fn among(points: Vec<Point<E>>, distinct: usize) -> Self {
        Self::Finite { points, is_consistent: Some(true), distinct: Some(distinct) }
    }

    pub fn distinct(&self) -> Option<usize> {
        if let Self::Finite { distinct, .. } = self { *distinct } else { None }
    }

    pub fn is_consistent(&self) -> Option<bool> {
        match self {
            Self::Finite { is_consistent, .. } => *is_consistent,
            Self::Infinite(_) => Some(true),
        }
    }

    /// The solutions of either. A point of both stands twice.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Infinite(a), Self::Infinite(b)) => Self::Infinite(a.max(b)),
            (infinite @ Self::Infinite(_), _) | (_, infinite @ Self::Infinite(_)) => infinite,
            (
                Self::Finite { mut points, is_consistent: a, .. },
                Self::Finite { points: more, is_consistent: b, .. },
            ) => {
                points.extend(more);
                let is_consistent = match (a, b) {
                    (Some(true), _) | (_, Some(true)) => Some(true),
                    (Some(false), Some(false)) => Some(false),
                    _ => None,
                };
                Self::Finite { points, is_consistent, distinct: None }
            }
        }
    }
}
