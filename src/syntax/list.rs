//! Finds out how a list of polynomials is laid out: in which brackets, and by separators or a polynomial a line.

use super::Source;
use super::lexer::{Gap, Lexer, Token};
use crate::control::{ParseError, Result};
use std::ops::Range;

pub(crate) struct List {
    /// The bracket that closes the list, if it stands in brackets.
    pub(super) closing: Option<char>,
    /// In a list without separators, where each polynomial but the first starts.
    pub(super) breaks: Vec<usize>,
    /// A line that was joined to the one before, but may have been meant as a polynomial of its own.
    pub warning: Option<ParseError>,
}

/// A line of a list, with the lines that certainly continue it.
struct Line {
    start: usize,
    starts_with_sign: bool,
    has_equals: bool,
}

impl List {
    pub fn scan(source: &Source, range: Range<usize>) -> Result<Self> {
        let mut lexer = Lexer::new(source, range)?;
        let closing = match lexer.token {
            Token::Sign('[') => Some(']'),
            Token::Sign('{') => Some('}'),
            Token::Sign('(') if encloses_list(lexer.clone())? => Some(')'),
            _ => None,
        };
        if closing.is_some() {
            lexer.advance()?;
        }
        let mut list = Self { closing, breaks: Vec::new(), warning: None };
        let Some(lines) = lines_without_separators(lexer)? else { return Ok(list) };
        let later = lines.get(1..).unwrap_or_default();
        let all_are_equations = lines.iter().all(|line| line.has_equals);
        match later.iter().find(|line| line.starts_with_sign) {
            Some(signed) if !all_are_equations => {
                if later.iter().any(|line| !line.starts_with_sign) {
                    let cause = "this line may go on from the one before: put a comma after each polynomial";
                    return Err(source.fault(signed.start, cause));
                }
                let cause = "this line was read as part of the one before; a comma would separate them";
                list.warning = Some(source.place(signed.start, cause));
            }
            _ => list.breaks = later.iter().map(|line| line.start).collect(),
        }
        Ok(list)
    }
}

/// Whether the round bracket at hand holds the whole list, and is no part of its first polynomial.
fn encloses_list(mut lexer: Lexer) -> Result<bool> {
    let mut depth = 0;
    loop {
        match lexer.token {
            Token::Sign('(') => depth += 1,
            Token::Sign(')') => depth -= 1,
            Token::Sign(',' | ';') => return Ok(depth == 1),
            Token::End => return Ok(false),
            _ => {}
        }
        lexer.advance()?;
        if depth == 0 {
            if !lexer.eat(';')? {
                lexer.eat(':')?;
            }
            return Ok(lexer.token == Token::End);
        }
    }
}

/// The lines up to the end of the list, or `None` if it has a separator.
fn lines_without_separators(mut lexer: Lexer) -> Result<Option<Vec<Line>>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut depth: usize = 0;
    let mut after_operator = false;
    loop {
        match lexer.token {
            Token::Sign(',' | ';') => return Ok(None),
            Token::End | Token::Sign(']' | '}' | ':') => return Ok(Some(lines)),
            Token::Sign(')') if depth == 0 => return Ok(Some(lines)),
            _ => {}
        }
        let needs_left_side = matches!(lexer.token, Token::Sign('*' | '/' | '^' | '=') | Token::Superscript(_));
        let goes_on = after_operator || depth > 0 || needs_left_side;
        if lines.is_empty() || (lexer.gap == Gap::LineBreak && !goes_on) {
            let starts_with_sign = matches!(lexer.token, Token::Sign('+' | '-'));
            lines.push(Line { start: lexer.start, starts_with_sign, has_equals: false });
        }
        match (lexer.token, lines.last_mut()) {
            (Token::Sign('('), _) => depth += 1,
            (Token::Sign(')'), _) => depth -= 1,
            (Token::Sign('='), Some(line)) => line.has_equals = true,
            _ => {}
        }
        after_operator = matches!(lexer.token, Token::Sign('+' | '-' | '*' | '/' | '^' | '='));
        lexer.advance()?;
    }
}
