(* The hole needs to see b as well. expect: impossible *)
let larger a b = if oracle a then a else b
let main a b = assert (larger a b >= a && larger a b >= b)
