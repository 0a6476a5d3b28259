//! Rational functions from their values, over one finite field.
//!
//! ```text
//! on a random line, each is a fraction in one variable: group them by their denominators
//! on a line along each axis, bound the degrees
//! interpolate each group's denominator, from the fraction that one member is on many lines
//! interpolate the numerators, which are the values times the denominators
//! ```
//!
//! A line gives a denominator only up to a factor. So all lines pass through one point, the *centre*, or cross one that
//! does, and each denominator is taken to be 1 there (Kaltofen and Trager, 1990). A fraction on a random line has no
//! higher degree than in lowest terms, so the results need no gcd.

use super::Plan;
use super::evaluate::{Fraction, Input, Learned, PointField};
use crate::control::{Error, Result, Rng};
use crate::multivariate::{Grid, Lagrange, Sparse};
use crate::univariate::UnivariateRing;

/// The points on a line at first, and the most. They grow by this fraction until they determine a fraction.
const FIRST_POINTS: usize = 16;
const MAX_POINTS: usize = 1 << 14;
const GROWTH_FRACTION: usize = 2;

/// `None` if a random choice was unlucky.
type Attempted<T> = Result<Option<T>>;

/// A numerator and a monic denominator in one variable.
type Quotient<E> = [Vec<E>; 2];

/// Functions that share their denominators.
#[derive(Clone)]
pub(super) struct Functions<E> {
    pub numerators: Vec<Sparse<E>>,
    /// Monic.
    pub denominators: Vec<Sparse<E>>,
    /// For each numerator, its denominator, unless that is 1.
    pub groups: Vec<Option<usize>>,
    /// For each denominator, the function that has it and the lowest degree.
    witnesses: Vec<usize>,
    /// The points that those take on any line, and along the main axis.
    line_points: usize,
    axis_points: usize,
    /// The parameter in which the denominators have the highest degree.
    main: usize,
}

impl<E: Clone> Functions<E> {
    /// The same monomials, with other coefficients: those of the denominators, and then those of the numerators.
    pub fn with_coefficients<F: Clone>(&self, mut coefficients: impl Iterator<Item = F>) -> Functions<F> {
        let mut refill = |own: &Sparse<E>| own.map(|_| coefficients.next().expect("each term has a coefficient"));
        Functions {
            denominators: self.denominators.iter().map(&mut refill).collect(),
            numerators: self.numerators.iter().map(refill).collect(),
            groups: self.groups.clone(),
            witnesses: self.witnesses.clone(),
            line_points: self.line_points,
            axis_points: self.axis_points,
            main: self.main,
        }
    }

    /// For a map between fields.
    pub fn map<F: Clone>(&self, map: impl Fn(&E) -> F) -> Functions<F> {
        self.with_coefficients(self.polynomials().flat_map(|own| &own.coefficients).map(map))
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Sparse<E>> {
        self.denominators.iter().chain(&self.numerators)
    }

    pub fn into_fractions(self, one: &Sparse<E>) -> impl Iterator<Item = Fraction<E>> {
        let below = move |group: Option<usize>| group.map_or(one, |group| &self.denominators[group]).clone();
        self.numerators.into_iter().zip(self.groups).map(move |(above, group)| [above, below(group)])
    }
}

pub(super) struct Interpolator<'a, F: PointField, P> {
    input: &'a Input<'a, F>,
    learned: &'a Learned<P>,
    univariate: UnivariateRing<F>,
    centre: Vec<F::Element>,
}

/// The values of all functions at some places of a line.
struct Samples<E> {
    places: Vec<E>,
    values: Vec<Vec<E>>,
}

impl<'a, F: PointField, P: Plan> Interpolator<'a, F, P> {
    pub fn new(input: &'a Input<'a, F>, learned: &'a Learned<P>, rng: &mut Rng) -> Self {
        let centre = input.ring().random_point(input.parameters, rng);
        Self { input, learned, univariate: input.session.worker().univariate(input.field), centre }
    }

    /// With nothing known of them.
    pub fn discover(&self, rng: &mut Rng) -> Attempted<Functions<F::Element>> {
        let ring = self.input.ring();
        let parameters = self.input.parameters;
        let count = self.learned.supports.term_count();
        let Some((line, _)) = self.sample(&ring.random_point(parameters, rng), rng)? else { return Ok(None) };
        let Some(quotients) = self.quotients(line.places, &line.values)? else { return Ok(None) };
        let mut witnesses: Vec<usize> = Vec::new();
        let mut groups = vec![None; count];
        for (index, [above, below]) in quotients.iter().enumerate().filter(|(_, quotient)| quotient[1].len() > 1) {
            let group =
                witnesses.iter().position(|&witness| quotients[witness][1] == *below).unwrap_or(witnesses.len());
            match witnesses.get_mut(group) {
                None => witnesses.push(index),
                Some(witness) if above.len() < quotients[*witness][0].len() => *witness = index,
                Some(_) => {}
            }
            groups[index] = Some(group);
        }
        let points_for = |quotient: &Quotient<F::Element>| quotient[0].len() + quotient[1].len();
        let line_points = witnesses.iter().map(|&witness| points_for(&quotients[witness])).max().unwrap_or(0);

        let mut degrees = [vec![0; parameters], vec![0; parameters]];
        let mut axis_points = vec![0; parameters];
        for parameter in 0..parameters {
            let Some((axis, degree)) = self.sample(&self.axis(parameter), rng)? else { return Ok(None) };
            let of_witnesses = |row: &Vec<F::Element>| witnesses.iter().map(|&witness| row[witness].clone()).collect();
            let values: Vec<Vec<F::Element>> = axis.values.iter().map(of_witnesses).collect();
            let Some(quotients) = self.quotients(axis.places, &values)? else { return Ok(None) };
            degrees[0][parameter] = degree;
            degrees[1][parameter] = quotients.iter().map(|quotient| quotient[1].len() as u32 - 1).max().unwrap_or(0);
            axis_points[parameter] = quotients.iter().map(points_for).max().unwrap_or(0);
        }
        let main = (0..parameters).max_by_key(|&parameter| degrees[1][parameter]).unwrap_or(0);
        let length = std::mem::take(&mut degrees[1][main]) as usize + 1;
        let mut found = Functions {
            numerators: Vec::new(),
            denominators: Vec::new(),
            groups,
            witnesses,
            line_points,
            axis_points: axis_points[main],
            main,
        };

        if !found.witnesses.is_empty() {
            let mut own_rng = rng.fork();
            let mut black_box = |grid: &Grid<F::Element>| self.denominators_on(grid, &found, length, &mut own_rng);
            let count = found.witnesses.len() * length;
            let Some(coefficients) = ring.interpolate(count, &degrees[1], &mut black_box, rng)? else {
                return Ok(None);
            };
            let Some(denominators) = self.join(&coefficients, main, length) else { return Ok(None) };
            found.denominators = denominators;
        }
        let Some(numerators) =
            ring.interpolate(count, &degrees[0], &mut |grid| self.numerators_on(grid, &found), rng)?
        else {
            return Ok(None);
        };
        self.checked(Functions { numerators, ..found }, rng)
    }

    /// They have the monomials of those that are `known` from another prime.
    pub fn repeat(&self, known: &Functions<F::Element>, rng: &mut Rng) -> Attempted<Functions<F::Element>> {
        let ring = self.input.ring();
        let mut lists: Vec<Vec<Sparse<F::Element>>> =
            known.denominators.iter().map(|own| own.coefficients_in(known.main)).collect();
        let length = lists.iter().map(Vec::len).max().unwrap_or(1);
        for list in &mut lists {
            list.resize(length, Sparse::zero(self.input.parameters));
        }
        let mut own_rng = rng.fork();
        let mut black_box = |grid: &Grid<F::Element>| self.denominators_on(grid, known, length, &mut own_rng);
        let Some(coefficients) = ring.interpolate_again(&lists.concat(), &mut black_box, rng)? else { return Ok(None) };
        let Some(denominators) = self.join(&coefficients, known.main, length) else { return Ok(None) };
        let found = Functions {
            denominators,
            numerators: Vec::new(),
            groups: known.groups.clone(),
            witnesses: known.witnesses.clone(),
            ..*known
        };
        let black_box = &mut |grid: &Grid<F::Element>| self.numerators_on(grid, &found);
        let Some(numerators) = ring.interpolate_again(&known.numerators, black_box, rng)? else { return Ok(None) };
        let found = Functions { numerators, ..found };
        if !found.polynomials().zip(known.polynomials()).all(|(own, other)| own.exponents == other.exponents) {
            return Ok(None);
        }
        self.checked(found, rng)
    }

    /// The values of the functions at a point; `None` at a pole.
    pub fn values_at(&self, functions: &Functions<F::Element>, point: &[F::Element]) -> Option<Vec<F::Element>> {
        let ring = self.input.ring();
        let field = self.input.field;
        let inverses = functions.denominators.iter().map(|below| field.reciprocal(&ring.evaluate(below, point)));
        let inverses: Vec<F::Element> = inverses.collect::<Option<_>>()?;
        let value = |(above, group): (&Sparse<F::Element>, &Option<usize>)| match group {
            Some(group) => field.product(&ring.evaluate(above, point), &inverses[*group]),
            None => ring.evaluate(above, point),
        };
        Some(functions.numerators.iter().zip(&functions.groups).map(value).collect())
    }

    fn checked(&self, found: Functions<F::Element>, rng: &mut Rng) -> Attempted<Functions<F::Element>> {
        let point = self.input.ring().random_point(self.input.parameters, rng);
        let values = self.values_at(&found, &point);
        let is_right = values.is_some() && self.input.evaluate(self.learned, &[point], None)? == [values];
        Ok((is_right && !found.polynomials().any(Sparse::is_zero)).then_some(found))
    }

    fn axis(&self, parameter: usize) -> Vec<F::Element> {
        (0..self.input.parameters).map(|other| self.input.field.integer((other == parameter).into())).collect()
    }

    fn along(&self, start: &[F::Element], direction: &[F::Element], place: &F::Element) -> Vec<F::Element> {
        let mut point = start.to_vec();
        self.input.field.add_multiple(&mut point, direction, place);
        point
    }

    /// Enough values on a line through the centre to determine every function; and a bound on the numerators' degrees.
    /// Both are those of a random combination, whose denominator is the common one.
    fn sample(&self, direction: &[F::Element], rng: &mut Rng) -> Attempted<(Samples<F::Element>, u32)> {
        let ring = self.input.ring();
        let weights = ring.random_point(self.learned.supports.term_count(), rng);
        let mut samples = Samples { places: Vec::new(), values: Vec::new() };
        let mut combined: Vec<Vec<F::Element>> = Vec::new();
        while samples.places.len() < MAX_POINTS {
            let mut places = ring.random_point(FIRST_POINTS.max(samples.places.len() / GROWTH_FRACTION), rng);
            places.retain(|place| !samples.places.contains(place));
            let points: Vec<Vec<F::Element>> =
                places.iter().map(|place| self.along(&self.centre, direction, place)).collect();
            let before = samples.places.len();
            for (place, values) in places.into_iter().zip(self.input.evaluate(self.learned, &points, None)?) {
                // An unlucky point is dropped.
                if let Some(values) = values.filter(|_| !samples.places[before..].contains(&place)) {
                    combined.push(vec![self.input.field.inner_product(&values, &weights)]);
                    samples.places.push(place);
                    samples.values.push(values);
                }
            }
            if 2 * (samples.places.len() - before) < points.len() {
                return Ok(None);
            }
            if let Some([[above, _]]) = self.quotients(samples.places.clone(), &combined)?.as_deref() {
                return Ok(Some((samples, above.len().saturating_sub(1) as u32)));
            }
        }
        Err(Error::Limit(format!(
            "a coefficient of the result has a degree above {} in the parameters",
            MAX_POINTS / 2
        )))
    }

    /// The fractions that have these `values` at each of the distinct `places`, if those are enough.
    fn quotients(&self, places: Vec<F::Element>, values: &[Vec<F::Element>]) -> Attempted<Vec<Quotient<F::Element>>> {
        let ring = self.input.ring();
        let lagrange = Lagrange::new(&ring, places)?.expect("the places are distinct");
        let powers = lagrange.coefficients(values)?;
        let quotient = |index: usize| {
            self.univariate.fraction(&Vec::from_iter(powers.iter().map(|row| row[index].clone())), lagrange.vanishing())
        };
        (0..values[0].len()).map(quotient).collect()
    }

    /// The witnesses' denominators on lines, each a start and a direction: line after line.
    fn denominators_along(
        &self,
        lines: &[[Vec<F::Element>; 2]],
        count: usize,
        witnesses: &[usize],
        rng: &mut Rng,
    ) -> Attempted<Vec<Vec<F::Element>>> {
        let Some(places) = self.input.ring().distinct_values(count, rng) else { return Ok(None) };
        let mut values = Vec::with_capacity(count);
        let on_lines = |place| lines.iter().map(move |[start, direction]| self.along(start, direction, place));
        let points: Vec<Vec<F::Element>> = places.iter().flat_map(on_lines).collect();
        let Some(rows) =
            self.input.evaluate(self.learned, &points, Some(witnesses))?.into_iter().collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        values.extend(rows.chunks(lines.len()).map(<[Vec<F::Element>]>::concat));
        Ok(self.quotients(places, &values)?.map(|quotients| quotients.into_iter().map(|[_, below]| below).collect()))
    }

    /// For each point, the `length` coefficients of each denominator in the main parameter.
    fn denominators_on(
        &self,
        grid: &Grid<F::Element>,
        shape: &Functions<F::Element>,
        length: usize,
        rng: &mut Rng,
    ) -> Attempted<Vec<Vec<F::Element>>> {
        let field = self.input.field;
        let ring = &self.univariate;
        let mut crossing = Vec::new();
        let mut axes = Vec::new();
        for mut point in grid.points(field) {
            point[shape.main] = self.centre[shape.main].clone();
            crossing.push([
                self.centre.clone(),
                point.iter().zip(&self.centre).map(|(own, centre)| field.difference(own, centre)).collect(),
            ]);
            point[shape.main] = field.zero_element();
            axes.push([point, self.axis(shape.main)]);
        }
        let Some(on_axes) = self.denominators_along(&axes, shape.axis_points, &shape.witnesses, rng)? else {
            return Ok(None);
        };
        // With one parameter, the axis passes through the centre itself.
        let on_crossing = match self.input.parameters {
            1 => Some(vec![ring.one(); on_axes.len()]),
            _ => self.denominators_along(&crossing, shape.line_points, &shape.witnesses, rng)?,
        };
        let Some(on_crossing) = on_crossing else { return Ok(None) };
        let scaled = |(on_axis, on_crossing): (&Vec<F::Element>, &Vec<F::Element>)| {
            let divisor = field.product(&on_crossing[0], &ring.evaluate(on_axis, &self.centre[shape.main]));
            let scale = field.product(&ring.evaluate(on_crossing, &field.one_element()), &field.reciprocal(&divisor)?);
            let mut coefficients = ring.scale(on_axis, &scale);
            coefficients.resize(length, field.zero_element());
            Some(coefficients)
        };
        let all: Option<Vec<Vec<F::Element>>> = on_axes.iter().zip(&on_crossing).map(scaled).collect();
        Ok(all.map(|all| all.chunks(shape.witnesses.len()).map(<[Vec<F::Element>]>::concat).collect()))
    }

    /// The monic denominators, from `length` coefficients each in the `main` parameter.
    fn join(&self, coefficients: &[Sparse<F::Element>], main: usize, length: usize) -> Option<Vec<Sparse<F::Element>>> {
        let joined = coefficients.chunks(length).map(|own| Sparse::of_coefficients(main, own));
        joined.map(|own| (!own.is_zero()).then(|| self.input.ring().monic(&own))).collect()
    }

    fn numerators_on(&self, grid: &Grid<F::Element>, shape: &Functions<F::Element>) -> Attempted<Vec<Vec<F::Element>>> {
        let field = self.input.field;
        let rows = self.input.evaluate(self.learned, &grid.points(field), None)?;
        let Some(mut rows) = rows.into_iter().collect::<Option<Vec<Vec<F::Element>>>>() else { return Ok(None) };
        let below: Vec<Vec<F::Element>> = self.input.ring().on_grid(&shape.denominators, grid);
        for (point, row) in rows.iter_mut().enumerate() {
            for (value, group) in row.iter_mut().zip(&shape.groups) {
                if let Some(group) = *group {
                    *value = field.product(value, &below[group][point]);
                }
            }
        }
        Ok(Some(rows))
    }
}
