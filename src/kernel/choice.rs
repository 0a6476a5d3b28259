//! The user's choice among the kernels.

/// Which elimination kernels may run. Results do not depend on it.
///
/// A choice that the processor lacks falls back to the best one below it.
///
/// ```
/// use escalier::{KernelChoice, Options, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let portable = F4::new().options(Options::new().kernel(KernelChoice::Portable));
/// assert_eq!(portable.run(&system)?, F4::new().run(&system)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KernelChoice {
    /// The fastest that the processor has.
    #[default]
    Auto,
    /// AVX-512, with IFMA, VNNI and GFNI where present.
    Avx512,
    /// AVX2.
    Avx2,
    /// Plain Rust on machine words, with delayed reduction.
    Portable,
    /// One field operation for each product, with no delayed reduction.
    Generic,
    /// NEON, on 64-bit ARM. It ranks just above the portable kernels.
    Neon,
}
