(* Two Fibonacci steps a turn, counting down. expect: tested *)
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec loop n a b =
  if oracle_more n then loop (n - 2) (a + b) (a + 2 * b)
  else if oracle_odd n then b
  else a

let main n = if 0 <= n && n <= 25 then assert (loop n 0 1 = fib n)
