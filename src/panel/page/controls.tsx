import type { JSX } from 'preact';
import type { Control } from '../messages.ts';
import { useHeld, useShown } from './hooks.ts';
import { clamp, NumberField, Slider } from './inputs.tsx';
import { link } from './link.ts';

interface WidgetProps {
  control: Control;
  values: number[];
  change(values: number[]): void;
}

/** A control for each of the user's uniforms, under the name of its layer. */
export function Controls(): JSX.Element {
  const controls = useShown('controls');
  const values = useShown('values');
  const layers = [...new Set(controls.map(({ layer }) => layer))];
  return (
    <section class="controls" aria-label="Controls">
      <h2>Controls</h2>
      {layers.map((layer) => (
        <fieldset key={layer}>
          <legend>{layer}</legend>
          {controls.map(
            (control, index) =>
              control.layer === layer && (
                <ControlRow key={control.name} control={control} actual={values[index] ?? control.initial} />
              ),
          )}
        </fieldset>
      ))}
      {controls.length === 0 && (
        <p class="hint">
          A uniform of your own gets a control here: <code>uniform float speed = 1.0; {'// 0..4'}</code>
        </p>
      )}
    </section>
  );
}

function ControlRow({ control, actual }: { control: Control; actual: number[] }): JSX.Element {
  const { name, label, initial, cc } = control;
  const [values, change] = useHeld(actual, (next) => link.send({ type: 'set', name, values: next }));
  const untouched = initial.every((value, index) => Math.fround(value) === Math.fround(values[index] ?? 0));
  return (
    <div class="control">
      <div class="name" title={name}>
        <span>{label}</span>
        {cc !== undefined && <small>cc{cc}</small>}
      </div>
      <div class="widget">
        <Widget control={control} values={values} change={change} />
      </div>
      <button
        type="button"
        class="reset"
        aria-label={`Reset ${label}`}
        title="Back to the default"
        disabled={untouched}
        onClick={() => change(initial)}
      >
        ↺
      </button>
    </div>
  );
}

function Widget({ control, values, change }: WidgetProps): JSX.Element {
  const { label, widget } = control;
  const first = values[0] ?? 0;
  switch (widget.kind) {
    case 'sliders':
      return (
        <>
          {widget.parts.map((part, index) => {
            const name = `${label} ${part}`.trim();
            const value = values[index] ?? 0;
            const onChange = (next: number): void =>
              change(values.map((old, at) => (at === index ? next : old)));
            const { min, max, whole } = widget;
            return (
              <div class="part" key={part} data-part={part}>
                <Slider label={name} {...{ value, min, max, onChange }} step={whole ? 1 : undefined} />
                <NumberField label={name} value={value} onChange={onChange} />
              </div>
            );
          })}
        </>
      );
    case 'toggle':
      return (
        <button
          type="button"
          role="switch"
          aria-label={label}
          aria-checked={first !== 0}
          onClick={() => change([first ? 0 : 1])}
        />
      );
    case 'event':
      return (
        <button type="button" aria-label={label} aria-pressed={first !== 0} onClick={() => change([1])}>
          Fire
        </button>
      );
    case 'choice':
      return (
        <select aria-label={label} value={first} onChange={(e) => change([Number(e.currentTarget.value)])}>
          {widget.choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      );
    case 'colour':
      return <Colour control={control} values={values} change={change} />;
  }
}

function Colour({ control: { label }, values, change }: WidgetProps): JSX.Element {
  const rgb = values.slice(0, 3);
  const alpha = values.slice(3);
  return (
    <>
      <input
        type="color"
        aria-label={label}
        value={toHex(rgb)}
        onInput={(event) => change([...fromHex(event.currentTarget.value), ...alpha])}
      />
      {alpha[0] !== undefined && (
        <div class="part" data-part="a">
          <Slider
            label={`${label} alpha`}
            value={alpha[0]}
            min={0}
            max={1}
            onChange={(next) => change([...rgb, next])}
          />
        </div>
      )}
    </>
  );
}

function toHex(rgb: number[]): string {
  const bytes = rgb.map((value) => Math.round(clamp(value, 0, 1) * 255));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

function fromHex(hex: string): number[] {
  return [1, 3, 5].map((start) => Number.parseInt(hex.slice(start, start + 2), 16) / 255);
}
