import { describe, expect, test, vi } from 'vitest';
import { listAudioInputs } from '../../src/audio/inputs.ts';
import { Follower } from '../../src/audio/live/follower.ts';
import { readMicrophone } from '../../src/audio/sources/microphone.ts';
import { findProgram } from '../../src/system/programs.ts';
import { fakeProgram } from '../pictures/rigs.ts';
import { defer, descendants, tempDir, until } from '../support/index.ts';
import { listen, realClock } from './support/live.ts';
import { Pulse } from './support/pulse.ts';
import { amplitudeAt, clicks, encode, findClicks, peak, RATE, tone } from './support/signals.ts';

function usePulse() {
  const pulse = new Pulse();
  for (const [name, value] of Object.entries(pulse.env)) vi.stubEnv(name, value);
  defer(() => vi.unstubAllEnvs());
  return pulse;
}

const hears = (live, hertz) => until(() => amplitudeAt(live.latest(0.1), hertz) > 0.4, { intervalMs: 50 });

async function hearsSilence(live) {
  const from = live.count;
  await until(() => live.count > from + RATE / 2 && peak(live.latest(0.5)) === 0, { intervalMs: 50 });
}

describe('a microphone', () => {
  test('is listed, found by part of its name, and let go on close', async () => {
    const pulse = usePulse();
    await pulse.start('hall', 'booth');
    expect(await listAudioInputs()).toEqual(['hall.monitor', 'booth.monitor']);
    pulse.hum('hall', 300);
    pulse.hum('booth', 1000);
    const byDefault = await listen('mic', { clock: realClock });
    const named = await listen('mic:Booth', { clock: realClock });
    await Promise.all([hears(byDefault, 300), hears(named, 1000)]);
    expect([...byDefault.warnings, ...named.warnings]).toEqual([]);

    const recorders = () =>
      descendants(process.pid).filter(({ args }) => /Glisten|subscribe/.test(`${args}`));
    expect(recorders()).toHaveLength(3);
    byDefault.feed.close();
    named.feed.close();
    await expect.poll(recorders).toEqual([]);
  });

  test('unplugged gives silence and one warning, is not swapped for another, and comes back', async () => {
    const pulse = usePulse();
    await pulse.start('hall', 'booth');
    pulse.hum('hall', 300);
    const hum = pulse.hum('booth', 1000);
    const live = await listen('mic:booth.monitor', { clock: realClock });
    await hears(live, 1000);

    await hum.stop('SIGKILL');
    await pulse.unplug('booth');
    await until(() => live.warnings.length > 0);
    // Long enough for several more tries to fail.
    for (let i = 0; i < 5; i++) await hearsSilence(live);

    await pulse.plug('booth');
    pulse.hum('booth', 1000);
    await hears(live, 1000);
    expect(live.warnings).toEqual([expect.stringMatching(/No sound from the audio input "booth.monitor"/)]);
    expect(live.infos).toEqual(['The audio input "booth.monitor" is working now.']);
  });

  test('is picked up when the sound server starts after the show', async () => {
    const pulse = usePulse();
    const live = await listen('mic', { clock: realClock });
    await until(() => live.warnings.length > 0);
    await hearsSilence(live);
    await pulse.start('hall');
    pulse.hum('hall', 300);
    await hears(live, 300);
    expect(live.warnings).toHaveLength(1);
  });
});

test("a Mac's microphone keeps time though ffmpeg loses one buffer in eight", async () => {
  const lossy = "sine=1000:r=48000:d=20:samples_per_frame=512,aselect='mod(n,8)'";
  const PATH = fakeProgram(
    'ffmpeg',
    `while [ "$1" != -i ]; do shift; done; shift 2\nexec '${findProgram('ffmpeg')}' -v error -f lavfi -i "${lossy}" "$@"`,
  );
  vi.stubEnv('PATH', PATH);
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  const stop = new AbortController();
  defer(() => [platform.mockRestore(), vi.unstubAllEnvs()]);

  let frames = 0;
  const listenToTheEnd = async () => {
    for await (const block of readMicrophone(undefined, { warn: () => stop.abort() }, stop.signal)) {
      frames += block.length / 2;
    }
  };
  await expect(listenToTheEnd()).rejects.toThrow(/abort/);
  expect(Math.abs(frames / RATE - 20)).toBeLessThan(0.2);
});

describe('the speakers', () => {
  async function playClicks(pulse, options) {
    const [seen, heard] = [[], []];
    const hear = findClicks(heard);
    pulse.record('hall', (samples) => hear(samples, realClock() - samples.length / RATE));
    const path = await encode(tempDir(), 'a.flac', clicks([0.1], 0.8));
    const live = await listen(path, {
      clock: realClock,
      mute: false,
      onSamples: findClicks(seen),
      ...options,
    });
    /** Waits for two clicks in a row that are heard `lag` seconds after they are seen. */
    const inStep = (lag) => {
      const from = heard.length;
      const fits = (time) => seen.some((shown) => Math.abs(time - shown - lag) < 0.035);
      return until(() => heard.length >= from + 2 && heard.slice(-2).every(fits));
    };
    return { live, seen, heard, inStep };
  }

  test.each([0, 250, -150])('keep step with the picture, at an offset of %i ms', async (offsetMs) => {
    const pulse = usePulse();
    await pulse.start('hall');
    const { live, inStep } = await playClicks(pulse, { offsetMs });
    await inStep(offsetMs / 1000);
    expect(live.warnings).toEqual([]);
  });

  test('fall back into step after a stall, and after their player dies', async () => {
    const pulse = usePulse();
    await pulse.start('hall');
    const { live, seen, inStep } = await playClicks(pulse, {});
    await inStep(0);
    const { pid } = descendants(process.pid).find(({ args }) => args.includes('-nodisp'));
    process.kill(pid, 'SIGSTOP');
    const before = seen.length;
    await until(() => seen.length > before + 1);
    process.kill(pid, 'SIGCONT');
    await inStep(0);

    process.kill(pid, 'SIGKILL');
    await until(() => live.infos.length > 0);
    await inStep(0);
    expect([live.warnings.length, live.infos]).toEqual([1, ['The speakers are back.']]);
  });

  test('stay silent with --mute', async () => {
    const pulse = usePulse();
    await pulse.start('hall');
    const { seen, heard } = await playClicks(pulse, { mute: true });
    await until(() => seen.length >= 3);
    expect(heard).toEqual([]);
  });

  test('missing are one warning, and the picture follows the sound all the same', async () => {
    usePulse();
    const live = await listen(await encode(tempDir(), 'a.wav', tone(500, 1)), {
      clock: realClock,
      mute: false,
    });
    await until(() => live.warnings.length > 0);
    await hears(live, 500);
    expect(live.warnings).toEqual([
      expect.stringMatching(/^No sound on the speakers \(no sound card.*--mute/),
    ]);
  });

  test.each([0.9997, 1.0003])('with a clock at %f of ours, neither drift nor skip', (speed) => {
    const requests = [];
    const follower = new Follower({
      frameAt: (heard) => Math.round(heard * RATE),
      slice: (from, count) => {
        requests.push({ from, to: from + count - 1 });
        return new Float32Array(2 * count);
      },
    });
    let sent = follower.silence(RATE * 0.3).length / 2;
    // Left alone, these five minutes would come to 90 ms.
    for (let report = 1; report < 10_000; report++) {
      const [now, lateness] = [report * 0.03, 0.002 * (report % 7)];
      sent += follower.next(Number((now * speed).toFixed(2)), now + lateness, 0.3).length / 2;
    }
    expect(Math.abs(requests.at(-1).to - sent / speed) / RATE).toBeLessThan(0.015);
    expect(requests.slice(1).filter(({ from }, i) => from !== requests[i].to)).toEqual([]);
  });
});
