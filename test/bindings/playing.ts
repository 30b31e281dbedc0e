import { expect } from 'vitest';
import { decodeOsc } from '../../src/control/osc/decode.ts';
import { readPacket } from '../../src/control/osc/packet.ts';
import { oscMessage } from '../control/osc-packets.ts';
import { showOf } from '../document/support.ts';

export const SPEED = 'layers/a/uniforms/speed';
export const DECLARED = {
  speed: { initial: [1], spec: { range: { min: 0, max: 4 } } },
  tint: { initial: [1, 1, 1] },
  flash: { initial: [0], scalar: 'bool', spec: { widget: 'event' } },
  mode: {
    initial: [0],
    scalar: 'int',
    spec: { choices: [0, 10, 20].map((value) => ({ value, label: '' })) },
  },
};
export const SCENES = 'scenes: [one.glsl, two.glsl, three.glsl, four.glsl]';
export const text = (bindings, more = '') =>
  `version: 1\nlayers: [a.glsl]\n${more}\nbindings: [${bindings.map((binding) => `{ ${binding} }`)}]\n`;
export const fail = (_kind, message) => expect.fail(message);

export function playing(bindings, more = '') {
  const rig = showOf(text(bindings, more), DECLARED);
  const { show } = rig;
  const midi = (bytes, device = 'desk') => show.apply({ type: 'midi', bytes, device }, show.clock);
  const receive = (packet) => {
    for (const message of readPacket(packet, fail)) show.apply(decodeOsc(message, fail), show.clock);
  };
  const drawn = (frame, name) => frame.nodes.find(({ slot }) => slot === 'layers/a').values[name];
  return {
    ...rig,
    midi,
    receive,
    cc: (number, ...values) => values.map((value) => midi([0xb0, number, value])),
    tapPad: (note) => [midi([0x90, note, 90]), midi([0x80, note, 0])],
    osc: (address, ...values) => receive(oscMessage(address, values)),
    at: (seconds?, name = 'speed') => drawn(rig.frameAt(seconds), name) ?? DECLARED[name].initial,
    hear: (clock, values, name = 'speed') => {
      const audio = { read: () => ({ values }), texture: () => undefined };
      return drawn(show.frame({ clock, size: { width: 8, height: 8 }, audio }), name);
    },
    opacity: () => show.params.ofLayer('layers/a', 'opacity'),
    sceneAt: (seconds?) => rig.frameAt(seconds) && show.deck.current.name,
  };
}
