import { setFlagsFromString } from "node:v8";

// Where there is a fetch, ink's layout engine uses it on its own inlined WebAssembly, which loads Node's whole HTTP client.
Reflect.deleteProperty(globalThis, "fetch");

// Each reading of a large graph leaves garbage, and by default V8 lets the heap grow to several times what is in use.
// The start is spared, since collecting more often would slow the first frame.
setTimeout(setFlagsFromString, 2000, "--optimize-for-size").unref();
