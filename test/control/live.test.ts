import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import {
  BAD,
  fill,
  freePort,
  RGB,
  render,
  runGlisten,
  runOk,
  startShow,
  tcpClient,
  tempDir,
  udpSender,
} from '../support/index.ts';
import { oscBundle, oscMessage } from './osc-packets.ts';
import { linesWith, listen, playMatching, startPd } from './support.ts';

describe('FUDI', () => {
  test('TCP messages are split and joined anyhow, and one that is left unfinished is dropped', async () => {
    const expected = ['vec2(0.1, 0.25)', 'vec2(0.3, 0.00001)', 'vec2(1.0, 2.0)'];
    const colour = `vec3(${expected.map((values) => `vec2(m0, m1) == ${values}`)})`;
    const files = { 'a.glsl': fill(colour, 'uniform float m0, m1;') };
    const show = await startShow({ files, args: ['--tcp', 'a.glsl'] });
    await show.waitForLine('FUDI: listening on TCP');

    const first = await tcpClient(show.port);
    await new Promise((resolve) => first.write('0.1 0.', resolve));
    first.write('25;\n');
    await show.waitForColour(RGB.red);
    first.end('0.3 1e-05;\n0.9');
    await once(first, 'close');
    await show.waitForLine('dropped "0.9"');
    await show.waitForColour(RGB.green);
    (await tcpClient(show.port)).write('1 2;\n');
    await show.waitForColour(RGB.blue);
  });

  test('one connection and its values last through a bad save, a good one and a dead renderer', async () => {
    const shader = (colour: string) => fill(colour, 'uniform float m0, m1;');
    const show = await startShow({
      files: { 'a.glsl': shader('vec3(m0, 0, 0)') },
      args: ['--tcp', 'a.glsl'],
    });
    await show.waitForLine('FUDI: listening on TCP');
    const client = await tcpClient(show.port);
    client.write('1;');
    await show.waitForColour(RGB.red);
    show.save('a.glsl', BAD);
    await show.waitForLine('a.glsl:4');
    show.save('a.glsl', shader('vec3(0, m0, m1)'));
    await show.waitForColour(RGB.green);

    const stage = await show.pidOf('stage');
    process.kill(stage, 'SIGKILL');
    client.write('m1 1;');
    await show.pidOf('stage', stage);
    await show.waitForColour([0, 255, 255]);
  });

  test('junk and built-ins reach no uniform, and warn once each', async () => {
    const show = await playMatching('m0 == 0.5 && m1 == 0.0 && time < 1e6 && done', {
      declarations: 'uniform float m0, m1, time; uniform bool done;',
      args: ['--params', '1'],
    });
    show.send('0.5 7;');
    for (let round = 0; round < 20; round++) show.send('inf; m0 nan; time 1e9;');
    show.send('done 1;');
    await show.waitForColour(RGB.green);
    await show.waitForLine('for time');
    expect([linesWith(show, 'finite'), linesWith(show, 'for time')]).toEqual([1, 1]);
  });

  test('the example patch plays the example shader', async () => {
    const show = await startShow({ args: ['--params', '4', bundled('examples/pd/rings.glsl')] });
    const brightest = (channel: number) => {
      const picture = show.screen.capture();
      return Math.max(...Array.from({ length: 12 }, (_, x) => picture.pixel(80 + x, 60)[channel] ?? 0));
    };
    await show.until(() => brightest(0) > 100 && brightest(2) < 100, { what: 'red rings' });
    startPd('examples/pd/controls.pd', `target udp 127.0.0.1 ${show.port}`, 'm0 0.33');
    await show.until(() => brightest(0) < 60 && brightest(2) > 100, { what: 'blue rings' });
  });

  test('a busy port is a clear error', async () => {
    const { port } = await listen({ fudi: { port: 0, tcp: false } });
    const cwd = tempDir({ 'a.glsl': fill('vec3(1)') });
    const { code, stderr } = await runGlisten(['--headless', '--net', '--port', `${port}`, 'a.glsl'], {
      cwd,
    });
    expect(code).toBe(1);
    expect(stderr).toMatch(/already in use.*--port/);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('OSC', () => {
  async function playOsc(condition: string, declarations: string) {
    const port = await freePort();
    const show = await playMatching(condition, { declarations, args: ['--osc', `${port}`] });
    return { show, port, send: udpSender(port) };
  }

  test('an unknown tag and a packet cut short cost one warning, and the next message arrives', async () => {
    const { show, send } = await playOsc('m0 == 0.5', 'uniform float m0;');
    send(oscMessage('/m0', [120], 'c'));
    send(oscMessage('/m0', [0.25]).subarray(0, -3));
    send(oscMessage('/m0', [0.5]));
    await show.waitForColour(RGB.green);
    await show.waitForLine('OSC: ignored');
    expect(linesWith(show, 'OSC: ignored')).toBe(1);
  });

  test('true, a float and an integer fill a vec3', async () => {
    const { show, port } = await playOsc('v == vec3(1.0, 0.5, 3.0)', 'uniform vec3 v;');
    await runOk('oscsend', ['127.0.0.1', `${port}`, '/v', 'Tfi', '0.5', '3']);
    await show.waitForColour(RGB.green);
  });

  test("Tidal's events fill their orbit and set the tempo", async () => {
    const { show, send } = await playOsc(
      'tidal[1].yzw == vec3(7, 1, 1) && tidal_pan[1] == 0.25 && bpm == 15.0',
      'uniform vec4 tidal[16]; uniform float tidal_pan[16], bpm;',
    );
    const pairs = ['cps', 0.0625, 'cycle', 3, 'note', 7, 'orbit', 1, 'pan', 0.25, 's', 'bd'];
    send(oscBundle(Date.now() + 100, oscMessage('/dirt/play', pairs)));
    await show.waitForColour(RGB.green);
  });
});

test('FUDI, OSC and ORCA play at once', async () => {
  const [oscPort, orcaPort] = [await freePort(), await freePort()];
  const show = await playMatching('m0 == 1.0 && osc_1_xy == vec2(2, 3) && orca[10].yzw == vec3(60, 1, 1)', {
    declarations: 'uniform float m0; uniform vec2 osc_1_xy; uniform vec4 orca[36];',
    args: ['--osc', `${oscPort}`, '--orca', '--orca-port', `${orcaPort}`],
  });
  show.send('1;');
  udpSender(oscPort)(oscMessage('/1/xy', [2, 3]));
  udpSender(orcaPort)('A4c');
  await show.waitForColour(RGB.green);
});

test('--set reaches every type of uniform', async () => {
  const uniforms = [
    ['int i', 'i=-2.6', 'i == -3'],
    ['uint u', 'u=4000000000', 'u == 4000000000u'],
    ['bool b', 'b=0.1', 'b'],
    ['ivec2 iv', 'iv=1,2,3', 'iv == ivec2(1, 2)'],
    ['vec4 v = vec4(9)', 'v=1,2', 'v == vec4(1, 2, 9, 9)'],
    ['vec2 a[3]', 'a[2]=5,6', 'a[0] + a[2] == vec2(5, 6)'],
    ['mat2 m', 'm=1,2,3,4', 'm[1] == vec2(3, 4)'],
  ];
  const declarations = uniforms.map(([declaration]) => `uniform ${declaration};`).join('\n');
  const checks = `bool checks[] = bool[](${uniforms.map(([, , check]) => check)}); return checks[int(gl_FragCoord.x)];`;
  const { image } = await render({
    files: { 'a.glsl': fill('vec3(0, passes(), 0)', `${declarations}\nbool passes() { ${checks} }`) },
    args: [
      'a.glsl',
      '--size',
      `${uniforms.length}x1`,
      ...uniforms.flatMap(([, value = '']) => ['--set', value]),
    ],
  });
  expect(uniforms.filter((_, x) => image.pixel(x, 0)[1] !== 255)).toEqual([]);
});
