//! Printing for people. A style rewrites the plain text, so it serves every field and everything that is printed.

use super::{Polynomial, PolynomialRing};
use crate::field::{Domain, characteristic};
use crate::syntax::name_length;
use dashu_int::UBig;

/// Deeper brackets are left as they are.
const MAX_DEPTH: usize = 100;
const GREEK: &str =
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega";

/// How to print for people. The default is the plain form of `Display`. All but LaTeX reads back.
///
/// ```
/// use escalier::{Style, prelude::*};
///
/// let f = Ring::<Fp<101>, Lex, 2>::new(["x1", "theta"]).parse("x1^10 - 3theta - 1")?;
/// assert_eq!(f.to_string(), "x1^10+98*theta+100");
/// assert_eq!(f.styled(Style::new().signed(true).spaced(true)), "x1^10 - 3*theta - 1");
/// assert_eq!(f.styled(Style::new().signed(true).latex(true)), r"x_{1}^{10} - 3 \theta - 1");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Style {
    signed: bool,
    spaced: bool,
    latex: bool,
}

impl Style {
    /// The plain form.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes a residue above p/2 as a negative number.
    pub fn signed(self, signed: bool) -> Self {
        Self { signed, ..self }
    }

    /// Puts blanks around `+` and `-`, and after commas.
    pub fn spaced(self, spaced: bool) -> Self {
        Self { spaced, ..self }
    }

    /// Writes LaTeX for math mode. Names are escaped.
    pub fn latex(self, latex: bool) -> Self {
        Self { latex, ..self }
    }

    /// Rewrites the plain text of anything over `field`: an element, a point, a basis or an ideal.
    ///
    /// ```
    /// use escalier::{Style, prelude::*};
    ///
    /// let ring = Ring::<Fp<101>, Lex, 2>::new(["x", "y"]);
    /// let point = ring.show_point(&[Fp::new(100), Fp::new(2)]);
    /// assert_eq!(Style::new().signed(true).apply(ring.field(), &point), "x = -1, y = 2");
    /// ```
    pub fn apply<D: Domain>(self, field: &D, text: &str) -> String {
        let prime = characteristic(field).filter(|prime| self.signed && !prime.is_zero());
        Rewriter { style: self, prime, rest: text, depth: 0 }.sequence()
    }
}

impl<R: PolynomialRing> Polynomial<R> {
    /// The polynomial as text in a [`Style`].
    pub fn styled(&self, style: Style) -> String {
        style.apply(self.ring.field(), &self.to_string())
    }
}

struct Rewriter<'a> {
    style: Style,
    /// The modulus, if residues get signs.
    prime: Option<UBig>,
    rest: &'a str,
    depth: usize,
}

/// A factor as text, and the same without its outer brackets.
struct Piece {
    whole: String,
    bare: String,
}

impl Piece {
    fn plain(text: String) -> Self {
        Self { bare: text.clone(), whole: text }
    }
}

impl<'a> Rewriter<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn digits(&self) -> usize {
        self.rest.bytes().take_while(u8::is_ascii_digit).count()
    }

    /// Whether a factor starts here, after one of these signs if any are given.
    fn has_factor(&self, signs: &[char]) -> bool {
        let Some(text) = (if signs.is_empty() { Some(self.rest) } else { self.rest.strip_prefix(signs) }) else {
            return false;
        };
        name_length(text) > 0 || text.starts_with(|c: char| c.is_ascii_digit() || (c == '(' && self.depth < MAX_DEPTH))
    }

    /// Sums, and whatever stands between them, up to a closing bracket.
    fn sequence(&mut self) -> String {
        let mut text = String::new();
        while let Some(next) = self.rest.chars().next().filter(|&next| next != ')' || self.depth == 0) {
            if self.has_factor(&[]) || self.has_factor(&['-']) {
                self.sum(&mut text);
                continue;
            }
            let sign = self.take(next.len_utf8());
            text.push_str(&if self.style.latex { escape(sign) } else { sign.into() });
            if next == ',' && self.is_spaced() && self.rest.starts_with(|c: char| !c.is_whitespace()) {
                text.push(' ');
            }
        }
        text
    }

    fn is_spaced(&self) -> bool {
        self.style.spaced || self.style.latex
    }

    fn sum(&mut self, text: &mut String) {
        let mut is_first = true;
        while is_first || self.has_factor(&['+', '-']) {
            let has_minus = !self.has_factor(&[]) && self.take(1) == "-";
            let (is_negated, product) = self.product();
            text.push_str(match (is_first, has_minus != is_negated, self.is_spaced()) {
                (true, false, _) => "",
                (true, true, _) | (false, true, false) => "-",
                (false, false, false) => "+",
                (false, false, true) => " + ",
                (false, true, true) => " - ",
            });
            text.push_str(&product);
            is_first = false;
        }
    }

    /// Whether its residue has become negative, and the text without that sign.
    fn product(&mut self) -> (bool, String) {
        let negated = self.negated_residue();
        let is_negated = negated.is_some();
        let mut product = match negated {
            Some(size) if size.is_one() && self.has_factor(&['*']) => {
                self.take(1);
                self.factor()
            }
            Some(size) => Piece::plain(size.to_string()),
            None => self.factor(),
        };
        while self.has_factor(&['*', '/']) {
            let sign = self.take(1);
            let factor = self.factor();
            product = Piece::plain(match (self.style.latex, sign) {
                (true, "/") => format!("\\frac{{{}}}{{{}}}", product.bare, factor.bare),
                (true, _) => format!("{} {}", product.whole, factor.whole),
                (false, _) => format!("{}{sign}{}", product.whole, factor.whole),
            });
        }
        (is_negated, product.whole)
    }

    /// Takes a residue above p/2, and gives p less that.
    fn negated_residue(&mut self) -> Option<UBig> {
        let prime = self.prime.as_ref()?;
        let (digits, after) = self.rest.split_at(self.digits());
        let residue: UBig = digits.parse().ok()?;
        if residue <= prime >> 1 || residue >= *prime || after.starts_with(['^', '.']) {
            return None;
        }
        self.rest = after;
        Some(prime - residue)
    }

    fn factor(&mut self) -> Piece {
        let latex = self.style.latex;
        let base = match (name_length(self.rest), self.digits()) {
            (0, 0) => self.bracket(),
            (0, digits) => Piece::plain(self.take(digits).into()),
            (length, _) if latex => Piece::plain(latex_name(self.take(length))),
            (length, _) => Piece::plain(self.take(length).into()),
        };
        if !self.rest.strip_prefix('^').is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit())) {
            return base;
        }
        self.take(1);
        let exponent = self.take(self.digits());
        Piece::plain(if latex {
            format!("{}^{{{exponent}}}", base.whole)
        } else {
            format!("{}^{exponent}", base.whole)
        })
    }

    fn bracket(&mut self) -> Piece {
        self.take(1);
        self.depth += 1;
        let bare = self.sequence();
        self.depth -= 1;
        let closing = self.take(self.rest.len().min(1));
        let whole = if self.style.latex { format!("\\left({bare}\\right)") } else { format!("({bare}{closing}") };
        Piece { whole, bare }
    }
}

/// Digits at the end become a subscript.
fn latex_name(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &unprimed[stem.len()..];
    let stem = stem.strip_suffix('_').filter(|stem| !stem.is_empty() && !number.is_empty()).unwrap_or(stem);
    let mut text = match stem.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => stem.into(),
        _ if GREEK.split(' ').any(|letter| letter == stem) => format!("\\{stem}"),
        _ if stem.is_ascii() => format!("\\mathit{{{}}}", escape(stem)),
        _ => format!("\\text{{{}}}", escape(stem)),
    };
    if !number.is_empty() {
        text += &format!("_{{{number}}}");
    }
    text + &name[unprimed.len()..]
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\backslash{}".into(),
        '^' => "\\hat{}".into(),
        '~' => "\\sim{}".into(),
        _ => c.into(),
    };
    text.chars().map(escaped).collect()
}
