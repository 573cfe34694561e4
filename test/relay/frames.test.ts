import fc from "fast-check";
import { expect, test } from "vitest";
import { MusterError } from "../../src/base/errors";
import { encodeFrame, FrameReader, MAX_OPENING_BYTES, toAnswer, toOpening } from "../../src/relay/frames";

const RUNS = { seed: 23, numRuns: process.env.MU_TEST_FULL ? 50_000 : 400 };

const word = fc.string({ unit: "binary" }).filter((text) => !text.includes("\0"));
const opening = fc.record({ id: fc.stringMatching(/^[\w-]{1,64}$/), args: fc.array(word) });
const cuts = fc.array(fc.nat());

function readInPieces(bytes, points) {
  const reader = new FrameReader(() => MAX_OPENING_BYTES);
  const ends = [...points.map((point) => point % (bytes.length + 1)), bytes.length].sort((a, b) => a - b);
  return ends.flatMap((end, index) => [...reader.read(bytes.subarray(ends[index - 1] ?? 0, end))]);
}

function expectCallOrRefusal(read) {
  let calls = [];
  try {
    calls = read();
  } catch (error) {
    expect(error).toBeInstanceOf(MusterError);
    expect(error.exitCode).toBe(2);
  }
  for (const call of calls) {
    expect(Object.keys(call)).toEqual(["id", "args"]);
    expect(call.id).toMatch(/^[\w-]{1,64}$/);
    expect(call.args.filter((each) => typeof each !== "string" || each.includes("\0"))).toEqual([]);
  }
}

test("calls come out as they went in, wherever the stream is cut", () => {
  fc.assert(
    fc.property(fc.array(opening), cuts, (calls, points) => {
      expect(readInPieces(Buffer.concat(calls.map(encodeFrame)), points).map(toOpening)).toEqual(calls);
    }),
    RUNS,
  );
});

test("a damaged call, or noise, gives a well-formed call or a refusal", () => {
  const damaged = fc
    .tuple(opening, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }))
    .map(([call, edits]) => {
      const bytes = encodeFrame(call);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      return bytes;
    });
  const noise = fc.uint8Array().map((bytes) => Buffer.from(bytes));
  const id = fc.oneof(fc.constant("a"), fc.jsonValue());
  const args = fc.oneof(fc.jsonValue(), fc.array(fc.oneof(fc.jsonValue(), fc.constant("a\0b"))));
  const misshapen = fc.oneof(fc.jsonValue(), fc.record({ id, args, env: fc.jsonValue() })).map(encodeFrame);

  fc.assert(
    fc.property(fc.oneof(damaged, noise, misshapen), cuts, (bytes, points) =>
      expectCallOrRefusal(() => readInPieces(bytes, points).map(toOpening)),
    ),
    RUNS,
  );
});

test.for([{}, { to: "1" }, { to: 1.5 }, { to: 1, data: [] }, { to: 1, failure: 7 }])("%j is no answer", (frame) => {
  expect(() => toAnswer(frame)).toThrow("an answer was expected");
});

test("an oversized call is refused on its first four bytes", () => {
  const header = (length) => Buffer.from(length.toString(16).padStart(8, "0"), "hex");

  expect(readInPieces(header(MAX_OPENING_BYTES), [])).toEqual([]);
  for (const length of [MAX_OPENING_BYTES + 1, 2 ** 32 - 1])
    expect(() => readInPieces(header(length), [1, 2])).toThrow(`The call is ${length} bytes`);
});
