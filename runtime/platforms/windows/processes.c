/* What optional/processes.c needs of Windows. The child's streams are temporary files, which never
 * make a writer wait.
 *
 * Needs: files.c and optional/processes.c. */

/* The list is good until the next call. */
static char **qs_own_environment(void) {
    static char **entries;
    for (size_t i = 0; entries && entries[i]; i++) free(entries[i]);
    wchar_t *block = GetEnvironmentStringsW();
    size_t count = 0;
    for (const wchar_t *at = block;; at += wcslen(at) + 1) {
        entries = (char **)qs_reallocate(entries, (count + 1) * sizeof *entries);
        entries[count] = at && *at ? qs_to_utf8(at) : NULL;
        if (!entries[count++]) break;
    }
    FreeEnvironmentStringsW(block);
    return entries;
}

static int qs_names_agree(const char *a, const char *b, size_t length) {
    return !_strnicmp(a, b, length);
}

/* Quotes each word so that the child's C library reads it back. Backslashes are doubled only where
 * a quote follows them. */
static wchar_t *qs_command_line(char **words) {
    size_t size = 1;
    for (size_t i = 0; words[i]; i++) size += 2 * strlen(words[i]) + 3;
    char *line = (char *)qs_reallocate(NULL, size), *end = line;
    for (size_t i = 0; words[i]; i++) {
        int needs_quotes = !*words[i] || strpbrk(words[i], " \t\n\v\"");
        size_t backslashes = 0;
        if (i) *end++ = ' ';
        if (needs_quotes) *end++ = '"';
        for (const char *at = words[i]; *at; *end++ = *at++) {
            if (*at == '"') memset(end, '\\', backslashes + 1), end += backslashes + 1;
            backslashes = *at == '\\' ? backslashes + 1 : 0;
        }
        if (needs_quotes) memset(end, '\\', backslashes), end += backslashes, *end++ = '"';
    }
    *end = 0;
    wchar_t *wide = qs_to_utf16(line);
    free(line);
    return wide;
}

/* Each entry ends in a zero, and so does the whole. Even an empty block has two. */
static wchar_t *qs_environment_block(char **entries) {
    size_t size = 2;
    for (size_t i = 0; entries[i]; i++) size += strlen(entries[i]) + 1;
    wchar_t *block = (wchar_t *)qs_reallocate(NULL, size * sizeof *block), *end = block;
    memset(block, 0, size * sizeof *block);
    for (size_t i = 0; entries[i]; i++)
        end += MultiByteToWideChar(CP_UTF8, 0, entries[i], -1, end, (int)strlen(entries[i]) + 1);
    return block;
}

/* Windows would hand a batch file's words to its shell. It ignores final dots and spaces. */
static int qs_is_batch_file(const char *name) {
    const char *end = name + strlen(name);
    while (end > name && (end[-1] == '.' || end[-1] == ' ')) end--;
    return end - name >= 4 && (!_strnicmp(end - 4, ".bat", 4) || !_strnicmp(end - 4, ".cmd", 4));
}

static int qs_open_scratch(void) {
    wchar_t folder[MAX_PATH + 1], path[MAX_PATH + 1];
    if (!GetTempPathW(MAX_PATH, folder) || !GetTempFileNameW(folder, L"qs", 0, path))
        return errno = EIO, -1;
    return _wopen(path, _O_RDWR | _O_BINARY | _O_TEMPORARY | _O_SHORT_LIVED);
}

static int qs_start_and_wait(struct qs_process *process, const int streams[3]) {
    STARTUPINFOW start;
    PROCESS_INFORMATION child;
    DWORD status = 0;
    memset(&start, 0, sizeof start);
    start.cb = sizeof start;
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdInput = (HANDLE)_get_osfhandle(streams[0]);
    start.hStdOutput = (HANDLE)_get_osfhandle(streams[1]);
    start.hStdError = (HANDLE)_get_osfhandle(streams[2]);
    wchar_t *line = qs_command_line(process->words);
    wchar_t *block = qs_environment_block(process->environment);
    wchar_t *folder = process->folder ? qs_to_utf16(process->folder) : NULL;
    int result = qs_finish_call(CreateProcessW(NULL, line, NULL, NULL, TRUE,
                                               CREATE_UNICODE_ENVIRONMENT, block, folder, &start,
                                               &child),
                                line);
    free(block);
    free(folder);
    if (result < 0) return -1;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    process->status = status;
    return 0;
}

static int qs_run_to_end(struct qs_process *process) {
    int streams[3] = {0, 1, 2}, opened = 0, result = -1;
    if (qs_is_batch_file(process->words[0])) return errno = EACCES, -1;
    if (process->shares_streams) return qs_start_and_wait(process, streams);
    while (opened < 3 && (streams[opened] = qs_open_scratch()) >= 0) opened++;
    if (opened == 3 && !qs_write_all(streams[0], process->input, process->input_size)) {
        qs_seek(streams[0], 0, 0);
        result = qs_start_and_wait(process, streams);
    }
    int error = errno;
    for (int i = 1; i < 3 && result == 0; i++) {
        qs_seek(streams[i], 0, 0);
        while (qs_capture(&process->captured[i - 1], streams[i])) continue;
    }
    while (opened) _close(streams[--opened]);
    return errno = error, result;
}
