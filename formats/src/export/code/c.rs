//! C99. Fractions have 128 bits where the compiler offers them.

use graybox_core::Kind;
use graybox_core::expr::Place;

use super::Numeric::{Exact, Float, Whole};
use super::{Function, Helper, Op, Parameter, Repr, Reserved, Returns, Syntax, symbol};
use crate::export::spelling::{Code, Level, Pattern};
use crate::print::names::is_among;

const HELPERS: &[Helper] = &[
    Helper {
        names: "isnan NAN fmin fmax fabs",
        needs: "",
        source: "#include <math.h>\n",
    },
    Helper {
        names: "floor_mod",
        needs: "",
        source: "// The remainder in 0..m-1, for negative numbers too.
static inline int64_t floor_mod(int64_t a, int64_t m) {
    return (a % m + m) % m;
}
",
    },
    Helper {
        names: "floor_div",
        needs: "",
        source: "// The quotient rounded down, for negative numbers too.
static inline int64_t floor_div(int64_t a, int64_t m) {
    return a / m - (a % m < 0);
}
",
    },
    Helper {
        names: "int_min",
        needs: "",
        source: r#"static inline int64_t int_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}
"#,
    },
    Helper {
        names: "int_max",
        needs: "",
        source: r#"static inline int64_t int_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}
"#,
    },
    Helper {
        names: "int_abs",
        needs: "",
        source: r#"static inline int64_t int_abs(int64_t a) {
    return a < 0 ? -a : a;
}
"#,
    },
    Helper {
        names: "starts_with",
        needs: "strncmp strlen",
        source: r#"static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}
"#,
    },
    Helper {
        names: "ends_with",
        needs: "strlen",
        source: r#"static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}
"#,
    },
    Helper {
        names: "Exact exact_of",
        needs: "exact_of",
        source: r#"#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 Wide;
#define WIDE_LIMIT 8e37
#else
typedef int64_t Wide;
#define WIDE_LIMIT 4e18
#endif

// A fraction. If it outgrows its integers, `bottom` is 0 and it goes on as the float `value`.
typedef struct {
    Wide top, bottom;
    double value;
} Exact;

// (a * b + c * d) / (e * f) in lowest terms, or else `value`.
static Exact exact_of(Wide a, Wide b, Wide c, Wide d, Wide e, Wide f, double value) {
    double products[] = {(double)a * (double)b, (double)c * (double)d, (double)e * (double)f};
    for (int i = 0; i < 3; i++)
        if (products[i] > WIDE_LIMIT || products[i] < -WIDE_LIMIT || products[2] == 0) return (Exact){0, 0, value};
    Wide top = a * b + c * d, bottom = e * f, common = bottom;
    for (Wide rest = top % common, next; rest != 0; common = rest, rest = next) next = common % rest;
    if ((common < 0) != (bottom < 0)) common = -common;
    return (Exact){top / common, bottom / common, (double)(top / common) / (double)(bottom / common)};
}
"#,
    },
    Helper {
        names: "exact",
        needs: "Exact",
        source: r#"// A float stands for its decimal of 15 digits, so that 0.1 + 0.2 is 0.3.
static Exact exact(double x) {
    double size = x < 0 ? -x : x;
    for (double scale = 1; size * scale < 1e15 && scale <= 1e22 && scale < WIDE_LIMIT; scale *= 10) {
        int64_t digits = (int64_t)(size * scale + 0.5);
        if ((double)digits / scale == size || size * scale >= 1e14)
            return exact_of(digits, x < 0 ? -1 : 1, 0, 0, (Wide)scale, 1, x);
    }
    return (Exact){0, 0, x};
}
"#,
    },
    Helper {
        names: "exact_int",
        needs: "Exact exact_of",
        source: r#"static Exact exact_int(int64_t n) {
    return (Exact){n, 1, (double)n};
}
"#,
    },
    Helper {
        names: "exact_add",
        needs: "Exact exact_of",
        source: r#"static Exact exact_add(Exact a, Exact b) {
    return exact_of(a.top, b.bottom, b.top, a.bottom, a.bottom, b.bottom, a.value + b.value);
}
"#,
    },
    Helper {
        names: "exact_sub",
        needs: "Exact exact_of",
        source: r#"static Exact exact_sub(Exact a, Exact b) {
    return exact_of(a.top, b.bottom, -b.top, a.bottom, a.bottom, b.bottom, a.value - b.value);
}
"#,
    },
    Helper {
        names: "exact_mul",
        needs: "Exact exact_of",
        source: r#"static Exact exact_mul(Exact a, Exact b) {
    return exact_of(a.top, b.top, 0, 0, a.bottom, b.bottom, a.value * b.value);
}
"#,
    },
    Helper {
        names: "exact_div",
        needs: "Exact exact_of",
        source: r#"static Exact exact_div(Exact a, Exact b) {
    return exact_of(a.top, b.bottom, 0, 0, a.bottom, b.top, a.value / b.value);
}
"#,
    },
    Helper {
        names: "exact_neg",
        needs: "Exact exact_of",
        source: r#"static Exact exact_neg(Exact a) {
    return (Exact){-a.top, a.bottom, -a.value};
}
"#,
    },
    Helper {
        names: "exact_abs",
        needs: "exact_neg",
        source: r#"static Exact exact_abs(Exact a) {
    return a.value < 0 ? exact_neg(a) : a;
}
"#,
    },
    Helper {
        names: "exact_min",
        needs: "exact_sub",
        source: r#"static Exact exact_min(Exact a, Exact b) {
    return exact_sub(a, b).value < 0 ? a : b;
}
"#,
    },
    Helper {
        names: "exact_max",
        needs: "exact_sub",
        source: r#"static Exact exact_max(Exact a, Exact b) {
    return exact_sub(a, b).value > 0 ? a : b;
}
"#,
    },
    Helper {
        names: "exact_floor",
        needs: "Exact exact_of",
        source: r#"static Exact exact_floor(Exact a) {
    if (a.bottom != 0) return exact_of(a.top / a.bottom - (a.top % a.bottom < 0), 1, 0, 0, 1, 1, a.value);
    if (!(a.value > -1e18 && a.value < 1e18)) return a;
    int64_t whole = (int64_t)a.value;
    return exact_of(whole - ((double)whole > a.value), 1, 0, 0, 1, 1, a.value);
}
"#,
    },
    Helper {
        names: "exact_whole",
        needs: "Exact exact_of",
        source: r#"static int64_t exact_whole(Exact a) {
    return a.bottom != 0 ? (int64_t)a.top : (int64_t)a.value;
}
"#,
    },
    Helper {
        names: "date_key",
        needs: "strncmp",
        source: r#"// A date as a number like 20240131, or with six fields 20240131093000.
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
"#,
    },
    Helper {
        names: "clock_key",
        needs: "",
        source: r#"// A time of day as a number like 183000.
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
"#,
    },
];

/// Functions of the C library that a label or a predicate could well be named after.
const LIBRARY: &str = "main abort abs accept access alarm bind ceil clock close connect cos div error exit exp finite \
    floor fork free gamma index isalnum isalpha isascii isblank isdigit isfinite isinf islower isnan isspace isupper \
    j0 j1 jn kill labs link listen log log2 log10 malloc nan open pause pow printf puts raise rand random read \
    remainder remove rename rindex round select send signal significand sin sleep sqrt system tan time trunc wait \
    write y0 y1 yn basename ffs bcmp bcopy bzero";

pub(in crate::export) struct C;

/// With the space or the star that precedes a name.
fn type_name(repr: Repr) -> &'static str {
    match repr {
        Repr::Truth => "bool ",
        Repr::Text => "const char *",
        Repr::Number(Whole) => "int64_t ",
        Repr::Number(Float) => "double ",
        Repr::Number(Exact) => "Exact ",
    }
}

fn blank(kind: Kind, is_blank: bool) -> Pattern {
    let (level, text) = match (kind, is_blank) {
        (Kind::Int, true) => (Level::Test, "$0 == INT64_MIN"),
        (Kind::Int, false) => (Level::Test, "$0 != INT64_MIN"),
        // `isnan` gives any integer but 0 for true.
        (Kind::Real, true) => (Level::Test, "isnan($0) != 0"),
        (Kind::Real, false) => (Level::Application, "!isnan($0)"),
        (Kind::Bool, true) => (Level::Test, "$0 < 0"),
        (Kind::Bool, false) => (Level::Test, "$0 >= 0"),
        (Kind::Text | Kind::Date(_) | Kind::Clock, true) => (Level::Logic, "!$0 || !*@0"),
        (Kind::Text | Kind::Date(_) | Kind::Clock, false) => (Level::Logic, "$0 && *@0"),
    };
    Pattern::new(level, text)
}

const GAP: &str = "\n        ";

impl Syntax for C {
    fn reserved(&self) -> Reserved {
        Reserved {
            everywhere: "alignas alignof asm auto bool break case char const constexpr continue default do \
        double else enum extern false float for goto if inline int long nullptr register restrict return short signed \
        sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void \
        volatile while int64_t isnan strcmp linux unix i386 errno stdin stdout stderr",
            with_numbers: "floor ceil fmin fmax fabs int_min int_max int_abs floor_div",
        }
    }

    fn helpers(&self) -> &'static [Helper] {
        HELPERS
    }

    fn integer_bits(&self) -> Option<u32> {
        Some(64)
    }

    fn fraction_digits(&self) -> Option<u32> {
        Some(37)
    }

    fn blanks(&self) -> Option<&'static str> {
        Some("a blank is INT64_MIN, NAN, a truth value of -1, or text that is NULL or empty")
    }

    fn is_global(&self, name: &str) -> bool {
        // The standard keeps `str...` and `mem...` for <string.h>; of real words, none is taken.
        let is_string_function =
            name.len() <= 8 && ["str", "mem"].iter().any(|prefix| name.starts_with(prefix));
        is_among(name, LIBRARY)
            || name.ends_with("_t")
            || is_string_function && !is_among(name, "member stroke strong")
    }

    fn string(&self, text: &str) -> String {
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

    fn nothing(&self, returns: Returns) -> Pattern {
        Pattern::atom(match returns {
            Returns::Value(Repr::Truth) => "false",
            Returns::Value(Repr::Text) | Returns::Copy => "NULL",
            Returns::Value(Repr::Number(Whole)) | Returns::Moment(_) => "INT64_MIN",
            Returns::Value(Repr::Number(Float | Exact)) => "NAN",
        })
    }

    fn pattern(&self, op: Op) -> Pattern {
        match op {
            Op::Add(Whole | Float) => Pattern::sum("+"),
            Op::Subtract(Whole | Float) => Pattern::sum("-"),
            Op::Multiply(Whole | Float) => Pattern::product("*"),
            Op::Negate(Whole | Float) => Pattern::new(Level::Sum, "-*0"),
            Op::Add(Exact) => Pattern::call("exact_add"),
            Op::Subtract(Exact) => Pattern::call("exact_sub"),
            Op::Multiply(Exact) => Pattern::call("exact_mul"),
            Op::Negate(Exact) => Pattern::call("exact_neg"),
            Op::Abs(Whole) => Pattern::call("int_abs"),
            Op::Abs(Float) => Pattern::call("fabs"),
            Op::Abs(Exact) => Pattern::call("exact_abs"),
            Op::Extreme(extreme, Whole) => Pattern::call(&format!("int_{}", extreme.name())),
            Op::Extreme(extreme, Float) => Pattern::call(&format!("f{}", extreme.name())),
            Op::Extreme(extreme, Exact) => Pattern::call(&format!("exact_{}", extreme.name())),
            Op::Compare(relation, Whole | Float) => Pattern::test(symbol(relation)),
            Op::Compare(relation, Exact) => Pattern::new(
                Level::Test,
                format!("exact_sub($*).value {} 0", symbol(relation)),
            ),
            Op::Divide { .. } => Pattern::call("exact_div"),
            Op::Floor => Pattern::call("exact_floor"),
            Op::FloorDivide => Pattern::call("floor_div"),
            Op::Modulo => Pattern::call("floor_mod"),
            Op::Remainder => Pattern::quotient("%"),
            Op::Widen => Pattern::new(Level::Application, "(int64_t)@0"),
            Op::WholeToFloat => Pattern::new(Level::Application, "(double)@0"),
            Op::WholeToExact { .. } => Pattern::call("exact_int"),
            Op::FloatToExact => Pattern::call("exact"),
            Op::ExactToFloat => Pattern::atom("@0.value"),
            Op::ExactToWhole => Pattern::call("exact_whole"),
            Op::Not => Pattern::new(Level::Application, "!@0"),
            Op::CompareText(relation) => {
                Pattern::new(Level::Test, format!("strcmp($*) {} 0", symbol(relation)))
            }
            Op::Matches(Place::Start) => Pattern::call("starts_with"),
            Op::Matches(Place::End) => Pattern::call("ends_with"),
            Op::Matches(Place::Anywhere) => Pattern::new(Level::Test, "strstr($*) != NULL"),
            Op::Blank { kind, is_blank } => blank(kind, is_blank),
            Op::Name => Pattern::atom("(const char *[]){$1}[$0]"),
            Op::Unwrap(_) | Op::Return(_) => Pattern::same(),
        }
    }

    fn member(&self, _: &Code, _: &[Code], _: bool) -> Option<Code> {
        None
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, gap: &str) -> String {
        let case = |(condition, value): &(Code, Code)| {
            format!(
                "{} ? {}{gap}: ",
                condition.at(Level::Logic),
                value.at(Level::Logic)
            )
        };
        cases.iter().map(case).collect::<String>() + &otherwise.text
    }

    fn function(&self, function: &Function) -> String {
        let declare = |parameter: &Parameter| match parameter.repr {
            Repr::Truth if parameter.takes_blanks => format!("int {}", parameter.name),
            repr => format!("{}{}", type_name(repr), parameter.name),
        };
        let parameters = match function.parameters.len() {
            0 => "(void)".into(),
            _ => function.parameter_list(declare, ""),
        };
        let mut source = function.comment("//", "");
        let returns = match function.returns {
            Returns::Value(repr) => type_name(repr),
            Returns::Copy => type_name(Repr::Text),
            Returns::Moment(_) => {
                source += "// It returns a date like 20240131, a time like 93000, or both like 20240131093000.\n";
                type_name(Repr::Number(Whole))
            }
        };
        let linkage = if function.is_helper { "static " } else { "" };
        source += &format!("{linkage}{returns}{}{parameters} {{\n", function.name);
        for parameter in function
            .parameters
            .iter()
            .filter(|parameter| !parameter.is_used)
        {
            source += &format!("    (void){};\n", parameter.name);
        }
        for step in &function.steps {
            let value = step.body.expression(self, GAP);
            source += &format!("    {}{} = {value};\n", type_name(step.repr), step.name);
        }
        for (condition, value) in &function.body.cases {
            source += &format!("    if ({}) return {};\n", condition.text, value.text);
        }
        source
            + &format!(
                "    return {};\n}}\n",
                function.body.last("    return ".len(), GAP)
            )
    }

    fn file(&self, parts: &[String]) -> String {
        let gap = if parts
            .first()
            .is_some_and(|part| part.starts_with("#include"))
        {
            ""
        } else {
            "\n"
        };
        format!(
            "#include <stdbool.h>\n#include <stdint.h>\n#include <string.h>\n{gap}{}",
            parts.join("\n")
        )
    }
}
