(* A variant, and a `match` with a guard and an or-pattern. expect: proved *)
type day = Weekday | Saturday | Sunday

let is_open day hour =
  match day with
  | Weekday when oracle_weekday hour -> true
  | Saturday | Sunday -> oracle_weekend hour
  | Weekday -> false

let main day hour =
  let opens = if day = Weekday then 8 else 10 in
  assert (is_open day hour = (hour >= opens))
