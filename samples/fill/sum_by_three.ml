(* Every third number, counting down. expect: tested *)
let rec thirds n = if n <= 0 then 0 else n + thirds (n - 3)
let rec loop i total = if oracle i then total else loop (i - 3) (total + i)
let main n = assert (loop n 0 = thirds n)
