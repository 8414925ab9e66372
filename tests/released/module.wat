;; A model of the module that the release makes of this program. It has the same imports, exports
;; and notes, where the real one has nearly 5,000 lines:
;;
;;   (extern "" (apply (string (fun (int) int)) int))
;;   (def kept (loop more ((n 20000) (items 0)) (if n (more (- n 1) (cons n items)) items)))
;;   (def (first) (car kept))
;;   (def (through name) (apply name (fun (n) (if n (+ n (car kept)) (error "zero")))))
;;   (def (spin) (loop again () (again)))
;;   (export (first () int) (through (string) int) (spin () void))
;;
;; It also follows the release's rules for a fault, and for the call after one that was stopped.
(module
  (import "env" "apply" (func $apply (param i32 i32) (result i64)))
  (@custom "import apply" "int string fun,int,int")
  (@custom "export first" "int")
  (@custom "export through" "int string")
  (@custom "export spin" "void")
  (memory (export "memory") 1)
  (data (i32.const 16) "zero\00")
  (table (export "__indirect_function_table") 3 funcref)
  (elem (i32.const 2) func $callback)
  (global $is_call_open (mut i32) (i32.const 0))
  (global $is_in_import (mut i32) (i32.const 0))
  (global $error (mut i32) (i32.const 0))

  ;; After a stopped call, the next export collects first. This loop stands for that work.
  (func $begin (local $left i32)
    (global.set $error (i32.const 0))
    (if (i32.and (global.get $is_call_open) (i32.eqz (global.get $is_in_import)))
      (then
        (local.set $left (i32.const 100000))
        (loop $mark (br_if $mark (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))))
    (global.set $is_call_open (i32.const 1)))
  (func $end (global.set $is_call_open (global.get $is_in_import)))

  (func (export "_initialize") (call $begin) (call $end))
  (func (export "qscm_allocate") (param i32) (result i32) (call $begin) (call $end) (i32.const 64))
  (func (export "qscm_room") (param i32) (result i32) (i32.sub (i32.const 65536) (local.get 0)))
  (func (export "qscm_error") (result i32) (global.get $error))
  (func (export "qscm_recover") (global.set $is_in_import (i32.const 0)))

  (func (export "first") (result i64) (call $begin) (call $end) (i64.const 1))
  (func (export "spin") (call $begin) (loop $again (br $again)))
  (func (export "through") (param $name i32) (result i64)
    (call $begin)
    (global.set $is_in_import (i32.const 1))
    (call $apply (local.get $name) (i32.const 2))
    (global.set $is_in_import (i32.const 0))
    (call $end))
  (func $callback (param $n i64) (result i64)
    (if (i64.eqz (local.get $n)) (then (global.set $error (i32.const 16)) (unreachable)))
    (i64.add (local.get $n) (i64.const 1))))
