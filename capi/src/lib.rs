//! The C library.
//!
//! This file and `handles.rs` are the boundary, and the source of `include/wfclab.h`. They check and copy
//! what the pointers refer to, so the work behind them is safe Rust.

#![allow(unsafe_code, reason = "a C interface takes raw pointers and exports unmangled names")]

mod failure;
mod generate;
mod handles;
mod model;
mod pointers;

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use failure::Failure;
use generate::Call;
pub use handles::*;

/// The call did its work. Any output has passed the checker.
pub const WFCLAB_OK: c_int = 0;
/// The search gave up. Another seed may succeed.
pub const WFCLAB_GAVE_UP: c_int = -1;
/// An argument is null, out of range or over a limit; or an input or a recipe is wrong.
pub const WFCLAB_BAD_ARGUMENT: c_int = -2;
/// No output of this size exists, for any seed.
pub const WFCLAB_UNSATISFIABLE: c_int = -3;
/// A fault in the library, or the system refused it threads.
pub const WFCLAB_INTERNAL_ERROR: c_int = -4;
/// wfclab_cancel stopped the solve.
pub const WFCLAB_CANCELLED: c_int = -5;
/// A file cannot be found, read or written.
pub const WFCLAB_FILE_ERROR: c_int = -6;

/// The settings of wfclab_generate. Start from WFCLAB_OPTIONS_INIT.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct WfclabOptions {
    /// sizeof(WfclabOptions), by which a later library knows which fields the caller has.
    pub size: u32,
    /// How many of each pattern's turned and mirrored variants are used, from 1 to 8.
    pub symmetry: c_int,
    /// Names the output, within one version of the library and at any thread count.
    pub seed: u64,
    /// Not 0: patterns wrap around the input's edges.
    pub wrap_input: c_int,
    /// Not 0: the output wraps, so that it tiles.
    pub wrap_output: c_int,
    /// The number of threads, or 0 for one per core. Large outputs gain from them.
    pub threads: c_int,
    /// Must be 0.
    pub reserved: c_int,
}

const DEFAULTS: WfclabOptions = WfclabOptions {
    size: size_of::<WfclabOptions>() as u32,
    symmetry: 1,
    seed: 0,
    wrap_input: 1,
    wrap_output: 1,
    threads: 1,
    reserved: 0,
};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

// SAFETY: this is the C standard's signature, and the function has no preconditions.
unsafe extern "C" {
    safe fn rand() -> c_int;
}

/// Fills dst with a picture whose n by n patterns all occur in src. Both pictures wrap, and no
/// turned variants are added. The seed comes from rand(), so srand() makes a run repeatable.
///
/// Returns WFCLAB_OK, which is 0, or a negative code and leaves dst as it was.
///
/// # Safety
///
/// src holds srcW * srcH pixels and dst has room for dstW * dstH, row by row.
#[unsafe(no_mangle)]
#[allow(non_snake_case, reason = "the header keeps the names that callers know")]
pub unsafe extern "C" fn wfc_generate(
    n: c_int,
    srcW: c_int,
    srcH: c_int,
    src: *const u32,
    dstW: c_int,
    dstH: c_int,
    dst: *mut u32,
) -> c_int {
    let options = WfclabOptions { seed: rand().unsigned_abs().into(), ..DEFAULTS };
    // SAFETY: the caller's promise is the same, and `options` is whole.
    unsafe { wfclab_generate(n, srcW, srcH, src, dstW, dstH, dst, &raw const options) }
}

/// As wfc_generate, with options. Null stands for WFCLAB_OPTIONS_INIT.
///
/// # Safety
///
/// src holds src_width * src_height pixels and dst has room for dst_width * dst_height, row by
/// row; they may overlap. options is null or points to as many bytes as its size says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wfclab_generate(
    n: c_int,
    src_width: c_int,
    src_height: c_int,
    src: *const u32,
    dst_width: c_int,
    dst_height: c_int,
    dst: *mut u32,
    options: *const WfclabOptions,
) -> c_int {
    guarded(|| {
        pointers::check("src", src, 0).and(pointers::check("dst", dst, 0))?;
        // SAFETY: `options` is null or as long as it says.
        let options = unsafe { read_options(options) }?;
        let call = Call::new(n, [src_width, src_height], [dst_width, dst_height], options)?;
        // SAFETY: `src` holds this many pixels, which `Call` has bounded.
        let pixels = call.run(unsafe { pointers::array("src", src, call.src_len()) }?)?;
        // SAFETY: `dst` has this much room. The borrow of `src` has ended, and `pixels` is our own.
        unsafe { pointers::fill("dst", dst, dst_width as usize * dst_height as usize, &pixels) }
    })
}

/// Why this thread's last call failed, in UTF-8; empty after a success. The text is the
/// library's, and lasts until the thread's next call that returns a code.
#[unsafe(no_mangle)]
pub extern "C" fn wfclab_last_error() -> *const c_char {
    LAST_ERROR.try_with(|text| text.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// # Safety
///
/// `options` is null, or points to a size and then to the rest of that many bytes.
unsafe fn read_options(options: *const WfclabOptions) -> Result<WfclabOptions, Failure> {
    if options.is_null() {
        return Ok(DEFAULTS);
    }
    // SAFETY: every version of the struct starts with its size.
    let size = unsafe { options.cast::<u32>().read_unaligned() };
    if size != DEFAULTS.size {
        return Err(Failure::argument(format!(
            "options.size is {size}, not {}; start from WFCLAB_OPTIONS_INIT",
            DEFAULTS.size
        )));
    }
    // SAFETY: the struct has our size, and any bits are a valid value of each field.
    Ok(unsafe { options.read_unaligned() })
}

/// Runs `work`, keeps its message and returns its code. No panic gets out.
fn guarded(work: impl FnOnce() -> Result<(), Failure>) -> c_int {
    let result = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Failure::internal("the library panicked")));
    let (code, message) = result.map_or_else(|it| (it.code, it.message), |()| (0, String::new()));
    // A thread that is exiting has nowhere to keep the message, and still gets the code.
    let _ = LAST_ERROR.try_with(|text| text.replace(pointers::c_text(&message)));
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guarded(|| panic!("on purpose")), WFCLAB_INTERNAL_ERROR);
        assert_eq!(LAST_ERROR.take().to_str(), Ok("the library panicked"));
    }

    #[test]
    fn a_refusal_names_no_rust_call_or_flag() {
        let noise = Vec::from_iter(0..300 * 300);
        // The side of a pattern, the symmetry, the threads, and the sides of src and dst.
        for [n, symmetry, threads, src, dst] in [
            [0, 1, 1, 4, 8],
            [5, 1, 1, 4, 8],
            [999, 1, 1, 4, 8],
            [2, 9, 1, 4, 8],
            [2, 1, 1 << 30, 4, 8],
            [3, 1, 1, 4, 2],
            [2, 1, 1, 300, 8],
        ] {
            let options =
                WfclabOptions { symmetry, threads, wrap_input: 0, wrap_output: 0, ..DEFAULTS };
            let ran = Call::new(n, [src; 2], [dst; 2], options)
                .and_then(|call| call.run(&noise[..call.src_len()]));
            let message = ran.unwrap_err().message;
            assert!(!["`", "::", "--"].iter().any(|mark| message.contains(mark)), "{message}");
        }
    }
}
