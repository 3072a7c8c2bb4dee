(* An array of known length is flattened. expect: proved *)
let rank table key =
  let low = ref 0 and high = ref (Array.length table) in
  while !low < !high do
    let middle = (!low + !high) / 2 in
    let entry = table.(middle) in
    if oracle entry key then low := middle + 1 else high := middle
  done;
  !low

let main key =
  let table = [|2; 3; 5; 7; 11; 13|] in
  assert (rank table key = (Array.to_list table |> List.filter (fun entry -> entry < key) |> List.length))
