//! The variables of a system file: those that a line declares, or else those that the polynomials use.

use crate::circuit::MAX_SYSTEM_VARIABLES;
use crate::control::{Budget, Error, ParseError, Result};
use crate::syntax::{Base, Gap, Lexer, List, Parser, Source, Sum, Symbols, Token};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A line of names, with commas or blanks between them.
pub(super) struct NameList<'a> {
    source: &'a Source<'a>,
    /// Each with its offset.
    names: Vec<(&'a str, usize)>,
    ends_in_separator: bool,
}

impl<'a> NameList<'a> {
    /// `None` if the line holds anything else.
    pub fn at(source: &'a Source, line: Range<usize>) -> Option<Self> {
        let mut lexer = Lexer::new(source, line).ok()?;
        let mut list = Self { source, names: Vec::new(), ends_in_separator: false };
        while let Token::Name(name) = lexer.token {
            list.names.push((name, lexer.start));
            lexer.advance().ok()?;
            list.ends_in_separator = lexer.eat(',').ok()?;
        }
        list.ends_in_separator |= lexer.eat(';').ok()?;
        if lexer.token == Token::End && !list.names.is_empty() { Some(list) } else { None }
    }

    /// Whether the line could also start a list of polynomials that goes on below it.
    pub fn may_be_polynomials(&self) -> bool {
        self.names.len() == 1 || self.ends_in_separator
    }

    pub fn declare(&self) -> Result<Vec<String>> {
        let mut seen = HashSet::new();
        for &(name, offset) in &self.names {
            if !seen.insert(name) {
                return Err(self.source.fault(offset, format!("the variable `{name}` is declared twice")));
            }
            if seen.len() > MAX_SYSTEM_VARIABLES {
                return Err(too_many(self.source, offset));
            }
        }
        Ok(self.names.iter().map(|name| name.0.to_owned()).collect())
    }
}

fn too_many(source: &Source, offset: usize) -> Error {
    source.fault(offset, format!("the variables are past the limit of {MAX_SYSTEM_VARIABLES}"))
}

/// The names in `body` but the field's `generator`, in natural order; and a warning if one of them may be a label.
pub(crate) fn assume(
    source: &Source,
    body: Range<usize>,
    generator: Option<&str>,
) -> Result<(Vec<String>, Option<ParseError>)> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    let mut labels: Vec<(&str, usize)> = Vec::new();
    let mut lexer = Lexer::new(source, body.clone())?;
    let mut after_operator = false;
    while lexer.token != Token::End {
        let token = lexer.token;
        let start = lexer.start;
        lexer.advance()?;
        if let Token::Name(name) = token
            && Some(name) != generator
        {
            *uses.entry(name).or_default() += 1;
            if uses.len() > MAX_SYSTEM_VARIABLES {
                return Err(too_many(source, start));
            }
            if !after_operator && lexer.token == Token::Sign('=') {
                labels.push((name, start));
            }
        }
        let is_coefficient = matches!(token, Token::Number(_)) && lexer.gap != Gap::LineBreak;
        after_operator = is_coefficient || matches!(token, Token::Sign('+' | '-' | '*' | '/'));
    }
    let warning = labels.iter().find(|label| uses[label.0] == 1).map(|&(name, offset)| {
        source.place(
            offset,
            format!("`{name}` occurs only here, and was read as a variable; if it is a label, remove it"),
        )
    });
    let mut names: Vec<String> = uses.into_keys().map(str::to_owned).collect();
    names.sort_by_cached_key(|name| (natural_key(name), name.clone()));
    Ok((names, warning))
}

/// The names that a text uses, in natural order: `x2` comes before `x10`. It fails on a character that no text has.
///
/// ```
/// assert_eq!(escalier::text::names_in("x10 = 3x2/a")?, ["a", "x2", "x10"]);
/// # Ok::<(), escalier::Error>(())
/// ```
pub fn names_in(text: &str) -> Result<Vec<String>> {
    let source = Source::new(text);
    Ok(assume(&source, 0..source.text().len(), None)?.0)
}

/// Sorts runs of digits by their values, so that `x2` comes before `x10`.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |run: &[u8]| {
        if !run[0].is_ascii_digit() {
            return (0, run.to_vec());
        }
        let digits: Vec<u8> = run.iter().copied().skip_while(|&digit| digit == b'0').collect();
        (digits.len(), digits)
    };
    runs.map(key).collect()
}

/// Refuses a constant that stands as a polynomial of its own. Where there is no header, it may be half of one.
pub(super) fn refuse_bare_constants(source: &Source, body: Range<usize>, symbols: &Symbols) -> Result<()> {
    fn has_name(sum: &Sum) -> bool {
        sum.products.iter().flat_map(|product| &product.factors).any(|factor| match &factor.base {
            Base::Number(_) => false,
            Base::Variable(_) | Base::Generator(_) => true,
            Base::Bracket(inside) => has_name(inside),
        })
    }
    let cause = "this constant may be a field line: put a line with just the variables first, and the field next";
    let list = List::scan(source, body.clone())?;
    Parser::new(source, body, symbols, &Budget::new())?.list(&list, &mut |sum| {
        if sum.is_equation || has_name(&sum) { Ok(()) } else { Err(source.fault(sum.start, cause)) }
    })
}
