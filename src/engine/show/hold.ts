import type { Cue } from '../../control/params.ts';
import type { Say } from '../../errors.ts';
import type { Scene, Slot, Version } from '../layers/version.ts';
import { isDue, type Wait } from './scene-deck.ts';
import type { Show } from './show.ts';

/** Stands between a good save and the stage, and says what the cue monitor shows. */
export class Hold {
  /** Tells the performer. A replay has nobody to tell. */
  say: Say = () => {};
  /** It stays on after `hold` has gone off, until the beat that was asked for. */
  isOn = false;
  private release?: Wait;
  private previewName?: string;

  constructor(private readonly show: Show) {}

  /** The idle scene on the cue monitor. */
  get previewed(): Scene | undefined {
    const { scenes, current } = this.show.deck;
    if (this.previewName === current?.name) this.previewName = undefined;
    return scenes.find(({ name }) => name === this.previewName);
  }

  /** The layers on the cue monitor or, where it shows nothing else, those that are playing. */
  slots(): Slot[] {
    const { previewed, show } = this;
    return previewed ? [...previewed.slots, ...show.layers] : show.playing();
  }

  preview(which: number | string): void {
    const name = this.show.deck.find(which)?.name;
    this.previewName = name === this.previewName ? undefined : name;
  }

  set(on: boolean, cue: Cue = 'now'): void {
    this.isOn ||= on;
    this.release = this.isOn && !on ? { cue } : undefined;
  }

  /** Takes a save that has passed its audition. A layer's first version is no save. */
  offer(slot: Slot, version: Version): void {
    const { show } = this;
    const isHeld = this.isOn && show.versions.has(slot.key);
    show.versions.remember(slot, version, show.clock);
    if (!isHeld) show.setVersion(slot, version);
  }

  undo(): void {
    const { show } = this;
    const undone = show.versions.undo([...this.slots(), ...show.transitions]);
    if (undone.length === 0) this.say('There is no earlier version to go back to.');
    for (const slot of undone) {
      if (!this.isOn) show.setVersion(slot, show.versions.newest(slot.key));
      this.say(`${slot.path}: one version back. The file is unchanged.`);
    }
  }

  /** Sends all that is held, once that is due. */
  advance(beat: number | undefined, bar: number | undefined): void {
    if (!this.release || !isDue(this.release, beat, bar)) return;
    const { show } = this;
    this.release = undefined;
    this.isOn = false;
    const playing = new Set(show.playing().map(({ key }) => key));
    for (const slot of show.versions.held()) {
      const fades = show.params.get('fade') > 0 && playing.has(slot.key);
      show.setVersion(slot, show.versions.newest(slot.key), fades);
    }
  }
}
