//! AVX-512's byte permutes, which fetch 64 bytes from anywhere in a *bank* of 128.

/// Where each of 64 bits comes from: a byte of the source, and which of its bits count.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Fetch {
    /// Within its bank.
    bytes: [u8; 64],
    masks: [u8; 64],
    /// Per bank, the bits that come from it.
    banks: [u64; 3],
}

impl Fetch {
    pub(crate) const NOTHING: Self = Self { bytes: [0; _], masks: [0; _], banks: [0; _] };

    pub(crate) fn set(&mut self, bit: usize, byte: usize, mask: u8) {
        (self.bytes[bit], self.masks[bit]) = ((byte % 128) as u8, mask);
        self.banks[byte / 128] |= 1 << bit;
    }
}

pub(crate) use real::Permutes;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod real {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::Fetch;

    /// A value is proof that the processor has the instructions.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Permutes(());

    type Source<const BANKS: usize> = [[__m512i; 2]; BANKS];

    impl Permutes {
        pub(in crate::cpu) fn of_this_processor() -> Option<Self> {
            let found = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512vbmi");
            found.then_some(Self(()))
        }

        /// See [`Lanes::run`](crate::cpu::Lanes::run).
        #[inline(always)]
        pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
            fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` exists only where all of these features were found.
            unsafe { with_avx512(work) }
        }

        /// The first banks of `words`, padded with zeros.
        #[inline(always)]
        pub(crate) fn load<const BANKS: usize>(self, words: &[u64]) -> Source<BANKS> {
            // SAFETY: `self` exists only where AVX-512 was found.
            let mut source = [[unsafe { _mm512_setzero_si512() }; 2]; BANKS];
            for (at, vector) in source.as_flattened_mut().iter_mut().enumerate() {
                let rest = &words[words.len().min(at * 8)..];
                let present = ((1u32 << rest.len().min(8)) - 1) as u8;
                // SAFETY: as above, and only the words that `rest` has are read.
                *vector = unsafe { _mm512_maskz_loadu_epi64(present, rest.as_ptr().cast()) };
            }
            source
        }

        /// The same, after each run of `carries` has set the bit above it if `words` has any of it.
        #[inline(always)]
        pub(crate) fn load_carried<const BANKS: usize>(
            self,
            words: &[u64],
            carries: &[u64],
        ) -> Source<BANKS> {
            let (mut source, carries) = (self.load(words), self.load::<BANKS>(carries));
            for (bits, &runs) in source.as_flattened_mut().iter_mut().zip(carries.as_flattened()) {
                // SAFETY: `self` exists only where AVX-512 was found.
                *bits = unsafe {
                    _mm512_or_si512(*bits, _mm512_add_epi64(_mm512_and_si512(*bits, runs), runs))
                };
            }
            source
        }

        #[inline(always)]
        pub(crate) fn fetch<const BANKS: usize>(
            self,
            source: &Source<BANKS>,
            fetch: &Fetch,
        ) -> u64 {
            // SAFETY: `self` exists only where these instructions were found. The arrays and the
            // vectors are 64 bytes, of which every value is valid.
            unsafe {
                let mut bytes = transmute::<[u8; 64], __m512i>(fetch.bytes);
                // Each bank replaces its own lanes' numbers with the bytes that they name.
                for (&[low, high], &lanes) in source.iter().zip(&fetch.banks) {
                    bytes = match BANKS {
                        1 => _mm512_permutex2var_epi8(low, bytes, high),
                        _ => _mm512_mask2_permutex2var_epi8(low, bytes, lanes, high),
                    };
                }
                _mm512_test_epi8_mask(bytes, transmute::<[u8; 64], __m512i>(fetch.masks))
            }
        }
    }
}

/// Other processors have no value of the type.
#[cfg(not(target_arch = "x86_64"))]
mod real {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) enum Permutes {}

    impl Permutes {
        pub(in crate::cpu) fn of_this_processor() -> Option<Self> {
            None
        }

        pub(crate) fn run<R>(self, _: impl FnOnce() -> R) -> R {
            match self {}
        }

        pub(crate) fn load<const BANKS: usize>(self, _: &[u64]) -> [u8; BANKS] {
            match self {}
        }

        pub(crate) fn load_carried<const BANKS: usize>(self, _: &[u64], _: &[u64]) -> [u8; BANKS] {
            match self {}
        }

        pub(crate) fn fetch<const BANKS: usize>(self, _: &[u8; BANKS], _: &super::Fetch) -> u64 {
            match self {}
        }
    }
}
