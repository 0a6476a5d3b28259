//! FGLM and the minimal polynomial: both look for the first linear relations among normal forms.

use super::algebra::{Algebra, Forms};
use super::{QBGenerator, Shape};
use crate::basis::Session;
use crate::basis::observe::Phase;
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::linear::LinDepMill;
use crate::monomial::{ExponentVec, Exponents, shifted};
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use std::collections::HashMap;

/// The longest vectors that a mill is given: its memory is quadratic.
pub(crate) const MAX_MILLED: usize = 1 << 15;

/// The kernel of a linear map on polynomials, when that kernel is an ideal.
pub(super) struct Relations<D: Domain> {
    pub basis: Indexed<D::Element>,
    /// Ascending. The mill holds their images.
    pub staircase: Vec<Vec<u32>>,
    pub mill: LinDepMill<D>,
}

fn new_mill<D: Domain>(field: &D, length: usize, session: &Session) -> Result<LinDepMill<D>> {
    if length > MAX_MILLED {
        return Err(Error::Limit(format!("dense linear algebra takes quotient rings of degree at most {MAX_MILLED}")));
    }
    Ok(LinDepMill::on_kernel(field, length, session.options.kernel))
}

/// Takes the monomials in ascending order. One whose image depends on the earlier ones leads a polynomial of the
/// basis, and any other joins the staircase. `one` is the image of 1, and `times` multiplies an image by a variable.
pub(super) fn relations<D: Domain>(
    field: &D,
    (order, variables): (&ErasedOrder, usize),
    one: Vec<D::Element>,
    mut times: impl FnMut(usize, &[D::Element]) -> Result<Vec<D::Element>>,
    session: &Session,
) -> Result<Relations<D>> {
    let (mut generator, mut mill) =
        (QBGenerator::<ErasedOrder, ExponentVec>::new(order.clone(), variables)?, new_mill(field, one.len(), session)?);
    let (mut images, mut tails) = (HashMap::<ExponentVec, Vec<D::Element>>::new(), Vec::new());
    while let Some(corner) = generator.smallest_corner() {
        session.step(Phase::ChangeOfOrder, mill.rank(), one.len())?;
        let image = match corner.exponents().rposition(|exponent| exponent > 0) {
            Some(variable) => times(variable, &images[&shifted(&corner, variable, -1)])?,
            None => one.clone(),
        };
        if let Some(tail) = mill.append(&image)? {
            generator.avoid(&corner)?;
            tails.push(tail);
        } else {
            generator.accept(&corner)?;
            images.insert(corner, image);
        }
    }
    let mut monomials: Vec<Vec<u32>> =
        generator.staircase().iter().chain(generator.avoided()).map(|m| m.to_exponents().into_owned()).collect();
    let polynomial = |(lead, tail): (u32, Vec<D::Element>)| {
        let tail =
            (0..).zip(tail).filter(|term| !field.vanishes(&term.1)).map(|(index, c)| (index, field.negative(&c)));
        tail.chain([(lead, field.one_element())]).collect()
    };
    let basis =
        Indexed::sorted(variables, order, &monomials, (mill.rank() as u32..).zip(tails).map(polynomial).collect());
    monomials.truncate(mill.rank());
    Ok(Relations { basis, staircase: monomials, mill })
}

impl<D: Domain> Algebra<D> {
    /// The reduced basis in another order (Faugère, Gianni, Lazard and Mora).
    pub fn fglm(&self, order: &ErasedOrder) -> Result<Indexed<D::Element>> {
        let (start, mut matrices) = (self.one_and_variables()?, HashMap::<usize, Forms<D>>::new());
        let one = self.dense(start[0].clone());
        let times = |variable: usize, image: &[D::Element]| {
            // Many variables are only ever multiplied by 1, and so need no matrix.
            if image == one {
                return Ok(self.dense(start[variable + 1].clone()));
            }
            if let std::collections::hash_map::Entry::Vacant(slot) = matrices.entry(variable) {
                slot.insert(self.multiplication(&self.variable(variable))?);
            }
            Ok(matrices[&variable].combine(image))
        };
        Ok(relations(&self.field, (order, self.variables()), one.clone(), times, &self.session)?.basis)
    }

    /// The minimal polynomial of `element`, lowest coefficient first, and a mill that holds its lower powers.
    pub fn minimal_polynomial(&self, element: &Indexed<D::Element>) -> Result<(Vec<D::Element>, LinDepMill<D>)> {
        let (mut mill, matrix) = (new_mill(&self.field, self.degree(), &self.session)?, self.multiplication(element)?);
        let mut power = self.dense(self.one_and_variables()?.swap_remove(0));
        loop {
            self.session.step(Phase::ChangeOfOrder, mill.rank(), self.degree())?;
            if let Some(lower) = mill.append(&power)? {
                return Ok((
                    lower.iter().map(|c| self.field.negative(c)).chain([self.field.one_element()]).collect(),
                    mill,
                ));
            }
            power = matrix.combine(&power);
        }
    }

    /// The ring as polynomials in `element`, or `None` if its powers do not span the ring.
    pub(super) fn shape_by_mill(&self, element: &Indexed<D::Element>) -> Result<Option<Shape<D::Element>>> {
        let (minimal, mut mill) = self.minimal_polynomial(element)?;
        if mill.rank() < self.degree() {
            return Ok(None);
        }
        let coordinates =
            self.one_and_variables()?.into_iter().skip(1).map(|variable| mill.append(&self.dense(variable)));
        Ok(coordinates.collect::<Result<Option<_>>>()?.map(|coordinates| Shape { minimal, coordinates }))
    }
}
