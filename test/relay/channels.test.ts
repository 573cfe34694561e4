import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Transform } from "node:stream";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { Channels } from "../../src/hosts/channels";
import { readParcel, writeParcel } from "../../src/hosts/parcels";

function folder() {
  const path = mkdtempSync(join(tmpdir(), "mu-channels-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

/** A pipe that hands on what it is given in pieces of one size. */
const inPieces = (size) =>
  new Transform({
    transform(chunk, _, done) {
      for (let at = 0; at < chunk.length; at += size) this.push(chunk.subarray(at, at + size));
      done();
    },
  });

function line(onChannel, size = 65536) {
  const [there, back] = [inPieces(size), inPieces(size)];
  const options = { silentSeconds: 600, onChannel, onBreak() {} };
  const ends = [
    new Channels(back, there, { ...options, firstNumber: 1 }),
    new Channels(there, back, { ...options, firstNumber: 2 }),
  ];
  onTestFinished(() => {
    for (const end of ends) end.break();
  });
  return { near: ends[0], far: ends[1], there, back };
}

test("parcels and their files come back whole on their own channels, wherever the stream is cut", async () => {
  const root = folder();
  let count = 0;
  const newFile = () => join(root, String(count++));
  const echo = async (channel) => {
    const file = newFile();
    await writeParcel(channel, await readParcel(channel, () => file), file);
    channel.end();
  };
  const parcel = fc.tuple(fc.string({ unit: "grapheme" }), fc.constantFrom(0, 1, 70_000));
  const property = fc.asyncProperty(
    fc.array(parcel, { maxLength: 4 }),
    fc.constantFrom(7, 1000, 65536),
    async (parcels, size) => {
      const { near } = line(echo, size);
      const tripOf = async ([text, length]) => {
        const [sent, got, bytes] = [newFile(), newFile(), randomBytes(length)];
        writeFileSync(sent, bytes);
        const channel = near.openChannel();
        await writeParcel(channel, { text }, sent);
        expect(await readParcel(channel, () => got)).toEqual({ text });
        expect(existsSync(got) ? readFileSync(got).equals(bytes) : length === 0).toBe(true);
      };
      await Promise.all(parcels.map(tripOf));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test("a broken line fails what was waiting on it, and what comes later", async () => {
  const { near, back } = line(() => {});
  const waiting = readParcel(near.openChannel());
  back.destroy();
  await expect(waiting).rejects.toThrow("the line was cut");
  await expect(readParcel(near.openChannel())).rejects.toThrow("the line was cut");
});

test("text that something else writes into the stream breaks the line, and is not taken for a frame", async () => {
  const { near, back } = line(() => {});
  const waiting = readParcel(near.openChannel());
  back.write("You have new mail.\n");
  await expect(waiting).rejects.toThrow("the line was cut");
});

test("a file that is cut short, or that nobody asked for, is an error", async () => {
  const file = join(folder(), "file");
  writeFileSync(file, "0123456789");
  const whole = new PassThrough();
  await writeParcel(whole, {}, file);
  const bytes = whole.read();
  await expect(readParcel(new PassThrough().end(bytes.subarray(0, -1)), () => file)).rejects.toThrow(
    "the line was cut",
  );
  await expect(readParcel(new PassThrough().end(bytes))).rejects.toThrow("nobody asked for");
});
