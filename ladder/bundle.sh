# bundle FOLDER FILE: prints FOLDER/FILE and its imports as one text, as `qscm bundle` would.
# It finds only the imports on lines that start with one.
bundle() {
    root=$1 bundled=
    read -r line < "$root/$2" || :
    case $line in ')))'*) cat -- "$root/$2"; return ;; esac
    echo '))) qscm bundle 1'
    add_file "" "$2"
}

path_of() {
    case $1 in std/*) path=$ladder/../qscm/$1.qscm ;; *) path=$root/$1 ;; esac
    [ -f "$path" ] || { printf '%s: cannot read %s\n' "${0##*/}" "$path" >&2; exit 1; }
}

# name_of PATH IMPORTER: sets $name to that of the file that PATH means there.
name_of() {
    case $1 in std/*) name=$1; return ;; esac
    name=/$2 rest=${1%.qscm}.qscm
    while name=${name%/*}; [ "${rest#../}" != "$rest" ] && [ "${name##*/}" != .. ] && [ -n "$name" ]
    do rest=${rest#../}; done
    name=$name/${rest#./} name=${name#/}
}

# imports NAME ACTION: runs ACTION PATH NAME for each import of the file NAME.
imports() {
    path_of "$1"
    while read -r line || [ -n "$line" ]; do
        case $line in '(import "'*) imports_on "$line" "$1" "$2" ;; esac
    done < "$path"
}

imports_on() {
    path=${1#*\"} path=${path%%\"*}
    name_of "$path" "$2"
    "$3" "$path" "$name"
    set -- "${1#*\"*\"}" "$2" "$3"
    case ${1%%;*} in *'(import "'*) imports_on "(import ${1#*(import }" "$2" "$3" ;; esac
}

mark_import() { printf '))) import "%s" "%s"\n' "$1" "$2"; }

# Adds the file that $2 names, once, after its imports.
add_file() {
    case $bundled in *" $2 "*) return ;; esac
    bundled="$bundled $2 "
    imports "$2" add_file
    imports "$2" mark_import
    printf '))) file "%s"\n' "$2"
    path_of "$2"
    cat -- "$path"
    echo
}
