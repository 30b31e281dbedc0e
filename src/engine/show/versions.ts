import type { Slot, Version } from '../layers/version.ts';

/** Versions kept to go back to. The oldest is always among them. */
const HISTORY = 32;

/** A version, and the name of the node that holds its feedback buffers. */
export interface Placed {
  name: string;
  version?: Version;
}

interface LayerVersions extends Placed {
  slot: Slot;
  /** The good saves, oldest first. The last is on stage, unless it is held. */
  history: { version: Version; clock: number }[];
  /** What a transition is taking away. */
  leaving?: Placed;
}

/** Each layer's versions: the one on stage, the one that is held, and those to go back to. */
export class Versions {
  /** A layer is absent while its first version is still being tried. */
  private readonly layers = new Map<string, LayerVersions>();
  private leavingSince?: number;

  has(key: string): boolean {
    return this.layers.has(key);
  }

  onStage(key: string): Placed {
    return this.layers.get(key) ?? { name: key };
  }

  leaving(key: string): Placed | undefined {
    return this.layers.get(key)?.leaving;
  }

  newest(key: string): Version | undefined {
    return this.layers.get(key)?.history.at(-1)?.version ?? this.onStage(key).version;
  }

  /** The layers whose newest version is not on stage. */
  held(): Slot[] {
    const layers = [...this.layers.values()];
    return layers.filter(({ slot, version }) => version !== this.newest(slot.key)).map(({ slot }) => slot);
  }

  /** Every version that a frame may name, now or when the hold ends. */
  all(): { slot: Slot; version: Version }[] {
    return [...this.layers.values()].flatMap(({ slot, version: onStage, leaving }) =>
      [...new Set([onStage, this.newest(slot.key), leaving?.version])].flatMap((version) =>
        version ? [{ slot, version }] : [],
      ),
    );
  }

  /** The saves from before the one on stage, oldest first. */
  earlier(key: string): Version[] {
    const saves = this.layers.get(key)?.history.map(({ version }) => version) ?? [];
    const { version } = this.onStage(key);
    return version ? saves.slice(0, Math.max(0, saves.indexOf(version))) : [];
  }

  remember(slot: Slot, version: Version, clock: number): void {
    const { history } = this.layerAt(slot);
    if (history.push({ version, clock }) > HISTORY) history.splice(1, 1);
  }

  forget(slot: Slot, id: number): void {
    const layer = this.layerAt(slot);
    layer.history = layer.history.filter((save) => save.version.id !== id);
  }

  /** Forgets the latest save among these layers, and returns those that it had changed. */
  undo(slots: Slot[]): Slot[] {
    const edited = slots.flatMap(({ key }) => this.layers.get(key) ?? []).filter(({ history }) => history[1]);
    const savedAt = ({ history }: LayerVersions): number => history.at(-1)?.clock ?? 0;
    const latest = Math.max(...edited.map(savedAt));
    const undone = edited.filter((layer) => savedAt(layer) === latest);
    for (const { history } of undone) history.pop();
    return undone.map(({ slot }) => slot);
  }

  /** With `fades`, the old version keeps its buffers while it leaves, and the new one starts with its own. */
  put(slot: Slot, version: Version | undefined, fades: boolean): void {
    const layer = this.layerAt(slot);
    if (fades) {
      if (this.leavingSince !== undefined) this.endTransition();
      layer.leaving = { name: layer.name, version: layer.version };
      layer.name = layer.name === slot.key ? `${slot.key}/next` : slot.key;
    }
    layer.version = version;
  }

  /** How far the transition from the leaving versions has come. */
  advance(clock: number, seconds: number): number {
    if (![...this.layers.values()].some(({ leaving }) => leaving)) return 1;
    this.leavingSince ??= clock;
    const progress = seconds > 0 ? (clock - this.leavingSince) / seconds : 1;
    if (progress >= 1) this.endTransition();
    return progress;
  }

  keepOnly(keys: Set<string>): void {
    for (const key of this.layers.keys()) if (!keys.has(key)) this.layers.delete(key);
  }

  private endTransition(): void {
    this.leavingSince = undefined;
    for (const layer of this.layers.values()) layer.leaving = undefined;
  }

  private layerAt(slot: Slot): LayerVersions {
    const layer = this.layers.get(slot.key) ?? { slot, name: slot.key, history: [] };
    this.layers.set(slot.key, Object.assign(layer, { slot }));
    return layer;
  }
}
