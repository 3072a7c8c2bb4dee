(* Both answers pass, so the smallest formula is a constant. expect: proved *)
let zero x = if oracle x then 0 else x - x
let main n = assert (zero n = 0)
