(* An accumulating loop against the recursive definition. expect: proved *)
let rec sum n = if n <= 0 then 0 else n + sum (n - 1)
let rec loop i n total = if oracle i n then total else loop (i + 1) n (total + i)
let main n = assert (loop 1 n 0 = sum n)
