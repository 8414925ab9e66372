/* The rest of <time.h>. */

struct tm *localtime_r(const time_t *when, struct tm *parts) { return gmtime_r(when, parts); }
double difftime(time_t later, time_t earlier) { return later - earlier; }
time_t mktime(struct tm *parts) { return timegm(parts); }

time_t timegm(struct tm *parts) {
    int64_t day = days_before(parts->tm_year + 1900LL, parts->tm_mon) + parts->tm_mday - 1;
    time_t when = ((day * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    return gmtime_r(&when, parts) ? when : -1;
}

/* Some engines have no clock of processor time. */
clock_t clock(void) {
    struct timespec used;
    if (clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) && clock_gettime(CLOCK_MONOTONIC, &used))
        return -1;
    return used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / 1000;
}

int usleep(useconds_t length) {
    return nanosleep(&(struct timespec){length / 1000000, length % 1000000 * 1000}, NULL);
}

unsigned sleep(unsigned seconds) {
    struct timespec left = {seconds};
    return nanosleep(&left, &left) ? left.tv_sec : 0;
}

static const char *const day_names[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday",
                                        "Friday", "Saturday"};
static const char *const month_names[] = {"January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December"};

/* What stands for other fields, or for fixed text. */
static const char *const expansions[128] = {
    ['c'] = "%a %b %e %T %Y", ['D'] = "%m/%d/%y", ['F'] = "%Y-%m-%d", ['h'] = "%b", ['n'] = "\n",
    ['r'] = "%I:%M:%S %p", ['R'] = "%H:%M", ['t'] = "\t", ['T'] = "%H:%M:%S", ['x'] = "%D",
    ['X'] = "%T", ['z'] = "+0000", ['Z'] = "GMT"};

static int time_field(char *to, size_t size, int letter, const struct tm *parts) {
    const char *day = day_names[parts->tm_wday % 7u], *month = month_names[parts->tm_mon % 12u];
    int year = parts->tm_year + 1900, since_monday = (parts->tm_wday + 6) % 7;
    /* A week belongs to the year of its Thursday. */
    struct tm thursday = *parts;
    thursday.tm_mday += 3 - since_monday, timegm(&thursday);
    if (letter < 128 && expansions[letter])
        return strftime(to, size, expansions[letter], parts) ?: size;
    switch (letter) {
#define FIELD(letter, ...) case letter: return snprintf(to, size, __VA_ARGS__)
        FIELD('a', "%.3s", day); FIELD('A', "%s", day); FIELD('b', "%.3s", month);
        FIELD('B', "%s", month); FIELD('C', "%02d", year / 100); FIELD('d', "%02d", parts->tm_mday);
        FIELD('e', "%2d", parts->tm_mday); FIELD('g', "%02d", (thursday.tm_year + 1900) % 100);
        FIELD('G', "%d", thursday.tm_year + 1900); FIELD('H', "%02d", parts->tm_hour);
        FIELD('I', "%02d", (parts->tm_hour + 11) % 12 + 1); FIELD('j', "%03d", parts->tm_yday + 1);
        FIELD('m', "%02d", parts->tm_mon + 1); FIELD('M', "%02d", parts->tm_min);
        FIELD('p', parts->tm_hour < 12 ? "AM" : "PM"); FIELD('S', "%02d", parts->tm_sec);
        FIELD('u', "%d", since_monday + 1);
        FIELD('U', "%02d", (parts->tm_yday + 7 - parts->tm_wday) / 7);
        FIELD('V', "%02d", thursday.tm_yday / 7 + 1); FIELD('w', "%d", parts->tm_wday);
        FIELD('W', "%02d", (parts->tm_yday + 7 - since_monday) / 7); FIELD('y', "%02d", year % 100);
        FIELD('Y', "%d", year); FIELD('%', "%%");
    }
    return snprintf(to, size, "%%%c", letter);
}

size_t strftime(char *to, size_t size, const char *format, const struct tm *parts) {
    size_t count = 0;
    for (; *format && count < size; format++) {
        if (*format != '%' || !format[1]) to[count++] = *format;
        else format += 1 + (strchr("EO", format[1]) && format[2]),
             count += time_field(to + count, size - count, (unsigned char)*format, parts);
    }
    return count < size ? (to[count] = 0, count) : 0;
}

char *asctime(const struct tm *parts) {
    static char text[40];
    return strftime(text, sizeof text, "%c\n", parts), text;
}

char *ctime(const time_t *when) { return asctime(localtime(when)); }
