import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../errors.ts';
import { openNdiSender } from '../../native/ndi.ts';
import type { FrameSink } from './sink.ts';

/** A stage that has just been replaced may hold the name for a moment longer. */
const RETRY_MS = [200, 500, 1000, 2000];

export async function ndiSink(name: string, fps: number): Promise<FrameSink> {
  let opened = openNdiSender(name, fps);
  for (const ms of RETRY_MS) opened ??= await delay(ms).then(() => openNdiSender(name, fps));
  const sender = opened;
  if (!sender)
    throw new UserError(`The runtime refused the name "${name}". If another program has it, choose another.`);
  let upright = new Uint8Array();
  return {
    name,
    takesAlpha: true,
    async write({ bytes, width, height }) {
      // The runtime's codec takes pixels in pairs.
      const size = { width: Math.max(1, width - (width % 2)), height };
      const row = size.width * 4;
      if (upright.length !== row * height) upright = new Uint8Array(row * height);
      for (let y = 0; y < height; y++) {
        const start = (height - 1 - y) * width * 4;
        upright.set(bytes.subarray(start, start + row), y * row);
      }
      sender.send(upright, size);
    },
    close: async () => sender.close(),
  };
}
