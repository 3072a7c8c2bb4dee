(* The specification is the naive Fibonacci. expect: tested *)
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let rec loop i n a b = if oracle i n then a else loop (i + 1) n b (a + b)
let main n = if n >= 0 then assert (loop 0 n 0 1 = fib n)
