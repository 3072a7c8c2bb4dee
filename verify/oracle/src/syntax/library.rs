//! The part of OCaml's standard library that sketches may use.
//!
//! Each function calls its arguments in the order, raises the exceptions and needs about the stack of its
//! namesake in OCaml 4. An `external` is an operation of the machine.

use rustc_hash::FxHashSet;

use super::lexer::{Token, Tokens, tokens};
use crate::SourceError;

/// What every program gets. The type checker knows the first types by their position, and the machine the
/// first exceptions.
const TYPES: &str = "
    type int type bool type unit type char type string type exn type 'a array
    type 'a list = [] | (::) of 'a * 'a list
    type 'a option = None | Some of 'a
    type ('a, 'b) result = Ok of 'a | Error of 'b
    type 'a ref = { mutable contents : 'a }
    type source_location
    exception Assert_failure of source_location exception Match_failure of source_location
    exception Division_by_zero exception Invalid_argument of string
    exception Failure of string exception Not_found exception Exit";

/// A definition starts on a line of its own, without indentation, and uses only those above it.
const VALUES: &str = r#"
external ( + ) : int -> int -> int
external ( - ) : int -> int -> int
external ( * ) : int -> int -> int
external ( / ) : int -> int -> int
external ( mod ) : int -> int -> int
external ( ~- ) : int -> int
external ( ~+ ) : int -> int
external ( land ) : int -> int -> int
external ( lor ) : int -> int -> int
external ( lxor ) : int -> int -> int
external ( lsl ) : int -> int -> int
external ( lsr ) : int -> int -> int
external ( asr ) : int -> int -> int
external ( = ) : 'a -> 'a -> bool
external ( <> ) : 'a -> 'a -> bool
external ( == ) : 'a -> 'a -> bool
external ( != ) : 'a -> 'a -> bool
external ( < ) : 'a -> 'a -> bool
external ( <= ) : 'a -> 'a -> bool
external ( > ) : 'a -> 'a -> bool
external ( >= ) : 'a -> 'a -> bool
external compare : 'a -> 'a -> int
external ( && ) : bool -> bool -> bool
external ( || ) : bool -> bool -> bool
external not : bool -> bool
external ( |> ) : 'a -> ('a -> 'b) -> 'b
external ( @@ ) : ('a -> 'b) -> 'a -> 'b
external ref : 'a -> 'a ref
external ( ! ) : 'a ref -> 'a
external ( := ) : 'a ref -> 'a -> unit
external raise : exn -> 'a
external Char.code : char -> int
external Array.length : 'a array -> int
external Array.get : 'a array -> int -> 'a
external Array.set : 'a array -> int -> 'a -> unit
external Array.make : int -> 'a -> 'a array
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let abs n = if n >= 0 then n else -n
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let fst (a, _) = a
let snd (_, b) = b
let succ n = n + 1
let pred n = n - 1
let lnot n = -1 - n
let ignore _ = ()
let incr r = r := !r + 1
let decr r = r := !r - 1
let failwith why = raise (Failure why)
let invalid_arg why = raise (Invalid_argument why)
let print_int (_ : int) = ()
let print_char (_ : char) = ()
let print_string (_ : string) = ()
let print_endline (_ : string) = ()
let print_newline () = ()
let Fun.id x = x
let Fun.flip f a b = f b a
let Bool.to_int b = if b then 1 else 0
let Int.max_int = max_int
let Int.min_int = min_int
let Int.abs = abs
let Int.min (a : int) b = min a b
let Int.max (a : int) b = max a b
let Int.compare (a : int) b = compare a b
let Int.equal (a : int) b = a = b
let Option.some x = Some x
let Option.is_some = function Some _ -> true | None -> false
let Option.is_none = function Some _ -> false | None -> true
let Option.get = function Some x -> x | None -> invalid_arg "option is None"
let Option.bind o f = match o with Some x -> f x | None -> None
let Option.map f = function Some x -> Some (f x) | None -> None
let Option.iter f = function Some x -> f x | None -> ()
let Option.to_list = function Some x -> [x] | None -> []
let rec ( @ ) front back = match front with x :: rest -> x :: (rest @ back) | [] -> back
let List.append = ( @ )
let List.cons x rest = x :: rest
let List.hd = function x :: _ -> x | [] -> failwith "hd"
let List.tl = function _ :: rest -> rest | [] -> failwith "tl"
let rec List.fold_left f total = function x :: rest -> List.fold_left f (f total x) rest | [] -> total
let rec List.fold_right f l total = match l with x :: rest -> f x (List.fold_right f rest total) | [] -> total
let List.length l = List.fold_left (fun count _ -> count + 1) 0 l
let List.rev_append front back = List.fold_left (fun back x -> x :: back) back front
let List.rev l = List.rev_append l []
let List.concat lists = List.fold_right ( @ ) lists []
let List.flatten = List.concat
let List.nth_opt l at =
  let rec from i = function x :: rest -> if i = at then Some x else from (i + 1) rest | [] -> None in
  if at >= 0 then from 0 l else invalid_arg "List.nth"
let List.nth l at = match List.nth_opt l at with Some x -> x | None -> failwith "nth"
let List.init length f =
  let rec from i made = if i < length then from (i + 1) (f i :: made) else List.rev made in
  if length >= 0 then from 0 [] else invalid_arg "List.init"
let rec List.iter f = function x :: rest -> (f x : unit); List.iter f rest | [] -> ()
let List.iteri f l = ignore (List.fold_left (fun i x -> (f i x : unit); i + 1) 0 l)
let rec List.map f = function x :: rest -> let y = f x in y :: List.map f rest | [] -> []
let List.mapi f l =
  let rec from i = function x :: rest -> let y = f i x in y :: from (i + 1) rest | [] -> [] in from 0 l
let List.rev_map f l = List.fold_left (fun made x -> f x :: made) [] l
let List.concat_map f l = List.rev (List.fold_left (fun made x -> List.rev_append (f x) made) [] l)
let List.filter_map f l =
  List.rev (List.fold_left (fun kept x -> match f x with Some y -> y :: kept | None -> kept) [] l)
let List.filter p l = List.rev (List.fold_left (fun kept x -> if p x then x :: kept else kept) [] l)
let List.find_all = List.filter
let List.filteri p l =
  let step (i, kept) x = i + 1, (if p i x then x :: kept else kept) in
  List.rev (snd (List.fold_left step (0, []) l))
let List.partition p l =
  let step (yes, no) x = if p x then (x :: yes, no) else (yes, x :: no) in
  let yes, no = List.fold_left step ([], []) l in List.rev yes, List.rev no
let rec List.for_all p = function x :: rest -> p x && List.for_all p rest | [] -> true
let rec List.exists p = function x :: rest -> p x || List.exists p rest | [] -> false
let List.mem x l = List.exists (fun y -> compare y x = 0) l
let rec List.find_map f = function
  | x :: rest -> (match f x with None -> List.find_map f rest | found -> found)
  | [] -> None
let List.find_opt p l = List.find_map (fun x -> if p x then Some x else None) l
let List.find p l = match List.find_opt p l with Some x -> x | None -> raise Not_found
let List.assoc key l = snd (List.find (fun (other, _) -> compare other key = 0) l)
let List.assoc_opt key l = List.find_map (fun (other, x) -> if compare other key = 0 then Some x else None) l
let List.mem_assoc key l = Option.is_some (List.assoc_opt key l)
let rec List.remove_assoc key = function
  | (other, _ as pair) :: rest -> if compare other key = 0 then rest else pair :: List.remove_assoc key rest
  | [] -> []
let List.split l = List.map fst l, List.map snd l
let rec List.combine left right = match left, right with
  | x :: left, y :: right -> (x, y) :: List.combine left right
  | [], [] -> [] | _ -> invalid_arg "List.combine"
let rec List.map2 f left right = match left, right with
  | x :: left, y :: right -> let z = f x y in z :: List.map2 f left right
  | [], [] -> [] | _ -> invalid_arg "List.map2"
let rec List.iter2 f left right = match left, right with
  | x :: left, y :: right -> (f x y : unit); List.iter2 f left right
  | [], [] -> () | _ -> invalid_arg "List.iter2"
let rec List.fold_left2 f total left right = match left, right with
  | x :: left, y :: right -> List.fold_left2 f (f total x y) left right
  | [], [] -> total | _ -> invalid_arg "List.fold_left2"
let rec List.for_all2 p left right = match left, right with
  | x :: left, y :: right -> p x y && List.for_all2 p left right
  | [], [] -> true | _ -> invalid_arg "List.for_all2"
let List.exists2 p left right =
  let rec from left right = match left, right with
    | x :: left, y :: right -> p x y || from left right
    | [], [] -> false | _ -> invalid_arg "List.exists2" in
  from left right
let rec List.merge order left right = match left, right with
  | x :: xs, y :: ys ->
    if order x y <= 0 then x :: List.merge order xs right else y :: List.merge order left ys
  | [], rest | rest, [] -> rest
let List.stable_sort order l =
  let rec join ahead left right made = match left, right with
    | x :: xs, y :: ys -> if ahead (order x y) then join ahead xs right (x :: made) else join ahead left ys (y :: made)
    | [], rest | rest, [] -> List.rev_append rest made in
  let rec sort rising count l =
    let ahead sign = if rising then sign <= 0 else sign > 0 in
    match count, l with
    | 2, a :: b :: rest -> (if ahead (order a b) then [a; b] else [b; a]), rest
    | 3, a :: b :: c :: rest ->
      (if ahead (order a b) then
         if ahead (order b c) then [a; b; c] else if ahead (order a c) then [a; c; b] else [c; a; b]
       else if ahead (order a c) then [b; a; c] else if ahead (order b c) then [b; c; a] else [c; b; a]), rest
    | _ ->
      let left, rest = sort (not rising) (count / 2) l in
      let right, rest = sort (not rising) (count - count / 2) rest in
      join (fun sign -> not (ahead sign)) left right [], rest in
  match l with [] | [_] -> l | _ -> fst (sort true (List.length l) l)
let List.sort = List.stable_sort
let List.sort_uniq order l =
  let rec sort way count l =
    let by a b = way * compare (order a b) 0 in
    let pair sign a b tie = if sign = 0 then [tie] else if sign < 0 then [a; b] else [b; a] in
    match count, l with
    | 2, a :: b :: rest -> pair (by a b) a b a, rest
    | 3, a :: b :: c :: rest ->
      let sign = by a b in
      let low, high = if sign < 0 then a, b else b, a in
      (if sign = 0 then pair (by b c) b c b else match by high c with
       | 0 -> [low; high] | -1 -> [low; high; c]
       | _ -> match by low c with 0 -> [low; high] | -1 -> [low; c; high] | _ -> [c; low; high]), rest
    | _ ->
      let rec join left right made = match left, right with
        | x :: xs, y :: ys -> (match by x y with
          | 0 -> join xs ys (x :: made) | 1 -> join xs right (x :: made) | _ -> join left ys (y :: made))
        | [], rest | rest, [] -> List.rev_append rest made in
      let left, rest = sort (-way) (count / 2) l in
      let right, rest = sort (-way) (count - count / 2) rest in
      join left right [], rest in
  match l with [] | [_] -> l | _ -> fst (sort 1 (List.length l) l)
let Array.init length f =
  if length < 0 then invalid_arg "Array.init" else if length = 0 then [||] else
  let made = Array.make length (f 0) in for i = 1 to length - 1 do made.(i) <- f i done; made
let Array.make_matrix rows columns x = let made = Array.make rows [||] in
  for i = 0 to rows - 1 do made.(i) <- Array.make columns x done; made
let Array.mapi f a = Array.init (Array.length a) (fun i -> f i a.(i))
let Array.map f a = Array.mapi (fun _ x -> f x) a
let Array.copy a = Array.map (fun x -> x) a
let Array.iteri f a = for i = 0 to Array.length a - 1 do (f i a.(i) : unit) done
let Array.iter f a = Array.iteri (fun _ x -> f x) a
let Array.fold_left f start a = let total = ref start in Array.iter (fun x -> total := f !total x) a; !total
let Array.fold_right f a start =
  let total = ref start in for i = Array.length a - 1 downto 0 do total := f a.(i) !total done; !total
let Array.exists p a = let rec from i = i < Array.length a && (p a.(i) || from (i + 1)) in from 0
let Array.for_all p a = not (Array.exists (fun x -> not (p x)) a)
let Array.mem x a = Array.exists (fun y -> compare y x = 0) a
let Array.to_list a = Array.fold_right List.cons a []
let Array.of_list l = match l with
  | [] -> [||]
  | first :: _ -> let made = Array.make (List.length l) first in List.iteri (Array.set made) l; made
let Array.append a b = Array.of_list (Array.to_list a @ Array.to_list b)
let Array.fill a start length x =
  if start < 0 || length < 0 || start > Array.length a - length then invalid_arg "Array.fill"
  else for i = start to start + length - 1 do a.(i) <- x done
let Array.sub a start length =
  if start < 0 || length < 0 || start > Array.length a - length then invalid_arg "Array.sub"
  else Array.init length (fun i -> a.(start + i))
"#;

/// The name that a definition of [`VALUES`] defines.
fn defined(definition: &str) -> &str {
    definition
        .split(' ')
        .find(|word| !matches!(*word, "external" | "let" | "rec" | "("))
        .unwrap_or_default()
}

/// Adds the names of the library that `tokens` may stand for.
fn add_needs<'a>(tokens: &Tokens<'a>, needed: &mut FxHashSet<&'a str>) {
    for (token, _) in tokens {
        match token {
            Token::Fixed(".") => needed.extend(["Array.get", "Array.set"]),
            Token::Fixed("-") => needed.extend(["-", "~-"]),
            Token::Fixed("+") => needed.extend(["+", "~+"]),
            Token::Name(name) | Token::Fixed(name) => {
                needed.insert(name.strip_prefix("Stdlib.").unwrap_or(name));
            }
            _ => {}
        }
    }
}

/// The tokens of the definitions that a program needs, with empty spans. A search reads many small programs,
/// so the others are left out.
pub(super) fn needed_by<'a>(program: &Tokens<'a>) -> Result<Tokens<'a>, SourceError> {
    let mut needed = FxHashSet::default();
    let mut chosen = Vec::new();
    let mut end = VALUES.len();
    add_needs(program, &mut needed);
    for (start, _) in VALUES
        .rmatch_indices('\n')
        .filter(|(at, _)| !VALUES[at + 1..].starts_with(' '))
    {
        let definition = &VALUES[start + 1..end];
        if needed.contains(defined(definition)) {
            let definition = tokens(definition)?;
            add_needs(&definition, &mut needed);
            chosen.push(definition);
        }
        end = start + 1;
    }
    chosen.push(tokens(TYPES)?);
    let all = chosen
        .into_iter()
        .rev()
        .flatten()
        .map(|(token, _)| token)
        .filter(|token| *token != Token::End);
    Ok(all.chain([Token::End]).map(|token| (token, 0..0)).collect())
}
