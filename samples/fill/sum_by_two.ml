(* The even numbers up to n. expect: tested *)
let rec evens n = if n <= 0 then 0 else (if n mod 2 = 0 then n else 0) + evens (n - 1)
let rec loop i n total = if oracle i n then loop (i + 2) n (total + i) else total
let main n = assert (loop 0 n 0 = evens n)
