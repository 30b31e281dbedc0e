const HEADER_BYTES = 136;
const START_BYTE = 0xff;
const START_CODE = Buffer.from([0x24, 0x35, 0x68, 0x79]);
const START_CODE_AT = 8;
const TYPE_AT = 1;
const SIZE_AT = 12;
const PADDING_AT = 15;
const JPEG_TYPE = 1;
/** Real pictures are well under 1 MB. A larger claim is garbage that happens to look like a header. */
const MAX_PAYLOAD_BYTES = 4 * 2 ** 20;

/** Finds the JPEGs in a Sony liveview stream, however it is cut up and whatever lies between its packets. */
export class LiveviewParser {
  private chunks: Buffer[] = [];
  private held = 0;
  /** How many bytes it takes to get any further. Until then, chunks are not even joined. */
  private needed = HEADER_BYTES;

  /** The JPEGs that this chunk completes, oldest first. */
  push(chunk: Buffer): Buffer[] {
    this.chunks.push(chunk);
    this.held += chunk.length;
    if (this.held < this.needed) return [];

    const jpegs: Buffer[] = [];
    let rest = skipToHeader(Buffer.concat(this.chunks));
    for (; rest.length >= packetLength(rest); rest = skipToHeader(rest.subarray(packetLength(rest)))) {
      if (rest[TYPE_AT] === JPEG_TYPE)
        jpegs.push(rest.subarray(HEADER_BYTES, HEADER_BYTES + payloadLength(rest)));
    }
    this.chunks = [rest];
    this.held = rest.length;
    this.needed = packetLength(rest);
    return jpegs;
  }
}

/** Drops bytes up to the first header, or up to what may yet turn out to be the start of one. */
function skipToHeader(bytes: Buffer): Buffer {
  let code = bytes.indexOf(START_CODE, START_CODE_AT);
  for (; code >= 0; code = bytes.indexOf(START_CODE, code + 1)) {
    const packet = bytes.subarray(code - START_CODE_AT);
    if (packet[0] !== START_BYTE) continue;
    if (packet.length < HEADER_BYTES || payloadLength(packet) <= MAX_PAYLOAD_BYTES) return packet;
  }
  return bytes.subarray(-(START_CODE_AT + START_CODE.length - 1));
}

function payloadLength(packet: Buffer): number {
  return packet.readUIntBE(SIZE_AT, 3);
}

/** As far as is known: a header that is not yet whole can't say more. */
function packetLength(packet: Buffer): number {
  if (packet.length < HEADER_BYTES) return HEADER_BYTES;
  return HEADER_BYTES + payloadLength(packet) + packet.readUInt8(PADDING_AT);
}
