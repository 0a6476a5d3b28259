//! Every number that a choice of route goes by, with the kind of system that motivates it.

use crate::structure::Reach;
use std::ops::Range;

// F4 against signatures. After each round of F4, signatures get a share of its cost.

/// The costs of both, in units of about two nanoseconds. They were fitted on sparse systems.
pub const F4_ROW_COST: f64 = 256.0;
pub const F4_ENTRY_COST: f64 = 6.0;
/// Each entry also costs one product in a lane for each new polynomial. Slow kernels count as this gain, since
/// the signatures' products are as much dearer there.
pub const LEAST_LANE_GAIN: usize = 32;
/// The lanes of a matrix that give nothing new: about one panel.
pub const F4_SPARE_LANES: usize = 16;
pub const SIGNATURE_PRODUCT_COST: f64 = 3.0;
pub const SIGNATURE_MONOMIAL_COST: f64 = 128.0;
pub const SIGNATURE_MULTIPLE_COST: f64 = 8.0;
/// Each new element is compared with all before it.
pub const SIGNATURE_PAIR_COST: f64 = 4.0;
/// Signatures start once they are owed this much, a fraction of a millisecond.
pub const FIRST_SIGNATURE_COST: f64 = (1 << 17) as f64;
/// The share after a usual round. It is what F4 can lose, on the many systems where it is best.
pub const USUAL_SHARE: f64 = 1.0 / 64.0;
/// The share after a round in which few rows have needed very many reducers, as late in sparse systems. Signatures
/// skip most such rows, and keep the multiples of the others.
pub const REDUCERS_PER_TARGET: usize = 64;
pub const DEEP_ROUND_SHARE: f64 = 2.0;
/// The share from the first round on that has many new rows from short reducers, as on noon: each panel sweeps a
/// matrix of which a row needs very little.
pub const FRUITFUL_SHARE: f64 = 64.0;
/// The mean entries of such a row. Below, as for binomials, F4's rows are cheap too. Above, panels pay.
pub const SPARSE_ROW_ENTRIES: Range<usize> = 4..32;
/// The new polynomials of such a round. With fewer, F4 has little to lose.
pub const FRUITFUL_ROUND: usize = 64;

// Signatures get only the usual share once they fill in, as on cyclic, or foresee little.

/// The products of a mean reduction, for each monomial met so far. With more, a panel would do them faster.
pub const DENSE_PRODUCTS_PER_MONOMIAL: f64 = 1.0;
/// If more than one in this many reductions gives zero, the system is far from regular, and signatures foresee little.
pub const REDUCTIONS_PER_ZERO: usize = 2;
/// Both tests allow for this many reductions more than were made, so that the first few do not decide.
pub const GRACE_REDUCTIONS: usize = 64;

// Orders that are not graded.

/// The matrix entries of a direct run: a few milliseconds. Triangular and tiny systems end within that.
pub const DIRECT_ENTRIES: usize = 1 << 18;
/// The same outside finite fields, where the coefficients swell too.
pub const DIRECT_ENTRIES_SWELLING: usize = DIRECT_ENTRIES / 64;
/// The same for a parametrisation, whose variables have weights. Surfaces mostly end within it, and curves do not.
pub const WEIGHTED_ENTRIES: usize = 1 << 21;
/// The degree from which a Krylov sequence is faster than FGLM, on dense systems.
pub const KRYLOV_DEGREE: usize = 48;
/// With this many equations the walk to lex measures 1.4 to 4 times as fast as a Hilbert-driven run; with more, slower.
pub const WALK_EQUATIONS: usize = 2;

/// The most that a variable may weigh in a grading that is looked for.
pub const MAX_GRADING_WEIGHT: u32 = 64;
/// The most variables for which that is done: it takes their cube in time.
pub const GRADED_VARIABLES: usize = 64;
/// The coefficients of a dense resultant. One with more is likely sparse, and F4 may find it sooner.
pub const RESULTANT_POINTS: usize = 1 << 18;

// The rationals.

/// With a coefficient of this many bits, lifting takes hundreds of primes. If F4's matrices have at most this many
/// entries, fractions have no time to swell, and are faster.
pub const HUGE_COEFFICIENT_BITS: usize = 1 << 14;
pub const TINY_RUN_ENTRIES: usize = 1 << 12;

// Parameters.

/// Interpolation takes a point for each degree, so from this one on the same holds for rational functions.
pub const HUGE_PARAMETER_DEGREE: u32 = 1 << 8;
/// It also takes a round of points for each parameter. From this many on, a run of two or three tiny matrices, as for a
/// small linear system, is faster on the functions themselves.
pub const MANY_PARAMETERS: usize = 8;
pub const DIRECT_FUNCTION_ENTRIES: usize = 1 << 9;
/// Substitution multiplies degrees: x = t^100 and y = x^100 give t^10000. From this bound on the result's degree,
/// interpolation takes long. With at most this many terms an equation, the functions of a tiny run stay short.
pub const HUGE_RESULT_DEGREE: u64 = 1 << 10;
pub const SUBSTITUTED_TERMS: usize = 3;

// Normal forms.

/// A monomial of this degree, and this many times that of every lead, is reduced by squaring.
pub const HIGH_POWER: u64 = 128;
pub const HIGH_POWER_PER_LEAD: u64 = 8;
/// But not once a factor has this many terms, as where the staircase is large or infinite.
pub const SQUARED_TERMS: usize = 1 << 10;

// Parametrisations.

/// The linear forms that are tried over a finite field. In a tiny one there may be none that separates the points.
pub const FINITE_FIELD_FORMS: usize = 12;
/// The same in characteristic 0. Their coefficients double each time, so one of them does.
pub const FORMS: usize = 64;
pub const MAX_FORM_BITS: usize = 40;

// Side questions, which must not cost more than the main one.

/// The matrix entries for testing a subset of an inconsistent system, which can be far harder than the whole; and
/// for naming the dimension of a system that is solved by guessing.
pub const SIDE_QUESTION_ENTRIES: usize = 1 << 22;

/// The highest degree at which the distinct solutions are counted, only to say how many were left out.
pub const COUNTED_DEGREE: usize = 1 << 10;

/// The most variables among which parameters are looked for. Each takes a Hilbert series.
pub const OFFERED_VARIABLES: usize = 64;

// Guessing, for overdetermined systems over small fields.

/// Learning a trace costs a few runs, so with fewer guesses it does not pay.
pub const TRACED_GUESSES: u64 = 17;
/// The random guesses on which it is tried, as one may have a solution by chance.
pub const LEARNING_ATTEMPTS: usize = 2;
/// Replays go on while one in this many refutes its guess, after a few on trial. Over GF(2) hardly any fits.
pub const REPLAYS_PER_REFUTATION: u64 = 4;
pub const TRIAL_REPLAYS: u64 = 16;

// The search for one point, on curves and surfaces.

/// In a field up to this size every value of a variable is tried.
pub const ENUMERATED_FIELD: u64 = 256;
/// Otherwise this many, by depth: a value that fails deep down is seldom to blame.
pub const SAMPLED_VALUES: [u64; 3] = [24, 12, 6];
/// The most bases that a search computes.
pub const SEARCH_ATTEMPTS: usize = 1 << 14;
/// The degrees of a polynomial in one variable whose roots are branched on. Degree 1 leaves no choice.
pub const BRANCHING_DEGREES: Range<u32> = 2..1 << 16;

// The costs of solving by structure, in products. They were fitted on models of hash functions.

/// F4 and the change of order take about the degree to this power, on dense systems. Setting them up costs too.
pub const BASIS_EXPONENT: f64 = 2.5;
pub const BASIS_OVERHEAD: f64 = 5e4;
/// A fast product with its conversions, for each coefficient and each bit of the degree.
pub const TRANSFORM_COST: f64 = 2.0;
/// Evaluating two polynomials and running Euclid's algorithm on them, for each square of their joint length.
pub const RESULTANT_COST: f64 = 0.25;
/// Interpolating, for each point of a grid.
pub const GRID_COST: f64 = 64.0;
/// A term that is evaluated at a single point costs this many that are evaluated in lanes.
pub const POINT_OVERHEAD: f64 = 16.0;
/// An equation with more gates is expanded, and multiplies only by monomials.
pub const FULL_GATES: usize = 8;
/// Simplifying, for each term.
pub const SIMPLIFYING_COST: f64 = 256.0;
/// F4, for each entry of a sparse matrix.
pub const ENTRY_COST: f64 = 32.0;

// Solving by structure.

/// The checks that are tried if the norm of the first is zero, as that of a repeated equation is.
pub const SPARE_CHECKS: usize = 2;
/// The values at which a norm is tried, to show that it is not zero in a field too small to interpolate it.
pub const FINITENESS_POINTS: u64 = 8;
/// A forecast looks for this many free variables, only to tell the degree.
pub const FORECAST_FREE: usize = 16;
/// Degrees are only bounds, and a sparse system may have far fewer solutions. So before a route of this cost, about
/// 30 ms, F4 gets a share of it. With more equations than variables it wins more often, and gets a larger one.
pub const TRIED_COST: f64 = (1 << 24) as f64;
pub const TRIAL_SHARE: f64 = 1.0 / 32.0;
pub const OVERDETERMINED_TRIAL_SHARE: f64 = 1.0 / 2.0;
/// In a trial, expanding a product of terms takes about as long as this many matrix entries.
pub const ENTRIES_PER_PRODUCT: f64 = 4.0;
/// The entries of a trial, at most; and before a refusal, which must be quick.
pub const MAX_TRIAL_ENTRIES: f64 = (1 << 23) as f64;
pub const QUICK_TRIAL_ENTRIES: f64 = (1 << 19) as f64;
/// The terms that back substitution evaluates in dead ends, as in Boolean systems, before F4 takes over.
pub const DEAD_END_TERMS: f64 = (1 << 18) as f64;
/// An equation in one variable of this degree, such as x^q − x, only filters the solutions of the others.
pub const FILTER_DEGREE: u64 = 32;
/// A part with more variables is a circuit. Its linear equations are substituted, and it is split into cases.
pub const CIRCUIT_VARIABLES: usize = 32;
/// The cost that the cases may have, besides that of simplifying this many.
pub const CASES_COST: f64 = (1 << 26) as f64;
pub const FREE_CASES: f64 = 256.0;
/// Cases within cases. Each holds a copy of its circuit, and some of the stack.
pub const MAX_CASE_DEPTH: usize = 128;

// The search for one point of a circuit. Its work counts the terms that are simplified.

/// For `find_point`: about a second, and this many readings of a large circuit.
pub const SEARCH_WORK: f64 = (1 << 21) as f64;
pub const SEARCH_READINGS: f64 = 48.0;
/// A case, the roots of an equation, and a small basis count for this many terms.
pub const CASE_WORK: f64 = 64.0;
pub const ROOT_WORK: f64 = 1024.0;
pub const BASIS_WORK: f64 = 4096.0;
/// A part with at most this many variables is given to F4, for this many entries and then this many values.
pub const SPOT_VARIABLES: usize = 32;
pub const SPOT_ENTRIES: f64 = (1 << 17) as f64;
pub const SPOT_ATTEMPTS: usize = 24;
/// Up to this many variables, each product of two is tested for being the root of a number that has none.
pub const PAIRED_VARIABLES: usize = 16;

// Whether inputs determine outputs.

/// The neighbourhoods that are tried in turn, and the work for each. The first has a test for zero, and the second a
/// division whose divisor cannot vanish.
pub const REACHES: [(Reach, f64); 5] = [
    (Reach { rings: 1, upstream: 0, equations: 6, width: 8 }, 8192.0),
    (Reach { rings: 1, upstream: 1, equations: 8, width: 16 }, 16_384.0),
    (Reach { rings: 2, upstream: 2, equations: 16, width: 32 }, 32_768.0),
    (Reach { rings: 3, upstream: 4, equations: 48, width: 320 }, 65_536.0),
    (Reach { rings: 6, upstream: 6, equations: 1024, width: 1024 }, 1_048_576.0),
];
/// This many of them are cheaper than looking for a counterexample.
pub const CHEAP_REACHES: usize = 2;
/// The divisions whose divisor is made to vanish.
pub const DEGENERATE_SPOTS: usize = 64;
/// The work for one witness, besides [`SEARCH_READINGS`].
pub const WITNESS_WORK: f64 = (1 << 16) as f64;
/// The work for each costly stage: a few seconds, and some readings of a large circuit.
pub const STAGE_WORK: f64 = (1 << 22) as f64;
pub const STAGE_READINGS: f64 = 16.0;
/// With no more points than this, all are tried rather than giving up.
pub const TRIED_POINTS: f64 = (1 << 22) as f64;
