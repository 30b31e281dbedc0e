import type { ControlEvent } from '../control/events.ts';
import type { ControlOptions } from '../control/inputs.ts';
import type { Size } from '../protocol/frame.ts';
import type { PictureSettings } from '../protocol/messages.ts';
import type { LiveOutputSettings } from '../protocol/output.ts';
import type { Placement } from '../protocol/window.ts';
import type { ShowSource } from './document/document.ts';
import type { ShowSettings } from './show/show.ts';

/** glslr's window. */
export const DEFAULT_SIZE: Size = { width: 800, height: 600 };
export const DEFAULT_FPS = 60;

export const DEFAULT_PICTURE: PictureSettings = {
  format: 'RGBA8888',
  sampler: { filter: 'nearest', wrap: 'repeat' },
  textures: {},
};

/** Where shader text is found. */
export interface SourceSettings {
  cwd: string;
  /** Absolute, with the bundled folder last. */
  includeDirs: string[];
  textureNames: string[];
  hasCamera: boolean;
}

/** What playing live and rendering have in common. */
export interface ShowOptions {
  source: ShowSource;
  sources: SourceSettings;
  picture: PictureSettings;
  feeds: ShowSettings['feeds'];
  params: number;
  /** The flags that are only a first value: --set, --bpm and so on. They follow the document's. */
  opening: ControlEvent[];
  audio?: { source: string; format?: string; offsetMs: number };
  debug: boolean;
}

export interface LiveOptions extends ShowOptions {
  /** Its size also serves without a window. */
  placement: Placement;
  /** Of the picture, where that is not the window's. */
  size?: Size;
  headless: boolean;
  /** A cap; 0 for none. Without it, the monitor's rate. */
  fps?: number;
  scale: number | 'auto';
  /** How a scaled picture is stretched over the window. */
  scaleFilter: 'nearest' | 'linear';
  outputs: LiveOutputSettings;
  controls: ControlOptions;
  mute: boolean;
  panel?: { port?: number; host?: string };
  /** Whether to begin with what an earlier run left unwritten. */
  restore: boolean;
  recordFolder?: string;
}
