import type { DataTexture } from '../protocol/frame.ts';
import { Analyzer } from './analysis/analyzer.ts';
import { isAudioTexture, silentTexture } from './silence.ts';
import { PAINTERS, type Painter } from './textures/painters.ts';
import { SNAPSHOT_SIZE, Snapshot } from './textures/snapshot.ts';
import type { AudioFeatures } from './types.ts';

interface Canvas {
  texture: DataTexture;
  paint: Painter;
}

/** Turns mono samples at ANALYSIS_RATE into all that a shader sees of them: uniforms and textures. */
export class Listener {
  private readonly analyzer = new Analyzer();
  private readonly latest = new Float32Array(SNAPSHOT_SIZE);
  private snapshot = new Snapshot(this.latest.slice());
  /** Only the textures that have been asked for. */
  private readonly canvases = new Map<string, Canvas>();

  push(samples: Float32Array): void {
    this.analyzer.push(samples);
    const fresh = samples.subarray(-SNAPSHOT_SIZE);
    this.latest.copyWithin(0, fresh.length).set(fresh, SNAPSHOT_SIZE - fresh.length);
  }

  /** Starts a frame. What can be predicted is carried `ahead` seconds past the last sample. */
  read(ahead = 0): AudioFeatures {
    this.snapshot = new Snapshot(this.latest.slice());
    return this.analyzer.read(ahead);
  }

  /** As of the last read. Each call moves the texture's smoothing on by a frame. */
  texture(name: string): DataTexture | undefined {
    const canvas = this.canvases.get(name) ?? this.addCanvas(name);
    if (!canvas) return undefined;
    const { texture, paint } = canvas;
    paint(texture.data, this.snapshot);
    // A copy, because a render keeps several frames in flight.
    return { ...texture, data: texture.data.slice() };
  }

  private addCanvas(name: string): Canvas | undefined {
    const texture = silentTexture(name);
    if (!texture || !isAudioTexture(name)) return undefined;
    const canvas = { texture, paint: PAINTERS[name]() };
    this.canvases.set(name, canvas);
    return canvas;
  }
}
