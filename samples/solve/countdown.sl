; Safe, as a SyGuS invariant problem. What one variable loses, the other gains twice.
(set-logic LIA)
(synth-inv inv ((fuel Int) (distance Int)))
(define-fun pre ((fuel Int) (distance Int)) Bool (and (= fuel 40) (= distance 0)))
(define-fun trans ((fuel Int) (distance Int) (fuel! Int) (distance! Int)) Bool
  (and (> fuel 0) (= fuel! (- fuel 1)) (= distance! (+ distance 2))))
(define-fun post ((fuel Int) (distance Int)) Bool (=> (= fuel 0) (= distance 80)))
(inv-constraint inv pre trans post)
(check-synth)
