import type { JSX } from 'preact';
import { lastPartOf, uniformAddress } from '../../control/address.ts';
import { LAYER_PARAMS, type Param } from '../../control/params.ts';
import type { Control, View } from '../messages.ts';
import { BindButton } from './bindings.tsx';
import { useHeld, useShown } from './hooks.ts';
import { clamp, NumberField, Slider } from './inputs.tsx';
import { link } from './link.ts';
import { ParamRow, ParamWidget, useParam } from './params.tsx';

interface WidgetProps {
  control: Control;
  values: number[];
  change(values: number[]): void;
}

/** The rest of a layer's parameters each get a row. */
const IN_STRIP: string[] = ['enabled', 'blend'];

/** For each layer that is playing: its strip, and a control for each of its uniforms. */
export function Controls(): JSX.Element {
  const layers = useShown('layers');
  const params = useShown('params');
  const controls = useShown('controls');
  const values = useShown('values');
  return (
    <section class="controls" id="layers" aria-label="Controls">
      <h2>Layers</h2>
      {layers.map(({ address, ...layer }) => (
        <fieldset
          key={address}
          aria-label={lastPartOf(address)}
          class={params[`${address}/enabled`] ? '' : 'off'}
        >
          <Strip layer={{ address, ...layer }} />
          {Object.entries<Param>(LAYER_PARAMS)
            .filter(([name]) => !IN_STRIP.includes(name) && `${address}/${name}` in params)
            .map(([name, param]) => (
              <ParamRow
                key={name}
                address={`${address}/${name}`}
                label={`${lastPartOf(address)} ${name}`}
                {...{ name, param }}
              />
            ))}
          {controls.map(
            (control, index) =>
              control.address === address && (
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

function Strip({ layer: { address, path, isPreviewed } }: { layer: View['layers'][number] }): JSX.Element {
  const name = lastPartOf(address);
  const [enabled, setEnabled] = useParam(`${address}/enabled`, LAYER_PARAMS.enabled);
  return (
    <div class="strip">
      <button
        type="button"
        role="switch"
        data-address={`${address}/enabled`}
        aria-label={`${name} enabled`}
        aria-checked={enabled === true}
        onClick={() => setEnabled(!enabled)}
      />
      <h3 title={path}>
        {name}
        {isPreviewed && <em> on the cue monitor</em>}
        <small>{path.replace(/^.*[\\/]/, '')}</small>
      </h3>
      <div data-address={`${address}/blend`}>
        <ParamWidget address={`${address}/blend`} param={LAYER_PARAMS.blend} label={`${name} blend`} />
      </div>
    </div>
  );
}

function ControlRow({ control, actual }: { control: Control; actual: number[] }): JSX.Element {
  const { name, label, initial, cc } = control;
  const address = uniformAddress(control.address, name);
  const [values, change] = useHeld(actual, (next) => link.command({ name: address, values: next }));
  const untouched = initial.every((value, index) => Math.fround(value) === Math.fround(values[index] ?? 0));
  return (
    <div class="control" data-address={address}>
      <BindButton address={address} label={label} note={cc === undefined ? undefined : `cc${cc}`} />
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
                <Slider
                  label={name}
                  address={uniformAddress(control.address, control.name)}
                  part={index}
                  {...{ value, min, max, onChange }}
                  step={whole ? 1 : undefined}
                />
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
