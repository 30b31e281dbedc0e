import type { SampledRef, TextureSampler } from '../../../protocol/program.ts';
import type { SourceFile } from '../../glsl/tokens.ts';
import type { Choice } from '../pictures.ts';

/** What a channel reads. */
export interface Channel extends Choice<SampledRef> {
  sampler?: Partial<TextureSampler>;
  /** Upside down, as the site gives a picture without its VFlip setting. */
  flip?: boolean;
  /** It has one channel, and reads (r, 0, 0, 1). */
  red?: boolean;
  /** It is music or a video. */
  plays?: boolean;
  /** The file that it names, which may turn out to be one face of six. */
  file?: { path: string; from: SourceFile };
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
  /** The site's export says what every channel is, so one that it leaves out is black. */
  isExport?: boolean;
}

export const IMAGE = 'Image';
export const CUBE = 'Cube A';
export const SOUND_NOTE = 'sound shaders are not supported, so the Sound tab is not played.';

export function bufferName(letter: string): string {
  return `Buffer ${letter.toUpperCase()}`;
}

export function bufferChannel(name: string): Channel {
  const buffer = { kind: 'buffer', name } as const;
  return { texture: name === CUBE ? { kind: 'cube', of: [buffer] } : buffer, description: name };
}

/** The buffer that a channel reads, if it reads one. */
export function bufferOf({ texture }: Channel): string | undefined {
  const read = 'of' in texture ? texture.of[0] : texture;
  return read.kind === 'buffer' ? read.name : undefined;
}
