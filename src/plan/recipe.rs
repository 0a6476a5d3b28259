//! A plan as a value: what was chosen on the first image of a problem, and what every later one follows.

use super::engines::{self, Engine};
use super::{Conversion, Planner};
use crate::control::Result;
use crate::convert::{Algebra, Outline, ReducedBasis, Resultant};
use crate::engine::Boundary;
use crate::engine::f4::{Recording, Task};
use crate::field::Domain;
use crate::lift::Purpose;
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::Session;
use crate::solve::Representation;
use std::sync::Arc;

pub(super) struct Recipe {
    pub start: Start,
    /// What is done with the start's basis, and the outline that this had on the first image.
    pub then: Option<(Then, Arc<Outline>)>,
    /// Only the polynomials without this many first variables are wanted.
    pub gone: usize,
}

pub(super) enum Start {
    /// The input is a reduced basis.
    Given,
    /// The input is a basis in this order.
    Interreduction(ErasedOrder),
    Resultant(Resultant, ErasedOrder),
    Run(RunPlan),
}

pub(super) struct RunPlan {
    pub engine: Engine,
    pub order: ErasedOrder,
    pub weights: Option<Vec<u32>>,
    /// Signatures skip the useless rows by themselves, and have none.
    pub recording: Option<Recording>,
}

pub(super) enum Then {
    Convert {
        target: ErasedOrder,
        conversion: Conversion,
    },
    Radical,
    /// Only the leading monomials.
    Leads,
    /// The list of a representation in this linear form.
    Represent {
        form: Vec<i64>,
        multiplicities: Multiplicities,
    },
}

/// How a representation gets rid of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Multiplicities {
    Absent,
    /// One sequence in the ring itself gives the radical's shape.
    BySequence,
    ByRadical,
}

impl Recipe {
    pub fn of(start: Start) -> Self {
        Self { start, then: None, gone: 0 }
    }

    /// Whether it uses no more of a finite field than its arithmetic, or has another way that does.
    pub fn can_be_taped(&self) -> bool {
        let needs_sequence =
            matches!(self.then, Some((Then::Represent { multiplicities: Multiplicities::BySequence, .. }, _)));
        !needs_sequence && !matches!(self.start, Start::Resultant(..))
    }

    /// `None` if the image is seen to be unlucky.
    pub fn follow<D: Domain>(
        &self,
        field: &D,
        input: Indexed<D::Element>,
        purpose: Purpose,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>> {
        let Some(basis) = self.start.follow(field, input, purpose, session)? else { return Ok(None) };
        let Some((then, outline)) = &self.then else { return Ok(Some(basis.without_variables(self.gone))) };
        if basis.supports != outline.supports {
            return Ok(None);
        }
        let basis = match basis.supports.exponents == outline.supports.exponents {
            true => ReducedBasis::with_outline(field, outline, basis.into()),
            false => ReducedBasis::new(field, basis.into(), &outline.order),
        };
        Ok(then
            .follow(&Planner::in_field(field, session), &basis, purpose)?
            .map(|result| result.without_variables(self.gone)))
    }
}

impl Start {
    pub fn follow<D: Domain>(
        &self,
        field: &D,
        input: Indexed<D::Element>,
        purpose: Purpose,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>> {
        let boundary = || Boundary::new(field, session);
        match self {
            Self::Given => Ok(Some(input)),
            Self::Interreduction(order) => boundary().interreduce(boundary().encode(&input), order, session).map(Some),
            Self::Resultant(resultant, order) => {
                resultant.compute(field, &input, order, purpose == Purpose::Confirmation, session)
            }
            Self::Run(RunPlan { engine, order, weights, recording }) => {
                let input = input.in_descending(order);
                let boundary = boundary();
                if let Some(recording) = recording
                    && purpose == Purpose::Sample
                {
                    return boundary.replay(recording, &input, session);
                }
                let task = Task { weights: weights.as_deref(), ..Task::BASIS };
                boundary
                    .finish(engines::follow(*engine, &boundary.input(&input, order), task, session)?, session)
                    .map(Some)
            }
        }
    }
}

impl Then {
    pub fn leads<D: Domain>(field: &D, basis: &ReducedBasis<D>) -> Indexed<D::Element> {
        let supports = basis.supports();
        let leads = supports.indices.iter().map(|indices| Arc::from(&indices[..1])).collect();
        Indexed {
            supports: supports.with_indices(leads),
            coefficients: vec![vec![field.one_element()]; supports.len()],
        }
    }

    pub fn follow<D: Domain>(
        &self,
        planner: &Planner<D>,
        basis: &ReducedBasis<D>,
        purpose: Purpose,
    ) -> Result<Option<Indexed<D::Element>>> {
        match self {
            // On a tape there is no randomness, and FGLM gives the same basis.
            Self::Convert { target, conversion: Conversion::Krylov } if planner.field.as_finite().is_none() => {
                planner.convert_by(basis, None, target, Conversion::Fglm)
            }
            Self::Convert { target, conversion } => planner.convert_by(basis, None, target, *conversion),
            Self::Leads => Ok(Some(Self::leads(planner.field, basis))),
            Self::Radical => Ok(Some(Arc::unwrap_or_clone(planner.radical_in_field(basis)?.polynomials))),
            Self::Represent { form, multiplicities: Multiplicities::BySequence } if purpose == Purpose::Sample => {
                planner.guess_representation(basis, form)
            }
            Self::Represent { form, multiplicities } => {
                let radical = match multiplicities {
                    Multiplicities::Absent => basis.share(),
                    _ => planner.radical_in_field(basis)?,
                };
                let algebra = Algebra::new(&radical, planner.session)?;
                let shape = planner.shape(&algebra, &algebra.linear_form(form), None)?;
                Ok(shape.map(|shape| Representation::list_over_derivative(&algebra, &shape)))
            }
        }
    }
}
