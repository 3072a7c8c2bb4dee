(* A condition and an amount, both left open. expect: proved *)
let postage grams = if oracle_light grams then 90 else oracle_price grams
let main grams = assert (postage grams = 90 + 3 * max 0 (grams - 20))
