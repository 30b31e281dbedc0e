import type { JSX } from 'preact';
import { PARAMS, type Param, type Value } from '../../control/params.ts';
import { BindButton } from './bindings.tsx';
import { useHeld, useSelected } from './hooks.ts';
import { clamp, Menu, NumberField, Slider } from './inputs.tsx';
import { link } from './link.ts';

interface ParamProps {
  address: string;
  param: Param;
  label: string;
  /** A shorter label, to show where the layer's name is near. */
  name?: string;
}

/** A value of the tree, and a way to set it. */
export function useParam(address: string, param: Param): [Value | undefined, (value: Value) => void] {
  const [field = ''] = Object.keys(param.args);
  return useHeld(useSelected(({ params }) => params[address]) ?? param.initial, (value) =>
    link.command({ name: address, [field]: value }),
  );
}

/** The control that suits a parameter's declaration. */
export function ParamWidget({ address, param, label, name = label }: ParamProps): JSX.Element {
  const [value, change] = useParam(address, param);
  const { type, min = 0, max = 1, words = [] } = Object.values(param.args)[0] ?? {};
  if (type === 'word') return <Menu label={label} value={String(value)} choices={words} onChange={change} />;
  if (type === 'switch') {
    return (
      <button
        type="button"
        data-address={address}
        title={param.help}
        aria-label={label}
        aria-pressed={value === true}
        onClick={() => change(!value)}
      >
        {name}
      </button>
    );
  }
  const number = typeof value === 'number' ? value : Number(param.initial);
  const onChange = (next: number): void => change(clamp(next, min, max));
  return (
    <div class="part" data-part="" title={param.help}>
      <Slider label={label} value={number} {...{ min, max, onChange, address }} />
      <NumberField label={label} value={number} onChange={onChange} />
      {words.map((word) => (
        <button
          type="button"
          key={word}
          aria-pressed={value === word}
          onClick={() => change(value === word ? number : word)}
        >
          {word}
        </button>
      ))}
    </div>
  );
}

export function ParamRow(props: Required<ParamProps>): JSX.Element {
  return (
    <div class="control param" data-address={props.address}>
      <BindButton address={props.address} label={props.label} name={props.name} />
      <ParamWidget {...props} />
    </div>
  );
}

const PLAIN = Object.entries<Param>(PARAMS).filter(
  ([, { initial, panel }]) => initial !== undefined && !panel,
);
const isSwitch = ([, { initial }]: [string, Param]): boolean => typeof initial === 'boolean';

/** Every value at the top of the tree that has no control of its own elsewhere. */
export function Output(): JSX.Element {
  return (
    <section class="output" id="output" aria-label="Output">
      <h2>Output</h2>
      {PLAIN.filter((entry) => !isSwitch(entry)).map(([address, param]) => (
        <ParamRow key={address} name={address} label={address} {...{ address, param }} />
      ))}
      <div class="buttons">
        {PLAIN.filter(isSwitch).map(([address, param]) => (
          <ParamWidget key={address} label={address} {...{ address, param }} />
        ))}
      </div>
    </section>
  );
}
