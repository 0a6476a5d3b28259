//! The system file: a line of variables, a line with the field, then the polynomials.

use super::encoding::decode;
use super::field_line::{self, EXPECTED, FieldLine, FieldVisitor};
use super::r1cs::{self, R1cs, Signals};
use super::variables::{self, NameList};
use crate::circuit::{Circuit, Reader, too_long_to_expand};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::order::AnyOrder;
use crate::polynomial::{DynamicRing, Expansion, Polynomial, PolynomialRing, expansion_limit};
use crate::syntax::{List, Source, Symbols, is_blank, is_line_end};
use crate::tower::AnyField;
use std::ops::Range;
use std::sync::Arc;

/// Variables or a field from outside a file. They stand in for its header, or override it.
///
/// ```
/// use escalier::{SystemFile, text::HeaderOptions};
///
/// let file = SystemFile::from_bytes_with("x^2 = y, y = 4", &HeaderOptions::new().variables("y,x").field("GF(101)"))?;
/// assert_eq!(file.variables(), ["y", "x"]);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct HeaderOptions {
    variables: Option<String>,
    field: Option<String>,
    parameters: Option<String>,
}

impl HeaderOptions {
    /// Leaves both to the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variables, written as a file's first line.
    pub fn variables(self, line: impl Into<String>) -> Self {
        Self { variables: Some(line.into()), ..self }
    }

    /// The field, written as a file's second line.
    pub fn field(self, line: impl Into<String>) -> Self {
        Self { field: Some(line.into()), ..self }
    }

    /// Names that are to be parameters of the field, written as a file's first line. They stop being variables.
    pub fn parameters(self, line: impl Into<String>) -> Self {
        Self { parameters: Some(line.into()), ..self }
    }
}

/// A system file whose variables and field are known.
///
/// ```
/// use escalier::{Budget, SystemFile, prelude::*};
///
/// let file = SystemFile::from_bytes("x,y\n101\nx²+y² = 4, x·y−1")?;
/// let ring = Ring::<Fp<101>, DegRevLex, 2>::with_order(DegRevLex, file.variables())?;
/// assert_eq!(file.polynomials(&ring, &Budget::new())?[1].to_string(), "x*y+100");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct SystemFile {
    source: Arc<Source<'static>>,
    /// Where the polynomials start.
    body: usize,
    variables: Vec<String>,
    variables_are_assumed: bool,
    field: FieldLine,
    field_is_given: bool,
    warnings: Vec<String>,
    /// For an `.r1cs` file, which has no text.
    r1cs: Option<Arc<R1cs>>,
}

/// The lines of a header that a file has.
#[derive(Default)]
struct Header<'a> {
    names: Option<NameList<'a>>,
    field: Option<Range<usize>>,
    end: usize,
    warning: Option<String>,
}

impl SystemFile {
    /// Decodes the text, and reads the variables and the field line. Errors are [`Error::Parse`].
    ///
    /// circom's `.r1cs` files are known by their first bytes. A fault in one is an [`Error::InvalidArgument`].
    ///
    /// A file without those lines is over the rationals, in the names that it uses. See [`warnings`](Self::warnings).
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::read(bytes.into(), &HeaderOptions::new())
    }

    /// Like [`from_bytes`](Self::from_bytes). A fault in the options is an [`Error::InvalidArgument`].
    pub fn from_bytes_with(bytes: impl Into<Vec<u8>>, options: &HeaderOptions) -> Result<Self> {
        Self::read(bytes.into(), options)
    }

    fn read(bytes: Vec<u8>, options: &HeaderOptions) -> Result<Self> {
        // A text may start with these letters too, but has no control character after them.
        if bytes.starts_with(r1cs::MAGIC) && bytes.get(r1cs::MAGIC.len()).is_none_or(|&next| next < b'\t') {
            return Self::read_circuit(bytes, options);
        }
        let source = Arc::new(Source::new(decode(bytes)?));
        let header = Header::find(&source, options)?;
        let body = header.end..source.text().len();
        let mut warnings = Vec::from_iter(header.warning);
        let mut field = match (&options.field, header.field.clone()) {
            (Some(line), _) => given_field(line).map_err(|error| in_option("field", error))?,
            (None, Some(line)) => FieldLine::read(&source, line)?,
            (None, None) => FieldLine::rationals(),
        };
        let moved = options.parameters.as_deref().map(given_variables).transpose();
        let mut moved = moved.map_err(|error| in_option("parameters", error))?.unwrap_or_default();
        moved.retain(|name| !field.parameters.contains(name));
        field.parameters.extend(moved.iter().cloned());
        let variables_are_assumed = options.variables.is_none() && header.names.is_none();
        let mut variables = match (&options.variables, &header.names) {
            (Some(line), _) => given_variables(line).map_err(|error| in_option("variables", error))?,
            (None, Some(names)) => names.declare()?,
            (None, None) => {
                let (mut names, label) = variables::assume(&source, body.clone(), field.generator())?;
                let unused = moved.iter().find(|&name| !names.contains(name));
                warnings.extend(unused.map(|name| format!("the parameter `{name}` does not occur")));
                names.retain(|name| !field.parameters.contains(name));
                let rationals = if options.field.is_none() { ", and the field as the rationals" } else { "" };
                warnings.push(format!("no header: the variables were taken as {}{rationals}", names.join(",")));
                warnings.extend(label.map(|label| label.to_string()));
                names
            }
        };
        variables.retain(|name| !moved.contains(name));
        let generators = field.names();
        if let Some(name) = generators.iter().find(|&name| variables.contains(name)) {
            let fault =
                field.fault(format!("`{name}` is a variable, so it cannot name the field's generator or a parameter"));
            return Err(if options.field.is_some() { in_option("field", fault) } else { fault });
        }
        let is_whole = header.field.is_some() || (options.field.is_some() && !variables_are_assumed);
        if !is_whole {
            let mut symbols = Symbols::new(&variables, &generators);
            symbols.are_assumed = variables_are_assumed;
            variables::refuse_bare_constants(&source, body.clone(), &symbols)?;
        }
        if variables.is_empty() {
            return Err(source.fault(0, "the file has no variables"));
        }
        let field_is_given = options.field.is_some();
        Ok(Self {
            source: source.clone(),
            body: body.start,
            variables,
            variables_are_assumed,
            field,
            field_is_given,
            warnings,
            r1cs: None,
        })
    }

    fn read_circuit(bytes: Vec<u8>, options: &HeaderOptions) -> Result<Self> {
        if options.variables.is_some() || options.field.is_some() || options.parameters.is_some() {
            return Err(Error::InvalidArgument("an .r1cs file has its own variables and field".into()));
        }
        let r1cs = R1cs::new(bytes)?;
        Ok(Self {
            source: Source::new("").into(),
            body: 0,
            variables: r1cs.names(""),
            variables_are_assumed: false,
            field: given_field(&r1cs.prime.to_string())?,
            field_is_given: false,
            warnings: Vec::new(),
            r1cs: Some(r1cs.into()),
        })
    }

    /// For an `.r1cs` file, its inputs and outputs.
    pub fn signals(&self) -> Option<&Signals> {
        self.r1cs.as_ref().map(|r1cs| &r1cs.signals)
    }

    /// For an `.r1cs` file, takes the variables' names from the text of circom's `.sym` file. Lines that name no wire
    /// are passed over.
    #[must_use]
    pub fn with_symbols(mut self, symbols: &str) -> Self {
        if let Some(r1cs) = &self.r1cs {
            self.variables = r1cs.names(symbols);
        }
        self
    }

    /// The variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// What was assumed in reading the file, and may not be what its writer meant. Show these to the user.
    ///
    /// ```
    /// let file = escalier::SystemFile::from_bytes("x\n0\nx^2 - 4\n-x + 2")?;
    /// assert!(file.warnings()[0].starts_with("line 4"));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        let joined_line = List::scan(&self.source, self.body()).ok().and_then(|list| list.warning);
        self.warnings.iter().cloned().chain(joined_line.map(|warning| warning.to_string())).collect()
    }

    /// Builds the file's field. It fails if the field line gives none.
    pub fn field(&self) -> Result<AnyField> {
        self.field.field().map_err(|error| if self.field_is_given { in_option("field", error) } else { error })
    }

    /// Hands the [`field`](Self::field) to `visitor` in a type of its own, so the visitor is compiled for eight types.
    pub fn visit<V: FieldVisitor>(&self, visitor: V) -> Result<V::Output> {
        Ok(field_line::visit(self.field()?, visitor))
    }

    /// Reads the polynomials into `ring`.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] if the ring has another characteristic or other variables than the file, and
    /// [`Error::Parse`].
    pub fn polynomials<R: PolynomialRing>(&self, ring: &R, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let _call = budget.enter();
        if ring.names() != self.variables || !self.field.describes(ring) {
            return Err(Error::RingMismatch);
        }
        if self.r1cs.is_some() {
            let circuit = self.circuit(ring.field(), budget)?;
            return circuit.expand(ring, expansion_limit(circuit.size()), budget)?.ok_or_else(too_long_to_expand);
        }
        Expansion::new(ring, &self.source, budget).list(self.body(), self.variables_are_assumed)
    }

    /// The equations as they were written. It fails as [`polynomials`](Self::polynomials) does.
    pub(crate) fn circuit<D: Domain>(&self, field: &D, budget: &Budget) -> Result<Circuit<D::Element>> {
        let _call = budget.enter();
        if !self.field.describes(&DynamicRing::unchecked(field.clone(), AnyOrder::DegRevLex, Vec::new())) {
            return Err(Error::RingMismatch);
        }
        if let Some(r1cs) = &self.r1cs {
            return r1cs.circuit(field, budget);
        }
        let mut circuit = Circuit::new(self.variables.len());
        Reader::new(field, &self.source, &mut circuit).list(
            self.body(),
            &self.variables,
            self.variables_are_assumed,
            budget,
        )?;
        Ok(circuit)
    }

    fn body(&self) -> Range<usize> {
        self.body..self.source.text().len()
    }
}

impl std::fmt::Debug for SystemFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SystemFile").field("variables", &self.variables).finish_non_exhaustive()
    }
}

impl<'a> Header<'a> {
    fn find(source: &'a Source, options: &HeaderOptions) -> Result<Self> {
        let text = source.text();
        let Some(first) = next_line(text, 0) else {
            let is_given = options.variables.is_some() && options.field.is_some();
            return if is_given { Ok(Self::default()) } else { Err(source.fault(0, "the file is empty")) };
        };
        let Some(names) = NameList::at(source, first.clone()) else { return Ok(Self::default()) };
        let second = next_line(text, first.end);
        // Without options, a product there would be refused anyway, and as a field line it gets the better message.
        let variables = match (&options.variables, &options.field) {
            (Some(line), _) => given_variables(line).unwrap_or_default(),
            (None, Some(_)) => names.declare().unwrap_or_default(),
            (None, None) => Vec::new(),
        };
        if let Some(line) = second.clone().filter(|line| FieldLine::is_at(source, line.clone(), &variables)) {
            return Ok(Self { names: Some(names), end: line.end, field: Some(line), warning: None });
        }
        if options.variables.is_none() && options.field.is_none() {
            return Err(match second {
                Some(line) => source.fault(line.start, EXPECTED),
                None => source.fault(text.len(), "the field line is missing"),
            });
        }
        let warn =
            |reading: &str| Some(source.place(first.start, format!("this line was read as {reading}")).to_string());
        if second.is_none() || names.may_be_polynomials() {
            return Ok(Self { warning: warn("polynomials, since no field line follows it"), ..Self::default() });
        }
        Ok(Self { names: Some(names), field: None, end: first.end, warning: warn("the variables") })
    }
}

fn given_field(line: &str) -> Result<FieldLine> {
    let source = Arc::new(Source::new(line.to_owned()));
    let text = source.text();
    match next_line(text, 0) {
        Some(line) if next_line(text, line.end).is_none() => FieldLine::read(&source, line),
        _ => Err(source.fault(0, EXPECTED)),
    }
}

fn given_variables(line: &str) -> Result<Vec<String>> {
    let source = Source::new(line);
    match NameList::at(&source, 0..source.text().len()) {
        Some(names) => names.declare(),
        None => Err(source.fault(0, "they must be names, with commas or blanks between them")),
    }
}

/// A fault in a line from outside has no place in the file.
fn in_option(name: &str, error: Error) -> Error {
    match error {
        Error::Parse(fault) => Error::InvalidArgument(format!("the given {name}: {}", fault.reason())),
        _ => error,
    }
}

/// The next line from `offset` on that is not empty, without its comment.
fn next_line(text: &str, mut offset: usize) -> Option<Range<usize>> {
    loop {
        let rest = text[offset..].trim_start_matches(is_blank);
        if rest.is_empty() {
            return None;
        }
        let start = text.len() - rest.len();
        let line = &rest[..rest.find(is_line_end).unwrap_or(rest.len())];
        if !line.starts_with('#') {
            return Some(start..start + line.find('#').unwrap_or(line.len()));
        }
        offset = start + line.len();
    }
}
