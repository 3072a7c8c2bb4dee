//! Formulas as C99.

use graybox_core::{Int, Sort};

use super::export::{Dates, Function, Target};
use super::infix::Syntax;
use super::names::{ascii_identifier, is_among};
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

/// Functions of the C library that a label or a predicate could well be named after.
const LIBRARY: &str = "main abort abs accept access alarm bind ceil clock close connect cos div error exit exp finite \
    floor fork free gamma index isalnum isalpha isascii isblank isdigit isfinite isinf islower isnan isspace isupper \
    j0 j1 jn kill labs link listen log log2 log10 malloc nan open pause pow printf puts raise rand random read \
    remainder remove rename rindex round select send signal significand sin sleep sqrt system tan time trunc wait \
    write y0 y1 yn basename ffs bcmp bcopy bzero";

#[derive(Clone, Copy)]
pub(super) struct C<'a>(pub(super) Dates<'a>);

impl Syntax for C<'_> {
    const TRUNCATING_REMAINDER: Option<&'static str> = Some("%");

    fn member(&self, name: &str, values: &[String], inside: bool) -> String {
        let (relation, connective) = if inside { ("==", " || ") } else { ("!=", " && ") };
        let test = |value: &String| format!("strcmp({name}, {}) {relation} 0", Self::string(value));
        let tests = values.iter().map(test).collect::<Vec<_>>().join(connective);
        if values.len() == 1 { tests } else { format!("({tests})") }
    }

    fn residue(&self, operand: &str, modulus: &Int) -> String {
        let bare = operand.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        format!("floor_mod({}, {modulus})", bare.unwrap_or(operand))
    }

    fn to_real(&self, operand: &str) -> Option<String> {
        Some(format!("(double){operand}"))
    }

    fn dates(&self, arg: usize, name: &str, date: &Int) -> (String, String) {
        match self.0.key_arguments(arg, "") {
            Some(_) => self.0.operands(arg, name, date),
            None => (format!("strcmp({name}, \"{}\")", text::date(date)), "0".into()),
        }
    }
}

impl Target for C<'_> {
    const RESERVED: &'static str = "alignas alignof asm auto bool break case char const constexpr continue default do \
        double else enum extern false float for goto if inline int long nullptr register restrict return short signed \
        sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void \
        volatile while int64_t strcmp linux unix i386 errno stdin stdout stderr";
    const PRELUDE: &'static str = "#include <stdbool.h>\n#include <stdint.h>\n#include <string.h>\n";
    const HELPERS: &'static [(&'static str, &'static str)] =
        &[("floor_mod(", FLOOR_MOD), ("date_key(", DATE_KEY)];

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

    fn string(text: &str) -> String {
        let escape = |(at, byte): (usize, u8)| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            // Two question marks would start a trigraph.
            b'?' if text.as_bytes()[..at].ends_with(b"?") => "\\?".into(),
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        format!("\"{}\"", text.bytes().enumerate().map(escape).collect::<String>())
    }

    fn function(function: &Function<'_>) -> String {
        let declare = |name: &str, sort| match sort {
            Sort::Int => format!("int64_t {name}"),
            Sort::Real => format!("double {name}"),
            Sort::Bool => format!("bool {name}"),
            Sort::Text | Sort::Date => format!("const char *{name}"),
        };
        let params =
            if function.params.is_empty() { "(void)".into() } else { function.parameter_list(declare, "") };
        let unused = function.params.iter().filter(|param| !param.2);
        let unused: String = unused.map(|(name, ..)| format!("    (void){name};\n")).collect();
        let (comment, body) = (function.comment("//", ""), function.body.join("\n        "));
        format!("{comment}bool {}{params} {{\n{unused}    return {body};\n}}\n", function.name)
    }
}
