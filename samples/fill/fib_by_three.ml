(* Three Fibonacci steps a turn, counting up, and what is left over. expect: proved *)
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec loop i n a b =
  if oracle_more i n then loop (i + 3) n (a + 2 * b) (2 * a + 3 * b)
  else if oracle_two i n then a + b
  else if oracle_one i n then b
  else a

let main n = if 0 <= n && n <= 25 then assert (loop 0 n 0 1 = fib n)
