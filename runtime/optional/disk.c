/* The primitives behind std/disk.
 *
 * Needs: optional/files.c, and the platform's own disk.c. */

enum { QS_LINK = QS_SPECIAL_FILE + 1 };
enum { QS_ORDINARY_FILE, QS_PRIVATE_FILE, QS_PRIVATE_FOLDER };

/* The platform defines these. On failure they set errno and give -1. */
/* Gives the kind of what is at `path` itself, and when it was modified, in nanoseconds. */
static int qs_examine_entry(const char *path, word *modified);
/* Fails if there is anything at `path`, even a link that leads nowhere. */
static int qs_create(const char *path, int what);
static int qs_copy_permissions(const char *from, const char *to);

static word qs_os_fact(word path, word wants_time) {
    word modified = 0;
    int kind = qs_examine_entry(qs_path(path), &modified);
    return !qs_outcome(kind) ? 0 : wants_time ? modified : (word)kind;
}

#define qs_os_create(path, what) qs_outcome(qs_create(qs_path(path), (int)(what)))
#define qs_os_permit(from, to) qs_outcome(qs_copy_permissions(qs_path(from), qs_path(to)))
