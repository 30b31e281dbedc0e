import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type OscMessage, readPacket } from '../../src/control/osc/packet.ts';
import {
  defer,
  type Files,
  fill,
  freePort,
  Glisten,
  LOOPBACK,
  tempDir,
  udpSender,
} from '../support/index.ts';

export const GAIN = fill('vec3(gain, 0, 0)', 'uniform float gain = 0.0; // 0..2');
export const GAIN_ADDRESS = 'layers/a/uniforms/gain';
export const SMALL = ['--headless', '--primary-res', '16x16', '--fps', '20'];

export const showWith = (...bindings: string[]): Files => ({
  'a.glsl': GAIN,
  'show.yaml': `version: 1\nlayers: [a.glsl]\nbindings:\n${bindings.map((keys) => `  - { ${keys} }\n`).join('')}`,
});

/** Plays show.yaml without a window, with FUDI in and OSC out. */
export async function playShow(files: Files, args: string[] = [], env = {}, dir = tempDir(files)) {
  const heard: OscMessage[] = [];
  const socket = createSocket('udp4', (packet) => heard.push(...readPacket(packet, () => {})));
  await once(socket.bind(0, LOOPBACK), 'listening');
  defer(() => socket.close());
  const port = await freePort();
  const ports = ['--port', `${port}`, '--osc-out', `${LOOPBACK}:${socket.address().port}`];
  const show = new Glisten(['show.yaml', ...SMALL, ...ports, ...args], { cwd: dir, env, input: 'open' });
  await show.waitForLine('Playing at');
  const sent = (address: string) =>
    heard.filter((message) => message.address === address).map(({ atoms }) => atoms);
  return {
    ...{ show, dir, sent, send: udpSender(port) },
    press: (key: string) => show.child.stdin.write(key),
    untilValue: (address: string, value: number | string) =>
      show.until(() => sent(`/glisten/${address}`).at(-1)?.[0] === value, {
        what: () => `${address} to be ${value}; it was ${sent(`/glisten/${address}`)}`,
      }),
  };
}
