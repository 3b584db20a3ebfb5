//! From a caller's pointers to references, with every check that can be made.

use std::ffi::{CStr, CString, c_char};

use crate::failure::Failure;

/// A text for C, which cannot hold a zero.
pub(crate) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Refuses a pointer that cannot lead to `length` items.
pub(crate) fn check<T>(name: &str, pointer: *const T, length: usize) -> Result<(), Failure> {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(Failure::argument(format!("{name} is null or not aligned")));
    }
    if length > isize::MAX as usize / size_of::<T>().max(1) {
        return Err(Failure::argument(format!("{name} cannot have {length} items")));
    }
    Ok(())
}

/// # Safety
///
/// `pointer` is null, or points to `length` items that stay as they are for `'a`.
pub(crate) unsafe fn array<'a, T>(
    name: &str,
    pointer: *const T,
    length: usize,
) -> Result<&'a [T], Failure> {
    if length == 0 {
        return Ok(&[]);
    }
    check(name, pointer, length)?;
    // SAFETY: it is aligned and not null, and the caller promises the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, length) })
}

/// `None` for null.
///
/// # Safety
///
/// `pointer` is null, or points to a text that ends in a zero and stays as it is for `'a`.
pub(crate) unsafe fn text<'a>(
    name: &str,
    pointer: *const c_char,
) -> Result<Option<&'a str>, Failure> {
    // SAFETY: it is not null, and the caller promises the rest.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_str());
    text.transpose().map_err(|_| Failure::argument(format!("{name} is not UTF-8")))
}

/// [`text`] that may not be null.
///
/// # Safety
///
/// As for [`text`].
pub(crate) unsafe fn needed_text<'a>(
    name: &str,
    pointer: *const c_char,
) -> Result<&'a str, Failure> {
    // SAFETY: the caller's promise is the same.
    unsafe { text(name, pointer) }?.ok_or_else(|| Failure::argument(format!("{name} is null")))
}

/// Copies `items` to the caller, who must have asked for exactly so many.
///
/// # Safety
///
/// `pointer` is null, or has room for `length` items and does not overlap `items`.
pub(crate) unsafe fn fill<T: Copy>(
    name: &str,
    pointer: *mut T,
    length: usize,
    items: &[T],
) -> Result<(), Failure> {
    check(name, pointer, length)?;
    if length != items.len() {
        let needed = items.len();
        return Err(Failure::argument(format!(
            "{name} has a length of {length}, and needs {needed}"
        )));
    }
    // SAFETY: it is aligned and not null, and has room for as many items as there are.
    unsafe { pointer.copy_from_nonoverlapping(items.as_ptr(), length) };
    Ok(())
}
