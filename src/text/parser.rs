//! Reads expressions by recursive descent, and expands them within stated limits.

use super::fractions::{denominator_bits, gcd_work, sum_work};
use super::lexer::{Lexer, SUPERSCRIPTS, Token, name_length, split_number};
use crate::control::{Budget, Error, Result};
use crate::field::{Domain, Rational, RationalView};
use crate::monomial::{Exponents, MAX_EXPONENT, MonomialRepr};
use crate::polynomial::{Element, Polynomial, PolynomialRing, Term};
use dashu_int::UBig;
use std::collections::HashMap;

/// The deepest nesting of brackets in an expression.
const MAX_NESTING: usize = 100;

/// The most work that expanding the brackets, powers and decimals of one text may take, beyond ten units a byte.
///
/// A unit is one product of two terms in a few variables with small coefficients. Larger terms count for more.
const MAX_EXPANSION: u64 = 1 << 24;

/// The highest power of ten in a decimal, and a bound on the bits of a rational constant that a power makes.
const MAX_POWER_OF_TEN: u64 = 100_000;
const MAX_CONSTANT_BITS: f64 = (1 << 22) as f64;

pub(crate) fn parse_one<R: PolynomialRing>(ring: &R, text: &str) -> Result<Polynomial<R>> {
    let budget = Budget::new();
    let mut parser = Parser::new(ring, text, 0, &budget)?;
    let polynomial = parser.sum(0)?;
    parser.finish().map(|()| polynomial)
}

/// Reads the polynomials from byte `offset` on.
pub(crate) fn parse_list<R: PolynomialRing>(
    ring: &R,
    text: &str,
    offset: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let (mut parser, mut system) = (Parser::new(ring, text, offset, budget)?, Vec::new());
    let opening = parser.lexer.start;
    let bracketed = parser.lexer.eat('[')?;
    while !matches!(parser.lexer.token, Token::End | Token::Sign(']')) {
        system.push(parser.sum(0)?);
        if !parser.lexer.eat(',')? {
            break;
        }
    }
    if bracketed {
        parser.close(']', opening)?;
        parser.lexer.eat(':')?;
    }
    parser.finish().map(|()| system)
}

enum Symbol<E> {
    Variable(usize),
    Constant(E),
}

/// A product being read. Most have no brackets, and need no polynomial arithmetic.
struct Product<R: PolynomialRing> {
    coefficient: Element<R>,
    exponents: smallvec::SmallVec<[u32; 32]>,
    brackets: Option<Polynomial<R>>,
}

struct Parser<'a, R: PolynomialRing> {
    ring: &'a R,
    lexer: Lexer<'a>,
    symbols: HashMap<String, Symbol<Element<R>>>,
    rationals: Option<RationalView<Element<R>>>,
    budget: &'a Budget,
    work_left: f64,
    /// The work of one product of terms, by the sizes of monomials and field elements.
    term_work: f64,
    factors_read: usize,
}

impl<'a, R: PolynomialRing> Parser<'a, R> {
    fn new(ring: &'a R, text: &'a str, offset: usize, budget: &'a Budget) -> Result<Self> {
        let variables = ring.names().iter().enumerate().map(|(index, name)| (name.clone(), Symbol::Variable(index)));
        let constants = ring.field().named_elements().into_iter().map(|(name, value)| (name, Symbol::Constant(value)));
        let limbs = ring.field().as_finite().map_or(0.0, |finite| finite.length() as f64);
        Ok(Self {
            ring,
            lexer: Lexer::new(text, offset)?,
            symbols: constants.chain(variables).collect(),
            rationals: ring.field().as_rationals(),
            budget,
            work_left: MAX_EXPANSION as f64 + 10.0 * text.len() as f64,
            term_work: 1.0 + ring.variable_count() as f64 / 16.0 + limbs / 8.0,
            factors_read: 0,
        })
    }

    fn finish(&self) -> Result<()> {
        if self.lexer.token == Token::End { Ok(()) } else { Err(self.unexpected()) }
    }

    /// The error for a token that cannot follow a complete expression.
    fn unexpected(&self) -> Error {
        let cause = match self.lexer.token {
            Token::Sign(sign @ (')' | ']')) => format!("`{sign}` closes no bracket"),
            Token::Sign('^') | Token::Superscript(_) => "a second exponent is ambiguous: add brackets".into(),
            Token::Sign(sign @ (',' | ':' | '[')) => format!("unexpected `{sign}`"),
            _ => "a comma or an operator is missing before this".into(),
        };
        self.lexer.fault(self.lexer.start, cause)
    }

    fn close(&mut self, bracket: char, opening: usize) -> Result<()> {
        match self.lexer.token {
            Token::Sign(sign) if sign == bracket => self.lexer.advance(),
            Token::End | Token::Sign(',' | ']') => Err(self.lexer.fault(opening, "this bracket is never closed")),
            _ => Err(self.unexpected()),
        }
    }

    fn sum(&mut self, depth: usize) -> Result<Polynomial<R>> {
        let (start, mut terms) = (self.lexer.start, Vec::new());
        loop {
            self.product(depth, &mut terms)?;
            if !matches!(self.lexer.token, Token::Sign('+' | '-')) {
                self.spend(start, sum_work(self.rationals.as_ref(), &terms))?;
                return Ok(self.ring.polynomial(terms));
            }
        }
    }

    fn product(&mut self, depth: usize, terms: &mut Vec<Term<R>>) -> Result<()> {
        let (field, start) = (self.ring.field(), self.lexer.start);
        let exponents = smallvec::smallvec![0; self.ring.variable_count()];
        let mut product = Product { coefficient: field.one_element(), exponents, brackets: None };
        let mut dividing = false;
        loop {
            while let Token::Sign(sign @ ('+' | '-')) = self.lexer.token {
                if sign == '-' {
                    product.coefficient = field.negative(&product.coefficient);
                }
                self.lexer.advance()?;
            }
            let number_end = matches!(self.lexer.token, Token::Number(_)).then_some(self.lexer.end);
            self.factor(depth, dividing, &mut product)?;
            let adjacent =
                number_end == Some(self.lexer.start) && matches!(self.lexer.token, Token::Name(_) | Token::Sign('('));
            if adjacent && dividing {
                return Err(self.lexer.fault(self.lexer.start, "a division such as 1/2x is ambiguous: write 1/2*x"));
            }
            dividing = self.lexer.eat('/')?;
            if !(adjacent || dividing || self.lexer.eat('*')?) {
                break;
            }
        }
        let monomial = R::Monomial::from_exponents(&product.exponents[..]);
        // Every term stores all exponents, so in many variables even plain terms count.
        self.spend(start, self.ring.variable_count() as f64 / 32.0)?;
        match product.brackets {
            None => terms.push((monomial, product.coefficient)),
            Some(brackets) => {
                let term = self.ring.polynomial([(monomial, product.coefficient)]);
                terms.extend(self.multiply(start, &brackets, &term)?.into_terms());
            }
        }
        Ok(())
    }

    /// Reads one factor with its exponent, and multiplies or divides `product` by it.
    fn factor(&mut self, depth: usize, dividing: bool, product: &mut Product<R>) -> Result<()> {
        let (field, start, token) = (self.ring.field(), self.lexer.start, self.lexer.token);
        self.factors_read += 1;
        if self.factors_read.is_multiple_of(256) {
            self.budget.check()?;
        }
        let not_constant = |lexer: &Lexer| lexer.fault(start, "division is only by a nonzero constant");
        let constant = match token {
            Token::Number(number) => self.number(number)?,
            Token::Name(name) => match self.symbols.get(name) {
                Some(Symbol::Constant(value)) => value.clone(),
                Some(Symbol::Variable(_)) if dividing => return Err(not_constant(&self.lexer)),
                Some(&Symbol::Variable(variable)) => {
                    product.exponents[variable] += self.exponent()?;
                    let fits = product.exponents[variable] <= MAX_EXPONENT;
                    return if fits { Ok(()) } else { Err(self.located(start, Error::ExponentOverflow)) };
                }
                None => return Err(self.lexer.fault(start, format!("`{name}` is not a declared variable"))),
            },
            Token::Sign('(') if depth == MAX_NESTING => {
                return Err(self
                    .lexer
                    .fault(start, format!("the nesting of brackets is past the limit of {MAX_NESTING}")));
            }
            Token::Sign('(') => {
                self.lexer.advance()?;
                let inside = self.sum(depth + 1)?;
                if self.lexer.token != Token::Sign(')') {
                    self.close(')', start)?;
                }
                if !inside.is_constant() {
                    return if dividing { Err(not_constant(&self.lexer)) } else { self.expand(start, inside, product) };
                }
                inside.leading_coefficient().cloned().unwrap_or_else(|| field.zero_element())
            }
            Token::End => {
                return Err(self.lexer.fault(start, "the text ends where a number or a variable must follow"));
            }
            Token::Sign(',') => {
                return Err(self.lexer.fault(start, "an empty polynomial or term stands before this comma"));
            }
            _ => return Err(self.lexer.fault(start, "a number, a variable or a bracket must stand here")),
        };
        let exponent = self.exponent()?;
        if self.rationals.is_some() {
            let (bits, known) = (self.height(&constant) * f64::from(exponent), self.height(&product.coefficient));
            if exponent > 1 && bits > MAX_CONSTANT_BITS {
                return Err(self.lexer.fault(start, "this exponent makes a number past the limit of 2^22 bits"));
            }
            if exponent > 1 {
                let below = denominator_bits(self.rationals.as_ref(), [&constant].into_iter()) * f64::from(exponent);
                self.spend(start, bits / 16.0 + gcd_work(bits, below) / 2.0)?;
            }
            self.spend(start, known / 256.0 + gcd_work(known, bits))?;
        }
        let mut value = field.power(&constant, exponent.into());
        if dividing {
            value =
                field.reciprocal(&value).ok_or_else(|| self.lexer.fault(start, "division by zero in this field"))?;
        }
        product.coefficient = field.product(&product.coefficient, &value);
        Ok(())
    }

    /// Passes the current token, and reads the exponent that follows it; 1 if there is none.
    fn exponent(&mut self) -> Result<u32> {
        self.lexer.advance()?;
        let caret = self.lexer.eat('^')?;
        let opening = self.lexer.start;
        let bracketed = caret && self.lexer.eat('(')?;
        let value = |digits: &mut dyn Iterator<Item = Option<u32>>| {
            digits
                .map(|digit| digit.map(u64::from))
                .try_fold(0u64, |high, digit| Some((10 * high + digit?).min(1 << 40)))
        };
        let exponent = match self.lexer.token {
            Token::Number(digits) if caret => value(&mut digits.chars().map(|c| c.to_digit(10))),
            Token::Superscript(digits) if !caret => {
                value(&mut digits.chars().map(|c| SUPERSCRIPTS.iter().position(|&digit| digit == c).map(|d| d as u32)))
            }
            _ if caret => None,
            _ => return Ok(1),
        };
        let start = self.lexer.start;
        let exponent =
            exponent.ok_or_else(|| self.lexer.fault(start, "an exponent must be a whole number, 0 or more"))?;
        if exponent > MAX_EXPONENT.into() {
            return Err(self.located(start, Error::ExponentOverflow));
        }
        self.lexer.advance()?;
        if bracketed && !self.lexer.eat(')')? {
            return Err(self.lexer.fault(opening, "the bracket of an exponent must hold one whole number"));
        }
        Ok(exponent as u32)
    }

    fn number(&mut self, number: &str) -> Result<Element<R>> {
        let (field, start) = (self.ring.field(), self.lexer.start);
        if number.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(self.integer(number));
        }
        if let Some(rest) = number.find(['e', 'E']).map(|letter| &self.lexer.text[start + letter..])
            && let Some(name) =
                [&rest[..1], &rest[..name_length(rest)]].into_iter().find(|name| self.symbols.contains_key(*name))
        {
            return Err(self
                .lexer
                .fault(start, format!("`{number}` is ambiguous, since `{name}` is a variable: add a `*`")));
        }
        let (digits, power) =
            split_number(number).filter(|(_, power)| power.unsigned_abs() <= MAX_POWER_OF_TEN).ok_or_else(|| {
                self.lexer.fault(start, format!("the exponent of this decimal is past the limit of {MAX_POWER_OF_TEN}"))
            })?;
        self.spend(start, power.unsigned_abs() as f64 / 4.0)?;
        let (digits, scale) = (natural(&digits), Rational::whole(UBig::from(10u8).pow(power.unsigned_abs() as usize)));
        // Lowest terms come first: 0.5 is 1/2 also where 5 is zero.
        let value = if power < 0 { digits / scale } else { digits * scale };
        let inverse = field.reciprocal(&self.integer(&value.denominator().to_string()));
        let inverse = inverse.ok_or_else(|| {
            self.lexer.fault(start, "division by zero: this decimal's denominator is zero in the field")
        })?;
        Ok(field.product(&self.integer(&value.numerator().to_string()), &inverse))
    }

    fn integer(&self, digits: &str) -> Element<R> {
        let field = self.ring.field();
        if let Some(view) = self.rationals.as_ref().filter(|_| digits.len() > 18) {
            return (view.from)(natural(digits));
        }
        let value =
            |digits: &[u8]| field.integer(digits.iter().fold(0, |high, digit| 10 * high + i64::from(digit - b'0')));
        let groups = digits.as_bytes().rchunks(18).rev().map(value);
        groups
            .reduce(|high, low| field.sum(&field.product(&high, &field.integer(10i64.pow(18))), &low))
            .expect("a number has digits")
    }

    /// Multiplies `product` by a power of the bracket that ends at the current token.
    fn expand(&mut self, start: usize, mut base: Polynomial<R>, product: &mut Product<R>) -> Result<()> {
        let exponent = self.exponent()?;
        if exponent != 1 {
            let (terms, steps) = (base.terms().len() as f64, f64::from(exponent));
            // The power has no more terms than there are choices of factors, or monomials within its degrees.
            let choices: f64 = (1..base.terms().len()).map(|k| (steps + k as f64) / k as f64).product();
            let highest =
                |variable: usize| base.support().map(|monomial| monomial.exponent(variable)).max().unwrap_or(0);
            let within: f64 = (0..self.ring.variable_count()).map(|v| f64::from(highest(v)) * steps + 1.0).product();
            let bits =
                steps * (self.greatest_height(&base) + if self.rationals.is_some() { terms.log2() } else { 0.0 });
            let products = if terms > 1.0 { choices.min(within) * terms * steps / 2.0 } else { 64.0 };
            let below = steps * self.denominator_bits(&base);
            let gcds = gcd_work(bits + below, below) * if terms > 1.0 { products / 4.0 } else { 0.5 };
            self.spend(start, products * (self.term_work + bits / 1024.0) + gcds)?;
            base = base.checked_pow(exponent).map_err(|error| self.located(start, error))?;
        }
        product.brackets = Some(match product.brackets.take() {
            Some(earlier) => self.multiply(start, &earlier, &base)?,
            None => base,
        });
        Ok(())
    }

    fn multiply(&mut self, start: usize, a: &Polynomial<R>, b: &Polynomial<R>) -> Result<Polynomial<R>> {
        let bits = self.greatest_height(a) + self.greatest_height(b);
        // Only a product of two sums adds coefficients, and so meets the denominators all at once.
        let (below_a, below_b) = (self.denominator_bits(a), self.denominator_bits(b));
        let gcds = match a.terms().len().min(b.terms().len()) {
            0 | 1 if below_a + below_b > 0.0 => gcd_work(self.greatest_height(a), self.greatest_height(b)),
            _ => gcd_work(bits, below_a + below_b),
        };
        let each = self.term_work + bits / 256.0 + gcds;
        self.spend(start, a.terms().len() as f64 * b.terms().len() as f64 * each)?;
        a.checked_mul(b).map_err(|error| self.located(start, error))
    }

    /// The bits of a rational beyond those of ±1; 0 in other fields.
    fn height(&self, value: &Element<R>) -> f64 {
        self.rationals.as_ref().map_or(0.0, |view| (view.to)(value).height().saturating_sub(2) as f64)
    }

    fn greatest_height(&self, polynomial: &Polynomial<R>) -> f64 {
        polynomial.terms().iter().map(|term| self.height(&term.1)).fold(0.0, f64::max)
    }

    fn denominator_bits(&self, polynomial: &Polynomial<R>) -> f64 {
        denominator_bits(self.rationals.as_ref(), polynomial.terms().iter().map(|term| &term.1))
    }

    /// Counts work before it is done.
    fn spend(&mut self, start: usize, work: f64) -> Result<()> {
        self.work_left -= work;
        if self.work_left >= 0.0 {
            return Ok(());
        }
        Err(self.lexer.fault(start, format!("the expansion is past the limit of {MAX_EXPANSION} products of terms")))
    }

    fn located(&self, start: usize, error: Error) -> Error {
        self.lexer.fault(start, error.to_string())
    }
}

fn natural(digits: &str) -> Rational {
    Rational::whole(UBig::from_str_radix(digits, 10).expect("the lexer saw only digits"))
}
