(* A function as an argument, and a hole over a tuple. expect: proved *)
let of_three (pick : int -> int -> int) x y z : int = pick (pick x y) z
let larger x y = if oracle (x, y) then x else y

let main x y z =
  let m = of_three larger x y z in
  assert (m >= x && m >= y && m >= z)
