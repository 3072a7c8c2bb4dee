(* Input and output pairs are assertions on constants. expect: proved *)
let rec digits n = if oracle n then 1 else 1 + digits (n / 10)

let main () =
  assert (digits 0 = 1);
  assert (digits 9 = 1);
  assert (digits 10 = 2);
  assert (digits 2024 = 4)
