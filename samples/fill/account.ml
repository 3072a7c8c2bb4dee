(* A record with a mutable field, changed in a loop. expect: proved *)
type account = { mutable balance : int; floor : int }

let charge account = if oracle account.balance account.floor then account.balance <- account.balance - 1

let main balance floor times =
  if floor <= balance && times >= 0 then begin
    let account = { balance; floor } in
    for _ = 1 to times do charge account done;
    assert (account.balance = max floor (balance - times))
  end
