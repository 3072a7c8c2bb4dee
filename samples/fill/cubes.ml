(* An integer hole inside a recursion. expect: proved *)
let rec cube n = if n <= 0 then 0 else cube (n - 1) + oracle n
let main n = if n >= 0 then assert (cube n = n * n * n)
