/* A host that loads a library many times, runs out of thread keys, forks and exits. */

#include <assert.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static void *library;
static int64_t (*count)(int64_t), (*stall)(int64_t);
static const char *(*error)(void);
static int (*release)(void);
static int entered[2];

static void load(void) {
    assert((library = dlopen("./life.so", RTLD_NOW)));
    count = dlsym(library, "life_count");
    stall = dlsym(library, "life_stall");
    error = dlsym(library, "life_error");
    release = dlsym(library, "life_release_memory");
}

static void *call_often(void *stop) {
    while (!*(volatile int *)stop) count(0);
    return NULL;
}

static void *call_for_ever(void *unused) { return stall(entered[1]), unused; }

static void check_child_counts(int64_t expected) {
    int status;
    if (!fork()) alarm(30), _exit(count(1) != expected);
    assert(wait(&status) > 0 && status == 0);
}

int main(void) {
    for (int turn = 0; turn < 1500; turn++) {
        load();
        assert(count(1) == 1 && (turn % 100 == 0 || release()));
        dlclose(library);
    }

    pthread_key_t key, last;
    load();
    while (!pthread_key_create(&key, NULL)) last = key;
    assert(count(1) == 0 && error());
    pthread_key_delete(last);
    assert(count(1) == 1 && !error());

    pthread_t thread;
    int stop = 0;
    pthread_create(&thread, NULL, call_often, &stop);
    for (int turn = 0; turn < 20; turn++) check_child_counts(2);
    stop = 1;
    pthread_join(thread, NULL);

    /* C that the library calls ends this child, with a file still open. */
    if (!fork()) ((void (*)(void))dlsym(library, "life_leave"))();
    wait(NULL);

    char byte;
    assert(!pipe(entered));
    pthread_create(&thread, NULL, call_for_ever, NULL);
    assert(read(entered[0], &byte, 1) == 1);
    check_child_counts(1);
    puts("done");
}
