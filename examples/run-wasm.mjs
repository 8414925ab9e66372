// Runs a WASI command under Node 20 or later, with access to the environment and the current folder:
//
//   node --no-warnings run-wasm.mjs program.wasm [ARG...]

import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { WASI } from "node:wasi";

// With these on, Node 20 can crash once a module's memory has grown.
setFlagsFromString("--no-turbo-fast-api-calls");

const args = process.argv.slice(2);
const granted = { args, env: process.env, preopens: { ".": "." } };
const wasi = new WASI({ version: "preview1", returnOnExit: true, ...granted });
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), wasi.getImportObject());
// Node can crash if a module ends the process from inside a call.
process.exitCode = instance.exports._start ? wasi.start(instance) : wasi.initialize(instance);
