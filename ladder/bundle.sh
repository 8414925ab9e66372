# bundle FOLDER FILE: prints FOLDER/FILE and its imports as one text, as `qscm bundle` would.
bundle() {
    root=$1 bundled=
    echo '))) qscm bundle 1'
    add_file "" "$2"
}

path_of() {
    case $1 in std/*) path=$ladder/../qscm/$1.qscm ;; *) path=$root/$1 ;; esac
}

# imports NAME ACTION: runs ACTION PATH NAME for each import of the file NAME.
imports() {
    path_of "$1"
    while read -r line; do
        case $line in '(import "'*) ;; *) continue ;; esac
        path=${line#*\"} path=${path%%\"*}
        case $path:$1 in
        std/*) "$2" "$path" "$path" ;;
        ../*:*/*) "$2" "$path" "${path#../}.qscm" ;;
        *:*/*) "$2" "$path" "${1%/*}/$path.qscm" ;;
        *) "$2" "$path" "$path.qscm" ;;
        esac
    done < "$path"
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
    cat "$path"
    echo
}
