(* A hole that is always false fails no assertion, but never returns. expect: proved *)
let rec sum n = if oracle n then 0 else n + sum (n - 1)
let main n = assert (n <= sum n)
