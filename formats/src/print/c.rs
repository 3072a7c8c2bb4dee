//! Formulas as C99.

use graybox_core::calendar::DateStyle;
use graybox_core::{Decimal, Int, Kind};

use super::export::{Function, Parameter, Returns, Target};
use super::names::{ascii_identifier, is_among};
use super::syntax::{Builtin, Expression, Level, Named, Syntax, key_of};
use super::text;

const FLOOR_MOD: &str = "// The remainder in 0..m-1, for negative numbers too.
static inline int64_t floor_mod(int64_t a, int64_t m) {
    return (a % m + m) % m;
}
";

const DATE_KEY: &str = r#"// A date as a number like 20240131, or with six fields 20240131093000.
static int64_t date_key(const char *text, int year, int month, int day, int fields) {
    const char *months = "janfebmaraprmayjunjulaugsepoctnovdec";
    int64_t n[7] = {0};
    int count = 0;
    while (*text) {
        char word[4] = {0};
        int length = 0;
        if (*text >= '0' && *text <= '9') {
            for (; *text >= '0' && *text <= '9'; text++) n[count] = n[count] % 10000 * 10 + (*text - '0');
            count += count < 6;
            continue;
        }
        for (; (*text | 32) >= 'a' && (*text | 32) <= 'z'; text++)
            if (length < 3) word[length++] = (char)(*text | 32);
        for (int m = 0; m < 12; m++)
            if (count < 3 && strncmp(months + 3 * m, word, 3) == 0) n[count++] = m + 1;
        if (strcmp(word, "am") == 0 || strcmp(word, "pm") == 0) n[3] = n[3] % 12 + (word[0] == 'p' ? 12 : 0);
        text += length == 0;
    }
    int64_t key = (n[year] + (n[year] < 69 ? 2000 : n[year] < 100 ? 1900 : 0)) * 10000 + n[month] * 100 + n[day];
    return fields == 3 ? key : key * 1000000 + n[3] * 10000 + n[4] * 100 + n[5];
}
"#;

const FLOOR_DIV: &str = "// The quotient rounded down, for negative numbers too.
static inline int64_t floor_div(int64_t a, int64_t m) {
    return a / m - (a % m < 0);
}
";

const CLOCK_KEY: &str = r#"// A time of day as a number like 183000.
static int64_t clock_key(const char *text) {
    int64_t n[3] = {0};
    int at = 0;
    for (; *text; text++) {
        if (*text >= '0' && *text <= '9') n[at] = n[at] % 100 * 10 + (*text - '0');
        if (*text == ':' && at < 2) at++;
        if ((*text | 32) == 'a' || (*text | 32) == 'p') n[0] = n[0] % 12 + ((*text | 32) == 'p' ? 12 : 0);
    }
    return n[0] * 10000 + n[1] * 100 + n[2];
}
"#;

const DAY_NUMBER: &str = "// A count of days, for a key like 20240131.
static int64_t day_number(int64_t key) {
    int64_t months = (key / 10000 + 400) * 12 + key / 100 % 100 - 3, year = months / 12;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * (months % 12) + 2) / 5 + key % 100 + 1;
}
";

const SECOND_NUMBER: &str = "// A count of seconds, for a key like 20240131093000 or 93000.
static int64_t second_number(int64_t key) {
    return day_number(key / 1000000) * 86400 + key / 10000 % 100 * 3600 + key / 100 % 100 * 60 + key % 100;
}
";

const WEEKDAY_OF: &str = r#"static const char *weekday_of(int64_t key) {
    static const char *names[] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
    return names[day_number(key) % 7];
}
"#;

const MONTH_OF: &str = r#"static const char *month_of(int64_t key) {
    static const char *names[] = {"Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov"};
    return names[key / 100 % 100 % 12];
}
"#;

/// Functions of the C library that a label or a predicate could well be named after.
const LIBRARY: &str = "main abort abs accept access alarm bind ceil clock close connect cos div error exit exp finite \
    floor fork free gamma index isalnum isalpha isascii isblank isdigit isfinite isinf islower isnan isspace isupper \
    j0 j1 jn kill labs link listen log log2 log10 malloc nan open pause pow printf puts raise rand random read \
    remainder remove rename rindex round select send signal significand sin sleep sqrt system tan time trunc wait \
    write y0 y1 yn basename ffs bcmp bcopy bzero";

pub(super) struct C;

impl Syntax for C {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("%");

    fn string(text: &str) -> String {
        let escape = |(at, byte): (usize, u8)| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            // Two question marks would start a trigraph.
            b'?' if text.as_bytes()[..at].ends_with(b"?") => "\\?".into(),
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        format!(
            "\"{}\"",
            text.bytes().enumerate().map(escape).collect::<String>()
        )
    }

    fn member(name: &str, values: &[String], inside: bool) -> String {
        let (relation, connective) = if inside {
            ("==", " || ")
        } else {
            ("!=", " && ")
        };
        let test = |value: &String| format!("strcmp({name}, {}) {relation} 0", Self::string(value));
        let tests = values.iter().map(test).collect::<Vec<_>>().join(connective);
        if values.len() == 1 {
            tests
        } else {
            format!("({tests})")
        }
    }

    fn residue(operand: &str, modulus: &Int) -> String {
        let bare = operand
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'));
        format!("floor_mod({}, {modulus})", bare.unwrap_or(operand))
    }

    fn blank(Named { name, input }: Named<'_>, is_blank: bool) -> String {
        match (input.kind, is_blank) {
            (Kind::Int, _) => format!("{name} {} INT64_MIN", if is_blank { "==" } else { "!=" }),
            (Kind::Real, _) => format!("{}isnan({name})", if is_blank { "" } else { "!" }),
            (_, true) => format!("(!{name} || !*{name})"),
            (_, false) => format!("({name} && *{name})"),
        }
    }

    fn to_real(operand: &str) -> Option<Expression> {
        Some(Expression::new(Level::Atom, format!("(double){operand}")))
    }

    fn builtin(builtin: Builtin, real: bool) -> String {
        match builtin {
            Builtin::Floor | Builtin::Ceil => builtin.name().into(),
            _ if real => format!("f{}", builtin.name()),
            _ => format!("int_{}", builtin.name()),
        }
    }

    fn floor_division(dividend: &Expression, divisor: &Decimal) -> Expression {
        Expression::new(
            Level::Atom,
            format!("floor_div({}, {divisor})", dividend.text),
        )
    }

    fn moments(input: Named<'_>, key: &Int) -> (String, String) {
        match input.input.kind {
            Kind::Date(DateStyle {
                iso: true,
                timed: false,
                ..
            }) => (
                format!("strcmp({}, \"{}\")", input.name, text::date(key)),
                "0".into(),
            ),
            kind => (key_of::<Self>(input, kind.has_time()).text, key.to_string()),
        }
    }
}

impl Target for C {
    const RESERVED: &'static str = "alignas alignof asm auto bool break case char const constexpr continue default do \
        double else enum extern false float for goto if inline int long nullptr register restrict return short signed \
        sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void \
        volatile while int64_t isnan strcmp linux unix i386 errno stdin stdout stderr";
    const PRELUDE: &'static str =
        "#include <stdbool.h>\n#include <stdint.h>\n#include <string.h>\n";
    const BUILTINS: &'static str = "floor ceil fmin fmax fabs int_min int_max int_abs floor_div";
    const HELPERS: &'static [(&'static [&'static str], &'static str)] = &[
        (
            &["isnan(", "floor(", "ceil(", "fmin(", "fmax(", "fabs("],
            "#include <math.h>\n",
        ),
        (&["floor_mod("], FLOOR_MOD),
        (&["floor_div("], FLOOR_DIV),
        (
            &["int_min("],
            "static inline int64_t int_min(int64_t a, int64_t b) {\n    return a < b ? a : b;\n}\n",
        ),
        (
            &["int_max("],
            "static inline int64_t int_max(int64_t a, int64_t b) {\n    return a > b ? a : b;\n}\n",
        ),
        (
            &["int_abs("],
            "static inline int64_t int_abs(int64_t a) {\n    return a < 0 ? -a : a;\n}\n",
        ),
        (&["date_key("], DATE_KEY),
        (&["clock_key("], CLOCK_KEY),
        (&["day_number("], DAY_NUMBER),
        (&["second_number("], SECOND_NUMBER),
        (&["weekday_of("], WEEKDAY_OF),
        (&["month_of("], MONTH_OF),
    ];
    const BLANKS: Option<&'static str> =
        Some("A blank is INT64_MIN, NAN, or a date or time that is NULL or empty.");

    /// A name in capitals could be a macro.
    fn spell(name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    fn is_global(name: &str) -> bool {
        // The standard keeps `str...` and `mem...` for <string.h>; of real words, none is taken.
        let is_string_function =
            name.len() <= 8 && ["str", "mem"].iter().any(|prefix| name.starts_with(prefix));
        is_among(name, LIBRARY)
            || name.ends_with("_t")
            || is_string_function && !is_among(name, "member stroke strong")
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |Parameter { name, input, .. }: &Parameter<'_>| match input.kind {
            Kind::Int => format!("int64_t {name}"),
            Kind::Real => format!("double {name}"),
            Kind::Bool => format!("bool {name}"),
            Kind::Text | Kind::Date(_) | Kind::Clock => format!("const char *{name}"),
        };
        let returns = match function.returns {
            Returns::Bool => "bool ",
            Returns::Class => "const char *",
            Returns::Int => "int64_t ",
            Returns::Real => "double ",
        };
        let params = if function.params.is_empty() {
            "(void)".into()
        } else {
            function.parameter_list(declare, "")
        };
        let unused = function.params.iter().filter(|param| !param.is_used);
        let unused: String = unused
            .map(|param| format!("    (void){};\n", param.name))
            .collect();
        let cases =
            function.cases(|condition, value| format!("    if ({condition}) return {value};\n"));
        let (comment, body) = (function.comment("//", ""), function.body.join("\n        "));
        format!(
            "{comment}{returns}{}{params} {{\n{unused}{cases}    return {body};\n}}\n",
            function.name
        )
    }
}
