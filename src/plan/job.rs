//! The work that is lifted: done once on a first image, which gives a recipe for the others.

use super::recipe::{Multiplicities, Recipe, Start, Then};
use super::{Conversion, Method, Planner};
use crate::control::{Result, lock};
use crate::convert::{Outline, ReducedBasis};
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use std::sync::{Arc, Mutex};

pub(super) enum Job<'a> {
    Basis {
        order: &'a ErasedOrder,
        method: Method,
    },
    /// The input is a basis with this outline.
    Convert {
        outline: &'a Arc<Outline>,
        target: &'a ErasedOrder,
        first: Conversion,
    },
    Radical {
        outline: &'a Arc<Outline>,
    },
    /// The list of a representation, whose linear `form` is left here. If there are no solutions, or infinitely many,
    /// the form is empty and the result is the leads of the basis.
    Represent {
        form: &'a Mutex<Vec<i64>>,
    },
}

impl Job<'_> {
    pub fn run<D: Domain>(
        &self,
        planner: &Planner<D>,
        image: Indexed<D::Element>,
    ) -> Result<(Indexed<D::Element>, Recipe)> {
        let from_basis = |then: Then, outline: &Arc<Outline>| Recipe {
            then: Some((then, outline.clone())),
            ..Recipe::of(Start::Given)
        };
        match *self {
            Self::Basis { order, method } => planner.learn_basis(&image, order, method, None, true),
            Self::Convert { outline, target, first } => {
                let basis = ReducedBasis::with_outline(planner.field, outline, image.into());
                let (conversion, result) = planner.convert_somehow(&basis, None, target, first)?;
                Ok((result, from_basis(Then::Convert { target: target.clone(), conversion }, outline)))
            }
            Self::Radical { outline } => {
                let radical =
                    planner.radical_in_field(&ReducedBasis::with_outline(planner.field, outline, image.into()))?;
                Ok((Arc::unwrap_or_clone(radical.polynomials), from_basis(Then::Radical, outline)))
            }
            Self::Represent { form } => represent(planner, &image, &mut lock(form)),
        }
    }
}

fn represent<D: Domain>(
    planner: &Planner<D>,
    system: &Indexed<D::Element>,
    chosen_form: &mut Vec<i64>,
) -> Result<(Indexed<D::Element>, Recipe)> {
    let (variety, recipe) = planner.learn_variety(system, true)?;
    let outline = variety.basis.outline.clone();
    let Some((form, is_radical, list)) = planner.learn_representation(&variety)? else {
        chosen_form.clear();
        return Ok((
            Then::leads(planner.field, &variety.basis),
            Recipe { then: Some((Then::Leads, outline)), ..recipe },
        ));
    };
    chosen_form.clone_from(&form);
    let multiplicities = if is_radical {
        Multiplicities::Absent
    } else if planner.guess_representation(&variety.basis, &form)?.as_ref() == Some(&list) {
        Multiplicities::BySequence
    } else {
        Multiplicities::ByRadical
    };
    Ok((list, Recipe { then: Some((Then::Represent { form, multiplicities }, outline)), ..recipe }))
}
