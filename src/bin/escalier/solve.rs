//! The ways of `solve`.

use crate::answer::Answer;
use crate::arguments::Solving;
use crate::failure::Failure;
use escalier::field::AnyField;
use escalier::{
    ComplexBox, Component, Domain, Error, Guesses, Ideal, Interval, Journal, PolynomialRing, Search, System,
    UnivariateRing,
};
use serde_json::{Value, json};

/// The largest field that `--field-equations` takes.
const MAX_SMALL_FIELD: u32 = 1 << 16;

/// The decimal places, unless `--digits` says otherwise.
const DIGITS: usize = 10;

pub fn by_structure(system: &System<AnyField>, how: &Solving) -> Result<Answer, Failure> {
    let mut outside = None;
    let (points, is_consistent) = if how.any {
        let points = found(system.find_point()?)?;
        let is_consistent = if points.is_empty() { system.is_consistent()? } else { Some(true) };
        (points, is_consistent)
    } else {
        let solutions = system.solutions()?;
        outside = solutions.outside;
        (solutions.points, solutions.is_consistent)
    };
    let note = match is_consistent {
        _ if !points.is_empty() => None,
        _ if how.input.field_equations => Some(HIDDEN),
        Some(true) => Some(OUTSIDE),
        Some(false) => Some(INCONSISTENT),
        None => Some("no point in the field; solutions outside the field were not looked for"),
    };
    let answer = points_answer(system.field(), &points).noting(note);
    let is_whole = how.any || is_consistent == Some(false);
    Ok(if is_whole { answer } else { with_others(answer, system.field(), points.len(), outside) })
}

/// Over an infinite field, says how many solutions were left out, and how to get them.
fn with_others<D: Domain>(answer: Answer, field: &D, found: usize, outside: Option<usize>) -> Answer {
    if field.as_finite().is_some() {
        return answer;
    }
    let answer = answer.with("outside", json!(outside));
    let modes = if field.as_rationals().is_some() { "`--real` and `--complex` give" } else { "`--parametrize` gives" };
    answer.noting(match (found, outside) {
        (0, Some(0)) => Some(INCONSISTENT.into()),
        (_, Some(0)) => None,
        (0, Some(count)) => Some(format!("{OUTSIDE}: {count} left out; {modes} them")),
        (_, Some(count)) => Some(format!("solutions outside the field: {count} left out; {modes} them too")),
        (0, None) => Some(format!("no point in the field; {modes} any solutions outside the field")),
        (_, None) => Some(format!("solutions outside the field were not counted; {modes} them too")),
    })
}

fn found<E>(search: Search<E>) -> Result<Vec<Vec<E>>, Failure> {
    match search {
        Search::Found(point) => Ok(vec![point]),
        Search::NoPoint => Ok(Vec::new()),
        _ => Err(Failure::NoAnswer("gave up: no point in the field was found, but there may be one".into())),
    }
}

/// Adds to a positive dimension what can be done about it.
pub fn with_advice(failure: Failure, system: impl FnOnce() -> Result<System<AnyField>, Failure>) -> Failure {
    let Failure::Library(error @ Error::PositiveDimension { .. }) = &failure else { return failure };
    let Ok(system) = system() else { return failure };
    let mut advice = match system.field().as_finite() {
        Some(finite) if finite.order() <= MAX_SMALL_FIELD.into() => {
            " over the algebraic closure; `--field-equations` keeps only the points in the field, and `solve --any` \
             looks for one"
        }
        _ => "; `solve --any` looks for one point",
    }
    .to_owned();
    if let Ok(Some(free)) = system.independent_variables()
        && free.len() < system.names().len()
    {
        let names: Vec<&str> = free.iter().map(|&variable| &system.names()[variable][..]).collect();
        advice += &format!("; `--parameters {}` solves for the other variables in terms of these", names.join(","));
    }
    Failure::Dimension(error.clone(), advice)
}

fn points_answer<D: Domain>(field: &D, points: &[Vec<D::Element>]) -> Answer {
    let elements = points.iter().flatten();
    let show = |point: &Vec<D::Element>| point.iter().map(|value| field.show(value)).collect();
    let points: Vec<Vec<String>> = points.iter().map(show).collect();
    Answer::formulas(points.iter().map(|point| point.join(",")), json!({ "points": points })).assuming(field, elements)
}

pub fn solve<R: PolynomialRing>(ideal: &Ideal<R>, how: &Solving) -> Result<Answer, Failure> {
    if how.parametrize {
        return components(ideal, how.input.field_equations);
    }
    if how.complex {
        let boxes = ideal.complex_solutions(how.digits.unwrap_or(DIGITS))?;
        let ends = |sides: &[Interval]| Vec::from_iter(sides.iter().map(Interval::decimals));
        let describe = |found: &ComplexBox| json!({ "is_real": found.is_real(), "real": ends(found.real_parts()), "imaginary": ends(found.imaginary_parts()) });
        let fields = json!({ "solutions": Vec::from_iter(boxes.iter().map(describe)) });
        return Ok(Answer::lines(boxes.iter().map(ComplexBox::to_string), fields)
            .noting(boxes.is_empty().then_some(INCONSISTENT)));
    }
    if how.real {
        let boxes = ideal.real_solutions(how.digits.unwrap_or(DIGITS))?;
        let line = |found: &Vec<Interval>| found.iter().map(Interval::to_string).collect::<Vec<String>>().join(", ");
        let ends: Vec<Vec<[String; 2]>> =
            boxes.iter().map(|found| found.iter().map(Interval::decimals).collect()).collect();
        let note = match boxes.is_empty() {
            false => None,
            true if ideal.parametrize()?.is_empty() => Some(INCONSISTENT),
            true => Some("no real solution, but there are complex ones"),
        };
        return Ok(Answer::lines(boxes.iter().map(line), json!({ "boxes": ends })).noting(note));
    }
    let (number, total) = how.part.unwrap_or((1, 1));
    let points = match how.guess {
        Some(count) => {
            let guesses = Guesses::new(count).part(number, total);
            match &how.journal {
                Some(path) => Journal::open(path, ideal, guesses)?.finish()?,
                None => ideal.solve_hybrid(guesses)?,
            }
        }
        None if !how.any => ideal.solve()?,
        None => found(ideal.find_point()?)?,
    };
    let note = match (points.is_empty(), how.guess) {
        (false, _) => None,
        (true, Some(_)) => Some("no point in the field among these guesses; other solutions were not looked for"),
        (true, None) if how.input.field_equations => Some(HIDDEN),
        (true, None) => Some(why_none(ideal, OUTSIDE)?),
    };
    let field = ideal.ring().field();
    let answer = points_answer(field, &points).noting(note);
    if how.any || field.as_finite().is_some() {
        return Ok(answer);
    }
    Ok(with_others(answer, field, points.len(), ideal.count_solutions_in_closure()?.checked_sub(points.len())))
}

const HIDDEN: &str = "no point in the field; the field equations hide any others";
const OUTSIDE: &str = "no point in the field, but there are solutions outside the field";
const INCONSISTENT: &str = "no solution, not even outside the field: the system is inconsistent";

fn why_none<R: PolynomialRing>(ideal: &Ideal<R>, otherwise: &'static str) -> Result<&'static str, Failure> {
    Ok(if ideal.contains(&ideal.ring().one())? { INCONSISTENT } else { otherwise })
}

fn components<R: PolynomialRing>(ideal: &Ideal<R>, in_field: bool) -> Result<Answer, Failure> {
    let field = ideal.ring().field();
    let components = ideal.parametrize()?;
    let ring = UnivariateRing::new(field.clone());
    let mut lines = Vec::new();
    let mut described = Vec::<Value>::new();
    for component in &components {
        let name = component.name();
        let minimal = ring.show(component.minimal_polynomial(), &name);
        let denominator = ring.show(component.denominator(), &name);
        let numerators: Vec<String> =
            component.numerators().iter().map(|numerator| ring.show(numerator, &name)).collect();
        lines.extend((!lines.is_empty()).then(String::new));
        lines.push(component.to_string());
        described.push(json!({
            "name": name, "parameter": component.parameter().to_string(), "minimal_polynomial": minimal,
            "numerators": numerators, "denominator": denominator,
        }));
    }
    let lists =
        components.iter().flat_map(|own| own.numerators().iter().map(Vec::as_slice).chain([own.minimal_polynomial()]));
    let elements = lists.flatten();
    let count: usize = components.iter().map(Component::degree).sum();
    let note = match count {
        _ if in_field => format!("distinct solutions in the field: {count}"),
        0 => INCONSISTENT.into(),
        _ => format!("distinct solutions over the algebraic closure: {count}"),
    };
    Ok(Answer::formulas(lines, json!({ "components": described, "distinct_solutions": count }))
        .noting(Some(note))
        .assuming(field, elements))
}
