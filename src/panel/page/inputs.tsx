import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useSelected } from './hooks.ts';

const SLIDER_STEPS = 1000;
/** One press of an arrow key moves a slider by this share of its range. */
const KEY_STEP = 0.01;
const KEY_DIRECTIONS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

interface NumberProps {
  label: string;
  value: number;
  onChange(value: number): void;
}

interface SliderProps extends NumberProps {
  min: number;
  max: number;
  /** Without it, the slider is continuous. */
  step?: number;
  /** With it, a mark shows what a sound or an LFO makes of that part of the value. */
  address?: string;
  part?: number;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

export function Slider({
  label,
  value,
  min,
  max,
  step,
  onChange,
  address = '',
  part = 0,
}: SliderProps): JSX.Element {
  const moved = useSelected(({ moved }) => moved[address]?.[part] ?? moved[`${address}[${part}]`]?.[0]);
  // A range may run downwards, which the browser's slider can't, so that one counts steps.
  const span = max - min || 1;
  const steps = step ? Math.max(1, Math.round(Math.abs(span) / step)) : SLIDER_STEPS;
  const share = clamp((value - min) / span, 0, 1);

  function moveTo(newShare: number): void {
    const exact = min + clamp(newShare, 0, 1) * span;
    onChange(Number((step ? Math.round(exact / step) * step : exact).toPrecision(7)));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const direction = KEY_DIRECTIONS[event.key];
    if (!direction || step || event.shiftKey) return;
    event.preventDefault();
    moveTo(share + direction * KEY_STEP);
  }

  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={short(value)}
      min={0}
      max={steps}
      value={Math.round(share * steps)}
      class={moved === undefined ? undefined : 'moved'}
      style={{ '--share': share, '--moved': moved === undefined ? 0 : clamp((moved - min) / span, 0, 1) }}
      onInput={(event) => moveTo(event.currentTarget.valueAsNumber / steps)}
      onKeyDown={onKeyDown}
    />
  );
}

/** Follows the show until it is typed in; Enter or leaving it sends the number, and Escape drops it. */
export function NumberField({ label, value, onChange }: NumberProps): JSX.Element {
  const [frozen, setFrozen] = useState<string>();

  function finish(field: HTMLInputElement, typed: boolean): void {
    if (typed && Number.isFinite(Math.fround(field.valueAsNumber))) onChange(field.valueAsNumber);
    setFrozen(undefined);
  }

  return (
    <input
      type="number"
      step="any"
      aria-label={label}
      value={frozen ?? short(value)}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onInput={({ currentTarget }) => setFrozen(currentTarget.value)}
      onBlur={({ currentTarget }) => finish(currentTarget, frozen !== undefined)}
      onKeyDown={({ key, currentTarget }) => {
        if (key === 'Escape') currentTarget.value = '';
        if (key === 'Escape' || key === 'Enter') currentTarget.blur();
      }}
    />
  );
}

export function Menu({
  label,
  value,
  choices,
  onChange,
}: {
  label: string;
  value: string;
  choices: readonly string[];
  onChange(value: string): void;
}): JSX.Element {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {choices.map((choice) => (
        <option key={choice} value={choice}>
          {choice}
        </option>
      ))}
    </select>
  );
}

function short(value: number): string {
  return String(Math.abs(value) >= 100 ? Math.round(value * 10) / 10 : Number(value.toPrecision(3)));
}
