/* Clocks, and dates in UTC. */

#include <sys/time.h>

int gettimeofday(struct timeval *now, void *zone) {
    struct timespec exact;
    int result = clock_gettime(CLOCK_REALTIME, &exact);
    return *now = (struct timeval){exact.tv_sec, exact.tv_nsec / 1000}, result;
}

time_t time(time_t *copy) {
    struct timeval now;
    gettimeofday(&now, NULL);
    return copy ? *copy = now.tv_sec : now.tv_sec;
}

static int64_t floored(int64_t value, int divisor) {
    return value / divisor - (value % divisor < 0);
}

/* From the start of 1970 to that of a month. Years begin in March here, and end in leap days. */
static int64_t days_before(int64_t year, int64_t month) {
    year += floored(month - 2, 12), month -= 2 + 12 * floored(month - 2, 12);
    int64_t leap_days = floored(year, 4) - floored(year, 100) + floored(year, 400);
    return 365 * year + leap_days + (153 * month + 2) / 5 - 719468;
}

struct tm *gmtime_r(const time_t *when, struct tm *parts) {
    int64_t day = floored(*when, 86400), second = *when - 86400 * day;
    int64_t year = 1969 + floored(day * 400, 146097), month = 0;
    while (days_before(year + 1, 0) <= day) year++;
    while (days_before(year, month + 1) <= day) month++;
    if (year - 1900 != (int)(year - 1900)) return errno = EOVERFLOW, NULL;
    *parts = (struct tm){
        second % 60, second / 60 % 60, second / 3600,      day - days_before(year, month) + 1,
        month,       year - 1900,      (day % 7 + 11) % 7, day - days_before(year, 0)};
    return parts;
}

struct tm *gmtime(const time_t *when) {
    static struct tm parts;
    return gmtime_r(when, &parts);
}

struct tm *localtime(const time_t *when) { return gmtime(when); }
