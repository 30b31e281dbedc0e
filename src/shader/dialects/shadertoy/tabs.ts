import type { Sampler } from '../../../protocol/program.ts';
import type { SourceFile } from '../../glsl/tokens.ts';
import type { Choice } from '../pictures.ts';

export const CHANNELS = [0, 1, 2, 3] as const;

/** What a channel reads. */
export interface Channel extends Choice {
  sampler?: Partial<Sampler>;
  /** Upside down, as the site gives a picture without its VFlip setting. */
  flip?: boolean;
  /** What the author asked for, where we have only a stand-in for it. */
  wanted?: string;
}

export interface PassTab {
  /** `Image`, or the name of the buffer that it draws. */
  name: string;
  file: SourceFile;
  /** By number. One that is absent gets a default. */
  channels: Map<number, Channel>;
}

/** A Shadertoy shader, however it was saved. */
export interface Toy {
  common?: SourceFile;
  /** In drawing order, with Image last. */
  passes: PassTab[];
  notes: string[];
}

export const IMAGE = 'Image';
export const SOUND_NOTE = 'sound shaders are not supported, so the Sound tab is not played.';

export function bufferName(letter: string): string {
  return `Buffer ${letter.toUpperCase()}`;
}

export function bufferChannel(name: string): Channel {
  return { texture: { kind: 'buffer', name }, description: name };
}
