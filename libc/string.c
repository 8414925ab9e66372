/* Bytes and strings. */

inline void *memcpy(void *to, const void *from, size_t size) { return memmove(to, from, size); }

int memcmp(const void *a, const void *b, size_t size) {
    for (const unsigned char *left = a, *right = b; size; size--, left++, right++)
        if (*left != *right) return *left - *right;
    return 0;
}

void *memchr(const void *bytes, int byte, size_t size) {
    for (const char *at = bytes; size; size--, at++)
        if (*at == (char)byte) return (void *)at;
    return NULL;
}

size_t strnlen(const char *string, size_t most) {
    size_t length = 0;
    while (length < most && string[length]) length++;
    return length;
}

size_t strlen(const char *string) {
    const char *end = string;
    while (*end) end++;
    return end - string;
}

char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }

char *strncpy(char *to, const char *from, size_t size) {
    return memcpy(memset(to, 0, size), from, strnlen(from, size));
}

char *strncat(char *to, const char *from, size_t most) {
    size_t length = strnlen(from, most);
    ((char *)memcpy(to + strlen(to), from, length))[length] = 0;
    return to;
}

char *strcat(char *to, const char *from) { return strncat(to, from, SIZE_MAX); }

int strncmp(const char *a, const char *b, size_t most) {
    for (; most; most--, a++, b++)
        if (*a != *b || !*a) return (unsigned char)*a - (unsigned char)*b;
    return 0;
}

int strcmp(const char *a, const char *b) { return strncmp(a, b, SIZE_MAX); }

char *strchr(const char *string, int byte) {
    for (; *string != (char)byte; string++)
        if (!*string) return NULL;
    return (char *)string;
}

char *strrchr(const char *string, int byte) {
    for (size_t left = strlen(string) + 1; left; left--)
        if (string[left - 1] == (char)byte) return (char *)string + left - 1;
    return NULL;
}

char *strstr(const char *string, const char *wanted) {
    for (size_t length = strlen(wanted); strncmp(string, wanted, length); string++)
        if (!*string) return NULL;
    return (char *)string;
}

static size_t span_of(const char *string, const char *set, int inside) {
    size_t length = 0;
    while (string[length] && !strchr(set, string[length]) != inside) length++;
    return length;
}

size_t strspn(const char *string, const char *set) { return span_of(string, set, 1); }
size_t strcspn(const char *string, const char *set) { return span_of(string, set, 0); }

char *strpbrk(const char *string, const char *set) {
    string += strcspn(string, set);
    return *string ? (char *)string : NULL;
}

char *strtok(char *string, const char *separators) {
    static char *rest = "";
    char *token = string ? string : rest;
    token += strspn(token, separators);
    rest = token + strcspn(token, separators);
    if (*rest) *rest++ = 0;
    return *token ? token : NULL;
}

char *strdup(const char *string) {
    char *copy = malloc(strlen(string) + 1);
    return copy ? strcpy(copy, string) : NULL;
}
