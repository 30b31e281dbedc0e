import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { MAX_FADE_SECONDS } from '../../control/limits.ts';
import { CUES, PARAMS } from '../../control/params.ts';
import type { PanelScene } from '../types.ts';
import { useHeld, useShortcuts, useShown } from './hooks.ts';
import { clamp, Menu, NumberField, Slider } from './inputs.tsx';
import { addressOf, link } from './link.ts';
import { ParamWidget, useParam } from './params.tsx';

const SCENE_KEYS = 9;
const FADE_SLIDER_SECONDS = 8;
const AUTOPILOT_BARS = [0, 1, 2, 4, 8, 16, 32, 64];
const THUMBNAIL_RETRY_MS = 3000;

export function Scenes(): JSX.Element {
  const scenes = useShown('scenes');
  const playing = useShown('scene');
  const cued = useShown('cued');
  const play = (scene: string): void => link.command({ name: 'scene', scene });

  useShortcuts({
    ...Object.fromEntries(scenes.slice(0, SCENE_KEYS).map(({ name }, at) => [at + 1, () => play(name)])),
    arrowleft: () => link.command({ name: 'prev' }),
    arrowright: () => link.command({ name: 'next' }),
  });

  return (
    <section class="scenes" id="scenes" aria-label="Scenes">
      <h2>Scenes</h2>
      <div class="grid">
        {scenes.map((scene, index) => (
          <button
            type="button"
            key={scene.name}
            class={`scene${scene.name === cued ? ' cued' : ''}${scene.ready ? '' : ' broken'}`}
            title={scene.name}
            // In a command, a number is a place in the list.
            data-address={`scene/${Number.isNaN(Number(scene.name)) ? scene.name : index + 1}`}
            aria-label={scene.name}
            aria-pressed={scene.name === playing}
            onClick={() => play(scene.name)}
          >
            <span class="picture">
              {scene.ready ? <Thumbnail scene={scene} /> : 'not ready'}
              {scene.name === cued && <em>next</em>}
            </span>
            <span class="caption">
              <b>{index + 1}</b> {withoutNumber(scene.name, index + 1)}
            </span>
          </button>
        ))}
      </div>
      {scenes.length === 0 ? (
        <p class="hint">
          Start Glisten with <code>--scenes DIR</code> to switch between the shaders in a folder.
        </p>
      ) : (
        <div class="switching">
          <Quantize />
          <Fade />
          <Transition />
          <Autopilot />
        </div>
      )}
    </section>
  );
}

/** Files are numbered to put them in order, and the number need not stand twice. */
function withoutNumber(name: string, number: number): string {
  return name.replace(new RegExp(`^0*${number}[-_. ]+(?=.)`), '');
}

function Quantize(): JSX.Element {
  const [cue, change] = useParam('quantize', PARAMS.quantize);
  return (
    <fieldset class="cues" aria-label="When to switch">
      {CUES.map((choice) => (
        <button
          type="button"
          key={choice}
          data-address={`quantize/${choice}`}
          aria-pressed={choice === cue}
          onClick={() => change(choice)}
        >
          {choice.replace(/^\d+/, '$& ')}
        </button>
      ))}
    </fieldset>
  );
}

function Autopilot(): JSX.Element {
  const [bars, change] = useParam('autopilot', PARAMS.autopilot);
  const wordsFor = (count: number): string => (count === 0 ? 'off' : `${count} bar${count === 1 ? '' : 's'}`);
  const choices = [...new Set([...AUTOPILOT_BARS, Number(bars)])].sort((a, b) => a - b).map(wordsFor);
  return (
    <div class="part autopilot" data-part="Autopilot">
      <Menu
        label="Autopilot"
        value={wordsFor(Number(bars))}
        choices={choices}
        onChange={(words) => change(Number.parseFloat(words) || 0)}
      />
      <ParamWidget address="shuffle" param={PARAMS.shuffle} label="Shuffle" />
      {(['prev', 'next'] as const).map((name) => (
        <button
          type="button"
          key={name}
          data-address={name}
          aria-label={PARAMS[name].help}
          onClick={() => link.command({ name })}
        >
          {name === 'prev' ? '←' : '→'}
        </button>
      ))}
    </div>
  );
}

function Transition(): JSX.Element | null {
  const choices = useShown('transitions');
  const [value, change] = useParam('transition', PARAMS.transition);
  return choices.length > 1 ? (
    <div data-address="transition">
      <Menu label="Transition" value={String(value)} choices={choices} onChange={change} />
    </div>
  ) : null;
}

function Fade(): JSX.Element {
  const [seconds, change] = useHeld(useShown('fade'), (next) =>
    link.command({ name: 'fade', seconds: clamp(next, 0, MAX_FADE_SECONDS) }),
  );
  return (
    <div class="part fade" data-part="Fade" data-address="fade">
      <Slider label="Fade" value={seconds} min={0} max={FADE_SLIDER_SECONDS} step={0.1} onChange={change} />
      <NumberField label="Fade in seconds" value={seconds} onChange={change} />
      <span class="unit">s</span>
    </div>
  );
}

function Thumbnail({ scene: { name, revision } }: { scene: PanelScene }): JSX.Element {
  const [attempt, setAttempt] = useState(0);
  const [failed, setFailed] = useState(false);
  useEffect(() => {
    if (!failed) return;
    const timer = setTimeout(() => {
      setAttempt((count) => count + 1);
      setFailed(false);
    }, THUMBNAIL_RETRY_MS);
    return () => clearTimeout(timer);
  }, [failed]);
  const source = addressOf('/thumbnail', { scene: name, revision: `${revision}.${attempt}` });
  return <img src={source} alt="" draggable={false} hidden={failed} onError={() => setFailed(true)} />;
}
