import { createReadStream, statSync } from "node:fs";
import { open } from "node:fs/promises";
import type { Readable, Writable } from "node:stream";

// A parcel is two lengths, then that much JSON, and then that many bytes of a file.

const HEADER_BYTES = 10;
const MOST_JSON_BYTES = 256 * 1024 * 1024;

const cutShort = (): Error => new Error("the line was cut");

function nextEvent(stream: Readable | Writable, wanted: string): Promise<void> {
  return new Promise((done) => {
    const events = [wanted, "end", "close"];
    const onEvent = (): void => {
      for (const event of events) stream.off(event, onEvent);
      done();
    };
    for (const event of events) stream.on(event, onEvent);
  });
}

/** Leaves in the stream whatever comes after these bytes. */
async function* takeBytes(stream: Readable, count: number): AsyncGenerator<Buffer> {
  for (let left = count; left > 0; ) {
    const chunk: Buffer | null = stream.read(Math.min(left, stream.readableLength || 1));
    if (chunk) {
      left -= chunk.length;
      yield chunk;
    } else if (stream.destroyed || stream.readableEnded) throw cutShort();
    else await nextEvent(stream, "readable");
  }
}

async function readBytes(stream: Readable, count: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of takeBytes(stream, count)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Its file, if it has one, is written to the path that `fileFor` gives. */
export async function readParcel<Content>(stream: Readable, fileFor?: () => string | undefined): Promise<Content> {
  const header = await readBytes(stream, HEADER_BYTES);
  const [jsonBytes, fileBytes] = [header.readUInt32BE(0), header.readUIntBE(4, 6)];
  if (jsonBytes > MOST_JSON_BYTES) throw new Error("it sent something that is not mu's");
  const content: Content = JSON.parse((await readBytes(stream, jsonBytes)).toString());
  if (fileBytes === 0) return content;

  const path = fileFor?.();
  if (path === undefined) throw new Error("it sent a file that nobody asked for");
  const file = await open(path, "w", 0o600);
  try {
    for await (const chunk of takeBytes(stream, fileBytes)) await file.writeFile(chunk);
  } finally {
    await file.close();
  }
  return content;
}

/** A file that is missing or empty counts as none. */
export async function writeParcel(stream: Writable, content: object, file?: string): Promise<void> {
  const json = Buffer.from(JSON.stringify(content));
  const fileBytes = (file && statSync(file, { throwIfNoEntry: false })?.size) || 0;
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(json.length, 0);
  header.writeUIntBE(fileBytes, 4, 6);
  stream.write(Buffer.concat([header, json]));
  if (!file || fileBytes === 0) return;
  for await (const chunk of createReadStream(file)) {
    if (!stream.writable) throw cutShort();
    if (!stream.write(chunk)) await nextEvent(stream, "drain");
  }
}
