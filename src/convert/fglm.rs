//! FGLM (Faugère, Gianni, Lazard and Mora, 1993) and the minimal polynomial: both look for the first linear
//! relations among normal forms.

use super::algebra::Forms;
use super::{Algebra, QBGenerator, Shape};
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::linear::LinDepMill;
use crate::monomial::{ExponentVec, Exponents, shifted};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Terms, slices};
use crate::run::Session;
use crate::run::observe::Phase;
use std::collections::HashMap;

/// The longest vectors that a mill is given: its memory is quadratic.
pub(crate) const MAX_MILLED: usize = 1 << 15;

/// The kernel of a linear map on polynomials, when that kernel is an ideal.
pub(crate) struct Relations<D: Domain> {
    pub basis: Indexed<D::Element>,
    /// Ascending. The mill holds their images.
    pub staircase: Vec<Vec<u32>>,
    pub mill: LinDepMill<D>,
}

/// Multiplies the image of a monomial by a variable.
type Times<'a, E> = &'a mut dyn FnMut(usize, &[E]) -> Result<Vec<E>>;

fn new_mill<D: Domain>(field: &D, length: usize, session: &Session) -> Result<LinDepMill<D>> {
    if length > MAX_MILLED {
        return Err(Error::Limit(format!("dense linear algebra takes quotient rings of degree at most {MAX_MILLED}")));
    }
    Ok(LinDepMill::on_kernel(field, length, session.options.kernel))
}

/// Takes the monomials in ascending order. One whose image depends on the earlier ones leads a polynomial of the
/// basis, and any other joins the staircase. `one` is the image of 1.
pub(crate) fn relations<D: Domain>(
    field: &D,
    order: &ErasedOrder,
    variables: usize,
    one: &[D::Element],
    times: Times<D::Element>,
    session: &Session,
) -> Result<Relations<D>> {
    let mut generator = QBGenerator::<ErasedOrder, ExponentVec>::new(order.clone(), variables)?;
    let mut mill = new_mill(field, one.len(), session)?;
    let mut stairs: HashMap<ExponentVec, usize> = HashMap::new();
    let mut images: Vec<Vec<D::Element>> = Vec::new();
    let mut tails: Vec<Vec<D::Element>> = Vec::new();
    while let Some(corner) = generator.smallest_corner() {
        session.step(Phase::ChangeOfOrder, mill.rank(), one.len())?;
        let image = match corner.exponents().rposition(|exponent| exponent > 0) {
            Some(variable) => times(variable, &images[stairs[&shifted(&corner, variable, -1)]])?,
            None => one.to_vec(),
        };
        if let Some(tail) = mill.append(&image)? {
            generator.avoid(&corner)?;
            tails.push(tail);
        } else {
            generator.accept(&corner)?;
            stairs.insert(corner, images.len());
            images.push(image);
        }
    }
    let mut polynomials = Vec::with_capacity(tails.len());
    for (lead, tail) in (mill.rank() as u32..).zip(tails) {
        polynomials.push(Terms::of_relation(field, lead, tail));
    }
    let mut monomials = stairs_and_leads(&generator);
    let basis = Indexed::sorted(variables, order, &slices(&monomials), polynomials);
    monomials.truncate(mill.rank());
    Ok(Relations { basis, staircase: monomials, mill })
}

fn stairs_and_leads(generator: &QBGenerator<ErasedOrder, ExponentVec>) -> Vec<Vec<u32>> {
    generator
        .staircase()
        .iter()
        .chain(generator.avoided())
        .map(|monomial| monomial.to_exponents().into_owned())
        .collect()
}

impl<D: Domain> Algebra<'_, D> {
    /// The reduced basis in another order.
    pub fn fglm(&self, order: &ErasedOrder) -> Result<Indexed<D::Element>> {
        let first_forms = self.one_and_variables()?;
        let one = first_forms.dense(0);
        let mut matrices: Vec<Option<Forms<D>>> = (0..self.variables()).map(|_| None).collect();
        let mut times = |variable: usize, image: &[D::Element]| {
            // Many variables are only ever multiplied by 1, and so need no matrix.
            if image == one {
                return Ok(first_forms.dense(variable + 1));
            }
            let matrix = match &mut matrices[variable] {
                Some(matrix) => matrix,
                empty => empty.insert(self.multiplication(&self.variable(variable))?),
            };
            Ok(matrix.combine(image))
        };
        Ok(relations(self.field, order, self.variables(), &one, &mut times, self.session)?.basis)
    }

    /// The minimal polynomial of `element`, lowest coefficient first.
    pub fn minimal_polynomial(&self, element: &Indexed<D::Element>) -> Result<Vec<D::Element>> {
        self.mill_powers(element, &mut new_mill(self.field, self.degree(), self.session)?)
    }

    /// The minimal polynomial. The mill is left with the lower powers of `element`.
    fn mill_powers(&self, element: &Indexed<D::Element>, mill: &mut LinDepMill<D>) -> Result<Vec<D::Element>> {
        let matrix = self.multiplication(element)?;
        let mut power = self.one_and_variables()?.dense(0);
        loop {
            self.session.step(Phase::ChangeOfOrder, mill.rank(), self.degree())?;
            if let Some(mut minimal) = mill.append(&power)? {
                for coefficient in &mut minimal {
                    *coefficient = self.field.negative(coefficient);
                }
                minimal.push(self.field.one_element());
                return Ok(minimal);
            }
            power = matrix.combine(&power);
        }
    }

    /// The ring as polynomials in `element`, or `None` if its powers do not span the ring.
    pub fn shape_by_mill(&self, element: &Indexed<D::Element>) -> Result<Option<Shape<D::Element>>> {
        let mut mill = new_mill(self.field, self.degree(), self.session)?;
        let minimal = self.mill_powers(element, &mut mill)?;
        if mill.rank() < self.degree() {
            return Ok(None);
        }
        let first_forms = self.one_and_variables()?;
        let mut coordinates = Vec::with_capacity(self.variables());
        for variable in 0..self.variables() {
            let Some(coordinate) = mill.append(&first_forms.dense(variable + 1))? else { return Ok(None) };
            coordinates.push(coordinate);
        }
        Ok(Some(Shape { minimal, coordinates }))
    }
}
