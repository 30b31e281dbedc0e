// Libraries that no package manager has here are fetched from their makers, into vendor/.
import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { root, say } from './project.js';

export const VENDOR_FOLDER = join(root, 'vendor');
const TIMEOUT_MS = 120_000;
/** GLFW's are under 4 MB. */
const MAX_BYTES = 50e6;

export function releaseOf({ releases = {} }) {
  return releases[`${process.platform}-${process.arch}`] ?? releases[process.platform];
}

/** Puts one file of a zip archive into `folder`. If that fails, it says why, and nothing is written. */
export async function fetchRelease(title, { url, sha256, file }, folder = VENDOR_FOLDER) {
  say(`fetching ${title} from its makers: ${url}`);
  try {
    const archive = await download(url);
    const found = createHash('sha256').update(archive).digest('hex');
    if (found !== sha256) throw new Error(`its SHA-256 is ${found}, and should be ${sha256}`);
    const path = join(folder, basename(file));
    const contents = unzipOne(archive, file);
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${path}.part`, contents);
    renameSync(`${path}.part`, path);
  } catch (error) {
    say(`${title} could not be fetched: ${error.cause?.message || error.message}.`);
  }
}

async function download(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const chunks = [];
  let length = 0;
  for await (const chunk of response.body) {
    length += chunk.length;
    if (length > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 1e6} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Its checksum has been checked, so the archive is well formed. */
function unzipOne(zip, name) {
  const DIRECTORY_ENTRY = 0x02014b50;
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  for (let at = zip.readUInt32LE(end + 16); zip.readUInt32LE(at) === DIRECTORY_ENTRY; ) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) =>
      zip.readUInt16LE(at + field),
    );
    if (zip.toString('utf8', at + 46, at + 46 + nameLength) === name) {
      const header = zip.readUInt32LE(at + 42);
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      const data = zip.subarray(start, start + zip.readUInt32LE(at + 20));
      const isStored = zip.readUInt16LE(at + 10) === 0;
      return isStored ? data : inflateRawSync(data);
    }
    at += 46 + nameLength + extraLength + commentLength;
  }
  throw new Error(`it does not hold ${name}`);
}
