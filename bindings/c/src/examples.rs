//! Declaring predicates and adding examples.

use std::ffi::c_char;

use graybox::{Atom, Error, Examples, Sort, Value};

use crate::boundary::{GrayboxStatus, array, free, guarded, invalid, required, store, text};

/// Predicates, with labelled points and implications over them.
pub struct GrayboxExamples(pub(crate) Examples);

/// The type of a parameter.
pub type GrayboxSort = i32;
/// Integers of any size.
pub const GRAYBOX_SORT_INT: GrayboxSort = 0;
/// Truth values: 0 and 1, or as text also "false" and "true".
pub const GRAYBOX_SORT_BOOL: GrayboxSort = 1;
/// Decimal numbers, held exactly.
pub const GRAYBOX_SORT_DECIMAL: GrayboxSort = 2;
/// Categories, given as text.
pub const GRAYBOX_SORT_TEXT: GrayboxSort = 3;

/// A parameter of a predicate.
#[repr(C)]
pub struct GrayboxParam {
    /// Its name, in UTF-8.
    pub name: *const c_char,
    /// Its type.
    pub sort: GrayboxSort,
}

/// A predicate applied to `count` arguments, given in `integers` or else, if that is null, in `texts`.
#[repr(C)]
pub struct GrayboxAtom {
    /// Predicates are numbered from 0 in order of declaration.
    pub predicate: usize,
    /// How many arguments there are.
    pub count: usize,
    /// The arguments as integers.
    pub integers: *const i64,
    /// The arguments as text, such as "-12", "0.25", "1e40", "true" or a category.
    pub texts: *const *const c_char,
}

impl GrayboxAtom {
    /// Its arguments, as values of `sorts`.
    pub(crate) unsafe fn values(&self, sorts: &[Sort]) -> Result<Vec<Value>, Error> {
        if self.count != sorts.len() {
            return Err(Error::Invalid(format!(
                "the predicate takes {} argument(s), not {}",
                sorts.len(),
                self.count
            )));
        }
        let from_integer = |(&integer, sort): (&i64, &Sort)| match (sort, integer) {
            (Sort::Bool, 0 | 1) => Ok((integer == 1).into()),
            _ => Ok(integer.into()),
        };
        // SAFETY: the caller passes `count` terminated strings.
        let from_text =
            |(&start, sort): (&*const c_char, &Sort)| match (sort, unsafe { text(start) }?) {
                (Sort::Text, category) => Ok(category.into()),
                (Sort::Bool, "true" | "1") => Ok(true.into()),
                (Sort::Bool, "false" | "0") => Ok(false.into()),
                (_, number) => Value::number(number),
            };
        // SAFETY: the caller passes `count` elements in whichever array is used.
        unsafe {
            if self.integers.is_null() {
                array(self.texts, self.count)?
                    .iter()
                    .zip(sorts)
                    .map(from_text)
                    .collect()
            } else {
                array(self.integers, self.count)?
                    .iter()
                    .zip(sorts)
                    .map(from_integer)
                    .collect()
            }
        }
    }

    unsafe fn within(&self, examples: &Examples) -> Result<Atom, Error> {
        let predicate = examples
            .predicates()
            .nth(self.predicate)
            .ok_or_else(|| invalid("an undeclared predicate"))?;
        // SAFETY: the caller's promise about the atom's arrays is passed on.
        Ok(predicate.at(unsafe { self.values(&examples.sorts(predicate)) }?))
    }
}

/// New examples, with no predicate yet.
#[unsafe(no_mangle)]
pub extern "C" fn graybox_examples_new() -> *mut GrayboxExamples {
    Box::into_raw(Box::new(GrayboxExamples(Examples::new())))
}

/// Reads new examples from the `.dat` format, or from a table with labels in its last column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_examples_parse(
    source: *const c_char,
    examples: *mut *mut GrayboxExamples,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(examples, || {
                Ok(Box::into_raw(Box::new(GrayboxExamples(Examples::parse(
                    text(source)?,
                )?))))
            })
        })
    }
}

/// Frees examples. Null is ignored. Models learned from them stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_examples_free(examples: *mut GrayboxExamples) {
    // SAFETY: the caller passes null or, once, examples of ours.
    unsafe { free(examples) }
}

/// Declares the next predicate, with `count` parameters. The first is number 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_declare(
    examples: *mut GrayboxExamples,
    name: *const c_char,
    params: *const GrayboxParam,
    count: usize,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    let sort = |sort| match sort {
        GRAYBOX_SORT_INT => Ok(Sort::Int),
        GRAYBOX_SORT_BOOL => Ok(Sort::Bool),
        GRAYBOX_SORT_DECIMAL => Ok(Sort::Decimal),
        GRAYBOX_SORT_TEXT => Ok(Sort::Text),
        _ => Err(invalid("an unknown sort")),
    };
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let params = array(params, count)?
                .iter()
                .map(|param| Ok((text(param.name)?, sort(param.sort)?)));
            required(examples.as_mut())?
                .0
                .declare(text(name)?, params.collect::<Result<Vec<_>, Error>>()?)
                .map(drop)
        })
    }
}

/// Adds the example that `atom` holds, or that it does not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_add(
    examples: *mut GrayboxExamples,
    atom: *const GrayboxAtom,
    holds: bool,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let examples = &mut required(examples.as_mut())?.0;
            examples.add(required(atom.as_ref())?.within(examples)?, holds)
        })
    }
}

/// Adds the example that, if all premises hold, one of the conclusions does. A `weight` of 0 makes it hard; one of
/// 1 makes it worth about one comparison.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_add_implication(
    examples: *mut GrayboxExamples,
    premises: *const GrayboxAtom,
    premise_count: usize,
    conclusions: *const GrayboxAtom,
    conclusion_count: usize,
    weight: f32,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let examples = &mut required(examples.as_mut())?.0;
            let atoms = |start, count| -> Result<Vec<Atom>, Error> {
                array::<GrayboxAtom>(start, count)?
                    .iter()
                    .map(|atom| atom.within(examples))
                    .collect()
            };
            let premises = atoms(premises, premise_count)?;
            let conclusions = atoms(conclusions, conclusion_count)?;
            if weight == 0.0 {
                examples.add_implication(premises, conclusions)
            } else {
                examples.add_soft(weight, premises, conclusions)
            }
        })
    }
}
