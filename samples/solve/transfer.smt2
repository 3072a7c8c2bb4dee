; Safe. A buffer of n bytes is drained two at a time, and each pair is sent as three symbols.
(set-logic HORN)
(declare-fun loop (Int Int Int) Bool)
(assert (forall ((n Int)) (=> (>= n 0) (loop n n 0))))
(assert (forall ((n Int) (left Int) (sent Int))
  (=> (and (loop n left sent) (>= left 2)) (loop n (- left 2) (+ sent 3)))))
(assert (forall ((n Int) (left Int) (sent Int))
  (=> (loop n left sent) (<= (* 2 sent) (* 3 n)))))
(check-sat)
