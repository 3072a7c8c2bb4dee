(* The hole also sees the accumulator, which it has no use for. expect: proved *)
let rec sum n = if n <= 0 then 0 else n + sum (n - 1)
let rec loop i total = if oracle i total then loop (i - 1) (total + i) else total
let main n = assert (loop n 0 = sum n)
