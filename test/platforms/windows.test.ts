import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Pulse } from '../audio/support/pulse.ts';
import { Pty } from '../live/support/terminal.ts';
import { contentsOf, renderOk } from '../render/support.ts';
import {
  BAD,
  fill,
  findWindow,
  freePort,
  GREEN,
  Image,
  isNear,
  RED,
  RGB,
  runOk,
  startWindowManager,
  tempDir,
  udpSender,
  writeFiles,
  xdotool,
} from '../support/index.ts';
import { LEFT, mappedShow, RIGHT, SIDE_BY_SIDE } from './mapped-show.ts';
import { openWindows, windowsPath } from './wine.ts';

/** Does to the show's window what a user's mouse would, or prints what Windows knows of it. */
const WINDOW_TOOL = `#include <stdio.h>
#include <windows.h>
static BOOL CALLBACK ask(HWND window, LPARAM unused) {
  char name[16];
  GetClassNameA(window, name, sizeof name);
  if (!strcmp(name, "GLFW30")) printf("%d\\n", !!SendMessageTimeoutA(window, WM_NULL, 0, 0, 0, 20000, NULL));
  return TRUE;
}
static HWND find(BOOL visible) {
  HWND window = NULL;
  do window = FindWindowExA(NULL, window, "GLFW30", "Glisten");
  while (window && IsWindowVisible(window) != visible);
  return window;
}
int main(int count, char **args) {
  HWND window = find(TRUE);
  DWORD stage;
  RECT frame;
  GUITHREADINFO thread = {sizeof thread};
  if (!strcmp(args[1], "broadcast")) return !EnumWindows(ask, 0);
  if (!strcmp(args[1], "grab")) return !PostMessageA(window, WM_SYSCOMMAND, SC_MOVE, 0);
  if (!strcmp(args[1], "drop")) return !PostMessageA(window, WM_KEYDOWN, VK_RETURN, 0);
  GetWindowRect(window, &frame);
  GetGUIThreadInfo(GetWindowThreadProcessId(window, &stage), &thread);
  if (!strcmp(args[1], "kill")) return !TerminateProcess(OpenProcess(PROCESS_TERMINATE, FALSE, stage), 1);
  if (!strcmp(args[1], "standby")) return !printf("%d", !!find(FALSE));
  printf("{\\"left\\":%ld,\\"top\\":%ld,\\"topmost\\":%d,\\"dragged\\":%d}", frame.left, frame.top,
    !!(GetWindowLongA(window, GWL_EXSTYLE) & WS_EX_TOPMOST), thread.hwndMoveSize == window);
}
`;

/** Runs a command in its own console, and writes down the console's mode before and after. */
const CONSOLE_TOOL = `#include <stdio.h>
#include <windows.h>
int main(void) {
  DWORD before, after;
  STARTUPINFOW startup = {sizeof startup};
  PROCESS_INFORMATION child;
  GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &before);
  CreateProcessW(NULL, _wgetenv(L"SHOW"), NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child);
  WaitForSingleObject(child.hProcess, INFINITE);
  GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &after);
  FILE *modes = fopen("modes", "w");
  fprintf(modes, "%lu %lu", before & 7, after & 7);
}
`;

let windows: Awaited<ReturnType<typeof openWindows>>;
let windowTool: string;
beforeAll(async () => {
  windows = await openWindows();
  windowTool = await windows.compile('window.exe', WINDOW_TOOL);
});

const onWindow = async (action) => (await windows.start([windowTool, action]).ended).stdout;
const describeWindow = async () => JSON.parse(await onWindow('describe'));

async function play(shader, ...flags) {
  const cwd = tempDir({ 'é a.glsl': shader });
  const port = await freePort();
  const args = [
    '--net',
    '--port',
    `${port}`,
    '--fps',
    '20',
    '--primary-res',
    '200x150',
    ...flags,
    'é a.glsl',
  ];
  const show = windows.glisten(args, { cwd });
  await show.until(() => show.stderr().includes('Playing'));
  return {
    ...show,
    cwd,
    send: udpSender(port),
    save: (text) => writeFiles(cwd, { 'é a.glsl': text }),
    waitForColour: (colour, x = 100, y = 100) => show.until(() => isNear(windows.screen.pixel(x, y), colour)),
    async press(key) {
      await xdotool(
        windows.screen,
        'windowfocus',
        '--sync',
        (await findWindow(windows.screen)).id,
        'key',
        key,
      );
    },
    async quit() {
      await this.press('q');
      expect(await show.ended).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/new stage/) });
    },
  };
}

test('a set plays, reloads, follows FUDI, saves, quits, and replays as it does on Linux', async () => {
  const show = await play(RED, '--record', 'take', '--save-dir', 'saved', '--save-tga');
  await show.waitForColour(RGB.red);
  show.save(BAD);
  await show.until(() => /é a\.glsl:4/.test(show.stderr()));
  show.save(fill('vec3(0.0, 1.0, m0)', 'uniform float m0;').replaceAll('\n', '\r\n'));
  await show.waitForColour(RGB.green);
  show.send('1; glisten save 1;');
  await show.waitForColour([0, 255, 255]);
  await show.until(() => readdirSync(show.cwd, { recursive: true }).includes('saved/glisten_00002.tga'));
  await show.quit();
  expect([...readFileSync(join(show.cwd, 'saved/glisten_00002.tga')).subarray(18, 21)]).toEqual([
    255, 255, 0,
  ]);

  const replay = '--replay take --size 32x24 --fps 10 --out';
  const rendered = await windows.glisten(['render', ...replay.split(' '), 'windows\\%03d.png'], show).ended;
  expect(rendered).toMatchObject({ code: 0 });
  await renderOk(show.cwd, `${replay} linux/%03d.png`);
  expect(contentsOf(show.cwd, 'windows')).toEqual(contentsOf(show.cwd, 'linux'));
  const first = await Image.read(join(show.cwd, 'windows/001.png'));
  expect(first.width).toBe(32);
});

test('the title bar is in reach, a long drag is no hang, and every window answers', async () => {
  const show = await play(RED, '--debug');
  const { left, top } = await describeWindow();
  expect(Math.min(left, top)).toBeGreaterThanOrEqual(0);

  await onWindow('grab');
  await expect.poll(describeWindow).toMatchObject({ dragged: 1 });
  // Each line is a second, and a stage that is silent for 2.5 is replaced.
  const lines = () => show.stderr().match(/debug: fps/g)?.length ?? 0;
  const before = lines();
  await show.until(() => lines() > before + 4);
  expect(await describeWindow()).toMatchObject({ dragged: 1 });
  await onWindow('drop');
  show.save(GREEN);
  await show.waitForColour(RGB.green);

  // The stage's and the audition's, and the one that GLFW keeps for itself in each.
  expect(await onWindow('broadcast')).toMatch(/^(1\n){2,}$/);
  await show.quit();
});

test('fullscreen fills the screen, lets the editor in front, and gives the window back', async () => {
  await startWindowManager(windows.screen);
  const show = await play(RED);
  await show.press('f');
  await expect.poll(() => windows.screen.capture().colours()).toEqual([RGB.red]);
  await expect.poll(describeWindow).toMatchObject({ topmost: 0 });
  await show.press('f');
  await expect.poll(() => findWindow(windows.screen)).toMatchObject({ width: 200, height: 150 });
  await show.quit();
});

test('the standby takes over from a stage that is killed, in its place', async () => {
  const show = await play(RED);
  await expect.poll(() => onWindow('standby')).toBe('1');
  const before = await describeWindow();
  await onWindow('kill');
  await show.until(() => show.stderr().includes('new stage'));
  show.save(GREEN);
  await show.waitForColour(RGB.green);
  expect(await describeWindow()).toEqual(before);
});

test('a show file plays in two windows, and follows a save', async () => {
  const cwd = tempDir(await mappedShow(...SIDE_BY_SIDE));
  const show = windows.glisten(['show.yaml'], { cwd });
  const shows = (x, colour) => show.until(() => isNear(windows.screen.pixel(x, 100), colour));
  await shows(90, LEFT);
  await shows(210, RIGHT);
  writeFiles(cwd, { 'a.glsl': GREEN });
  for (const x of [90, 210]) await shows(x, RGB.green);
});

test('q in the console quits, and leaves the console as it was', async () => {
  const tool = await windows.compile('console.exe', CONSOLE_TOOL);
  const cwd = tempDir({ 'a.glsl': RED });
  const SHOW = `"${windowsPath(windows.nodeExe)}" "${windows.glistenJs}" --headless --fps 5 a.glsl`;
  const pty = await Pty.open(`wine ${tool}`, cwd, { ...windows.env, SHOW });
  await pty.waitForText(/Playing/);
  // Keys wait in the console's buffer until they are read one by one.
  pty.type('q');
  await pty.exitCode();
  expect(readFileSync(join(cwd, 'modes'), 'utf8')).toBe('7 7');
});

test('check expands a pattern, which no shell there does', async () => {
  const cwd = tempDir({ 'set/a.glsl': RED, 'set/B.GLSL': GREEN, 'set/c.txt': '' });
  const { code, stdout } = await windows.glisten(['check', 'set\\*.glsl'], { cwd }).ended;
  expect(stdout).toMatch(/^set\\a\.glsl: ok.*\nset\\B\.GLSL: ok.*\n$/);
  expect(code).toBe(0);
});

test('what is missing comes with its Windows remedy, and a library that is broken with the reason', async () => {
  const devices = async (folder) =>
    (await windows.glisten(['devices'], { env: { WINEPATH: windowsPath(folder) } }).ended).stdout;
  const missing = await devices(tempDir());
  expect(missing).toMatch(/GLFW is not installed.*glfw3\.dll from https:\/\/github\.com\/glfw/);
  expect(missing).toContain('winget install --exact --id Gyan.FFmpeg');
  expect(missing).not.toMatch(/sudo|apt-get/);
  expect(await devices(tempDir({ 'glfw3.dll': 'not a library' }))).toMatch(/glfw3\.dll did not load \(.+\)/);
});

test("--audio mic takes Windows' default input, and not the first in the list", async () => {
  // Wine calls its default microphone PulseAudio. Only DirectShow, inside ffmpeg, is stood in for.
  const pulse = new Pulse();
  await pulse.start('hall');
  await runOk('pactl', ['load-module', 'module-null-source', 'description=Mixer'], { env: pulse.env });
  const ffmpeg = await windows.compile(
    'ffmpeg.exe',
    `#include <stdio.h>
    #include <windows.h>
    int main(void) {
      if (!strstr(GetCommandLineA(), "-list_devices")) return fprintf(stderr, "opened %s\\n", GetCommandLineA());
      fputs("\\"Webcam\\" (audio)\\n\\"PulseAudio and the rest of its name\\" (audio)\\n", stderr);
    }`,
  );
  // Windows allows quotes in the PATH, and would itself look for a program in the show's folder first.
  const env = { ...pulse.env, WINEPATH: `${windows.env.WINEPATH};"${windowsPath(dirname(ffmpeg))}"` };
  const cwd = tempDir({ 'a.glsl': RED, 'ffmpeg.exe': readFileSync(windowTool) });
  const args = '--headless --fps 2 --primary-res 8x8 --audio mic a.glsl'.split(' ');
  const show = windows.glisten(args, { cwd, env });
  await show.until(() => show.stderr().includes('No sound from'));
  expect(show.stderr()).toMatch(/opened .*audio=.* and the rest of its name/);
});

test('set-up installs ffmpeg with winget and finds it at once, or prints the command', async () => {
  const script = `import('./scripts/setup/system-packages.js').then(async (setUp) =>
    console.log(await setUp.ensureSystemParts(setUp.RUN_PARTS)))`;
  const setUp = (env) => windows.node(['-e', script], { cwd: windows.app, env }).ended;
  expect(await setUp()).toMatchObject({
    stdout: 'false\n',
    stderr: expect.stringMatching(/not installed: ffmpeg\.\n.*winget install --exact --id Gyan\.FFmpeg\n$/),
  });

  const folder = windowsPath(tempDir({ 'ffmpeg.exe': '', 'ffprobe.exe': '', 'ffplay.exe': '' }));
  const winget = await windows.compile(
    'winget.exe',
    `#include <windows.h>
    int main(int count, char **args) {
      char *path = ${JSON.stringify(folder)};
      return strcmp(args[count - 1], "Gyan.FFmpeg") ||
        RegSetKeyValueA(HKEY_CURRENT_USER, "Environment", "Path", REG_SZ, path, strlen(path) + 1);
    }`,
  );
  expect(await setUp({ WINEPATH: `${windows.env.WINEPATH};${windowsPath(dirname(winget))}` })).toMatchObject({
    stdout: 'true\n',
    stderr: 'glisten: installing ffmpeg with winget: Gyan.FFmpeg\n',
  });
});
