//! The solver of one field: it gives polynomials their type back, and hands them to the planner.

use super::{
    AnyCircuit, AnyPoints, AnyRepresentation, AnyVariety, Derivation, Derivations, Equations, Found, Polynomials,
    SharedVariety, Solver, Vectors,
};
use crate::circuit::Circuit;
use crate::control::{Error, Result};
use crate::convert::{Algebra, Outline, ReducedBasis};
use crate::engine::f4::{Finished, Recording, Run, Task};
use crate::engine::{Boundary, buchberger};
use crate::field::Domain;
use crate::linear::Scalars;
use crate::order::ErasedOrder;
use crate::plan::{ASKED_FOR, Conversion, Estimate, Finding, Guessing, Method, Planner, Search, Solved, Variety, Way};
use crate::polynomial::{Indexed, write_lines};
use crate::run::Session;
use crate::run::observe::Route;
use std::any::Any;
use std::io;
use std::sync::Arc;

pub(super) struct OverField<D: Domain> {
    pub field: D,
    /// How results are lifted from images, if the field has any.
    pub lifting: Option<&'static dyn Way<D>>,
}

impl<D: Domain> AnyVariety for Variety<D> {
    fn basis(&self) -> Polynomials {
        self.basis.polynomials.clone()
    }

    fn outline(&self) -> &Outline {
        &self.basis.outline
    }
}

fn vectors<E: 'static>(vectors: Vec<Vec<E>>) -> Vectors {
    Vectors(Box::new(vectors))
}

fn found<E: 'static>(search: Search<E>) -> Found {
    match search {
        Search::Found(point) => Found::Point(vectors(vec![point])),
        Search::NoPoint => Found::None,
        Search::GaveUp => Found::GaveUp,
    }
}

impl<D: Domain> OverField<D> {
    fn planner<'a>(&'a self, session: &'a Session) -> Planner<'a, D> {
        Planner::new(&self.field, self.lifting, session)
    }

    fn typed(polynomials: Polynomials) -> Arc<Indexed<D::Element>> {
        Indexed::recover(polynomials)
    }

    fn circuit(circuit: AnyCircuit) -> Circuit<D::Element> {
        *circuit.0.downcast().expect("a circuit keeps its field")
    }

    fn variety(variety: &SharedVariety) -> Arc<Variety<D>> {
        (variety.clone() as Arc<dyn Any + Send + Sync>)
            .downcast()
            .unwrap_or_else(|_| panic!("a variety keeps its field"))
    }

    /// Runs F4 alone, in the field and the order themselves.
    fn run_f4(
        boundary: &Boundary<D>,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        task: Task,
        session: &Session,
    ) -> Result<Finished> {
        session.decide(Route::F4, ASKED_FOR);
        Run::new(&boundary.input(system, order), task, session)?.run_to_the_end()
    }
}

impl<D: Domain> Solver for OverField<D> {
    fn basis(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        method: Method,
        graded: Option<&dyn Fn() -> Result<SharedVariety>>,
        session: &Session,
    ) -> Result<SharedVariety> {
        let generators = Self::typed(system);
        let planner = self.planner(session);
        let basis = match graded {
            Some(graded) => planner.basis(&generators, order, method, Some(&|| Ok(Self::variety(&graded()?))))?,
            None => planner.basis(&generators, order, method, None)?,
        };
        Ok(Arc::new(Variety { generators, basis: ReducedBasis::new(&self.field, basis.into(), order) }))
    }

    fn adopt(&self, basis: Polynomials, order: &ErasedOrder) -> SharedVariety {
        Arc::new(Variety::of_basis(&self.field, Self::typed(basis), order))
    }

    fn truncated(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        degree: u64,
        session: &Session,
    ) -> Result<Polynomials> {
        let boundary = Boundary::new(&self.field, session);
        let finished =
            Self::run_f4(&boundary, &Self::typed(system), order, Task { truncation: degree, ..Task::BASIS }, session)?;
        Ok(Arc::new(boundary.finish(finished, session)?))
    }

    fn learn(&self, system: Polynomials, order: &ErasedOrder, session: &Session) -> Result<(SharedVariety, Recording)> {
        let boundary = Boundary::new(&self.field, session);
        let mut finished =
            Self::run_f4(&boundary, &Self::typed(system), order, Task { records: true, ..Task::BASIS }, session)?;
        let recording = finished.recording.take().expect("the task was to record");
        Ok((self.adopt(Arc::new(boundary.finish(finished, session)?), order), recording))
    }

    fn replay(&self, recording: &Recording, system: Polynomials, session: &Session) -> Result<Option<Polynomials>> {
        let members = Boundary::new(&self.field, session).replay(recording, &Self::typed(system), session)?;
        Ok(members.map(|members| Arc::new(members) as Polynomials))
    }

    fn is_basis(
        &self,
        members: Polynomials,
        system: Polynomials,
        order: &ErasedOrder,
        session: &Session,
    ) -> Result<bool> {
        let members = Self::typed(members);
        let together = Indexed::joined(order, &[&members, &Self::typed(system)]);
        let boundary = Boundary::new(&self.field, session);
        Ok(boundary.finish(Self::run_f4(&boundary, &together, order, Task::BASIS, session)?, session)? == *members)
    }

    fn looks_inconsistent(&self, system: Polynomials, order: &ErasedOrder, session: &Session) -> Result<bool> {
        Ok(self.planner(session).leads_if_cheap(&Self::typed(system), order)?.is_some_and(|leads| leads.is_unit()))
    }

    fn derivations(
        &self,
        system: Polynomials,
        targets: Polynomials,
        order: &ErasedOrder,
        session: &Session,
    ) -> Result<Derivations> {
        session.decide(Route::Buchberger, "its steps can be read backwards, which gives cofactors");
        let boundary = Boundary::new(&self.field, session);
        let targets = boundary.encode(&Self::typed(targets));
        let found = buchberger::derivations(&boundary.input(&Self::typed(system), order), &targets, session)?;
        Ok(decoded(found, &|scalars| vectors(vec![boundary.codec().decode(scalars)])))
    }

    fn solve_by_guessing(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        guessing: Guessing,
        session: &Session,
    ) -> Result<Vectors> {
        self.planner(session).solve_by_guessing(&Self::typed(system), order, guessing).map(vectors)
    }

    fn normal_forms(&self, variety: &SharedVariety, targets: Polynomials, session: &Session) -> Result<Polynomials> {
        Ok(Arc::new(self.planner(session).normal_forms(&Self::variety(variety).basis, &Self::typed(targets))?))
    }

    fn convert(
        &self,
        variety: &SharedVariety,
        target: &ErasedOrder,
        conversion: Conversion,
        session: &Session,
    ) -> Result<SharedVariety> {
        Ok(self.adopt(Arc::new(self.planner(session).convert(&Self::variety(variety), target, conversion)?), target))
    }

    fn minimal_polynomial(&self, variety: &SharedVariety, element: Polynomials, session: &Session) -> Result<Vectors> {
        let basis = &Self::variety(variety).basis;
        let reduced = basis.normal_forms(&Self::typed(element), session)?;
        Ok(vectors(vec![Algebra::new(basis, session)?.minimal_polynomial(&reduced)?]))
    }

    fn points(&self, variety: &SharedVariety, session: &Session) -> Result<Vectors> {
        self.planner(session).points(&Self::variety(variety)).map(vectors)
    }

    fn solve(&self, equations: Equations, wants_reason: bool, session: &Session) -> Result<AnyPoints> {
        let planner = self.planner(session);
        let solved = match equations {
            Equations::Written(circuit) => planner.solve_circuit(Self::circuit(circuit), None, wants_reason)?,
            Equations::Expanded(system, whole) => {
                let circuit = Circuit::of_polynomials(&self.field, &Self::typed(system));
                planner.solve_circuit(circuit, Some(&|| Ok(Self::variety(&whole()?))), wants_reason)?
            }
        };
        match solved {
            Solved::Finite { points, is_consistent, distinct } => {
                Ok(AnyPoints { points: vectors(points), is_consistent, distinct })
            }
            Solved::Infinite(dimension) => Err(Error::PositiveDimension { dimension, is_lower_bound: false }),
        }
    }

    fn find_point_of_circuit(&self, circuit: AnyCircuit, session: &Session) -> Result<Found> {
        self.planner(session).find_point_of_circuit(Self::circuit(circuit)).map(found)
    }

    fn determined(
        &self,
        circuit: AnyCircuit,
        inputs: &[u32],
        outputs: &[u32],
        session: &Session,
    ) -> Result<(Finding<()>, Vectors)> {
        let Finding { rules, ambiguity, ranks } =
            self.planner(session).determined(Self::circuit(circuit), inputs, outputs)?;
        Ok((Finding { rules, ambiguity: None, ranks }, vectors(ambiguity.into_iter().flatten().collect())))
    }

    fn count_if_cheap(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<usize>> {
        self.planner(session).count_if_cheap(&Self::circuit(circuit))
    }

    fn independent_variables(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<Vec<usize>>> {
        self.planner(session).independent_variables(&Self::circuit(circuit))
    }

    fn is_consistent(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<bool>> {
        self.planner(session).is_consistent(Self::circuit(circuit))
    }

    fn forecast(&self, circuit: AnyCircuit, session: &Session) -> Result<Estimate> {
        self.planner(session).forecast(Self::circuit(circuit))
    }

    fn find_point(&self, variety: &SharedVariety, session: &Session) -> Result<Found> {
        self.planner(session).find_point(&Self::variety(variety)).map(found)
    }

    fn radical(&self, variety: &SharedVariety, session: &Session) -> Result<Polynomials> {
        Ok(Arc::new(self.planner(session).radical(&Self::variety(variety))?))
    }

    fn count_solutions(&self, variety: &SharedVariety, session: &Session) -> Result<usize> {
        self.planner(session).count_solutions(&Self::variety(variety))
    }

    fn representations(
        &self,
        system: Polynomials,
        graded: &dyn Fn() -> Result<SharedVariety>,
        session: &Session,
    ) -> Result<Vec<AnyRepresentation>> {
        let mut all = Vec::new();
        for representation in
            self.planner(session).representations(&Self::typed(system), &|| Ok(Self::variety(&graded()?)))?
        {
            let mut dense = vec![representation.minimal, representation.denominator];
            dense.extend(representation.numerators);
            all.push(AnyRepresentation { parameter: Arc::new(representation.parameter), dense: vectors(dense) });
        }
        Ok(all)
    }

    fn write(
        &self,
        polynomials: Polynomials,
        names: &[String],
        threads: usize,
        output: &mut dyn io::Write,
    ) -> io::Result<()> {
        write_lines(&self.field, names, &Self::typed(polynomials), threads, output)
    }
}

fn decoded(found: buchberger::Derivations, decode: &dyn Fn(&Scalars) -> Vectors) -> Derivations {
    let convert = |derivation: buchberger::Derivation| Derivation {
        input: derivation.input,
        multiples: derivation.multiples.into_iter().map(|(element, multiplier)| (element.get(), multiplier)).collect(),
        factors: decode(&derivation.factors),
    };
    Derivations {
        elements: found.elements.into_iter().map(convert).collect(),
        targets: found.targets.into_iter().map(|target| target.map(convert)).collect(),
    }
}
