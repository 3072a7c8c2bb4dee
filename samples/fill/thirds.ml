(* Counting up in steps of three. expect: proved *)
let rec count i n turns = if oracle i n then turns else count (i + 3) n (turns + 1)
let main n = if n >= 0 then assert (count 0 n 0 = n / 3)
