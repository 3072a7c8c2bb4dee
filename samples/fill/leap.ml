(* A condition of several tests. expect: proved *)
let days year = if oracle year then 366 else 365
let leaps year = year / 4 - year / 100
let main year = if year > 0 then assert (days year = 365 + leaps year - leaps (year - 1))
