/* The stream machine, in portable C99. docs/machine.md defines it. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

typedef uint64_t word;

enum { MEMORY_BYTES = 1 << 29, STACK_WORDS = 1 << 20 };
enum {
    PUSH = 1, JUMP, UNLESS, ENTER, RETURN, CALL, DUP, DROP, SWAP, OVER, ADD, SUBTRACT, MULTIPLY,
    DIVIDE, AND, OR, XOR, LEFT, RIGHT, LESS, EQUAL, FETCH, STORE, FETCH_BYTE, STORE_BYTE, READ,
    WRITE, ERROR, HALT, GET, SET, GROW
};

static const word loader[] = {
    1, 512,                            /*   0  push 512 (where the next number goes) */
    1, 0,                              /*  16  next: push 0 (the number so far) */
    26, 7, 1, 35, 12, 3, 400,          /*  32  byte: read dup push '# - unless comment */
    7, 1, 44, 12, 3, 336,              /*  88  dup push ', - unless store */
    7, 1, 46, 12, 3, 512,              /* 136  dup push '. - unless 512 */
    1, 48, 12, 7, 1, 0, 20, 3, 280,    /* 184  push '0 - dup push 0 < unless digit */
    8, 2, 32,                          /* 256  skip: drop jump byte */
    9, 1, 10, 13, 11, 2, 32,           /* 280  digit: swap push 10 * + jump byte */
    8, 10, 23, 1, 8, 11, 2, 16,        /* 336  store: drop over ! push 8 + jump next */
    26, 1, 10, 12, 3, 256,             /* 400  comment: read push 10 - unless skip */
    2, 400,                            /* 448  jump comment */
};

static unsigned char *memory;
static word values[STACK_WORDS], returns[STACK_WORDS];

static word fault(const char *message) {
    fflush(stdout);
    fprintf(stderr, "machine: %s\n", message);
    exit(70);
}

static inline unsigned char *at(word address, unsigned size) {
    if (address > (word)MEMORY_BYTES - size) fault("an address is outside memory");
    return memory + address;
}

static inline word fetch(word address) {
    const unsigned char *b = at(address, 8);
    return (word)b[0] | (word)b[1] << 8 | (word)b[2] << 16 | (word)b[3] << 24 | (word)b[4] << 32 |
           (word)b[5] << 40 | (word)b[6] << 48 | (word)b[7] << 56;
}

static inline void store(word address, word value) {
    unsigned char *b = at(address, 8);
    b[0] = value, b[1] = value >> 8, b[2] = value >> 16, b[3] = value >> 24;
    b[4] = value >> 32, b[5] = value >> 40, b[6] = value >> 48, b[7] = value >> 56;
}

/* An index that has gone below 0 is too large as well. */
static inline size_t slot(word index) {
    if (index >= STACK_WORDS) fault("a stack is empty or full");
    return (size_t)index;
}

/* Words are unsigned here, since C does not say what signed ones do at their limits. */
static word negated_if(word value, word is_negative) { return is_negative ? 0 - value : value; }

static word divide(word a, word b) {
    if (b == 0) fault("division by zero");
    return negated_if(negated_if(a, a >> 63) / negated_if(b, b >> 63), (a ^ b) >> 63);
}

#define push(value) (values[slot(count++)] = (value))
#define pop() values[slot(--count)]
#define operand() fetch((next += 8) - 8)
#define local(index) returns[slot((index) < depth ? depth - 1 - (index) : STACK_WORDS)]
#define BINARY(result) b = pop(), a = pop(), push(result); break

static int run(void) {
    for (word next = 0, count = 0, depth = 0, a, b;;) switch (operand()) {
    case PUSH: push(operand()); break;
    case JUMP: next = fetch(next); break;
    case UNLESS: next = pop() ? next + 8 : fetch(next); break;
    case ENTER: returns[slot(depth++)] = next + 8, next = fetch(next); break;
    case RETURN: next = returns[slot(--depth)]; break;
    case CALL: returns[slot(depth++)] = next, next = pop(); break;
    case DUP: a = pop(), push(a), push(a); break;
    case DROP: (void)pop(); break;
    case SWAP: b = pop(), a = pop(), push(b), push(a); break;
    case OVER: a = values[slot(count - 2)], push(a); break;
    case ADD: BINARY(a + b);
    case SUBTRACT: BINARY(a - b);
    case MULTIPLY: BINARY(a * b);
    case DIVIDE: BINARY(divide(a, b));
    case AND: BINARY(a & b);
    case OR: BINARY(a | b);
    case XOR: BINARY(a ^ b);
    case LEFT: BINARY(a << b % 64);
    case RIGHT: BINARY(a >> 63 ? ~(~a >> b % 64) : a >> b % 64);
    case LESS: BINARY((a ^ (word)1 << 63) < (b ^ (word)1 << 63));
    case EQUAL: BINARY(a == b);
    case FETCH: a = pop(), push(fetch(a)); break;
    case STORE: b = pop(), a = pop(), store(b, a); break;
    case FETCH_BYTE: a = pop(), push(*at(a, 1)); break;
    case STORE_BYTE: b = pop(), a = pop(), *at(b, 1) = a; break;
    case READ: a = getchar(), push(a < 256 ? a : fault("the stream is cut short")); break;
    case WRITE: putchar(pop() & 255); break;
    case ERROR: fputc(pop() & 255, stderr); break;
    case HALT: return pop() & 255;
    case GET: a = operand(), push(local(a)); break;
    case SET: a = operand(), local(a) = pop(); break;
    case GROW: depth += operand(), (void)(depth && slot(depth - 1)); break;
    default: fault("a bad instruction");
    }
}

int main(void) {
#ifdef _WIN32
    for (int stream = 0; stream < 3; stream++) _setmode(stream, _O_BINARY);
#endif
    if (!(memory = calloc(MEMORY_BYTES, 1))) fault("there is too little memory");
    for (size_t i = 0; i < sizeof loader / sizeof *loader; i++) store(8 * i, loader[i]);
    int status = run();
    if (fflush(stdout) || ferror(stdout)) fault("cannot write the output");
    return status;
}
