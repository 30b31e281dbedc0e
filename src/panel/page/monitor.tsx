import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useShown } from './hooks.ts';
import { link } from './link.ts';

/** What the audience sees. */
export function Monitor(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const blackout = useShown('blackout');

  useLayoutEffect(() => {
    link.drawPreview = async (jpeg) => {
      const picture = await createImageBitmap(jpeg);
      const target = canvas.current;
      if (target) {
        if (target.width !== picture.width) target.width = picture.width;
        if (target.height !== picture.height) target.height = picture.height;
        target.getContext('2d', { alpha: false })?.drawImage(picture, 0, 0);
      }
      picture.close();
    };
  }, []);

  return (
    <div class="monitor">
      <canvas ref={canvas} role="img" aria-label="Live preview" />
      {blackout && <strong>Blackout</strong>}
    </div>
  );
}
