import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCaptureDevices } from '../../src/system/capture-devices.ts';
import { ffmpegFile, runFfmpeg } from '../../src/system/ffmpeg.ts';

test('a name that looks like an option or a protocol is read as a file, and the failure is one line', async () => {
  for (const name of ['-version', 'pipe:0']) {
    const { ok, reason } = await runFfmpeg(['-i', ffmpegFile(name)]);
    expect(ok).toBe(false);
    expect(reason).toMatch(/^[^\n]*No such file or directory$/);
  }
});

test.for([
  [['-c:v', 'nothing', '-f', 'null', '-'], /^Unknown encoder 'nothing'$/],
  [['-vf', 'scale=33:33', '-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-f', 'null', '-'], /not divisible by 2/],
  [['-vf', 'nothing', '-f', 'null', '-'], /^No such filter/],
  [['-c:v', 'libx264', '-y', '-f', 'webm', '/dev/null'], /supported for WebM/],
  [['-y', '-f', 'mp4', '/dev/full'], /No space left on device/],
  [['-nothing', '1', '-f', 'null', '-'], /^Unrecognized option 'nothing'/],
])('the reason for %j is the cause, and not the summary after it', async ([output, cause]) => {
  expect((await runFfmpeg(['-f', 'lavfi', '-i', 'testsrc=32x32:d=0.2', ...output])).reason).toMatch(cause);
});

test('a job that overruns is ended', async () => {
  const endless = ['-f', 'lavfi', '-re', '-i', 'anullsrc', '-f', 'null', '-'];
  expect(await runFfmpeg(endless, { timeoutMs: 50 })).toMatchObject({
    ok: false,
    reason: 'ffmpeg was ended by SIGKILL',
  });
});

const names = fc.array(fc.stringMatching(/^[\wé][\w é:()[\]"-]{0,20}[\w)]$/), { maxLength: 3 });
const KINDS = ['video', 'audio'] as const;

/** Each writes the lines for one kind of device, and says what id they give it. */
const LISTINGS = {
  avfoundation: {
    lines: (kind: string, all: string[]) => [
      `AVFoundation ${kind} devices:`,
      ...all.map((name, at) => `[${at}] ${name}`),
    ],
    id: (_: string, at: number) => `${at}`,
  },
  dshow: {
    lines: (kind: string, all: string[]) => [
      ...all.flatMap((name, at) => [`"${name}" (${kind})`, `  Alternative name "@device_${kind}_${at}"`]),
      ...['"Unusable" (none)', '  Alternative name "@device_none"'],
    ],
    id: (kind: string, at: number) => `@device_${kind}_${at}`,
  },
  'old dshow': {
    lines: (kind: string, all: string[]) => [
      `DirectShow ${kind} devices (some may be both video and audio devices)`,
      ...all.flatMap((name, at) => [` "${name}"`, `    Alternative name "@device_${kind}_${at}"`]),
    ],
    id: (kind: string, at: number) => `@device_${kind}_${at}`,
  },
};

test.for(Object.entries(LISTINGS))('the device list of %s is read whole', ([, { lines, id }]) => {
  const property = fc.property(
    fc.record({ video: names, audio: names }),
    fc.constantFrom('\n', '\r\n'),
    (devices, end) => {
      const log = KINDS.flatMap((kind) => lines(kind, devices[kind])).map(
        (line) => `[some indev @ 0x7f3a] ${line}${end}`,
      );
      expect(parseCaptureDevices(`${log.join('')}dummy: Immediate exit requested${end}`)).toEqual(
        KINDS.flatMap((kind) => devices[kind].map((name, at) => ({ kind, name, id: id(kind, at) }))),
      );
    },
  );
  fc.assert(property, { seed: 3 });
});
