(* `main` takes a list, whose length no proof covers. expect: tested *)
let rec dedupe = function
  | a :: (b :: _ as rest) -> if oracle a b then dedupe rest else a :: dedupe rest
  | short -> short

let rec rises = function a :: (b :: _ as rest) -> a < b && rises rest | _ -> true

let main l =
  let kept = dedupe (List.sort compare l) in
  assert (rises kept && List.for_all (fun x -> List.mem x kept) l)
