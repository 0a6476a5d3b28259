//! Ideals from ideals, and how they relate.

use super::Ideal;
use crate::control::Result;
use crate::monomial::Exponents;
use crate::order::{AnyOrder, BlockOrder, ErasedOrder, TermOrder};
use crate::plan::Method;
use crate::polynomial::{DynamicRing, Polynomial, PolynomialRing, check_ring, check_variable};
use crate::run::Algorithm;
use crate::textbook;
use std::slice::from_ref;

type Helper<R> = DynamicRing<<R as PolynomialRing>::Field>;

/// A ring with the user's variables in another sequence, and perhaps one more.
struct Rearranged<R: PolynomialRing> {
    ring: Helper<R>,
    /// The user's variable at each position.
    sources: Vec<Option<usize>>,
}

impl<R: PolynomialRing> Rearranged<R> {
    fn new(user: &R, sources: Vec<Option<usize>>, order: AnyOrder) -> Self {
        let names = sources
            .iter()
            .map(|source| source.map_or("_t".into(), |variable| user.names()[variable].clone()))
            .collect();
        Self { ring: DynamicRing::unchecked(user.field().clone(), order, names), sources }
    }

    /// The ring with a new first variable.
    fn extended(user: &R, order: AnyOrder) -> Self {
        Self::new(user, std::iter::once(None).chain((0..user.variable_count()).map(Some)).collect(), order)
    }

    fn embed(&self, system: &[Polynomial<R>]) -> impl Iterator<Item = Polynomial<Helper<R>>> {
        system.iter().map(|f| {
            f.map_exponents(&self.ring, |monomial, position| self.sources[position].map_or(0, |v| monomial.exponent(v)))
        })
    }

    /// 1 − t·g, which says that g is not zero.
    fn inverting(&self, g: &Polynomial<R>) -> impl Iterator<Item = Polynomial<Helper<R>>> {
        self.embed(from_ref(g)).map(|g| 1 - self.ring.variable(0) * g)
    }
}

fn first_block(size: usize) -> Result<AnyOrder> {
    BlockOrder::new(vec![size]).map(AnyOrder::Block)
}

impl<R: PolynomialRing> Ideal<R> {
    /// Whether `polynomial` lies in the ideal.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// assert!(ideal.contains(&ring.parse("x^4 - 1")?)?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn contains(&self, polynomial: &Polynomial<R>) -> Result<bool> {
        let _call = self.session.enter();
        self.contains_all(from_ref(polynomial))
    }

    /// Whether all of `other` lies in this ideal.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert!(ring.ideal([x.clone()]).contains_ideal(&ring.ideal([x * y]))?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn contains_ideal(&self, other: &Self) -> Result<bool> {
        let _call = self.session.enter();
        self.compatible(other).and_then(|()| self.contains_all(&other.generators))
    }

    /// Whether the ideals are equal.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert!(ring.ideal([&x + &y, &x - &y]).equals(&ring.ideal([x, y]))?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn equals(&self, other: &Self) -> Result<bool> {
        let _call = self.session.enter();
        if !self.contains_ideal(other)? {
            return Ok(false);
        }
        // This ideal's options bound the whole question.
        Self { session: self.session.clone(), ..other.clone() }.contains_all(&self.generators)
    }

    fn contains_all(&self, polynomials: &[Polynomial<R>]) -> Result<bool> {
        check_ring(&self.ring, polynomials)?;
        let variety = self.variety()?;
        let targets = self.import(polynomials, &variety.outline().order)?;
        Ok(self.backend.solver.normal_forms(variety, targets, &self.session)?.supports().term_count() == 0)
    }

    /// Whether a power of `polynomial` lies in the ideal: whether it vanishes on all solutions over the closure.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert!(ring.ideal([x.pow(2), y.pow(3)]).radical_contains(&(x + y))?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn radical_contains(&self, polynomial: &Polynomial<R>) -> Result<bool> {
        let _call = self.session.enter();
        check_ring(&self.ring, from_ref(polynomial)).and(check_ring(&self.ring, &self.generators))?;
        let helper = Rearranged::extended(&self.ring, AnyOrder::DegRevLex);
        let generators = helper.embed(&self.generators).chain(helper.inverting(polynomial)).collect();
        Ok(Ideal::in_session(&helper.ring, generators, self.session.clone()).groebner_basis()?.is_unit())
    }

    /// I + J, whose solutions are those that both have. It needs no basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([x]).sum(&ring.ideal([y]))?.to_string(), "(x, y)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn sum(&self, other: &Self) -> Result<Self> {
        self.compatible(other)?;
        Ok(self.derived(&self.ring, [&self.generators[..], &other.generators].concat()))
    }

    /// I·J, whose solutions are those of either. It needs no basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([x]).product(&ring.ideal([y]))?.to_string(), "(x*y)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn product(&self, other: &Self) -> Result<Self> {
        let _call = self.session.enter();
        self.compatible(other)?;
        let products = self
            .generators
            .iter()
            .flat_map(|f| other.generators.iter().map(|g| f.mul_within(g, self.session.budget())));
        let products = products.collect::<Result<_>>()?;
        Ok(self.derived(&self.ring, products))
    }

    /// I ∩ J: the part of t·I + (1 − t)·J without t.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([&x * &x]).intersection(&ring.ideal([x * y]))?.to_string(), "(x^2*y)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        let _call = self.session.enter();
        self.compatible(other)?;
        self.intersect(&self.generators, &other.generators).map(|generators| self.derived(&self.ring, generators))
    }

    /// I : J, the polynomials whose product with all of J lies in I.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([&x * &x * y]).quotient(&ring.ideal([x]))?.to_string(), "(x*y)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn quotient(&self, other: &Self) -> Result<Self> {
        let _call = self.session.enter();
        self.for_each_generator(other, |g| {
            let divide = |f: &Polynomial<R>| {
                Ok(textbook::divide_within(f, from_ref(g), self.session.budget())?.quotients.remove(0))
            };
            self.intersect(&self.generators, from_ref(g))?.iter().map(divide).collect()
        })
    }

    /// I : J^∞, which removes from the solutions those of J.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// let line = ring.ideal([&x * &x * (&y - 1)]).saturation(&ring.ideal([x]))?;
    /// assert_eq!(line.generators(), [y - 1]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn saturation(&self, other: &Self) -> Result<Self> {
        let _call = self.session.enter();
        let helper = Rearranged::extended(&self.ring, first_block(1)?);
        self.for_each_generator(other, |g| {
            self.project(&helper, helper.embed(&self.generators).chain(helper.inverting(g)).collect(), 1)
        })
    }

    /// The members of the ideal in which the variables with these indices do not occur.
    ///
    /// The generators of the result are its reduced degrevlex basis. It stays in this ring, unlike that of
    /// [`eliminate_named`](Self::eliminate_named). It fails if there is no such variable.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 3>::new(["t", "x", "y"]);
    /// let curve = ring.ideal(ring.parse_system("x - t^2, y - t^3")?).eliminate(&[0])?;
    /// assert_eq!(curve.generators(), [ring.parse("x^3 - y^2")?]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn eliminate(&self, variables: &[usize]) -> Result<Self> {
        let _call = self.session.enter();
        check_ring(&self.ring, &self.generators)?;
        variables.iter().try_for_each(|&variable| check_variable(&self.ring, variable))?;
        let (gone, kept): (Vec<usize>, Vec<usize>) =
            (0..self.ring.variable_count()).partition(|variable| variables.contains(variable));
        let order = if gone.is_empty() { AnyOrder::DegRevLex } else { first_block(gone.len())? };
        let helper = Rearranged::new(&self.ring, gone.iter().chain(&kept).copied().map(Some).collect(), order);
        let generators = self.project(&helper, helper.embed(&self.generators).collect(), gone.len())?;
        Ok(self.derived(&self.ring, generators))
    }

    /// The members of the ideal in which these variables do not occur, in the ring of the others. That has our order
    /// if it is lex or deglex, and else degrevlex. It fails if there is no such variable.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 3>::new(["t", "x", "y"]);
    /// let curve = ring.ideal(ring.parse_system("x - t^2, y - t^3")?).eliminate_named(&["t"])?;
    /// assert_eq!(curve.ring().names(), ["x", "y"]);
    /// assert_eq!((curve.to_string(), curve.dimension()?), ("(x^3-y^2)".into(), Some(1)));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn eliminate_named(&self, names: &[impl AsRef<str>]) -> Result<Ideal<DynamicRing<R::Field>>> {
        let gone: Vec<usize> = names.iter().map(|name| self.ring.index_of(name.as_ref())).collect::<Result<_>>()?;
        let kept = self.ring.names().iter().enumerate().filter(|(variable, _)| !gone.contains(variable));
        let order = self.ring.order().as_builtin().filter(|order| matches!(order, AnyOrder::Lex | AnyOrder::DegLex));
        let kept = kept.map(|(_, name)| name.clone()).collect();
        self.eliminate(&gone)?.move_to(&DynamicRing::unchecked(
            self.ring.field().clone(),
            order.unwrap_or_default(),
            kept,
        ))
    }

    /// The ideal of our generators in another ring. It fails as [`Polynomial::move_to`] does, and needs no basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("y^2 - 2")?);
    /// assert_eq!(ideal.move_to(&Ring::<Rational, Lex, 1>::new(["y"]))?.dimension()?, Some(0));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn move_to<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Ideal<S>> {
        self.ring.zero().move_to(target)?;
        Ok(self.derived(target, self.generators.iter().map(|f| f.move_to(target)).collect::<Result<_>>()?))
    }

    /// The ideal of the homogenisations of all members. `target` has our variables and one more, at the end.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y")?);
    /// let projective = Ring::<Rational, Lex, 3>::new(["x", "y", "h"]);
    /// assert_eq!(ideal.homogenize(&projective)?.to_string(), "(x^2-y*h)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn homogenize<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Ideal<S>> {
        let _call = self.session.enter();
        self.ring.zero().homogenize(target)?;
        // Those of a degrevlex basis generate it; those of other generators need not.
        let generators =
            self.export(&self.in_degrevlex()?.basis()).iter().map(|f| f.homogenize(target)).collect::<Result<_>>()?;
        Ok(self.derived(target, generators))
    }

    /// Sets the last variable to 1. `target` has the other variables. It needs no basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - 2y^2")?);
    /// assert_eq!(ideal.dehomogenize(&Ring::<Rational, Lex, 1>::new(["x"]))?.to_string(), "(x^2-2)");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn dehomogenize<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Ideal<S>> {
        self.ring.zero().dehomogenize(target)?;
        Ok(self.derived(target, self.generators.iter().map(|f| f.dehomogenize(target)).collect::<Result<_>>()?))
    }

    /// Checks the rings, and records that answers now rest on `other` too.
    fn compatible(&self, other: &Self) -> Result<()> {
        check_ring(&self.ring, &[other.ring.zero()])?;
        check_ring(&self.ring, &self.generators).and(check_ring(&self.ring, &other.generators))?;
        self.session.doubt(other.statistics().certainty, 0);
        Ok(())
    }

    /// The intersection of the ideals that `part` makes of each nonzero generator of `other`.
    fn for_each_generator(
        &self,
        other: &Self,
        part: impl Fn(&Polynomial<R>) -> Result<Vec<Polynomial<R>>>,
    ) -> Result<Self> {
        self.compatible(other)?;
        let mut parts = other.generators.iter().filter(|g| !g.is_zero()).map(part);
        let first = parts.next().unwrap_or_else(|| Ok(vec![self.ring.one()]))?;
        let generators = parts.try_fold(first, |common, part| self.intersect(&common, &part?))?;
        Ok(self.derived(&self.ring, generators))
    }

    fn intersect(&self, first: &[Polynomial<R>], second: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
        let helper = Rearranged::extended(&self.ring, first_block(1)?);
        let t = helper.ring.variable(0);
        self.project(
            &helper,
            helper.embed(first).map(|f| &t * f).chain(helper.embed(second).map(|g| (1 - &t) * g)).collect(),
            1,
        )
    }

    /// The part of a basis without the first `count` variables, which the helper's order eliminates.
    fn project(
        &self,
        helper: &Rearranged<R>,
        generators: Vec<Polynomial<Helper<R>>>,
        count: usize,
    ) -> Result<Vec<Polynomial<R>>> {
        let ideal = Ideal::in_session(&helper.ring, generators, self.session.clone());
        let free = if count > 0 && self.session.options.algorithm == Algorithm::Auto {
            ideal.export(&ideal.compute(&ErasedOrder::eliminating(count), Method::Eliminating(count), None)?.basis())
        } else {
            let basis = ideal.groebner_basis()?;
            let free = basis.supports().leads().take_while(|lead| lead[..count].degree() == 0).count();
            basis.backend.export_first(&helper.ring, &basis.variety.basis(), free)
        };
        let mut positions = vec![0; self.ring.variable_count()];
        for (position, source) in helper.sources.iter().enumerate() {
            if let Some(variable) = *source {
                positions[variable] = position;
            }
        }
        let restore = |f: &Polynomial<Helper<R>>| {
            f.map_exponents(&self.ring, |monomial, variable| monomial.exponent(positions[variable]))
        };
        Ok(free.iter().map(restore).collect())
    }
}
