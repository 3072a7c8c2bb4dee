(* A quadratic condition. expect: proved *)
let rec climb r n = if oracle r n then climb (r + 1) n else r
let main n = if n > 0 then let r = climb 0 n in assert ((r - 1) * (r - 1) < n && n <= r * r)
