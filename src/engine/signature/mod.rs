//! A signature-based algorithm, in the manner of F5 (Faugère, 2002) and its rewrite-basis descendants.
//!
//! Each polynomial carries its *signature*: the largest term u·eᵢ of a way to write it in the inputs. Signatures
//! are taken in ascending order, each at most once, and only smaller ones may reduce. A signature that is a
//! multiple of a known syzygy's would reduce to zero, and is skipped.

mod book;

use super::rewriter::Rewriter;
use super::table::{BasisIndex, Layout};
use super::{Encoded, Halt, Input};
use crate::control::{Error, Result};
use crate::run::Session;
use crate::run::observe::{Phase, Progress, Round};
use book::{Book, Signature, Start};

/// What a run has cost so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub reductions: usize,
    pub zero_reductions: usize,
    /// The products of coefficients.
    pub products: usize,
    /// The distinct monomials that were met.
    pub monomials: usize,
    /// The degree of the next signature.
    pub degree: u64,
}

/// A Gröbner basis, which is not yet reduced; or `None` as soon as `gives_up` says so.
pub(crate) fn basis(input: &Input, gives_up: &dyn Fn(&Effort) -> bool, session: &Session) -> Result<Option<Encoded>> {
    let mut layout = Layout::new(input.system.supports.variables, input.order.clone());
    loop {
        let mut run =
            Run { input, session, rewriter: Rewriter::new(input.field, layout.clone()), effort: Effort::default() };
        match run.complete(gives_up) {
            Ok(true) => return Ok(Some(run.elements_after(0))),
            Ok(false) => return Ok(None),
            // The book cannot widen its monomials, so the run starts again.
            Err(Halt::Overflow) => layout = layout.widened().map_err(|_| Error::ExponentOverflow)?,
            Err(Halt::Failed(error)) => {
                session.offer_partial(&|| input.field.decode(&run.elements_after(0)));
                return Err(error);
            }
        }
    }
}

struct Run<'a> {
    input: &'a Input<'a>,
    session: &'a Session,
    rewriter: Rewriter,
    effort: Effort,
}

impl Run<'_> {
    /// Returns whether it came to the end.
    fn complete(&mut self, gives_up: &dyn Fn(&Effort) -> bool) -> Result<bool, Halt> {
        let layout = self.rewriter.monomials.table.layout.clone();
        let supports = self.rewriter.intern(&self.input.system)?;
        let leads = supports.iter().map(|support| support.first().copied());
        let mut book = Book::new(&layout, &self.rewriter.monomials.table, leads)?;
        while let Some(degree) = book.next_degree() {
            let mut round = Round { degree, waiting: book.waiting(), ..Round::default() };
            while let Some((signature, start)) = book.take(degree)? {
                round.degree = round.degree.max(book.degree(signature));
                self.effort.degree = round.degree;
                if gives_up(&self.effort) {
                    return Ok(false);
                }
                match start {
                    Start::Input(input) => self.rewriter.add(&supports[input], &self.input.system.coefficients[input]),
                    Start::Pair { halves, lead } => self.rewriter.add_s_polynomial(halves, &lead)?,
                }
                self.absorb(&mut book, signature, &mut round)?;
            }
            if round.selected > 0 {
                self.report(round)?;
            }
        }
        Ok(true)
    }

    /// Reduces the polynomial in the rewriter. What is left joins the basis, and zero gives a syzygy.
    fn absorb(&mut self, book: &mut Book, signature: Signature, round: &mut Round) -> Result<(), Halt> {
        let budget = self.session.budget();
        budget.check_degree(round.degree)?;
        let progress = Progress::of(Phase::Elimination, round.selected, 0);
        self.session.progress(Progress { degree: Some(round.degree), ..progress });
        let remainder = self.rewriter.reduce(&mut |table, monomial| book.reducer(table, monomial), budget)?;
        if let Some(&lead) = remainder.monomials.first() {
            round.new_pairs += book.insert(signature, &self.rewriter.monomials.table, lead)?;
            round.new_polynomials += 1;
            self.rewriter.push(remainder);
        } else {
            book.add_syzygy(signature);
            round.zero_reductions += 1;
            self.effort.zero_reductions += 1;
        }
        round.selected += 1;
        self.effort.reductions += 1;
        self.effort.products = self.rewriter.monomials.products;
        self.effort.monomials = self.rewriter.monomials.table.len();
        Ok(())
    }

    fn elements_after(&self, count: usize) -> Encoded {
        let elements: Vec<BasisIndex> = (count..self.rewriter.len()).map(BasisIndex::new).collect();
        self.rewriter.export(&elements)
    }

    fn report(&self, mut round: Round) -> Result<()> {
        if self.session.wants_text() {
            let new = self.elements_after(self.rewriter.len() - round.new_polynomials);
            round.polynomials = self.session.polynomial_texts(&self.input.field.show(&new));
        }
        self.session.report(round)
    }
}
