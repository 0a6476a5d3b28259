//! Systems whose equations stay as they were written.

mod determined;
mod expression;
mod forecast;
mod solve;

pub use determined::Verdict;
pub use expression::Expression;
pub use forecast::Forecast;
pub use solve::Solutions;

use crate::circuit::{Circuit, Form, Gate, Reader, too_long_to_expand};
use crate::control::{Budget, Error, Result, lock};
use crate::field::{Domain, Field};
use crate::ideal::field_equation_degree;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, check_ring, expansion_limit};
use crate::run::{Options, Session, Statistics};
use crate::syntax::Source;
use crate::text::{SystemFile, variables};
use expression::Shared;
use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};

/// Equations that stay sparse and unexpanded, in any number of variables.
///
/// It suits models of ciphers and circuits, where each equation gives one variable from earlier ones.
/// [`solve`](Self::solve) finds that sequence by itself.
///
/// ```
/// use escalier::{System, prelude::*};
///
/// type K = Fp<1_000_000_007>;
/// let mut system = System::<K>::new();
/// let key = system.variable("key");
/// let mut state = system.constant(K::new(1));
/// for round in 1..=4 {
///     state = system.define((state + &key + K::new(round)).pow(3));
/// }
/// let ciphertext = (1..=4).fold(K::new(1), |state, round| (state + K::new(42 + round)).pow(3));
/// system.require_zero(state - ciphertext);
/// assert_eq!(key.evaluate(&system.solve()?[0])?, K::new(42));
/// # Ok::<(), escalier::Error>(())
/// ```
pub struct System<D: Domain> {
    shared: Arc<Shared<D>>,
    names: Vec<String>,
    options: Options,
    statistics: Mutex<Statistics>,
}

impl<K: Field> System<K> {
    /// A system with no variables and no equations.
    pub fn new() -> Self {
        Self::over(K::zero())
    }
}

impl<K: Field> Default for System<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<D: Domain> System<D> {
    /// An empty system over a field that is known at run time.
    pub fn over(field: D) -> Self {
        Self::of_circuit(field, Circuit::new(0), Vec::new())
    }

    fn of_circuit(field: D, circuit: Circuit<D::Element>, names: Vec<String>) -> Self {
        let shared = Arc::new(Shared { field, circuit: Mutex::new(circuit) });
        Self { shared, names, options: Options::new(), statistics: Mutex::default() }
    }

    /// The equations of a file, over its own [field](SystemFile::field) or a type for it.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] if the file has another field, and [`Error::Parse`].
    pub fn from_file(file: &SystemFile, field: D, budget: &Budget) -> Result<Self> {
        field.check_parameters()?;
        let circuit = file.circuit(&field, budget)?;
        Ok(Self::of_circuit(field, circuit, file.variables().to_vec()))
    }

    /// The system which says that some polynomials of `ring` are zero. It fails if one belongs to another ring.
    pub fn from_polynomials<R: PolynomialRing<Field = D>>(ring: &R, polynomials: &[Polynomial<R>]) -> Result<Self> {
        check_ring(ring, polynomials)?;
        let circuit = Circuit::of_polynomials(ring.field(), &Indexed::new(ring, polynomials));
        Ok(Self::of_circuit(ring.field().clone(), circuit, ring.names().to_vec()))
    }

    /// Replaces the options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The field.
    pub fn field(&self) -> &D {
        &self.shared.field
    }

    /// The variables' names, in the sequence of a point's coordinates.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of equations.
    pub fn equation_count(&self) -> usize {
        self.circuit().equations.len()
    }

    /// The work behind the last answer, and how sure that is.
    pub fn statistics(&self) -> Statistics {
        lock(&self.statistics).clone()
    }

    /// Adds a variable. Its name serves only text, and need not be new.
    pub fn variable(&mut self, name: impl Into<String>) -> Expression<D> {
        self.names.push(name.into());
        Expression::new(&self.shared, self.circuit().add_variable(self.field()))
    }

    /// The first variable that has this name.
    pub fn named(&self, name: &str) -> Option<Expression<D>> {
        let index = self.names.iter().position(|known| known == name)?;
        Some(Expression::new(&self.shared, Form::variable(self.field(), index as u32)))
    }

    /// A constant expression.
    pub fn constant(&self, value: D::Element) -> Expression<D> {
        Expression::constant(&self.shared, value)
    }

    /// Adds the equation `expression` = 0. Panics if it belongs to another system.
    #[track_caller]
    pub fn require_zero(&mut self, expression: Expression<D>) {
        expression.assert_belongs_to(&self.shared);
        self.circuit().add_equation(self.field(), expression.form);
    }

    /// Adds a variable that equals `value`. It keeps the degrees low, should the equations be expanded.
    #[track_caller]
    pub fn define(&mut self, value: Expression<D>) -> Expression<D> {
        let variable = self.variable(format!("s{}", self.names.len() + 1));
        self.require_zero(value - &variable);
        variable
    }

    /// Adds a variable whose power is `value`: an inverse S-box.
    #[track_caller]
    pub fn root(&mut self, value: Expression<D>, exponent: u32) -> Expression<D> {
        let variable = self.variable(format!("z{}", self.names.len() + 1));
        self.require_zero(variable.pow(exponent) - value);
        variable
    }

    /// Adds a list of equations, written as for [`PolynomialRing::parse_system`]. New names become variables, in
    /// natural order. After an [`Error::Parse`] the system is as it was.
    ///
    /// ```
    /// use escalier::{System, prelude::*};
    ///
    /// let mut system = System::<Fp<101>>::new();
    /// system.parse("y = (x + 1)^3, y = 27")?;
    /// assert_eq!(system.solve()?, [[Fp::new(2), Fp::new(27)]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn parse(&mut self, text: &str) -> Result<()> {
        let field = &self.shared.field;
        field.check_parameters()?;
        let source = Source::new(text);
        let whole = 0..source.text().len();
        let generators: Vec<String> = field.named_elements().into_iter().map(|named| named.0).collect();
        let taken: HashSet<&String> = self.names.iter().chain(&generators).collect();
        let mut new = variables::assume(&source, whole.clone(), None)?.0;
        new.retain(|name| !taken.contains(name));
        let names = [&self.names[..], &new].concat();

        let mut circuit = lock(&self.shared.circuit);
        let gates = circuit.gates.len();
        let equations = circuit.equations.len();
        if let Err(error) = Reader::new(field, &source, &mut circuit).list(whole, &names, true, &self.options.budget) {
            circuit.gates.truncate(gates);
            circuit.equations.truncate(equations);
            return Err(error);
        }
        circuit.variables = names.len();
        self.names = names;
        Ok(())
    }

    /// Adds x^q − x for each variable. It fails unless the field is finite with at most 65,536 elements.
    pub fn add_field_equations(&mut self) -> Result<()> {
        let field = self.field();
        let order = field_equation_degree(field)?;
        let mut circuit = self.circuit();
        for index in 0..self.names.len() as u32 {
            let variable = Form::variable(field, index);
            let power = circuit.add_gate(field, Gate::Power(variable.clone(), order));
            circuit.add_equation(field, power.plus(field, &variable, &field.integer(-1)));
        }
        Ok(())
    }

    /// The equations as polynomials. Variable i becomes variable i of `ring`, whatever their names.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] if the ring has another field or number of variables, [`Error::Limit`] past about 2^24
    /// products of terms, and [`Error::ExponentOverflow`].
    pub fn expand<R: PolynomialRing<Field = D>>(&self, ring: &R) -> Result<Vec<Polynomial<R>>> {
        let _call = self.options.budget.enter();
        if ring.field() != self.field() || ring.variable_count() != self.names.len() {
            return Err(Error::RingMismatch);
        }
        let circuit = self.circuit();
        circuit.expand(ring, expansion_limit(circuit.size()), &self.options.budget)?.ok_or_else(too_long_to_expand)
    }

    fn circuit(&self) -> MutexGuard<'_, Circuit<D::Element>> {
        lock(&self.shared.circuit)
    }

    /// Runs one question, and keeps its statistics.
    fn ask<T>(&self, question: impl FnOnce(&Session) -> Result<T>) -> Result<T> {
        self.field().check_parameters()?;
        // The rings of the parts have variables of their own.
        let session = Session::new(&[], &self.options);
        let answer = question(&session);
        *lock(&self.statistics) = session.statistics();
        answer
    }
}

impl<D: Domain> fmt::Debug for System<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "System({} equations in {} variables)", self.equation_count(), self.names.len())
    }
}
