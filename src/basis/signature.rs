//! A signature-based algorithm, in the manner of F5 and its rewrite-basis descendants.
//!
//! Each polynomial carries its *signature*: the largest term u·eᵢ of a way to write it in the inputs. Signatures
//! are taken in ascending order, each at most once, and only smaller ones may reduce. A signature that is a
//! multiple of a known syzygy's would reduce to zero, and is skipped.

use super::observe::{Phase, Progress, Round};
use super::reducer::Reducer;
use super::{GroebnerBasis, Options, Session, f4};
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::field::codec::{Codec, with_codec};
use crate::linear::Chunk;
use crate::monomial::divisors::DivisorIndex;
use crate::monomial::table::{Layout, Table};
use crate::monomial::{ExponentVec, Exponents, MonomialRepr};
use crate::order::{ErasedOrder, TermOrder};
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, common_ring};
use std::cmp::Ordering;

/// A signature-based algorithm: like Buchberger's, but it foresees nearly all reductions to zero.
///
/// It is exact, and works in the ring's own field and order. It ignores a selection strategy.
///
/// ```
/// use escalier::{SignatureBased, prelude::*, systems};
///
/// let system = systems::katsura(&Ring::<Fp<101>, DegRevLex, 4>::new(["a", "b", "c", "d"]));
/// assert_eq!(SignatureBased::new().run(&system)?, F4::new().run(&system)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SignatureBased {
    options: Options,
}

impl SignatureBased {
    /// The algorithm with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    pub fn options(self, options: Options) -> Self {
        Self { options }
    }

    /// The reduced Gröbner basis of the ideal of `system`. It fails as [`F4::run`](crate::F4::run) does.
    pub fn run<R: PolynomialRing>(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        let ring = common_ring(system)?;
        let session = Session::new(ring, &self.options);
        Ok(GroebnerBasis::new(
            ring,
            basis(ring.field(), &Indexed::new(ring, system), &ErasedOrder::new(ring.order()), &session)?,
            &session,
        ))
    }
}

pub(crate) fn basis<D: Domain>(
    field: &D,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let found = with_codec!(field, session.options.kernel, |codec| complete(field, &codec, system, order, session)?);
    f4::interreduce(field, &found, order, session)
}

/// u·eᵢ, stored as u times the lead of input i. Signatures compare by that monomial and then by i (Schreyer).
#[derive(Clone, PartialEq)]
struct Signature {
    monomial: ExponentVec,
    input: usize,
}

struct Element {
    signature: Signature,
    lead: ExponentVec,
}

impl Element {
    /// The signature of the multiple with this lead.
    fn signature_at(&self, lead: &ExponentVec) -> Result<Signature> {
        Ok(Signature {
            monomial: lead.without(&self.lead).product(&self.signature.monomial)?,
            input: self.signature.input,
        })
    }
}

/// The side of the algorithm that sees no coefficient.
struct Signatures<'a> {
    order: &'a ErasedOrder,
    elements: Vec<Element>,
    leads: DivisorIndex,
    /// For each input, the minimal signatures of known syzygies.
    syzygies: Vec<Vec<ExponentVec>>,
    /// Descending.
    waiting: Vec<Signature>,
}

impl Signatures<'_> {
    fn compare(&self, a: &Signature, b: &Signature) -> Ordering {
        self.order.compare(&a.monomial, &b.monomial).then(a.input.cmp(&b.input))
    }

    fn is_syzygy(&self, signature: &Signature) -> bool {
        self.syzygies[signature.input].iter().any(|known| known.divides(&signature.monomial))
    }

    fn add_syzygy(&mut self, signature: Signature) {
        if !self.is_syzygy(&signature) {
            self.syzygies[signature.input].retain(|known| !signature.monomial.divides(known));
            self.syzygies[signature.input].push(signature.monomial);
        }
    }

    fn enqueue(&mut self, signature: Signature) {
        if let Err(place) = self.waiting.binary_search_by(|known| self.compare(&signature, known)) {
            self.waiting.insert(place, signature);
        }
    }

    /// Of all multiples with this signature, the one with the smallest lead: its element and that lead.
    fn rewriter(&self, signature: &Signature) -> Result<Option<(usize, ExponentVec)>> {
        let mut best: Option<(usize, ExponentVec)> = None;
        for (index, Element { signature: own, lead }) in self.elements.iter().enumerate() {
            if own.input == signature.input && own.monomial.divides(&signature.monomial) {
                let lead = signature.monomial.without(&own.monomial).product(lead)?;
                if best.as_ref().is_none_or(|best| self.order.compare(&lead, &best.1).is_le()) {
                    best = Some((index, lead));
                }
            }
        }
        Ok(best)
    }

    /// An element whose multiple with the lead `monomial` has a signature below `bound`.
    fn reducer(&self, table: &Table, monomial: u32, bound: &Signature) -> Result<Option<usize>> {
        let (words, mut failure) = (table.get(monomial), Ok(()));
        let monomial = ExponentVec::from_fn(table.layout.variables, |variable| table.layout.lanes.get(words, variable));
        let found = self.leads.find(&table.layout, words, 0, |index| {
            let element = &self.elements[index];
            let is_lower = |signature: Signature| self.compare(&signature, bound).is_lt();
            element.lead.divides(&monomial)
                && element.signature_at(&monomial).map_err(|error: Error| failure = Err(error)).is_ok_and(is_lower)
        });
        failure.map(|()| found)
    }

    /// Adds an element, with the syzygies f·g − g·f and the S-pairs that it makes with the earlier ones.
    fn insert(&mut self, new: Element) -> Result<()> {
        for index in 0..self.elements.len() {
            let old = &self.elements[index];
            let (product, lcm) = (old.lead.product(&new.lead)?, old.lead.lcm(&new.lead));
            let larger = match self.compare(&old.signature_at(&lcm)?, &new.signature_at(&lcm)?) {
                Ordering::Equal => continue,
                Ordering::Greater => old,
                Ordering::Less => &new,
            };
            let (syzygy, pair) = (larger.signature_at(&product)?, larger.signature_at(&lcm)?);
            self.add_syzygy(syzygy);
            if !self.is_syzygy(&pair) {
                self.enqueue(pair);
            }
        }
        self.elements.push(new);
        Ok(())
    }
}

fn complete<D: Domain, C: Codec<Element = D::Element>>(
    field: &D,
    codec: &C,
    system: &Indexed<D::Element>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let (kernel, mut reducer) =
        (codec.kernel(), Reducer::new(codec.kernel(), Layout::new(system.variables, order.clone()), session.budget()));
    let inputs = reducer.intern(codec, system)?;
    let mut state = Signatures {
        order,
        elements: Vec::new(),
        leads: DivisorIndex::default(),
        syzygies: vec![Vec::new(); inputs.len()],
        waiting: Vec::new(),
    };
    for (input, row) in system.rows.iter().enumerate().filter(|(_, row)| !row.monomials.is_empty()) {
        state.enqueue(Signature { monomial: ExponentVec::from_exponents(system.monomial(row.monomials[0])), input });
    }
    while let Some(degree) = state.waiting.last().map(|next| next.monomial.degree()) {
        let (mut round, known) =
            (Round { degree, waiting: state.waiting.len(), ..Round::default() }, state.elements.len());
        while let Some(signature) = state.waiting.pop_if(|next| next.monomial.degree() == degree) {
            if state.is_syzygy(&signature) {
                continue;
            }
            if let Some((element, lead)) = state.rewriter(&signature)? {
                let lead = reducer.table.insert_exponents(&lead.to_exponents())?;
                // If even the smallest lead cannot be lowered, this signature has nothing new.
                let Some(lower) = state.reducer(&reducer.table, lead, &signature)? else { continue };
                reducer.add_s_polynomial(element, lower, lead)?;
            } else {
                reducer.add(&inputs[signature.input]);
            }
            session.budget().check_degree(degree)?;
            session.progress(Progress { degree: Some(degree), ..Progress::of(Phase::Elimination, round.selected, 0) });
            round.selected += 1;
            let (monomials, words) = reducer.reduce(|table, monomial| state.reducer(table, monomial, &signature))?;
            let Some(&lead) = monomials.first() else {
                round.zero_reductions += 1;
                state.add_syzygy(signature);
                continue;
            };
            let (waiting, table) = (state.waiting.len(), &reducer.table);
            state.leads.push(&table.layout, table.get(lead));
            state.insert(Element { signature, lead: ExponentVec::from_exponents(&table.exponents(&[lead])[..]) })?;
            round.new_pairs += state.waiting.len() - waiting;
            if table.degree(lead) == 0 {
                state.waiting.clear();
            }
            reducer.rules.push(Chunk::rule(kernel, &monomials, words));
        }
        round.new_polynomials = state.elements.len() - known;
        if session.wants_text() {
            session.describe(field, None, &reducer.export(field, codec, known..state.elements.len()), &mut round);
        }
        if round.selected > 0 {
            session.report(round)?;
        }
    }
    Ok(reducer.export(field, codec, 0..state.elements.len()))
}
