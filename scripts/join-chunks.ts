import { basename } from "node:path";
import { init, parse } from "es-module-lexer";
import type { Options } from "tsup";

// In a plain bundle every function is declared at the top, and V8 loads all those declarations for each verb. A file for
// each chunk would cost as much in opening them. So the chunks stay in one file, each in a function that runs on demand.

/** For `import{a,b as c}from"…"`, `import a from"…"` and `import"…"`, which are all that the build writes. */
function toRequire(statement: string, specifier: string): string {
  const names = /^import\s*(\{[^}]*\}|[\w$]+)\s*from/.exec(statement)?.[1];
  if (!names && !/^import\s*"/.test(statement)) throw new Error(`The build cannot rewrite ${statement}`);
  return `${names ? `var ${names.replaceAll(" as ", ":")}=` : ""}__load(${JSON.stringify(specifier)})`;
}

/** Exports are taken once, as the chunk ends, so a variable that changes later cannot be one. */
function toFunctionBody(chunk: string): string {
  if (chunk.includes("__esm(")) throw new Error("A require() of an ES module would set its exports too late");
  const [imports, exports] = parse(chunk);
  let body = exports.length > 0 ? chunk.slice(0, chunk.lastIndexOf("export{")) : chunk;
  for (const { n: specifier, d: dynamicAt, ss: start, se: end } of imports.toReversed()) {
    if (specifier === undefined) throw new Error(`The build cannot follow ${chunk.slice(start, end)}`);
    const call =
      dynamicAt < 0
        ? toRequire(chunk.slice(start, end), specifier)
        : `Promise.resolve().then(()=>__load(${JSON.stringify(specifier)}))`;
    body = body.slice(0, start) + call + body.slice(end);
  }
  return `${body}\nreturn{${exports.map(({ n: name, ln: local }) => `${name}:${local}`)}}`;
}

/** Splits the build's only entry at each import(), and joins the chunks into one CommonJS file. */
export const joinChunks: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "join-chunks",
  setup(build) {
    Object.assign(build.initialOptions, { format: "esm", splitting: true, chunkNames: "[hash]", supported: {} });
    const entryFile = `${Object.keys(build.initialOptions.entryPoints ?? {})[0]}.cjs`;
    build.onEnd(async ({ outputFiles = [] }) => {
      const entry = outputFiles.find(({ path }) => basename(path) === entryFile);
      if (!entry) return;
      await init;
      const chunks = outputFiles.map(({ path, text }) => `"./${basename(path)}"(){${toFunctionBody(text)}}`);
      const text = [
        `"use strict";const __chunks={${chunks.join(",\n")}},__loaded={};`,
        "const __load=(name)=>__loaded[name]??=__chunks[name]?.()??require(name);",
        `module.exports=__load("./${entryFile}");`,
      ].join("\n");
      outputFiles.splice(0, Infinity, { ...entry, text, contents: Buffer.from(text) });
    });
  },
};
