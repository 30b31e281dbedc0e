import type { ControlEvent } from '../control/events.ts';
import type { Size } from '../protocol/frame.ts';
import type { PictureSettings } from '../protocol/messages.ts';

/** glslr's window. */
export const DEFAULT_SIZE: Size = { width: 800, height: 600 };
export const DEFAULT_FPS = 60;

export const DEFAULT_PICTURE: PictureSettings = {
  format: 'RGBA8888',
  sampler: { filter: 'nearest', wrap: 'repeat' },
  textures: {},
  camera: { device: '0', yuv: false },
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
  /** As the user typed them. */
  layers: string[];
  scenesFolder?: string;
  sources: SourceSettings;
  picture: PictureSettings;
  params: number;
  /** The flags that are only a first value: --set, --backbuffer, --fade, --bpm and so on. */
  opening: ControlEvent[];
  audio?: { source: string; format?: string; offsetMs: number };
  debug: boolean;
}
