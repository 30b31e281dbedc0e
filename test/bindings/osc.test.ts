import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { DiscoveredService } from 'oscquery';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { bundled } from '../../src/paths.ts';
import { oscMessage } from '../control/osc-packets.ts';
import { startPd } from '../control/support.ts';
import { Namespace } from '../link/rig.ts';
import {
  BLUE,
  defer,
  fill,
  freePort,
  GLISTEN,
  GREEN,
  LOOPBACK,
  RED,
  RGB,
  render,
  runGlisten,
  runOk,
  startShow,
  tempDir,
  udpSender,
  writeFiles,
} from '../support/index.ts';
import { GAIN, GAIN_ADDRESS, playShow, SMALL, showWith } from './support.ts';

const GAIN_PATH = `/glisten/${GAIN_ADDRESS}`;

/** A falling thump twice a second. */
async function kicks() {
  const path = join(tempDir(), 'kicks.wav');
  const thump = 'aevalsrc=sin(2*PI*(50*mod(t\\,0.5)-3*exp(-30*mod(t\\,0.5))))*exp(-12*mod(t\\,0.5)):d=20';
  await runOk('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', thump, path]);
  return path;
}

describe('--oscquery', () => {
  async function get(port, path, headers = {}) {
    const [response] = await once(request({ host: LOOPBACK, port, path, headers }).end(), 'response');
    return [response.statusCode, Buffer.concat(await response.toArray()).toString()];
  }

  test("the oscquery package's client reads the tree; LISTEN and PATH_CHANGED follow it", async () => {
    const port = await freePort();
    const files = {
      'a.glsl': GAIN,
      'été 1.glsl': RED,
      'show.yaml': 'version: 1\nscenes: [été 1.glsl]\nlayers: [a.glsl]',
    };
    const { show, dir, send, untilValue } = await playShow(files, ['--oscquery', `${port}`]);
    expect(show.stderr).toMatch(/OSCQuery: listening on TCP 127\.0\.0\.1/);
    const client = new DiscoveredService(LOOPBACK, port);
    await client.update();
    const argumentsAt = (path) => client.flat().find(({ full_path }) => full_path === path).arguments;
    expect(client.hostInfo).toMatchObject({
      oscPort: port,
      oscTransport: 'UDP',
      extensions: { LISTEN: true },
    });
    expect(argumentsAt(GAIN_PATH)).toMatchObject([{ type: 'f', value: 0, range: { min: 0, max: 2 } }]);
    expect(argumentsAt('/glisten/scene')).toMatchObject([{ value: 'été 1', range: { vals: ['été 1'] } }]);
    expect(argumentsAt('/glisten/layers/a/enabled')).toMatchObject([{ type: 'T', value: true }]);
    const opacity = '/glisten/scenes/été_1/layers/été_1/opacity';
    udpSender(client.hostInfo.oscPort)(oscMessage(opacity, [0.25]));
    await untilValue(opacity.slice(9), 0.25);
    expect(await get(port, `${encodeURI(opacity)}?VALUE`)).toEqual([200, '{"VALUE":[0.25]}']);
    const paths = [
      '/HOST_INFO',
      '/glisten/next?VALUE',
      '/glisten?COLOUR',
      '/glisten/nothing',
      '/%',
      '/constructor',
    ];
    expect(await Promise.all(paths.map(async (path) => (await get(port, path))[0]))).toEqual([
      200, 204, 400, 404, 404, 404,
    ]);
    for (const headers of [{ Host: 'other.example' }, { Origin: 'http://other.example' }]) {
      expect((await get(port, '/', headers))[0]).toBe(403);
      await expect(once(new WebSocket(`ws://${LOOPBACK}:${port}/`, { headers }), 'open')).rejects.toThrow(
        '403',
      );
    }

    const socket = new WebSocket(`ws://${LOOPBACK}:${port}/`);
    defer(() => socket.terminate());
    await once(socket, 'open');
    const next = async () => (await once(socket, 'message'))[0];
    const tell = (COMMAND, DATA) => socket.send(JSON.stringify({ COMMAND, DATA }));
    socket.send('null');
    tell('LISTEN', GAIN_PATH);
    socket.send(oscMessage(GAIN_PATH, [1.5]));
    expect(await next()).toEqual(oscMessage(GAIN_PATH, [1.5]));
    send('glisten master 0.5; gain 0.5;');
    expect(await next()).toEqual(oscMessage(GAIN_PATH, [0.5]));
    tell('IGNORE', GAIN_PATH);
    socket.send(oscMessage(GAIN_PATH, [1]));
    writeFiles(dir, {
      'a.glsl': fill('tint * gain', 'uniform float gain = 0.0; // 0..2\nuniform vec3 tint;'),
    });
    expect(JSON.parse(await next())).toEqual({ COMMAND: 'PATH_CHANGED', DATA: '/glisten/layers/a/uniforms' });
    await client.update();
    expect(argumentsAt('/glisten/layers/a/uniforms/tint')).toHaveLength(3);
  });

  test('it is announced with --host, and only then', async () => {
    const here = await Namespace.create();
    const there = await Namespace.create(here);
    await here.plug(there, 1);
    for (const end of [here, there]) await end.ip('route add 224.0.0.0/4 dev cable1');
    const play = (...args) =>
      here.start(process.execPath, [GLISTEN, 'a.glsl', ...SMALL, ...args], {
        cwd: tempDir({ 'a.glsl': GAIN }),
      });
    const quiet = play('--oscquery', '7001');
    await quiet.waitForLine('Playing at');
    const sockets = await runOk(...here.command('ss', ['-Hlnu']));
    expect(sockets).toMatch(/^[^\n]*127\.0\.0\.1:7001[^\n]*\n$/);
    await quiet.stop();
    const open = play('--oscquery', '7002', '--host', '0.0.0.0');
    const seek = `const d = new (require('oscquery').OSCQueryDiscovery)();
      d.on('up', (s) => console.error('found', s.address, s.port, s.hostInfo.name)).start();`;
    await open.waitForLine('Playing at');
    await there
      .start(process.execPath, ['-e', seek], { cwd: bundled() })
      .waitForLine('found 10.0.1.1 7002 Glisten');
    expect((await open.stop()).code).toBe(0);
  });
});

describe('--osc-out', () => {
  test("a tablet's faders follow, with no wobble and no echo; beats count through the bar", async () => {
    const osc = await freePort();
    const files = showWith(`from: osc/1/fader1, to: ${GAIN_ADDRESS}`, 'from: lfo/sine, to: master');
    const { show, send, sent, untilValue } = await playShow(files, ['--osc', `${osc}`, '--bpm', '120']);
    await untilValue(GAIN_ADDRESS, 0);
    udpSender(osc)(oscMessage('/1/fader1', [1]));
    await untilValue(GAIN_ADDRESS, 2);
    send('gain 0.5;');
    await untilValue(GAIN_ADDRESS, 0.5);
    await show.until(() => sent('/glisten/beat').join(' ').includes('3,120 4,120 1,120'));
    expect([sent('/1/fader1'), sent('/glisten/master')]).toEqual([[[0], [0.25]], [[1]]]);
  });

  test("Pd's example answers the kicks that Glisten hears", async () => {
    const port = await freePort();
    const show = await startShow({
      files: { 'a.glsl': fill('m0 > 0.3 ? vec3(0, 1, 0) : vec3(1, 0, 0)', 'uniform float m0;') },
      args: ['a.glsl', '--audio', await kicks(), '--mute', '--osc-out', `localhost:${port}`],
    });
    await show.waitForColour(RGB.red);
    startPd('examples/pd/hearing.pd', `target udp ${LOOPBACK} ${show.port}`, `port ${port}`);
    await show.waitForColour(RGB.green);
  });

  test.each([
    [['--osc-out', 'tablet'], 'a machine and a port'],
    [['--osc-out', '127.0.0.1:9000', '--osc', '9000'], "Glisten's own port"],
  ])('refuses %j', async (args, remedy) => {
    const outcome = await runGlisten(['a.glsl', ...args], { cwd: tempDir({ 'a.glsl': RED }) });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(remedy) });
  });
});

describe('a render', () => {
  test('makes an ISF file that knows nothing of sound follow it', async () => {
    const isf = `/*{ "INPUTS": [{ "NAME": "glow", "TYPE": "float", "MIN": 0, "MAX": 10, "DEFAULT": 5 }] }*/
void main() { gl_FragColor = vec4(glow / 10.0, 0.0, 0.0, 1.0); }`;
    const files = {
      'a.fs': isf,
      'b.glsl': fill(
        'vec3(texelFetch(prev_layer, ivec2(0), 0).r, bass, 0)',
        'uniform sampler2D prev_layer; uniform float bass;',
      ),
      'show.yaml':
        'version: 1\nlayers: [a.fs, b.glsl]\nbindings: [{ from: audio/bass, to: layers/a/uniforms/glow }]',
    };
    const { frames } = await render({
      files,
      args: ['show.yaml', '--audio', await kicks(), '--fps', '10', '--frames', '12'],
    });
    const colours = frames.map(({ centre }) => centre);
    expect(new Set(colours.map(([red]) => red)).size).toBeGreaterThan(3);
    for (const [red, green] of colours) expect(Math.abs(red - green)).toBeLessThanOrEqual(1);

    // Now no shader reads the sound, and only the binding does.
    const alone = await render({
      files: { ...files, 'show.yaml': files['show.yaml'].replace(', b.glsl', '') },
      args: ['show.yaml', '--audio', await kicks(), '--fps', '10', '--frames', '4', '--start', '0.8'],
    });
    expect(alone.frames.map(({ centre }) => centre[0])).toEqual(colours.slice(8).map(([red]) => red));
  });

  test('plays the autopilot, and from --start shows the same', async () => {
    const files = { 'set/1.glsl': RED, 'set/2.glsl': GREEN, 'set/3.glsl': BLUE };
    const args = ['--scenes', 'set', '--bpm', '240', '--set', 'glisten/autopilot=1', '--fps', '2'];
    const colours = async (...more) =>
      (await render({ files, args: [...args, ...more] })).frames.map(({ centre }) => centre);
    const { red, green, blue } = RGB;
    expect(await colours('--frames', '7')).toEqual([red, red, green, green, blue, blue, red]);
    expect(await colours('--frames', '2', '--start', '2.5')).toEqual([blue, red]);
  });
});
