// The stream machine, written from docs/machine.md alone.
import { readSync, writeSync } from 'node:fs';

const MEMORY_BYTES = 2 ** 29, STACK_WORDS = 2 ** 20, INPUT = 0, OUTPUT = 1, ERROR = 2;
const OUTSIDE = 'an address is outside memory', STACK = 'a stack is empty or full';
const LOADER = [
  /*   0 */ 1, 512,                         // push 512
  /*  16 */ 1, 0,                           // next: push 0
  /*  32 */ 26, 7, 1, 35, 12, 3, 400,       // byte: read dup push '# - unless comment
  /*  88 */ 7, 1, 44, 12, 3, 336,           // dup push ', - unless store
  /* 136 */ 7, 1, 46, 12, 3, 512,           // dup push '. - unless 512
  /* 184 */ 1, 48, 12, 7, 1, 0, 20, 3, 280, // push '0 - dup push 0 < unless digit
  /* 256 */ 8, 2, 32,                       // skip: drop jump byte
  /* 280 */ 9, 1, 10, 13, 11, 2, 32,        // digit: swap push 10 * + jump byte
  /* 336 */ 8, 10, 23, 1, 8, 11, 2, 16,     // store: drop over ! push 8 + jump next
  /* 400 */ 26, 1, 10, 12, 3, 256,          // comment: read push 10 - unless skip
  /* 448 */ 2, 400,                         // jump comment
];

const memory = new DataView(new ArrayBuffer(MEMORY_BYTES));
// BigInt is slow, so a stack slot is two signed 32-bit halves; `>>> 0` reads one as unsigned.
const RETURN_BASE = STACK_WORDS, SPARE = 2 * STACK_WORDS; // Slots: values, returns, one for swap.
const low = new Int32Array(SPARE + 1), high = new Int32Array(SPARE + 1);
const input = new Uint8Array(65536), pending = new Uint8Array(65536);
let inputAt = 0, inputEnd = 0, pendingEnd = 0, pendingStream = OUTPUT;
const neverWoken = new Int32Array(new SharedArrayBuffer(4));

// Node cannot wait on a non-blocking pipe synchronously, so this sleeps and tries again.
function patiently(transfer) {
  for (;; Atomics.wait(neverWoken, 0, 0, 1)) {
    try { return transfer(); }
    catch (failure) { if (failure.code !== 'EAGAIN' && failure.code !== 'EINTR') throw failure; }
  }
}
function flush() {
  for (let sent = 0; sent < pendingEnd;)
    sent += patiently(() => writeSync(pendingStream, pending, sent, pendingEnd - sent));
  pendingEnd = 0;
}
function writeByte(stream, byte) { // One buffer serves both streams, to keep them in order.
  if (stream !== pendingStream || pendingEnd === pending.length) flush();
  pendingStream = stream;
  pending[pendingEnd++] = byte;
}
function readByte() {
  if (inputAt === inputEnd) {
    flush(); // Whatever feeds the input may be waiting for an answer.
    [inputAt, inputEnd] = [0, patiently(() => readSync(INPUT, input))];
    if (inputEnd === 0) fault('the stream is cut short');
  }
  return input[inputAt++];
}
function halt(status) { flush(); process.exit(status); }
function fault(message) {
  for (const byte of Buffer.from(`machine: ${message}\n`)) writeByte(ERROR, byte);
  halt(70);
}

// A word as an address or a count. Any word that needs more than 32 bits is too large for either,
// so it becomes a number that is also too large, and faults only if it is used.
const narrow = (lo, hi) => (hi === lo >> 31 ? lo : MEMORY_BYTES);
const inside = (at, bytes) => (at >= 0 && at <= MEMORY_BYTES - bytes ? at : fault(OUTSIDE));
const lowAt = (at) => memory.getInt32(at, true), highAt = (at) => memory.getInt32(at + 4, true);
function storeWord(at, lo, hi) { memory.setInt32(at, lo, true); memory.setInt32(at + 4, hi, true); }
const numberAt = (at) => narrow(memory.getInt32(inside(at, 8), true), highAt(at));
const numberIn = (slot) => narrow(low[slot], high[slot]);
const returnSlot = (size, n) => (n >= 0 && n < size ? RETURN_BASE + size - 1 - n : fault(STACK));
const put = (slot, lo, hi) => { low[slot] = lo; high[slot] = hi; }; // Each half wraps as stored.
const copy = (to, from) => { low[to] = low[from]; high[to] = high[from]; };
const below = (x, y) => ((x >>> 0) < (y >>> 0) ? 1 : 0); // Unsigned, so also a carry or a borrow.

// These take slots of the value stack, and leave their result in slot a.
function multiply(a, b) { // The doubles err by at most 2^11, too little to change the carry.
  const product = Math.imul(low[a], low[b]);
  const carry = Math.round(((low[a] >>> 0) * (low[b] >>> 0) - (product >>> 0)) / 2 ** 32);
  put(a, product, Math.imul(low[a], high[b]) + Math.imul(high[a], low[b]) + carry);
}
const toBigInt = (slot) => (BigInt(high[slot]) << 32n) | BigInt(low[slot] >>> 0);
function divide(a, b) {
  if ((low[b] | high[b]) === 0) fault('division by zero');
  if ((high[a] | high[b]) === 0) return put(a, (low[a] >>> 0) / (low[b] >>> 0), 0);
  const quotient = toBigInt(a) / toBigInt(b);
  put(a, Number(quotient & 0xffffffffn), Number(quotient >> 32n));
}
function shiftLeft(a, bits) { // JavaScript shifts by 32 as if by 0, hence the case of 0 bits.
  if (bits >= 32) put(a, 0, low[a] << (bits - 32));
  else if (bits > 0) put(a, low[a] << bits, (high[a] << bits) | (low[a] >>> (32 - bits)));
}
function shiftRight(a, bits) {
  if (bits >= 32) put(a, high[a] >> (bits - 32), high[a] >> 31);
  else if (bits > 0) put(a, (low[a] >>> bits) | (high[a] << (32 - bits)), high[a] >> bits);
}

// By instruction, from 1 to 32: whether it has an operand, and the values it pops and pushes.
const table = (digits) => Uint8Array.from(`0${digits.replaceAll(' ', '')}`);
const OPERANDS = table('1111000000 0000000000 0000000001 11');
const POPS     = table('0010011122 2222222222 2121201110 10');
const PUSHES   = table('1000002023 1111111111 1101010001 00');

// Returning now and then lets Node optimize the whole function, rather than only the running loop.
function run({ next, depth, returns }) {
  for (let steps = 0; steps < 10000; steps++) {
    const word = numberAt(next), operandAt = next + 8;
    if (word < 1 || word > 32) fault('a bad instruction');
    const n = OPERANDS[word] ? numberAt(operandAt) : 0;
    next += 8 + 8 * OPERANDS[word];
    const a = depth - POPS[word], b = a + 1; // The slots of the page's a and b. Results start at a.
    depth = a + PUSHES[word];
    if (a < 0 || depth > STACK_WORDS) fault(STACK);
    switch (word) {
      case 1: put(a, lowAt(operandAt), highAt(operandAt)); break; // push
      case 2: next = n; break; // jump
      case 3: if ((low[a] | high[a]) === 0) next = n; break; // unless
      case 4: case 6: // enter, call
        if (returns === STACK_WORDS) fault(STACK);
        put(RETURN_BASE + returns++, next, 0);
        next = word === 4 ? n : numberIn(a); break;
      case 5: next = numberIn(returnSlot(returns--, 0)); break; // return
      case 7: copy(b, a); break; // dup
      case 8: break; // drop
      case 9: copy(SPARE, a); copy(a, b); copy(b, SPARE); break; // swap
      case 10: copy(b + 1, a); break; // over
      case 11: put(a, low[a] + low[b], high[a] + high[b] + below(~low[a], low[b])); break;
      case 12: put(a, low[a] - low[b], high[a] - high[b] - below(low[a], low[b])); break;
      case 13: multiply(a, b); break;
      case 14: divide(a, b); break;
      case 15: put(a, low[a] & low[b], high[a] & high[b]); break;
      case 16: put(a, low[a] | low[b], high[a] | high[b]); break;
      case 17: put(a, low[a] ^ low[b], high[a] ^ high[b]); break;
      case 18: shiftLeft(a, low[b] & 63); break;
      case 19: shiftRight(a, low[b] & 63); break;
      case 20: put(a, high[a] === high[b] ? below(low[a], low[b]) : +(high[a] < high[b]), 0); break;
      case 21: put(a, +(low[a] === low[b] && high[a] === high[b]), 0); break;
      case 22: { const at = inside(numberIn(a), 8); put(a, lowAt(at), highAt(at)); break; } // @
      case 23: storeWord(inside(numberIn(b), 8), low[a], high[a]); break; // !
      case 24: put(a, memory.getUint8(inside(numberIn(a), 1)), 0); break; // @byte
      case 25: memory.setUint8(inside(numberIn(b), 1), low[a]); break; // !byte
      case 26: put(a, readByte(), 0); break;
      case 27: writeByte(OUTPUT, low[a]); break;
      case 28: writeByte(ERROR, low[a]); break;
      case 29: return halt(low[a] & 255);
      case 30: copy(a, returnSlot(returns, n)); break; // get
      case 31: copy(returnSlot(returns, n), a); break; // set
      case 32: returns += n; if (returns < 0 || returns > STACK_WORDS) fault(STACK); break; // grow
    }
  }
  return { next, depth, returns };
}
LOADER.forEach((word, index) => storeWord(8 * index, word, 0));
for (let state = { next: 0, depth: 0, returns: 0 }; ;) state = run(state);
