import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_FADE_SECONDS, MAX_NAME_LENGTH } from '../../control/limits.ts';
import { useShown } from './hooks.ts';
import { clamp, NumberField } from './inputs.tsx';
import { link } from './link.ts';

export function Presets(): JSX.Element {
  const presets = useShown('presets');
  const current = useShown('preset');
  const outcome = useShown('written');
  const [seconds, setSeconds] = useState(0);
  const [name, setName] = useState('');

  function store(event: Event): void {
    event.preventDefault();
    let number = presets.length + 1;
    while (presets.includes(`preset-${number}`)) number++;
    link.command({ name: 'store', preset: name.trim() || `preset-${number}` });
    setName('');
  }

  return (
    <section class="presets" aria-label="Presets">
      <h2>Presets</h2>
      <div class="buttons">
        {presets.map((preset) => (
          <button
            type="button"
            key={preset}
            data-address={seconds > 0 ? `preset/${preset}/${seconds}` : `preset/${preset}`}
            aria-pressed={preset === current}
            onClick={() => link.command({ name: 'preset', preset, seconds })}
          >
            {preset}
          </button>
        ))}
        {presets.length > 0 && (
          <div class="part" data-part="Morph">
            <NumberField
              label="Morph time"
              value={seconds}
              onChange={(next) => setSeconds(clamp(next, 0, MAX_FADE_SECONDS))}
            />
            <span class="unit">s</span>
          </div>
        )}
      </div>
      <form class="buttons" onSubmit={store}>
        <input
          type="text"
          aria-label="Preset name"
          placeholder="name"
          maxLength={MAX_NAME_LENGTH}
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button type="submit" title="Keep the present values as a preset">
          Store
        </button>
        <button
          type="button"
          title="Write the values, presets and bindings into the show file"
          onClick={() => link.send({ type: 'write' })}
        >
          Write show
        </button>
      </form>
      {outcome && <output class="hint">{outcome}</output>}
    </section>
  );
}
