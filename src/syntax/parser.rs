//! Reads polynomials and equations by recursive descent.

use super::lexer::{Gap, Lexer, SUPERSCRIPTS, Token, is_minus, name_length};
use super::{Base, Factor, List, Number, Product, Source, Sum};
use crate::control::{Budget, Error, MAX_EXPONENT, Result};
use std::collections::HashMap;
use std::ops::Range;

/// The deepest nesting of brackets in an expression. It keeps the recursion within a small stack.
const MAX_NESTING: usize = 100;
/// The highest power of ten in a decimal, so that a short text makes no huge number.
const MAX_POWER_OF_TEN: i64 = 100_000;
/// The budget is polled once for this many factors: a few microseconds of reading.
const FACTORS_PER_POLL: usize = 256;

#[derive(Clone, Copy, Debug)]
enum Symbol {
    Variable(usize),
    Generator(usize),
}

/// What the names of a text stand for.
#[derive(Default)]
pub(crate) struct Symbols<'a> {
    names: HashMap<&'a str, Symbol>,
    /// Whether the variables were only collected from the text. Then none of them makes `0x19` a product.
    pub are_assumed: bool,
}

impl<'a> Symbols<'a> {
    pub fn new(variables: &'a [String], generators: &'a [String]) -> Self {
        let generators = generators.iter().enumerate().map(|(index, name)| (&name[..], Symbol::Generator(index)));
        let variables = variables.iter().enumerate().map(|(index, name)| (&name[..], Symbol::Variable(index)));
        Self { names: generators.chain(variables).collect(), are_assumed: false }
    }
}

/// How a factor ends, which decides what may follow it with no operator.
#[derive(Clone, Copy, PartialEq)]
enum Ending<'a> {
    Number,
    Name(&'a str),
    BracketOrExponent,
}

pub(crate) struct Parser<'a> {
    lexer: Lexer<'a>,
    symbols: &'a Symbols<'a>,
    budget: &'a Budget,
    /// Whether a blank between two factors is a product, as Mathematica writes it.
    blanks_multiply: bool,
    /// Where the next line with a polynomial of its own starts.
    next_break: Option<usize>,
    factors_read: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, range: Range<usize>, symbols: &'a Symbols, budget: &'a Budget) -> Result<Self> {
        let lexer = Lexer::new(source, range)?;
        Ok(Self { lexer, symbols, budget, blanks_multiply: false, next_break: None, factors_read: 0 })
    }

    /// Reads a text that is one polynomial or equation.
    pub fn one(mut self) -> Result<Sum<'a>> {
        let sum = self.equation()?;
        self.finish()?;
        Ok(sum)
    }

    /// Reads a text that is a list, and hands each polynomial to `take` as soon as it is read.
    pub fn list(mut self, list: &List, take: &mut dyn FnMut(Sum<'a>) -> Result<()>) -> Result<()> {
        let opening = self.lexer.start;
        if list.closing.is_some() {
            self.lexer.advance()?;
        }
        self.blanks_multiply = list.closing == Some('}');
        let mut breaks = list.breaks.iter().copied();
        while !matches!(self.lexer.token, Token::End | Token::Sign(']' | '}' | ')')) {
            self.next_break = breaks.next();
            take(self.equation()?)?;
            if !self.is_at_break() && !self.lexer.eat_separator()? {
                break;
            }
        }
        if let Some(bracket) = list.closing {
            self.expect_closing(bracket, opening)?;
            self.lexer.advance()?;
            self.lexer.eat(';')?;
        }
        self.lexer.eat(':')?;
        self.finish()
    }

    fn is_at_break(&self) -> bool {
        self.next_break == Some(self.lexer.start)
    }

    fn finish(&self) -> Result<()> {
        if self.lexer.token == Token::End { Ok(()) } else { Err(self.unexpected()) }
    }

    /// The error for a token that cannot follow a complete expression.
    fn unexpected(&self) -> Error {
        let cause = match self.lexer.token {
            Token::Sign(sign @ (')' | ']' | '}')) => format!("`{sign}` closes no bracket"),
            Token::Sign('^') | Token::Superscript(_) => "a second exponent is ambiguous: add brackets".into(),
            Token::Sign(sign @ (',' | ';' | ':' | '[' | '{' | '=')) => format!("unexpected `{sign}`"),
            _ => "a comma or an operator is missing before this".into(),
        };
        self.lexer.fault(self.lexer.start, cause)
    }

    fn expect_closing(&self, bracket: char, opening: usize) -> Result<()> {
        match self.lexer.token {
            Token::Sign(sign) if sign == bracket => Ok(()),
            Token::End | Token::Sign(',' | ';' | ']' | '}' | ')') => {
                Err(self.lexer.fault(opening, "this bracket is never closed"))
            }
            _ => Err(self.unexpected()),
        }
    }

    fn equation(&mut self) -> Result<Sum<'a>> {
        let mut sum = self.sum(0)?;
        if self.lexer.eat('=')? {
            sum.is_equation = true;
            for product in self.sum(0)?.products {
                sum.products.push(Product { is_negated: !product.is_negated, ..product });
            }
        }
        if self.lexer.token == Token::Sign('=') {
            let cause = "this is a second `=`: write two equations, with a comma between them";
            return Err(self.lexer.fault(self.lexer.start, cause));
        }
        Ok(sum)
    }

    fn sum(&mut self, depth: usize) -> Result<Sum<'a>> {
        let mut sum = Sum { start: self.lexer.start, is_equation: false, products: Vec::new() };
        loop {
            sum.products.push(self.product(depth)?);
            if self.is_at_break() || !matches!(self.lexer.token, Token::Sign('+' | '-')) {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<Product<'a>> {
        let mut product = Product { start: self.lexer.start, is_negated: false, factors: Vec::new() };
        let mut is_divisor = false;
        loop {
            while let Token::Sign(sign @ ('+' | '-')) = self.lexer.token {
                product.is_negated ^= sign == '-';
                self.lexer.advance()?;
            }
            let (factor, ending) = self.factor(depth, is_divisor)?;
            let is_implied = self.is_product_implied(&factor, ending)?;
            product.factors.push(factor);
            is_divisor = self.lexer.eat('/')?;
            if !(is_implied || is_divisor || self.lexer.eat('*')?) {
                return Ok(product);
            }
        }
    }

    /// Whether the token at hand starts a factor that multiplies the `last` one, though no `*` says so.
    fn is_product_implied(&self, last: &Factor, ending: Ending) -> Result<bool> {
        let is_name_or_bracket = matches!(self.lexer.token, Token::Name(_) | Token::Sign('('));
        let is_number = matches!(self.lexer.token, Token::Number(_) | Token::Hexadecimal(_));
        match self.lexer.gap {
            Gap::LineBreak => Ok(false),
            // Two numbers side by side are more likely one, with its digits in groups.
            Gap::Blank => Ok(self.blanks_multiply && (is_name_or_bracket || (is_number && ending != Ending::Number))),
            Gap::Nothing if !is_name_or_bracket => Ok(false),
            Gap::Nothing => match ending {
                Ending::Name(name) if self.lexer.token == Token::Sign('(') => {
                    let cause = format!("`{name}(` reads as a function, and there are none: a product needs a `*`");
                    Err(self.lexer.fault(last.start, cause))
                }
                _ if last.is_divisor => {
                    Err(self.lexer.fault(self.lexer.start, "a division such as 1/2x is ambiguous: write 1/2*x"))
                }
                _ => Ok(true),
            },
        }
    }

    fn factor(&mut self, depth: usize, is_divisor: bool) -> Result<(Factor<'a>, Ending<'a>)> {
        self.factors_read += 1;
        if self.factors_read.is_multiple_of(FACTORS_PER_POLL) {
            self.budget.check()?;
        }
        self.prefer_variable_to_hexadecimal();
        let start = self.lexer.start;
        let (base, ending) = match self.lexer.token {
            Token::Number(number) => (Base::Number(self.number(number)?), Ending::Number),
            Token::Hexadecimal(number) => (Base::Number(Number::Hexadecimal(&number["0x".len()..])), Ending::Number),
            Token::Name(name) => (self.name(name)?, Ending::Name(name)),
            Token::Sign('(') => (self.bracket(depth)?, Ending::BracketOrExponent),
            Token::End => {
                return Err(self.lexer.fault(start, "the text ends where a number or a variable must follow"));
            }
            Token::Sign(',' | ';') => {
                return Err(self.lexer.fault(start, "an empty polynomial or term stands before this comma"));
            }
            _ => return Err(self.lexer.fault(start, "a number, a variable or a bracket must stand here")),
        };
        self.lexer.advance()?;
        Ok(match self.exponent()? {
            Some(exponent) => (Factor { start, base, exponent, is_divisor }, Ending::BracketOrExponent),
            None => (Factor { start, base, exponent: 1, is_divisor }, ending),
        })
    }

    fn prefer_variable_to_hexadecimal(&mut self) {
        if let Token::Hexadecimal(number) = self.lexer.token
            && !self.symbols.are_assumed
            && self.symbols.names.contains_key(&number[1..])
        {
            self.lexer.split_off_zero();
        }
    }

    fn name(&self, name: &str) -> Result<Base<'a>> {
        match self.symbols.names.get(name) {
            Some(&Symbol::Variable(index)) => Ok(Base::Variable(index)),
            Some(&Symbol::Generator(index)) => Ok(Base::Generator(index)),
            None => Err(self.lexer.fault(self.lexer.start, format!("`{name}` is not a declared variable"))),
        }
    }

    /// Reads up to the closing bracket, and leaves that at hand.
    fn bracket(&mut self, depth: usize) -> Result<Base<'a>> {
        let opening = self.lexer.start;
        if depth == MAX_NESTING {
            let cause = format!("the nesting of brackets is past the limit of {MAX_NESTING}");
            return Err(self.lexer.fault(opening, cause));
        }
        self.lexer.advance()?;
        let inside = self.sum(depth + 1)?;
        self.expect_closing(')', opening)?;
        Ok(Base::Bracket(inside))
    }

    fn exponent(&mut self) -> Result<Option<u32>> {
        let has_caret = self.lexer.eat('^')?;
        if !has_caret && !matches!(self.lexer.token, Token::Superscript(_)) {
            return Ok(None);
        }
        let opening = self.lexer.start;
        let is_bracketed = self.lexer.eat('(')?;
        self.prefer_variable_to_hexadecimal();
        let superscript = |c: char| SUPERSCRIPTS.iter().position(|&digit| digit == c).map(|digit| digit as u32);
        let value = match self.lexer.token {
            Token::Number(digits) => saturating_value(digits.chars().map(|c| c.to_digit(10)), 10),
            Token::Hexadecimal(number) => saturating_value(number["0x".len()..].chars().map(|c| c.to_digit(16)), 16),
            Token::Superscript(digits) if !has_caret => saturating_value(digits.chars().map(superscript), 10),
            _ => None,
        };
        let Some(exponent) = value else {
            return Err(self.lexer.fault(self.lexer.start, "an exponent must be a whole number, 0 or more"));
        };
        if exponent > MAX_EXPONENT {
            return Err(self.lexer.fault(self.lexer.start, Error::ExponentOverflow.to_string()));
        }
        self.lexer.advance()?;
        if is_bracketed && !self.lexer.eat(')')? {
            return Err(self.lexer.fault(opening, "the bracket of an exponent must hold one whole number"));
        }
        Ok(Some(exponent))
    }

    fn number(&self, number: &'a str) -> Result<Number<'a>> {
        if number.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Number::Whole(number));
        }
        let start = self.lexer.start;
        if let Some(letter) = number.find(['e', 'E']) {
            let rest = &self.lexer.text[start + letter..];
            let readings = [&rest[..1], &rest[..name_length(rest)]];
            if let Some(name) = readings.into_iter().find(|name| self.symbols.names.contains_key(name)) {
                let cause = format!("`{number}` is ambiguous, since `{name}` is a variable: add a `*`");
                return Err(self.lexer.fault(start, cause));
            }
        }
        let (mantissa, power) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let power = power.replace(is_minus, "-").parse::<i32>().map(|power| i64::from(power) - places.len() as i64);
        match power {
            Ok(power) if power.abs() <= MAX_POWER_OF_TEN => {
                Ok(Number::Decimal { digits: [whole, places].concat().into(), power: power as i32 })
            }
            _ => {
                let cause = format!("the exponent of this decimal is past the limit of {MAX_POWER_OF_TEN}");
                Err(self.lexer.fault(start, cause))
            }
        }
    }
}

/// The number with these digits, or `u32::MAX` if it is larger. `None` if one of them is no digit.
fn saturating_value(mut digits: impl Iterator<Item = Option<u32>>, radix: u32) -> Option<u32> {
    digits.try_fold(0u32, |high, digit| Some(high.saturating_mul(radix).saturating_add(digit?)))
}
