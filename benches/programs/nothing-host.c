/* Calls `nothing_call` n times, with a second thread alive so that locks cost what they can. */
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

void nothing_call(void);

static void *idle(void *unused) { return pause(), unused; }

int main(void) {
    pthread_t thread;
    long count;
    if (scanf("%ld", &count) != 1 || pthread_create(&thread, NULL, idle, NULL)) return 1;
    while (count--) nothing_call();
    return 0;
}
