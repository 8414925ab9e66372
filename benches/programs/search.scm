(define (insert tree key)
  (let down ((tree tree))
    (cond ((null? tree) (cons key (cons '() '())))
          ((< key (car tree)) (cons (car tree) (cons (down (car (cdr tree))) (cdr (cdr tree)))))
          ((> key (car tree)) (cons (car tree) (cons (car (cdr tree)) (down (cdr (cdr tree))))))
          (else tree))))
(define (fold-tree f total tree)
  (if (null? tree) total
      (fold-tree f (f (fold-tree f total (car (cdr tree))) (car tree)) (cdr (cdr tree)))))
(define (run n)
  (let repeat ((n n) (total 0))
    (if (= n 0) total
        (let ((tree (let grow ((left 50000) (x n) (tree '()))
                      (if (= left 0) tree
                          (grow (- left 1) (remainder (+ (* x 75) 74) 65537) (insert tree x)))))
              (mix (lambda (sum key) (remainder (+ (* sum 31) (+ key n)) 1000003))))
          (repeat (- n 1) (fold-tree mix total tree))))))
(display (run (read)))
(newline)
