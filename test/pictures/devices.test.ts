import { expect, test, vi } from 'vitest';
import { portNames } from '../../src/control/midi/system.ts';
import { v4lFault } from '../../src/media/input/camera.ts';
import { cameraFinder, cameraInputs } from '../../src/media/input/cameras.ts';
import { findProgram } from '../../src/system/programs.ts';
import { defer, runGlisten, runOk, Screen, tempDir, writeFiles } from '../support/index.ts';
import { fakeProgram } from './rigs.ts';

test('glisten devices names the driver and the monitor, and every kind of input', async () => {
  const { env } = await Screen.open({ width: 320, height: 200 });
  const { code, stdout, stderr } = await runGlisten(['devices'], { env });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^GL driver\n {2}(?!none).+\nMonitors\n {2}.*320x200/);
  expect(stdout).toMatch(/^Cameras.*^Audio inputs.*^MIDI ports/ms);
  expect(stdout).not.toContain('ffmpeg');
});

test('with no display and no ffmpeg it still lists the rest, and says once how to install ffmpeg', async () => {
  const { code, stdout } = await runGlisten(['devices'], { env: { PATH: tempDir() } });
  expect(code).toBe(0);
  expect(stdout).toMatch(/^GL driver\n {2}(?!none).+\nMonitors\n {2}none/);
  expect(stdout.match(/ffmpeg is not installed.*/g)).toEqual([expect.stringContaining('install ffmpeg')]);
});

/** A Mac's ffmpeg, with the cameras that `plug` names and then its screen. */
function macCameras() {
  const dir = fakeProgram('ffmpeg', `'${findProgram('cat')}' "\${0%/*}/list" >&2; exit 1`);
  vi.stubEnv('PATH', dir);
  defer(() => vi.unstubAllEnvs());
  return {
    find: (device) => cameraFinder(device, 'darwin'),
    plug(...names) {
      const lines = [...names, 'Capture screen 0'].map((name, at) => `[${at}] ${name}`);
      writeFiles(dir, { list: ['AVFoundation video devices:', ...lines].join('\n') });
    },
  };
}

test('a lost camera is looked for by its name, whatever has taken its number', async () => {
  const { find, plug } = macCameras();
  const second = find('1');
  plug('Built-in', 'Stage Cam');
  expect(cameraInputs(await second(), 'darwin').at(-1)).toEqual([
    '-f',
    'avfoundation',
    '-i',
    'Stage Cam:none',
  ]);
  for (const others of [['Built-in'], ['Built-in', 'Phone']]) {
    plug(...others);
    await expect(second()).rejects.toThrow('Stage Cam is not plugged in');
  }
  plug('Built-in', 'Phone', 'Stage Cam');
  expect(await second()).toMatchObject({ name: 'Stage Cam', id: '2' });
});

test('a screen is a camera only for one who asks for a screen', async () => {
  const { find, plug } = macCameras();
  plug('Built-in');
  for (const device of ['1', 'capture', 'Cap'])
    await expect(find(device)()).rejects.toThrow('no such camera');
  expect(
    cameraInputs(await find('Capture screen 0')(), 'darwin')
      .at(-1)
      .at(-1),
  ).toBe('1:none');
});

test('it warns of a software driver, and lists no audio input that has nothing behind it', async () => {
  const alsa = tempDir({
    'alsa.conf': `pcm.silence { type null; hint.description "One" }
      pcm.nothing { type hw; card 31; hint.description "Two" }`,
  });
  const env = {
    ALSA_CONFIG_PATH: `${alsa}/alsa.conf`,
    PULSE_SERVER: `unix:${alsa}/none`,
    LIBGL_ALWAYS_SOFTWARE: '1',
  };
  expect(await runOk('ffmpeg', ['-sources', 'alsa'], { env })).toContain('nothing');
  const { stdout } = await runGlisten(['devices'], { env });
  expect(stdout).toMatch(/^Audio inputs.*\n {2}silence\nMIDI/m);
  expect(stdout).toMatch(/^Warnings\n {2}Drawing falls to a software driver/m);
});

test('a device that is no camera, or is not there, has a fault', async () => {
  expect(await v4lFault({ id: '/dev/null' })).toMatch(/Inappropriate ioctl/);
  expect(await v4lFault({ id: '/dev/video250' })).toMatch(/No such file.*Plug it in/);
});

test('on Windows a MIDI port keeps its name when the one before it is unplugged', () => {
  const winmm = (...names) => ({
    getPortCount: () => names.length,
    getPortName: (at) => `${names[at]} ${at}`,
  });
  expect(portNames(winmm('Pads', 'Keys 49'), 'win32')).toEqual(['Pads', 'Keys 49']);
  expect(portNames(winmm('Keys 49'), 'win32')).toEqual(['Keys 49']);
  expect(portNames(winmm('Keys'), 'darwin')).toEqual(['Keys 0']);
});
