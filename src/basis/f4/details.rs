//! A run's state as plain polynomials, for observers and for interrupted runs.

use super::engine::Engine;
use super::store::Tail;
use super::symbolic::Plan;
use crate::basis::session::SHOWN;
use crate::field::Domain;
use crate::field::codec::Codec;
use crate::linear::NO_LEAD;
use crate::polynomial::Indexed;

impl<D: Domain, C: Codec<Element = D::Element>> Engine<'_, D, C> {
    /// Some elements of the basis.
    pub(super) fn elements(&self, elements: impl Iterator<Item = usize>) -> Indexed<D::Element> {
        let mut monomials = self.store.monomials.clone();
        let mut terms = |element: usize| {
            let (tail, lead) = (self.store.tails[element], monomials.insert(self.store.leads.get(element)));
            self.terms(Some(lead), self.store.support(tail), tail)
        };
        let rows = elements.map(&mut terms).collect();
        Indexed::from_table(&monomials, rows)
    }

    /// The rows of a matrix, unless it is too large to show.
    pub(super) fn small_matrix(&self, plan: &Plan) -> Option<Indexed<D::Element>> {
        let (matrix, mut rows) = (&plan.matrix, Vec::new());
        if matrix.columns.max(matrix.entries.len()) > SHOWN {
            return None;
        }
        for band in matrix.reducers.iter().chain(&matrix.targets) {
            for entry in matrix.entries(band) {
                let lead = (entry.lead != NO_LEAD).then_some(entry.lead);
                rows.push(self.terms(
                    lead,
                    matrix.columns(band),
                    Tail { block: band.block, row: entry.row, start: band.start },
                ));
            }
        }
        Some(Indexed::from_table(&plan.monomials, rows))
    }

    fn terms(&self, lead: Option<u32>, support: &[u32], tail: Tail) -> Vec<(u32, D::Element)> {
        let signed = |value: D::Element| if lead.is_some() { self.field.negative(&value) } else { value };
        let tail = support.iter().copied().zip(self.coefficients(tail).into_iter().map(signed));
        lead.map(|lead| (lead, self.field.one_element()))
            .into_iter()
            .chain(tail)
            .filter(|term| !self.field.vanishes(&term.1))
            .collect()
    }
}
