(* From a negative number, every choice fails or runs for ever. expect: tested *)
let rec steps n = if oracle n then 0 else 1 + steps (n - 1)
let main n = assert (steps n = n)
