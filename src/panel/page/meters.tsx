import type { JSX } from 'preact';
import { MAX_BPM } from '../../control/limits.ts';
import { type Command, PARAMS, type ParamName } from '../../control/params.ts';
import { useShown } from './hooks.ts';
import { clamp, NumberField } from './inputs.tsx';
import { link } from './link.ts';

const LEVELS = ['level', 'bass', 'mid', 'treble'];
const HITS = ['kick', 'snare', 'hat', 'breakdown', 'drop'];
/** For a tempo that was heard wrong. */
const CORRECTIONS: [label: string, command: Command & { name: ParamName }][] = [
  ['One', { name: 'downbeat' }],
  ['÷2', { name: 'halve' }],
  ['×2', { name: 'double' }],
  ['Later', { name: 'nudge', beats: -0.05 }],
  ['Sooner', { name: 'nudge', beats: 0.05 }],
];
const BEATS_OF_A_BAR = [0, 1, 2, 3];

/** The audio uniforms under the names that a shader uses, and the beat. */
export function Meters(): JSX.Element {
  const meters = useShown('meters');
  const peers = useShown('peers');
  const read = (name: string): number => meters[name]?.[0] ?? 0;
  const share = (name: string): number => Math.round(clamp(read(name), 0, 1) * 100) / 100;
  const beatOfBar = read('bpm') > 0 ? Math.floor((read('bar') % 1) * BEATS_OF_A_BAR.length) : undefined;
  return (
    <section class="meters" aria-label="Sound">
      <div class="tempo">
        <div class="beats">
          {BEATS_OF_A_BAR.map((beat) => (
            <i key={beat} class={beat === beatOfBar ? `lit ${beat ? '' : 'downbeat'}` : ''} />
          ))}
        </div>
        {peers !== null && (
          <span class="unit" title="Other programs in the Link session">
            Link {peers}
          </span>
        )}
        <NumberField
          label="Tempo"
          value={read('bpm')}
          onChange={(bpm) => link.command({ name: 'bpm', bpm: clamp(bpm, 0, MAX_BPM) })}
        />
        <span class="unit" data-address="bpm">
          bpm
        </span>
        <button
          type="button"
          title="Follow the music's tempo again"
          onClick={() => link.command({ name: 'bpm', bpm: 0 })}
        >
          Auto
        </button>
      </div>
      {beatOfBar !== undefined && (
        <div class="buttons">
          {CORRECTIONS.map(([label, command]) => (
            <button
              type="button"
              key={label}
              data-address={Object.values(command).join('/')}
              title={PARAMS[command.name].help}
              onClick={() => link.command(command)}
            >
              {label}
            </button>
          ))}
        </div>
      )}
      {LEVELS.some((name) => meters[name]) ? (
        <div class="sound">
          <div class="levels">
            {LEVELS.map((name) => (
              <div key={name} class="level" data-name={name}>
                <i style={{ transform: `scaleX(${share(name)})` }} />
              </div>
            ))}
          </div>
          <Spectrum bands={meters.bands ?? []} />
          <div class="hits">
            {HITS.map((name) => (
              <span key={name} class={share(name) > 0.4 ? 'lit' : ''}>
                {name}
              </span>
            ))}
          </div>
        </div>
      ) : (
        <p class="hint">
          No sound. Start Glisten with <code>--audio mic</code> to see meters.
        </p>
      )}
    </section>
  );
}

function Spectrum({ bands }: { bands: number[] }): JSX.Element {
  const bars = bands.map((band, index) => `M${index + 0.5} 1v${-clamp(band, 0.02, 1).toFixed(2)}`);
  return (
    <svg class="spectrum" viewBox={`0 0 ${bands.length || 1} 1`} preserveAspectRatio="none">
      <title>bands</title>
      <path d={bars.join('')} />
    </svg>
  );
}
