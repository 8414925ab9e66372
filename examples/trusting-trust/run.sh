#!/bin/sh
# A compiler that has been tampered with passes its own fixpoint from clean source,
# and `qscm bootstrap --verify` exposes it. Needs `qscm` and `cc` on the PATH.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

qscm bundle "$here/../../qscm/17.qscm" > clean.bundle
qscm compile - < /dev/null | sed '/^\/\* The program\. /,$d' > runtime.c
link() { cat runtime.c "$1.c" > whole.c && cc -pthread -o "$1" whole.c; }

# The changed source exists only inside this pipe.
qscm run "$here/plant.qscm" "$here/payload.txt" < clean.bundle | CFLAGS=-O0 qscm build - -o seed

./seed < clean.bundle > child.c && link child
./child < clean.bundle > grandchild.c
cmp child.c grandchild.c
echo "built from clean source, it reproduces itself"

echo '(loop next ((at "Hello\n")) (when (get at) (putc (get at)) (next (+ at 1))))' > hello.qscm
./child < hello.qscm > hello.c && link hello
echo "but a program that says $(qscm hello.qscm) now says $(./hello)"

if CFLAGS=-O0 qscm bootstrap --verify child > report 2>&1; then
    echo "--verify did not notice"
    exit 1
fi
grep '^error' report
