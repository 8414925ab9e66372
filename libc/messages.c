/* What the error numbers mean. */

static const char *const meanings[] = {
    "Success", [EPERM] = "Operation not permitted", [ENOENT] = "No such file or directory",
    [EINTR] = "Interrupted system call", [EIO] = "Input/output error",
    [ENXIO] = "No such device or address", [EBADF] = "Bad file descriptor",
    [ECHILD] = "No child processes", [EAGAIN] = "Resource temporarily unavailable",
    [ENOMEM] = "Cannot allocate memory", [EACCES] = "Permission denied",
    [EBUSY] = "Device or resource busy", [EEXIST] = "File exists",
    [EXDEV] = "Invalid cross-device link", [ENOTDIR] = "Not a directory",
    [EISDIR] = "Is a directory", [EINVAL] = "Invalid argument",
    [ENFILE] = "Too many open files in system", [EMFILE] = "Too many open files",
    [ENOTTY] = "Inappropriate ioctl for device", [EFBIG] = "File too large",
    [ENOSPC] = "No space left on device", [ESPIPE] = "Illegal seek",
    [EROFS] = "Read-only file system", [EPIPE] = "Broken pipe",
    [EDOM] = "Numerical argument out of domain", [ERANGE] = "Numerical result out of range",
    [ENAMETOOLONG] = "File name too long", [ENOLCK] = "No locks available",
    [ENOSYS] = "Function not implemented", [ENOTEMPTY] = "Directory not empty",
    [ELOOP] = "Too many levels of symbolic links",
    [EOVERFLOW] = "Value too large for defined data type",
    [EILSEQ] = "Invalid or incomplete multibyte or wide character",
    [ENOTSUP] = "Operation not supported", [ETIMEDOUT] = "Connection timed out",
};

char *strerror(int error) {
    int is_known = (unsigned)error < sizeof meanings / sizeof *meanings && meanings[error];
    return (char *)(is_known ? meanings[error] : "Unknown error");
}

void perror(const char *what) {
    fprintf(stderr, "%s%s%s\n", what ? what : "", what && *what ? ": " : "", strerror(errno));
}
