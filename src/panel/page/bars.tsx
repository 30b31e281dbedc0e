import type { JSX } from 'preact';
import { LearnButton } from './bindings.tsx';
import { useShortcuts, useShown } from './hooks.ts';
import { Room } from './line-up.tsx';
import { type ConnectionState, link } from './link.ts';

const CONNECTION_TEXT: Record<ConnectionState, string> = {
  live: 'Live',
  connecting: 'Connecting…',
  expired: 'Glisten was restarted: open the new address that it printed',
};

export function StatusBar(): JSX.Element {
  const connection = useShown('connection');
  const errors = useShown('errors').length;
  const fps = useShown('fps');
  const scale = useShown('scale');
  return (
    <header>
      <h1>Glisten</h1>
      <output class={`connection ${connection}`}>{CONNECTION_TEXT[connection]}</output>
      {connection === 'live' && (
        <nav>
          <a href="#scenes">Scenes</a>
          <a href="#output">Output</a>
          <a href="#layers">Layers</a>
        </nav>
      )}
      {errors > 0 && (
        <a class="alarm" href="#errors">
          {errors} {errors === 1 ? 'error' : 'errors'}
        </a>
      )}
      {connection === 'live' && (
        <span class="rate">
          <b>{fps}</b> fps{scale !== 1 && ` at ${Math.round(scale * 100)}%`}
        </span>
      )}
      <Room />
      <LearnButton />
    </header>
  );
}

/** The buttons that must never be scrolled out of reach. */
export function ActionBar(): JSX.Element {
  const blackout = useShown('blackout');
  const saving = useShown('saving');
  const tap = (): void => link.command({ name: 'tap' });
  const clear = (): void => link.command({ name: 'clear' });
  const toggleSave = (): void => link.command({ name: 'save', on: !saving });
  const toggleBlackout = (): void => link.command({ name: 'blackout', on: !blackout });
  useShortcuts({ ' ': tap, x: clear, s: toggleSave, 0: toggleBlackout });
  return (
    <footer>
      <button
        type="button"
        data-key="space"
        data-address="tap"
        // A click comes when the finger lifts, which is off the beat. One with no count is the keyboard's.
        onPointerDown={tap}
        onClick={(event) => event.detail === 0 && tap()}
      >
        Tap
      </button>
      <button
        type="button"
        data-key="X"
        data-address="clear"
        title="Empty the feedback buffers"
        onClick={clear}
      >
        Clear
      </button>
      <button
        type="button"
        data-key="S"
        data-address="save"
        title="Save every frame"
        aria-pressed={saving}
        onClick={toggleSave}
      >
        Save
      </button>
      <button
        type="button"
        data-key="0"
        data-address="blackout"
        class="blackout"
        aria-pressed={blackout}
        onClick={toggleBlackout}
      >
        Blackout
      </button>
    </footer>
  );
}
