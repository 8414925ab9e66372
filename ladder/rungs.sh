# Builds rungs 1 to 4, and stays in their folder: the new one that $kept names, or a temporary one.
if [ -n "$kept" ]; then
    work=$kept
    mkdir -- "$work"
else
    work=$(mktemp -d)
    case $work in /*) ;; *) work=$PWD/$work ;; esac
    trap 'rm -rf "$work"' EXIT
    trap 'exit 1' HUP INT PIPE TERM
fi
CDPATH= cd -- "$work"

stop() { printf '%s: %s\n' "${0##*/}" "$1" >&2; exit 1; }
built() { chmod +x "$1"; printf '%-44s %7d bytes\n' "$2" $(($(wc -c < "$1"))) >&2; }
same() { cmp -s "$1" "$2" || stop "$3 does not reproduce itself"; }

# The files as one, with a newline after each in case it ends in a comment.
join() { for part in "$@"; do cat "$ladder/$part"; echo; done; }

# post COMPILER OUTPUT SOURCE...
post() {
    compiler=$1 output=$2
    shift 2
    join 3-library.post 3-text.post "$@" > source
    { join 3-machine.hex; "./$compiler" < source; } > listing
    ./labels < listing > "$output"
}

# Rung 1. Only here does the shell make bytes, from each pair of digits by way of octal.
while read -r line || [ -n "$line" ]; do
    for pair in ${line%%#*}; do
        case $pair in [0-9a-f][0-9a-f]) ;; *) stop "the seed has a faulty token: $pair" ;; esac
        printf "\\$((0x$pair / 64))$((0x$pair / 8 % 8))$((0x$pair % 8))"
    done
done < "$ladder/1-seed.hex" > seed
built seed "1  the seed"
# Any system can run an empty script, unless the folder forbids it.
: > again
chmod +x again
./again 2> /dev/null ||
    stop "cannot run programs in $PWD: is it mounted noexec? Choose another folder, or set TMPDIR"
./seed < "$ladder/1-seed.hex" > again ||
    stop "the seed does not run: is this x86-64 Linux? If not, see ladder/stream"
same seed again "the seed"

./seed < "$ladder/2-labels.hex" > labels
built labels "2  hex with labels"
./labels < "$ladder/2-labels.hex" > again
same labels again "hex with labels"

join 3-machine.hex 3-first.hex > listing
./labels < listing > first
built first "3  Post's first compiler"
post first second 3-generate.post 3-parse.post
chmod +x second
post second third 3-generate.post 3-parse.post
built third "3  Post's compiler, by itself"
post third again 3-generate.post 3-parse.post
same third again "Post's compiler"

post third interpreter 4-read.post 4-evaluate.post 4-primitives.post 4-translate.post \
    4-everyday.post 4-match.post 4-main.post
built interpreter "4  the qscm interpreter"
