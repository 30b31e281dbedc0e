import { join } from 'node:path';
import {
  type Display,
  displayOf,
  Image,
  RunningProcess,
  run,
  runOk,
  startWindowManager,
  tempDir,
} from '../../support/index.ts';

export const PRIMARY = { x: 0, y: 0, width: 1024, height: 768 };
export const SECONDARY = { x: 1024, y: 0, width: 800, height: 600 };

const CONFIG = `
Section "ServerFlags"
  Option "AutoAddDevices" "false"
  Option "AutoAddGPU" "false"
EndSection
Section "Device"
  Identifier "card"
  Driver "dummy"
  VideoRam 32768
EndSection
Section "Monitor"
  Identifier "monitor"
  HorizSync 5-200
  VertRefresh 5-200
EndSection
Section "Screen"
  Identifier "screen"
  Device "card"
  Monitor "monitor"
  DefaultDepth 24
  SubSection "Display"
    Depth 24
    Virtual 2304 800
  EndSubSection
EndSection
`;

/** A real X server with two monitors side by side, and a window manager. Xvfb has only one. */
export async function openTwoMonitors(): Promise<Display> {
  const dir = tempDir({ 'xorg.conf': CONFIG });
  const server = new RunningProcess('Xorg', [
    ...['-displayfd', '1', '-nolisten', 'tcp', '-noreset', '-logfile', join(dir, 'log')],
    ...['-config', join(dir, 'xorg.conf'), '-configdir', tempDir()],
  ]);
  const display = { env: { DISPLAY: await displayOf(server) } };
  await runOk('xrandr', ['--output', 'DUMMY0', '--mode', '1024x768', '--primary'], display);
  await runOk('xrandr', ['--addmode', 'DUMMY1', '800x600'], display);
  await runOk('xrandr', ['--output', 'DUMMY1', '--mode', '800x600', '--right-of', 'DUMMY0'], display);
  // The driver reports an output as connected only once it is probed again.
  await runOk('xrandr', ['--query'], display);
  await startWindowManager(display);
  return display;
}

/** Both monitors in one picture. */
export async function grab({ env }: Display): Promise<Image> {
  const input = ['-f', 'x11grab', '-draw_mouse', '0', '-i', env.DISPLAY];
  const { stdoutBytes } = await run('ffmpeg', [
    ...input,
    '-frames:v',
    '1',
    '-c:v',
    'png',
    '-f',
    'image2pipe',
    '-',
  ]);
  return Image.read(stdoutBytes);
}
