import { expect, test } from 'vitest';
import { runGlisten, Screen, tempDir } from '../support/index.ts';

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
