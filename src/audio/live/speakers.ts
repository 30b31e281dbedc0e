import { logLines } from '../../system/ffmpeg.ts';
import { findProgram, spawnDependent } from '../../system/programs.ts';
import { bytesOf, type Stereo, toFrames } from '../pcm/stereo.ts';
import { wavHeader } from '../pcm/wav.ts';
import { Follower, type Track } from './follower.ts';
import type { LiveContext } from './types.ts';

/** How long before it is heard sound goes to the player. The player's own buffers take half of this. */
export const SPEAKER_LEAD_SECONDS = 0.3;
const RETRY_MS = 2000;
/** A player that leaves this much unread has hung. */
const MAX_UNREAD_BYTES = 2 ** 20;

/**
 * ffplay, because ffmpeg itself has no sound output on Windows, and because ffplay reports some thirty
 * times a second how far it has played. Small packets and no probing let it start on what little it is sent.
 * Of npm's players, @audio/speaker tells neither its position nor that there is no sound card,
 * node-web-audio-api needs Node 22, and the others build or download when they are installed.
 */
const PLAYER_ARGS = [
  ...['-hide_banner', '-loglevel', 'error', '-stats', '-nodisp', '-autoexit'],
  ...['-probesize', '32', '-analyzeduration', '1', '-f', 'wav', '-ignore_length', '1', '-i', 'pipe:0'],
];
const STATUS = /^\s*(nan|-?\d+\.\d+) .*\bfd=/;
const NO_DEVICE = /^ALSA lib|audio open failed|Could not initialize SDL/;

export interface SpeakerTrack extends Track {
  /** The speakers could not be opened. */
  onUnavailable(): void;
}

/** Plays a track until the signal ends it. Speakers that go away get one warning, and are tried again. */
export function playOnSpeakers(track: SpeakerTrack, context: LiveContext): void {
  const { signal, info, warn } = context;
  let hasPlayed = false;
  let warned = false;
  const onPlaying = (): void => {
    if (warned) info('The speakers are back.');
    hasPlayed = true;
    warned = false;
  };
  const play = async (): Promise<void> => {
    if (signal.aborted) return;
    const reason = await runPlayer(track, context, onPlaying);
    if (signal.aborted) return;
    if (!warned)
      warn(`No sound on the speakers (${reason}). The picture still follows it; --mute hides this.`);
    warned = true;
    if (hasPlayed) setTimeout(play, RETRY_MS).unref();
    else track.onUnavailable();
  };
  void play();
}

/** Resolves with the reason why the player ended. */
function runPlayer(track: Track, { clock, signal }: LiveContext, onPlaying: () => void): Promise<string> {
  if (!findProgram('ffplay')) return Promise.resolve('ffplay, which comes with ffmpeg, is not installed');
  const player = spawnDependent('ffplay', PLAYER_ARGS, {
    stdio: ['pipe', 'ignore', 'pipe'],
    env: { SDL_APP_NAME: 'Glisten', ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
    windowsHide: true,
  });
  const kill = (): void => void player.kill('SIGKILL');
  signal.addEventListener('abort', kill);
  // A write to a player that has died fails with EPIPE; its log has the real cause.
  player.stdin?.on('error', () => {});

  const follower = new Follower(track);
  const send = (sound: Stereo): void => void player.stdin?.write(bytesOf(sound));
  player.stdin?.write(wavHeader());
  send(follower.silence(toFrames(SPEAKER_LEAD_SECONDS)));

  let complaint: string | undefined;
  player.stderr?.setEncoding('utf8').on('data', (text: string) => {
    const lines = logLines(text);
    complaint ??= lines.find((line) => !STATUS.test(line));
    const played = Number(STATUS.exec(lines.findLast((line) => STATUS.test(line)) ?? '')?.[1]);
    if (!(played >= 0)) return;
    if ((player.stdin?.writableLength ?? 0) > MAX_UNREAD_BYTES) return kill();
    onPlaying();
    send(follower.next(played, clock(), SPEAKER_LEAD_SECONDS));
  });
  return new Promise((resolve) => {
    player.on('error', (error) => resolve(error.message));
    player.on('close', () => {
      signal.removeEventListener('abort', kill);
      resolve(
        NO_DEVICE.test(complaint ?? '') ? 'no sound card could be opened' : (complaint ?? 'ffplay ended'),
      );
    });
  });
}
