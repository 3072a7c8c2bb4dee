(* A precondition is an `if`, a postcondition an `assert`. expect: proved *)
let wrap size i = if oracle_high size i then i - size else if oracle_low i then i + size else i

let main size i =
  if size > 0 && -size <= i && i < 2 * size then begin
    let j = wrap size i in
    assert (0 <= j && j < size)
  end
