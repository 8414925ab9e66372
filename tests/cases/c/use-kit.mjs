// Calls kit.wasm as a page would, with no WASI.
import assert from "node:assert";
import { readFileSync } from "node:fs";

const bytes = () => new Uint8Array(kit.memory.buffer);
const read = (at) => new TextDecoder().decode(bytes().subarray(at, bytes().indexOf(0, at)));
const write = (text) => {
  const encoded = new TextEncoder().encode(text), at = kit.qscm_allocate(encoded.length + 1);
  return bytes().set(encoded, at), at;
};
const faults = (call, text) => {
  assert.throws(call, WebAssembly.RuntimeError);
  assert.match(read(kit.qscm_error()), text);
};
const ask = (text, n) => {
  faults(() => kit.divide(1n, 0n), /division by zero/);
  assert.equal(kit.churn(30n), 40n);
  return n ? kit.relay(text, n - 1n) : write(read(text) + "é");
};
// Only `exit` needs these.
const wasi_snapshot_preview1 = new Proxy({}, { get: () => () => 0 });
const module = new WebAssembly.Module(readFileSync("kit.wasm"));
const kit = new WebAssembly.Instance(module, { env: { ask }, wasi_snapshot_preview1 }).exports;

assert.equal(kit.bump(), 101n);
assert.equal(kit.mean(1, 2), 1.5);
assert.equal(read(kit.join(write("a"), write("b"))), "ab");
assert.equal(read(kit.relay(write("in"), 2n)), "<<<iné");
const block = write("abc");
kit["fill!"](block, 2);
assert.equal(read(block), "xxc");
faults(() => kit.divide(-1n, 1n), /negative\n --> kit.qscm:/);
faults(() => kit.leave(), /status 12/);
for (let turn = 0; turn < 200; turn++) assert.throws(() => kit.depth(1n << 27n));
assert.equal(kit.bump(), 102n);
assert.equal(kit.qscm_error(), 0);
console.log("done");
