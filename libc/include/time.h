/* Clocks and the calendar. Local time is UTC. */
#pragma once

#include <sys/types.h>

#define CLOCKS_PER_SEC ((clock_t)1000000)
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2

struct timespec { time_t tv_sec; long tv_nsec; };
struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; };

int clock_gettime(clockid_t clock, struct timespec *now);
int nanosleep(const struct timespec *length, struct timespec *left);
clock_t clock(void);
time_t time(time_t *now), mktime(struct tm *parts), timegm(struct tm *parts);
double difftime(time_t later, time_t earlier);
struct tm *gmtime(const time_t *when), *gmtime_r(const time_t *when, struct tm *parts);
struct tm *localtime(const time_t *when), *localtime_r(const time_t *when, struct tm *parts);
size_t strftime(char *to, size_t size, const char *format, const struct tm *parts);
char *asctime(const struct tm *parts), *ctime(const time_t *when);
