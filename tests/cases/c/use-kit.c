/* Prints each check that fails, and then "done". */
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "kit.h"
#include "sums.h"

#define CHECK(holds) ((holds) ? 0 : printf("line %d: %s\n", __LINE__, kit_error() ? kit_error() : ""))
#define FAULTS(call, text) CHECK(!(call) && kit_error() && strstr(kit_error(), text))

const char *kit_host_ask(const char *text, int64_t n) {
    FAULTS(kit_divide(1, 0), "division by zero");
    CHECK(!kit_release_memory() && kit_churn(3) == 40);
    return n ? kit_relay(text, n - 1) : text;
}

static void *work(void *name) {
    for (int i = 0; i < 300; i++) {
        const char *joined = kit_join((const char *)name, "!");
        CHECK(joined[0] == *(char *)name && !kit_error());
        FAULTS(kit_divide(-1, 1), "negative\n --> kit.qscm:");
        kit_bump();
    }
    FAULTS(kit_depth(1 << 27), "out of stack");
    return NULL;
}

int main(void) {
    char bytes[4] = "abc", names[3][2] = {"a", "b", "c"};
    pthread_t threads[3];
    pthread_attr_t small;
    kit_set_limits(256 << 10, 0);
    CHECK(!kit_error() && kit_bump() == 101 && kit_mean(1, 2) == 1.5 && !kit_join(NULL, NULL));
    CHECK(!kit_error() && !strcmp(kit_join(kit_join("a", "b"), "c"), "abc"));
    kit_fill_(bytes, 2);
    CHECK(!strcmp(bytes, "xxc") && !strcmp(kit_relay("in", 2), "<<<in") && !kit_error());
    CHECK(sums_checksum_of("a") == 0x620062);
    for (int turn = 0; turn < 3; turn++) {
        FAULTS(kit_hoard(), "out of memory");
        CHECK(kit_churn(50) == 40);
        FAULTS(kit_depth(1 << 27), "out of stack");
        FAULTS(kit_leave(), "`exit` with status 12");
    }
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 256 << 10);
    for (int i = 0; i < 3; i++) pthread_create(&threads[i], &small, work, names[i]);
    for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
    CHECK(kit_bump() == 1002 && kit_depth(3000) == 3000);
    kit_set_limits(0, 4096);
    FAULTS(kit_depth(3000), "out of stack");
    CHECK(kit_release_memory() && kit_bump() == 101);
    return kit_release_memory(), sums_release_memory(), puts("done") < 0;
}
