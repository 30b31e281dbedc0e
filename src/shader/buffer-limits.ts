import { largeBufferBytes, MAX_BUFFER_BYTES, MAX_BUFFER_SIDE, wantedSize } from '../protocol/buffer-size.ts';
import type { Size } from '../protocol/frame.ts';
import { errorIn } from './diagnostics.ts';
import type { LayerPlan } from './dialects/dialect.ts';

/** A shader is judged before the picture's size is known. */
const USUAL_PICTURE: Size = { width: 1280, height: 720 };

/** Refuses buffers that would take too much memory, and gives a note for each that is cut down. */
export function checkBuffers({ buffers = {}, specs = {}, passes }: LayerPlan): string[] {
  const values = Object.fromEntries(Object.entries(specs).map(([name, { initial }]) => [name, initial]));
  const bytes = largeBufferBytes(Object.values(buffers), USUAL_PICTURE, values);
  if (bytes > MAX_BUFFER_BYTES) {
    throw errorIn(
      passes.map(({ fragment }) => fragment.files.at(-1)?.name).findLast(Boolean) ?? '',
      `its buffers would take ${Math.ceil(bytes / 1e6)} MB, and the limit is ${MAX_BUFFER_BYTES / 1e6} MB. ` +
        'Make them smaller, or use fewer',
    );
  }
  return Object.entries(buffers).flatMap(([name, spec]) => {
    const { width, height } = wantedSize(spec, USUAL_PICTURE, values);
    return Math.max(width, height) > MAX_BUFFER_SIDE
      ? `the buffer ${name} asks for ${width}x${height}, and is cut to the limit of ${MAX_BUFFER_SIDE} a side.`
      : [];
  });
}
