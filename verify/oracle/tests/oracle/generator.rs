//! Random programs that terminate. They are built by type, and then lose some of their parentheses, so that
//! precedence decides what they mean and whether they are well typed at all.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Unit,
    Pair(Box<Type>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
    /// By its letter in [`FORMS`].
    Data(char),
}

/// What the programs may use.
pub const DECLARATIONS: &str = "type shape = Line of int | Dot | Box of int * bool | Void
type colour = Red | Green | Blue
type point = { x : int; y : bool }
type cell = { mutable n : int; k : int }
exception Oops of int
";

/// Ways to make a value of each type, the first without parts of that type. `$` and a letter stands for a part of
/// that letter's type, `f`, `t`, `k` and `g` being functions on integers; `#` stands for a new name.
const FORMS: [(char, &[&str]); 13] = [
    (
        'i',
        &[
            "compare $l $l",
            "compare $s $s",
            "compare $a $a",
            "compare $p $p",
            "compare $w $w",
            "compare $e $e",
            "! $r",
            "$p.x",
            "$c.n",
            "$a.($i mod 2)",
            "Array.length $a",
            "List.length $l",
            "List.hd $l",
            "List.nth $l ($i mod 3)",
            "Char.code $h",
            "List.fold_left $g $i $l",
            "List.fold_right $g $l $i",
            "List.find $t $l",
            "Option.get $o",
            "$i |> $f",
            "$f @@ $i",
            "Array.fold_left $g $i $a",
            "Array.fold_right $g $a $i",
            "List.assoc $i (List.combine $l $l)",
            "$i land 7",
            "$i lsl 2",
            "$i asr 1",
            "let rec # = $i in #",
            "List.fold_left2 (fun a -> $g) $i $l $l",
            "try $i with Oops # -> # | Not_found | Exit -> $i",
            "try $i with Failure \"hd\" -> $i | _ when $b -> $i",
            "try (if $b then raise (Oops $i)); $i with Oops # when # > 0 -> # | _ -> $i",
        ],
    ),
    (
        'b',
        &[
            "List.mem $i $l",
            "List.for_all $t $l",
            "List.exists $t $l",
            "$p.y",
            "Option.is_some $o",
            "$e == $e",
            "$l != []",
            "Array.exists $t $a",
            "Array.for_all $t $a",
            "Array.mem $i $a",
            "List.exists2 (fun _ -> $t) $l $l",
            "$h < $h",
            "$w = $w",
        ],
    ),
    (
        'u',
        &[
            "$r := $i",
            "incr $r",
            "Array.fill $a 1 ($i mod 2) $i",
            "decr $r",
            "$c.n <- $i",
            "$a.($i mod 2) <- $i",
            "List.iter $k $l",
            "Array.iter $k $a",
            "List.iteri (fun _ -> $k) $l",
            "for # = $i mod 3 to $i mod 4 do $k # done",
            "List.iter2 (fun _ -> $k) $l $l",
            "for # = $i mod 4 downto $i mod 3 do $k #; $u done",
            "let # = ref ($i mod 4) in while !# > 0 do ($u); decr # done",
            "try for # = 0 to $i mod 4 do if $t # then raise Exit; $u done with Exit -> $u",
        ],
    ),
    (
        'l',
        &[
            "[$i; $i]",
            "[]",
            "[$i; $i; $i; $i; $i]",
            "$i :: $l",
            "$l @ $l",
            "List.rev $l",
            "List.map $f $l",
            "List.mapi $g $l",
            "List.filter $t $l",
            "List.tl $l",
            "snd (List.split (List.remove_assoc $i (List.map (fun # -> #, $i) $l)))",
            "List.init ($i mod 4) $f",
            "List.sort compare $l",
            "List.sort $g $l",
            "List.sort_uniq compare $l",
            "List.sort_uniq $g $l",
            "List.concat [$l; $l]",
            "List.filter_map (fun # -> if $t # then Some # else $o) $l",
            "List.rev_map $f $l",
            "List.concat_map (fun # -> $f # :: $l) $l",
            "snd (List.partition $t $l)",
            "List.map2 $g $l $l",
            "Array.to_list $a",
            "List.merge $g $l $l",
            "List.filteri (fun _ -> $t) $l",
        ],
    ),
    (
        'o',
        &[
            "Some $i",
            "None",
            "List.find_opt $t $l",
            "List.nth_opt $l ($i mod 3)",
            "Option.map $f $o",
        ],
    ),
    ('r', &["ref $i", "{ contents = $i }"]),
    (
        'a',
        &[
            "[|$i; $i|]",
            "Array.make ($i mod 3 + 1) $i",
            "Array.init 3 $f",
            "Array.map $f $a",
            "Array.copy $a",
            "Array.of_list $l",
            "Array.append $a $a",
            "Array.sub $a 1 ($i mod 2)",
        ],
    ),
    ('s', &["Line $i", "Dot", "Box ($i, $b)", "Void"]),
    ('e', &["Red", "Green", "Blue"]),
    (
        'p',
        &[
            "{ x = $i; y = $b }",
            "{ y = $b; x = $i }",
            "{ $p with x = $i }",
        ],
    ),
    ('c', &["{ n = $i; k = $i }", "{ $c with k = $i }"]),
    ('h', &["'a'", "'\\n'", "'\\120'"]),
    ('w', &["\"a\"", "\"\"", "\"\\097\"", "{|ab|}"]),
];

/// Patterns for each type. `$` and a letter stands for a part, and `#` for a name that is bound to an integer.
const PATTERNS: [(char, &[&str]); 10] = [
    ('i', &["0", "1 | 2", "-1", "(-3 | 3) as #"]),
    ('b', &["true", "false"]),
    (
        'l',
        &[
            "[]",
            "[$i]",
            "$i :: $l",
            "[#] | _ :: # :: _",
            "$i :: ($i :: _ as _tail)",
        ],
    ),
    ('o', &["None", "Some $i"]),
    (
        's',
        &[
            "Dot | Void",
            "Line $i",
            "Box ($i, $b)",
            "Box _",
            "Line # | Box (#, true)",
        ],
    ),
    ('e', &["Red", "Green | Blue"]),
    ('p', &["{ x = $i; y = $b }", "{ y = $b; _ }"]),
    ('c', &["{ n = $i }"]),
    ('h', &["'a' .. 'x'", "'\\010'"]),
    ('w', &["\"a\""]),
];

impl Type {
    fn of(letter: char) -> Self {
        let from_int = |to: Self| Self::Arrow(Self::Int.into(), to.into());
        match letter {
            'i' => Self::Int,
            'b' => Self::Bool,
            'u' => Self::Unit,
            'f' => from_int(Self::Int),
            't' => from_int(Self::Bool),
            'k' => from_int(Self::Unit),
            'g' => from_int(from_int(Self::Int)),
            _ => Self::Data(letter),
        }
    }

    fn row(&self, table: &[(char, &'static [&'static str])]) -> &'static [&'static str] {
        table
            .iter()
            .find(|(letter, _)| Self::of(*letter) == *self)
            .map_or(&[], |(_, forms)| forms)
    }
}

pub struct Generator {
    random: StdRng,
    /// Atomic expressions that are in scope: variables and recursive calls.
    scope: Vec<(String, Type)>,
    names: usize,
    /// Whether to use holes, overflow and missing parentheses.
    is_wild: bool,
}

impl Generator {
    pub fn new(seed: u64, is_wild: bool) -> Self {
        let scope = vec![("a".into(), Type::Int), ("b".into(), Type::Int)];
        Self {
            random: StdRng::seed_from_u64(seed),
            scope,
            names: 0,
            is_wild,
        }
    }

    fn pick<'a>(&mut self, words: &'a str) -> &'a str {
        let words: Vec<_> = words.split(' ').collect();
        words[self.random.random_range(0..words.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn any_type(&mut self, functions: bool) -> Type {
        match self.random.random_range(0..18) {
            12.. => Type::Data(self.pick("l l o r r a s s e p c h w").parse().unwrap()),
            0 | 1 => Type::Pair(
                self.any_type(functions).into(),
                self.any_type(functions).into(),
            ),
            2 | 3 if functions => {
                Type::Arrow(self.any_type(true).into(), self.any_type(true).into())
            }
            4 | 5 => Type::Bool,
            6 => Type::Unit,
            _ => Type::Int,
        }
    }

    /// A pattern whose variables enter the scope.
    fn pattern(&mut self, of: &Type) -> String {
        match of {
            Type::Pair(left, right) if self.random.random() => {
                format!("({}, {})", self.pattern(left), self.pattern(right))
            }
            Type::Unit if self.random.random() => self.pick("() _").into(),
            _ => {
                let name = self.name();
                self.scope.push((name.clone(), of.clone()));
                if *of == Type::Int && self.random.random_ratio(1, 5) {
                    format!("({name} : int)")
                } else {
                    name
                }
            }
        }
    }

    /// One of `forms`, with `name` and the parts filled in.
    fn filled(
        &mut self,
        forms: &[&str],
        name: &str,
        mut part: impl FnMut(&mut Self, &Type) -> String,
    ) -> String {
        let form = forms[self.random.random_range(0..forms.len())].replace('#', name);
        let mut pieces = form.split('$');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| {
            text + &part(self, &Type::of(piece[..1].parse().unwrap())) + &piece[1..]
        })
    }

    /// A pattern that may not match.
    fn refutable(&mut self, of: &Type) -> String {
        if let Type::Pair(left, right) = of {
            return format!("({}, {})", self.refutable(left), self.refutable(right));
        } else if of.row(&PATTERNS).is_empty() || self.random.random_ratio(1, 4) {
            return self.pattern(of);
        }
        let name = self.name();
        let text = self.filled(of.row(&PATTERNS), &format!("{name}_"), Self::refutable);
        self.scope.extend(
            text.contains(&format!("{name}_"))
                .then(|| (format!("{name}_"), Type::Int)),
        );
        if self.is_wild && self.random.random_ratio(1, 8) {
            text
        } else {
            format!("({text})")
        }
    }

    /// The cases of a `match`. Mostly the last takes everything.
    fn cases(&mut self, subject: &Type, of: &Type, depth: u32) -> String {
        let mut text = String::new();
        for _ in 0..self.random.random_range(1..=3) {
            let outer = self.scope.len();
            let pattern = self.refutable(subject);
            let guard = self
                .random
                .random_ratio(1, 4)
                .then(|| format!(" when {}", self.expression(&Type::Bool, depth)));
            text += &format!(
                " | {pattern}{} -> {}",
                guard.unwrap_or_default(),
                self.expression(of, depth)
            );
            self.scope.truncate(outer);
        }
        if self.random.random_ratio(9, 10) {
            format!("{text} | _ -> {}", self.expression(of, depth))
        } else {
            text
        }
    }

    /// An expression over the integers `a` and `b`.
    pub fn expression(&mut self, of: &Type, depth: u32) -> String {
        let known: Vec<_> = self.scope.iter().filter(|(_, other)| other == of).collect();
        if !known.is_empty() && self.random.random_ratio(if depth == 0 { 4 } else { 1 }, 6) {
            return known[known.len() - 1 - self.random.random_range(0..known.len().min(4))]
                .0
                .clone();
        }
        let outer = self.scope.len();
        let text = if depth > 0 && self.random.random() {
            self.control(of, depth - 1)
        } else {
            self.specific(of, depth)
        };
        self.scope.truncate(outer);
        let is_operator = !text.contains(';') && matches!(of, Type::Int | Type::Bool);
        match self.random.random_range(0..40) {
            0 if self.is_wild => text,
            1..=4 if self.is_wild && is_operator => text,
            5 => format!("begin {text} end"),
            _ => format!("({text})"),
        }
    }

    /// The constructs that can have any type.
    fn control(&mut self, of: &Type, depth: u32) -> String {
        let first = self.any_type(true);
        let second = self.any_type(true);
        let arrow = |from: &Type, to: &Type| Type::Arrow(from.clone().into(), to.clone().into());
        let choice = self.random.random_range(0..13);
        let mut part = |of: &Type| self.expression(of, depth);
        match choice {
            0 => format!(
                "if {} then {} else {}",
                part(&Type::Bool),
                part(of),
                part(of)
            ),
            1 => format!("{}; {}", part(&Type::Unit), part(of)),
            2 => format!("{} {}", part(&arrow(&first, of)), part(&first)),
            3 => format!(
                "{} {} {}",
                part(&arrow(&first, &arrow(&second, of))),
                part(&first),
                part(&second)
            ),
            4 => format!("fst {}", part(&Type::Pair(of.clone().into(), first.into()))),
            5 | 6 => {
                let value = part(&first);
                format!(
                    "let {} = {value} in {}",
                    self.pattern(&first),
                    self.expression(of, depth)
                )
            }
            7 => {
                let one = part(&first);
                let two = part(&second);
                let left = self.pattern(&first);
                let right = self.pattern(&second);
                format!(
                    "let {left} = {one} and {right} = {two} in {}",
                    self.expression(of, depth)
                )
            }
            8 | 9 => format!(
                "match {} with{}",
                part(&first),
                self.cases(&first, of, depth)
            ),
            10 => format!(
                "{} |> function{}",
                part(&first),
                self.cases(&first, of, depth)
            ),
            11 => {
                let value = part(&first);
                let pattern = if self.random.random() {
                    self.refutable(&first)
                } else {
                    self.pattern(&first)
                };
                format!(
                    "let {pattern} = {value} in {}; {}",
                    self.expression(&Type::Unit, depth + 1),
                    self.expression(of, depth)
                )
            }
            _ => self.recursion(of, &first, depth),
        }
    }

    /// One function or two that call each other, on a counter that falls.
    fn recursion(&mut self, of: &Type, carried: &Type, depth: u32) -> String {
        let count = self.expression(&Type::Int, depth);
        let start = self.expression(carried, depth);
        let names: Vec<_> = (0..self.random.random_range(1..=2))
            .map(|_| self.name())
            .collect();
        let mut definitions = Vec::new();
        for (name, callee) in names.iter().zip(names.iter().rev()) {
            let outer = self.scope.len();
            let counter = self.name();
            self.scope.push((counter.clone(), Type::Int));
            let param = self.pattern(carried);
            let base = self.expression(of, depth);
            let call = format!(
                "({callee} ({counter} - 1) ({}))",
                self.expression(carried, depth)
            );
            self.scope.push((call.clone(), of.clone()));
            let step = if self.random.random() {
                call
            } else {
                self.expression(of, depth.max(1))
            };
            definitions.push(format!(
                "{name} {counter} {param} = if {counter} <= 0 then ({base}) else ({step})"
            ));
            self.scope.truncate(outer);
        }
        format!(
            "let rec {} in ({} (({count}) mod 4) ({start}))",
            definitions.join(" and "),
            names[0]
        )
    }

    fn specific(&mut self, of: &Type, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        let choice = self.random.random_range(0..10);
        let is_wild = self.is_wild;
        if matches!(of, Type::Data(_))
            || (depth > 0 && !of.row(&FORMS).is_empty() && self.random.random_ratio(2, 5))
        {
            let forms = of.row(&FORMS);
            let name = self.name();
            let is_constant = forms.iter().all(|form| !form.contains('$'));
            let forms = if depth == 0 && !is_constant {
                &forms[..1]
            } else {
                forms
            };
            return self.filled(forms, &name, |this, part| this.expression(part, inner));
        }
        let mut infix = |operators: &str, of: &Type| {
            format!(
                "{} {} {}",
                self.expression(of, inner),
                self.pick(operators),
                self.expression(of, inner)
            )
        };
        match (of, choice) {
            (Type::Pair(left, right), _) => {
                format!(
                    "{}, {}",
                    self.expression(left, inner),
                    self.expression(right, inner)
                )
            }
            (Type::Arrow(from, to), _) => match (self.pattern(from), &**to) {
                (first, Type::Arrow(next, result)) if choice < 5 => {
                    format!(
                        "fun {first} {} -> {}",
                        self.pattern(next),
                        self.expression(result, depth.min(1))
                    )
                }
                (first, _) => format!("fun {first} -> {}", self.expression(to, inner)),
            },
            (Type::Int, 0) if depth == 0 && is_wild => self
                .pick("max_int min_int 0x7fff_ffff_ffff 3037000500")
                .into(),
            (Type::Int, _) if depth == 0 => self.pick("1 2 3 5 7 12 -1 -3 -4").into(),
            (Type::Bool, _) if depth == 0 => self.pick("true false").into(),
            (Type::Unit, _) if depth == 0 => "()".into(),
            (Type::Int, 0..4) => infix("+ -", of),
            (Type::Int, 4..7) if is_wild => self.product(inner),
            (Type::Int, 4..7) => format!(
                "{} {} ({})",
                self.expression(of, inner),
                self.pick("* / mod"),
                self.pick("2 3 -2 -5")
            ),
            (Type::Int, 7) => format!(
                "{} {}",
                self.pick("- - abs succ pred"),
                self.expression(of, inner)
            ),
            (Type::Int, _) => {
                format!(
                    "{} {} {}",
                    self.pick("min max (+) (-)"),
                    self.expression(of, inner),
                    self.expression(of, inner)
                )
            }
            (Type::Bool, 0..3) => infix("&& ||", of),
            (Type::Bool, 3) => format!("not {}", self.expression(of, inner)),
            (Type::Bool, 4..7) if is_wild => format!("ask {}", self.expression(&Type::Int, inner)),
            (Type::Bool, _) => {
                let side = self.any_type(false);
                let relation = self.pick("= <> < <= > >=");
                format!(
                    "{} {relation} {}",
                    self.expression(&side, inner),
                    self.expression(&side, inner)
                )
            }
            (Type::Unit, 0) if self.is_wild => {
                format!("assert {}", self.expression(&Type::Bool, inner))
            }
            (Type::Unit, 1..4) => {
                format!(
                    "if {} then {}",
                    self.expression(&Type::Bool, inner),
                    self.expression(of, inner)
                )
            }
            _ => format!("ignore {}", self.expression(&Type::Bool, depth)),
        }
    }

    fn product(&mut self, depth: u32) -> String {
        let left = self.expression(&Type::Int, depth);
        let right = self.expression(&Type::Int, depth);
        format!(
            "see {left} {} see {right}",
            self.pick("* * / mod land lor lxor")
        )
    }
}
