import type { JSX } from 'preact';
import { type Binding, sourceOf } from '../../control/bindings/binding.ts';
import type { PanelBinding } from '../types.ts';
import { clamp, Menu, NumberField } from './inputs.tsx';
import { link } from './link.ts';

type Mode = Pick<Binding, 'encoder' | 'fine' | 'toggle'>;

/** Makers disagree on the names of the encodings, so they go by the bytes for a step up and down. */
const MODES: Record<string, Mode> = {
  plain: {},
  toggle: { toggle: true },
  '14-bit': { fine: true },
  'encoder 1/127': { encoder: 'twos-complement' },
  'encoder 65/63': { encoder: 'binary-offset' },
  'encoder 1/65': { encoder: 'sign-bit' },
};

export const sourceLabel = ({ from }: Binding): string =>
  from
    .replace(/^midi\/cc\//, 'cc')
    .replace(/^midi\/note\//, 'note ')
    .replace(/^(audio\/|lfo\/|osc(?=\/))/, '');

function modesFor({ binding, kind }: PanelBinding): string[] {
  const source = sourceOf(binding.from);
  return Object.entries(MODES)
    .filter(([, { toggle, fine, encoder }]) => {
      if (toggle) return source?.kind !== 'lfo' && kind !== 'trigger';
      return source?.kind === 'cc' ? !fine || source.number < 32 : !fine && !encoder;
    })
    .map(([name]) => name);
}

function modeOf({ toggle, fine, encoder }: Binding): string {
  const wanted = encoder === true ? 'twos-complement' : encoder;
  const isIt = (mode: Mode): boolean =>
    Boolean((toggle && mode.toggle) || (fine && mode.fine) || (wanted && mode.encoder === wanted));
  return Object.entries(MODES).find(([, mode]) => isIt(mode))?.[0] ?? 'plain';
}

export function BindingEditor({ entry }: { entry: PanelBinding }): JSX.Element {
  const { binding, kind, lack } = entry;
  const { from, device, channel, curve = 1, smooth = 0, beats = 4, invert = false } = binding;
  const label = sourceLabel(binding);
  const [start, end] = binding.range ?? entry.range ?? [];
  const modes = modesFor(entry);
  const glides = kind === 'number' || kind === 'whole';
  const change = (keys: Partial<Binding>): void =>
    link.send({ type: 'bind', added: [{ ...binding, ...keys }], removed: [binding] });
  const field = (name: string, value: number, keys: (value: number) => Partial<Binding>): JSX.Element => (
    <div class="part" data-part={name}>
      <NumberField label={`${label} ${name}`} value={value} onChange={(next) => change(keys(next))} />
    </div>
  );
  return (
    <div class="binding">
      <div class="title">
        <p>
          <b>{label}</b>{' '}
          <span class="hint">{[device, channel && `channel ${channel}`].filter(Boolean).join(', ')}</span>
        </p>
        {modes.length > 1 && (
          <Menu
            label={`${label} mode`}
            value={modeOf(binding)}
            choices={modes}
            onChange={(mode) =>
              change({ encoder: undefined, fine: undefined, toggle: undefined, ...MODES[mode] })
            }
          />
        )}
        {kind !== 'trigger' && (
          <button
            type="button"
            aria-pressed={invert}
            onClick={() => change({ invert: !invert || undefined })}
          >
            Invert
          </button>
        )}
        <button
          type="button"
          aria-label={`Delete ${label}`}
          onClick={() => link.send({ type: 'bind', added: [], removed: [binding] })}
        >
          ✕
        </button>
      </div>
      {lack && <p class="hint">It waits: {lack}</p>}
      <div class="fields">
        {glides && typeof start === 'number' && typeof end === 'number' && (
          <>
            {field('from', start, (value) => ({ range: [value, end] }))}
            {field('to', end, (value) => ({ range: [start, value] }))}
          </>
        )}
        {glides && field('curve', curve, (value) => ({ curve: clamp(value, 0.01, 100) }))}
        {glides && field('smooth', smooth, (value) => ({ smooth: clamp(value, 0, 3600) || undefined }))}
        {from.startsWith('lfo/') && field('beats', beats, (value) => ({ beats: clamp(value, 0.01, 4096) }))}
      </div>
    </div>
  );
}
