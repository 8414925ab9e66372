/* The calendar. */
#include <stdio.h>
#include <time.h>

int main(void) {
    static const time_t moments[] = {0, -1, 951782400, 1104537599, 1230508800, 2147483647, -2e9};
    const char *format =
        "%a %A %b %B %C %D %e %F %g %G %I %j %p %r %R %u %U %V %w %W %y %z %% %Ey|%c";
    char text[200];
    for (int i = 0; i < sizeof moments / sizeof *moments; i++) {
        struct tm parts = *gmtime(&moments[i]);
        strftime(text, sizeof text, format, &parts);
        printf("%s %d %s", text, timegm(&parts) == moments[i], asctime(&parts));
    }
    struct tm odd = {.tm_year = 99, .tm_mon = 14, .tm_mday = 0, .tm_hour = 25, .tm_sec = -1};
    long long when = timegm(&odd);
    printf("%lld %d %d %d\n", when, odd.tm_mon, odd.tm_yday, (int)strftime(text, 8, "%T", &odd));
    printf("%d %d\n", time(NULL) > 1.7e9, clock() >= 0);
}
