import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Say, UserError } from '../../errors.ts';
import { findProgram, spawnDependent } from '../../system/programs.ts';
import { type AudioInput, type InputSystem, inputSystems, listInputsOf } from '../inputs.ts';
import type { SoundStream } from '../pcm/stereo.ts';
import { ANALYSIS_RATE } from '../types.ts';
import { readThroughFfmpeg } from './ffmpeg.ts';

const RETRY_MS = 1000;
/** An input that sends nothing at all for this long has hung. Opening one can take a few seconds. */
const STALL_SECONDS = 8;
const NO_PROBING = ['-fflags', 'nobuffer', '-probesize', '32', '-analyzeduration', '0'];
/**
 * avfoundation overwrites a buffer that ffmpeg is late to read, which would make the music faster. This
 * stretches the rest to its timestamps. Silence in the gaps would be heard as hits.
 */
const KEEP_TIME = `aresample=${ANALYSIS_RATE}:async=${ANALYSIS_RATE / 4}:min_hard_comp=0.5`;
const ALSA_NAME = /^(plug)?hw:|^(dsnoop|sysdefault|plug):/;

/** Each asks for the smallest buffer that is safe. The fragment is 128 stereo frames: 3 ms. */
const INPUT_ARGS: Record<InputSystem, (id: string) => string[]> = {
  pulse: (id) => ['-name', 'Glisten', '-sample_rate', `${ANALYSIS_RATE}`, '-fragment_size', '512', '-i', id],
  alsa: (id) => ['-i', id],
  avfoundation: (id) => ['-i', `none:${id}`],
  dshow: (id) => ['-audio_buffer_size', '10', '-i', `audio=${id}`],
};

/** A microphone for as long as the signal lasts. While it is away there is one warning, and nothing comes. */
export async function* readMicrophone(
  device: string | undefined,
  { info, warn }: { info: Say; warn: Say },
  signal: AbortSignal,
): SoundStream {
  const title = device ? `audio input "${device}"` : 'default audio input';
  let systems = inputSystems();
  let warned = false;
  for (;;) {
    const reasons: string[] = [];
    for (const system of systems) {
      try {
        for await (const block of capture(await findInput(system, device), signal)) {
          if (warned) info(`The ${title} is working now.`);
          warned = false;
          // Once one system has worked, another must not stand in with some other microphone.
          systems = [system];
          yield block;
        }
        reasons.push('it ended');
      } catch (error) {
        signal.throwIfAborted();
        reasons.push(messageOf(error));
      }
    }
    if (!warned) {
      warn(
        `No sound from the ${title} (${reasons[0]}). There is silence until it is plugged in; ` +
          '"glisten devices" lists the inputs.',
      );
    }
    warned = true;
    await sleep(RETRY_MS, undefined, { signal });
  }
}

/** By its whole name, or else by any part of its name or description. */
async function findInput(system: InputSystem, device: string | undefined): Promise<AudioInput> {
  const unlisted = (id: string): AudioInput => ({ system, id, name: id, description: id });
  const wantsDefault = device === undefined || device === 'default';
  if (wantsDefault && system !== 'dshow') return unlisted('default');
  if (device && system === 'alsa' && ALSA_NAME.test(device)) return unlisted(device);

  const inputs = await listInputsOf(system);
  const part = (wantsDefault ? await windowsDefault() : device).toLowerCase();
  const matches = inputs.filter(({ name, description }) =>
    [name, description].some((text) => text.toLowerCase().includes(part)),
  );
  const input =
    inputs.find(({ id, name }) => id === device || name === device) ??
    // An interface's input and the monitor of its output share most of their name.
    matches.find(({ id }) => !id.endsWith('.monitor')) ??
    matches[0] ??
    (wantsDefault ? inputs[0] : undefined);
  if (!input) throw new UserError('there is no such input');
  return input;
}

async function windowsDefault(): Promise<string> {
  return (await import('../../native/default-input.ts')).defaultInputName() ?? '';
}

async function* capture(input: AudioInput, outer: AbortSignal): SoundStream {
  outer.throwIfAborted();
  const attempt = new AbortController();
  const end = (): void => attempt.abort();
  const giveUp = (reason: string): void => attempt.abort(new UserError(reason));
  outer.addEventListener('abort', end);
  let quietSeconds = 0;
  const watchdog = setInterval(() => {
    if (++quietSeconds > STALL_SECONDS) giveUp('it sends nothing');
  }, 1000);
  if (input.system === 'pulse' && input.id !== 'default') {
    onUnplugged(input, () => giveUp('it was unplugged'), attempt.signal);
  }
  try {
    const args = [...NO_PROBING, '-f', input.system, ...INPUT_ARGS[input.system](input.id)];
    const filter = input.system === 'avfoundation' ? KEEP_TIME : undefined;
    for await (const block of readThroughFfmpeg(
      { args, filter, explain: (reason) => reason },
      attempt.signal,
    )) {
      quietSeconds = 0;
      yield block;
    }
  } catch (error) {
    throw attempt.signal.aborted ? attempt.signal.reason : error;
  } finally {
    clearInterval(watchdog);
    outer.removeEventListener('abort', end);
    end();
  }
}

/** PulseAudio moves a recording to another input when its own goes away, and ffmpeg never learns of it. */
function onUnplugged(input: AudioInput, callback: () => void, signal: AbortSignal): void {
  if (!findProgram('pactl')) return;
  const env = { ...process.env, LC_ALL: 'C' };
  const pactl = spawnDependent('pactl', ['subscribe'], { env, stdio: ['ignore', 'pipe', 'ignore'] });
  signal.addEventListener('abort', () => pactl.kill('SIGKILL'));
  // Without pactl's news the recording still works.
  pactl.on('error', () => {});
  pactl.stdout?.setEncoding('utf8').on('data', async (events: string) => {
    if (!events.includes("'remove' on source #")) return;
    const inputs = await listInputsOf('pulse').catch(() => []);
    if (!inputs.some(({ id }) => id === input.id)) callback();
  });
}
