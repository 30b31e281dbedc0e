import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { HIT_NAMES, LEVEL_NAMES } from '../../audio/analysis/names.ts';
import { type Binding, WAVES } from '../../control/bindings/binding.ts';
import type { PanelBinding } from '../types.ts';
import { BindingEditor, sourceLabel } from './binding-editor.tsx';
import { useShortcuts, useShown } from './hooks.ts';
import { link } from './link.ts';

const MOVERS = {
  audio: [...LEVEL_NAMES, ...HIT_NAMES, 'drop', 'breakdown'],
  lfo: WAVES,
};

const leadsTo = (address: string, { binding, address: spelt }: PanelBinding): boolean =>
  binding.to === address || spelt === address || spelt.startsWith(`${address}[`);

/** An address without the words that every one has. */
const shortAddress = (address: string): string =>
  address
    .replace(/^scenes\/[^/]+\//, '')
    .replace(/(^|\/)(layers|uniforms)(?=\/)/g, '')
    .replace(/^\//, '')
    .replaceAll('/', ' ');

/** Opens the sheet for an address, or without one closes it. */
function pick(address: string | null, learns = false): void {
  link.show({ picked: address });
  if (learns || link.shown.learning) link.send({ type: 'learn', address: learns ? address : null });
}

/** A control's name, and under it what moves it. */
export function BindButton({
  address,
  label,
  name = label,
  note,
}: {
  address: string;
  label: string;
  name?: string;
  note?: string;
}): JSX.Element {
  const bound = useShown('bindings').filter((entry) => leadsTo(address, entry));
  const isPicked = useShown('picked') === address;
  const sources = bound.map(({ binding }) => sourceLabel(binding)).join(' + ');
  return (
    <button
      type="button"
      class="name"
      title={`Bind ${address} to a knob, a sound or an LFO`}
      aria-label={`Bind ${label}`}
      aria-expanded={isPicked}
      onClick={() => pick(isPicked ? null : address)}
    >
      <span>{name}</span>
      <small class={sources && 'bound'}>{sources || note || '+ bind'}</small>
    </button>
  );
}

/** While it is on, a click on anything with a `data-address` picks that for the next knob or pad. */
export function LearnButton(): JSX.Element {
  const isOn = useShown('mapping');
  function toggle(): void {
    link.show({ mapping: !isOn });
    pick(null);
  }
  useShortcuts({ m: toggle, escape: () => (isOn ? toggle() : pick(null)) });
  useEffect(() => {
    if (!isOn) return;
    const done = new AbortController();
    function intercept(event: Event): void {
      const address = (event.target as Element).closest<HTMLElement>('[data-address]')?.dataset.address;
      if (address === undefined) return;
      event.stopPropagation();
      if (event.type === 'click') pick(address, true);
    }
    for (const type of ['pointerdown', 'click'])
      addEventListener(type, intercept, { capture: true, signal: done.signal });
    return () => done.abort();
  }, [isOn]);
  return (
    <button
      type="button"
      class="learn"
      title="Pick a control, then move a knob (M)"
      aria-pressed={isOn}
      onClick={toggle}
    >
      Learn
    </button>
  );
}

function Movers({
  address,
  kind,
  bound,
}: {
  address: string;
  kind: keyof typeof MOVERS;
  bound: Binding[];
}): JSX.Element {
  const present = bound.find(({ from }) => from.startsWith(`${kind}/`));
  return (
    <div class="sources">
      {MOVERS[kind].map((name) => {
        const from = `${kind}/${name}`;
        const isOn = present?.from === from;
        // Another of the same kind takes its place, and keeps its settings.
        const added = isOn ? [] : [{ ...present, from, to: present?.to ?? address }];
        return (
          <button
            type="button"
            key={name}
            aria-pressed={isOn}
            onClick={() => link.send({ type: 'bind', added, removed: present ? [present] : [] })}
          >
            {name}
          </button>
        );
      })}
    </div>
  );
}

/** What moves the address that has been picked. */
export function BindingSheet(): JSX.Element | null {
  const address = useShown('picked');
  const all = useShown('bindings');
  const isLearning = useShown('learning') === address;
  const canLearn = useShown('canLearn');
  if (address === null) return null;
  const bound = all.filter((entry) => leadsTo(address, entry));
  const bindings = bound.map(({ binding }) => binding);
  return (
    <section class="sheet" aria-label="Binding">
      <div class="title">
        <h3 title={address}>{shortAddress(address)}</h3>
        <button
          type="button"
          class="listening"
          aria-pressed={isLearning}
          onClick={() => link.send({ type: 'learn', address: isLearning ? null : address })}
        >
          {isLearning ? 'Move a knob…' : 'Learn a knob'}
        </button>
        <button type="button" onClick={() => pick(null)}>
          Done
        </button>
      </div>
      {isLearning && !canLearn && (
        <p class="hint">
          Start Glisten with <code>--midi</code> or <code>--osc PORT</code> to learn.
        </p>
      )}
      {address !== 'save' && (
        <>
          <Movers kind="audio" address={address} bound={bindings} />
          <Movers kind="lfo" address={address} bound={bindings} />
        </>
      )}
      {bound.map((entry, index) => (
        <BindingEditor key={index} entry={entry} />
      ))}
      {bound.length > 0 && <Unheard />}
    </section>
  );
}

function Unheard(): JSX.Element | null {
  const flags = useShown('unheard');
  return flags.length > 0 ? (
    <p class="hint">
      Some bindings need <code>{flags.join(' ')}</code> on the command line.
    </p>
  ) : null;
}

export function BindingList(): JSX.Element | null {
  const all = useShown('bindings');
  if (all.length === 0) return null;
  const waiting = all.filter(({ lack }) => lack).length;
  return (
    <section class="bindings" aria-label="Bindings">
      <details>
        <summary>
          <h2>
            Bindings: {all.length}
            {waiting > 0 && `, ${waiting} waiting`}
          </h2>
        </summary>
        {all.map(({ binding, lack }, index) => (
          <button
            type="button"
            key={index}
            class={lack && 'waiting'}
            title={lack ?? binding.to}
            onClick={() => pick(binding.to)}
          >
            <b>{sourceLabel(binding)}</b> {shortAddress(binding.to)}
          </button>
        ))}
        <Unheard />
      </details>
    </section>
  );
}
