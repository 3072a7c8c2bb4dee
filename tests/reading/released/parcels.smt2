(define-fun surcharge ((|parcel id| Int) (shipped Int) (depot String) (weight Real) (value Int) (fragile Bool)) Bool (or (> weight 25.1) (and (>= shipped 20240717) (= depot "Porto"))))
