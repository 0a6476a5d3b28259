//! The user's choice among the kernels.

/// Which elimination kernels may run. Results do not depend on it.
///
/// A choice that the processor lacks falls back to the best one below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KernelChoice {
    /// The fastest that the processor has.
    #[default]
    Auto,
    /// AVX-512, with IFMA and VNNI where present.
    Avx512,
    /// AVX2.
    Avx2,
    /// Plain Rust on machine words, with delayed reduction.
    Portable,
    /// One field operation for each product, with no delayed reduction.
    Generic,
}
