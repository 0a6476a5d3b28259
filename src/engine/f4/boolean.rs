//! Systems over GF(2) that have the field equation x² + x of each of their variables.
//!
//! Once those are in the basis, a multiple of a tail may be reduced by them on the spot: x·x is x. That only lowers
//! monomials, so the row is as good as the true multiple, and most columns with a square are never made.

use super::Run;
use super::select::WaitingInput;
use super::store::Store;

/// The highest degree of a field equation, if the `inputs` have one for each variable that occurs.
pub(super) fn field_equations_degree(store: &Store, inputs: &[WaitingInput]) -> Option<u64> {
    if !store.eliminator.is_boolean() {
        return None;
    }
    let layout = store.layout();
    let mut occurring = vec![0; layout.length];
    let mut with_equation = vec![0; layout.length];
    let mut degree = None;
    for input in inputs {
        let support = store.support(input.tail);
        for &id in support {
            layout.mark_variables(store.monomials.get(id), &mut occurring);
        }
        if let &[lead, last] = support
            && let variable = store.monomials.get(last)
            && layout.is_variable(variable)
            && layout.product(variable, variable).is_ok_and(|square| square[..] == *store.monomials.get(lead))
        {
            layout.mark_variables(variable, &mut with_equation);
            degree = degree.max(Some(input.degree));
        }
    }
    degree.filter(|_| with_equation == occurring)
}

impl Run<'_> {
    /// Between two rounds: takes products modulo the field equations from now on, if none of them waits any more.
    pub(super) fn notice_field_equations(&mut self) {
        if let Some(degree) = self.field_equations_degree {
            self.store.is_boolean = self.waiting_inputs.last().is_none_or(|lowest| lowest.degree > degree);
        }
    }
}
