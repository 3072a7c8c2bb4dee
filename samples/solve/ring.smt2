; The write position of a ring buffer with 64 slots never leaves it.
(set-logic HORN)
(declare-fun slot ((_ BitVec 16)) Bool)
(assert (slot #x0000))
(assert (forall ((at (_ BitVec 16)) (size (_ BitVec 16)))
  (=> (slot at) (slot (bvand (bvadd at size) #x003f)))))
(assert (forall ((at (_ BitVec 16))) (=> (slot at) (bvule at #x003f))))
(check-sat)
