//! The functions that rules call in SMT-LIB. Solvers go by these definitions, and our reader by their names.

use graybox_core::expr::{CalendarFunction, RoundingMode};

/// What their names begin with.
pub(crate) const PREFIX: &str = "graybox.";

/// The names that `let` gives to a table's keys and to the amount of brackets.
pub(crate) const KEYS: [&str; 2] = ["graybox.row", "graybox.column"];
pub(crate) const AMOUNT: &str = "graybox.amount";
/// What the name starts with that says where a step has a value.
pub(crate) const KNOWN: &str = "graybox.known.";

pub(crate) const CALENDAR: [(CalendarFunction, &str); 19] = [
    (CalendarFunction::Year, "year"),
    (CalendarFunction::Quarter, "quarter"),
    (CalendarFunction::Month, "month"),
    (CalendarFunction::MonthNumber, "month_of_year"),
    (CalendarFunction::Day, "day"),
    (CalendarFunction::Weekday, "weekday"),
    (CalendarFunction::Hour, "hour"),
    (CalendarFunction::Time, "time"),
    (CalendarFunction::Date, "date"),
    (CalendarFunction::Years, "years"),
    (CalendarFunction::Months, "months"),
    (CalendarFunction::Days, "days"),
    (CalendarFunction::BusinessDays, "business_days"),
    (CalendarFunction::Minutes, "minutes"),
    (CalendarFunction::Seconds, "seconds"),
    (CalendarFunction::AddDays, "add_days"),
    (CalendarFunction::AddMonths, "add_months"),
    (CalendarFunction::AddBusinessDays, "add_business_days"),
    (CalendarFunction::EndOfMonth, "end_of_month"),
];

/// Each takes a dividend and a divisor. The names of those on reals end in `_real`.
pub(crate) const ROUNDINGS: [(RoundingMode, &str); 6] = [
    (RoundingMode::Down, "floor"),
    (RoundingMode::Up, "ceil"),
    (RoundingMode::TowardZero, "trunc"),
    (RoundingMode::HalfUp, "round"),
    (RoundingMode::HalfAway, "half_away"),
    (RoundingMode::HalfEven, "half_even"),
];

/// (name, the rest of its definition), with `$` for the prefix. Each may call those before it.
const LIBRARY: &[(&str, &str)] = &[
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
    (
        "trunc_real",
        "((a Real) (d Real)) Int (ite (< a 0.0) ($ceil_real a d) ($floor_real a d))",
    ),
    (
        "half_away_real",
        "((a Real) (d Real)) Int (ite (< a 0.0) (- ($round_real (- a) d)) ($round_real a d))",
    ),
    (
        "half_even_real",
        "((a Real) (d Real)) Int (let ((n ($round_real a d))) \
         (ite (= (to_real n) (+ (/ a d) 0.5)) (- n (mod n 2)) n))",
    ),
    (
        "mod_real",
        "((a Real) (d Real)) Real (- a (* d (to_real ($floor_real a d))))",
    ),
    ("above", "((a Int) (b Int)) Int (ite (< a b) 0 (- a b))"),
    (
        "above_real",
        "((a Real) (b Real)) Real (ite (< a b) 0.0 (- a b))",
    ),
    ("count", "((c Bool)) Int (ite c 1 0)"),
    // A plain `not` is read as turning its test round, which a blank fails as well.
    ("not", "((c Bool)) Bool (not c)"),
    ("given", "((known Bool) (c Bool)) Bool (and known c)"),
    ("lacks", "((known Bool) (mention Bool)) Bool (not known)"),
    ("blank_bool", "((c Bool)) Bool false"),
    ("year", "((k Int)) Int (div ($date k) 10000)"),
    (
        "month_of_year",
        "((k Int)) Int (mod (div ($date k) 100) 100)",
    ),
    ("quarter", "((k Int)) Int (div (+ ($month_of_year k) 2) 3)"),
    (
        "months",
        "((a Int) (b Int)) Int (let ((m (- ($month_number a) ($month_number b))) (d (- ($day a) ($day b)))) \
         (ite (and (> m 0) (< d 0)) (- m 1) (ite (and (< m 0) (> d 0)) (+ m 1) m)))",
    ),
    (
        "years",
        "((a Int) (b Int)) Int (let ((m ($months a b))) (ite (< m 0) (- (div (- m) 12)) (div m 12)))",
    ),
    (
        "business_number",
        "((k Int)) Int (let ((n ($day_number k))) (+ (* 5 (div n 7)) ($min (+ (mod n 7) 1) 5)))",
    ),
    (
        "business_days",
        "((a Int) (b Int)) Int (- ($business_number a) ($business_number b))",
    ),
    (
        "first_of_month",
        "((m Int)) Int (+ (* 10000 (div (- m 4798) 12)) (* 100 (mod (- m 4798) 12)) 101)",
    ),
    (
        "date_of",
        "((n Int)) Int (let ((c (div (- n 2) 146097)) (d (mod (- n 2) 146097))) \
         (let ((y (div (- (+ d (div d 36524)) (div d 1460) (div d 146096)) 365))) \
         (let ((r (- (+ d (div y 100)) (* 365 y) (div y 4)))) (let ((m (div (+ (* 5 r) 2) 153))) \
         (+ ($first_of_month (+ (* 4800 c) (* 12 y) m)) (- r (div (+ (* 153 m) 2) 5)))))))",
    ),
    (
        "add_days",
        "((k Int) (n Int)) Int ($date_of (+ ($day_number k) n))",
    ),
    (
        "end_of_month",
        "((k Int)) Int (let ((y ($year k)) (m ($month_of_year k))) \
         (let ((leap (and (= (mod y 4) 0) (or (distinct (mod y 100) 0) (= (mod y 400) 0))))) \
         (+ (* 10000 y) (* 100 m) (ite (= m 2) (ite leap 29 28) (+ 30 (mod (+ m (div m 8)) 2))))))",
    ),
    (
        "add_months",
        "((k Int) (n Int)) Int (let ((f ($first_of_month (+ ($month_number k) n)))) \
         ($min ($end_of_month f) (+ f ($day k) (- 1))))",
    ),
    (
        "add_business_days",
        "((k Int) (n Int)) Int \
         (let ((t (+ ($business_number k) n (ite (and (< n 0) (>= (mod ($day_number k) 7) 5)) 0 (- 1))))) \
         (ite (= n 0) k ($date_of (+ (* 7 (div t 5)) (mod t 5)))))",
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
