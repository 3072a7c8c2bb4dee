(* A hole that returns an integer. expect: proved *)
let pages items = (items + oracle ()) / 25
let main items = if items >= 0 then assert (25 * pages items >= items && 25 * (pages items - 1) < items)
