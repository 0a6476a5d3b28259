//! The one driver that lifts a result from its images: modulo primes, or at points.
//!
//! ```text
//! work on the first image, and learn a plan there
//! follow that plan on further images, until they determine a candidate; if they are many, compile it first
//! confirm the candidate on a random image, with nothing taken over but the route
//! if images do not fit, or the confirmation fails: the first one was unlucky, so start again
//! ```
//!
//! A [`Sampler`] says what an image is. The work is any map from polynomials to polynomials, so the result need not
//! be a basis, and nothing in between is lifted. A number field gives its coordinates to this driver, and a field of
//! rational functions gives it the coefficients that it has interpolated at each prime.

mod evaluate;
mod functions;
mod number_field;
mod parameters;
mod primes;
mod reconstruct;
mod remainders;
mod tape;

pub(crate) use number_field::NumberField;
pub(crate) use parameters::Parameters;
pub(crate) use primes::Primes;
pub(crate) use tape::{Compiled, TapingField};

use crate::control::{Budget, Error, Result, Rng, parallel};
use crate::field::{Domain, PrimeField};
use crate::kernel::program::LANES;
use crate::polynomial::Indexed;
use crate::run::observe::Phase;
use crate::run::{Certainty, Session};

/// How often a lift starts again. Each time takes an unlucky sample.
const MAX_ATTEMPTS: usize = 1 << 16;
/// Small results need few images, and should start no thread.
const SERIAL_IMAGES: usize = 4;
/// Reconstruction is tried each time that the images have grown by this fraction.
const GROWTH_FRACTION: usize = 16;
/// The same once images are cheap.
const COMPILED_GROWTH_FRACTION: usize = 6;
/// After so many images the plan is compiled, if that takes at most so many operations. A failed attempt should cost no
/// more than those images did. A long program gains little on matrices, and a longer one than the last gains nothing.
const COMPILINGS: [(usize, usize); 4] = [(4, 1 << 18), (16, 1 << 20), (256, 1 << 22), (1024, 1 << 23)];

/// The way from a field to its images, and back.
pub(crate) trait Sampler: Sync {
    type Element: Sync;
    type ImageElement: Clone + PartialEq + Send;
    /// A prime, or a point.
    type Sample: Sync;
    /// The images of one result so far.
    type Images;

    /// The next of a fixed sequence.
    fn next(&mut self) -> Self::Sample;

    /// One of very many that are not in that sequence.
    fn random(&self, rng: &mut Rng) -> Self::Sample;

    fn fingerprint(&self, polynomials: &Indexed<Self::Element>) -> u64;

    /// `None` if a coefficient has no image there, or the image zero.
    fn image(&self, polynomials: &Indexed<Self::Element>, sample: &Self::Sample) -> Option<Image<Self>>;

    fn start(&self, sample: &Self::Sample, first: &Image<Self>) -> Self::Images;

    /// Returns whether the image has the monomials of the first. If not, it is left out.
    fn add(&self, images: &mut Self::Images, sample: &Self::Sample, image: &Image<Self>) -> bool;

    /// A candidate, once the images seem to determine one.
    fn reconstruct(
        &self,
        images: &mut Self::Images,
        threads: usize,
        budget: &Budget,
    ) -> Result<Option<Indexed<Self::Element>>>;
}

pub(crate) type Image<S> = Indexed<<S as Sampler>::ImageElement>;

/// What an image is computed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Reconstruction. Any shortcut is allowed.
    Sample,
    /// It must not rest on a trace.
    Confirmation,
}

/// Follows a plan on a further image. `None` if the sample is seen to be unlucky.
pub(crate) type Follow<'a, S> =
    Box<dyn Fn(&<S as Sampler>::Sample, Image<S>, Purpose, &Session) -> Result<Option<Image<S>>> + Sync + 'a>;

/// The result on a first image, and the plan for the others.
pub(crate) struct Learned<'a, S: Sampler> {
    pub result: Image<S>,
    pub follow: Follow<'a, S>,
    pub compile: Option<Compile<'a, S>>,
    /// Without one, the plan is followed once more, with no trace.
    pub confirm: Option<Confirm<'a, S>>,
}

/// Whether the image of a candidate is right.
pub(crate) type Confirm<'a, S> = Box<dyn Fn(&<S as Sampler>::Sample, Image<S>, &Session) -> Result<bool> + 'a>;

/// Work that can be done over any finite field.
pub(crate) trait Work {
    type Plan: Plan;

    /// The result on a first image, and the plan for the others.
    fn learn<D: Domain>(
        &self,
        field: &D,
        image: Indexed<D::Element>,
        session: &Session,
    ) -> Result<(Indexed<D::Element>, Self::Plan)>;
}

pub(crate) trait Plan: Send + Sync + 'static {
    /// `None` if the image is seen to be unlucky.
    fn follow<D: Domain>(
        &self,
        field: &D,
        image: Indexed<D::Element>,
        purpose: Purpose,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>>;

    /// The plan as a flat program, if that takes at most `limit` operations.
    fn compile(
        &self,
        field: &PrimeField,
        image: &Indexed<u64>,
        limit: usize,
        session: &Session,
    ) -> Result<Option<Compiled>>;
}

/// Follows the plan on up to [`LANES`] images at once.
pub(crate) type FollowMany<S> = Box<dyn Fn(&[(&<S as Sampler>::Sample, Image<S>)]) -> Vec<Option<Image<S>>> + Sync>;

/// Records the plan on one image, unless that takes more than so many operations.
pub(crate) type Compile<'a, S> =
    Box<dyn Fn(&<S as Sampler>::Sample, Image<S>, usize, &Session) -> Result<Option<FollowMany<S>>> + 'a>;

/// Does the work on a first image. `None` if the sample is seen to be unlucky.
pub(crate) type Learn<'a, S> =
    &'a dyn Fn(&<S as Sampler>::Sample, Image<S>, &Session) -> Result<Option<Learned<'a, S>>>;

/// A sample, and the result there.
type Followed<'a, S> = (&'a <S as Sampler>::Sample, Option<Image<S>>);

pub(crate) struct Lift<'a, S: Sampler> {
    sampler: S,
    input: &'a Indexed<S::Element>,
    session: &'a Session,
    samples_used: usize,
    /// It depends on the input, so that no input can be built from the confirming samples.
    rng: Rng,
}

impl<'a, S: Sampler> Lift<'a, S> {
    pub fn new(sampler: S, input: &'a Indexed<S::Element>, session: &'a Session) -> Self {
        Self { rng: session.rng(sampler.fingerprint(input)), sampler, input, session, samples_used: 0 }
    }

    /// The input at a random sample.
    pub fn random_image(&mut self) -> (S::Sample, Image<S>) {
        loop {
            let sample = self.sampler.random(&mut self.rng);
            if let Some(image) = self.sampler.image(self.input, &sample) {
                return (sample, image);
            }
        }
    }

    /// The result of the work on the input itself.
    pub fn run(mut self, learn: Learn<S>) -> Result<Indexed<S::Element>> {
        for _ in 0..MAX_ATTEMPTS {
            let (sample, image) = self.next_image()?;
            let Some(Learned { result, follow, compile, confirm }) = learn(&sample, image, &self.session.for_image())?
            else {
                continue;
            };
            let images = self.sampler.start(&sample, &result);
            drop(result);
            if let Some(candidate) = self.candidate(images, &follow, compile)?
                && self.is_confirmed(&candidate, &follow, confirm)?
            {
                self.session.doubt(Certainty::Lifted, self.samples_used);
                return Ok(candidate);
            }
        }
        Err(Error::CheckFailed("the images of the result do not agree".into()))
    }

    fn next_sample(&mut self) -> S::Sample {
        self.samples_used += 1;
        self.sampler.next()
    }

    fn next_image(&mut self) -> Result<(S::Sample, Image<S>)> {
        loop {
            self.session.step(Phase::Lifting, self.samples_used, 0)?;
            let sample = self.next_sample();
            if let Some(image) = self.sampler.image(self.input, &sample) {
                return Ok((sample, image));
            }
        }
    }

    /// Adds images until they give a candidate. `None` if most of them do not fit the first.
    fn candidate(
        &mut self,
        mut images: S::Images,
        follow: &Follow<S>,
        compile: Option<Compile<S>>,
    ) -> Result<Option<Indexed<S::Element>>> {
        let threads = self.session.threads();
        let worker = self.session.worker();
        let mut fitting: usize = 1;
        let mut misfits: usize = 0;
        let mut compiled: Option<FollowMany<S>> = None;
        let mut compilings = COMPILINGS.into_iter().peekable();
        while misfits <= fitting {
            self.session.step(Phase::Lifting, self.samples_used, 0)?;
            if let Some(candidate) = self.sampler.reconstruct(&mut images, threads, worker.budget())? {
                return Ok(Some(candidate));
            }
            if compiled.is_none()
                && let Some(compile) = &compile
                && let Some((_, operations)) = compilings.next_if(|&(images, _)| fitting >= images)
            {
                compiled = self.compiled(compile, follow, operations)?;
            }
            let (share, batch) = match compiled {
                Some(_) => (LANES, (fitting / COMPILED_GROWTH_FRACTION).max(1).next_multiple_of(LANES)),
                None if fitting < SERIAL_IMAGES => (1, 1),
                None => (1, (fitting / GROWTH_FRACTION).max(1).next_multiple_of(threads)),
            };
            let samples: Vec<S::Sample> = (0..batch).map(|_| self.next_sample()).collect();
            let work = |samples| self.follow_on(samples, follow, compiled.as_ref(), &worker);
            for outcomes in parallel::map(threads, samples.chunks(share), work) {
                for (sample, outcome) in outcomes? {
                    match outcome {
                        Some(result) if self.sampler.add(&mut images, sample, &result) => fitting += 1,
                        _ => misfits += 1,
                    }
                }
            }
        }
        Ok(None)
    }

    /// A sample at which the input has no image is left out: it says nothing about the first one.
    fn follow_on<'s>(
        &self,
        samples: &'s [S::Sample],
        follow: &Follow<S>,
        compiled: Option<&FollowMany<S>>,
        session: &Session,
    ) -> Result<Vec<Followed<'s, S>>> {
        session.budget().check()?;
        let images = samples.iter().filter_map(|sample| Some((sample, self.sampler.image(self.input, sample)?)));
        let Some(compiled) = compiled else {
            return images
                .map(|(sample, image)| Ok((sample, follow(sample, image, Purpose::Sample, session)?)))
                .collect();
        };
        let images: Vec<(&S::Sample, Image<S>)> = images.collect();
        Ok(images.iter().map(|image| image.0).zip(compiled(&images)).collect())
    }

    /// A chance zero on the tape would make every later image wrong, so the program must agree at another sample.
    fn compiled(
        &mut self,
        compile: &Compile<S>,
        follow: &Follow<S>,
        operations: usize,
    ) -> Result<Option<FollowMany<S>>> {
        let worker = self.session.worker();
        let (sample, image) = self.next_image()?;
        let Some(compiled) = compile(&sample, image, operations, &worker)? else { return Ok(None) };
        let (sample, image) = self.next_image()?;
        let expected = follow(&sample, image.clone(), Purpose::Sample, &worker)?;
        Ok((expected.is_some() && compiled(&[(&sample, image)]) == [expected]).then_some(compiled))
    }

    fn is_confirmed(
        &mut self,
        candidate: &Indexed<S::Element>,
        follow: &Follow<S>,
        confirm: Option<Confirm<S>>,
    ) -> Result<bool> {
        let (sample, image) = self.random_image();
        if let Some(confirm) = confirm {
            let Some(candidate) = self.sampler.image(candidate, &sample) else { return Ok(false) };
            return confirm(&sample, candidate, &self.session.silent());
        }
        let expected = follow(&sample, image, Purpose::Confirmation, &self.session.silent())?;
        Ok(expected.is_some() && expected == self.sampler.image(candidate, &sample))
    }
}

#[cfg(test)]
mod tests;
