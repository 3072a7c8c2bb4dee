(* The sketch names min_int, so inputs near it are tried. expect: proved; also: -4611686018427387904..-4611686018427387900 *)
let checked_add a b = if oracle a b then None else Some (a + b)

let main a b =
  if a <= 0 && b <= 0 then
    match checked_add a b with
    | Some sum -> assert (sum <= a)
    | None -> assert (a < min_int - b)
