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
    /// The distinct monomials that were met, and the terms of the multiples that were formed.
    pub monomials: usize,
    pub multiplied: usize,
    /// The degree of the last signature.
    pub degree: u64,
}

/// A Gröbner basis, which is not yet reduced.
pub(crate) fn basis(input: &Input, session: &Session) -> Result<Encoded> {
    Ok(Run::new(input, false, session).advance(&|_| false)?.expect("it was never told to pause"))
}

pub(crate) struct Run<'a> {
    input: &'a Input<'a>,
    session: &'a Session,
    layout: Layout,
    rewriter: Rewriter,
    pub effort: Effort,
    /// Empty before the first step.
    started: Option<Started>,
    /// A run that has a rival tells its rounds only once it has won.
    untold: Option<Vec<Round>>,
    is_past_degree_limit: bool,
}

struct Started {
    book: Book,
    input_supports: Vec<Vec<u32>>,
    /// The degree under which the signatures in hand wait, and their round.
    current: Option<(u64, Round)>,
}

impl<'a> Run<'a> {
    pub fn new(input: &'a Input, has_rival: bool, session: &'a Session) -> Self {
        let layout = Layout::new(input.system.supports.variables, input.order.clone());
        Self {
            input,
            session,
            rewriter: Rewriter::new(input.field, layout.clone()),
            layout,
            effort: Effort::default(),
            started: None,
            untold: has_rival.then(Vec::new),
            is_past_degree_limit: false,
        }
    }

    /// A run that has a rival stops for good at the budget's degree.
    pub fn is_stuck(&self) -> bool {
        self.is_past_degree_limit
    }

    /// Goes on until it has a Gröbner basis, which is not yet reduced; or until `pauses` says so.
    pub fn advance(&mut self, pauses: &dyn Fn(&Effort) -> bool) -> Result<Option<Encoded>> {
        loop {
            match self.complete(pauses) {
                Ok(true) => return Ok(Some(self.elements_after(0))),
                Ok(false) => return Ok(None),
                // The book cannot widen its monomials, so the run starts again.
                Err(Halt::Overflow) => match self.layout.widened() {
                    Ok(wider) => {
                        self.rewriter = Rewriter::new(self.input.field, wider.clone());
                        self.layout = wider;
                        if let Some(untold) = &mut self.untold {
                            untold.clear();
                        }
                    }
                    Err(_) if self.untold.is_some() => self.is_past_degree_limit = true,
                    Err(_) => return Err(Error::ExponentOverflow),
                },
                Err(Halt::Failed(error)) => {
                    self.session.offer_partial(&|| self.input.field.decode(&self.elements_after(0)));
                    return Err(error);
                }
            }
        }
    }

    /// Tells the rounds of a run that has won.
    pub fn tell_rounds(&mut self) -> Result<()> {
        self.untold.take().into_iter().flatten().try_for_each(|round| self.session.report(round))
    }

    /// Returns whether it came to the end.
    fn complete(&mut self, pauses: &dyn Fn(&Effort) -> bool) -> Result<bool, Halt> {
        if self.is_past_degree_limit {
            return Ok(false);
        }
        let mut started = match self.started.take() {
            Some(started) => started,
            None => self.start()?,
        };
        while !pauses(&self.effort) {
            let Started { book, input_supports, current } = &mut started;
            let Some((degree, round)) = current else {
                let Some(degree) = book.next_degree() else { return Ok(true) };
                *current = Some((degree, Round { degree, waiting: book.waiting(), ..Round::default() }));
                continue;
            };
            let Some((signature, start)) = book.take(*degree)? else {
                self.report(std::mem::take(round))?;
                *current = None;
                continue;
            };
            round.degree = round.degree.max(book.degree(signature));
            self.effort.degree = round.degree;
            if self.untold.is_some() && round.degree > self.session.budget().degree_limit() {
                self.is_past_degree_limit = true;
                break;
            }
            match start {
                Start::Input(input) => {
                    self.rewriter.add(&input_supports[input], &self.input.system.coefficients[input])
                }
                Start::Pair { halves, lead } => self.rewriter.add_s_polynomial(halves, &lead)?,
            }
            self.absorb(book, signature, round)?;
        }
        self.started = Some(started);
        Ok(false)
    }

    fn start(&mut self) -> Result<Started, Halt> {
        let input_supports = self.rewriter.intern(&self.input.system)?;
        let leads = input_supports.iter().map(|support| support.first().copied());
        Ok(Started {
            book: Book::new(&self.layout, &self.rewriter.monomials.table, leads)?,
            input_supports,
            current: None,
        })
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
        self.effort.multiplied = self.rewriter.monomials.multiplied;
        self.effort.monomials = self.rewriter.monomials.table.len();
        Ok(())
    }

    fn elements_after(&self, count: usize) -> Encoded {
        let elements: Vec<BasisIndex> = (count..self.rewriter.len()).map(BasisIndex::new).collect();
        self.rewriter.export(&elements)
    }

    fn report(&mut self, mut round: Round) -> Result<()> {
        if round.selected == 0 {
            return Ok(());
        }
        if self.session.wants_text() {
            let new = self.elements_after(self.rewriter.len() - round.new_polynomials);
            round.polynomials = self.session.polynomial_texts(&self.input.field.show(&new));
        }
        match &mut self.untold {
            Some(untold) => untold.push(round),
            None => self.session.report(round)?,
        }
        Ok(())
    }
}
