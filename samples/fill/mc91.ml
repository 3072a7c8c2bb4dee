(* McCarthy's 91 function. expect: proved *)
let rec mc91 x = if oracle x then x - 10 else mc91 (mc91 (x + 11))
let main n = if n <= 101 then assert (mc91 n = 91)
