/* The primitive behind std/process, which describes a request and its answer.
 *
 * Needs: optional/files.c, and the platform's own processes.c. */

#include <stdlib.h>

enum { QS_SHARES_STREAMS = 1, QS_CLEARS_ENVIRONMENT };

struct qs_captured {
    unsigned char *bytes;
    size_t size, capacity;
};

struct qs_process {
    /* Each of these two lists ends in NULL. */
    char **words, **environment;
    const char *folder;
    const unsigned char *input;
    size_t input_size;
    int shares_streams;
    /* Its standard output and standard error. */
    struct qs_captured captured[2];
    word status;
};

/* The platform defines these. The first gives -1 with errno set if the program cannot start. */
static int qs_run_to_end(struct qs_process *process);
static char **qs_own_environment(void);
static int qs_names_agree(const char *a, const char *b, size_t length);

static void *qs_reallocate(void *old, size_t size) {
    void *memory = realloc(old, size);
    if (!memory) qs_fault("out of memory");
    return memory;
}

/* Reads once from `descriptor`, and gives whether more may come. */
static int qs_capture(struct qs_captured *into, int descriptor) {
    if (into->capacity - into->size < QS_BUFFER_BYTES) {
        if (into->capacity > SIZE_MAX / 4) qs_fault("out of memory");
        into->capacity = 2 * into->capacity + QS_BUFFER_BYTES;
        into->bytes = (unsigned char *)qs_reallocate(into->bytes, into->capacity);
    }
    int count = qs_read(descriptor, into->bytes + into->size, QS_BUFFER_BYTES);
    if (count > 0) into->size += (size_t)count;
    return count > 0;
}

/* Applies a change, which is NAME=VALUE or else a NAME to remove, and gives the new count. */
static size_t qs_change_environment(char **entries, size_t count, char *change) {
    size_t length = strcspn(change, "="), kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!qs_names_agree(entries[i], change, length) || entries[i][length] != '=')
            entries[kept++] = entries[i];
    if (change[length]) entries[kept++] = change;
    return kept;
}

static int qs_order_by_name(const void *first, const void *second) {
    const char *a = *(char *const *)first, *b = *(char *const *)second;
    size_t a_length = strcspn(a, "="), b_length = strcspn(b, "=");
    int order = memcmp(a, b, a_length < b_length ? a_length : b_length);
    return order ? order : (a_length > b_length) - (a_length < b_length);
}

static void qs_read_request(struct qs_process *process, word flags, char *at, const char *end) {
    size_t room = 1, words = 0, entries = 0;
    int is_changed = 0;
    char **inherited = flags & QS_CLEARS_ENVIRONMENT ? NULL : qs_own_environment();
    for (char *item = at; *item != 'i'; item += strlen(item) + 1) room++;
    while (inherited && inherited[entries]) entries++;
    process->words = (char **)qs_reallocate(NULL, room * sizeof(char *));
    process->environment = (char **)qs_reallocate(NULL, (entries + room) * sizeof(char *));
    for (size_t i = 0; i < entries; i++) process->environment[i] = inherited[i];
    for (; *at != 'i'; at += strlen(at) + 1) {
        if (*at == 'w') process->words[words++] = at + 1;
        if (*at == 'f') process->folder = at + 1;
        if (*at != 'e') continue;
        entries = qs_change_environment(process->environment, entries, at + 1);
        is_changed = 1;
    }
    /* The interpreter's children get a changed environment in this order. */
    if (is_changed) qsort(process->environment, entries, sizeof(char *), qs_order_by_name);
    process->words[words] = process->environment[entries] = NULL;
    process->input = (const unsigned char *)at + 1;
    process->input_size = (size_t)(end - at - 1);
    process->shares_streams = (int)(flags & QS_SHARES_STREAMS);
}

static word qs_answer_of(const struct qs_process *process) {
    const struct qs_captured *output = &process->captured[0], *errors = &process->captured[1];
    size_t size = 16 + output->size + errors->size;
    word answer = qs_new((word)size + 1);
    for (int i = 0; i < 8; i++) {
        qs_bytes(answer)[i] = (unsigned char)(process->status >> 8 * i);
        qs_bytes(answer)[8 + i] = (unsigned char)((word)output->size >> 8 * i);
    }
    if (output->size) memcpy(qs_bytes(answer) + 16, output->bytes, output->size);
    if (errors->size) memcpy(qs_bytes(answer) + 16 + output->size, errors->bytes, errors->size);
    return qs_cons_block(answer, size, 0);
}

static word qs_os_run(word flags, word request, word size) {
    struct qs_process process;
    memset(&process, 0, sizeof process);
    qs_flush();
    for (word open = qs_collector.open_files; open; open = qs_file_at(open)->next)
        qs_flush_file(qs_file_at(open));
    qs_read_request(&process, flags, (char *)qs_bytes(request), qs_path(request + size));
    word has_run = qs_outcome(qs_run_to_end(&process));
    (void)qs_keep(request);
    free(process.words);
    free(process.environment);
    word answer = has_run ? qs_answer_of(&process) : 0;
    free(process.captured[0].bytes);
    free(process.captured[1].bytes);
    return answer;
}
