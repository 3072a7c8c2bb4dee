; Unsafe, after some two billion steps. A counter gains 1 on even ticks and 3 on odd ones, and must fit 32 bits.
(set-logic HORN)
(declare-fun clock (Int Int) Bool)
(assert (clock 0 0))
(assert (forall ((tick Int) (count Int))
  (=> (clock tick count) (clock (+ tick 1) (+ count (ite (= (mod tick 2) 0) 1 3))))))
(assert (forall ((tick Int) (count Int))
  (=> (clock tick count) (distinct count 4294967296))))
(check-sat)
