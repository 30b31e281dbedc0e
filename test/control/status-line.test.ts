import { closeSync, constants, openSync } from 'node:fs';
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { Pty } from '../live/support/terminal.ts';
import { defer, fill, freePort, GLISTEN, isNear, RGB, Screen, tempDir, udpSender } from '../support/index.ts';

const [SUSPEND_OUTPUT, RESUME_OUTPUT] = [0, 1];

async function playInTerminal() {
  const screen = await Screen.open({ width: 64, height: 64 });
  const port = await freePort();
  const cwd = tempDir({ 'a.glsl': fill('vec3(0, m0, 0)', 'uniform float m0;') });
  const flags = `--primary-res 64x64 --fps 30 --bpm 90 --net --port ${port}`;
  const pty = await Pty.open(`${process.execPath} ${GLISTEN} ${flags} a.glsl`, cwd, screen.env);
  await pty.waitForText(/ fps \| /);
  return { pty, screen, send: udpSender(port) };
}

test('the status line has the tempo and the last control, and `l` lists a misspelt name', async () => {
  const { pty, send } = await playInTerminal();
  send('m0 0.5; sped 2;');
  await pty.waitForText(/ fps \| 90\.0 bpm \| sped 2/);
  await pty.waitForRawMode();
  pty.type('l');
  await pty.waitForText(/a\.glsl:\s+m0 +0\.5\s+Received, .*\s+sped +2/);
});

test('the show goes on while the terminal is paused, and its messages follow later', async () => {
  const { pty, screen, send } = await playInTerminal();
  const device = openSync(await pty.waitForText(/\/dev\/\S+/), constants.O_RDWR | constants.O_NOCTTY);
  defer(() => closeSync(device));
  const tcflow = koffi.load('libc.so.6').func('int tcflow(int, int)');

  tcflow(device, SUSPEND_OUTPUT);
  send('m0 nan; m0 1;');
  await pty.until(() => isNear(screen.pixel(), RGB.green));
  expect(pty.stdout).not.toContain('"nan"');
  tcflow(device, RESUME_OUTPUT);
  await pty.waitForText(/ignored "nan"/);
});
