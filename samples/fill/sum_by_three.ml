(* Three terms a turn while there are three left, then one at a time. expect: tested *)
let rec sum n = if n <= 0 then 0 else n + sum (n - 1)

let rec loop i total =
  if oracle_three i then loop (i - 3) (total + 3 * i - 3)
  else if oracle_one i then loop (i - 1) (total + i)
  else total

let main n = assert (loop n 0 = sum n)
