(define grammar
  (map (lambda (text) (map char->integer (string->list text)))
       '("PB" "BS" "BSsB" "SvqE" "SiEtS" "SiEtSeS" "SwEdS" "SbBz" "SvlAr" "ET" "EEpE" "EEmE" "EEcE"
         "TOv" "TOn" "TlEr" "TvlAr" "O" "Om" "A" "AL" "LE" "LLkE")))
(define start-symbol (char->integer #\P))
(define (nonterminal? symbol) (< symbol (char->integer #\a)))
(define (nonterminal-index symbol) (- symbol (char->integer #\A)))
(define (rules-for symbol) (keep (lambda (rule) (= (car rule) symbol)) grammar))

(define nullables
  (let grow ((known '()))
    (let ((found (keep (lambda (rule)
                         (and (not (memq (car rule) known))
                              (every? (lambda (symbol) (memq symbol known)) (cdr rule))))
                       grammar)))
      (if (null? found) known (grow (append (map car found) known))))))

(define position-count 0)
(define (make-position tag symbol next)
  (set! position-count (+ position-count 1))
  (vector tag symbol next (- position-count 1)))
(define (position-tag position) (vector-ref position 0))
(define (position-symbol position) (vector-ref position 1))
(define (position-next position) (vector-ref position 2))
(define (position-number position) (vector-ref position 3))

(define (first-position head body)
  (if (null? body)
      (make-position 'at-end head #f)
      (make-position (if (nonterminal? (car body)) 'at-nonterminal 'at-terminal)
                     (car body)
                     (first-position head (cdr body)))))

(define predictions
  (list->vector (map (lambda (symbol)
                       (map (lambda (rule) (first-position symbol (cdr rule))) (rules-for symbol)))
                     (range (char->integer #\A) (+ (char->integer #\Z) 1)))))

(define (make-item position origin links) (vector position origin links -1 -1))
(define (item-position item) (vector-ref item 0))
(define (item-origin item) (vector-ref item 1))
(define (item-links item) (vector-ref item 2))
(define (item-trees item) (vector-ref item 3))
(define (item-depth item) (vector-ref item 4))
(define (set-item-links! item links) (vector-set! item 2 links))
(define (set-item-trees! item trees) (vector-set! item 3 trees) trees)
(define (set-item-depth! item depth) (vector-set! item 4 depth) depth)

(define (make-column) (vector (make-vector position-count '()) (make-vector 26 '()) '()))
(define (column-items column) (vector-ref column 0))
(define (column-waiting column) (vector-ref column 1))
(define (column-agenda column) (vector-ref column 2))
(define (set-column-agenda! column items) (vector-set! column 2 items))

(define (add-item! column position origin links)
  (let* ((entries (vector-ref (column-items column) (position-number position)))
         (entry (assq origin entries)))
    (if entry
        (set-item-links! (cdr entry) (append links (item-links (cdr entry))))
        (let ((item (make-item position origin links)))
          (vector-set! (column-items column)
                       (position-number position)
                       (cons (cons origin item) entries))
          (set-column-agenda! column (cons item (column-agenda column)))))))

(define (advance! column item child)
  (add-item! column
             (position-next (item-position item))
             (item-origin item)
             (list (cons item child))))

(define (predict! column place symbol)
  (for-each (lambda (position) (add-item! column position place '()))
            (vector-ref predictions (nonterminal-index symbol))))

(define (wait! column place item symbol)
  (let ((others (vector-ref (column-waiting column) (nonterminal-index symbol))))
    (vector-set! (column-waiting column) (nonterminal-index symbol) (cons item others))
    (if (null? others) (predict! column place symbol))
    (if (memq symbol nullables) (advance! column item #f))))

(define (complete! chart column item symbol)
  (for-each (lambda (parent) (advance! column parent item))
            (vector-ref (column-waiting (vector-ref chart (item-origin item)))
                        (nonterminal-index symbol))))

(define (fill-column! chart place token)
  (let ((column (vector-ref chart place)))
    (let next ()
      (if (pair? (column-agenda column))
          (let* ((item (car (column-agenda column)))
                 (tag (position-tag (item-position item)))
                 (symbol (position-symbol (item-position item))))
            (set-column-agenda! column (cdr (column-agenda column)))
            (cond ((eq? tag 'at-nonterminal) (wait! column place item symbol))
                  ((eq? tag 'at-terminal)
                   (if (= symbol token) (advance! (vector-ref chart (+ place 1)) item #f)))
                  ((< (item-origin item) place) (complete! chart column item symbol)))
            (next))))))

(define (parse tokens)
  (let ((chart (list->vector (map (lambda (token) (make-column)) (cons 0 tokens)))))
    (predict! (vector-ref chart 0) 0 start-symbol)
    (let next ((place 0) (tokens tokens))
      (fill-column! chart place (if (null? tokens) 0 (car tokens)))
      (if (null? tokens) chart (next (+ place 1) (cdr tokens))))))

(define accepting (position-next (car (vector-ref predictions (nonterminal-index start-symbol)))))

(define (chart-root chart)
  (let* ((column (vector-ref chart (- (vector-length chart) 1)))
         (entry (assq 0 (vector-ref (column-items column) (position-number accepting)))))
    (and entry (cdr entry))))

(define (chart-size chart)
  (fold-list (lambda (total column)
               (fold-list (lambda (total entries) (+ total (length entries)))
                          total
                          (vector->list (column-items column))))
             0
             (vector->list chart)))

(define (count-trees item)
  (cond ((not item) 1)
        ((null? (item-links item)) 1)
        ((>= (item-trees item) 0) (item-trees item))
        (else (set-item-trees! item (fold-list add-trees 0 (item-links item))))))

(define (add-trees total link)
  (remainder (+ total (* (count-trees (car link)) (count-trees (cdr link)))) 32749))

(define (least-depth item)
  (cond ((not item) 0)
        ((null? (item-links item)) 0)
        ((>= (item-depth item) 0) (item-depth item))
        (else (set-item-depth! item (fold-list (lambda (a b) (min a b))
                                               1000000
                                               (map link-depth (item-links item)))))))

(define (link-depth link) (max (least-depth (car link)) (+ 1 (least-depth (cdr link)))))

(define (generate symbol depth rest)
  (if (nonterminal? symbol)
      (let* ((rules (rules-for symbol))
             (rule (if (> depth 0) (list-ref rules (roll (length rules))) (car rules))))
        (fold-list (lambda (rest part) (generate part (- depth 1) rest)) rest (reverse (cdr rule))))
      (cons symbol rest)))

(define (random-sentence)
  (let ((statement (char->integer #\S)))
    (fold-list (lambda (rest i) (generate statement 6 (cons (char->integer #\s) rest)))
               (generate statement 6 (if (= (roll 8) 0) (list (char->integer #\r)) '()))
               (range 0 4))))

(define (expected-symbols chart)
  (let ((column (vector-ref chart (- (vector-length chart) 2))))
    (keep (lambda (index) (pair? (vector-ref (column-waiting column) index))) (range 0 26))))

(define (summarise sum chart)
  (let ((root (chart-root chart)) (sum (mix sum (chart-size chart))))
    (if root
        (mix (mix sum (count-trees root)) (least-depth root))
        (fold-list mix sum (expected-symbols chart)))))

(define (run n)
  (fold-list summarise 0 (map-forward (lambda (i) (parse (random-sentence))) (range 0 n))))

(answer run)
