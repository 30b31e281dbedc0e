/** Status bytes. Those below 0xf0 carry their channel in the low four bits. */
export const NOTE_OFF = 0x80;
export const NOTE_ON = 0x90;
export const CONTROL_CHANGE = 0xb0;
export const PROGRAM_CHANGE = 0xc0;
const CHANNEL_PRESSURE = 0xd0;
export const SYSTEM = 0xf0;
export const SONG_POSITION = 0xf2;
export const CLOCK = 0xf8;
export const START = 0xfa;
export const CONTINUE = 0xfb;
export const STOP = 0xfc;

/** The status without its channel. */
export function kindOf(status: number): number {
  return status < SYSTEM ? status & 0xf0 : status;
}

/** Whether the bytes are one whole message, of a kind that is of use to a show. */
export function isPlayable([status = 0, ...data]: number[]): boolean {
  return data.length === dataLength(status) && data.every((byte) => byte >= 0 && byte < 0x80);
}

function dataLength(status: number): number | undefined {
  const kind = kindOf(status);
  if (kind === PROGRAM_CHANGE || kind === CHANNEL_PRESSURE) return 1;
  if (kind === SONG_POSITION || (kind >= NOTE_OFF && kind < SYSTEM)) return 2;
  return kind === CLOCK || kind === START || kind === CONTINUE || kind === STOP ? 0 : undefined;
}
