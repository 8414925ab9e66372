/* Variable arguments. The caller packs them, each padded to a word. */
#pragma once

typedef char *va_list;

#define __va_room(type) ((sizeof(type) + sizeof(long) - 1) & -sizeof(long))
#define va_start(list, last) ((void)((list) = __variadic_arguments))
#define va_arg(list, type) (*(__typeof__(type) *)(((list) += __va_room(type)) - __va_room(type)))
#define va_copy(to, from) ((void)((to) = (from)))
#define va_end(list) ((void)(list))
