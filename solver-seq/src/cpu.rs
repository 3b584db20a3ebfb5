//! Picks vector instructions at run time, so that a plain build gets full speed.

/// Proof of which instructions this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu {
    /// Set only by [`Cpu::detect`], after it has found every feature that `with_avx2` enables.
    avx2: bool,
}

/// The instructions that `tuned` runs on here: `avx2` or `portable`.
pub fn vector_path() -> &'static str {
    if Cpu::detect().avx2 { "avx2" } else { "portable" }
}

impl Cpu {
    /// Only what the build's target guarantees.
    pub const PORTABLE: Self = Self { avx2: false };

    /// The best path that this processor can run.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
        {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    /// Runs `work`, compiled for this path. That reaches only code which is inlined into it, so
    /// the closure and all that it calls in its hot loop must be `#[inline(always)]`.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `avx2` is set only when `detect` has found all of these features.
            return unsafe { with_avx2(work) };
        }
        #[inline(never)]
        fn portable<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        portable(work)
    }
}
