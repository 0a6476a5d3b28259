//! Cuts text into tokens, reading the signs of word processors as their plain twins.

use crate::control::{Error, ParseError, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Digits, with an optional point and power of ten.
    Number(&'a str),
    Name(&'a str),
    Superscript(&'a str),
    /// One of `+ - * / ^ ( ) [ ] , :`.
    Sign(char),
    End,
}

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
}

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '—' | '‐' | '‑' | '‒')
}

fn length_while(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

/// The length of the name that starts `text`, with its indices, or 0.
pub(crate) fn name_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    // Accents and the joining marks of Indic, Thai and Japanese scripts are no letters by themselves.
    let is_mark = |c: char| matches!(c, '\u{300}'..='\u{36f}' | '\u{900}'..='\u{eff}' | '\u{3099}' | '\u{309a}');
    let mut length = length_while(text, |c| {
        if c.is_ascii() {
            c.is_ascii_alphanumeric() || c == '_'
        } else {
            is_mark(c) || (c.is_alphanumeric() && !SUPERSCRIPTS.contains(&c))
        }
    });
    while let Some(inside) = text[length..].strip_prefix('[') {
        let index = length_while(inside, |c| c.is_ascii_digit() || c == ',');
        if index == 0 || !inside[index..].starts_with(']') {
            break;
        }
        length += index + 2;
    }
    length
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text.as_bytes()[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let mantissa = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    let Some(power) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let start = text.len() - power.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(power).len();
    if digits(start) > start { digits(start) } else { mantissa }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub token: Token<'a>,
    /// Where the token starts and ends.
    pub start: usize,
    pub end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Result<Self> {
        let mut lexer = Self { text, token: Token::End, start: offset, end: offset };
        lexer.advance().map(|()| lexer)
    }

    pub fn fault(&self, offset: usize, cause: impl Into<String>) -> Error {
        ParseError::at(self.text, offset, cause).into()
    }

    /// Passes the token if it is this sign.
    pub fn eat(&mut self, sign: char) -> Result<bool> {
        if self.token == Token::Sign(sign) { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn advance(&mut self) -> Result<()> {
        let mut rest = self.text[self.end..].trim_start_matches(is_blank);
        while rest.starts_with('#') {
            rest = rest[length_while(rest, |c| !is_line_end(c))..].trim_start_matches(is_blank);
        }
        self.start = self.text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            (self.token, self.start) = (Token::End, self.end);
            return Ok(());
        };
        let (width, is_superscript) = (first.len_utf8(), |c: char| SUPERSCRIPTS.contains(&c) || c == '⁻');
        let run = |kind: fn(&'a str) -> Token<'a>, length: usize| (kind(&rest[..length]), length);
        let (token, length) = match first {
            '*' if rest.starts_with("**") => (Token::Sign('^'), 2),
            '+' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' | ':' => (Token::Sign(first), 1),
            '0'..='9' => run(Token::Number, number_length(rest)),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => run(Token::Number, number_length(rest)),
            '·' | '×' | '⋅' | '∗' | '∙' => (Token::Sign('*'), width),
            '÷' | '⁄' | '∕' => (Token::Sign('/'), width),
            'ˆ' => (Token::Sign('^'), width),
            _ if first.is_alphabetic() || first == '_' => run(Token::Name, name_length(rest)),
            _ if is_minus(first) => (Token::Sign('-'), width),
            _ if is_superscript(first) => run(Token::Superscript, length_while(rest, is_superscript)),
            '=' => return Err(self.fault(self.start, "unexpected `=`: write the equation a = b as a - (b)")),
            ';' => return Err(self.fault(self.start, "unexpected `;`: a comma separates polynomials")),
            '{' if rest.starts_with("{\\rtf") => {
                return Err(self.fault(self.start, "this is rich text: save it as plain text"));
            }
            _ => return Err(self.fault(self.start, format!("unexpected character `{}`", first.escape_debug()))),
        };
        (self.token, self.end) = (token, self.start + length);
        Ok(())
    }
}

/// The value of a number as its digits times a power of ten, or `None` if the power has too many digits.
pub(super) fn split_number(number: &str) -> Option<(String, i64)> {
    let (mantissa, power) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let power: i32 = power.replace(is_minus, "-").parse().ok()?;
    Some(([whole, places].concat(), i64::from(power) - places.len() as i64))
}
