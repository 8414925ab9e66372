/* Waits for descriptors. */
#pragma once

enum { POLLIN = 1, POLLOUT = 4, POLLERR = 8, POLLHUP = 16 };

struct pollfd { int fd; short events, revents; };

int poll(struct pollfd *waits, unsigned long count, int milliseconds);
