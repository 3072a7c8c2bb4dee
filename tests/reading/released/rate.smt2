(define-fun ok ((rate Real)) Bool (> rate 0.105))
