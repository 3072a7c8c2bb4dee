(* Do two intervals meet? expect: proved *)
let shared a b c d = if oracle a b c d then min b d - max a c else 0
let main a b c d = if a <= b && c <= d then assert (shared a b c d = max 0 (min b d - max a c))
