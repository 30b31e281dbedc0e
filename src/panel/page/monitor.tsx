import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { CuePicture } from './cue.tsx';
import { useShown } from './hooks.ts';
import { link } from './link.ts';

async function paint(canvas: HTMLCanvasElement | null, jpeg: Blob): Promise<void> {
  const picture = await createImageBitmap(jpeg);
  if (canvas) {
    if (canvas.width !== picture.width) canvas.width = picture.width;
    if (canvas.height !== picture.height) canvas.height = picture.height;
    canvas.getContext('2d', { alpha: false })?.drawImage(picture, 0, 0);
  }
  picture.close();
}

/** What the audience sees, and what is cued. */
export function Monitor(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [blackout, holding, previewed] = [useShown('blackout'), useShown('holding'), useShown('previewed')];
  const isCueing = holding || previewed !== null;

  useLayoutEffect(() => {
    link.drawPreview = (jpeg) => paint(canvas.current, jpeg);
  }, []);

  return (
    <div class="monitor">
      {isCueing && <CuePicture paint={paint} />}
      <canvas ref={canvas} role="img" aria-label="Live preview" />
      {isCueing && <em class="tag">{previewed ?? 'Held'}</em>}
      {blackout && <strong>Blackout</strong>}
    </div>
  );
}
