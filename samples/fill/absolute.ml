(* expect: proved *)
let absolute n = if oracle n then n else -n
let main n = assert (absolute n >= 0)
