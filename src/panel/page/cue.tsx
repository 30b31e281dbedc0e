import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { PARAMS } from '../../control/params.ts';
import { useShown } from './hooks.ts';
import { addressOf, link, onceVisible } from './link.ts';
import { useParam } from './params.tsx';
import './styles/cue.css';

const RETRY_MS = 500;

/** What the audience does not see yet. Each picture is asked for once the last is shown. */
export function CuePicture({
  paint,
}: {
  paint(canvas: HTMLCanvasElement | null, jpeg: Blob): Promise<void>;
}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const closed = new AbortController();
    const { signal } = closed;
    async function follow(): Promise<void> {
      while (!signal.aborted) {
        await new Promise<void>((resolve) => onceVisible(resolve));
        await fetch(addressOf('/cue'), { signal })
          .then(async (reply) => paint(canvas.current, await reply.blob()))
          .catch(() => new Promise((resolve) => setTimeout(resolve, RETRY_MS)));
      }
    }
    void follow();
    return () => closed.abort();
  }, [paint]);
  return <canvas ref={canvas} class="cue" role="img" aria-label="Cue monitor" />;
}

export function CueControls(): JSX.Element {
  const [scenes, playing, previewed] = [useShown('scenes'), useShown('scene'), useShown('previewed')];
  const [holding, held] = [useShown('holding'), [...new Set(useShown('held'))]];
  const [isOn] = useParam('hold', PARAMS.hold);
  const [cue] = useParam('quantize', PARAMS.quantize);
  const idle = scenes.filter(({ name }) => name !== playing);
  return (
    <section class="cueing" aria-label="Cue">
      <h2>Cue</h2>
      <div class="buttons">
        <button
          type="button"
          data-address="hold"
          title={PARAMS.hold.help}
          aria-pressed={holding}
          onClick={() => link.command({ name: 'hold', on: !isOn, cue })}
        >
          {isOn ? 'Send' : holding ? 'Sending…' : 'Hold'}
        </button>
        <button
          type="button"
          data-address="undo"
          title={PARAMS.undo.help}
          onClick={() => link.command({ name: 'undo' })}
        >
          Undo
        </button>
        {idle.length > 0 && (
          <select
            aria-label="Scene on the cue monitor"
            value={previewed ?? ''}
            onChange={({ currentTarget: { value } }) =>
              link.command({ name: 'preview', scene: value || previewed || '' })
            }
          >
            <option value="">Preview: none</option>
            {idle.map(({ name }) => (
              <option key={name} value={name}>
                Preview: {name}
              </option>
            ))}
          </select>
        )}
      </div>
      {held.length > 0 && <p class="hint">Held: {held.join(', ')}</p>}
    </section>
  );
}
