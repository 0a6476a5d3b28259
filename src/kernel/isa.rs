//! The choice of instruction set, made at run time.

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
    /// The field's own operations.
    Generic,
}

impl KernelChoice {
    /// The distinct choices that this processor can run.
    pub fn available() -> Vec<Self> {
        let mut choices = vec![Self::Generic, Self::Portable];
        choices.extend((Isa::best(Self::Avx2).level() == Level::Avx2).then_some(Self::Avx2));
        choices.extend((Isa::best(Self::Avx512).level() == Level::Avx512).then_some(Self::Avx512));
        choices
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "other processors have only the portable level")]
pub(crate) enum Level {
    Portable,
    Avx2,
    Avx512,
}

/// An instruction set that the processor was seen to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

impl Isa {
    #[allow(unused_variables, reason = "other processors have no choice")]
    pub fn best(choice: KernelChoice) -> Self {
        #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
        {
            use std::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("fma") && has!("pclmulqdq") && has!("bmi2");
            let avx512 = avx2 && has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
            match choice {
                KernelChoice::Auto | KernelChoice::Avx512 if avx512 => return Self(Level::Avx512),
                KernelChoice::Auto | KernelChoice::Avx512 | KernelChoice::Avx2 if avx2 => return Self(Level::Avx2),
                _ => {}
            }
        }
        Self(Level::Portable)
    }

    pub fn level(self) -> Level {
        self.0
    }

    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    pub fn has_ifma(self) -> bool {
        self.0 == Level::Avx512 && is_x86_feature_detected!("avx512ifma")
    }

    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    pub fn has_vnni(self) -> bool {
        self.0 == Level::Avx512 && is_x86_feature_detected!("avx512vnni")
    }

    /// Runs `body`, compiled once per instruction set. Mark the closure `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<T>(self, body: impl FnOnce() -> T) -> T {
        #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
        {
            #[target_feature(enable = "avx2,fma,pclmulqdq,bmi2")]
            fn avx2<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
            #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,pclmulqdq,bmi2")]
            fn avx512<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
            match self.0 {
                // SAFETY: `best` saw these features.
                Level::Avx512 => return unsafe { avx512(body) },
                // SAFETY: `best` saw these features.
                Level::Avx2 => return unsafe { avx2(body) },
                Level::Portable => {}
            }
        }
        body()
    }
}

/// Hints that the memory at `address` will be read soon.
#[inline(always)]
#[allow(unused_variables, reason = "other processors get no hint")]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", not(escalier_portable)))]
    // SAFETY: every x86-64 processor has the instruction, and it takes any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    }
}
