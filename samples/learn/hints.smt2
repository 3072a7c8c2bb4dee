; A guess at one of the boundaries in regions.csv.
(define-fun inside ((x Int) (y Int)) Bool (> (+ x (* 2 y)) 9))
