import { join } from 'node:path';
import { RunningProcess, run, runOk, tempDir } from '../../support/index.ts';

/** A sound server of the test's own. What is played into a room is heard on its `.monitor` input. */
export class Pulse {
  readonly env: Record<string, string>;
  private readonly modules = new Map<string, string>();

  /** Only reserves an address, at which nothing answers until `start`. */
  constructor() {
    const dir = tempDir();
    this.env = {
      PULSE_SERVER: `unix:${join(dir, 'socket')}`,
      PULSE_RUNTIME_PATH: dir,
      PULSE_STATE_PATH: dir,
      PULSE_COOKIE: join(dir, 'cookie'),
      // Keeps a developer's real microphone and speakers out of it.
      ALSA_CONFIG_PATH: join(dir, 'no-alsa.conf'),
      SDL_AUDIODRIVER: 'pulseaudio',
    };
  }

  async start(...rooms: string[]): Promise<RunningProcess> {
    const socket = this.env.PULSE_SERVER?.replace('unix:', '');
    const module = `module-native-protocol-unix auth-anonymous=1 socket=${socket}`;
    const args = ['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '-L', module];
    const env = { ...this.env, DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
    const server = new RunningProcess('pulseaudio', args, { env });
    await server.until(async () => (await run('pactl', ['info'], { env })).code === 0);
    for (const room of rooms) await this.plug(room);
    return server;
  }

  async plug(room: string): Promise<void> {
    // Without rewinds the monitor gets each sample when it is played, as a microphone would.
    const args = ['load-module', 'module-null-sink', `sink_name=${room}`, 'rate=44100', 'norewinds=1'];
    this.modules.set(room, (await runOk('pactl', args, { env: this.env })).trim());
  }

  async unplug(room: string): Promise<void> {
    await runOk('pactl', ['unload-module', this.modules.get(room) ?? ''], { env: this.env });
  }

  /** Plays a tone into a room until it is stopped. */
  hum(room: string, hertz: number): RunningProcess {
    const tone = ['-f', 'lavfi', '-i', `aevalsrc=0.5*sin(2*PI*${hertz}*t)`];
    const output = ['-f', 'pulse', '-buffer_duration', '500', '-device', room, 'hum'];
    return new RunningProcess('ffmpeg', ['-v', 'error', ...tone, ...output], { env: this.env });
  }

  /** Hands over what is heard in a room, as mono at 44.1 kHz, a few milliseconds at a time. */
  record(room: string, onSamples: (samples: Float32Array) => void): RunningProcess {
    const format = ['--format=float32le', '--rate=44100', '--channels=1', '--latency-msec=4'];
    const recorder = new RunningProcess('parec', [...format, `--device=${room}.monitor`], { env: this.env });
    recorder.child.stdout?.on('data', (bytes: Buffer) =>
      onSamples(new Float32Array(new Uint8Array(bytes).buffer)),
    );
    return recorder;
  }
}
