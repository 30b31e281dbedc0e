import type { Size } from '../../src/protocol/frame.ts';
import { type Files, tempDir, writeFiles } from './files.ts';
import { Glisten } from './glisten.ts';
import { isNear, type Rgb } from './image.ts';
import { freePort, udpSender } from './network.ts';
import type { ProcessOptions } from './process.ts';
import { Screen } from './screen.ts';

export interface ShowOptions extends Omit<ProcessOptions, 'cwd'> {
  /** Written to the folder that the show runs in. */
  files?: Files;
  /** Layers and flags. `--net --port FREE` is added; so are the screen's size and `--fps 30`, unless given. */
  args: string[];
  /** Of the screen, which the window fills. */
  size?: Size;
  /** One prepared beforehand, as with a window manager. */
  screen?: Screen;
}

export interface ColourOptions {
  /** In screen pixels from the top left; the centre by default. */
  x?: number;
  y?: number;
  tolerance?: number;
}

/** Glisten playing in a real window, on a display of its own. */
export class Show extends Glisten {
  /** Sends FUDI over UDP: `send('m0 0.5;')`. It is lost if sent before the first picture. */
  readonly send: (message: string | Uint8Array) => void;

  constructor(
    readonly screen: Screen,
    readonly dir: string,
    /** The FUDI port. */
    readonly port: number,
    { args, env, input }: ShowOptions,
  ) {
    const sized = args.some((arg) => /^--(primary|secondary)-/.test(arg));
    const defaults = [
      ...['--net', '--port', String(port)],
      ...(sized ? [] : ['--primary-res', `${screen.width}x${screen.height}`]),
      ...(args.includes('--fps') ? [] : ['--fps', '30']),
    ];
    super([...defaults, ...args], { cwd: dir, env: { ...screen.env, ...env }, input });
    this.send = udpSender(port);
  }

  /** Saves a file in the show's folder, in place. */
  save(name: string, contents: string | Uint8Array): void {
    writeFiles(this.dir, { [name]: contents });
  }

  /** Waits until the screen shows that colour. */
  async waitForColour(colour: Rgb, { x, y, tolerance }: ColourOptions = {}): Promise<void> {
    await this.until(() => isNear(this.screen.pixel(x, y), colour, tolerance), {
      what: () => `the colour ${colour}; the screen shows ${this.screen.pixel(x, y)}`,
    });
  }
}

/**
 * Starts a show and returns without waiting for its picture:
 *
 *     const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'] });
 *     await show.waitForColour(RGB.red);
 */
export async function startShow(options: ShowOptions): Promise<Show> {
  const screen = options.screen ?? (await Screen.open(options.size ?? { width: 160, height: 120 }));
  return new Show(screen, tempDir(options.files), await freePort(), options);
}
