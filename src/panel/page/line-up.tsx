import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { PARAMS } from '../../control/params.ts';
import {
  CORNER_COLOURS,
  type Corner,
  type Corners,
  isConvex,
  MAX_OVERHANG,
  type OutputView,
} from '../../protocol/mapping.ts';
import { useHeld, useShown } from './hooks.ts';
import { clamp } from './inputs.tsx';
import { link } from './link.ts';
import { ParamWidget } from './params.tsx';
import './styles/line-up.css';

const CORNER_NAMES = ['Top left', 'Top right', 'Bottom right', 'Bottom left'];
const ARROWS: Record<string, Corner> = {
  ArrowLeft: [-1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  ArrowRight: [1, 0],
};
const ARROW_SIGNS = '←↑↓→';
const SHIFT_PIXELS = 10;
/** How far outside the window a handle can still be seen. */
const MARGIN = 0.08;

const rounded = (share: number): number => Number(clamp(share, -MAX_OVERHANG, 1 + MAX_OVERHANG).toFixed(5));
const inView = (share: number): number => clamp(share, -MARGIN, 1 + MARGIN);
const pointsOf = (corners: Corners): string => corners.join(' ');

interface EditorProps extends OutputView {
  output: number;
  slice: number;
  actual: Corners;
}

/** One slice's corners, in a drawing of its window. */
function Editor({ output, slice, actual, size, slices }: EditorProps): JSX.Element {
  const [corners, setCorners] = useHeld(actual, (next) =>
    link.send({ type: 'corners', output, slice, corners: next }),
  );
  const [chosen, setChosen] = useState(0);
  const [isRefused, setRefused] = useState(false);
  const frame = useRef<HTMLDivElement>(null);
  /** Two fingers, or two keys, may move corners before the next drawing. */
  const latest = useRef(corners);
  latest.current = corners;
  /** From each pointer to its corner, so that a corner does not jump when it is picked up. */
  const grips = useRef(new Map<number, Corner>());

  function move(index: number, [x, y]: Corner): void {
    const next = latest.current.map((corner, at) =>
      at === index ? [rounded(x), rounded(y)] : corner,
    ) as Corners;
    setRefused(!isConvex(next));
    if (!isConvex(next)) return;
    latest.current = next;
    setCorners(next);
  }

  function nudge(index: number, [across, down]: Corner, pixels: number): void {
    const [x = 0, y = 0] = latest.current[index] ?? [];
    move(index, [x + (across * pixels) / size.width, y + (down * pixels) / size.height]);
  }

  function placeOf({ clientX, clientY }: PointerEvent): Corner {
    const { left = 0, top = 0, width = 1, height = 1 } = frame.current?.getBoundingClientRect() ?? {};
    return [(clientX - left) / width, (clientY - top) / height];
  }

  const handle = ([x, y]: Corner, index: number): JSX.Element => (
    <button
      type="button"
      key={index}
      aria-label={`${CORNER_NAMES[index]} corner`}
      aria-pressed={index === chosen}
      style={{
        left: `${inView(x) * 100}%`,
        top: `${inView(y) * 100}%`,
        '--corner': `rgb(${CORNER_COLOURS[index]})`,
      }}
      onFocus={() => setChosen(index)}
      onPointerDown={(event) => {
        const [fromX, fromY] = placeOf(event);
        grips.current.set(event.pointerId, [x - fromX, y - fromY]);
        event.currentTarget.setPointerCapture(event.pointerId);
        event.currentTarget.focus();
      }}
      onPointerMove={(event) => {
        const [grip, [toX, toY]] = [grips.current.get(event.pointerId), placeOf(event)];
        if (grip) move(index, [inView(toX) + grip[0], inView(toY) + grip[1]]);
      }}
      onLostPointerCapture={({ pointerId }) => grips.current.delete(pointerId)}
    />
  );

  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      // Elsewhere on the page, arrows switch scenes.
      event.preventDefault();
      event.stopPropagation();
      nudge(chosen, arrow, event.shiftKey ? SHIFT_PIXELS : 1);
    }
    addEventListener('keydown', onKey, true);
    return () => removeEventListener('keydown', onKey, true);
  });

  const [x = 0, y = 0] = corners[chosen] ?? [];
  return (
    <>
      <div class="room">
        <div class="window" ref={frame} style={{ '--aspect': size.width / size.height }}>
          <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
            {slices.map(
              (other, index) => index !== slice && <polygon key={index} points={pointsOf(other)} />,
            )}
            <polygon class={isRefused ? 'chosen refused' : 'chosen'} points={pointsOf(corners)} />
          </svg>
          {corners.map(handle)}
        </div>
      </div>
      <div class="buttons">
        {Object.entries(ARROWS).map(([name, arrow], index) => (
          <button
            type="button"
            key={name}
            aria-label={`One pixel ${name.slice(5).toLowerCase()}`}
            onClick={() => nudge(chosen, arrow, 1)}
          >
            {ARROW_SIGNS[index]}
          </button>
        ))}
        <output class={isRefused ? 'hint refused' : 'hint'}>
          {isRefused
            ? "A slice can't cross itself or bend inwards."
            : `${CORNER_NAMES[chosen]}: ${Math.round(x * size.width)}, ${Math.round(y * size.height)}`}
        </output>
      </div>
    </>
  );
}

function Sheet({ outputs, close }: { outputs: OutputView[]; close(): void }): JSX.Element {
  const outcome = useShown('written');
  const [key, setKey] = useState('');
  const all = outputs.flatMap((entry, output) =>
    entry.slices.map((actual, slice) => ({ ...entry, output, slice, actual, id: `${output}/${slice}` })),
  );
  const current = all.find(({ id }) => id === key) ?? all[0];
  return (
    <section class="line-up" aria-label="Line up">
      <div class="buttons">
        <ParamWidget address="test-pattern" label="Test pattern" param={PARAMS['test-pattern']} />
        <button type="button" onClick={() => link.send({ type: 'write' })}>
          Write corners
        </button>
        <button type="button" onClick={close}>
          Done
        </button>
      </div>
      <div class="buttons slices">
        {all.map(({ id, name, slice, slices, isAway }) => (
          <button type="button" key={id} aria-pressed={id === current?.id} onClick={() => setKey(id)}>
            {`${name}${slices.length > 1 ? `, slice ${slice + 1}` : ''}${isAway ? ' (missing)' : ''}`}
          </button>
        ))}
      </div>
      {current && <Editor key={current.id} {...current} />}
      {outcome && <output class="hint">{outcome}</output>}
    </section>
  );
}

/** The flash limiter's lamp, and the way to the line-up. */
export function Room(): JSX.Element {
  const outputs = useShown('outputs');
  const isLimiting = useShown('limiting');
  const [isOpen, setOpen] = useState(false);

  function close(): void {
    link.command({ name: 'test-pattern', on: false });
    setOpen(false);
  }

  return (
    <>
      {isLimiting && <output class="limiting">Limiting flashes</output>}
      {outputs.length > 0 && (
        <button type="button" class="to-line-up" onClick={() => (isOpen ? close() : setOpen(true))}>
          Line up
        </button>
      )}
      {isOpen && <Sheet {...{ outputs, close }} />}
    </>
  );
}
