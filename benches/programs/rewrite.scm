(define (make-operator rank arity) (vector rank arity '()))
(define (operator-rank operator) (vector-ref operator 0))
(define (operator-arity operator) (vector-ref operator 1))
(define (operator-rules operator) (vector-ref operator 2))
(define (set-operator-rules! operator rules) (vector-set! operator 2 rules))

(define (make-term tag head arguments) (vector tag head arguments))
(define (term-tag term) (vector-ref term 0))
(define (term-head term) (vector-ref term 1))
(define (term-arguments term) (vector-ref term 2))

(define (make-rule patterns result ordered) (vector patterns result ordered))
(define (rule-patterns rule) (vector-ref rule 0))
(define (rule-result rule) (vector-ref rule 1))
(define (rule-ordered? rule) (vector-ref rule 2))

(define operators '())
(define (declare! names arity)
  (for-each (lambda (name)
              (set! operators
                    (cons (cons name (make-operator (length operators) arity)) operators)))
            (string->list names)))
(define (operator-named name) (cdr (assq name operators)))
(define (build name arguments) (make-term 'application (operator-named name) arguments))

(define (parse bytes)
  (let ((entry (assq (car bytes) operators)))
    (if entry
        (let next ((count (operator-arity (cdr entry))) (rest (cdr bytes)) (arguments '()))
          (if (= count 0)
              (cons (make-term 'application (cdr entry) (reverse arguments)) rest)
              (let ((parsed (parse rest)))
                (next (- count 1) (cdr parsed) (cons (car parsed) arguments)))))
        (cons (make-term 'variable (car bytes) '()) (cdr bytes)))))

(define (add-rules! ordered text)
  (let next ((bytes (string->list text)))
    (if (pair? bytes)
        (let* ((left (parse bytes))
               (right (parse (cddr left)))
               (operator (term-head (car left)))
               (rule (make-rule (term-arguments (car left)) (car right) ordered)))
          (set-operator-rules! operator (append (operator-rules operator) (list rule)))
          (next (cddr right))))))

(define (compare a b)
  (let ((difference (- (operator-rank (term-head a)) (operator-rank (term-head b)))))
    (if (= difference 0) (compare-all (term-arguments a) (term-arguments b)) difference)))

(define (compare-all as bs)
  (if (null? as)
      0
      (let ((difference (compare (car as) (car bs))))
        (if (= difference 0) (compare-all (cdr as) (cdr bs)) difference))))

(define (bound name bindings) (cdr (assq name bindings)))

(define (match-term pattern term bindings)
  (cond ((eq? (term-tag pattern) 'variable)
         (let ((entry (assq (term-head pattern) bindings)))
           (cond ((not entry) (cons (cons (term-head pattern) term) bindings))
                 ((= (compare (cdr entry) term) 0) bindings)
                 (else #f))))
        ((eq? (term-head pattern) (term-head term))
         (match-all (term-arguments pattern) (term-arguments term) bindings))
        (else #f)))

(define (match-all patterns terms bindings)
  (if (null? patterns)
      bindings
      (let ((extended (match-term (car patterns) (car terms) bindings)))
        (and extended (match-all (cdr patterns) (cdr terms) extended)))))

(define steps 0)

(define (allowed? rule bindings)
  (or (not (rule-ordered? rule)) (< (compare (bound #\y bindings) (bound #\x bindings)) 0)))

(define (reduce-term operator arguments)
  (let try ((rules (operator-rules operator)))
    (if (null? rules)
        (make-term 'application operator arguments)
        (let ((bindings (match-all (rule-patterns (car rules)) arguments '())))
          (cond ((and bindings (allowed? (car rules) bindings))
                 (set! steps (+ steps 1))
                 (normalise (rule-result (car rules)) bindings))
                (else (try (cdr rules))))))))

(define (normalise term bindings)
  (if (eq? (term-tag term) 'variable)
      (bound (term-head term) bindings)
      (reduce-term (term-head term)
                   (map (lambda (argument) (normalise argument bindings)) (term-arguments term)))))

(declare! "01TFNABCDE" 0)
(declare! "S!OURH" 1)
(declare! "PML:IJ&|>*+" 2)
(declare! "?" 3)

(add-rules! #f "P0y=y;PSxy=SPxy;M0y=0;MSxy=PyMxy;Lx0=F;L0Sy=T;LSxSy=Lxy;")
(add-rules! #f "JNy=y;J:xyz=:xJyz;RN=N;R:xy=JRy:xN;IxN=:xN;Ix:yz=?Lxy:x:yz:yIxz;")
(add-rules! #f "ON=N;O:xy=IxOy;UN=0;U:xy=PxUy;HN=N;H:xy=:MxxHy;")
(add-rules! #f "&xy=?xyF;|xy=?xTy;!x=?xFT;>xy=?xyT;?Txy=x;?Fxy=y;?xyy=y;??abcxy=?a?bxy?cxy;")
(add-rules! #f "+0x=x;+x0=x;++xyz=+x+yz;*0x=0;*x0=0;*1x=x;*x1=x;")
(add-rules! #f "*x+yz=+*xy*xz;*+xyz=+*xz*yz;**xyz=*x*yz;")
(add-rules! #t "+x+yz=+y+xz;+xy=+yx;*x*yz=*y*xz;*xy=*yx;")

(define (numeral n) (if (= n 0) (build #\0 '()) (build #\S (list (numeral (- n 1))))))

(define (random-numbers count)
  (fold-list (lambda (rest i) (build #\: (list (numeral (roll 9)) rest)))
             (build #\N '())
             (range 0 count)))

(define (pick names) (string-ref names (roll (string-length names))))

(define (random-term depth branches leaves)
  (let ((operator (operator-named (pick (if (= depth 0) leaves branches)))))
    (make-term 'application
               operator
               (map-forward (lambda (i) (random-term (- depth 1) branches leaves))
                            (range 0 (operator-arity operator))))))

(define (fingerprint sum term)
  (fold-list fingerprint (mix sum (operator-rank (term-head term))) (term-arguments term)))

(define truth (operator-named #\T))
(define falsehood (operator-named #\F))
(define conditional (operator-named #\?))

(define (refutations formula holding failing)
  (let ((head (term-head formula)))
    (cond ((eq? head truth) 0)
          ((eq? head falsehood) 1)
          ((eq? head conditional)
           (let* ((parts (term-arguments formula))
                  (atom (term-head (car parts)))
                  (yes (cadr parts))
                  (no (caddr parts)))
             (cond ((memq atom holding) (refutations yes holding failing))
                   ((memq atom failing) (refutations no holding failing))
                   (else (+ (refutations yes (cons atom holding) failing)
                            (refutations no holding (cons atom failing)))))))
          ((memq head holding) 0)
          (else 1))))

(define list-problem (car (parse (string->list ":UHxOJRxx"))))

(define (sort-numbers sum)
  (fingerprint sum (normalise list-problem (list (cons #\x (random-numbers 10))))))

(define plus (operator-named #\+))

(define (monomials polynomial)
  (if (eq? (term-head polynomial) plus)
      (flat-map monomials (term-arguments polynomial))
      (list polynomial)))

(define (multiply-out sum)
  (let ((polynomial (normalise (random-term 4 "++*" "ABCDABCD10") '())))
    (fold-list fingerprint sum (monomials polynomial))))

(define (decide sum)
  (mix sum (refutations (normalise (random-term 4 "&|>&|>!" "ABCDE") '()) '() '())))

(define (run n)
  (let repeat ((n n) (sum 0))
    (if (= n 0) (mix sum steps) (repeat (- n 1) (decide (multiply-out (sort-numbers sum)))))))

(answer run)
