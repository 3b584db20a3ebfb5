//! Picks vector instructions at run time, so that a plain build gets full speed.

mod permutes;

use std::io::Write;
use std::sync::Once;

pub(crate) use permutes::{Fetch, Permutes};

/// Which instructions to use. Only [`Cpu::detect`] can make one that asks for more than the
/// build's target guarantees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu(Option<Wide>, Option<Permutes>);

/// The instructions that `tuned` runs on here: `avx512`, `avx2` or `portable`.
pub fn vector_path() -> &'static str {
    Cpu::detect().name()
}

impl Cpu {
    /// Only what the build's target guarantees.
    pub const PORTABLE: Self = Self(None, None);

    /// The best path that this processor can run.
    pub fn detect() -> Self {
        let wide = Wide::of_this_processor();
        Self(wide, wide.and(Permutes::of_this_processor()))
    }

    fn name(self) -> &'static str {
        match self {
            Self(None, _) => "portable",
            Self(_, None) => "avx2",
            _ => "avx512",
        }
    }

    /// Every path that this processor can run, from the best, for tests. The first call says on standard
    /// error which they are, since the others then go untested.
    pub fn paths() -> Vec<Self> {
        let best = Self::detect();
        let mut paths = vec![best, Self(best.0, None), Self::PORTABLE];
        paths.dedup();
        static TOLD: Once = Once::new();
        TOLD.call_once(|| {
            let verdict = |name| match paths.iter().any(|path| path.name() == name) {
                true => format!("{name} is tested"),
                false => format!("{name} is NOT tested, since this processor lacks it"),
            };
            let verdicts = ["avx512", "avx2", "portable"].map(verdict).join("; ");
            // A test harness would hide what `eprintln` writes in a test that passes.
            _ = writeln!(std::io::stderr(), "vector paths: {verdicts}");
        });
        paths
    }

    pub(crate) fn permutes(self) -> Option<Permutes> {
        self.1
    }

    pub(crate) fn is_wide(self) -> bool {
        self.0.is_some()
    }

    /// See [`Lanes::run`].
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Some(wide) => wide.run(work),
            None => Portable.run(work),
        }
    }
}

/// Asks for the cache line of `value`, without waiting for it.
#[inline(always)]
#[cfg_attr(
    target_arch = "x86_64",
    expect(unsafe_code, reason = "the standard library has no stable hint for it")
)]
pub(crate) fn prefetch<T>(value: &T) {
    // SAFETY: every x86-64 processor has the instruction, and it cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    let _ = value;
}

/// Four words at a time. A value of the type is proof that the processor has its instructions.
pub(crate) trait Lanes: Copy {
    type Vector: Copy;

    /// Whether a vector is one register.
    const IS_WIDE: bool;

    /// Panics if `cpu` lacks the instructions.
    fn on(cpu: Cpu) -> Self;

    /// Runs `work`, compiled for these instructions. That reaches only code which is inlined into
    /// it, so the closure and all that it calls in its hot loop must be `#[inline(always)]`.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn load(self, words: &[u64; 4]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> [u64; 4];
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// What is in `a` and not in `b`.
    fn and_not(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Four bits, set for the words that are not zero.
    fn occupied(self, vector: Self::Vector) -> u64;

    /// Keeps in `domain` only what `allowed` holds, and says whether that removed anything.
    #[inline(always)]
    fn intersect(self, domain: &mut [u64], allowed: &[u64]) -> bool {
        wfclab_model::bits::intersect(domain, allowed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Portable;

impl Lanes for Portable {
    type Vector = [u64; 4];

    const IS_WIDE: bool = false;

    fn on(_: Cpu) -> Self {
        Self
    }

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, words: &[u64; 4]) -> [u64; 4] {
        *words
    }

    #[inline(always)]
    fn store(self, vector: [u64; 4]) -> [u64; 4] {
        vector
    }

    #[inline(always)]
    fn or(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        [a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]]
    }

    #[inline(always)]
    fn and_not(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        [a[0] & !b[0], a[1] & !b[1], a[2] & !b[2], a[3] & !b[3]]
    }

    #[inline(always)]
    fn occupied(self, vector: [u64; 4]) -> u64 {
        (0..4).fold(0, |all, at| all | u64::from(vector[at] != 0) << at)
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use Portable as Wide;
#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2 as Wide;

#[cfg(not(target_arch = "x86_64"))]
impl Portable {
    fn of_this_processor() -> Option<Self> {
        None
    }
}

/// Left to itself, the compiler builds the kernels from narrow registers, at up to twice the time.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Cpu, Lanes};

    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Avx2(());

    impl Avx2 {
        pub(super) fn of_this_processor() -> Option<Self> {
            let found = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt");
            found.then_some(Self(()))
        }
    }

    impl Lanes for Avx2 {
        type Vector = __m256i;

        const IS_WIDE: bool = true;

        #[inline(always)]
        fn on(cpu: Cpu) -> Self {
            cpu.0.expect("a kernel is picked only for a processor that can run it")
        }

        #[inline(always)]
        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` exists only where all of these features were found.
            unsafe { with_avx2(work) }
        }

        #[inline(always)]
        fn load(self, words: &[u64; 4]) -> __m256i {
            // SAFETY: both types are 32 bytes, of which every value is valid.
            unsafe { transmute(*words) }
        }

        #[inline(always)]
        fn store(self, vector: __m256i) -> [u64; 4] {
            // SAFETY: both types are 32 bytes, of which every value is valid.
            unsafe { transmute(vector) }
        }

        #[inline(always)]
        fn or(self, a: __m256i, b: __m256i) -> __m256i {
            // SAFETY: `self` exists only where AVX2 was found.
            unsafe { _mm256_or_si256(a, b) }
        }

        #[inline(always)]
        fn and_not(self, a: __m256i, b: __m256i) -> __m256i {
            // SAFETY: `self` exists only where AVX2 was found.
            unsafe { _mm256_andnot_si256(b, a) }
        }

        #[inline(always)]
        fn occupied(self, vector: __m256i) -> u64 {
            // SAFETY: `self` exists only where AVX2 was found.
            let empty = unsafe {
                let empty = _mm256_cmpeq_epi64(vector, _mm256_setzero_si256());
                _mm256_movemask_pd(_mm256_castsi256_pd(empty))
            };
            empty as u64 ^ 15
        }

        #[inline(always)]
        fn intersect(self, domain: &mut [u64], allowed: &[u64]) -> bool {
            if let (Ok(words), Ok(allowed)) =
                (<&mut [u64; 2]>::try_from(&mut *domain), <[u64; 2]>::try_from(allowed))
            {
                // SAFETY: `self` exists only where AVX2 was found. Both types are 16 bytes, of which
                // every value is valid.
                return unsafe {
                    let [before, allowed] =
                        transmute::<[[u64; 2]; 2], [__m128i; 2]>([*words, allowed]);
                    *words = transmute::<__m128i, [u64; 2]>(_mm_and_si128(before, allowed));
                    _mm_testc_si128(allowed, before) == 0
                };
            }
            if !domain.len().is_multiple_of(4) {
                return wfclab_model::bits::intersect(domain, allowed);
            }
            let mut removed = self.load(&[0; 4]);
            for (words, allowed) in domain.as_chunks_mut().0.iter_mut().zip(allowed.as_chunks().0) {
                let (before, allowed) = (self.load(words), self.load(allowed));
                // SAFETY: `self` exists only where AVX2 was found.
                let (kept, lost) = unsafe {
                    (_mm256_and_si256(allowed, before), _mm256_andnot_si256(allowed, before))
                };
                (*words, removed) = (self.store(kept), self.or(removed, lost));
            }
            // SAFETY: `self` exists only where AVX2 was found.
            unsafe { _mm256_testz_si256(removed, removed) == 0 }
        }
    }
}
