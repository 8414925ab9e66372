/* Finds which of the folders that the engine has granted holds a path. */

int __wasi_fd_prestat_get(int descriptor, size_t kind_and_length[2]);
int __wasi_fd_prestat_dir_name(int descriptor, char *name, size_t length);

/* WASI does not say where `.` is, so this is its absolute path. */
#define CURRENT_FOLDER "/.current"

/* Moves past slashes and `.`, and gives the length of the name that is then next. */
static size_t next_name(const char **path) {
    while (**path == '/' || (**path == '.' && strcspn(*path, "/") == 1)) ++*path;
    return strcspn(*path, "/");
}

/* The `index`th name in `path`, or its end. */
static const char *name_at(const char *path, int index) {
    for (size_t length; (length = next_name(&path)) && index; index--) path += length;
    return path;
}

/* The rest of `path` from where it last enters `folder`, if it then stays there. `*depth`
 * becomes the number of names in `folder`. */
static const char *under(const char *folder, const char *path, int *depth) {
    int level = 0, matched = 0, ups = 0;
    for (*depth = 0; *name_at(folder, *depth);) ++*depth;
    const char *rest = *depth ? NULL : path;
    for (size_t length; (length = next_name(&path)); path += length) {
        int is_up = length == 2 && !memcmp(path, "..", 2);
        if (is_up && level > ups) {
            if (matched > --level) matched = level, rest = NULL;
            continue;
        }
        const char *wanted = name_at(folder, level);
        ups += is_up;
        if (matched == level++ && strcspn(wanted, "/") == length && !memcmp(wanted, path, length))
            if (++matched == *depth) rest = path + length;
    }
    return rest;
}

/* Gives the descriptor of the deepest such folder, and makes `*path` relative to it. */
int __granted_folder(const char **path) {
    enum { FIRST_FOLDER = 3 };
    size_t own = strlen(CURRENT_FOLDER);
    if (!strncmp(*path, CURRENT_FOLDER, own) && strchr("/", (*path)[own]))
        *path += own + strspn(*path + own, "/"), *path = **path ? *path : ".";
    const char *whole = *path;
    int best = -1, best_rank = -1, depth;
    char name[4096];
    size_t about[2];
    if (!*whole) return errno = ENOENT, -1;
    for (int folder = FIRST_FOLDER; !__wasi_fd_prestat_get(folder, about); folder++) {
        if (about[1] >= sizeof name || __wasi_fd_prestat_dir_name(folder, name, about[1])) continue;
        name[about[1]] = 0;
        const char *rest = under(name, whole, &depth);
        /* A relative path is under `/` only if nothing else has it. */
        int is_alike = (*name == '/') == (*whole == '/'), rank = 2 * depth + is_alike;
        if (!rest || rank <= best_rank || !(is_alike || (*name == '/' && !depth))) continue;
        rest += strspn(rest, "/");
        best = folder, best_rank = rank, *path = *rest ? rest : ".";
    }
    if (best < 0) errno = EACCES;
    return best;
}
