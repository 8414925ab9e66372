/* Files that are read, written and moved about in. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void on_signal(int number) { printf("signal %d\n", number); }

int main(void) {
    char text[100] = "", *line = NULL;
    size_t room = 0;
    struct stat about;
    FILE *file = fopen("both", "w+");
    for (int i = 0; i < 5000; i++) fprintf(file, "line %d\n", i);
    printf("%ld ", ftell(file));
    fseek(file, -10, SEEK_END);
    printf("%s", fgets(text, sizeof text, file));
    rewind(file), fgetc(file), ungetc('L', file);
    printf("%ld ", ftell(file));
    printf("%d %s", (int)getline(&line, &room, file), text), fputs(line, stdout);
    fseek(file, 0, SEEK_CUR), fputs("LINE", file), fseek(file, -5, SEEK_CUR);
    printf("%.*s|", (int)fread(text, 1, 8, file), text);
    file = freopen("both", "a", file);
    printf("%ld ", ftell(file)), fputc('!', file);
    printf("%d\n", fclose(file));

    mkdir("folder", 0777), rename("both", "folder/moved");
    int descriptor = open("folder/moved", O_RDWR);
    pwrite(descriptor, "ab", 2, 1), ftruncate(descriptor, 4), fstat(descriptor, &about);
    printf("%.*s %d %d ", (int)read(descriptor, text, 50), text, (int)about.st_size,
           isatty(descriptor));
    close(descriptor), stat("folder", &about);
    printf("%d %d\n", S_ISDIR(about.st_mode), !fopen("folder/moved", "wx") && errno == EEXIST);
    printf("%s\n", remove("folder") ? strerror(errno) : "removed");
    strcat(getcwd(text, sizeof text), "/folder/moved");
    printf("%d ", remove(text)), printf("%d ", remove("folder"));
    printf("%s\n", fopen("folder", "r") ? "found" : strerror(errno));

    file = tmpfile(), fputs("12 34", file), rewind(file), fscanf(file, "%*d%s", text);
    printf("%s %d %d\n", text, feof(file), !getenv("NO SUCH NAME"));
    signal(SIGINT, on_signal), raise(SIGINT);
}
