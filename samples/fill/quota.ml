(* Small inputs never reach the limit. expect: proved; also: 1048570..1048580 *)
let kibi n = 1024 * n
let granted size = if oracle size then size else 0
let main size = assert (granted size = if size <= kibi (kibi 1) then size else 0)
