// What bindings add to the making of a frame, and what reading OSC by hand saves. Flag: --bindings 200.
import OSC from 'osc-js';
import { readPacket } from '../src/control/osc/packet.ts';
import { oscMessage } from '../test/control/osc-packets.ts';
import { showOf } from '../test/document/support.ts';
import { interleavedMedians, numberFlags, report, timeMs } from './support/index.ts';

const { bindings } = numberFlags({ bindings: 200 });
const FRAMES = 200;
const LAYERS = 10;
const MOVING = ['audio/bass, smooth: 0.1', 'lfo/sine', 'audio/kick, curve: 2', 'lfo/random, range: [1, 3]'];
const size = { width: 1920, height: 1080 };

/** Every layer plays, and every uniform has been set. Each frame brings one MIDI message. */
function frameCost(source?: (index: number) => string): () => Promise<number> {
  const names = Array.from({ length: Math.ceil(bindings / LAYERS) }, (_, index) => `u${index}`);
  const list = Array.from(
    { length: source ? bindings : 0 },
    (_, index) =>
      `{ to: layers/${index % LAYERS}/uniforms/u${Math.floor(index / LAYERS)}, from: ${source?.(index)} }`,
  );
  const layers = Array.from({ length: LAYERS }, (_, index) => `${index}.glsl`);
  const { show, setBare, warnings } = showOf(
    `version: 1\nlayers: [${layers}]\nbindings: [${list}]`,
    Object.fromEntries(names.map((name) => [name, { initial: [1] }])),
  );
  if (warnings.length > 0 || show.bindings.routes.some(({ target }) => !target))
    throw new Error(`Not every binding works. ${warnings.join(' ')}`);
  for (const name of names) setBare(name, 0.5);
  let frame = 0;
  const audio = {
    read: (clock: number) => ({ values: { bass: [clock % 1], kick: [(2 * clock) % 1] } }),
    texture: () => undefined,
  };
  return async () =>
    (await timeMs(() => {
      for (const end = frame + FRAMES; frame < end; frame++) {
        show.apply({ type: 'midi', bytes: [0xb0, frame % 100, frame % 127] }, frame / 60);
        show.frame({ clock: frame / 60, size, audio });
      }
    })) / FRAMES;
}

const packet = oscMessage('/1/fader1', [0.5]);
const view = new DataView(new Uint8Array(packet).buffer);
const reading = (read: () => unknown) => () =>
  timeMs(() => {
    for (let count = 0; count < 2000; count++) read();
  });

const ms = await interleavedMedians(61, {
  none: frameCost(),
  moving: frameCost((index) => MOVING[index % MOVING.length] ?? ''),
  knobs: frameCost((index) => `midi/cc/${index % 100}, smooth: 0.1`),
  byHand: reading(() => readPacket(packet, () => {})),
  library: reading(() => new OSC.Message('/').unpack(view)),
});
const target = { atMost: 0.2 };
report(`${bindings} bindings over ${LAYERS} layers`, [
  { name: 'making a frame with none', value: ms.none, unit: 'ms' },
  { name: 'added by sounds and LFOs', value: ms.moving - ms.none, unit: 'ms', target },
  { name: 'added by smoothed knobs', value: ms.knobs - ms.none, unit: 'ms', target },
  { name: "osc-js's time for a fader's message", value: ms.library / ms.byHand, unit: 'x ours' },
]);
