import { type JSX, render } from 'preact';
import { ActionBar, StatusBar } from './bars.tsx';
import { BindingList, BindingSheet } from './bindings.tsx';
import { Controls } from './controls.tsx';
import { CueControls } from './cue.tsx';
import { Errors } from './errors.tsx';
import { useShown } from './hooks.ts';
import { link } from './link.ts';
import { Meters } from './meters.tsx';
import { Monitor } from './monitor.tsx';
import { Output } from './params.tsx';
import { Presets } from './presets.tsx';
import { Scenes } from './scenes.tsx';
import './styles/layout.css';
import './styles/inputs.css';
import './styles/sections.css';
import './styles/meters.css';
import './styles/scenes.css';
import './styles/controls.css';
import './styles/bindings.css';

function App(): JSX.Element {
  const [connection, isMapping] = [useShown('connection'), useShown('mapping')];
  return (
    <main class={isMapping ? `${connection} mapping` : connection}>
      <StatusBar />
      <Monitor />
      <div class="desk">
        <Meters />
        <div class="middle">
          <Scenes />
          <Presets />
          <CueControls />
          <Output />
          <BindingList />
        </div>
        <Controls />
        <Errors />
      </div>
      <BindingSheet />
      <ActionBar />
    </main>
  );
}

// A clicked button would keep the focus, and the next space would press it again where a tap was meant.
addEventListener('click', ({ detail }) => {
  if (detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
});
render(<App />, document.body);
link.connect();
