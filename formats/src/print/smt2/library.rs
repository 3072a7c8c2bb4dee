//! The functions that rules call in SMT-LIB. Solvers go by these definitions, and our reader by their names.

/// What their names begin with.
pub(crate) const PREFIX: &str = "graybox.";

/// (name, the rest of its definition), with `$` for the prefix. Each may call those before it.
const LIBRARY: [(&str, &str); 25] = [
    ("blank", "((x Int)) Bool (= x (- 9223372036854775808))"),
    (
        "blank_real",
        "((x Real)) Bool (= x (- 9223372036854775808.0))",
    ),
    (
        "date",
        "((k Int)) Int (ite (and (>= k 1000000) (< k 10000000000000)) k (div k 1000000))",
    ),
    (
        "time",
        "((k Int)) Int (ite (= ($date k) k) 0 (mod k 1000000))",
    ),
    ("hour", "((k Int)) Int (div ($time k) 10000)"),
    ("day", "((k Int)) Int (mod ($date k) 100)"),
    (
        "month_number",
        "((k Int)) Int (+ (* 12 (div ($date k) 10000)) (mod (div ($date k) 100) 100) 4797)",
    ),
    (
        "day_number",
        "((k Int)) Int (let ((y (div ($month_number k) 12)) (m (mod ($month_number k) 12))) \
         (+ (* 365 y) (div y 4) (- (div y 100)) (div y 400) (div (+ (* 153 m) 2) 5) ($day k) 1))",
    ),
    (
        "second_number",
        "((k Int)) Int (let ((t ($time k))) \
         (+ (* 86400 ($day_number k)) (* 3600 (div t 10000)) (* 60 (mod (div t 100) 100)) (mod t 100)))",
    ),
    (
        "weekday",
        "((k Int)) String (str.substr \"MonTueWedThuFriSatSun\" (* 3 (mod ($day_number k) 7)) 3)",
    ),
    (
        "month",
        "((k Int)) String (str.substr \"MarAprMayJunJulAugSepOctNovDecJanFeb\" (* 3 (mod ($month_number k) 12)) 3)",
    ),
    (
        "days",
        "((a Int) (b Int)) Int (- ($day_number a) ($day_number b))",
    ),
    (
        "minutes",
        "((a Int) (b Int)) Int (- (div ($second_number a) 60) (div ($second_number b) 60))",
    ),
    (
        "seconds",
        "((a Int) (b Int)) Int (- ($second_number a) ($second_number b))",
    ),
    ("min", "((a Int) (b Int)) Int (ite (< a b) a b)"),
    ("min_real", "((a Real) (b Real)) Real (ite (< a b) a b)"),
    ("max", "((a Int) (b Int)) Int (ite (< a b) b a)"),
    ("max_real", "((a Real) (b Real)) Real (ite (< a b) b a)"),
    ("abs", "((a Int)) Int (ite (< a 0) (- a) a)"),
    ("abs_real", "((a Real)) Real (ite (< a 0.0) (- a) a)"),
    ("ceil", "((a Int) (d Int)) Int (- (div (- a) d))"),
    ("round", "((a Int) (d Int)) Int (div (+ a (div d 2)) d)"),
    ("floor_real", "((a Real) (d Real)) Int (to_int (/ a d))"),
    (
        "ceil_real",
        "((a Real) (d Real)) Int (- (to_int (- (/ a d))))",
    ),
    (
        "round_real",
        "((a Real) (d Real)) Int (to_int (+ (/ a d) 0.5))",
    ),
];

/// The definitions of the functions that `term` calls, directly or not, a line each.
pub(super) fn needed_by(term: &str) -> String {
    let mut definitions = String::new();
    for (name, rest) in LIBRARY.iter().rev().filter(|_| term.contains(PREFIX)) {
        let call = format!("({PREFIX}{name} ");
        if term.contains(&call) || definitions.contains(&call) {
            definitions.insert_str(
                0,
                &format!(
                    "(define-fun {PREFIX}{name} {})\n",
                    rest.replace('$', PREFIX)
                ),
            );
        }
    }
    definitions
}
